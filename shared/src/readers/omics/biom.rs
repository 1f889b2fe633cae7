//! BIOM 1: observations by samples, in JSON.

use serde::Deserialize;
use serde_json::value::RawValue;

use crate::data::limits::MAX_TEXT_BYTES;
use crate::data::{Data, Mode, text};
use crate::readers::sparse::Sparse;
use crate::readers::table::sources::json::walk::{each_item, invalid, text as spelled};
use crate::readers::{Reader, Remark, refuse};

#[derive(Deserialize)]
struct Biom<'a> {
    #[serde(borrow)]
    rows: Vec<Entry<'a>>,
    columns: Vec<Entry<'a>>,
    matrix_type: String,
    shape: [usize; 2],
    data: &'a RawValue,
}

#[derive(Deserialize)]
struct Entry<'a> {
    #[serde(borrow)]
    id: &'a RawValue,
}

pub(in crate::readers) fn is_biom(text: &str) -> bool {
    text.trim_start().starts_with('{') && text.contains("\"matrix_type\"") && text.contains("\"shape\"")
}

impl Reader {
    pub(in crate::readers) fn biom(&mut self, json: &str) -> Result<Data<'static>, Remark> {
        self.notes.format = "BIOM".into();
        if json.len() as u64 > MAX_TEXT_BYTES {
            refuse!("the table is above the limit of 1 GB; save the matrix as .mtx");
        }
        let Biom { rows, columns, matrix_type, shape, data } = serde_json::from_str(json).map_err(invalid)?;
        if shape != [rows.len(), columns.len()] {
            refuse!(
                "its shape is {}, but it names {} rows and {} columns",
                text::shape(&shape),
                rows.len(),
                columns.len()
            );
        }
        let (mut cells, mut count) = (Sparse::new(&shape, self)?, 0);
        each_item(data, |entry| {
            count += 1;
            let mut set = |row: usize, column: usize, number: f64| {
                cells
                    .set(&[row, column], number)
                    .map_err(|fault| Remark::new(format!("entry {count} {fault}")))
            };
            let numbers: Vec<f64> = serde_json::from_str(entry.get())
                .map_err(|_| format!("entry {count} of the data is not a list of numbers"))?;
            let is_index = |number: f64| number >= 0.0 && number.fract() == 0.0;
            match (matrix_type.to_lowercase().as_str(), &numbers[..]) {
                ("sparse", &[row, column, number]) if is_index(row) && is_index(column) => {
                    set(row as usize, column as usize, number)
                }
                ("sparse", _) => refuse!("entry {count} of the data is not a row, a column and a value"),
                ("dense", _) if numbers.len() == shape[1] => (0..)
                    .zip(numbers)
                    .filter(|&(_, number)| number != 0.0)
                    .try_for_each(|(column, number)| set(count - 1, column, number)),
                ("dense", _) => {
                    refuse!("row {count} has {} numbers where there are {} columns", numbers.len(), shape[1])
                }
                _ => {
                    refuse!("its matrix_type is {}, and neither sparse nor dense", text::quoted(&matrix_type))
                }
            }
        })?;
        if matrix_type.eq_ignore_ascii_case("dense") && count != shape[0] {
            refuse!("it names {} rows, but its data has {count}", shape[0]);
        }
        let mode = |name: &str, entries: Vec<Entry>| Mode {
            name: name.into(),
            labels: Some(entries.iter().map(|entry| spelled(entry.id)).collect()),
        };
        Ok(Data { modes: vec![mode("observation", rows), mode("sample", columns)], ..cells.finish(self) })
    }
}
