//! The records before the cases: variables, their labels, and their missing values.

use std::ops::RangeInclusive;

use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};
use rustc_hash::FxHashMap;

use super::input::{Input, Slot, damaged};
use crate::readers::Remark;
use crate::readers::table::cells::Allowance;
use crate::readers::table::sources::packages::cases::{Clock, MISSING, Variable};

/// From the Gregorian calendar's first day to 1970.
const GREGORIAN: f64 = 12_219_379_200.0;
/// A text of over 255 bytes is kept in a variable for each so many.
const SEGMENT: usize = 252;

pub(super) struct Dictionary {
    pub fields: Vec<Field>,
    pub variables: Vec<Variable>,
    pub encoding: &'static Encoding,
}

pub(super) enum Field {
    Number { missing: Vec<RangeInclusive<f64>> },
    Text { widths: Vec<usize>, labels: FxHashMap<Vec<u8>, Vec<u8>> },
}

/// A variable as it is stored, before its texts' encoding is known.
#[derive(Default)]
struct Stored<'a> {
    name: &'a [u8],
    label: &'a [u8],
    /// 0 for a number.
    width: usize,
    format: u8,
    missing: Vec<[Slot; 2]>,
    value_labels: Vec<(Slot, &'a [u8])>,
}

impl Dictionary {
    pub fn read(input: &mut Input, allowance: &mut Allowance) -> Result<Self, Remark> {
        // One for each slot; a text's later slots have none.
        let (mut slots, mut extensions) = (Vec::new(), FxHashMap::default());
        loop {
            match input.integer()? {
                2 => slots.push(variable(input)?),
                3 => value_labels(input, &mut slots, allowance)?,
                6 => _ = input.count().and_then(|lines| input.take(lines.saturating_mul(80)))?,
                7 => {
                    let (kind, size, count) = (input.integer()?, input.count()?, input.count()?);
                    extensions.insert(kind, input.take(size.saturating_mul(count))?);
                }
                999 => break,
                _ => return Err(damaged("a record is of no known kind")),
            }
        }
        input.take(4)?;
        let extension = |kind: i32| extensions.get(&kind).copied().unwrap_or_default();
        let code_page =
            Input { rest: extension(3).get(28..).unwrap_or_default(), ..*input }.integer().unwrap_or(0);
        let encoding = Encoding::for_label(extension(20))
            .or_else(|| Encoding::for_label(format!("windows-{code_page}").as_bytes()))
            .unwrap_or(if code_page == 65001 { UTF_8 } else { WINDOWS_1252 });
        let (names, lengths) = (settings(extension(13)), settings(extension(14)));
        let text = |bytes: &[u8]| encoding.decode_without_bom_handling(bytes).0.trim().to_owned();
        let (mut fields, mut variables, mut stored) = (Vec::new(), Vec::new(), slots.into_iter().flatten());
        while let Some(Stored { name, label, width, format, missing, value_labels }) = stored.next() {
            let clock = match format {
                20 | 22..=24 | 28..=30 | 38 | 39 | 41 => Some(Clock::Since { unit: 1.0, start: GREGORIAN }),
                21 => Some(Clock::OfDay),
                _ => None,
            };
            let labels = value_labels.iter().filter(|_| width == 0);
            variables.push(Variable {
                name: text(names.get(name).unwrap_or(&name)),
                label: text(label),
                value_labels: labels
                    .map(|&(slot, label)| ((input.number(slot) + 0.0).to_bits(), text(label)))
                    .collect(),
                clock,
            });
            if width == 0 {
                let range = |ends: &[Slot; 2]| input.number(ends[0])..=input.number(ends[1]);
                fields.push(Field::Number { missing: missing.iter().map(range).collect() });
                continue;
            }
            let length = lengths.get(name).and_then(|length| text(length).parse::<usize>().ok()).unwrap_or(0);
            let later = stored.by_ref().take(length.div_ceil(SEGMENT).saturating_sub(1));
            let widths = [width].into_iter().chain(later.map(|segment| segment.width)).collect();
            let labels =
                value_labels.into_iter().chain(missing.iter().map(|&[slot, _]| (slot, MISSING.as_bytes())));
            let labels =
                labels.map(|(slot, label)| (slot.trim_ascii_end().to_vec(), label.to_vec())).collect();
            fields.push(Field::Text { widths, labels });
        }
        if fields.is_empty() {
            return Err(damaged("it has no variables"));
        }
        Ok(Self { fields, variables, encoding })
    }
}

fn variable<'a>(input: &mut Input<'a>) -> Result<Option<Stored<'a>>, Remark> {
    let [width, has_label, missing, format] =
        [input.integer()?, input.integer()?, input.integer()?, input.integer()?];
    let name = input.take(12)?[4..].trim_ascii_end();
    let length = if has_label == 0 { 0 } else { input.count()? };
    let label = &input.take(length.next_multiple_of(4))?[..length];
    if !(-3..=3).contains(&missing) || missing == -1 || !(-1..=255).contains(&width) {
        return Err(damaged("a variable is of no known kind"));
    }
    // Below 0, the first two are the ends of a range.
    let mut ends = Vec::new();
    if missing < 0 {
        ends.push([input.slot()?, input.slot()?]);
    }
    for _ in 0..if missing < 0 { -missing - 2 } else { missing } {
        ends.push([input.slot()?; 2]);
    }
    let format = (format >> 16) as u8;
    Ok(usize::try_from(width).ok().map(|width| Stored {
        name,
        label,
        width,
        format,
        missing: ends,
        ..Stored::default()
    }))
}

/// A list of labels, and then the slots of the variables that have them.
fn value_labels<'a>(
    input: &mut Input<'a>,
    slots: &mut [Option<Stored<'a>>],
    allowance: &mut Allowance,
) -> Result<(), Remark> {
    let (mut labels, before) = (Vec::new(), input.rest.len());
    for _ in 0..input.count()? {
        let (value, length) = (input.slot()?, usize::from(input.take(1)?[0]));
        labels.push((value, &input.take((length + 1).next_multiple_of(8) - 1)?[..length]));
    }
    let size = before - input.rest.len();
    if input.integer()? != 4 {
        return Err(damaged("value labels belong to no variable"));
    }
    for _ in 0..input.count()? {
        let variable = slots.get_mut(input.count()?.wrapping_sub(1)).and_then(Option::as_mut);
        // Each variable gets its own copy, of several times the size.
        allowance.spend(8, size)?;
        variable.ok_or_else(|| damaged("value labels belong to no variable"))?.value_labels.extend(&labels);
    }
    Ok(())
}

/// `NAME=value`, with tabs between them.
fn settings(bytes: &[u8]) -> FxHashMap<&[u8], &[u8]> {
    let settings = bytes.split(|&byte| byte == b'\t' || byte == 0);
    settings
        .filter_map(|setting| memchr::memchr(b'=', setting).map(|at| (&setting[..at], &setting[at + 1..])))
        .collect()
}
