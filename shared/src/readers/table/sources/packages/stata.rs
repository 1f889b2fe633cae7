//! Stata's `.dta`, of any release. The library makes room for whatever length a file states, so each is checked first.

use std::cell::Cell;
use std::io::{self, Read};

use dta::stata::dta::byte_order::ByteOrder;
use dta::stata::dta::dta_reader::DtaReader;
use dta::stata::dta::header::Header;
use dta::stata::dta::long_string_reader::LongStringReader;
use dta::stata::dta::record_reader::RecordReader;
use dta::stata::dta::value::Value;
use rustc_hash::FxHashMap;

use super::cases::{Cases, Clock, Variable};
use crate::readers::table::cells::{Allowance, Table};
use crate::readers::table::dates::DAY;
use crate::readers::{Remark, cause};

const TAG: &[u8] = b"<stata_dta>";
const FROM_1960: f64 = 3653.0 * DAY;
const TOO_LONG: &str = "a part is longer than the file";

pub(in crate::readers) fn is_stata(bytes: &[u8]) -> bool {
    bytes.starts_with(TAG) || matches!(bytes, [102..=115, 0..=2, 1, 0, ..])
}

fn damaged(error: impl std::fmt::Display) -> Remark {
    Remark::new(format!("the Stata file is damaged or truncated ({}); copy or save it again", cause(error)))
}

/// What the library has yet to read.
#[derive(Clone, Copy)]
struct Rest<'a>(&'a Cell<&'a [u8]>);

impl Read for Rest<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut rest = self.0.get();
        rest.read(buffer).inspect(|_| self.0.set(rest))
    }
}

/// What follows a tag, or several of it. The older releases have none, and take its bytes for numbers.
fn after<'a>(tag: &str, mut bytes: &'a [u8], header: &Header) -> &'a [u8] {
    while let Some(rest) = bytes.strip_prefix(tag.as_bytes()).filter(|_| release(header) >= 117) {
        bytes = rest;
    }
    bytes
}

/// The part whose length stands at `at`, and what follows it.
fn part<'a>(
    bytes: &'a [u8],
    at: usize,
    width: usize,
    header: &Header,
) -> Result<(&'a [u8], &'a [u8]), Remark> {
    let (digits, rest) = bytes
        .get(at..)
        .and_then(|rest| rest.split_at_checked(width))
        .ok_or_else(|| damaged("it ends early"))?;
    let add = |length: usize, &digit: &u8| length << 8 | usize::from(digit);
    let length = match header.byte_order() {
        ByteOrder::BigEndian => digits.iter().fold(0, add),
        ByteOrder::LittleEndian => digits.iter().rev().fold(0, add),
    };
    rest.split_at_checked(length).ok_or_else(|| damaged(TOO_LONG))
}

fn release(header: &Header) -> u8 {
    header.release() as u8
}

fn records<'a>(rest: Rest<'a>) -> Result<RecordReader<Rest<'a>>, Remark> {
    let schema = DtaReader::new().from_reader(rest).read_header().map_err(damaged)?;
    let header = schema.header().clone();
    if !(1..=rest.0.get().len() / 8).contains(&(header.variable_count() as usize)) {
        return Err(damaged("it has no variables, or more than it has room for"));
    }
    let mut notes = schema.read_schema().map_err(damaged)?;
    let mut next = rest.0.get();
    loop {
        next = after("<characteristics>", next, &header);
        next = match (release(&header), next) {
            (117.., [b'<', b'c', b'h', b'>', ..]) => {
                part(next, 4, 4, &header)?.1.get("</ch>".len()..).unwrap_or_default()
            }
            (105..117, [_, ..]) => {
                match part(next, 1, if release(&header) < 110 { 2 } else { 4 }, &header)? {
                    ([], _) if next[0] == 0 => break,
                    (_, later) => later,
                }
            }
            _ => break,
        };
    }
    notes.skip_to_end().and_then(|()| notes.into_record_reader()).map_err(damaged)
}

/// The long texts by their variable and observation, and the sets of value labels by their names.
type Lookups = (FxHashMap<(u32, u64), String>, FxHashMap<String, FxHashMap<u64, String>>);

