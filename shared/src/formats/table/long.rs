//! A table with a column for each mode, and a row for each cell.

use rustc_hash::FxHashMap;

use super::levels::{Levels, folded};
use super::{Body, dates};
use crate::formats::options::find;
use crate::formats::sparse::Sparse;
use crate::formats::values::Value;
use crate::formats::{Data, Layout, Mode, Reader, Refusal, quoted, refuse};
use crate::limits::MAX_ORDER;

/// Words that head columns far more often than they fill them.
const COLUMN_NAMES: [&str; 22] = [
    "source",
    "target",
    "from",
    "to",
    "subject",
    "predicate",
    "object",
    "head",
    "relation",
    "tail",
    "user",
    "item",
    "id",
    "name",
    "row",
    "column",
    "person",
    "group",
    "day",
    "date",
    "time",
    "place",
];

pub(super) fn has_header(body: &Body) -> Result<bool, Refusal> {
    let (first, rest) = (body.rows[0], &body.rows[1..]);
    let is_text = |text: &str| Value::of(text) == Value::Text && !dates::is_date(text);
    let typed_below = |column: usize| {
        rest.iter().take(200).all(|row| {
            !is_text(row.get(column)) || row.get(column).is_empty() || row.get(column) == first.get(column)
        })
    };
    let mut spellings: FxHashMap<&str, usize> = FxHashMap::default();
    rest.iter()
        .filter(|row| !row.cells().eq(first.cells()))
        .flat_map(|row| row.cells())
        .for_each(|(_, text)| *spellings.entry(text).or_default() += 1);
    if spellings.is_empty() {
        return Ok(false);
    }
    if first.cells().any(|(column, text)| is_text(text) && typed_below(column)) {
        return Ok(true);
    }
    let mut counts: FxHashMap<String, usize> = FxHashMap::default();
    spellings.into_iter().for_each(|(text, count)| *counts.entry(folded(text)).or_default() += count);
    if first.cells().any(|(_, text)| {
        counts.contains_key(&folded(text))
            || Value::of(text).as_number().is_some() && text.len() > 1
            || text.parse::<u8>().is_ok()
            || dates::is_date(text)
    }) {
        return Ok(false);
    }
    // All is text, and the first row's words occur nowhere else. That is telling only if no other row is like it.
    let known = first.cells().any(|(_, text)| COLUMN_NAMES.contains(&text.to_lowercase().as_str()));
    if !known && rest.iter().any(|row| row.cells().all(|(_, text)| counts.get(&folded(text)) == Some(&1))) {
        refuse!(
            "line {} could be a header or data; say which with --header yes or --header no",
            first.line()
        );
    }
    Ok(true)
}

/// Any table can be read as a long one, so refuse those that were more likely meant otherwise.
fn check_for_lookalikes(body: &Body) -> Result<(), Refusal> {
    let values = |column: usize| body.rows.iter().map(move |row| Value::of(row.get(column)));
    let (booleans, others): (Vec<usize>, Vec<usize>) =
        body.columns.iter().partition(|&&column| values(column).all(Value::is_boolean));
    if let Some(text) = others
        .iter()
        .rfind(|&&column| values(column).any(|value| value == Value::Text))
        .filter(|_| booleans.len() > others.len())
    {
        refuse!(
            "this looks like a grid with text in column {}; pick the labels and then the cells with --columns, or give --layout long",
            text + 1
        );
    }
    let Some(&last) = body.columns.last().filter(|_| body.columns.len() > 2) else { return Ok(()) };
    let count = |number: f64| values(last).filter(|value| value.as_number() == Some(number)).count();
    let is_value = count(0.0) > 0
        && count(1.0) > 0
        && values(last).filter(|value| !value.is_boolean()).count() * 10 <= body.rows.len();
    match body
        .rows
        .iter()
        .find(|row| !row.get(last).is_empty() && Value::of(row.get(last)) == Value::Text)
        .filter(|_| is_value)
    {
        Some(row) => refuse!(
            "line {}, column {}: {} is neither yes nor no; mend it, or give --layout long to make the column a mode",
            row.line(),
            last + 1,
            quoted(row.get(last))
        ),
        None => Ok(()),
    }
}

