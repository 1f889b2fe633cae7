//! What the cells of a flag or a value column come to: 1, 0 or missing.

use rustc_hash::FxHashSet;

use crate::data::recipe::Role;
use crate::data::text::{folded, quoted};
use crate::readers::codes::not_boolean;
use crate::readers::dense::SPINS;
use crate::readers::quotation::{listed, words};
use crate::readers::sparse::{listed_threshold, rounding_notice};
use crate::readers::table::column::{Column, Kind};
use crate::readers::table::frame::Body;
use crate::readers::table::meanings::Pair;
use crate::readers::table::remedies::{skip_offer, value_offer};
use crate::readers::table::{meanings, names};
use crate::readers::values::{ANY_TEXT, Value};
use crate::readers::{Reader, Remark};

/// More unknown words than this are no slips, and no scale.
const MOST_WORDS: usize = 20;
const KEEP_APART: &str = "Keep each value apart";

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
        columns.iter().map(|column| numbers(column, ticked && is_wordless(column), body, reader)),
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
                || ticked && is_wordless(column))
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
    let blank = (!(has(0.0) || spins || body.table.missing.has(""))).then_some(false);
    Ok(Answers {
        of: numbers.iter().map(|number| number.filter(|number| !number.is_nan()).map(is_one)).collect(),
        blank,
    })
}

/// Whether a column has text, and nothing that says yes or no.
fn is_wordless(column: &Column) -> bool {
    column.kind != Kind::Numbers
        && column.values.iter().all(|value| matches!(value, Value::Text | Value::Missing))
}

/// Flags that the user chose may have many texts for yes, if blanks are common enough to be their no.
fn have_any_text_for_yes(columns: &[&Column], body: &Body, reader: &mut Reader) -> bool {
    let wordless = || columns.iter().filter(|column| is_wordless(column) && column.distinct() > 1);
    let blanks: usize = wordless().map(|column| column.blanks()).sum();
    let is_pair =
        meanings::pairs(wordless().copied()).iter().any(|pair| pair.places.len() == wordless().count());
    let has_them = blanks * 5 > wordless().count() * body.rows.len()
        && !body.table.told.is_given()
        && !(is_pair && wordless().count() > 1);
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
    let places = || (0..columns.len()).filter(|&place| numbers[place].contains(&None));
    let culprits: Vec<&Column> = places().map(|place| columns[place]).collect();
    // The spellings that come to some number, or to none.
    let spellings = |wanted: Option<f64>| {
        let cells = columns.iter().zip(numbers).flat_map(|(column, numbers)| column.texts().zip(numbers));
        let texts = cells.filter(|(_, number)| **number == wanted).map(|(text, _)| text);
        let (first, mut seen) = (wanted.is_none().then(|| column.text(code)), FxHashSet::default());
        Vec::from_iter(first.into_iter().chain(texts).filter(|text| seen.insert(folded(text))))
    };
    let (unknown, yes, no) = (spellings(None), spellings(Some(1.0)), spellings(Some(0.0)));
    let has_counts =
        numbers.iter().flatten().flatten().any(|number| number.abs() > 1.0 || number.fract() > 0.0);
    let pairs = meanings::pairs(culprits.iter().copied());
    let owned = |lists: &[&[&str]]| Vec::from_iter(lists.concat().into_iter().map(str::to_owned));
    let (place, named) = (body.cell(row, column), words(unknown.iter().copied()));
    let (verb, mean) = if unknown.len() == 1 { ("is", "means") } else { ("are", "mean") };
    let mut refusal = Remark::new(format!("{place}: {named} {verb} neither yes nor no"));
    if let [Pair { words: [one, other], .. }] = pairs[..]
        && unknown.iter().all(|word| [one, other].map(folded).contains(&folded(word)))
    {
        refusal =
            Remark::new(format!("{place}: it is not known which of {} is the yes", words([one, other])));
        for word in [one, other] {
            refusal =
                refusal.offer(format!("{} means yes", quoted(word)), |change| change.yes = owned(&[&[word]]));
        }
    } else if culprits.iter().all(|column| is_wordless(column)) {
        refusal =
            refusal.offer("Any text means yes", |change| change.yes = owned(&[&[ANY_TEXT]])).see("--yes");
    } else if unknown.len() <= MOST_WORDS {
        let they = if unknown.len() == 1 { named.as_str() } else { "They" };
        if !unknown.iter().any(|text| text.contains(',')) {
            refusal =
                refusal.offer(format!("{they} {mean} missing"), |change| change.missing = owned(&[&unknown]));
        }
        if !(yes.is_empty() || no.is_empty() || has_counts) {
            refusal = refusal
                .offer(format!("{they} {mean} no"), |change| change.yes = owned(&[&yes]))
                .offer(format!("{they} {mean} yes"), |change| change.no = owned(&[&no]));
        }
    }
    let handles = body.handles(&culprits);
    let refusal = refusal.offer(KEEP_APART, |change| change.assign(&handles, other_role));
    Err(match culprits[..] {
        [only] => skip_offer(refusal, only, body),
        _ => refusal.offer(format!("Leave out the {} columns that have them", culprits.len()), |change| {
            change.assign(handles, Role::Skip)
        }),
    })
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
    // A column of yes and no says nothing of how numbers are coded.
    let has_zero = columns.iter().any(|column| column.numbers().any(|number| number == 0.0));
    let refusal = not_boolean(&numbers, has_zero, &body.cell(row, column));
    let culprits: Vec<&Column> =
        (0..columns.len()).filter(|&place| odd(place).is_some()).map(|place| columns[place]).collect();
    let refusal = match has_zero || culprits.iter().any(|column| column.distinct() > MOST_WORDS) {
        true => refusal,
        false => refusal.offer(KEEP_APART, |change| change.assign(body.handles(&culprits), Role::Category)),
    };
    Err(match culprits[..] {
        [only] if columns.len() > 1 => skip_offer(refusal, only, body),
        _ if culprits.len() < columns.len() && body.has_header => {
            let label = format!("Leave out the {} columns that have them", culprits.len());
            refusal.offer(label, |change| change.assign(body.handles(&culprits), Role::Skip))
        }
        _ => refusal,
    })
}
