//! Apache Parquet: flat columns, and lists of plain values. The library reads the footer and the pages' headers.

mod chunk;
mod encodings;
mod pages;
mod pandas;
mod text;

use std::sync::Arc;

use bytes::Bytes;
use chunk::Chunk;
use pages::{Pages, damaged};
use pandas::Frame;
use parquet::basic::{ConvertedType, Repetition};
use parquet::file::metadata::ParquetMetaDataReader;
use parquet::schema::types::SchemaDescriptor;

use crate::data::text::quoted;
use crate::readers::Remark;
use crate::readers::table::cells::{Allowance, Table};

pub(in crate::readers) fn is_parquet(bytes: &[u8]) -> bool {
    // A table may begin with the gene PAR1.
    bytes.starts_with(b"PAR1")
        && (bytes.ends_with(b"PAR1") && bytes.contains(&0) || bytes.get(4) == Some(&0x15))
}

/// At most `room` bytes are decompressed.
pub(in crate::readers) fn parquet(bytes: &[u8], room: u64) -> Result<Table, Remark> {
    Ok(parquet_parts(&[("", bytes)], room)?.expect("a file has its own columns"))
}

/// The rows of several files, unless their columns differ. Folders such as `year=2024` in a path give more columns.
pub(in crate::readers) fn parquet_parts(
    parts: &[(&str, &[u8])],
    mut room: u64,
) -> Result<Option<Table>, Remark> {
    let (mut table, mut allowance) = (Table::default(), Allowance::default());
    for &(path, bytes) in parts {
        let within = |refusal: Remark| {
            if path.is_empty() { refusal } else { refusal.after(&format!("in {}, ", quoted(path))) }
        };
        let file = Arc::new(Bytes::copy_from_slice(bytes));
        let metadata =
            ParquetMetaDataReader::new().parse_and_finish(&*file).map_err(damaged).map_err(within)?;
        let (schema, frame) = (metadata.file_metadata().schema_descr(), Frame::of(metadata.file_metadata()));
        // pandas keeps its index in the last columns.
        let mut order: Vec<usize> = (0..schema.num_columns()).collect();
        order.sort_by_key(|&column| !is_pandas_index(schema.column(column).name()));
        let mut names: Vec<String> = order.iter().map(|&column| name(schema, column)).collect();
        let folders = path.rsplit_once('/').into_iter().flat_map(|(folders, _)| folders.split('/'));
        let mut keys: Vec<(&str, &str)> = folders.filter_map(|folder| folder.split_once('=')).collect();
        keys.retain(|(key, _)| !names.iter().any(|name| name == key));
        let range = frame.range().filter(|_| parts.len() == 1);
        names.extend(
            keys.iter().map(|&(key, _)| key.to_owned()).chain(range.as_ref().map(|range| range.name.clone())),
        );
        table.known.index =
            (0..names.len()).filter(|&place| place >= order.len() || frame.is_index(&names[place])).collect();
        table.known.notices = frame.notices();
        if *table.known.names.get_or_insert_with(|| names.clone()) != names {
            return Ok(None);
        }
        for group in metadata.row_groups().iter().filter(|group| !order.is_empty() && group.num_rows() != 0) {
            let height = usize::try_from(group.num_rows()).map_err(damaged)?;
            allowance.check(height as u64, names.len() * size_of::<Option<u32>>())?;
            let mut columns = Vec::new();
            for (&column, name) in order.iter().zip(&names) {
                let stated = group.columns().get(column).ok_or_else(|| damaged("a column is missing"))?;
                let chunk = Chunk::new(stated.column_descr(), frame.period(name), &mut table, &mut allowance);
                columns.push(
                    chunk
                        .read(Pages::new(&file, stated, &mut room).map_err(within)?, height)
                        .map_err(within)?,
                );
            }
            columns
                .extend(keys.iter().map(|(_, value)| vec![table.spelling(&partition_value(value)); height]));
            let rows = table.rows().len()..table.rows().len() + height;
            allowance.spend((height * (names.len() - order.len())) as u64, 0)?;
            columns.extend(
                range.as_ref().map(|range| rows.map(|row| table.spelling(&range.label(row))).collect()),
            );
            add_rows(&columns, height, &mut table);
        }
    }
    table.known.records = true;
    Ok(Some(table))
}

fn partition_value(spelled: &str) -> String {
    let escaped = spelled
        .replace("__HIVE_DEFAULT_PARTITION__", "")
        .replace('+', "%2B")
        .replace('&', "%26")
        .replace('=', "%3D");
    form_urlencoded::parse(escaped.as_bytes()).map(|(value, _)| value).collect()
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
