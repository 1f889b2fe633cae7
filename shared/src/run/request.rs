//! What a run is asked for: [`Settings`], and the choices that they cannot hold.

use std::fmt;
use std::str::FromStr;

use serde::de::{DeserializeOwned, Error};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::{Map, Value};
use strum::{Display, EnumString, VariantArray, VariantNames};

use super::{Ranks, Settings};
use crate::limits::{self, MAX_BLOCKS, MAX_CELLS};
use crate::network::Kind;
use crate::sparse::TooLarge;

/// In JSON it is the settings' object, with the keys `weight`, `no_false_ones` and `mode_order` added.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Request {
    /// Its `network` is not read: `model` says that.
    pub settings: Settings,
    pub model: Model,
    pub weight: Weight,
    /// Never covers a zero, whatever the weight.
    pub no_false_ones: bool,
    pub mode_order: ModeOrder,
}

impl Request {
    /// Leaves the network, the rank, the weight and the order of the modes to the description length.
    pub fn automatic() -> Self {
        Self { weight: Weight::Auto, mode_order: ModeOrder::Auto, ..Self::new(Model::Auto, Ranks::Auto) }
    }

    /// At weight 1, with the modes in their given order.
    pub fn new(model: Model, rank: Ranks) -> Self {
        Self { model, ..Settings { rank, ..Settings::default() }.into() }
    }

    pub(super) fn chooses_weight(&self) -> bool {
        self.weight == Weight::Auto && !self.no_false_ones
    }

    /// Checks the request, for a tensor of this shape.
    pub fn validate(&self, shape: &[usize]) -> Result<(), String> {
        limits::check_sparse_shape(shape)?;
        if let Weight::Fixed(weight) = self.weight {
            Weight::checked(weight)?;
        }
        match self.model {
            Model::Tree(Kind::Matrix) if shape.len() == 2 => self.validate_blocks(shape),
            Model::Auto | Model::Cp => self.validate_blocks(shape),
            Model::Tree(network) => {
                TooLarge::check(shape)
                    .map_err(|limit| format!("the network cannot be {network}: {limit}"))?;
                Settings { network, ..self.settings.clone() }.validate(shape)
            }
        }
    }

    fn validate_blocks(&self, shape: &[usize]) -> Result<(), String> {
        self.settings.validate_search()?;
        let Ranks::Fixed(ranks) = &self.settings.rank else { return Ok(()) };
        let most = most_blocks(shape);
        match ranks[..] {
            [rank] if !(1..=MAX_BLOCKS).contains(&rank) => {
                Err(format!("a rank must be from 1 to {MAX_BLOCKS}, not {rank}"))
            }
            [rank] if rank > most => Err(format!(
                "at rank {rank}, a factor is above the limit of 2 billion cells; the most is {most}"
            )),
            [_] => Ok(()),
            _ => Err(format!("{} ranks are given, but the network {} takes one", ranks.len(), self.model)),
        }
    }
}

/// The highest rank at which no factor of this shape is too large.
pub(super) fn most_blocks(shape: &[usize]) -> usize {
    (MAX_CELLS / shape.iter().copied().max().unwrap_or(1) as u64).min(MAX_BLOCKS as u64) as usize
}

impl From<Settings> for Request {
    fn from(settings: Settings) -> Self {
        Self {
            model: Model::Tree(settings.network),
            settings: Settings { network: Settings::default().network, ..settings },
            weight: Weight::Fixed(1.0),
            no_false_ones: false,
            mode_order: ModeOrder::Given,
        }
    }
}

impl Default for Request {
    fn default() -> Self {
        Settings::default().into()
    }
}

impl Serialize for Request {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serde_json::json!(self.settings);
        fields["network"] = self.model.to_string().into();
        fields["weight"] = self.weight.into();
        fields["no_false_ones"] = self.no_false_ones.into();
        fields["mode_order"] = self.mode_order.to_string().into();
        fields.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Request {
    /// A key that is left out means what it did before it existed. Under the network `auto`, the
    /// rank, the weight and the order are automatic too.
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut fields = Map::deserialize(deserializer)?;
        let model = take_field(&mut fields, "network", Self::default().model)?;
        let default = if model == Model::Auto { Self::automatic() } else { Self::default() };
        let rank = take_field(&mut fields, "rank", default.settings.rank)?;
        Ok(Self {
            model,
            weight: take_field(&mut fields, "weight", default.weight)?,
            no_false_ones: take_field(&mut fields, "no_false_ones", default.no_false_ones)?,
            mode_order: take_field(&mut fields, "mode_order", default.mode_order)?,
            settings: Settings {
                rank,
                ..Settings::deserialize(Value::Object(fields)).map_err(D::Error::custom)?
            },
        })
    }
}

/// Takes one field out of a JSON object, so that what is left can be read as a released type.
pub(crate) fn take_field<T: DeserializeOwned, E: Error>(
    fields: &mut Map<String, Value>,
    key: &str,
    default: T,
) -> Result<T, E> {
    fields
        .remove(key)
        .map_or(Ok(default), T::deserialize)
        .map_err(|fault| E::custom(format!("{key}: {fault}")))
}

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

    fn checked(weight: f64) -> Result<Self, String> {
        let wrong = || "the weight must be auto, or a number from 1e-9 to 1e9".to_owned();
        Self::RANGE.contains(&weight).then_some(Self::Fixed(weight)).ok_or_else(wrong)
    }
}

impl FromStr for Weight {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match text.trim() {
            text if text.eq_ignore_ascii_case("auto") => Ok(Self::Auto),
            text => Self::checked(text.parse().unwrap_or(f64::NAN)),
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
