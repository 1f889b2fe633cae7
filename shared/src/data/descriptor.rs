use base64::prelude::*;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// A column that is not fitted, and says something of each index of one mode: an age, a region, a class.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Descriptor {
    pub column: String,
    pub mode: usize,
    pub values: Vec<String>,
    /// For each index, a place among the values, or [`BLANK`](Self::BLANK).
    #[serde(serialize_with = "pack", deserialize_with = "unpack")]
    pub codes: Vec<u8>,
}

impl Descriptor {
    pub const BLANK: u8 = u8::MAX;
    pub const MAX_VALUES: usize = 250;
    /// Of one table.
    pub const MAX_COLUMNS: usize = 200;
    /// Of a column's name, and of a value.
    pub const MAX_CHARS: usize = 500;

    pub fn is_within_limits(column: &String, values: &[String]) -> bool {
        values.len() <= Self::MAX_VALUES
            && values.iter().chain([column]).all(|text| text.chars().nth(Self::MAX_CHARS).is_none())
    }

    pub fn fits(&self, shape: &[usize]) -> bool {
        shape.get(self.mode) == Some(&self.codes.len())
            && Self::is_within_limits(&self.column, &self.values)
            && self.codes.iter().all(|&code| code == Self::BLANK || usize::from(code) < self.values.len())
    }

    pub fn value(&self, index: usize) -> Option<&str> {
        self.values.get(usize::from(*self.codes.get(index)?)).map(String::as_str)
    }

    /// How many of these indices have each value.
    pub fn tally(&self, indices: impl Iterator<Item = usize>) -> Vec<u32> {
        let mut counts = [0; 1 << u8::BITS];
        indices.for_each(|index| counts[usize::from(self.codes[index])] += 1);
        counts[..self.values.len()].into()
    }
}

fn pack<S: Serializer>(codes: &[u8], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(&BASE64_STANDARD.encode(codes))
}

fn unpack<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<u8>, D::Error> {
    BASE64_STANDARD.decode(String::deserialize(deserializer)?).map_err(serde::de::Error::custom)
}
