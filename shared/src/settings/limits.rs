//! What the patterns of a matrix or a CP network must keep to.

use std::fmt;
use std::str::FromStr;

use serde::de::Error;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use super::objective::take_field;
use crate::data::text::counted;

/// In JSON, those that are set are further keys of the object that holds them.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Limits {
    /// The patterns that an index of the first mode may join.
    pub most_per_row: Option<usize>,
    /// The indices of the first mode that a pattern must have.
    pub least_rows: Option<usize>,
    /// Each is `A,B`: the labels of two columns that no pattern may hold together. A label may have commas of its own.
    pub apart: Vec<String>,
}

impl Limits {
    pub(crate) const KEYS: [&str; 3] = ["most_per_row", "least_rows", "apart"];
    pub(crate) const MAX_APART: usize = 1000;

    pub fn is_none(&self) -> bool {
        *self == Self::default()
    }

    pub(super) fn validate(&self, rows: usize) -> Result<(), String> {
        match *self {
            Self { most_per_row: Some(0), .. } => Err("the most patterns per row must be at least 1".into()),
            Self { least_rows: Some(0), .. } => Err("the least rows of a pattern must be at least 1".into()),
            Self { least_rows: Some(least), .. } if least > rows => Err(format!(
                "a pattern must have {least} rows, but the data has only {}",
                counted(rows as u64, "row")
            )),
            _ if self.apart.len() > Self::MAX_APART => {
                Err(format!("the pairs to keep apart are above the limit of {}", Self::MAX_APART))
            }
            _ => Ok(()),
        }
    }

    /// Takes its keys out of a JSON object. A pair may be a list of its two labels.
    pub(super) fn take<E: Error>(fields: &mut Map<String, Value>) -> Result<Self, E> {
        for pair in fields.get_mut("apart").and_then(Value::as_array_mut).into_iter().flatten() {
            if let Some([Value::String(one), Value::String(other)]) = pair.as_array().map(Vec::as_slice) {
                *pair = format!("{one},{other}").into();
            }
        }
        Ok(Self {
            most_per_row: take_field(fields, "most_per_row", None)?,
            least_rows: take_field(fields, "least_rows", None)?,
            apart: take_field(fields, "apart", Vec::new())?,
        })
    }

    /// A few words for each that is set.
    pub fn in_words(&self) -> impl Iterator<Item = String> {
        let phrases = [
            self.most_per_row.map(|most| format!("at most {most} per row")),
            self.least_rows.map(|least| format!("at least {} each", counted(least as u64, "row"))),
            (!self.apart.is_empty()).then(|| format!("{} apart", counted(self.apart.len() as u64, "pair"))),
        ];
        phrases.into_iter().flatten()
    }
}

/// The patterns of a start whose members stay as they are, in every mode but the first.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Keep {
    All,
    /// As the cards number them, from 1.
    Numbers(Vec<usize>),
}

impl FromStr for Keep {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match text.trim() {
            "all" => Ok(Self::All),
            "none" | "" => Ok(Self::Numbers(Vec::new())),
            list => (list.split(',').map(|number| number.trim().parse()).collect::<Result<_, _>>())
                .map(Self::Numbers)
                .map_err(|_| "the patterns to keep must be numbers such as 1,4, or all, or none".into()),
        }
    }
}

impl fmt::Display for Keep {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&match self {
            Self::All => "all".into(),
            Self::Numbers(numbers) if numbers.is_empty() => "none".into(),
            Self::Numbers(numbers) => Vec::from_iter(numbers.iter().map(usize::to_string)).join(","),
        })
    }
}

impl<const N: usize> From<[usize; N]> for Keep {
    fn from(numbers: [usize; N]) -> Self {
        Self::Numbers(numbers.into())
    }
}

impl Keep {
    /// Takes its key out of a JSON object: a text, a number or a list of numbers.
    pub(super) fn take<E: Error>(fields: &mut Map<String, Value>) -> Result<Option<Self>, E> {
        let given = fields.remove("keep").filter(|given| !given.is_null());
        let parse = |given: Value| given.to_string().trim_matches(['[', ']', '"']).parse().map_err(E::custom);
        given.map(parse).transpose()
    }
}
