//! Excel's `.xlsx`.

use std::borrow::Cow;
use std::io::Cursor;

use calamine::{DataRef, Reader as _, SheetVisible, Xlsx, XlsxError};

use super::sheet::{Draft, Sheet, damaged, time_text};
use crate::readers::Remark;
use crate::readers::table::cells::Allowance;

/// `is_stale` says that the workbook asks to be calculated when it is opened.
pub(in crate::readers) fn xlsx(bytes: &[u8], is_stale: bool) -> Result<Vec<Sheet>, Remark> {
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let (mut sheets, mut allowance) = (Vec::new(), Allowance::default());
    for calamine::Sheet { name, visible, .. } in workbook.sheets_metadata().to_vec() {
        let Some(mut draft) = cells(&mut workbook, &name, is_stale, &mut allowance)? else { continue };
        let merged = workbook.merge_cells_by_sheet_name(&name).map_err(damaged)?;
        draft.merged = merged.into_iter().map(|area| (area.start, area.end)).collect();
        sheets.push(draft.finish(name, visible != SheetVisible::Visible, &mut allowance)?);
    }
    Ok(sheets)
}

/// `None` for a sheet that is a chart.
fn cells(
    workbook: &mut Xlsx<Cursor<&[u8]>>,
    name: &str,
    is_stale: bool,
    allowance: &mut Allowance,
) -> Result<Option<Draft>, Remark> {
    let mut cells = match workbook.worksheet_cells_reader(name) {
        Err(XlsxError::NotAWorksheet(_)) => return Ok(None),
        cells => cells.map_err(damaged)?,
    };
    let (mut draft, mut first_formula, mut all_zero) = (Draft::default(), None, true);
    while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(damaged)? {
        if cell.formula.is_some() {
            first_formula.get_or_insert(cell.pos);
            all_zero &= matches!(cell.value, DataRef::Float(0.0) | DataRef::Int(0));
        }
        let text: Cow<str> = match &cell.value {
            DataRef::Empty if cell.formula.is_some() => {
                draft.lacks_value(cell.pos);
                continue;
            }
            DataRef::Empty => continue,
            DataRef::Int(number) => number.to_string().into(),
            DataRef::Float(number) => number.to_string().into(),
            DataRef::Bool(value) => value.to_string().into(),
            &DataRef::SharedString(text) => text.into(),
            DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => text.into(),
            DataRef::Error(error) => error.to_string().into(),
            DataRef::DateTime(time) => time_text(time).into(),
        };
        draft.set(cell.pos, &text, allowance)?;
    }
    // XlsxWriter stores 0 for every formula.
    first_formula.filter(|_| is_stale && all_zero).into_iter().for_each(|place| draft.lacks_value(place));
    Ok(Some(draft))
}
