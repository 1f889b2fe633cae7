//! Rows that sum up the others.

use crate::readers::Reader;
use crate::readers::table::cells::Row;
use crate::readers::table::names;
use crate::readers::values::Value;

/// Such as a total, a mean and a percentage.
const MOST_SUMMARIES: usize = 3;
/// The cells of a row that are compared with their columns.
const COMPARED_CELLS: usize = 64;

pub(super) fn drop_totals(rows: &mut Vec<Row>, reader: &mut Reader) {
    let mut note =
        |row: Row| reader.notice(format!("Line {} sums up the others, and was left out.", row.line()));
    for _ in 0..MOST_SUMMARIES {
        match &rows[..] {
            [others @ .., last] if sums_up(*last, others) => rows.pop().into_iter().for_each(&mut note),
            _ => break,
        }
    }
    if is_called_total(rows[0]) && sums_up(rows[0], &rows[1..]) {
        note(rows.remove(0));
    }
}

fn label<'t>(row: Row<'t>) -> Option<(usize, &'t str)> {
    row.cells().find(|&(column, _)| row.value(column) == Value::Text)
}

fn is_called_total(row: Row) -> bool {
    label(row).is_some_and(|(_, text)| names::is_total(text))
}

fn sums_up(row: Row, others: &[Row]) -> bool {
    if others.len() < 2 {
        return false;
    }
    let label = label(row);
    let cells =
        || row.cells().filter(|&(column, _)| Some(column) != label.map(|(own, _)| own)).take(COMPARED_CELLS);
    let number =
        |column: usize| if let Value::Number(number) = row.value(column) { Some(number) } else { None };
    let sums = cells().filter_map(|(column, _)| number(column).filter(|&sum| is_sum(sum, column, others)));
    let is_named = label.is_some_and(|(column, text)| {
        (names::is_total(text) || names::is_summary(text))
            && others.iter().all(|other| other.get(column) != text)
    });
    if !is_named {
        // Without a word for it, only several sums that are all right are no accident.
        let all_sum =
            cells().all(|(column, _)| number(column).is_some_and(|sum| is_sum(sum, column, others)));
        return all_sum
            && others.len() > 2
            && cells().count() > 2
            && sums.filter(|&sum| sum > 1.0).count() > 1;
    }
    // A firm called Total has a row like any other.
    let is_usual = |(column, text): (usize, &str)| {
        let above = || others.iter().map(|other| other.value(column)).filter_map(Value::as_number);
        let is_among_counts =
            |number: f64| above().any(|other| other > number.max(1.0)) && number.fract() == 0.0;
        others.iter().any(|other| other.get(column) == text)
            || number(column).map_or_else(
                || row.value(column).is_boolean() || above().next().is_none() && !text.ends_with('%'),
                |number| {
                    is_among_counts(number) || Value::Number(number).is_boolean() && above().next().is_some()
                },
            )
    };
    let lacks_a_cell =
        others.iter().all(|other| other.filled() == others[0].filled()) && row.filled() < others[0].filled();
    let sums: Vec<f64> = sums.collect();
    lacks_a_cell
        || !cells().all(is_usual)
        || sums.len() == cells().count() && sums.iter().any(|&sum| sum > 0.0)
}

fn is_sum(sum: f64, column: usize, rows: &[Row]) -> bool {
    let numbers =
        rows.iter().filter_map(|row| row.value(column).as_number()).filter(|number| !number.is_nan());
    let margin = 1e-9 * sum.abs();
    let mut running = numbers.scan(0.0, |total, number| {
        *total += number;
        Some(*total)
    });
    // A long table of numbers is past its last row's after a few rows.
    running
        .try_fold(0.0, |_, total| (total <= sum + margin).then_some(total))
        .is_some_and(|total| total >= sum - margin)
}
