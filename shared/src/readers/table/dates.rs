//! Dates and times in their common spellings, as seconds since 1970. A zone is passed over, since an evening
//! belongs to the date that its log gives it.

use chrono::{DateTime, Datelike, NaiveDate, NaiveDateTime, NaiveTime, Timelike};

use crate::data::recipe::DateOrder;

pub(super) const HOUR: f64 = 3600.0;
pub(crate) const DAY: f64 = 86_400.0;

// Two-digit years come first: %Y would take 24 for the year 24.
const PLAIN: [&str; 16] = [
    "%Y-%m-%d",
    "%Y/%m/%d",
    "%Y.%m.%d",
    "%d %B %Y",
    "%d-%B-%y",
    "%d-%B-%Y",
    "%B %d, %Y",
    "%B %d %Y",
    "%d. %B %Y",
    "%A, %B %d, %Y",
    "%d.%m.%y",
    "%d.%m.%Y",
    "%d/%B/%Y",
    "%A, %d %B %Y",
    "%A %B %d %Y",
    "%Y年%m月%d日",
];
/// Those in which the time is not simply after the date.
const WHOLE: [&str; 2] = ["%A %B %d %H:%M:%S %Y", "%Y%m%dT%H%M%S"];
const DAY_FIRST: [&str; 4] = ["%d/%m/%y", "%d/%m/%Y", "%d-%m-%y", "%d-%m-%Y"];
const MONTH_FIRST: [&str; 4] = ["%m/%d/%y", "%m/%d/%Y", "%m-%d-%y", "%m-%d-%Y"];
const TIMES: [&str; 4] = ["%I:%M:%S%.f %p", "%I:%M %p", "%H:%M:%S%.f", "%H:%M"];

pub(super) fn is_date(text: &str) -> bool {
    any_seconds(text).is_some()
}

/// With the day or the month first, whichever fits.
pub(super) fn any_seconds(text: &str) -> Option<f64> {
    parse(text, &DAY_FIRST).or_else(|| parse(text, &MONTH_FIRST))
}

/// The texts as times, if all are. Fails with the position of one that could be read both ways.
pub(crate) fn seconds(texts: &[&str], order: DateOrder) -> Result<Option<Vec<f64>>, usize> {
    let read = |formats: &[&str]| texts.iter().map(|text| parse(text, formats)).collect::<Option<Vec<_>>>();
    if let Some(plain) = read(&[]) {
        return Ok(Some(plain));
    }
    let unless = |barred, formats| (order != barred).then(|| read(formats)).flatten();
    match (unless(DateOrder::MonthFirst, &DAY_FIRST), unless(DateOrder::DayFirst, &MONTH_FIRST)) {
        (Some(one), Some(other)) => {
            one.iter().zip(&other).position(|(a, b)| a != b).map_or(Ok(Some(one)), Err)
        }
        (one, other) => Ok(one.or(other)),
    }
}

fn parse(text: &str, numeric_formats: &[&str]) -> Option<f64> {
    if let Some(seconds) = iso(text.as_bytes()) {
        return Some(seconds);
    }
    if text.len() > 80 || !text.contains(|char: char| char.is_ascii_digit()) {
        return None;
    }
    // A web server's log has its times in brackets.
    let bare = text.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')).unwrap_or(text);
    let dated = |format: &&str| {
        let (date, rest) =
            NaiveDate::parse_and_remainder(bare, format).ok().filter(|(date, _)| date.year() >= 1000)?;
        let time = || time_of_day(without_zone(rest.strip_prefix([' ', 'T', 't', ',', ':'])?.trim()));
        Some(midnight(date) + if rest.is_empty() { 0.0 } else { time()? })
    };
    let whole = |format: &&str| NaiveDateTime::parse_from_str(bare.trim_end_matches('Z'), format).ok();
    PLAIN
        .iter()
        .chain(numeric_formats)
        .find_map(dated)
        .or_else(|| time_of_day(text))
        .or_else(|| WHOLE.iter().find_map(whole).map(|time| time.and_utc().timestamp() as f64))
}

