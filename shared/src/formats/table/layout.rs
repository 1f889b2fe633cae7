//! Telling what kind of table this is, and where its data begins.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::{Body, Row, Table, baskets, most_frequent};
use crate::formats::options::find;
use crate::formats::values::Value;
use crate::formats::{Data, Findings, Header, Layout, Reader, Refusal, refuse};

/// The share of Boolean cells from which a table is a grid, and any other cell a mistake in it.
const GRID_SHARE: f64 = 0.7;
const SAMPLE_ROWS: usize = 2000;

impl Reader<'_> {
    pub(super) fn table(&mut self, table: &Table, basket_file: bool) -> Result<Data<'static>, Refusal> {
        // Made again where the empty rows matter, so that a long table holds only one list of its rows.
        let all = || without_comments(table.rows().collect());
        let mut rows = all();
        rows.retain(|row| row.filled() > 0);
        if rows.is_empty() {
            refuse!("the file is empty of data");
        }
        self.drop_size_line(&mut rows)?;
        if self.options.layout == Layout::Baskets
            || self.options.layout == Layout::Auto
                && self.options.columns.is_empty()
                && baskets::looks_like(&rows, basket_file)
        {
            return self.baskets(&all());
        }
        self.drop_titles(&mut rows);
        if self.options.header != Header::No
            && rows.len() == 1
            && rows[0].values().all(|value| value == Value::Text)
        {
            refuse!("the table is empty below its header on line {}", rows[0].line());
        }
        match self.body(rows)? {
            (body, Layout::Grid) => self.grid(body, &all()),
            (body, _) => self.long(body),
        }
    }

    /// The layout that a table would be read in.
    pub(super) fn layout_of(&self, table: &Table) -> Option<Layout> {
        let mut trial = Reader { options: self.options, findings: Findings::default(), inflated: 0 };
        let mut rows: Vec<Row> = table.rows().filter(|row| row.filled() > 0).collect();
        trial.drop_titles(&mut rows);
        trial.body(rows).ok().map(|(_, layout)| layout)
    }

    /// A first line of two numbers above a Boolean body gives its size.
    fn drop_size_line(&mut self, rows: &mut Vec<Row>) -> Result<(), Refusal> {
        let title = usize::from(rows.len() > 2 && rows[0].values().any(|value| value == Value::Text));
        let (Some(&[height, width]), Some(next)) =
            (rows[title].whole_numbers().as_deref(), rows.get(title + 1))
        else {
            return Ok(());
        };
        let (found, body) = (((rows.len() - title - 1) as u64, next.filled() as u64), &rows[title + 1..]);
        if height.max(width) < 2
            || !body.iter().take(SAMPLE_ROWS).all(|row| row.values().all(Value::is_boolean))
        {
            return Ok(());
        }
        if (height, width) == found {
            self.notice(format!("Line {} gives the size.", rows[title].line()));
            rows.remove(title);
        } else if found.1 > 2 {
            refuse!(
                "line {} gives the size as {height} × {width}, but {} × {} cells follow",
                rows[title].line(),
                found.0,
                found.1
            );
        }
        Ok(())
    }

    /// Drops lines of text above and below the table that do not fit its columns.
    fn drop_titles(&mut self, rows: &mut Vec<Row>) {
        let width = most_frequent(rows.iter().skip(rows.len().min(4) / 2).map(|row| row.width()));
        let fullest = rows.iter().map(|row| row.filled()).max().unwrap_or(0);
        let is_text =
            |row: &Row| Value::of(row.first()) == Value::Text && !row.values().skip(1).any(Value::is_boolean);
        let lone = |row: &Row| row.filled() == 1 && fullest > 1;
        // R leaves the corner out of its header, which is then one field short.
        let misfit = |row: &Row, next: &Row| {
            row.width() != width
                && (row.width() + 1 != width || next.values().all(|value| value == Value::Text))
        };
        let sparse = |row: &Row, next: &Row| row.filled() == 2 && next.filled() > 3;
        let titles = rows
            .windows(2)
            .take_while(|pair| {
                is_text(&pair[0])
                    && (lone(&pair[0]) || misfit(&pair[0], &pair[1]) || sparse(&pair[0], &pair[1]))
            })
            .count();
        // A label with only blanks beside it is a row of data, unless a gap sets it apart.
        let tail = rows[titles..]
            .iter()
            .rev()
            .take_while(|row| is_text(row) && (lone(row) || row.width() != width))
            .count();
        let spaced =
            rows.windows(2).filter(|pair| pair[1].line() > pair[0].line() + 1).count() * 2 > rows.len();
        let footer = ((rows.len() - tail).max(titles + 1)..rows.len())
            .find(|&row| !spaced && rows[row].line() > rows[row - 1].line() + 1);
        if let Some(footer) = footer {
            self.notice(format!("The text from line {} on was read as a footnote.", rows[footer].line()));
            rows.truncate(footer);
        }
        if titles > 0 {
            self.notice(format!("The text above line {} was read as a title.", rows[titles].line()));
            rows.drain(..titles);
        }
    }

    fn body<'t>(&mut self, rows: Vec<Row<'t>>) -> Result<(Body<'t>, Layout), Refusal> {
        // Collecting would first list every cell.
        let mut used = BTreeSet::new();
        used.extend(rows.iter().flat_map(|row| row.cells()).map(|(column, _)| column));
        let mut body = Body { rows, columns: used.into_iter().collect(), names: None };
        let grid = self.is_grid(&body)?;
        let first = body.rows[0];
        let named = |wanted: &String| {
            wanted.parse::<usize>().is_err()
                && first.cells().any(|(_, name)| name.to_lowercase() == wanted.trim().to_lowercase())
        };
        let header = match self.options.header {
            Header::Auto
                if self
                    .options
                    .columns
                    .iter()
                    .chain(self.options.bins.iter().map(|bin| &bin.column))
                    .any(named) =>
            {
                true
            }
            Header::Auto if grid => super::grid::has_header(&body, self.options.threshold.is_some()),
            Header::Auto => super::long::has_header(&body)?,
            given => given == Header::Yes,
        };
        if header {
            self.take_header(&mut body)?;
        }
        check_widths(&body)?;
        self.findings.columns = (0..body.columns.len()).map(|position| body.name(position)).collect();
        if self.options.columns.is_empty() {
            return Ok((body, if grid { Layout::Grid } else { Layout::Long }));
        }
        let picks = self
            .options
            .columns
            .iter()
            .map(|wanted| find("column", wanted, &self.findings.columns))
            .collect::<Result<Vec<_>, _>>()?;
        if picks.iter().collect::<BTreeSet<_>>().len() < picks.len() {
            refuse!("--columns names a column twice");
        }
        let last = body.columns.len() - 1;
        if !grid
            && !picks.contains(&last)
            && body.rows.iter().all(|row| Value::of(row.get(body.columns[last])).is_boolean())
        {
            self.notice("The last column is Boolean but not among --columns, so every row counts as 1.");
        }
        body.columns = picks.iter().map(|&pick| body.columns[pick]).collect();
        body.names =
            Some(picks.iter().map(|&pick| body.names.as_ref().map_or("", |names| names[pick])).collect())
                .filter(|_| header);
        let layout = if self.is_grid(&body)? { Layout::Grid } else { Layout::Long };
        Ok((body, layout))
    }

    fn take_header(&mut self, body: &mut Body) -> Result<(), Refusal> {
        let header = body.rows.remove(0);
        body.rows.retain(|row| !row.cells().eq(header.cells()) || row.values().all(Value::is_boolean));
        let Some(first) = body.rows.first() else {
            refuse!("the table is empty below its header on line {}", header.line())
        };
        let without_corner = header.width() + 1 == first.width() && !first.get(header.width()).is_empty();
        let name = |&column: &usize| {
            column.checked_sub(without_corner.into()).map_or("", |column| header.get(column))
        };
        body.names = Some(body.columns.iter().map(name).collect());
        self.notice(format!("Line {} was read as the header; --header no reads it as data.", header.line()));
        Ok(())
    }

    fn is_grid(&self, body: &Body) -> Result<bool, Refusal> {
        if self.options.layout != Layout::Auto || !self.options.bins.is_empty() {
            return Ok(self.options.layout == Layout::Grid);
        }
        // The first row may be a header and the first column labels.
        let repeats_header =
            |row: &Row| row.cells().eq(body.rows[0].cells()) && !row.values().skip(1).all(Value::is_boolean);
        let below = body.rows[1..].iter().filter(|row| !repeats_header(row));
        let rows = below.clone().chain(body.rows.first().filter(|_| below.clone().next().is_none()));
        let count = rows.clone().count();
        let inner: FxHashSet<usize> =
            body.columns.iter().copied().skip(usize::from(body.columns.len() > 1)).collect();
        let values = rows
            .clone()
            .take(SAMPLE_ROWS)
            .flat_map(|row| row.cells())
            .filter(|(column, _)| inner.contains(column));
        let values: Vec<Value> = values.map(|(_, text)| Value::of(text)).collect();
        let booleans = values.iter().filter(|value| value.is_boolean()).count();
        let numeric = values.iter().all(|value| value.as_number().is_some());
        let mut labels = FxHashSet::default();
        rows.clone().for_each(|row| _ = labels.insert(row.get(body.columns[0])));
        let distinct = labels.len() == count;
        let odd = |row: &&Row| {
            Some(row.get(body.columns[0]))
                .is_some_and(|label| !label.is_empty() && !Value::of(label).is_boolean())
        };
        let labelled = rows.filter(odd).count() * 2 >= count;
        if labelled && !distinct && inner.len() <= 2 {
            // Few columns under repeated labels: two modes, and perhaps a value.
            return Ok(false);
        }
        let text_labels = labels.iter().all(|label| Value::of(label) == Value::Text);
        Ok(booleans as f64 >= GRID_SHARE * values.len() as f64
            && (labelled || inner.len() > 1 || booleans == values.len())
            || numeric
                && (self.options.threshold.is_some() && (distinct || !text_labels)
                    || inner.len() > 2 && distinct && text_labels
                    || inner.len() > 12))
    }
}

