//! What a run counts as a better network.

use serde::Serialize;
use serde::de::{DeserializeOwned, Error};
use serde_json::{Map, Value};

use super::{ModeOrder, Share, Weight};

/// In JSON, its fields are further keys of the object that holds it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Objective {
    pub weight: Weight,
    /// Never covers a zero, whatever the weight.
    pub no_false_ones: bool,
    pub mode_order: ModeOrder,
    /// The share of the cells that the search does not see, and on which its network is then tested.
    pub holdout: Option<Share>,
}

impl Objective {
    /// Leaves the weight and the order of the modes to the description length.
    pub const AUTOMATIC: Self =
        Self { weight: Weight::Auto, no_false_ones: false, mode_order: ModeOrder::Auto, holdout: None };

    pub(crate) fn chooses_weight(self) -> bool {
        self.weight == Weight::Auto && !self.no_false_ones
    }

    /// Takes its keys out of a JSON object. Those that are left out stay as they are.
    pub(crate) fn updated<E: Error>(self, fields: &mut Map<String, Value>) -> Result<Self, E> {
        Ok(Self {
            weight: take_field(fields, "weight", self.weight)?,
            no_false_ones: take_field(fields, "no_false_ones", self.no_false_ones)?,
            mode_order: take_field(fields, "mode_order", self.mode_order)?,
            holdout: take_field(fields, "holdout", self.holdout)?,
        })
    }
}

impl Default for Objective {
    /// The fewest errors, with the modes in their given order.
    fn default() -> Self {
        Self { weight: Weight::Fixed(1.0), no_false_ones: false, mode_order: ModeOrder::Given, holdout: None }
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
