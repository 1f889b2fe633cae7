//! A matrix written out cell by cell.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Body, Row};
use crate::formats::values::{Dense, Value};
use crate::formats::{Data, Mode, Reader, Refusal, quoted, refuse};

pub(super) fn has_header(body: &Body, numeric: bool) -> bool {
    let (first, rest) = (body.rows[0], &body.rows[1..]);
    let names: Vec<Value> = first
        .cells()
        .filter(|&(column, _)| column != body.columns[0])
        .map(|(_, text)| Value::of(text))
        .collect();
    let below = || {
        rest.iter()
            .take(100)
            .flat_map(|row| row.cells())
            .filter(|&(column, _)| column != body.columns[0])
            .map(|(_, text)| Value::of(text))
    };
    let blank_corner =
        first.get(body.columns[0]).is_empty() && rest.iter().all(|row| !row.get(body.columns[0]).is_empty());
    let distinct = first.cells().map(|(_, text)| text).collect::<FxHashSet<_>>().len() == first.filled();
    let all_boolean_below = !numeric && below().all(Value::is_boolean);
    let odd =
        names.iter().filter(|&&name| name == Value::Text || all_boolean_below && !name.is_boolean()).count();
    // Columns named x and y, above cells of 0 and 1.
    let letters = first.values().all(|name| matches!(name, Value::Word(_) | Value::Tick))
        && below().all(|value| matches!(value, Value::Number(_) | Value::Missing));
    // pandas numbers the columns from 0.
    let counting = first.filled() > 2
        && first.cells().enumerate().all(|(position, (_, text))| text == position.to_string());
    !rest.is_empty()
        && (odd * 2 > names.len()
            || distinct
                && (counting
                    || letters
                    || odd > 0 && !has_a_slip(names.iter().copied())
                    || blank_corner && has_labels(rest, body.columns[0], numeric, true)))
}

/// Text among zeros and ones is a mistake in the data, and no sign of names.
fn has_a_slip(mut values: impl Iterator<Item = Value> + Clone) -> bool {
    values.clone().any(|value| value == Value::Text)
        && values.any(|value| matches!(value, Value::Number(0.0 | 1.0)))
}

/// Whether a column holds labels. `expected` says that the header leaves room for them.
fn has_labels(rows: &[Row], column: usize, numeric: bool, expected: bool) -> bool {
    let texts = || rows.iter().map(|row| row.get(column)).filter(|text| !text.is_empty());
    let distinct = texts().collect::<FxHashSet<_>>().len() == rows.len();
    let odd = texts()
        .map(Value::of)
        .filter(|&value| value == Value::Text || !numeric && !value.is_boolean())
        .count();
    odd * 2 > rows.len() || distinct && (expected || odd > 0 && !has_a_slip(texts().map(Value::of)))
}

impl Reader<'_> {
    /// `all` has the empty rows too, which in a bare grid of ticks are rows of zeros.
    pub(super) fn grid<'t>(&mut self, mut body: Body<'t>, all: &[Row<'t>]) -> Result<Data<'static>, Refusal> {
        self.findings.format = "Grid".into();
        let mut modes = ["row", "column"].map(|name| Mode { name: name.into(), labels: None });
        let corner = body.names.as_ref().map(|names| names[0]);
        let names_rows =
            corner.is_some_and(|corner| ["", "id", "index"].contains(&corner.to_lowercase().as_str()));
        if body.columns.len() > 1
            && has_labels(&body.rows, body.columns[0], self.options.threshold.is_some(), names_rows)
        {
            let column = body.columns.remove(0);
            modes[0].labels = Some(body.rows.iter().map(|row| row.get(column).to_owned()).collect());
            if let Some(name) =
                body.names.as_mut().map(|names| names.remove(0)).filter(|name| !name.is_empty())
            {
                modes[0].name = name.to_owned();
            }
            self.notice("The first column was read as labels.");
        }
        modes[1].labels = body
            .names
            .is_some()
            .then(|| (0..body.columns.len()).map(|position| body.name(position)).collect());

        let positions: FxHashMap<usize, usize> =
            body.columns.iter().enumerate().map(|(position, &column)| (column, position)).collect();
        let cells_of = |row: &Row<'t>| {
            row.cells().filter_map(|(column, text)| Some((*positions.get(&column)?, text, Value::of(text))))
        };
        let is_no = |value: Value| value.as_number().is_some_and(|number| number <= 0.0);
        let spells_zeros = body.rows.iter().flat_map(cells_of).any(|(_, _, value)| is_no(value));
        if !spells_zeros && modes[0].labels.is_none() {
            let lines = body.rows[0].line()..body.rows[body.rows.len() - 1].line();
            let blank: Vec<Row> = all
                .iter()
                .copied()
                .filter(|row| row.filled() == 0 && row.width() > 1 && lines.contains(&row.line()))
                .collect();
            body.rows.extend(blank);
            body.rows.sort_by_key(|row| row.line());
        }

        let width = body.columns.len();
        let place = |at: usize| {
            format!("line {}, column {}", body.rows[at / width].line(), body.columns[at % width] + 1)
        };
        let mut cells = Dense::new(&[body.rows.len(), width], self.options.threshold)?;
        let mut blanks = 0;
        for (index, row) in body.rows.iter().enumerate() {
            let mut filled = 0;
            for (position, text, value) in cells_of(row) {
                let Some(number) = value.as_number() else {
                    refuse!(
                        "{}: {} is neither yes nor no; mend it, leave its column out of --columns, or give --layout long",
                        place(index * width + position),
                        quoted(text)
                    );
                };
                cells.set(index * width + position, number);
                filled += 1;
            }
            blanks += width - filled;
            if spells_zeros && filled < width {
                (0..width)
                    .filter(|&position| row.get(body.columns[position]).is_empty())
                    .for_each(|position| cells.set(index * width + position, f64::NAN));
            }
        }
        if blanks > 0 {
            self.notice(if spells_zeros {
                "Blank cells were read as missing, since zeros are spelled out."
            } else {
                "Blank cells were read as 0."
            });
        }
        Ok(Data { modes: modes.into(), ..cells.finish(self, place)?.into() })
    }
}
