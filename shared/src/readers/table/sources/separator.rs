//! Telling what stands between the cells of a text.

use crate::readers::table::cells::{Row, Table, usual};
use crate::readers::values::Value;

/// In order of preference. A space stands for any run of spaces and tabs.
const SEPARATORS: [u8; 5] = *b"\t;|, ";
const SAMPLE_LINES: usize = 200;

/// What speaks for a separator, the weightiest first.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct SplitScore {
    /// The percentage of Boolean cells, if it is high.
    booleans: usize,
    /// 2 if all rows are of one width, and 1 if most are.
    evenness: u8,
    is_used: bool,
}

pub(super) fn likeliest(text: &str, split: impl Fn(&str, u8) -> Table) -> u8 {
    let content = text
        .lines()
        .filter(|line| !line.trim().is_empty() && !line.starts_with("# ") && !line.starts_with("% "));
    let lines: Vec<&str> =
        content.take(SAMPLE_LINES).map(|line| &line[..line.floor_char_boundary(1 << 16)]).collect();
    let sample = with_quoted_text_masked(&lines.join("\n"));
    // A comma between digits may be a decimal one, so it must beat spaces outright.
    let is_decimal = |field: &str| field.matches(',').count() <= 1 && Value::of(field).is_boolean();
    if sample.contains(' ') && !sample.contains('\t') && sample.split_whitespace().all(is_decimal) {
        return b' ';
    }
    let mut scores = SEPARATORS.map(|separator| score(&split(&sample, separator)));
    // Names have spaces in them, and in half of the lines perhaps equally many. So has a title.
    let marked = sample.lines().filter(|line| line.bytes().any(|byte| SEPARATORS[..4].contains(&byte)));
    if let [.., spaces] = &mut scores
        && marked.count() * 5 >= lines.len() * 2
    {
        spaces.evenness = spaces.evenness.saturating_sub(1);
    }
    // A header with one mark, above rows that have as many of it, makes any other mark part of a cell.
    let is_in_header =
        |separator: &u8| sample.lines().next().is_some_and(|first| first.contains(char::from(*separator)));
    if SEPARATORS[..4]
        .iter()
        .zip(&scores)
        .any(|(separator, score)| is_in_header(separator) && score.evenness == 2)
    {
        SEPARATORS
            .iter()
            .zip(&mut scores)
            .filter(|(separator, _)| !is_in_header(separator))
            .for_each(|(_, score)| score.booleans = 0);
    }
    let best = SEPARATORS.into_iter().zip(scores).rev().max_by_key(|&(_, score)| score);
    best.filter(|(_, score)| score.is_used).map_or(b' ', |(separator, _)| separator)
}

fn score(table: &Table) -> SplitScore {
    let rows: Vec<Row> = table.rows().collect();
    let count = |test: &dyn Fn(&Row) -> bool| rows.iter().filter(|row| test(row)).count();
    let split: Vec<Row> = rows.iter().copied().filter(|row| row.width() > 1).collect();
    let (width, split) = (usual(&split, Row::width), split.len());
    if split * 5 < rows.len() * 2 {
        // Most baskets may hold a single item.
        return SplitScore { is_used: split > 1 && split * 10 >= rows.len(), ..SplitScore::default() };
    }
    let others = rows.iter().flat_map(|row| row.values().skip(1));
    let booleans = 100 * others.clone().filter(|value| value.is_boolean()).count() / others.count().max(1);
    let even = count(&|row| row.width() == width).max(count(&|row| row.whole_numbers().is_some()));
    SplitScore {
        booleans: if booleans > 70 { booleans } else { 0 },
        evenness: u8::from(even * 2 >= rows.len()) + u8::from(even == rows.len()),
        is_used: true,
    }
}

/// A separator inside quotes is no separator, whichever one the file uses.
fn with_quoted_text_masked(sample: &str) -> String {
    let is_boundary = |char: Option<char>| {
        char.is_none_or(|char| {
            char == '\n' || u8::try_from(char).is_ok_and(|byte| SEPARATORS.contains(&byte))
        })
    };
    let (mut masked, mut rest) = (String::new(), sample);
    while let Some((before, inside)) = rest.split_once('"') {
        masked.push_str(before);
        let opens = is_boundary(masked.chars().next_back());
        masked.push('"');
        rest = inside;
        if let Some(end) = opens
            .then(|| closing_quote(inside))
            .flatten()
            .filter(|end| is_boundary(inside[end + 1..].chars().next()))
        {
            masked.extend(
                inside[..end]
                    .chars()
                    .map(|char| if is_boundary(Some(char)) || char == '"' { '_' } else { char }),
            );
            masked.push('"');
            rest = &inside[end + 1..];
        }
    }
    masked + rest
}

/// The first quotation mark that is not doubled.
fn closing_quote(text: &str) -> Option<usize> {
    let mut start = 0;
    loop {
        let at = start + text[start..].find('"')?;
        if !text[at + 1..].starts_with('"') {
            return Some(at);
        }
        start = at + 2;
    }
}
