//! The functions that ran the engine, and what they were given.

use crate::columns::qpu::{Properties, Qpu, SimulatedQpu};
use crate::data::{Data, Dataset, Error};
use crate::estimator::{Control, Estimate, Estimator, Fitted};
use crate::result::{Document, Ending, Progress, Report};
use crate::settings::{Request, Settings};
use crate::teaching::experiment::{Outcome, Sweep, SweepRequest};

/// Finds a network for some data. Once begun, a run always gives its best network.
#[deprecated(note = "use `Estimator::fit_with`")]
pub fn analyse(data: &Data, request: &Request, host: Host) -> Result<Report, InvalidSettings> {
    Estimator::from(request.clone()).find(data, host.control()).map_err(invalid)
}

/// As [`analyse`], for a tree at weight 1.
#[deprecated(note = "use `Estimator::fit_with`")]
pub fn decompose(dataset: &Dataset, settings: &Settings, host: Host) -> Result<Document, InvalidSettings> {
    settings.validate(dataset.cells.shape()).map_err(InvalidSettings)?;
    Ok(analyse(&dataset.into(), &settings.clone().into(), host)?.document)
}

/// Rehearses a run on a simulation of this chip, and counts its calls.
#[deprecated(note = "use `Estimator::estimate`")]
pub fn rehearse(
    data: &Data,
    request: &Request,
    chip: &dyn Qpu,
    observer: &dyn Observer,
) -> Result<Estimate, InvalidSettings> {
    Estimator::from(request.clone()).estimate(data, chip, Host::new(observer).control()).map_err(invalid)
}

/// As [`rehearse`], for a tree at weight 1.
#[deprecated(note = "use `Estimator::estimate`")]
pub fn estimate(
    dataset: &Dataset,
    settings: &Settings,
    chip: &Properties,
    observer: &dyn Observer,
) -> Result<Estimate, InvalidSettings> {
    rehearse(&dataset.into(), &settings.clone().into(), &SimulatedQpu::from(chip.clone()), observer)
}

/// The settings cannot be used, or not with this data.
#[deprecated(note = "use `Error`")]
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct InvalidSettings(pub String);

fn invalid(error: Error) -> InvalidSettings {
    InvalidSettings(error.to_string())
}

/// What the caller provides.
#[deprecated(note = "use `Control`")]
pub struct Host<'a> {
    pub observer: &'a dyn Observer,
    pub threads: usize,
    /// Needed for the solver `dwave`.
    pub qpu: Option<Box<dyn Qpu + 'a>>,
}

impl<'a> Host<'a> {
    /// One thread, and no QPU.
    pub fn new(observer: &'a dyn Observer) -> Self {
        Self { observer, threads: 1, qpu: None }
    }

    fn control(self) -> Control<'a> {
        let Self { observer, threads, qpu } = self;
        let control = Control::new().threads(threads).qpu(qpu).clock(|| observer.seconds());
        control.cancel_when(|| observer.cancelled()).on_progress(|progress, best| {
            let report = best.map(|best| move || best().into_report());
            observer.report(progress, report.as_ref().map(|report| report as _));
        })
    }
}

/// What the caller hears of a run, and how it ends one.
#[deprecated(note = "use `Control`")]
pub trait Observer: Sync {
    /// Since the run began. While this is 0, a time limit goes by the system's clock.
    fn seconds(&self) -> f64 {
        0.0
    }

    fn cancelled(&self) -> bool {
        false
    }

    /// Called many times a second. Once there is a whole network, `best` builds its result.
    fn progress(&self, _progress: &Progress, _best: Option<&dyn Fn() -> Document>) {}

    /// What the engine calls: [`progress`](Self::progress), with the whole report on offer.
    fn report(&self, progress: &Progress, best: Option<&dyn Fn() -> Report>) {
        let document = best.map(|best| move || best().document);
        self.progress(progress, document.as_ref().map(|document| document as _));
    }
}

/// No progress and no cancelling, and no clock unless there is a time limit.
#[deprecated(note = "use `Control::new`")]
pub struct Unobserved;

impl Observer for Unobserved {}

impl Report {
    /// Records how full each pattern is, for blocks and for small trees with labels.
    #[deprecated(note = "`Estimator::fit` does this")]
    pub fn with_fills(self, data: &Data) -> Self {
        let time_limit = self.request.as_ref().and_then(|request| request.settings.time_limit);
        Fitted::from(self).compared_with(data, time_limit).into_report()
    }
}

impl Sweep {
    #[deprecated(note = "use `SweepRequest::run_trial`")]
    pub fn run(
        &self,
        index: usize,
        data: Option<&Dataset>,
        earlier: &[Outcome],
        host: Host,
    ) -> Result<Outcome, Ending> {
        SweepRequest::from(self.clone()).run(index, data, earlier, host)
    }
}

impl SweepRequest {
    #[deprecated(note = "use `SweepRequest::run_trial`")]
    pub fn run(
        &self,
        index: usize,
        data: Option<&Dataset>,
        earlier: &[Outcome],
        host: Host,
    ) -> Result<Outcome, Ending> {
        self.run_trial(index, data, earlier, host.control())
    }
}
