//! A user's table as its file has it, with the place of each row in the tensor.

use super::apply::NONE;
use super::cells::{ITEM_SEPARATOR, Table};
use super::frame::Body;
use crate::data::Data;

/// A larger matrix that came as no table is written as its labels alone.
const MAX_CELLS: u64 = 1 << 24;

/// Every row and column of a table, the titles, totals and rows that were left out among them.
pub struct UserTable {
    table: Table,
    pub(crate) outline: Outline,
}

/// How a table's rows stand to its tensor.
pub(crate) struct Outline {
    pub names: Vec<String>,
    /// The row that has the names. Without one, they go above the first.
    pub header: Option<usize>,
    /// For each mode that rows stand for, the index of each row, or [`NONE`].
    pub indices: Vec<Option<Vec<u32>>>,
}

impl Outline {
    /// `indices` are by the rows of the body.
    pub(super) fn new(body: &Body, indices: Vec<Vec<u32>>, order: usize) -> Self {
        let table = body.table;
        let width = table.rows().map(|row| row.width().max(row.extent())).max().unwrap_or(0);
        let names = match (&table.known.names, body.header) {
            (Some(names), _) => names.clone(),
            (None, Some((row, shift))) => {
                let name = |column: usize| column.checked_sub(shift).map_or("", |column| row.get(column));
                (0..width).map(|column| name(column).to_owned()).collect()
            }
            (None, None) => Vec::new(),
        };
        let unnamed = (names.len()..width).map(|column| format!("column {}", column + 1));
        let by_row = |indices: Vec<u32>| {
            let mut all = vec![NONE; table.rows().len()];
            body.rows.iter().zip(indices).for_each(|(row, index)| all[row.index] = index);
            Some(all)
        };
        Self {
            names: names.into_iter().chain(unnamed).collect(),
            header: body.header.map(|(row, _)| row.index),
            indices: indices.into_iter().map(by_row).chain(std::iter::repeat(None)).take(order).collect(),
        }
    }
}

impl UserTable {
    pub(super) fn new(table: Table, outline: Outline) -> Self {
        Self { table, outline }
    }

    /// For data that came as no table: a row for each index of its first mode.
    pub(crate) fn of(data: &Data) -> Self {
        let (shape, mut table) = (data.tensor.shape(), Table::default());
        let width =
            if shape.len() == 2 && shape[0] as u64 * shape[1] as u64 <= MAX_CELLS { shape[1] } else { 0 };
        let described = Vec::from_iter(data.descriptors.iter().filter(|descriptor| descriptor.mode == 0));
        for row in 0..shape[0] {
            table.push_cell(0, &data.modes[0].label(row));
            let values = described.iter().map(|descriptor| descriptor.value(row).unwrap_or_default());
            let digit = |column| {
                data.tensor.get((row * width + column) as u64).map_or("", |one| ["0", "1"][usize::from(one)])
            };
            (1..)
                .zip(values.chain((0..width).map(digit)))
                .for_each(|(column, text)| table.push_cell(column, text));
            table.end_row(row + 1, 0);
        }
        let names =
            [&data.modes[0].name].into_iter().chain(described.iter().map(|descriptor| &descriptor.column));
        let names = names.cloned().chain((0..width).map(|column| data.modes[1].label(column))).collect();
        let indices =
            (0..shape.len()).map(|mode| (mode == 0).then(|| (0..shape[0] as u32).collect())).collect();
        Self { table, outline: Outline { names, header: None, indices } }
    }

    pub(crate) fn height(&self) -> usize {
        self.table.rows().len()
    }

    /// The distinct texts of its cells.
    pub(crate) fn texts(&self) -> impl Iterator<Item = std::borrow::Cow<'_, str>> {
        self.table.spellings.texts().map(|text| match text.as_bytes().contains(&(ITEM_SEPARATOR as u8)) {
            true => text.trim_end_matches(ITEM_SEPARATOR).replace(ITEM_SEPARATOR, "; ").into(),
            false => text.into(),
        })
    }

    /// The cells of a row that are not blank: their columns, and their places among the texts.
    pub(crate) fn row(&self, row: usize) -> impl Iterator<Item = (usize, u32)> {
        self.table.row(row).ids()
    }
}
