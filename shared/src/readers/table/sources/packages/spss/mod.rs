//! SPSS's `.sav` and `.zsav`. The one crate for them under a licence like ours panics on damaged files, which
//! the page cannot catch, and its Arrow would add four minutes to each build.

mod dictionary;
mod input;

use dictionary::{Dictionary, Field};
use input::{Input, Slot, damaged};

use super::cases::{Cases, MISSING};
use crate::readers::Remark;
use crate::readers::table::cells::{Allowance, Table};

const HEADER: usize = 176;
/// Decompresses one block under the limit on bytes.
type Inflate<'a> = dyn FnMut(&[u8]) -> Result<Vec<u8>, Remark> + 'a;

pub(in crate::readers) fn is_spss(bytes: &[u8]) -> bool {
    matches!(bytes, [b'$', b'F', b'L', b'2' | b'3', ..]) && bytes.contains(&0)
}

/// The slots of all cases. With a bias, a byte says what each slot is, and only some are written out.
struct Slots<'a> {
    input: Input<'a>,
    bias: Option<f64>,
    commands: &'a [u8],
}

impl Slots<'_> {
    fn next(&mut self) -> Result<Option<Slot>, Remark> {
        let Some(bias) = self.bias else {
            return (!self.input.rest.is_empty()).then(|| self.input.slot()).transpose();
        };
        let spelled = if self.input.big_endian { f64::to_be_bytes } else { f64::to_le_bytes };
        loop {
            return match self.commands.split_off_first() {
                None if self.input.rest.is_empty() => Ok(None),
                None => {
                    self.commands = self.input.take(8)?;
                    continue;
                }
                Some(0) => continue,
                Some(252) => Ok(None),
                Some(253) => self.input.slot().map(Some),
                Some(254) => Ok(Some([b' '; 8])),
                Some(255) => Ok(Some(spelled(f64::MIN))),
                Some(&small) => Ok(Some(spelled(f64::from(small) - bias))),
            };
        }
    }
}

pub(in crate::readers) fn spss(bytes: &[u8], inflate: &mut Inflate) -> Result<Table, Remark> {
    let mut input = Input { rest: bytes, big_endian: bytes.get(64) == Some(&0) };
    let mut header = Input { rest: &input.take(HEADER)?[72..], ..input };
    let (compression, _weight, announced) = (header.integer()?, header.integer()?, header.integer()?);
    let (bias, mut allowance) = (input.number(header.slot()?), Allowance::default());
    let Dictionary { fields, variables, encoding } = Dictionary::read(&mut input, &mut allowance)?;
    let inflated = (compression == 2).then(|| blocks(bytes, input, inflate)).transpose()?;
    input.rest = inflated.as_deref().unwrap_or(input.rest);
    let mut slots = Slots { input, bias: (compression != 0).then_some(bias), commands: &[] };
    let (mut cases, mut count) = (Cases { table: Table::default(), variables, allowance }, 0);
    while count != i64::from(announced) {
        let Some(first) = slots.next()? else { break };
        let mut first = Some(first);
        let mut next =
            || first.take().map_or_else(|| slots.next()?.ok_or_else(|| damaged("a case is cut short")), Ok);
        for (column, field) in fields.iter().enumerate() {
            match field {
                Field::Number { missing } => match input.number(next()?) {
                    number if number == f64::MIN || number.is_nan() => {}
                    number if missing.iter().any(|range| range.contains(&number)) => {
                        cases.text(column, MISSING)?
                    }
                    number => cases.number(column, number)?,
                },
                Field::Text { widths, labels } => {
                    let mut text = Vec::new();
                    for &width in widths {
                        let end = text.len() + width;
                        (0..width.div_ceil(8)).try_for_each(|_| next().map(|slot| text.extend(slot)))?;
                        text.truncate(end);
                    }
                    let text = labels.get(text.trim_ascii_end()).unwrap_or(&text);
                    cases
                        .text(column, encoding.decode_without_bom_handling(text).0.trim_end_matches('\0'))?;
                }
            }
        }
        cases.end_case()?;
        count += 1;
    }
    if count < announced.into() {
        return Err(damaged(&format!("it has {count} of its {announced} cases")));
    }
    Ok(cases.finish())
}

/// A `.zsav` file ends in a list of its compressed blocks.
fn blocks(file: &[u8], mut input: Input, inflate: &mut Inflate) -> Result<Vec<u8>, Remark> {
    let [_, start, _] =
        [input.slot()?, input.slot()?, input.slot()?].map(|slot| usize::try_from(input.word(slot)));
    let rest = start.ok().and_then(|start| file.get(start..)).ok_or_else(|| damaged("it ends early"))?;
    let (mut list, mut bytes) = (Input { rest, ..input }, Vec::new());
    // Before the count, and before each block's length, stand figures that reading in order does not need.
    list.take(20)?;
    for _ in 0..list.count()? {
        list.take(20)?;
        bytes.append(&mut inflate(input.take(list.count()?)?)?);
    }
    Ok(bytes)
}
