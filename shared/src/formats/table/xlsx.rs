//! Excel workbooks, streamed cell by cell so that two distant cells cost no more than two near ones.

use std::io::Cursor;

use calamine::{DataRef, Reader as _, Xlsx, XlsxError};

use super::Table;
use crate::formats::arrays::Variable;
use crate::formats::{Data, Layout, Reader, Refusal, refuse};
use crate::limits::MAX_TEXT_BYTES;

impl Reader<'_> {
    pub(in crate::formats) fn xlsx(&mut self, bytes: &[u8]) -> Result<Data<'static>, Refusal> {
        let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
        let (mut variables, mut tables, mut text) = (Vec::new(), Vec::new(), 0);
        for name in workbook.sheet_names() {
            let table = sheet(&mut workbook, &name, MAX_TEXT_BYTES - text)?;
            text += table.text.len() as u64;
            if !table.cells.is_empty() {
                let columns = table.rows().map(|row| row.filled()).max().unwrap_or(0);
                variables.push(Variable { name, shape: vec![table.rows.len(), columns] });
                tables.push(table);
            }
        }
        if tables.is_empty() {
            refuse!("every sheet is empty");
        }
        // Any sheet of notes reads as some long table, so a Boolean grid goes first whatever its size.
        let is_grid = |table: &Table| self.layout_of(table) == Some(Layout::Grid);
        if self.options.variable.is_none() && tables.iter().any(is_grid) {
            variables
                .iter_mut()
                .zip(&tables)
                .filter(|(_, table)| !is_grid(table))
                .for_each(|(variable, _)| variable.shape.clear());
        }
        let dataset = self.choose(&variables, |reader, index| reader.table(&tables[index], false));
        self.findings.format = format!("Excel {}", self.findings.format.to_lowercase());
        dataset
    }
}

fn sheet(workbook: &mut Xlsx<Cursor<&[u8]>>, name: &str, max_text: u64) -> Result<Table, Refusal> {
    let mut table = Table::default();
    let mut cells = match workbook.worksheet_cells_reader(name) {
        Err(XlsxError::NotAWorksheet(_)) => return Ok(table),
        cells => cells.map_err(damaged)?,
    };
    let mut last = None;
    while let Some(cell) = cells.next_cell().map_err(damaged)? {
        let (row, column) = cell.get_position();
        match last.replace((row, column)) {
            Some(last) if last >= (row, column) => {
                refuse!("the workbook is damaged: its cells are out of order; save it again")
            }
            Some((last_row, _)) if last_row < row => table.end_row(last_row as usize + 1, 0),
            _ => {}
        }
        let text = match cell.get_value() {
            DataRef::Empty => continue,
            DataRef::Int(number) => number.to_string(),
            DataRef::Float(number) => number.to_string(),
            DataRef::Bool(value) => value.to_string(),
            DataRef::SharedString(text) => text.to_string(),
            DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => text.clone(),
            DataRef::Error(error) => error.to_string(),
            DataRef::DateTime(time) if time.is_duration() || !(0.0..3e6).contains(&time.as_f64()) => {
                (time.as_f64() * 86_400.0).round().to_string()
            }
            DataRef::DateTime(time) => match time.to_ymd_hms_milli() {
                (.., hour, minute, second, _) if time.as_f64() < 1.0 => {
                    format!("{hour:02}:{minute:02}:{second:02}")
                }
                (year, month, day, 0, 0, 0, _) => format!("{year}-{month:02}-{day:02}"),
                (year, month, day, hour, minute, second, _) => {
                    format!("{year}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}")
                }
            },
        };
        // A shared string may be repeated any number of times.
        if (table.text.len() + text.len()) as u64 > max_text {
            refuse!("the workbook's text is above the limit of 1 GB");
        }
        table.push_cell(column as usize, &text);
    }
    if let Some((row, _)) = last {
        table.end_row(row as usize + 1, 0);
    }
    Ok(table)
}

fn damaged(error: XlsxError) -> Refusal {
    Refusal(format!(
        "the workbook cannot be read ({}); save it again as .xlsx or CSV",
        error.to_string().replace(char::is_control, " ")
    ))
}
