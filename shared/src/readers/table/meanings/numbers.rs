//! Numbers that only their column shows to be numbers: `12%`, `2,363`, `1.234,5`.

use crate::data::text::quoted;
use crate::readers::Remark;
use crate::readers::table::column::Column;
use crate::readers::values::{Value, number};

pub(super) fn settle(columns: &mut [&mut Column]) -> Option<Remark> {
    let is_numeric = |column: &Column| {
        column.values.contains(&Value::Text)
            && column.spelled().all(|(text, value)| {
                value != Value::Text || dressed(text, true).or_else(|| dressed(text, false)).is_some()
            })
    };
    let places: Vec<usize> = (0..columns.len()).filter(|&place| is_numeric(columns[place])).collect();
    let texts = || places.iter().flat_map(|&place| columns[place].texts());
    // Where no cell settles it, whole numbers beside `2,363` show that it is one too.
    let settled = texts().find_map(|text| match (dressed(text, true), dressed(text, false)) {
        (Some(_), None) => Some(true),
        (None, Some(_)) => Some(false),
        _ => None,
    });
    let is_decimal = settled.unwrap_or_else(|| texts().all(|text| text.contains(',') || text == "0"));
    let doubtful =
        texts().find(|text| dressed(text, true) != dressed(text, false)).filter(|_| settled.is_none());
    for &place in &places {
        columns[place].reread(|_, text, value| {
            dressed(text, is_decimal).filter(|_| value == Value::Text).map(Value::Number)
        });
    }
    let text = doubtful?;
    Some(format!("Numbers such as {} were read as {}.", quoted(text), dressed(text, is_decimal)?).into())
}

/// A number with a unit's sign or with marks between its thousands. `is_decimal` says that of the comma.
fn dressed(text: &str, is_decimal: bool) -> Option<f64> {
    let text = text.trim_start_matches(['$', '€', '£']).trim_end_matches(['%', '‰', '€']).trim();
    let (point, mark) = if is_decimal { (',', '.') } else { ('.', ',') };
    let (whole, fraction) = text.split_once(point).unwrap_or((text, "0"));
    let mut groups = whole.split([mark, '\'', '\u{a0}', '\u{202f}']);
    let first = groups.next()?;
    let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    let leads =
        |digits: &str| is_digits(digits) && (first == whole || digits.len() <= 3 && !digits.starts_with('0'));
    let is_sound = leads(first.trim_start_matches(['-', '−', '+']))
        && groups.clone().all(|group| group.len() == 3 && is_digits(group))
        && is_digits(fraction);
    is_sound.then(|| number(&format!("{first}{}.{fraction}", String::from_iter(groups)))).flatten()
}
