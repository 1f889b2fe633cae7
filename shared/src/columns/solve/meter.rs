//! Counting work, and noticing when to stop.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use strum::{Display, EnumCount, VariantArray};

use crate::data::random::Random;

/// Work between two looks at the [`Interrupt`], which may read a clock.
const POLL_INTERVAL: u64 = 200_000;

/// Says whether to stop now.
pub type Interrupt<'a> = dyn Fn() -> bool + Sync + 'a;

/// For a pass over listed cells, which is charged no work. `None` if it should stop at this one.
#[inline]
pub(crate) fn go_on(cell: usize, interrupt: &Interrupt) -> Option<()> {
    (!(cell + 1).is_multiple_of(1 << 16) || !interrupt()).then_some(())
}

/// Why a search ended early.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Halt {
    /// Cancelled, or out of time.
    Interrupted,
    /// The next QPU call would exceed the budget.
    Budget,
    /// The solver cannot go on, for the reason given.
    Solver(String),
}

/// How a column problem got its answer.
#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Serialize,
    Deserialize,
    Display,
    EnumCount,
    VariantArray,
)]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
pub enum Method {
    Exact,
    BitFlips,
    Sa,
    Steepest,
    Tabu,
    QpuSim,
    Dwave,
    /// Equal to a problem solved before.
    Remembered,
    /// Without terms, so that every answer is as good as any other.
    Empty,
}

impl Method {
    /// Follows a number of problems.
    pub fn phrase(self) -> &'static str {
        match self {
            Self::Exact => "by enumeration",
            Self::BitFlips => "by bit flips",
            Self::Sa => "by simulated annealing",
            Self::Steepest => "by steepest descent",
            Self::Tabu => "by tabu search",
            Self::QpuSim => "on the simulated QPU",
            Self::Dwave => "on the D-Wave QPU",
            Self::Remembered => "equal to one solved before",
            Self::Empty => "with nothing to decide",
        }
    }
}

/// Column problems, counted by how they were answered.
pub type Tally = BTreeMap<Method, u64>;

/// One thread's random numbers and accounts. Effort is counted in work, of which a unit takes
/// roughly a nanosecond, so that a run does not depend on the machine's speed.
pub struct Meter<'a> {
    pub random: Random,
    pub(super) accounts: Accounts,
    interrupt: &'a Interrupt<'a>,
    next_poll: u64,
    /// The calls of a sampler, and the problems that were handed back unanswered to wait for one.
    pub(super) calls: u64,
    pub(super) postponed: u64,
    /// Whether the solver may postpone the problems at hand.
    pub(super) is_postponing: bool,
    /// Only the meter of a resumable step has one.
    pub(super) attempt: Option<Attempt>,
}

#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub(super) struct Accounts {
    work: u64,
    solved: [u64; Method::COUNT],
}

/// What the meter of a resumable step knows of the attempt under way.
#[derive(Clone, Copy, Default)]
pub(super) struct Attempt {
    pub may_guess: bool,
    pub has_guessed: bool,
}

impl<'a> Meter<'a> {
    pub fn new(random: Random, interrupt: &'a Interrupt<'a>) -> Self {
        Self {
            random,
            accounts: Accounts::default(),
            interrupt,
            next_poll: POLL_INTERVAL,
            calls: 0,
            postponed: 0,
            is_postponing: false,
            attempt: None,
        }
    }

    pub fn work(&self) -> u64 {
        self.accounts.work
    }

    pub(crate) fn calls(&self) -> u64 {
        self.calls
    }

    #[inline]
    pub fn spend(&mut self, work: usize) -> Result<(), Halt> {
        self.spend_long(work as u64)
    }

    /// As [`spend`](Self::spend), for amounts that overflow WASM's 32-bit `usize`.
    #[inline]
    pub fn spend_long(&mut self, work: u64) -> Result<(), Halt> {
        self.accounts.work += work;
        if self.accounts.work >= self.next_poll {
            self.check()?;
            self.next_poll = self.accounts.work + POLL_INTERVAL;
        }
        Ok(())
    }

    pub fn interrupt(&self) -> &'a Interrupt<'a> {
        self.interrupt
    }

    pub fn ignore_interrupts(&mut self) {
        self.heed(&|| false);
    }

    /// From now on, only this stops it.
    pub(crate) fn heed(&mut self, interrupt: &'a Interrupt<'a>) {
        self.interrupt = interrupt;
    }

    /// Asks at once whether to stop.
    pub fn check(&self) -> Result<(), Halt> {
        if (self.interrupt)() { Err(Halt::Interrupted) } else { Ok(()) }
    }

    pub fn count(&mut self, method: Method, problems: usize) {
        self.accounts.solved[method as usize] += problems as u64;
    }

    pub fn add_to(&self, tally: &mut Tally) {
        for (&method, solved) in
            Method::VARIANTS.iter().zip(self.accounts.solved).filter(|&(_, solved)| solved > 0)
        {
            *tally.entry(method).or_default() += solved;
        }
    }
}
