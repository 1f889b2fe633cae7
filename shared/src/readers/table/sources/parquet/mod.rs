//! Apache Parquet: flat columns, and lists of plain values. The library reads the footer and the pages' headers.

mod chunk;
mod encodings;
mod pages;
mod text;

use std::sync::Arc;

use bytes::Bytes;
use chunk::Chunk;
use pages::{Pages, damaged};
use parquet::basic::{ConvertedType, Repetition};
use parquet::file::metadata::ParquetMetaDataReader;
use parquet::schema::types::SchemaDescriptor;

use crate::readers::Remark;
use crate::readers::table::cells::{Allowance, Table};

pub(in crate::readers) fn is_parquet(bytes: &[u8]) -> bool {
    // A table may begin with the gene PAR1.
    bytes.starts_with(b"PAR1")
        && (bytes.ends_with(b"PAR1") && bytes.contains(&0) || bytes.get(4) == Some(&0x15))
}

/// At most `room` bytes are decompressed.
pub(in crate::readers) fn parquet(bytes: &[u8], mut room: u64) -> Result<Table, Remark> {
    let file = Arc::new(Bytes::copy_from_slice(bytes));
    let metadata = ParquetMetaDataReader::new().parse_and_finish(&*file).map_err(damaged)?;
    let schema = metadata.file_metadata().schema_descr();
    // pandas keeps its index in the last columns.
    let mut order: Vec<usize> = (0..schema.num_columns()).collect();
    order.sort_by_key(|&column| !is_pandas_index(schema.column(column).name()));
    let (mut table, mut allowance) = (Table::default(), Allowance::default());
    for group in metadata.row_groups().iter().filter(|group| !order.is_empty() && group.num_rows() != 0) {
        let height = usize::try_from(group.num_rows()).map_err(damaged)?;
        allowance.check(height as u64, order.len() * size_of::<Option<u32>>())?;
        let mut columns = Vec::new();
        for &column in &order {
            let stated = group.columns().get(column).ok_or_else(|| damaged("a column is missing"))?;
            let mut pages = Pages::new(&file, stated, &mut room)?;
            let mut chunk = Chunk::new(stated.column_descr(), &mut table, &mut allowance);
            while let Some(page) = pages.next_page()? {
                chunk
                    .add(&page)
                    .map_err(|refusal| refusal.unwrap_or_else(|| damaged("a page cannot be decoded")))?;
            }
            let cells = Some(chunk.finish()).filter(|cells| cells.len() == height);
            columns
                .push(cells.ok_or_else(|| damaged("a column has another number of rows than it announces"))?);
        }
        add_rows(&columns, height, &mut table);
    }
    table.known.records = true;
    table.known.names = Some(order.iter().map(|&column| name(schema, column)).collect());
    Ok(table)
}

fn add_rows(columns: &[Vec<Option<u32>>], height: usize, table: &mut Table) {
    for row in 0..height {
        for (position, cells) in columns.iter().enumerate() {
            cells[row].into_iter().for_each(|id| table.push_spelling(position, id));
        }
        let number = table.rows().len() + 1;
        table.end_row(number, 0);
    }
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
