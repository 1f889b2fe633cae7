//! How long a round is, and how warm. Both go by work, and so are the same on any machine.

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

    /// The warmth after this much work, from 1 to 0, and whether a cooling begins. One starts from the best network.
    pub fn at(&mut self, now: u64) -> (f64, bool) {
        let begins = now >= self.span[1];
        if begins {
            self.span = [now, now + now.max(self.first)];
        }
        let phase = (now - self.span[0]) as f64 / (self.span[1] - self.span[0]) as f64;
        ((1.0 - phase / self.frozen).max(0.0), begins)
    }
}
