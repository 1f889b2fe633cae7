//! Splitting text into a table.

use super::field_ends::FieldEnds;
use super::field_memory::{BATCH, FieldMemory, NO_KEY, UNKNOWN};
use super::separator;
use crate::data::halves::{LARGE, both};
use crate::readers::Remark;
use crate::readers::table::cells::Table;

pub(super) fn table(text: &str) -> Table {
    let (text, separator) = match text.strip_prefix("sep=").map(str::as_bytes) {
        Some([separator, b'\n' | b'\r', ..]) => (&text[5..], *separator),
        // As MovieLens writes its ratings.
        _ if has_double_colons(text) => return split(&text.replace("::", "\t"), b'\t'),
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
        _ => split_halves(text.trim_end_matches(['\r', '\n']), separator, LARGE)
            .unwrap_or_else(|| split_quoted(&text.replace("\r\n", "\n"), separator)),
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

/// As [`split_plain`], on two threads for a text above `bytes`. The table is the same either way.
fn split_halves(text: &str, separator: u8, bytes: usize) -> Option<Table> {
    let middle = memchr::memchr(b'\n', &text.as_bytes()[text.len() / 2..]).map(|at| at + text.len() / 2);
    let Some(middle) = middle.filter(|_| text.len() > bytes && cfg!(not(target_arch = "wasm32"))) else {
        return split_plain(text, separator, 1);
    };
    let (first, second) = both(
        text.len(),
        || split_plain(&text[..middle], separator, 2),
        || split_plain(&text[middle + 1..], separator, 1),
    );
    let mut table = first?;
    table.append(&second?);
    Some(table)
}

/// As [`split_quoted`] with no copy of each field, if quotation marks only stand around whole, plain fields.
/// It reserves `room` times what it needs.
fn split_plain(text: &str, separator: u8, room: usize) -> Option<Table> {
    let (mut table, mut memory, bytes) =
        (Table::default(), FieldMemory::for_text(text.len()), text.as_bytes());
    let [lines, marks] = [b'\n', separator].map(|byte| about_count(byte, bytes));
    table.reserve(room * (lines + 1), room * (lines + marks + 1).min(text.len() / 2 + 1));
    let (mut ends, mut batch) = (FieldEnds::new(bytes, separator), [0; BATCH]);
    // In a column of many fields, such as a log's times, the last one often comes again.
    let mut latest = [(NO_KEY, UNKNOWN); 16];
    let (mut start, mut column, mut line) = (0, 0, 1);
    while start <= bytes.len() {
        let count = batch.iter_mut().zip(ends.by_ref()).map(|(place, end)| *place = end).count();
        memory.recall(bytes, start, &batch[..count]);
        for (place, &end) in batch[..count].iter().enumerate() {
            let mut id = memory.ids[place];
            if id == UNKNOWN && start < end {
                let (key, latest) = (memory.keys[place], &mut latest[column % 16]);
                if key == NO_KEY || key != latest.0 {
                    let earlier = table.spellings.len() as u32;
                    *latest = (key, table.spelling(unquoted(&text[start..end])?).unwrap_or(UNKNOWN));
                    // An id comes only once, and would crowd the others out.
                    if latest.1 < earlier {
                        memory.keep(key, latest.1);
                    }
                }
                id = latest.1;
            }
            if id != UNKNOWN {
                table.push_spelling(column, id);
            }
            if bytes.get(end) == Some(&separator) {
                column += 1;
            } else {
                let is_empty = column == 0 && matches!(bytes[start..end], [] | [b'\r']);
                table.end_row(line, if is_empty { 0 } else { column + 1 });
                (column, line) = (0, line + 1);
            }
            start = end + 1;
        }
    }
    Some(table)
}

/// `None` if it has quotation marks anywhere but around it.
#[inline(always)]
fn unquoted(field: &str) -> Option<&str> {
    let field = field.strip_suffix('\r').unwrap_or(field);
    let field = field.strip_prefix('"').map_or(Some(field), |inside| inside.strip_suffix('"'))?;
    (!field.bytes().fold(false, |any, byte| any | (byte == b'"'))).then_some(field)
}

/// In a large text, a little more than a sample suggests.
fn about_count(byte: u8, text: &[u8]) -> usize {
    let step = text.len() / LARGE + 1;
    let count: usize =
        text.chunks(4096).step_by(step).map(|chunk| memchr::memchr_iter(byte, chunk).count()).sum();
    count * step + count * (step - 1) / 16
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

fn has_double_colons(text: &str) -> bool {
    let mut counts = text.lines().take(20).map(|line| line.matches("::").count());
    let is_bare = || !text.lines().take(20).any(|line| line.contains([',', ';', '\t', ' ']));
    // A title may have commas and spaces, but the number before it has none.
    let is_keyed =
        |line: &str| line.split_once("::").is_some_and(|(key, _)| key.chars().all(char::is_alphanumeric));
    counts.next().is_some_and(|first| {
        first > 0
            && counts.all(|count| count == first || count > 0 && is_bare())
            && (is_bare() || text.lines().take(20).all(is_keyed))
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

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn the_quick_split_agrees_with_the_csv_crate(text in r#"a(,|\n|\r\n|a|aaaaaaaaaaaa| |é|,"a",|,"a"\r\n|,"",){0,90}"?"#) {
            let rows = |table: &Table| {
                let rows = table.rows().map(|row| format!("{row} {} {:?}", row.width(), Vec::from_iter(row.cells())));
                rows.collect::<Vec<_>>()
            };
            let wanted = rows(&split_quoted(&text.replace('\r', ""), b','));
            prop_assert_eq!(&rows(&split(&text, b',')), &wanted);
            prop_assert!(split_halves(text.trim_end_matches(['\r', '\n']), b',', 0).is_none_or(|table| rows(&table) == wanted));
        }
    }
}
