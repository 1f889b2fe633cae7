//! Telling a table of things and their categories from a long table. Both are columns of repeating labels.

use rustc_hash::FxHashSet;

use super::choices::Choices;
use super::dependence::followers;
use super::traits::is_timestamp;
use crate::readers::table::cells::SAMPLE_ROWS;
use crate::readers::table::column::{Column, Kind};
use crate::readers::table::{items, names};

/// A question seldom has more answers, and a mode seldom fewer labels.
const FEW: usize = 12;

pub(super) fn is_survey(columns: &[&Column], &Choices { body, numeric, .. }: &Choices) -> bool {
    let is_time = |column: &Column| column.kind == Kind::Times || is_timestamp(column);
    let is_own = |column: &Column| column.height > 2 && column.tells_rows_apart();
    let id = columns.iter().enumerate().find(|&(place, column)| {
        let may_name =
            column.kind == Kind::Text || body.has_header && (place == 0 || names::is_id(&column.title));
        may_name
            && is_own(column)
            && !is_time(column)
            && !column.is_measured()
            && column.kind != Kind::Answers
            && !items::is_list(column)
    });
    let id = id.map(|(_, &column)| column);
    let has_list = || {
        columns
            .iter()
            .any(|column| id.is_none_or(|id| id.position != column.position) && items::is_list(column))
    };
    if (id.is_some() || columns.len() == 1) && has_list() {
        return true;
    }
    let others: Vec<&Column> =
        columns.iter().copied().filter(|column| !is_own(column) && !is_time(column)).collect();
    let count = |test: &dyn Fn(&Column) -> bool| others.iter().filter(|column| test(column)).count();
    let (width, has_times) = (others.len(), columns.iter().any(|column| is_time(column)));
    let are_few =
        count(&|column| column.distinct() <= FEW || names::is_attribute(&column.title)) * 3 >= width * 2;
    let keys = count(&|column| names::is_subject(&column.title) || names::is_heading(&column.title));
    if width < 2 || !are_few || keys * 5 > width || has_times && width < 5 {
        return false;
    }
    // Labels and one number are a table of counts.
    if numeric && count(&|column| column.is_numeric()) * 2 < width {
        return false;
    }
    let is_asked = count(&|column| names::is_question(&column.title)) * 2 >= width;
    // pandas and R number the rows of any table.
    let fits = match id.filter(|id| !(id.title.is_empty() && id.is_numeric())) {
        _ if is_each_once(&others) => false,
        // An event has a number, where a thing has a name.
        Some(id) => {
            let has_names = id.kind == Kind::Text && !id.text(0).contains(|char: char| char.is_ascii_digit());
            let is_thing = has_names || names::is_subject(&id.title) && !names::is_id(&id.title);
            is_thing
                || width > 3
                || width == 3 && count(&|column| column.distinct() > 8) == 0 && !names::is_event(&id.title)
        }
        None => {
            body.has_header
                && (width > 4 || count(&|column| column.distinct() > FEW) == 0)
                && !is_listing(&others)
        }
    };
    (is_asked || fits) && followers(&others).len() * 3 < width
}

fn cells(columns: &[&Column]) -> f64 {
    columns.iter().map(|column| column.distinct() as f64).product()
}

/// The share of the first rows that repeat an earlier one.
fn repeats(columns: &[&Column]) -> f64 {
    let (codes, height) =
        (Vec::from_iter(columns.iter().map(|column| column.by_row())), columns[0].height.min(SAMPLE_ROWS));
    let rows: FxHashSet<Vec<u32>> =
        (0..height).map(|row| codes.iter().map(|codes| codes[row]).collect()).collect();
    1.0 - rows.len() as f64 / height as f64
}

/// Whether no row repeats, though among so many people several would answer alike.
fn is_each_once(columns: &[&Column]) -> bool {
    (columns[0].height.min(SAMPLE_ROWS) as f64).powi(2) > 20.0 * cells(columns) && repeats(columns) == 0.0
}

/// Whether rows could be the ones of a tensor: each comes once, and they are not lost among its cells.
pub(super) fn is_listing(columns: &[&Column]) -> bool {
    let (height, cells, has_repeats) = (columns[0].height as f64, cells(columns), || repeats(columns) > 0.05);
    let has_blanks = columns.iter().any(|column| column.blanks() > 0);
    let are_indices = columns.iter().all(|column| column.is_numeric());
    match columns.len() {
        0..=2 => true,
        // A log repeats its rows too, but leaves many cells empty.
        3 => {
            are_indices
                || height < 3.0 * cells
                || (1.0 - repeats(columns)) * height.min(SAMPLE_ROWS as f64) < 0.9 * cells
        }
        4 => are_indices || !(has_blanks || has_repeats()),
        order => !(has_blanks || has_repeats() || height * 200.0 < cells && (order > 5 || !are_indices)),
    }
}
