//! Excel 97 to 2003's `.xls`, whose records are described in [MS-XLS]. calamine's reader copies a shared
//! string into every cell before a limit could be checked, and panics on a damaged one.

use std::io::{Cursor, Read};

use calamine::{ExcelDateTime, ExcelDateTimeType};
use rustc_hash::FxHashMap;

use super::biff::{self, Record};
use super::sheet::{Draft, Place, Sheet, damaged, time_text};
use crate::readers::table::cells::Allowance;
use crate::readers::{Remark, refuse};

pub(in crate::readers) fn xls(bytes: &[u8]) -> Result<Vec<Sheet>, Remark> {
    let mut file = cfb::CompoundFile::open(Cursor::new(bytes)).map_err(damaged)?;
    if file.is_stream("EncryptedPackage") {
        refuse!("{PROTECTED}");
    }
    let Ok(stream) = file.open_stream("Workbook") else {
        refuse!("this is no workbook of Excel 97 or later; save it as .xlsx or CSV")
    };
    // A stream whose sectors form a loop would never end.
    let mut records = Vec::new();
    stream.take(bytes.len() as u64).read_to_end(&mut records).map_err(damaged)?;
    let mut allowance = Allowance::default();
    let globals = Globals::read(&records, &mut allowance)?;
    let mut sheets = Vec::new();
    for (start, name, hidden) in &globals.sheets {
        let draft = globals.sheet(records.get(*start..).ok_or_else(truncated)?, &mut allowance)?;
        sheets.push(draft.finish(name.clone(), *hidden, &mut allowance)?);
    }
    Ok(sheets)
}

const PROTECTED: &str = "the workbook has a password; save it without one";

fn truncated() -> Remark {
    damaged("a record is truncated")
}

/// What the sheets of a workbook share.
#[derive(Default)]
struct Globals {
    /// Each worksheet's offset, its name, and whether it is hidden.
    sheets: Vec<(usize, String, bool)>,
    strings: Vec<String>,
    /// The number format of each cell style, and the formats that are not built in.
    styles: Vec<u16>,
    formats: FxHashMap<u16, String>,
    is_1904: bool,
}

impl Globals {
    fn read(stream: &[u8], allowance: &mut Allowance) -> Result<Self, Remark> {
        let mut globals = Self::default();
        for mut record in biff::records(stream) {
            match record.kind {
                biff::FILE_PASS => refuse!("{PROTECTED}"),
                biff::EOF => return Ok(globals),
                _ => allowance.spend(record.len() as u64, size_of::<String>() / 3)?,
            }
            globals.take(&mut record).ok_or_else(truncated)?;
        }
        Err(truncated())
    }

    fn take(&mut self, record: &mut Record) -> Option<()> {
        match record.kind {
            biff::BOUND_SHEET => {
                let (start, [state, kind, length]) = (record.u32()?, record.bytes()?);
                let name = record.text(length.into())?;
                self.sheets.extend((kind == 0).then_some((start as usize, name, state & 3 != 0)));
            }
            biff::SST => {
                record.bytes::<8>()?;
                while record.len() > 0 {
                    self.strings.push(record.string()?);
                }
            }
            biff::XF => self.styles.push((record.u32()? >> 16) as u16),
            biff::FORMAT => _ = self.formats.insert(record.u16()?, record.string()?),
            biff::DATE_1904 => self.is_1904 = record.u16()? == 1,
            _ => {}
        }
        Some(())
    }

    fn sheet(&self, stream: &[u8], allowance: &mut Allowance) -> Result<Draft, Remark> {
        let (mut draft, mut depth, mut formulas) = (Draft::default(), 0, Formulas::default());
        for mut record in biff::records(stream) {
            // Many sheets may point at the same records.
            allowance.spend(1, record.len())?;
            depth += i32::from(record.kind == biff::BOF) - i32::from(record.kind == biff::EOF);
            match depth {
                0 => {
                    formulas
                        .first
                        .filter(|_| !formulas.any_value)
                        .into_iter()
                        .for_each(|place| draft.lacks_value(place));
                    return Ok(draft);
                }
                // Deeper records are those of a chart.
                1 if record.kind == biff::MERGE_CELLS => {
                    draft.merged.extend(merged(&mut record).ok_or_else(truncated)?)
                }
                1 => {
                    for (place, text) in self.cells(&mut record, &mut formulas).ok_or_else(truncated)? {
                        draft.set(place, &text, allowance)?;
                    }
                }
                _ => {}
            }
        }
        Err(truncated())
    }

