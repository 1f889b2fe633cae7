//! What a fit gets from its caller, besides settings and data.

use super::Fitted;
use super::clock::Clock;
use super::own_sampler::{OwnSampler, SamplerCall};
use super::own_solver::OwnSolver;
use crate::columns::qpu::Qpu;
use crate::columns::solve::{ColumnSolver, Interrupt};
use crate::data::bits::BitMatrix;
use crate::result::Progress;
use crate::search::SharedSolver;

pub(super) type OnProgress<'a> = dyn FnMut(&Progress, Option<&dyn Fn() -> Fitted>) + 'a;

/// Progress, cancelling, the clock, threads, and a chip or a solver of your own.
///
/// Only a cancel, a time limit's clock, and the answers of such a chip or solver affect the network.
#[non_exhaustive]
#[must_use]
pub struct Control<'a> {
    pub(super) threads: usize,
    pub(super) clock: Clock<'a>,
    pub(super) cancelled: Box<Interrupt<'a>>,
    pub(super) on_progress: Box<OnProgress<'a>>,
    pub(super) qpu: Option<Box<dyn Qpu + 'a>>,
    pub(super) solver: Option<Box<dyn SharedSolver + Send + 'a>>,
}

impl<'a> Control<'a> {
    /// All cores, and nothing else. Without a time limit no clock is read, so a result's seconds are 0.
    pub fn new() -> Self {
        Self {
            threads: std::thread::available_parallelism().map_or(1, usize::from),
            clock: Clock::default(),
            cancelled: Box::new(|| false),
            on_progress: Box::new(|_, _| {}),
            qpu: None,
            solver: None,
        }
    }

    /// At most so many. WebAssembly has one.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Called many times a second, on the caller's thread. Once there is a whole network, its second
    /// argument builds the best result so far.
    pub fn on_progress(self, hear: impl FnMut(&Progress, Option<&dyn Fn() -> Fitted>) + 'a) -> Self {
        Self { on_progress: Box::new(hear), ..self }
    }

    /// Asked often, from any thread. A cancelled fit still gives its best network.
    pub fn cancel_when(self, is_cancelled: impl Fn() -> bool + Sync + 'a) -> Self {
        Self { cancelled: Box::new(is_cancelled), ..self }
    }

    /// Records the seconds, in the progress and in the result.
    pub fn timed(mut self) -> Self {
        self.clock.is_timed = true;
        self
    }

    /// The seconds since the fit began, in place of the system's. That still stands in while this gives 0.
    pub fn clock(mut self, seconds: impl Fn() -> f64 + Sync + 'a) -> Self {
        self.clock.own = Some(Box::new(seconds));
        self
    }

    /// The chip that the solvers `dwave` and `qpu-sim` anneal on.
    pub fn qpu(self, qpu: impl Into<Option<Box<dyn Qpu + 'a>>>) -> Self {
        Self { qpu: qpu.into(), ..self }
    }

    /// Answers the column problems in place of the settings' solver, on one thread. An answer that is worse
    /// than its incumbent is ignored.
    pub fn solver(self, solver: impl ColumnSolver + 'a) -> Self {
        Self { solver: Some(Box::new(OwnSolver::new(Box::new(solver)))), ..self }
    }

    /// As [`solver`](Self::solver), for a sampler of QUBOs whose calls are dear, as a chip's are. Each call has up to
    /// so many problems, or by default 1,024 variables. It gives a row for each variable, and a column for each read.
    pub fn sampler(
        self,
        problems: impl Into<Option<usize>>,
        sample: impl FnMut(&SamplerCall) -> Result<BitMatrix, String> + Send + 'a,
    ) -> Self {
        Self { solver: Some(Box::new(OwnSampler::new(Box::new(sample), problems.into()))), ..self }
    }
}

impl Default for Control<'_> {
    fn default() -> Self {
        Self::new()
    }
}
