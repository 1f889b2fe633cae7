//! What a request may fix, or leave to the description length.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};
use serde_json::Value;
use strum::{Display, EnumString, VariantArray, VariantNames};

use super::Ranks;
use crate::data::network::Kind;
use crate::data::text::number;

/// The kind of network to find.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
#[non_exhaustive]
pub enum Model {
    /// Whichever has the shortest description.
    Auto,
    /// Boolean CP: a matrix for each mode, all on one bond.
    Cp,
    Tree(Kind),
}

impl Model {
    /// Whether it works on a list of ones, without a bit for every cell.
    pub fn takes_lists(self) -> bool {
        matches!(self, Self::Auto | Self::Cp | Self::Tree(Kind::Matrix))
    }

    /// Its kind, unless it can be found as blocks.
    pub(crate) fn tree(self) -> Option<Kind> {
        if let (Self::Tree(kind), false) = (self, self.takes_lists()) { Some(kind) } else { None }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "Automatic",
            Self::Cp => "Blocks (CP)",
            Self::Tree(kind) => kind.name(),
        }
    }
}

impl VariantArray for Model {
    const VARIANTS: &[Self] = &[
        Self::Auto,
        Self::Tree(Kind::Matrix),
        Self::Cp,
        Self::Tree(Kind::Tt),
        Self::Tree(Kind::Tucker),
        Self::Tree(Kind::Ht),
    ];
}

impl VariantNames for Model {
    const VARIANTS: &[&str] = &["auto", "matrix", "cp", "tt", "tucker", "ht"];
}

impl fmt::Display for Model {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Auto => formatter.write_str("auto"),
            Self::Cp => formatter.write_str("cp"),
            Self::Tree(kind) => kind.fmt(formatter),
        }
    }
}

impl FromStr for Model {
    type Err = strum::ParseError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text {
            "auto" => Ok(Self::Auto),
            "cp" => Ok(Self::Cp),
            kind => kind.parse().map(Self::Tree),
        }
    }
}

impl From<Kind> for Model {
    fn from(kind: Kind) -> Self {
        Self::Tree(kind)
    }
}

impl From<Model> for String {
    fn from(model: Model) -> Self {
        model.to_string()
    }
}

impl TryFrom<String> for Model {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
            .map_err(|_| format!("{text:?} is not one of {}", <Self as VariantNames>::VARIANTS.join(", ")))
    }
}

/// What a missed one costs, where a false one costs 1. In JSON: `4` or `"auto"`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(into = "Value", try_from = "Value")]
#[non_exhaustive]
pub enum Weight {
    Fixed(f64),
    /// The weight that gives the shortest description.
    Auto,
}

impl Weight {
    const RANGE: std::ops::RangeInclusive<f64> = 1e-9..=1e9;

    pub(crate) fn checked(weight: f64) -> Result<Self, String> {
        let wrong = || "the weight must be auto, or a number from 1e-9 to 1e9".to_owned();
        Self::RANGE.contains(&weight).then_some(Self::Fixed(weight)).ok_or_else(wrong)
    }
}

impl FromStr for Weight {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match text.trim() {
            text if text.eq_ignore_ascii_case("auto") => Ok(Self::Auto),
            text => Self::checked(number(text).unwrap_or(f64::NAN)),
        }
    }
}

impl fmt::Display for Weight {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Auto => formatter.write_str("auto"),
            Self::Fixed(weight) => weight.fmt(formatter),
        }
    }
}

impl From<f64> for Weight {
    fn from(weight: f64) -> Self {
        Self::Fixed(weight)
    }
}

impl From<Weight> for Value {
    fn from(weight: Weight) -> Self {
        match weight {
            Weight::Auto => "auto".into(),
            Weight::Fixed(weight) => weight.into(),
        }
    }
}

impl TryFrom<Value> for Weight {
    type Error = String;

    fn try_from(value: Value) -> Result<Self, String> {
        value.as_str().map_or_else(|| Self::checked(value.as_f64().unwrap_or(f64::NAN)), str::parse)
    }
}

/// A share of the cells to hide: above 0, and at most a half.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "f64")]
pub struct Share(f64);

impl Share {
    pub const TENTH: Self = Self(0.1);

    pub fn get(self) -> f64 {
        self.0
    }
}

impl TryFrom<f64> for Share {
    type Error = &'static str;

    fn try_from(share: f64) -> Result<Self, Self::Error> {
        let is_sound = share > 0.0 && share <= 0.5;
        is_sound
            .then_some(Self(share))
            .ok_or("the share to hide must be above 0 and at most 0.5, such as 0.1")
    }
}

impl FromStr for Share {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        number(text.trim()).unwrap_or(f64::NAN).try_into()
    }
}

/// The order in which a train or a hierarchy takes the modes. The result keeps the data's axes.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, Display, EnumString, VariantArray, VariantNames,
)]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum ModeOrder {
    Given,
    Auto,
}

impl ModeOrder {
    pub fn name(self) -> &'static str {
        match self {
            Self::Given => "As given",
            Self::Auto => "Automatic",
        }
    }
}

/// The rank of a [`Request`](super::Request). As text: `3`, `2,3,2`, `auto` or `exact`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Rank {
    /// One that [`Settings`](super::Settings) can hold.
    Settings(Ranks),
    /// The fewest blocks that leave no errors.
    Exact,
}

impl FromStr for Rank {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        if text.trim().eq_ignore_ascii_case("exact") {
            return Ok(Self::Exact);
        }
        let fault = |_| "the rank must be a number, a list such as 2,3,2, auto or exact".into();
        text.parse().map(Self::Settings).map_err(fault)
    }
}

impl fmt::Display for Rank {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Settings(ranks) => ranks.fmt(formatter),
            Self::Exact => formatter.write_str("exact"),
        }
    }
}

impl From<usize> for Rank {
    fn from(rank: usize) -> Self {
        vec![rank].into()
    }
}

impl From<Vec<usize>> for Rank {
    fn from(ranks: Vec<usize>) -> Self {
        Self::Settings(Ranks::Fixed(ranks))
    }
}

/// The question that a run answers.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, Display, EnumString, VariantArray, VariantNames,
)]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Aim {
    /// Rebuilds data that a network rebuilds well, and otherwise finds groups.
    Auto,
    /// What goes together beyond the totals. A rank is then the most patterns to list.
    Groups,
    /// The network that describes every cell best.
    Rebuild,
}

impl Aim {
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "Automatic",
            Self::Groups => "Find what goes together",
            Self::Rebuild => "Rebuild every cell",
        }
    }
}
