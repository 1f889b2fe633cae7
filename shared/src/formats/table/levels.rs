//! The indices of a mode, from one column of a long table.

use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

use super::{Body, dates};
use crate::formats::values::number;
use crate::formats::{Reader, Refusal, quoted, refuse};

pub(super) struct Levels {
    pub labels: Vec<String>,
    /// The index of each row.
    pub of: Vec<u32>,
}

impl Levels {
    /// Text keeps its order of first appearance; numbers and times are sorted, and binned by `width`.
    pub fn new(
        body: &Body,
        position: usize,
        width: Option<f64>,
        reader: &mut Reader,
    ) -> Result<Self, Refusal> {
        let (column, name) = (body.columns[position], quoted(&body.name(position)));
        let (mut texts, mut seen, mut of) =
            (Vec::new(), FxHashMap::default(), Vec::with_capacity(body.rows.len()));
        for row in &body.rows {
            if row.get(column).is_empty() {
                refuse!(
                    "line {}, column {} is blank, so its cell has no place; fill it, or leave the column out of --columns",
                    row.line(),
                    column + 1
                );
            }
            of.push(*seen.entry(row.get(column)).or_insert_with(|| {
                texts.push(row.get(column));
                texts.len() as u32 - 1
            }));
        }
        let line_of = |level: usize| {
            of.iter().position(|&other| other as usize == level).map_or(0, |row| body.rows[row].line())
        };
        let numbers: Option<Vec<f64>> = texts.iter().map(|text| number(text)).collect();
        if let Some(level) = numbers
            .as_ref()
            .filter(|_| width.is_none())
            .and_then(|numbers| looks_measured(numbers, body.rows.len()))
        {
            refuse!(
                "line {}: {} in {name} looks like a measurement; group the column with --bin, turn it into values with --threshold, or leave it out of --columns",
                line_of(level),
                quoted(texts[level])
            );
        }
        let is_time = numbers.is_none();
        let keys = match numbers {
            Some(numbers) => Some(numbers),
            None => dates::seconds(&texts, reader.options.dates).map_err(|level| {
                format!("line {}: the date {} could have its day or its month first; say which with --dates day-first or --dates month-first", line_of(level), quoted(texts[level]))
            })?,
        };
        let Some(mut keys) = keys else {
            if let Some(level) = texts
                .iter()
                .position(|text| number(text).is_none() && !dates::is_date(text))
                .or(Some(0))
                .filter(|_| width.is_some())
            {
                refuse!(
                    "line {}: {} is neither a number nor a time, so --bin cannot group {name}",
                    line_of(level),
                    quoted(texts[level])
                );
            }
            return Ok(Self::of_text(&texts, of, &name, reader));
        };
        if let Some(width) = width {
            let origin = if is_time { dates::origin(width) } else { 0.0 };
            // The nudge keeps 0.3 out of the bin below, where rounding would put it.
            keys.iter_mut().for_each(|key| *key = ((*key - origin) / width + 1e-9).floor() * width + origin);
        }
        let whole_days = keys.iter().all(|key| key % dates::DAY == 0.0);
        let label = |level: usize| match width {
            _ if is_time => dates::label(keys[level], whole_days, texts[level]),
            Some(_) => ((keys[level] * 1e9).round() / 1e9).to_string(),
            None => texts[level].to_owned(),
        };
        // Long identifiers can round to one float; only their text tells them apart.
        let identity = |level: usize| {
            (keys[level] + 0.0, if width.is_none() && keys[level].abs() > 9e15 { texts[level] } else { "" })
        };
        let mut sorted: Vec<usize> = (0..texts.len()).collect();
        sorted
            .sort_by(|&a, &b| identity(a).0.total_cmp(&identity(b).0).then(identity(a).1.cmp(identity(b).1)));
        let (mut labels, mut indices) = (Vec::new(), vec![0; texts.len()]);
        for equals in sorted.chunk_by(|&a, &b| identity(a) == identity(b)) {
            equals.iter().for_each(|&level| indices[level] = labels.len() as u32);
            labels.push(label(equals[0]));
        }
        Ok(Self { labels, of: of.into_iter().map(|level| indices[level as usize]).collect() })
    }

    /// Spellings that differ only in case or in Unicode form are one label, spelled as it first was.
    fn of_text(texts: &[&str], of: Vec<u32>, name: &str, reader: &mut Reader) -> Self {
        let (mut labels, mut seen, mut example) = (Vec::<String>::new(), FxHashMap::default(), None);
        let mut index = |text: &&str| {
            let key = if reader.options.keep_case { text.to_string() } else { folded(text) };
            let index = *seen.entry(key).or_insert(labels.len());
            match labels.get(index) {
                Some(first) => {
                    example =
                        example.take().or_else(|| Some(format!("{} and {}", quoted(first), quoted(text))))
                }
                None => labels.push(text.to_string()),
            }
            index as u32
        };
        let indices: Vec<u32> = texts.iter().map(&mut index).collect();
        if let Some(pair) = example {
            reader.notice(format!(
                "In {name}, labels such as {pair} were read as one; --keep-case keeps them apart."
            ));
        }
        Self { labels, of: of.into_iter().map(|level| indices[level as usize]).collect() }
    }
}

/// A label without its letter case and Unicode form.
pub(super) fn folded(text: &str) -> String {
    text.nfkc().collect::<String>().to_lowercase()
}

/// The first fraction, if there are fractions and hardly any number repeats.
fn looks_measured(distinct: &[f64], rows: usize) -> Option<usize> {
    distinct.iter().position(|number| number.fract() != 0.0).filter(|_| distinct.len() * 10 > rows * 9)
}
