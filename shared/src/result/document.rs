//! The result document: the download, the body of a share, and the result of a job.

use std::borrow::Cow;

use base64::prelude::*;
use serde::{Deserialize, Serialize};

use super::matching::{self, Alignment};
use super::outline;
use crate::columns::qpu::QpuLog;
use crate::columns::solve::Tally;
use crate::data::bits::{BitTensor, Cells};
use crate::data::network::Network;
use crate::data::text::shortened;
use crate::data::{Data, Dataset, Mode, limits};
use crate::settings::Settings;

pub const FORMAT: u32 = 1;
pub(crate) const MAX_TITLE_CHARS: usize = 300;

/// Only `format`, `errors` and `network` must be present.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Document {
    pub format: u32,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub title: Option<String>,
    /// The known cells in which the contracted network differs from the input.
    pub errors: u64,
    pub network: Network,
    #[serde(default)]
    pub qpu: Option<QpuLog>,
    #[serde(default)]
    pub settings: Option<Settings>,
    #[serde(default)]
    pub input: Option<Input>,
    #[serde(default)]
    pub ending: Ending,
    #[serde(default)]
    pub seconds: f64,
    #[serde(default)]
    pub trace: Vec<TracePoint>,
    #[serde(default)]
    pub solved: Tally,
    /// With an automatic rank, the best of each rank that was tried; none if the comparison was cut short.
    #[serde(default)]
    pub ranks: Vec<RankTrial>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Input {
    pub modes: Vec<Mode>,
    pub known: u64,
    pub ones: u64,
    /// The data itself, only where its owner chose to include it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub data: Option<PackedCells>,
}