impl Reader<'_> {
    pub(super) fn long(&mut self, mut body: Body) -> Result<Data<'static>, Refusal> {
        self.findings.format = "Long table".into();
        // pandas writes its row numbers in a first column without a name.
        if self.options.columns.is_empty()
            && body.columns.len() > 2
            && body.names.as_ref().is_some_and(|names| names[0].is_empty())
        {
            body.columns.remove(0);
            body.names = body.names.map(|names| names[1..].to_vec());
            self.notice("The first column has no name, and was left out as row numbers.");
        }
        if self.options.layout == Layout::Auto && self.options.columns.is_empty() {
            check_for_lookalikes(&body)?;
        }
        let values = self.values(&body);
        let order = body.columns.len() - usize::from(values.is_some());
        if order < 2 {
            refuse!(
                "the table has only 1 dimension: a long table needs a column for each of at least two modes"
            );
        }
        if order > MAX_ORDER {
            refuse!(
                "{order} columns, each a mode, are above the limit of {MAX_ORDER}; pick some with --columns, or give --layout grid"
            );
        }
        let mut widths = vec![None; order];
        for bin in &self.options.bins {
            let name = &self.findings.columns[find("column", &bin.column, &self.findings.columns)?];
            let position = match self.options.columns.is_empty() {
                true => self
                    .findings
                    .columns
                    .iter()
                    .rev()
                    .position(|other| other == name)
                    .and_then(|back| body.columns.len().checked_sub(back + 1)),
                false => self.options.columns.iter().position(|pick| {
                    find("column", pick, &self.findings.columns)
                        .is_ok_and(|at| self.findings.columns[at] == *name)
                }),
            };
            match position.and_then(|position| widths.get_mut(position)) {
                Some(width) => *width = Some(bin.width),
                None => refuse!("--bin {bin} names a column that is not one of the modes"),
            }
        }
        let levels = (0..order)
            .map(|position| Levels::new(&body, position, widths[position], self))
            .collect::<Result<Vec<_>, _>>()?;
        let shape: Vec<usize> = levels.iter().map(|levels| levels.labels.len()).collect();
        let mut cells = Sparse::new(&shape, self)
            .map_err(|refusal| format!("{refusal}; pick fewer --columns, or group one with --bin"))?;
        // The rows take more room than the cells will.
        let (rows, last_line) = (body.rows.len(), body.rows.last().map_or(0, |row| row.line()));
        body.rows = Vec::new();
        cells.reserve(rows);
        let mut indices = vec![0; order];
        for row in 0..rows {
            indices.iter_mut().zip(&levels).for_each(|(index, levels)| *index = levels.of[row] as usize);
            cells
                .set(&indices, values.as_ref().map_or(1.0, |values| values[row]))
                .map_err(|fault| format!("line {last_line} {fault}"))?;
        }
        self.notice(match values {
            Some(_) => format!(
                "Each row is one cell, with its value in {}; unlisted cells are 0.",
                quoted(&body.name(order))
            ),
            None => "Each row is one cell that is 1, and each column a mode; --layout changes that.".into(),
        });
        let modes = levels
            .into_iter()
            .enumerate()
            .map(|(position, levels)| Mode { name: body.name(position), labels: Some(levels.labels) });
        Ok(Data { modes: modes.collect(), ..cells.finish(self) })
    }

    /// The last column, if it gives the cells' values: if it is Boolean, or numeric with a threshold.
    fn values(&mut self, body: &Body) -> Option<Vec<f64>> {
        let &column = body.columns.last().filter(|_| body.columns.len() > 2)?;
        let usable = |value: &Value| value.is_boolean() || self.options.threshold.is_some();
        let value = |text: &str| {
            if text.is_empty() {
                Some(None)
            } else {
                Some(Value::of(text)).filter(usable)?.as_number().map(Some)
            }
        };
        let values: Vec<Option<f64>> =
            body.rows.iter().map(|row| value(row.get(column))).collect::<Option<_>>()?;
        let has = |number: f64| values.contains(&Some(number));
        let spins = has(-1.0) && self.options.threshold.is_none();
        if spins && has(0.0) {
            return None;
        }
        let blank = if has(0.0) || spins { f64::NAN } else { 0.0 };
        if spins {
            self.notice("The values are −1 and +1; −1 was read as 0.");
        }
        Some(
            values
                .iter()
                .map(|value| value.map_or(blank, |number| if spins && number < 0.0 { 0.0 } else { number }))
                .collect(),
        )
    }
}
