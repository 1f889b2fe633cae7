use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::{Map, Value};

use super::Sweep;
use crate::run::{ModeOrder, Request, Settings, Weight, take_field};

/// A [`Sweep`], and the choices that it cannot hold. In JSON they are further keys of its object.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SweepRequest {
    #[serde(flatten)]
    pub sweep: Sweep,
    pub weight: Weight,
    pub no_false_ones: bool,
    pub mode_order: ModeOrder,
}

impl SweepRequest {
    /// The request of a trial with these settings.
    pub(super) fn with(&self, settings: Settings) -> Request {
        Request {
            weight: self.weight,
            no_false_ones: self.no_false_ones,
            mode_order: self.mode_order,
            ..settings.into()
        }
    }
}

impl From<Sweep> for SweepRequest {
    fn from(sweep: Sweep) -> Self {
        let Request { weight, no_false_ones, mode_order, .. } = Request::default();
        Self { sweep, weight, no_false_ones, mode_order }
    }
}

impl Default for SweepRequest {
    fn default() -> Self {
        Sweep::default().into()
    }
}

impl<'de> Deserialize<'de> for SweepRequest {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let (mut fields, default) = (Map::deserialize(deserializer)?, Self::default());
        Ok(Self {
            weight: take_field(&mut fields, "weight", default.weight)?,
            no_false_ones: take_field(&mut fields, "no_false_ones", default.no_false_ones)?,
            mode_order: take_field(&mut fields, "mode_order", default.mode_order)?,
            sweep: Sweep::deserialize(Value::Object(fields)).map_err(D::Error::custom)?,
        })
    }
}