impl Body<'_> {
    /// A column's name, or else its position from 1.
    pub(super) fn name(&self, position: usize) -> String {
        match self.names.as_ref().map(|names| names[position]) {
            None | Some("") => format!("column {}", position + 1),
            Some(name) => name.to_owned(),
        }
    }
}

/// Every row of a text must have the same fields, apart from blank ones at its end.
fn check_widths(body: &Body) -> Result<(), Refusal> {
    let width = most_frequent(body.rows.iter().map(|row| row.width()));
    let needed = body.columns.last().map_or(0, |last| last + 1).min(width);
    // Editors strip the trailing tabs of a grid of ticks.
    let ticks = body.names.is_some()
        && body.rows.iter().all(|row| row.values().skip(1).all(|value| value == Value::Tick));
    let misfit =
        |row: &&Row| row.width() < needed || width > 0 && row.cells().any(|(column, _)| column >= width);
    match body.rows.iter().find(misfit).filter(|_| !ticks) {
        Some(row) => refuse!(
            "line {} has {} cells where the others have {width}; mend it, or give --layout baskets if each line lists items",
            row.line(),
            row.width()
        ),
        None => Ok(()),
    }
}

/// A line that starts with `#`, `%` or `//` is a comment, unless it fits the table as a labelled row.
fn without_comments(mut rows: Vec<Row>) -> Vec<Row> {
    /// A spreadsheet's `#N/A` or `#DIV/0!`.
    fn is_error(text: &str) -> bool {
        ["#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!"].contains(&text)
    }
    fn remark<'a>(row: &Row<'a>) -> Option<&'a str> {
        ["#", "%", "//"]
            .iter()
            .find_map(|mark| row.get(0).strip_prefix(mark))
            .filter(|_| !is_error(row.get(0)))
    }
    rows.retain(|row| !row.first().starts_with("```"));
    let mut plain = rows.iter().filter(|row| row.filled() > 0 && remark(row).is_none()).peekable();
    if plain.peek().is_none() {
        rows.retain(|row| row.filled() > 1 && remark(row).is_some_and(|rest| !rest.is_empty()));
        return rows;
    }
    let width = most_frequent(plain.clone().map(|row| row.width()));
    let numbered = plain.clone().count() == 1;
    let labelled = plain.take(SAMPLE_ROWS).skip(1).any(|row| !Value::of(row.get(0)).is_boolean());
    let first_line = rows.iter().find(|row| row.filled() > 0).map_or(0, |row| row.line());
    rows.retain(|row| {
        remark(row).is_none_or(|rest| {
            let as_label = !rest.starts_with([' ', '#', '%']) && Value::of(rest) == Value::Text
                || row.values().skip(1).all(Value::is_boolean);
            let header = row.line() == first_line
                && rest.is_empty()
                && labelled
                && row.values().all(|value| value == Value::Text);
            row.width() == width
                && row.filled() > 1
                && (header || !rest.is_empty() && as_label && (labelled || numbered))
        })
    });
    rows
}
