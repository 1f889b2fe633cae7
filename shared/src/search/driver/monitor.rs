//! Telling the caller how a fit is going, and keeping its log.

use super::{Found, Status, Trial};
use crate::columns::solve::Tally;
use crate::result::{Comparison, Progress, TracePoint};

/// The trace is thinned when it reaches this many points.
const MAX_TRACE: usize = 400;

pub(crate) trait Listener {
    /// Adds the time, and the QPU's.
    fn point(&self, work: u64, errors: u64) -> TracePoint;

    fn progress(&self, progress: &Progress, log: &Log, best: Option<&dyn Fn() -> Found>);
}

/// For a search that is one lane's job.
pub(crate) struct Unheard;

impl Listener for Unheard {
    fn point(&self, work: u64, errors: u64) -> TracePoint {
        TracePoint { seconds: 0.0, work, qpu_seconds: 0.0, errors }
    }

    fn progress(&self, _: &Progress, _: &Log, _: Option<&dyn Fn() -> Found>) {}
}

/// What a result says of its searches.
#[derive(Default)]
pub(crate) struct Log {
    pub trace: Vec<TracePoint>,
    /// Of the searches that have ended.
    pub work: u64,
    pub longest_path: u64,
    pub solved: Tally,
    pub compared: Option<Comparison>,
    pub lower_bound: Option<usize>,
}

pub(crate) struct Monitor<'a> {
    listener: &'a dyn Listener,
    time_limit: Option<f64>,
    fraction: f64,
    /// The stage, if its searches only prepare for another, and so have nothing to show.
    aside: Option<&'static str>,
    /// The part of the progress bar that the current search fills.
    pub span: [f64; 2],
    pub log: Log,
    /// While candidates are compared, the best of those whose search has ended.
    pub leader: Option<Trial>,
}

impl<'a> Monitor<'a> {
    pub fn new(listener: &'a dyn Listener, time_limit: Option<f64>) -> Self {
        Self {
            listener,
            time_limit,
            fraction: 0.0,
            aside: None,
            span: [0.0, 1.0],
            log: Log::default(),
            leader: None,
        }
    }

    pub fn aside(&self, stage: &'static str) -> Self {
        Self { aside: Some(stage), ..Self::new(self.listener, None) }
    }

    /// Between searches that are not heard.
    pub fn report_leader(&mut self, stage: String) {
        self.report(stage + "Refining", 1.0, 0, 0, &Status::default(), None);
    }

    /// All of this is of the current search. The caller sees the leader in its place, unless the search
    /// is known to have overtaken that.
    pub(super) fn report(
        &mut self,
        stage: String,
        fraction: f64,
        work: u64,
        errors: u64,
        status: &Status,
        best: Option<&dyn Fn() -> Found>,
    ) {
        self.log.lower_bound = status.lower_bound;
        if let Some(stage) = self.aside {
            let (stage, point) = (stage.into(), self.listener.point(0, errors));
            return self.listener.progress(&Progress { fraction: 0.0, stage, point }, &self.log, None);
        }
        let (log, bits) = (&mut self.log, status.description_bits);
        let leader = self.leader.as_ref().filter(|leader| bits.is_none_or(|bits| leader.score <= bits));
        let errors = leader.map_or(errors, |leader| leader.found.fit.errors());
        let point = self.listener.point(log.work + work, errors);
        if log.trace.last().is_none_or(|last| last.errors != errors) {
            if log.trace.len() == MAX_TRACE {
                log.trace = log.trace.iter().copied().step_by(2).collect();
            }
            log.trace.push(point);
        }
        let fraction = match self.time_limit {
            Some(limit) => point.seconds / limit,
            None => self.span[0] + fraction.min(1.0) * (self.span[1] - self.span[0]),
        };
        self.fraction = fraction.clamp(self.fraction, 1.0);
        let leading = leader.map(|leader| || leader.found.clone());
        let best = leading.as_ref().map(|leading| leading as _).or(best);
        self.listener.progress(&Progress { fraction: self.fraction, stage, point }, log, best);
    }
}
