//! Dates and times in their common spellings, as seconds since 1970.

use chrono::{DateTime, Datelike, NaiveDate, NaiveTime, Timelike};

use crate::formats::DateOrder;

pub(super) const DAY: f64 = 86_400.0;

// Two-digit years come first: %Y would take 24 for the year 24.
const PLAIN: [&str; 12] = [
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
];
const DAY_FIRST: [&str; 4] = ["%d/%m/%y", "%d/%m/%Y", "%d-%m-%y", "%d-%m-%Y"];
const MONTH_FIRST: [&str; 4] = ["%m/%d/%y", "%m/%d/%Y", "%m-%d-%y", "%m-%d-%Y"];
const TIMES: [&str; 4] = ["%I:%M:%S %p", "%I:%M %p", "%H:%M:%S%.f", "%H:%M"];

pub(super) fn is_date(text: &str) -> bool {
    parse(text, &DAY_FIRST).or_else(|| parse(text, &MONTH_FIRST)).is_some()
}

/// The texts as times, if all are. Fails with the position of one that could be read both ways.
pub(super) fn seconds(texts: &[&str], order: DateOrder) -> Result<Option<Vec<f64>>, usize> {
    let read = |formats: &[&str], barred| {
        (order != barred)
            .then(|| texts.iter().map(|text| parse(text, formats)).collect::<Option<Vec<_>>>())
            .flatten()
    };
    match (read(&DAY_FIRST, DateOrder::MonthFirst), read(&MONTH_FIRST, DateOrder::DayFirst)) {
        (Some(one), Some(other)) => {
            one.iter().zip(&other).position(|(a, b)| a != b).map_or(Ok(Some(one)), Err)
        }
        (one, other) => Ok(one.or(other)),
    }
}

fn parse(text: &str, numeric_formats: &[&str]) -> Option<f64> {
    if text.len() > 40 || !text.contains(|char: char| char.is_ascii_digit()) {
        return None;
    }
    if let Ok(zoned) = text.parse::<DateTime<chrono::FixedOffset>>() {
        return Some(zoned.timestamp_millis() as f64 / 1000.0);
    }
    let time_of_day = |text: &str| {
        let time = TIMES.iter().find_map(|format| NaiveTime::parse_from_str(text, format).ok())?;
        Some(f64::from(time.num_seconds_from_midnight()) + f64::from(time.nanosecond()) / 1e9)
    };
    let dated = |format: &&str| {
        let (date, rest) =
            NaiveDate::parse_and_remainder(text, format).ok().filter(|(date, _)| date.year() >= 1000)?;
        let time =
            if rest.is_empty() { 0.0 } else { time_of_day(rest.strip_prefix([' ', 'T', 't', ','])?.trim())? };
        Some(date.and_time(NaiveTime::MIN).and_utc().timestamp() as f64 + time)
    };
    PLAIN.iter().chain(numeric_formats).find_map(dated).or_else(|| time_of_day(text))
}

/// Where bins of this width start: whole weeks on a Monday, and all others at midnight.
pub(super) fn origin(width: f64) -> f64 {
    if width % (7.0 * DAY) == 0.0 { 4.0 * DAY } else { 0.0 }
}

/// The ISO spelling; `text` is one of the times that the label stands for.
pub(super) fn label(seconds: f64, whole_days: bool, text: &str) -> String {
    let format = match TIMES.iter().any(|format| NaiveTime::parse_from_str(text, format).is_ok()) {
        true => "%H:%M:%S%.f",
        false if whole_days => "%Y-%m-%d",
        false => "%Y-%m-%d %H:%M:%S%.f",
    };
    DateTime::from_timestamp_millis((seconds * 1000.0).round() as i64)
        .map_or_else(|| text.to_owned(), |time| time.format(format).to_string())
}