/// `2025-03-10 08:00:00`, which logs have by the million, at a twentieth of the general cost.
fn iso(text: &[u8]) -> Option<f64> {
    let (text, zone) = text.split_first_chunk::<19>()?;
    let ([] | [b'Z'] | [b'+' | b'-', b'0' | b'1', _] | [b'+' | b'-', b'0' | b'1', _, b':', _, _]) = zone
    else {
        return None;
    };
    let [_, _, _, _, b'-', _, _, b'-', _, _, b' ' | b'T', _, _, b':', _, _, b':', _, _] = text else {
        return None;
    };
    let pair =
        |at: usize| Some(char::from(text[at]).to_digit(10)? * 10 + char::from(text[at + 1]).to_digit(10)?);
    let year = Some(pair(0)? * 100 + pair(2)?).filter(|&year| year >= 1000)?;
    let time = NaiveTime::from_hms_opt(pair(11)?, pair(14)?, pair(17)?)?;
    Some(
        midnight(NaiveDate::from_ymd_opt(year as i32, pair(5)?, pair(8)?)?)
            + f64::from(time.num_seconds_from_midnight()),
    )
}

fn midnight(date: NaiveDate) -> f64 {
    date.and_time(NaiveTime::MIN).and_utc().timestamp() as f64
}

/// Takes off an ending such as `Z`, `+00`, ` EST`, ` GMT+5:30 (IST)` or ` Europe/Oslo`.
fn without_zone(time: &str) -> &str {
    let clock = time.find(|char: char| !matches!(char, '0'..='9' | ':' | '.' | ',')).unwrap_or(time.len());
    let after = time[clock..].trim_start();
    let has_half =
        after.get(..2).is_some_and(|half| half.eq_ignore_ascii_case("am") || half.eq_ignore_ascii_case("pm"))
            && !after[2..].starts_with(char::is_alphabetic);
    let end = if has_half { time.len() - after.len() + 2 } else { clock };
    let zone = time[end..].trim_start();
    let name = zone.split(['+', '-', '−', ' ', '[']).next().unwrap_or("");
    let is_named =
        name.len() <= 5 && name.bytes().all(|byte| byte.is_ascii_uppercase()) || name.contains('/');
    let offset = zone[name.len()..].trim_start_matches(['+', '-', '−', ' ']);
    if is_named
        && (offset.is_empty()
            || offset.starts_with(|char: char| char.is_ascii_digit() || "[(".contains(char)))
    {
        &time[..end]
    } else {
        time
    }
}

pub(super) fn time_of_day(text: &str) -> Option<f64> {
    let text = text.contains(':').then(|| text.replacen(',', ".", 1))?;
    let time = TIMES.iter().find_map(|format| NaiveTime::parse_from_str(&text, format).ok())?;
    Some(f64::from(time.num_seconds_from_midnight()) + f64::from(time.nanosecond()) / 1e9)
}

/// If a number could be a Unix time from 1980 to 2065, its units to the second.
pub(super) fn per_second(number: f64) -> Option<f64> {
    [1.0, 1000.0].into_iter().find(|unit| (3.2e8..3e9).contains(&(number / unit)))
}

/// If a number could be a spreadsheet's count of days, from 1954 to 2064, its seconds since 1970.
pub(super) fn from_serial(number: f64) -> Option<f64> {
    (20_000.0..60_000.0).contains(&number).then(|| ((number - 25_569.0) * DAY).round())
}

/// Where bins of this width start: whole weeks on a Monday, and all others at midnight.
pub(super) fn origin(width: f64) -> f64 {
    if width % (7.0 * DAY) == 0.0 { MONDAY } else { 0.0 }
}

/// The first one of 1970.
pub(crate) const MONDAY: f64 = 4.0 * DAY;

/// When the calendar month began.
pub(super) fn month(seconds: f64) -> Option<f64> {
    Some(midnight(DateTime::from_timestamp(seconds.floor() as i64, 0)?.date_naive().with_day(1)?))
}

/// The ISO spellings, for [`label`].
pub(super) const DATE: &str = "%Y-%m-%d";
pub(super) const MOMENT: &str = "%Y-%m-%d %H:%M:%S%.f";
pub(super) const CLOCK: &str = "%H:%M:%S%.f";

/// By a format of `chrono`'s.
pub(super) fn label(seconds: f64, format: &str) -> String {
    DateTime::from_timestamp_millis((seconds * 1000.0).round() as i64)
        .map_or_else(|| seconds.to_string(), |time| time.format(format).to_string())
}
