//! What the cells of a flag or a value column come to: 1, 0 or missing.

use crate::data::recipe::Role;
use crate::data::text::quoted;
use crate::readers::codes::not_boolean;
use crate::readers::dense::SPINS;
use crate::readers::sparse::{listed_threshold, rounding_notice};
use crate::readers::table::column::{Column, Kind};
use crate::readers::table::frame::Body;
use crate::readers::table::names;
use crate::readers::table::remedies::{skip_offer, value_offer};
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
    let numbers = columns.iter().map(|column| numbers(column, reader)).collect::<Vec<_>>();
    refuse_text(columns, &numbers, body, Role::Category)?;
    let threshold = reader.recipe.threshold;
    if threshold.is_none() {
        refuse_other_numbers(columns, body, reader)?;
    }
    let spells_no = !body.table.known.blank_is_zero && columns.iter().any(|column| column.spells_no());
    let is_ticked = |column: &Column| {
        !column.spells_no() && (column.values.contains(&Value::Tick) || column.only_text().is_some())
    };
    let blank =
        |column: &Column| (!body.table.missing.has("") && (!spells_no || is_ticked(column))).then_some(false);
    let with_blanks = |meaning| columns.iter().any(|column| column.blanks() > 0 && blank(column) == meaning);
    match (
        with_blanks(Some(false)) && !body.table.known.blank_is_zero,
        with_blanks(None) && !body.table.missing.has(""),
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
    let (numbers, threshold) = (numbers(column, reader), listed_threshold(reader)?);
    refuse_text(&[column], std::slice::from_ref(&numbers), body, Role::Mode)?;
    let has = |number: f64| numbers.contains(&Some(number));
    let spins = threshold.is_none() && column.kind == Kind::Answers && has(-1.0) && !has(0.0);
    if spins {
        reader.notice(SPINS);
    } else if threshold.is_none() && column.numbers().any(|number| number != 0.0 && number != 1.0) {
        reader.notice(value_offer(rounding_notice(), column, body));
    }
    let is_one = |number: f64| {
        threshold.or(spins.then_some(0.0)).map_or(number != 0.0, |threshold| number > threshold)
    };
    let blank = (!(has(0.0) || spins || body.table.missing.has(""))).then_some(false);
    Ok(Answers {
        of: numbers.iter().map(|number| number.filter(|number| !number.is_nan()).map(is_one)).collect(),
        blank,
    })
}

/// For each code its number, with NaN for missing, or `None` if it is text that says nothing of the kind.
fn numbers(column: &Column, reader: &mut Reader) -> Vec<Option<f64>> {
    let is_tick =
        column.only_text().is_some_and(|text| !names::is_non_answer(text) && Value::of(text) != Value::Dash);
    let mut non_answer = None;
    let number = |(text, value): (&str, Value)| match value {
        Value::Text if is_tick => Some(1.0),
        Value::Text if names::is_non_answer(text) => {
            non_answer = Some(quoted(text));
            Some(f64::NAN)
        }
        value => value.as_number(),
    };
    let numbers = column.spelled().map(number).collect();
    let notice = non_answer.map(|text| Remark::new(format!("{text} was read as a missing answer.")));
    if let Some(notice) = notice.filter(|notice| !reader.notes.notices.contains(notice)) {
        reader.notice(notice);
    }
    numbers
}

/// The column and code of the first cell, in reading order, that `odd` finds in its column.
fn first_odd<'c, 't>(
    columns: &[&'c Column<'t>],
    odd: impl Fn(usize) -> Option<usize>,
) -> Option<(usize, &'c Column<'t>, usize)> {
    let found = columns
        .iter()
        .enumerate()
        .filter_map(|(place, &column)| odd(place).map(|code| (column.first_row(code), column, code)));
    found.min_by_key(|&(row, ..)| row)
}

/// `other_role` is the one in which the column's text would be labels.
fn refuse_text(
    columns: &[&Column],
    numbers: &[Vec<Option<f64>>],
    body: &Body,
    other_role: Role,
) -> Result<(), Remark> {
    let Some((row, column, code)) =
        first_odd(columns, |place| numbers[place].iter().position(Option::is_none))
    else {
        return Ok(());
    };
    let text = column.text(code);
    let mut refusal =
        Remark::new(format!("{}: {} is neither yes nor no", body.cell(row, column), quoted(text)));
    if !text.contains(',') {
        refusal = refusal.offer_missing(&quoted(text), text);
    }
    let refusal = refusal.offer(format!("Keep each value of {} apart", column.quoted()), |change| {
        change.assign(body.handle(column), other_role)
    });
    Err(skip_offer(refusal, column, body))
}

fn refuse_other_numbers(columns: &[&Column], body: &Body, reader: &mut Reader) -> Result<(), Remark> {
    let has = |wanted: f64| columns.iter().any(|column| column.says(wanted));
    let has_zero = has(0.0);
    let is_odd = |number: f64| number != 0.0 && number != 1.0 && (number != -1.0 || has_zero);
    let odd = |place: usize| {
        columns[place]
            .values
            .iter()
            .position(|value| matches!(value, &Value::Number(number) if is_odd(number)))
    };
    let Some((row, column, code)) = first_odd(columns, odd) else {
        if has(-1.0) {
            reader.notice(SPINS);
        }
        return Ok(());
    };
    let mut numbers: Vec<f64> =
        columns.iter().flat_map(|column| column.numbers()).filter(|&number| is_odd(number)).collect();
    let first = column.values[code].as_number();
    numbers.sort_unstable_by(|a, b| (Some(*a) != first).cmp(&(Some(*b) != first)).then(a.total_cmp(b)));
    numbers.dedup();
    let refusal = not_boolean(&numbers, &body.cell(row, column));
    let culprits: Vec<&Column> =
        (0..columns.len()).filter(|&place| odd(place).is_some()).map(|place| columns[place]).collect();
    Err(match culprits[..] {
        [only] if columns.len() > 1 => skip_offer(refusal, only, body),
        _ if culprits.len() < columns.len() && body.has_header => {
            let label = format!("Leave out the {} columns that have them", culprits.len());
            refusal.offer(label, |change| change.assign(body.handles(&culprits), Role::Skip))
        }
        _ => refusal,
    })
}
