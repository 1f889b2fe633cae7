//! Telling the observer how a run is going, and keeping its record.

use serde::{Deserialize, Serialize};

use super::document::MAX_TITLE_CHARS;
use super::strategies::Found;
use super::{Document, Ending, FORMAT, Input, RankTrial, Settings, TracePoint};
use crate::formats::Dataset;
use crate::network::Network;
use crate::qpu::Account;
use crate::solve::{Halt, Tally};

/// The trace is thinned when it reaches this many points.
const MAX_TRACE: usize = 400;

/// The engine's only link to the outside: it has no clock or I/O of its own.
pub trait Observer: Sync {
    /// Since the run began.
    fn seconds(&self) -> f64 {
        0.0
    }

    fn cancelled(&self) -> bool {
        false
    }

    /// Called many times a second. Once there is a whole network, `best` builds its result.
    fn progress(&self, _progress: &Progress, _best: Option<&dyn Fn() -> Document>) {}
}

/// No clock, no progress and no cancelling.
pub struct Unobserved;

impl Observer for Unobserved {}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Progress {
    /// From 0 to 1. A gain buys more time, so this can stand still.
    pub fraction: f64,
    pub stage: String,
    #[serde(flatten)]
    pub point: TracePoint,
}

pub(super) struct Monitor<'a, 'q> {
    dataset: &'a Dataset,
    settings: &'a Settings,
    observer: &'a dyn Observer,
    account: Option<&'a Account<'q>>,
    trace: Vec<TracePoint>,
    fraction: f64,
    /// The part of the progress bar that the current search fills.
    pub span: [f64; 2],
    /// Of the searches that have ended.
    pub work: u64,
    pub solved: Tally,
    pub ranks: Vec<RankTrial>,
    /// While ranks are compared, the network that leads.
    pub leader: Option<Found>,
}

impl<'a, 'q> Monitor<'a, 'q> {
    pub fn new(
        dataset: &'a Dataset,
        settings: &'a Settings,
        observer: &'a dyn Observer,
        account: Option<&'a Account<'q>>,
    ) -> Self {
        let (trace, solved, ranks) = Default::default();
        Self {
            dataset,
            settings,
            observer,
            account,
            trace,
            fraction: 0.0,
            span: [0.0, 1.0],
            work: 0,
            solved,
            ranks,
            leader: None,
        }
    }

    /// `fraction` and `work` are those of the current search.
    pub fn report(
        &mut self,
        stage: &str,
        fraction: f64,
        work: u64,
        errors: u64,
        network: Option<&dyn Fn() -> Network>,
    ) {
        let point = self.point(work, errors);
        if self.trace.last().is_none_or(|last| last.errors != errors) {
            if self.trace.len() == MAX_TRACE {
                self.trace = self.trace.iter().copied().step_by(2).collect();
            }
            self.trace.push(point);
        }
        let fraction = match self.settings.time_limit {
            Some(limit) => point.seconds / limit,
            None => self.span[0] + fraction * (self.span[1] - self.span[0]),
        };
        self.fraction = fraction.clamp(self.fraction, 1.0);
        let progress = Progress { fraction: self.fraction, stage: stage.to_owned(), point };
        let best = || match (&self.leader, network) {
            (None, Some(network)) => self.document(network(), point, Ending::Cancelled),
            (leader, _) => {
                let leader = leader.as_ref().expect("offered only if there is a network");
                self.document(leader.network.clone(), self.point(work, leader.errors), Ending::Cancelled)
            }
        };
        self.observer.progress(&progress, (self.leader.is_some() || network.is_some()).then_some(&best));
    }

    pub fn finish(&self, found: Found) -> Document {
        let ending = match found.halt {
            None => Ending::Done,
            Some(Halt::Interrupted) if self.observer.cancelled() => Ending::Cancelled,
            Some(Halt::Interrupted) => Ending::TimeLimit,
            Some(Halt::Budget) => Ending::Budget,
            Some(Halt::Solver(reason)) => Ending::Failed(reason),
        };
        self.document(found.network, self.point(0, found.errors), ending)
    }

    fn point(&self, work: u64, errors: u64) -> TracePoint {
        TracePoint {
            seconds: self.observer.seconds(),
            work: self.work + work,
            qpu_seconds: self.account.map_or(0.0, Account::seconds),
            errors,
        }
    }

    fn document(&self, network: Network, last: TracePoint, ending: Ending) -> Document {
        Document {
            format: FORMAT,
            title: Some(self.dataset.name.chars().take(MAX_TITLE_CHARS).collect())
                .filter(|_| !self.dataset.name.is_empty()),
            errors: last.errors,
            network: network.without_idle_components(),
            qpu: self.account.map(Account::log),
            settings: Some(self.settings.clone()),
            input: Some(Input::describing(self.dataset)),
            ending,
            seconds: last.seconds,
            trace: self.trace.iter().copied().chain([last]).collect(),
            solved: self.solved.clone(),
            ranks: self.ranks.clone(),
        }
    }
}
