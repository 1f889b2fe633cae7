//! How long a round is, how wide and how warm. All go by work, and so are the same on any machine.

use crate::columns::solve::Round;

/// A round is a part of the search so far. Short ones notice an early finish, and long ones keep
/// threads from waiting for one another.
#[derive(Clone, Copy)]
pub(crate) struct Rounds {
    pub parts: u64,
    pub least: u64,
    pub most: u64,
}

impl Rounds {
    /// For a search that [cools](Cooling).
    pub const ANNEALING: Self = Self { parts: 16, least: 100_000, most: 8_000_000 };

    /// The work for a lane's next round, after so much.
    pub fn grant(self, spent: u64) -> u64 {
        (spent / self.parts).clamp(self.least, self.most)
    }
}

/// The rounds of a search whose steps take whatever work the data makes of them.
#[derive(Clone, Copy)]
pub(crate) struct Cadence {
    rounds: Rounds,
    /// A round has so many steps once the search is old enough. With fewer, most lanes wait for one long step.
    steps_per_round: u64,
    /// There are as many lanes as can each expect so many steps, but no fewer than `narrowest`.
    depth: u64,
    narrowest: usize,
    /// The work that the search is expected to get.
    outlook: u64,
    /// So far: the work of all lanes, their steps, and the work of a mean lane.
    work: u64,
    steps: u64,
    age: u64,
}

impl Cadence {
    /// However long its steps, a longer round would hold up the progress that is shown.
    const LONGEST: u64 = 128_000_000;

    pub const fn new(rounds: Rounds, steps_per_round: u64, depth: u64, narrowest: usize) -> Self {
        Self { rounds, steps_per_round, depth, narrowest, outlook: u64::MAX, work: 0, steps: 0, age: 0 }
    }

    pub fn expecting(self, outlook: u64) -> Self {
        Self { outlook, ..self }
    }

    /// The lanes of the next round, among so many, and the work for each.
    pub fn next(&self, lanes: usize) -> (usize, u64) {
        let step = self.work.checked_div(self.steps).unwrap_or(0);
        let afforded = self.outlook.max(self.work).checked_div(self.depth * step).unwrap_or(0);
        // An even number, for two cores.
        let width = (afforded.min(lanes as u64) as usize / 2 * 2).max(self.narrowest).min(lanes);
        let even = (self.steps_per_round * step).min(self.age / 3).min(Self::LONGEST);
        (width, self.rounds.grant(self.age).max(even))
    }

    pub fn record<R>(&mut self, round: &Round<R>) {
        (self.work, self.steps) = (self.work + round.work, self.steps + round.steps);
        self.age += round.work / round.reports.len().max(1) as u64;
    }
}

/// Coolings in a row, each as long as all the search before it.
pub(crate) struct Cooling {
    /// The work of the first.
    first: u64,
    /// The share of each after which no loss is kept.
    frozen: f64,
    /// The work at which the current one began, and at which it ends.
    span: [u64; 2],
}

impl Cooling {
    pub const fn new(first: u64, frozen: f64) -> Self {
        Self { first, frozen, span: [0; 2] }
    }

    /// Whether a cooling begins after this much work. One starts from the best network.
    pub fn begins(&mut self, now: u64) -> bool {
        let begins = now >= self.span[1];
        if begins {
            self.begins_anew(now);
        }
        begins
    }

    /// For one that should not count the work since it began.
    pub fn begins_anew(&mut self, now: u64) {
        self.span = [now, now + now.max(self.first)];
    }

    /// From 1 to 0, in the current cooling.
    pub fn warmth(&self, now: u64) -> f64 {
        let phase = (now - self.span[0]) as f64 / (self.span[1] - self.span[0]) as f64;
        (1.0 - phase / self.frozen).max(0.0)
    }
}