fn lookups(
    mut strings: LongStringReader<Rest>,
    rest: Rest,
    allowance: &mut Allowance,
) -> Result<Lookups, Remark> {
    let (header, encoding, (mut texts, mut sets)) =
        (strings.header().clone(), strings.encoding(), Lookups::default());
    loop {
        if let next @ [b'G', b'S', b'O', ..] = after("<strls>", rest.0.get(), &header) {
            part(next, if release(&header) > 117 { 16 } else { 12 }, 4, &header)?;
        }
        let Some(text) = strings.read_long_string().map_err(damaged)? else { break };
        // pandas writes UTF-8 here, whatever the release.
        let spelled =
            text.data_str(if str::from_utf8(text.data()).is_ok() { encoding_rs::UTF_8 } else { encoding });
        texts.insert((text.variable(), text.observation()), spelled.unwrap_or_default().into_owned());
    }
    let mut labels = strings.into_value_label_reader().map_err(damaged)?;
    loop {
        let tagged = after("<value_labels>", rest.0.get(), &header);
        let next = match release(&header) {
            ..108 => None,
            108..117 => Some(tagged).filter(|next| next.len() >= 4),
            _ => tagged.strip_prefix(b"<lbl>"),
        };
        if let Some(next) = next {
            // Each of a set's values may point to its longest text.
            let length = part(next, 0, 4, &header)?.0.len();
            let longest =
                next[..next.len().min(length + 200)].split(|&byte| byte == 0).map(<[u8]>::len).max();
            allowance.check(length as u64 / 8, longest.unwrap_or(0))?;
        }
        let Some(set) = labels.read_value_label_set().map_err(damaged)? else { return Ok((texts, sets)) };
        set.entries().iter().try_for_each(|entry| allowance.spend(1, entry.label().len()))?;
        let entries =
            set.entries().iter().map(|entry| (f64::from(entry.value()).to_bits(), entry.label().to_owned()));
        sets.insert(set.name().to_owned(), entries.collect());
    }
}

pub(in crate::readers) fn stata(bytes: &[u8]) -> Result<Table, Remark> {
    let (cursor, mut allowance) = (Cell::new(bytes), Allowance::default());
    // The labels come last, so the cases are passed over once.
    let mut passed = records(Rest(&cursor))?;
    let strings = passed.skip_to_end().and_then(|()| passed.into_long_string_reader()).map_err(damaged)?;
    let (texts, sets) = lookups(strings, Rest(&cursor), &mut allowance)?;
    cursor.set(bytes);
    let (mut records, mut variables) = (records(Rest(&cursor))?, Vec::new());
    for variable in records.schema().variables() {
        let value_labels = sets.get(variable.value_label_name()).cloned().unwrap_or_default();
        value_labels
            .values()
            .try_for_each(|label| allowance.spend(1, label.len() + size_of::<(u64, String)>()))?;
        let clock = match variable.format().trim_start_matches(['%', '-']).as_bytes() {
            [b't', b'd', ..] | [b'd', ..] => Some(Clock::Since { unit: DAY, start: FROM_1960 }),
            [b't', b'c' | b'C', ..] => Some(Clock::Since { unit: 1e-3, start: FROM_1960 }),
            [b't', b'm', ..] => Some(Clock::Months),
            _ => None,
        };
        variables.push(Variable {
            name: variable.name().into(),
            label: variable.label().into(),
            value_labels,
            clock,
        });
    }
    let mut cases = Cases { table: Table::default(), variables, allowance };
    while let Some(record) = records.read_record().map_err(damaged)? {
        for (column, value) in record.values().iter().enumerate() {
            let number = match value {
                Value::Byte(number) => number.present().map(f64::from),
                Value::Int(number) => number.present().map(f64::from),
                Value::Long(number) => number.present().map(f64::from),
                // By way of its spelling, 0.1 stays 0.1.
                Value::Float(number) => number.present().and_then(|number| number.to_string().parse().ok()),
                Value::Double(number) => number.present(),
                Value::String(text) => cases.text(column, text).map(|()| None)?,
                Value::LongStringRef(key) => cases
                    .text(column, texts.get(&(key.variable(), key.observation())).map_or("", String::as_str))
                    .map(|()| None)?,
            };
            number.map_or(Ok(()), |number| cases.number(column, number))?;
        }
        cases.end_case()?;
    }
    Ok(cases.finish())
}
