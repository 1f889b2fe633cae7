//! What a run is asked for: [`Settings`], and the choices that they cannot hold.

use serde::de::{DeserializeOwned, Error};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::{Map, Value};

use super::{ModeOrder, Model, Ranks, Settings, Weight};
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
