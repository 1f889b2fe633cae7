//! Parquet's values, as a text file would spell them.

use parquet::basic::{ConvertedType, LogicalType, TimeUnit, Type};
use parquet::schema::types::ColumnDescriptor;

use crate::readers::table::dates::{self, CLOCK, DATE, DAY, MOMENT};

/// `bytes` are those of the plain encoding.
pub(super) fn value(bytes: &[u8], column: &ColumnDescriptor) -> Option<String> {
    Some(match column.physical_type() {
        Type::BOOLEAN => (*bytes.first()? != 0).to_string(),
        Type::INT32 => integer(i32::from_le_bytes(bytes.try_into().ok()?).into(), column),
        Type::INT64 => integer(i64::from_le_bytes(bytes.try_into().ok()?), column),
        Type::INT96 => old_timestamp(bytes)?,
        Type::FLOAT => f32::from_le_bytes(bytes.try_into().ok()?).to_string(),
        Type::DOUBLE => f64::from_le_bytes(bytes.try_into().ok()?).to_string(),
        Type::BYTE_ARRAY | Type::FIXED_LEN_BYTE_ARRAY => binary(bytes, column),
    })
}

fn integer(number: i64, column: &ColumnDescriptor) -> String {
    let seconds = |unit: &TimeUnit| match unit {
        TimeUnit::MILLIS => number as f64 / 1e3,
        TimeUnit::MICROS => number as f64 / 1e6,
        TimeUnit::NANOS => number as f64 / 1e9,
    };
    match (column.logical_type_ref(), column.converted_type()) {
        (Some(LogicalType::Timestamp(time)), _) => dates::label(seconds(&time.unit), MOMENT),
        (Some(LogicalType::Time(time)), _) => dates::label(seconds(&time.unit), CLOCK),
        (_, ConvertedType::TIMESTAMP_MILLIS) => dates::label(seconds(&TimeUnit::MILLIS), MOMENT),
        (_, ConvertedType::TIMESTAMP_MICROS) => dates::label(seconds(&TimeUnit::MICROS), MOMENT),
        (_, ConvertedType::DATE) => dates::label(number as f64 * DAY, DATE),
        (_, ConvertedType::DECIMAL) => decimal(number.into(), column),
        (_, ConvertedType::UINT_32) => (number as u32).to_string(),
        (_, ConvertedType::UINT_64) => (number as u64).to_string(),
        _ => number.to_string(),
    }
}

fn decimal(unscaled: i128, column: &ColumnDescriptor) -> String {
    match column.type_scale() {
        0 => unscaled.to_string(),
        scale => format!("{unscaled}e-{scale}").parse::<f64>().unwrap_or(f64::NAN).to_string(),
    }
}

/// Spark's and Hive's: nanoseconds, and a Julian day.
fn old_timestamp(bytes: &[u8]) -> Option<String> {
    const JULIAN_1970: f64 = 2_440_588.0;
    let (nanoseconds, day) =
        (u64::from_le_bytes(*bytes.first_chunk()?), u32::from_le_bytes(*bytes.last_chunk()?));
    Some(dates::label((f64::from(day) - JULIAN_1970) * DAY + nanoseconds as f64 / 1e9, MOMENT))
}

fn binary(bytes: &[u8], column: &ColumnDescriptor) -> String {
    match (bytes, str::from_utf8(bytes)) {
        ([first, ..], _) if column.converted_type() == ConvertedType::DECIMAL && bytes.len() <= 16 => {
            decimal(
                bytes[1..]
                    .iter()
                    .fold(i128::from(*first as i8), |number, &byte| number << 8 | i128::from(byte)),
                column,
            )
        }
        (&[low, high], _) if column.logical_type_ref() == Some(&LogicalType::Float16) => {
            half::f16::from_le_bytes([low, high]).to_f32().to_string()
        }
        (_, Ok(text)) if column.logical_type_ref() != Some(&LogicalType::Uuid) => text.to_owned(),
        _ => bytes.iter().map(|byte| format!("{byte:02x}")).collect(),
    }
}
