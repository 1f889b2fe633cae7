//! Apache Parquet: flat columns, and lists of plain values.

mod pages;
mod text;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::AtomicU64;

use bytes::Bytes;
use pages::Pages;
use parquet::basic::{ConvertedType, Repetition};
use parquet::column::reader::{ColumnReader, ColumnReaderImpl, get_column_reader};
use parquet::data_type::DataType;
use parquet::errors::ParquetError;
use parquet::file::metadata::{ParquetMetaDataReader, RowGroupMetaData};
use parquet::schema::types::{ColumnDescriptor, SchemaDescriptor};

use super::cause;
use crate::formats::table::cells::{Allowance, ITEM_SEPARATOR, Table};
use crate::formats::{Remark, refuse};

/// The rows that are decoded at a time.
const BATCH_ROWS: usize = 1024;

pub(in crate::formats) fn is_parquet(bytes: &[u8]) -> bool {
    // A table may begin with the gene PAR1.
    bytes.starts_with(b"PAR1")
        && (bytes.ends_with(b"PAR1") && bytes.contains(&0) || bytes.get(4) == Some(&0x15))
}

/// At most `room` bytes are decompressed.
pub(in crate::formats) fn parquet(bytes: &[u8], room: u64) -> Result<Table, Remark> {
    // The library's decoders index by what the file claims.
    catch_unwind(AssertUnwindSafe(|| read(Bytes::copy_from_slice(bytes), room)))
        .unwrap_or_else(|_| Err(damaged("a page cannot be decoded")))
}

fn damaged(error: impl std::fmt::Display) -> Remark {
    Remark::new(format!("the Parquet file is damaged or truncated ({}); copy or save it again", cause(error)))
}

fn refusal(error: ParquetError) -> Remark {
    match error {
        ParquetError::External(error) => error.downcast().map_or_else(damaged, |remark| *remark),
        error => damaged(error),
    }
}

fn read(file: Bytes, room: u64) -> Result<Table, Remark> {
    let metadata = ParquetMetaDataReader::new().parse_and_finish(&file).map_err(damaged)?;
    let schema = metadata.file_metadata().schema_descr();
    let mut allowance = Allowance::default();
    for group in metadata.row_groups() {
        allowance.check(
            group.columns().iter().fold(0u64, |cells, chunk| {
                cells.saturating_add(chunk.num_values().max(group.num_rows()) as u64)
            }),
            0,
        )?;
    }
    // pandas keeps its index in the last columns.
    let mut order: Vec<usize> = (0..schema.num_columns()).collect();
    order.sort_by_key(|&column| !is_pandas_index(schema.column(column).name()));
    let (mut table, file, room) = (Table::default(), Arc::new(file), Arc::new(AtomicU64::new(room)));
    for group in metadata.row_groups().iter().filter(|_| !order.is_empty()) {
        let open = |&column: &usize| {
            Ok(get_column_reader(schema.column(column), Box::new(Pages::new(&file, group, column, &room)?)))
        };
        let mut readers = order.iter().map(open).collect::<Result<Vec<_>, _>>().map_err(refusal)?;
        read_group(group, &order, &mut readers, &mut table, &mut allowance)?;
    }
    table.known.records = true;
    table.known.names = Some(order.iter().map(|&column| name(schema, column)).collect());
    Ok(table)
}

fn is_pandas_index(name: &str) -> bool {
    name.starts_with("__index_level_")
}

fn name(schema: &SchemaDescriptor, column: usize) -> String {
    let (root, leaf) = (schema.get_column_root(column).get_basic_info(), schema.column(column));
    let is_list = root.converted_type() == ConvertedType::LIST
        || root.has_repetition() && root.repetition() == Repetition::REPEATED;
    match leaf.path().parts() {
        [only] if is_pandas_index(only) => String::new(),
        [first, _] | [first, _, _] if is_list => first.clone(),
        parts => parts.join("."),
    }
}

fn read_group(
    group: &RowGroupMetaData,
    order: &[usize],
    readers: &mut [ColumnReader],
    table: &mut Table,
    allowance: &mut Allowance,
) -> Result<(), Remark> {
    let height = usize::try_from(group.num_rows()).map_err(damaged)?;
    for start in (0..height).step_by(BATCH_ROWS) {
        let rows = BATCH_ROWS.min(height - start);
        let mut columns = Vec::new();
        for (reader, &column) in readers.iter_mut().zip(order) {
            columns.push(
                Batch { column: group.column(column).column_descr(), rows, table, allowance }.read(reader)?,
            );
        }
        for row in 0..rows {
            for (position, cells) in columns.iter().enumerate() {
                cells[row].into_iter().for_each(|id| table.push_spelling(position, id));
            }
            let number = table.rows().len() + 1;
            table.end_row(number, 0);
        }
    }
    Ok(())
}

/// The next rows of one column.
struct Batch<'a> {
    column: &'a ColumnDescriptor,
    rows: usize,
    table: &'a mut Table,
    allowance: &'a mut Allowance,
}

impl Batch<'_> {
    /// Each row's spelling, unless it is null.
    fn read(self, reader: &mut ColumnReader) -> Result<Vec<Option<u32>>, Remark> {
        let column = self.column;
        match reader {
            ColumnReader::BoolColumnReader(reader) => self.cells(reader, bool::to_string),
            ColumnReader::Int32ColumnReader(reader) => {
                self.cells(reader, |&number| text::integer(number.into(), column))
            }
            ColumnReader::Int64ColumnReader(reader) => {
                self.cells(reader, |&number| text::integer(number, column))
            }
            ColumnReader::Int96ColumnReader(reader) => self.cells(reader, text::old_timestamp),
            ColumnReader::FloatColumnReader(reader) => self.cells(reader, f32::to_string),
            ColumnReader::DoubleColumnReader(reader) => self.cells(reader, f64::to_string),
            ColumnReader::ByteArrayColumnReader(reader) => {
                self.cells(reader, |bytes| text::bytes(bytes.data(), column))
            }
            ColumnReader::FixedLenByteArrayColumnReader(reader) => {
                self.cells(reader, |bytes| text::bytes(bytes.data(), column))
            }
        }
    }

    fn cells<T: DataType>(
        self,
        reader: &mut ColumnReaderImpl<T>,
        spell: impl Fn(&T::T) -> String,
    ) -> Result<Vec<Option<u32>>, Remark> {
        let (mut depths, mut repeats, mut values) = (Vec::new(), Vec::new(), Vec::new());
        let (rows, _, levels) = reader
            .read_records(self.rows, Some(&mut depths), Some(&mut repeats), &mut values)
            .map_err(refusal)?;
        let (is_list, mut values) = (self.column.max_rep_level() > 0, values.iter());
        let mut texts: Vec<String> = Vec::new();
        for level in 0..levels {
            if repeats.get(level).is_none_or(|&repeat| repeat == 0) {
                texts.push(String::new());
            }
            let is_present = depths.get(level).is_none_or(|&depth| depth == self.column.max_def_level());
            let item = is_present.then(|| values.next()).flatten().map(&spell).unwrap_or_default();
            // A dictionary's entry may be repeated any number of times.
            self.allowance.spend(1, item.len())?;
            if let Some(text) = texts.last_mut().filter(|_| !item.is_empty()) {
                text.push_str(&item);
                text.extend(is_list.then_some(ITEM_SEPARATOR));
            }
        }
        if rows != self.rows || texts.len() != self.rows {
            refuse!("the Parquet file is damaged or truncated: a column has fewer rows than it announces");
        }
        Ok(texts.iter().map(|text| self.table.spelling(text)).collect())
    }
}