    fn cells(&self, record: &mut Record, formulas: &mut Formulas) -> Option<Vec<(Place, String)>> {
        if record.kind == biff::STRING {
            return Some(formulas.awaiting_text.take().into_iter().zip([record.string()?]).collect());
        }
        if ![
            biff::NUMBER,
            biff::RK,
            biff::MUL_RK,
            biff::LABEL,
            biff::LABEL_SST,
            biff::BOOL_ERR,
            biff::FORMULA,
        ]
        .contains(&record.kind)
        {
            return Some(Vec::new());
        }
        let (row, column) = (u32::from(record.u16()?), u32::from(record.u16()?));
        if record.kind == biff::MUL_RK {
            let columns = column..column + record.len() as u32 / 6;
            return columns
                .map(|column| Some(((row, column), self.number(record.u16()?, packed_number(record.u32()?)))))
                .collect();
        }
        let style = record.u16()?;
        let text = match record.kind {
            biff::NUMBER => self.number(style, f64::from_le_bytes(record.bytes()?)),
            biff::RK => self.number(style, packed_number(record.u32()?)),
            biff::LABEL => record.string()?,
            biff::LABEL_SST => self.strings.get(record.u32()? as usize)?.clone(),
            biff::BOOL_ERR => record.bytes().map(|[value, is_error]| logical(value, is_error != 0))?,
            _ => {
                let result: [u8; 8] = record.bytes()?;
                formulas.first.get_or_insert((row, column));
                formulas.any_value |= !matches!(result, [3, .., 0xff, 0xff]);
                formulas.awaiting_text = matches!(result, [0, .., 0xff, 0xff]).then_some((row, column));
                match result {
                    [kind @ (1 | 2), _, value, .., 0xff, 0xff] => logical(value, kind == 2),
                    [.., 0xff, 0xff] => String::new(),
                    _ => self.number(style, f64::from_le_bytes(result)),
                }
            }
        };
        Some(vec![((row, column), text)])
    }

    fn number(&self, style: u16, number: f64) -> String {
        let format = self.styles.get(usize::from(style)).copied().unwrap_or(0);
        let built_in =
            || matches!(format, 14..=22 | 27..=36 | 45 | 47 | 50..=58).then_some(ExcelDateTimeType::DateTime);
        match self.formats.get(&format).map_or_else(built_in, |code| time_kind(code)) {
            Some(kind) => time_text(&ExcelDateTime::new(number, kind, self.is_1904)),
            None => number.to_string(),
        }
    }
}

/// A program that cannot calculate stores an empty text for every formula.
#[derive(Default)]
struct Formulas {
    first: Option<Place>,
    any_value: bool,
    /// The formula whose text is in the next `STRING` record.
    awaiting_text: Option<Place>,
}

fn merged(record: &mut Record) -> Option<Vec<(Place, Place)>> {
    let count = record.u16()?;
    let mut area = || {
        let [top, bottom, left, right] =
            [record.u16()?, record.u16()?, record.u16()?, record.u16()?].map(u32::from);
        Some(((top, left), (bottom, right)))
    };
    (0..count).map(|_| area()).collect()
}

/// An RK number: 30 bits of an integer or of a float, perhaps times 100.
fn packed_number(bits: u32) -> f64 {
    let number =
        if bits & 2 == 0 { f64::from_bits(u64::from(bits & !3) << 32) } else { f64::from(bits as i32 >> 2) };
    if bits & 1 == 0 { number } else { number / 100.0 }
}

fn logical(value: u8, is_error: bool) -> String {
    match (is_error, value) {
        (false, _) => (value != 0).to_string(),
        (true, 0x2a) => "#N/A".into(),
        (true, 0x07) => "#DIV/0!".into(),
        (true, _) => "#VALUE!".into(),
    }
}

/// What a number format shows, if it has a part of a date or time outside its quotes and brackets.
fn time_kind(code: &str) -> Option<ExcelDateTimeType> {
    let code = crate::data::text::shortened(code, 255).to_lowercase();
    let unquoted: String = code.split('"').step_by(2).collect();
    if ["[h", "[m]", "[mm]", "[s"].iter().any(|elapsed| unquoted.contains(elapsed)) {
        return Some(ExcelDateTimeType::TimeDelta);
    }
    let plain: String = unquoted.split(['[', ']']).step_by(2).collect();
    let unescaped = plain.split('\\').enumerate().flat_map(|(place, part)| part.chars().skip(place.min(1)));
    unescaped.into_iter().any(|char| "dmyhs".contains(char)).then_some(ExcelDateTimeType::DateTime)
}
