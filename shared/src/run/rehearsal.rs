//! Telling what a run will cost on a QPU, before any of its time is spent.

use serde::{Deserialize, Serialize};

use super::{Ending, InvalidSettings, Observer, Request, Settings, run};
use crate::formats::{Data, Dataset};
use crate::qpu::{Account, Properties, Qpu, SimulatedQpu};
use crate::text;

/// What a run is likely to cost on a QPU.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Estimate {
    pub calls: usize,
    pub access_seconds: f64,
    /// The budget would end the run early.
    pub over_budget: bool,
}

impl std::fmt::Display for Estimate {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        let (calls, time) = (text::counted(self.calls as u64, "call"), text::duration(self.access_seconds));
        let ending = if self.over_budget { ", at which point the budget would end the run" } else { "" };
        write!(formatter, "an estimated {calls} and {time} of QPU time{ending}")
    }
}

/// As [`rehearse`], for a tree at weight 1.
pub fn estimate(
    dataset: &Dataset,
    settings: &Settings,
    chip: &Properties,
    observer: &dyn Observer,
) -> Result<Estimate, InvalidSettings> {
    rehearse(&dataset.into(), &settings.clone().into(), &SimulatedQpu::from(chip.clone()), observer)
}

/// Rehearses a run on a simulation of this chip, and counts its calls.
pub fn rehearse(
    data: &Data,
    request: &Request,
    chip: &dyn Qpu,
    observer: &dyn Observer,
) -> Result<Estimate, InvalidSettings> {
    let account = Account::new(Box::new(SimulatedQpu::like(chip)), request.settings.qpu, false);
    let mut request = request.clone();
    request.settings.time_limit = None;
    let report = run(data, &request, observer, 1, Some(&account))?;
    let log = account.log();
    Ok(Estimate {
        calls: log.calls,
        access_seconds: log.access_seconds,
        over_budget: report.document.ending == Ending::Budget,
    })
}
