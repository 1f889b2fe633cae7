//! What the cells of a flag or a value column come to: 1, 0 or missing.

use super::refusals::{refuse_other_numbers, refuse_text};
use crate::data::recipe::Role;
use crate::data::text::quoted;
use crate::readers::dense::SPINS;
use crate::readers::quotation::listed;
use crate::readers::sparse::{listed_threshold, rounding_notice};
use crate::readers::table::column::{Column, Kind};
use crate::readers::table::frame::Body;
use crate::readers::table::names;
use crate::readers::table::remedies::value_offer;
use crate::readers::values::Value;
use crate::readers::{Reader, Remark};

pub(super) struct Answers {
    /// For each code; `None` is missing.
    pub of: Vec<Option<bool>>,
    pub blank: Option<bool>,
}

/// The flags of one table are read together, since one that spells out its zeros speaks for all.
pub(super) fn of_flags(
    columns: &[&Column],
    body: &Body,
    reader: &mut Reader,
) -> Result<Vec<Answers>, Remark> {
    let ticked = have_any_text_for_yes(columns, body, reader);
    let numbers = Vec::from_iter(
        columns.iter().map(|column| numbers(column, ticked && column.is_wordless(), body, reader)),
    );
    refuse_text(columns, &numbers, body, Role::Category)?;
    let threshold = reader.recipe.threshold;
    if threshold.is_none() {
        let untold = Vec::from_iter(columns.iter().copied().filter(|column| !takes_told(column, body)));
        refuse_other_numbers(&untold, body, reader)?;
    }
    let says_no = |number: &Option<f64>| number.is_some_and(|number| number <= 0.0);
    let spells_no = !body.table.known.blank_is_zero && numbers.iter().flatten().any(says_no);
    let is_ticked = |column: &Column| {
        !column.spells_no()
            && (column.values.contains(&Value::Tick)
                || column.only_text().is_some()
                || ticked && column.is_wordless())
    };
    let blank = |column: &Column| {
        (!body.table.told.missing.has("") && (!spells_no || is_ticked(column))).then_some(false)
    };
    let with_blanks = |meaning| columns.iter().any(|column| column.blanks() > 0 && blank(column) == meaning);
    match (
        with_blanks(Some(false)) && !body.table.known.blank_is_zero,
        with_blanks(None) && !body.table.told.missing.has(""),
    ) {
        (true, true) => reader.notice("Blank cells were read as 0 among ticks, and elsewhere as missing."),
        (true, false) => reader.notice(Remark::new("Blank cells were read as 0.")),
        (false, true) => reader.notice("Blank cells were read as missing, since zeros are spelled out."),
        (false, false) => {}
    }
    let answers = |(column, numbers): (&&Column, Vec<Option<f64>>)| {
        // A threshold is for numbers, and leaves yes and no as they are.
        let of = numbers.into_iter().zip(&column.values).map(|(number, value)| {
            let bound = threshold.filter(|_| matches!(value, Value::Number(_))).unwrap_or(0.0);
            number.filter(|number| !number.is_nan()).map(|number| number > bound)
        });
        Answers { of: of.collect(), blank: blank(column) }
    };
    Ok(columns.iter().zip(numbers).map(answers).collect())
}

pub(super) fn of_value(column: &Column, body: &Body, reader: &mut Reader) -> Result<Answers, Remark> {
    let (numbers, threshold) = (numbers(column, false, body, reader), listed_threshold(reader)?);
    refuse_text(&[column], std::slice::from_ref(&numbers), body, Role::Mode)?;
    let has = |number: f64| numbers.contains(&Some(number));
    let spins = threshold.is_none() && column.kind == Kind::Answers && has(-1.0) && !has(0.0);
    if spins {
        reader.notice(SPINS);
    } else if threshold.is_none()
        && numbers.iter().flatten().any(|number| ![0.0, 1.0].contains(number) && !number.is_nan())
    {
        reader.notice(value_offer(rounding_notice(), column, body));
    }
    let is_one = |number: f64| {
        threshold
            .filter(|_| !column.is_told)
            .or(spins.then_some(0.0))
            .map_or(number != 0.0, |threshold| number > threshold)
    };
    let blank = (!(has(0.0) || spins || body.table.told.missing.has(""))).then_some(false);
    Ok(Answers {
        of: numbers.iter().map(|number| number.filter(|number| !number.is_nan()).map(is_one)).collect(),
        blank,
    })
}

/// Flags that the user chose may have many texts for yes, if blanks are common enough to be their no.
fn have_any_text_for_yes(columns: &[&Column], body: &Body, reader: &mut Reader) -> bool {
    let wordless = || columns.iter().filter(|column| column.is_wordless() && column.distinct() > 1);
    let blanks: usize = wordless().map(|column| column.blanks()).sum();
    let has_them = blanks * 5 > wordless().count() * body.rows.len()
        && !body.table.told.is_given()
        && reader.recipe.roles.iter().any(|given| given.role == Role::Flag);
    if has_them {
        let names = listed(wordless().map(|column| column.quoted()), 3);
        reader.notice(Remark::new(format!("Any text in {names} was read as yes.")).see("--yes"));
    }
    has_them
}

/// Whether a column that is no answer by itself takes its meaning from the user's values for yes and no.
fn takes_told(column: &Column, body: &Body) -> bool {
    let is_counted = body.table.told.has_threshold && column.kind == Kind::Numbers;
    body.table.told.is_given() && column.kind != Kind::Answers && !is_counted
}

/// For each code its number, with NaN for missing, or `None` if it is text that says nothing of the kind.
fn numbers(column: &Column, takes_any_text: bool, body: &Body, reader: &mut Reader) -> Vec<Option<f64>> {
    let is_own = |text| !names::is_non_answer(text) && Value::of(text) != Value::Dash;
    let (is_tick, is_told) = (column.only_text().is_some_and(is_own), takes_told(column, body));
    let mut non_answer = None;
    let number = |(text, value): (&str, Value)| match value {
        Value::Text if is_tick => Some(1.0),
        _ if is_told => body.table.told.meaning(column, text, value).as_number(),
        Value::Text if names::is_non_answer(text) => {
            non_answer = Some(quoted(text));
            Some(f64::NAN)
        }
        Value::Text if takes_any_text => Some(1.0),
        value => value.as_number(),
    };
    let numbers = column.spelled().map(number).collect();
    let notice = non_answer.map(|text| Remark::new(format!("{text} was read as a missing answer.")));
    if let Some(notice) = notice.filter(|notice| !reader.notes.notices.contains(notice)) {
        reader.notice(notice);
    }
    numbers
}
