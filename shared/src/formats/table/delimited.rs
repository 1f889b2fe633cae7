//! Splitting text into a table.

use super::{Row, Table, most_frequent};
use crate::formats::values::Value;
use crate::formats::{Data, Reader, Refusal, refuse};
use crate::limits::MAX_TEXT_BYTES;

/// In order of preference. A space stands for any run of spaces and tabs.
const SEPARATORS: [u8; 5] = *b"\t;|, ";
const SAMPLE_LINES: usize = 200;

impl Reader<'_> {
    /// `basket_file` says that the file's extension is the one that FIMI uses.
    pub(in crate::formats) fn delimited(
        &mut self,
        text: &str,
        basket_file: bool,
    ) -> Result<Data<'static>, Refusal> {
        if text.len() as u64 > MAX_TEXT_BYTES {
            refuse!("the table is above the limit of 1 GB; save the tensor as .npy or .tns");
        }
        let table = match text.strip_prefix("sep=").map(str::as_bytes) {
            Some([separator, b'\n', ..]) => split(&text[5..], *separator)?,
            _ if is_bit_strings(text) => bit_strings(text),
            _ => split(text, separator(text))?,
        };
        self.table(&table, basket_file)
    }
}

/// Prefers the separator that gives the most Boolean cells, and else the first that gives even rows.
fn separator(text: &str) -> u8 {
    let content = text
        .lines()
        .filter(|line| !line.trim().is_empty() && !line.starts_with("# ") && !line.starts_with("% "));
    let sample = content
        .take(SAMPLE_LINES)
        .map(|line| &line[..line.floor_char_boundary(1 << 16)])
        .collect::<Vec<_>>()
        .join("\n");
    let merit = |separator: u8| {
        let table = split_leniently(&sample, separator);
        let rows: Vec<Row> = table.rows().collect();
        let width = most_frequent(rows.iter().map(|row| row.width()).filter(|&width| width > 1));
        let share = |test: &dyn Fn(&Row) -> bool| {
            rows.iter().filter(|row| test(row)).count() as f64 / rows.len().max(1) as f64
        };
        if share(&|row| row.width() > 1) < 0.4 {
            return (false, 0, false);
        }
        let others = rows.iter().flat_map(|row| row.values().skip(1));
        let booleans =
            100 * others.clone().filter(|value| value.is_boolean()).count() / others.count().max(1);
        let whole_numbers = share(&|row| row.whole_numbers().is_some());
        (
            true,
            if booleans > 70 { booleans } else { 0 },
            share(&|row| row.width() == width).max(whole_numbers) >= 0.5,
        )
    };
    // A comma between digits may be a decimal one, so it must beat spaces outright.
    let spaced_decimals = sample.contains(' ')
        && sample
            .split_whitespace()
            .all(|field| field.matches(',').count() <= 1 && Value::of(field).is_boolean());
    if spaced_decimals && !sample.contains('\t') {
        return b' ';
    }
    SEPARATORS
        .into_iter()
        .rev()
        .max_by_key(|&separator| merit(separator))
        .filter(|&separator| merit(separator).0)
        .unwrap_or(b' ')
}

fn split(text: &str, separator: u8) -> Result<Table, Refusal> {
    let table = split_leniently(text, separator);
    // An unclosed quote swallows the rest of the file into the last cell.
    if let Some(row) = table
        .rows()
        .next_back()
        .filter(|row| row.cells().any(|(_, text)| text.contains('\n')) && text.matches('"').count() % 2 == 1)
    {
        refuse!("line {} opens a quotation mark that is never closed", row.line());
    }
    Ok(table)
}

fn split_leniently(text: &str, separator: u8) -> Table {
    let mut table = Table::default();
    if separator == b' ' {
        for (index, line) in text.lines().enumerate() {
            let width = words(line).enumerate().map(|(column, word)| table.push_cell(column, word)).count();
            table.end_row(index + 1, width);
        }
        return table;
    }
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
