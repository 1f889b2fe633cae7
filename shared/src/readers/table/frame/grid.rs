//! Whether columns are a grid. That decides both what a header looks like and what the columns are for.

use crate::readers::codes::is_sentinel;
use crate::readers::table::column::Column;
use crate::readers::values::Value;

/// The share of Boolean cells from which a table is a grid, whatever else it holds.
const GRID_SHARE: f64 = 0.7;

/// Whether columns are a grid of answers or, if `numeric`, of numbers. The first may hold labels.
pub(in crate::readers::table) fn looks_like_grid(columns: &[&Column], numeric: bool) -> bool {
    let (first, inner) = (columns[0], &columns[usize::from(columns.len() > 1)..]);
    let cells: usize = inner.iter().map(|column| column.filled()).sum();
    let booleans: usize = inner.iter().map(|column| column.booleans).sum();
    let distinct = first.distinct() + first.blanks().min(1) == first.height;
    let labelled = (first.filled() - first.booleans) * 2 >= first.height;
    if labelled
        && !distinct
        && inner.len() <= 2
        && !(inner.len() == 2 && booleans == cells && first.distinct() + 1 == first.height)
    {
        // Few columns under repeated labels: two modes, and perhaps a value.
        return false;
    }
    let text_labels = first.values.iter().all(|&label| label == Value::Text);
    let is_boolean =
        booleans as f64 >= GRID_SHARE * cells as f64 && (labelled || inner.len() > 1 || booleans == cells);
    let holds_counts = numeric && (distinct || !text_labels)
        || inner.len() > 2 && distinct && text_labels
        || inner.len() > 12;
    // Indices from 0 would have a 2 before any other number.
    let has_code = || {
        only_other_number(if labelled && distinct { inner } else { columns }).is_some_and(|code| code != 2.0)
    };
    let has_sentinel = || {
        inner.iter().flat_map(|column| column.numbers()).any(|number| number < -1.0 && is_sentinel(number))
    };
    is_boolean
        || inner.iter().all(|column| column.is_numeric()) && (holds_counts || has_code() || has_sentinel())
}

/// The one number beside 0 and 1 in columns that have both, and no text.
pub(in crate::readers::table) fn only_other_number(columns: &[&Column]) -> Option<f64> {
    let numbers = || columns.iter().flat_map(|column| column.numbers());
    let mut others = numbers().filter(|&number| number != 0.0 && number != 1.0);
    let code = others.next().filter(|&first| others.all(|other| other == first))?;
    let has_both = [0.0, 1.0].into_iter().all(|answer| numbers().any(|number| number == answer));
    (has_both && columns.iter().all(|column| column.is_numeric())).then_some(code)
}
