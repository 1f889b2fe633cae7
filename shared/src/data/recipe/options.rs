use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};
use strum::{Display, EnumString, VariantArray, VariantNames};

use crate::data::text::{number, quoted};

/// Whether a table's first row names its columns.
#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    Serialize,
    Deserialize,
    Display,
    EnumString,
    VariantArray,
    VariantNames,
)]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
pub enum Header {
    #[default]
    Auto,
    Yes,
    No,
}

/// How to read a date such as 01/02/2024.
#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    Serialize,
    Deserialize,
    Display,
    EnumString,
    VariantArray,
    VariantNames,
)]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
pub enum DateOrder {
    #[default]
    Auto,
    DayFirst,
    MonthFirst,
}

/// Groups a numeric or time column into intervals. For times, the width is in seconds.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Bin {
    pub column: String,
    pub width: f64,
}

impl FromStr for Bin {
    type Err = String;

    /// `COLUMN=WIDTH`, where the width may end in s, m, h, d or w.
    fn from_str(text: &str) -> Result<Self, String> {
        let wrong = || format!("{} is not COLUMN=WIDTH, such as age=10 or time=1h", quoted(text));
        let (column, width) = text.rsplit_once('=').ok_or_else(wrong)?;
        let units = [("s", 1.0), ("m", 60.0), ("h", 3600.0), ("d", 86_400.0), ("w", 604_800.0), ("", 1.0)];
        let width = units
            .iter()
            .find_map(|(unit, seconds)| Some(number(width.trim().strip_suffix(unit)?)? * seconds));
        Ok(Self { column: column.trim().to_owned(), width: width.ok_or_else(wrong)? })
    }
}

impl fmt::Display for Bin {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}={}", self.column, self.width)
    }
}

/// Reads `4,5,6` or `4x5x6`.
pub fn parse_shape(text: &str) -> Result<Vec<usize>, String> {
    let sizes =
        text.split([',', 'x', 'X', '×']).map(|size| size.trim().parse().ok().filter(|&size| size > 0));
    sizes
        .collect::<Option<_>>()
        .ok_or_else(|| format!("{} is not a list of sizes, such as 4,5,6", quoted(text)))
}
