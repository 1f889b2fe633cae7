use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::{Map, Value};

use super::Sweep;
use crate::settings::{Objective, Request, Settings};

/// A [`Sweep`], and the objective of its trials.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SweepRequest {
    #[serde(flatten)]
    pub sweep: Sweep,
    #[serde(flatten)]
    pub objective: Objective,
}

impl SweepRequest {
    /// The request of a trial with these settings.
    pub(super) fn with(&self, settings: Settings) -> Request {
        Request { objective: self.objective, ..settings.into() }
    }
}

impl From<Sweep> for SweepRequest {
    fn from(sweep: Sweep) -> Self {
        Self { sweep, objective: Objective::default() }
    }
}

impl Default for SweepRequest {
    fn default() -> Self {
        Sweep::default().into()
    }
}

impl<'de> Deserialize<'de> for SweepRequest {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut fields = Map::deserialize(deserializer)?;
        Ok(Self {
            objective: Objective::default().updated(&mut fields)?,
            sweep: Sweep::deserialize(Value::Object(fields)).map_err(D::Error::custom)?,
        })
    }
}
