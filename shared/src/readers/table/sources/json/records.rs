//! A table that grows by one record at a time. A record is an object, or an array of cells.

use rustc_hash::FxHashMap;
use serde_json::value::RawValue;

use super::walk::{each_item, each_member, text};
use crate::data::text::quoted;
use crate::readers::table::cells::{Allowance, ITEM_SEPARATOR, Table};
use crate::readers::{Remark, refuse};

/// Objects within objects become columns such as `address.town`, down to this depth.
pub(super) const MAX_DEPTH: usize = 8;

#[derive(Default)]
pub(super) struct Records {
    pub table: Table,
    pub allowance: Allowance,
    names: Vec<String>,
    columns: FxHashMap<String, usize>,
    has_arrays: bool,
    /// The cells of the record in hand.
    cells: Vec<(usize, String)>,
}

impl Records {
    pub fn push(&mut self, record: &RawValue) -> Result<(), Remark> {
        let (number, mut width) = (self.table.rows().len() + 1, 0);
        match record.get().as_bytes()[0] {
            b'{' if !self.has_arrays => self.add_members("", record, 0)?,
            b'[' if self.has_arrays || number == 1 => {
                self.has_arrays = true;
                each_item(record, |cell| {
                    if cell.get().starts_with(['[', '{']) {
                        refuse!("record {number} has more than two dimensions; save such a tensor as .npy");
                    }
                    self.table.push_cell(width, &text(cell));
                    width += 1;
                    Ok(())
                })?;
            }
            _ => refuse!("record {number} is not like the others: each must be an object, or each an array"),
        }
        self.end_row(width)
    }

    /// Gives the record in hand the key that it stands under.
    pub fn add_key(&mut self, key: &str) {
        self.add_text(String::new(), key.to_owned());
    }

    pub fn add_members(&mut self, prefix: &str, object: &RawValue, depth: usize) -> Result<(), Remark> {
        each_member(object, |key, member| self.add(format!("{prefix}{key}"), member, depth))
    }

    pub fn add(&mut self, name: String, value: &RawValue, depth: usize) -> Result<(), Remark> {
        // A long key is repeated in the name of everything below it.
        self.allowance.spend(1, name.len())?;
        let mut cell = String::new();
        match value.get().as_bytes()[0] {
            b'{' if depth < MAX_DEPTH => return self.add_members(&format!("{name}."), value, depth + 1),
            b'[' => each_item(value, |item| {
                cell.extend([text(item), ITEM_SEPARATOR.into()]);
                Ok(())
            })?,
            _ => cell = text(value),
        }
        self.add_text(name, cell);
        Ok(())
    }

    pub fn add_text(&mut self, name: String, cell: String) {
        let column = *self.columns.entry(name).or_insert_with_key(|name| {
            self.names.push(name.clone());
            self.names.len() - 1
        });
        self.cells.push((column, cell));
    }

    /// `width` is 0 for an object.
    pub fn end_row(&mut self, width: usize) -> Result<(), Remark> {
        let number = self.table.rows().len() + 1;
        self.cells.sort_by_key(|&(column, _)| column);
        if let Some(pair) = self.cells.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            refuse!("record {number} has the key {} twice", quoted(&self.names[pair[0].0]));
        }
        self.cells.drain(..).for_each(|(column, text)| self.table.push_cell(column, &text));
        self.table.end_row(number, width);
        Ok(())
    }

    pub fn finish(mut self) -> Table {
        self.table.known.records = true;
        self.table.known.names = (!self.has_arrays).then_some(self.names);
        self.table
    }
}
