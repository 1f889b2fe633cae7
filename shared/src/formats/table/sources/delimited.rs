//! Splitting text into a table.

use super::separator;
use crate::formats::Remark;
use crate::formats::table::cells::Table;

pub(super) fn table(text: &str) -> Table {
    let (text, separator) = match text.strip_prefix("sep=").map(str::as_bytes) {
        Some([separator, b'\n', ..]) => (&text[5..], *separator),
        _ if is_bit_strings(text) => return bit_strings(text),
        _ => (text, separator::likeliest(text, split)),
    };
    let mut table = split(text, separator);
    // An unclosed quote swallows the rest of the file into the last cell.
    let unclosed = table
        .rows()
        .next_back()
        .filter(|row| row.cells().any(|(_, text)| text.contains('\n')) && text.matches('"').count() % 2 == 1);
    table.fault =
        unclosed.map(|row| Remark::new(format!("{row} opens a quotation mark that is never closed")));
    table
}

/// A space stands for any run of white space.
fn split(text: &str, separator: u8) -> Table {
    match separator {
        b' ' => split_at_spaces(text),
        _ if memchr::memchr(b'"', text.as_bytes()).is_some() => split_quoted(text, separator),
        _ => split_plain(text, separator),
    }
}

fn split_at_spaces(text: &str) -> Table {
    let mut table = Table::default();
    for (index, line) in text.lines().enumerate() {
        let push = |(column, word)| table.push_cell(column, word);
        let width = match line.bytes().fold(true, |plain, byte| plain & byte.is_ascii() & (byte != b'"')) {
            true => line.split_ascii_whitespace().enumerate().map(push).count(),
            false => words(line).enumerate().map(push).count(),
        };
        table.end_row(index + 1, width);
    }
    table
}

/// As [`split_quoted`] on a text without quotation marks, but with no copy of each field.
fn split_plain(text: &str, separator: u8) -> Table {
    let (mut table, text) = (Table::default(), text.trim_end_matches('\n'));
    let (mut start, mut column, mut line) = (0, 0, 1);
    for end in memchr::memchr2_iter(separator, b'\n', text.as_bytes()).chain([text.len()]) {
        table.push_cell(column, &text[start..end]);
        if text.as_bytes().get(end) == Some(&separator) {
            column += 1;
        } else {
            table.end_row(line, if column == 0 && start == end { 0 } else { column + 1 });
            (column, line) = (0, line + 1);
        }
        start = end + 1;
    }
    table
}

fn split_quoted(text: &str, separator: u8) -> Table {
    let mut table = Table::default();
    let mut records = csv::ReaderBuilder::new()
        .delimiter(separator)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes());
    let (mut record, mut line, mut offset) = (csv::StringRecord::new(), 1, 0);
    while records.read_record(&mut record).unwrap_or(false) {
        let end = records.position().byte() as usize;
        let consumed = &text.as_bytes()[std::mem::replace(&mut offset, end)..end];
        // The parser skips empty lines, which count in baskets and in line numbers.
        let empty = consumed.iter().take_while(|&&byte| byte == b'\n').count();
        (line..line + empty).for_each(|line| table.end_row(line, 0));
        for (column, field) in record.iter().enumerate() {
            // It also keeps quotes that follow a space.
            let unquoted =
                field.strip_prefix(' ').and_then(|field| field.trim().strip_prefix('"')?.strip_suffix('"'));
            table.push_cell(column, unquoted.unwrap_or(field));
        }
        table.end_row(line + empty, record.len());
        line += consumed.iter().filter(|&&byte| byte == b'\n').count();
    }
    table
}

/// Splits at white space, except within double quotes.
fn words(mut line: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        line = line.trim_start();
        let quoted = line.strip_prefix('"').and_then(|rest| rest.split_once('"'));
        let (word, rest) = quoted.or_else(|| line.split_once(char::is_whitespace)).unwrap_or((line, ""));
        (!std::mem::replace(&mut line, rest).is_empty()).then_some(word)
    })
}

/// Rows such as `0110`, with nothing between the cells.
fn is_bit_strings(text: &str) -> bool {
    text.lines().map(str::trim).all(|line| line.len() != 1 && line.bytes().all(|byte| b"01?".contains(&byte)))
}

fn bit_strings(text: &str) -> Table {
    let mut table = Table::default();
    for (index, line) in text.lines().map(str::trim).enumerate() {
        (0..line.len()).for_each(|column| table.push_cell(column, &line[column..=column]));
        table.end_row(index + 1, line.len());
    }
    table
}
