//! The rows that a recipe keeps.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::data::text::quoted;

/// Keeps the rows whose cell in a column is one of some values. An empty value stands for a blank.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Filter {
    pub column: String,
    pub values: Vec<String>,
}

impl Filter {
    pub fn new(column: impl Into<String>, values: Vec<String>) -> Self {
        Self { column: column.into(), values }
    }
}

impl FromStr for Filter {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (column, values) = text
            .split_once('=')
            .filter(|(column, _)| !column.trim().is_empty())
            .ok_or_else(|| format!("{} is not COLUMN=V1,V2, such as region=north,east", quoted(text)))?;
        Ok(Self::new(column.trim(), values.split(',').map(|value| value.trim().to_owned()).collect()))
    }
}

impl fmt::Display for Filter {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}={}", self.column, self.values.join(","))
    }
}