/// Packed as a node's bits are.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct PackedCells {
    ones: String,
    known: Option<String>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Ending {
    #[default]
    Done,
    TimeLimit,
    Cancelled,
    /// Another QPU call would have exceeded the budget.
    Budget,
    /// The solver failed, for this reason.
    Failed(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct TracePoint {
    pub seconds: f64,
    pub work: u64,
    pub qpu_seconds: f64,
    pub errors: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct RankTrial {
    pub rank: usize,
    pub errors: u64,
    pub description_bits: f64,
}

impl Input {
    pub fn describing(dataset: &Dataset) -> Self {
        Self::of(&dataset.into())
    }

    pub fn of(data: &Data) -> Self {
        Self {
            modes: data.modes.clone(),
            known: data.tensor.count_known(),
            ones: data.tensor.count_ones(),
            data: None,
        }
    }
}

pub(crate) fn without_mark(json: &[u8]) -> &[u8] {
    json.strip_prefix("\u{feff}".as_bytes()).unwrap_or(json)
}

pub(super) fn parse_fault(error: serde_json::Error) -> String {
    // The error may quote any amount of the document.
    format!("this is not a Boolweave result: {}", shortened(&error.to_string(), 500))
}

impl Document {
    /// Reads a document of format 1 from outside, and checks everything but its count of errors. Its
    /// network can be multiplied out. `Report::parse` reads every format.
    pub fn parse(json: &[u8]) -> Result<Self, String> {
        Self::parse_up_to(FORMAT, json)
    }

    pub(super) fn parse_up_to(latest: u32, json: &[u8]) -> Result<Self, String> {
        #[derive(Deserialize)]
        struct Version {
            format: u64,
        }
        let json = without_mark(json);
        let Version { format } = serde_json::from_slice(json).map_err(parse_fault)?;
        if !(1..=latest.into()).contains(&format) {
            return Err(format!(
                "the result has format {format}, and this version of Boolweave reads up to format {latest}"
            ));
        }
        outline::check(json).map_err(parse_fault)?;
        let document: Self = serde_json::from_slice(json).map_err(parse_fault)?;
        document.validate().map_err(|fault| format!("the result is not valid: {fault}"))?;
        Ok(document)
    }

    pub fn to_json(&self) -> String {
        serde_json::to_string(self).expect("a document has only string keys")
    }

    fn validate(&self) -> Result<(), String> {
        if self.format == FORMAT { self.network.validate() } else { self.network.validate_tree_or_cp() }?;
        let (shape, require) = (self.network.shape(), |holds: bool, fault: &str| {
            holds.then_some(()).ok_or_else(|| fault.to_owned())
        });
        let cells = limits::cells(&shape);
        require(
            self.errors <= self.known() && self.known() <= cells,
            "it counts more errors, or known cells, than there are cells",
        )?;
        require(
            self.title.as_ref().is_none_or(|title| title.chars().count() <= MAX_TITLE_CHARS),
            "its title is above the limit of 300 characters",
        )?;
        if let Some(input) = &self.input {
            let fits = |(mode, &size): (&Mode, &usize)| {
                mode.labels.as_ref().is_none_or(|labels| labels.len() == size)
            };
            require(
                input.modes.len() == shape.len() && input.modes.iter().zip(&shape).all(fits),
                "its labels do not fit its shape",
            )?;
            require(input.data.is_none() || self.dataset().is_some(), "its data does not fit its shape")?;
        }
        let picture = self.qpu.as_ref().and_then(|qpu| qpu.picture.as_ref());
        picture.map_or(Ok(()), |picture| Ok(picture.validate()?))
    }

    /// The cells that count towards the errors.
    pub fn known(&self) -> u64 {
        self.input.as_ref().map_or_else(|| limits::cells(&self.network.shape()), |input| input.known)
    }

    pub fn error_rate(&self) -> f64 {
        self.errors as f64 / self.known().max(1) as f64
    }

    /// The input's cells for each of the network's.
    pub fn compression(&self) -> f64 {
        self.network.shape().iter().map(|&size| size as f64).product::<f64>() / self.network.bits() as f64
    }

    pub fn modes(&self) -> Vec<Mode> {
        self.network.modes.iter().map(|label| self.axis(label)).collect()
    }

    /// As [`modes`](Self::modes), each [abridged](Mode::abridged).
    pub fn abridged_modes(&self) -> Vec<Mode> {
        self.modes().into_iter().map(Mode::abridged).collect()
    }

    /// The name and labels of any index; a bond's name is its label.
    pub fn axis(&self, label: &str) -> Mode {
        match (self.network.mode(label), &self.input) {
            (Some(mode), Some(input)) => input.modes[mode].clone(),
            (Some(mode), None) => Mode::unnamed(mode),
            (None, _) => Mode { name: label.to_owned(), labels: None },
        }
    }

    /// The rank with the shortest description, if ranks were compared and the run was not broken off.
    pub fn suggested_rank(&self) -> Option<&RankTrial> {
        let shortest = self.ranks.iter().min_by(|a, b| a.description_bits.total_cmp(&b.description_bits));
        shortest.filter(|_| matches!(self.ending, Ending::Done | Ending::TimeLimit))
    }

    /// Matches data with this result by its labels, and puts it in the result's order. It fails if some
    /// mode has nothing in common with the result's.
    pub fn align(&self, data: &Data) -> Result<Alignment, String> {
        let modes =
            self.input.as_ref().map_or_else(|| Cow::Owned(self.modes()), |input| Cow::from(&input.modes));
        matching::align(&modes, &self.network.shape(), data)
            .map_err(|fault| format!("the data does not fit the result: {fault}"))
    }

    /// The same result with the data inside, or without it.
    pub fn with_data(mut self, dataset: Option<&Dataset>) -> Self {
        self.input = self.input.or(dataset.map(Input::describing));
        let aligned =
            dataset.and_then(|dataset| self.align(&dataset.into()).ok()?.rearranged?.into_dataset().ok());
        self.include(aligned.as_ref().or(dataset).map(|dataset| &dataset.cells));
        self
    }

    pub(super) fn include(&mut self, cells: Option<&Cells>) {
        let pack = |tensor: &BitTensor| BASE64_STANDARD.encode(tensor.to_packed_bytes());
        if let Some(input) = &mut self.input {
            input.data =
                cells.map(|cells| PackedCells { ones: pack(cells.ones()), known: cells.known().map(pack) });
        }
    }

    /// The data, if it is included.
    pub fn dataset(&self) -> Option<Dataset> {
        let unpack = |bits: &String| {
            BitTensor::from_packed_bytes(&self.network.shape(), &BASE64_STANDARD.decode(bits).ok()?)
        };
        let data = self.input.as_ref()?.data.as_ref()?;
        let known = match &data.known {
            Some(known) => Some(unpack(known)?),
            None => None,
        };
        Some(Dataset {
            name: self.title.clone().unwrap_or_default(),
            cells: Cells::new(unpack(&data.ones)?, known),
            modes: self.modes(),
        })
    }
}
