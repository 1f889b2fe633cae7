//! What pandas notes in a file's footer: its index, and the types that Parquet lacks.

use parquet::file::metadata::FileMetaData;
use serde::Deserialize;
use serde_json::Value;

use crate::data::text::quoted;
use crate::readers::Remark;
use crate::readers::table::dates::{self, DATE, DAY, HOUR, MOMENT};

#[derive(Default, Deserialize)]
#[serde(default)]
pub(super) struct Frame {
    index_columns: Vec<Value>,
    columns: Vec<Column>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Column {
    field_name: String,
    numpy_type: String,
    metadata: Value,
}

/// An index that is noted by its start and step, and not stored.
pub(super) struct Range {
    pub name: String,
    start: i128,
    step: i128,
}

/// Spells the number of periods since 1970.
pub(super) type Period = fn(i64) -> String;

impl Frame {
    pub fn of(metadata: &FileMetaData) -> Self {
        let noted = metadata.key_value_metadata().into_iter().flatten().find(|pair| pair.key == "pandas");
        noted.and_then(|pair| serde_json::from_str(pair.value.as_ref()?).ok()).unwrap_or_default()
    }

    pub fn is_index(&self, name: &str) -> bool {
        name.is_empty() || self.index_columns.iter().any(|column| column == name)
    }

    /// Unless it only counts the rows from 0.
    pub fn range(&self) -> Option<Range> {
        let [noted] = &self.index_columns[..] else { return None };
        let [start, step] = ["start", "step"].map(|key| noted[key].as_i64().map(i128::from));
        let range =
            Range { name: noted["name"].as_str().unwrap_or_default().to_owned(), start: start?, step: step? };
        Some(range).filter(|range| !range.name.is_empty() || (range.start, range.step) != (0, 1))
    }

    pub fn period(&self, name: &str) -> Option<Period> {
        let column = self.columns.iter().find(|column| {
            column.field_name == name || name.is_empty() && column.field_name == "__index_level_0__"
        })?;
        Some(match column.numpy_type.strip_prefix("period[")?.split([']', '-']).next()? {
            "Y" | "A" => |years| years.saturating_add(1970).to_string(),
            "Q" => |quarters| format!("{}Q{}", 1970 + quarters.div_euclid(4), quarters.rem_euclid(4) + 1),
            "M" => |months| format!("{}-{:02}", 1970 + months.div_euclid(12), months.rem_euclid(12) + 1),
            // Its Monday.
            "W" if column.numpy_type.contains("SUN") => {
                |weeks| dates::label((weeks as f64 * 7.0 - 10.0) * DAY, DATE)
            }
            "D" => |days| dates::label(days as f64 * DAY, DATE),
            "h" | "H" => |hours| dates::label(hours as f64 * HOUR, MOMENT),
            "min" | "T" => |minutes| dates::label(minutes as f64 * 60.0, MOMENT),
            _ => return None,
        })
    }

    /// Times are stored in UTC, and moving them to a zone would take the world's table of zones.
    pub fn notices(&self) -> Vec<Remark> {
        let about = |Column { field_name, metadata, .. }: &Column| {
            let zone = metadata["timezone"].as_str().filter(|zone| !["UTC", "+00:00"].contains(zone))?;
            let (name, zone) = (quoted(field_name), quoted(zone));
            Some(
                format!(
                    "{name} is read in UTC, and not in {zone}. For local dates, save it without its zone."
                )
                .into(),
            )
        };
        self.columns.iter().filter_map(about).take(3).collect()
    }
}

impl Range {
    pub fn label(&self, row: usize) -> String {
        (self.start + self.step * row as i128).to_string()
    }
}
