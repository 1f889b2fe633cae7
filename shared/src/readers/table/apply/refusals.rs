//! Cells of a flag or a value that say neither yes nor no, and the ways to read them.

use rustc_hash::FxHashSet;

use crate::data::recipe::Role;
use crate::data::text::{folded, quoted};
use crate::readers::codes::not_boolean;
use crate::readers::dense::SPINS;
use crate::readers::quotation::words;
use crate::readers::table::column::Column;
use crate::readers::table::frame::Body;
use crate::readers::table::meanings::{self, Pair};
use crate::readers::table::remedies::{any_text_offer, skip_offer};
use crate::readers::values::Value;
use crate::readers::{Reader, Remark};

/// More unknown words than this are no slips, and no scale.
const MOST_WORDS: usize = 20;
const KEEP_APART: &str = "Keep each value apart";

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
pub(super) fn refuse_text(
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
    let owned = |texts: &[&str]| Vec::from_iter(texts.iter().map(|&text| text.to_owned()));
    let (place, named) = (body.cell(row, column), words(unknown.iter().copied()));
    let (verb, mean) = if unknown.len() == 1 { ("is", "means") } else { ("are", "mean") };
    let mut refusal = Remark::new(format!("{place}: {named} {verb} neither yes nor no"));
    if let [Pair { words: [one, other], .. }] = pairs[..]
        && (unknown.len() == 2 || yes.is_empty() || no.is_empty())
        && places().flat_map(|place| columns[place].texts().zip(&numbers[place])).all(|(text, number)| {
            number.is_some_and(f64::is_nan) || [one, other].map(folded).contains(&folded(text))
        })
    {
        refusal =
            Remark::new(format!("{place}: it is not known which of {} is the yes", words([one, other])));
        for word in [one, other] {
            refusal =
                refusal.offer(format!("{} means yes", quoted(word)), |change| change.yes = owned(&[word]));
        }
        refusal = any_text_offer(refusal, culprits.iter().copied());
    } else if culprits.iter().all(|column| column.is_wordless()) {
        refusal = any_text_offer(refusal, culprits.iter().copied()).see("--yes");
    } else if unknown.len() <= MOST_WORDS {
        let they = if unknown.len() == 1 { named.as_str() } else { "They" };
        if !unknown.iter().any(|text| text.contains(',')) {
            refusal =
                refusal.offer(format!("{they} {mean} missing"), |change| change.missing = owned(&unknown));
        }
        if !(yes.is_empty() || no.is_empty() || has_counts) {
            refusal = refusal
                .offer(format!("{they} {mean} no"), |change| change.yes = owned(&yes))
                .offer(format!("{they} {mean} yes"), |change| change.no = owned(&no));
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

pub(super) fn refuse_other_numbers(
    columns: &[&Column],
    body: &Body,
    reader: &mut Reader,
) -> Result<(), Remark> {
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
