//! What independent walkers and those in lockstep share: the moves, and when a start is given up.

use crate::columns::qubo::Ties;
use crate::columns::solve::{Context, Halt};
use crate::data::network::Network;
use crate::data::random::Random;

/// A start is given up after this many idle kicks, plus as many as its last gain took.
const PATIENCE: usize = 100;

/// The moves on one kind of network.
pub(super) trait Landscape: Sync {
    type State: Clone + Send;

    fn read(&self, network: &Network) -> Self::State;

    fn write(&self, state: &Self::State) -> Network;

    /// A fresh state, built from the input.
    fn start(&self, context: &mut Context) -> Result<Self::State, Halt>;

    /// Fits each node once, which never adds errors, and returns the errors afterwards.
    fn sweep(&self, state: &mut Self::State, ties: Ties, context: &mut Context) -> Result<u64, Halt>;

    fn kick(&self, state: &mut Self::State, context: &mut Context) -> Result<(), Halt>;
}

#[derive(Clone)]
pub(super) struct Scored<S> {
    pub state: S,
    pub errors: u64,
}

impl<S: Clone> Scored<S> {
    /// Clears bits that do nothing. Twice, since clearing one node's bits idles its neighbours'.
    pub fn prune(
        &mut self,
        landscape: &impl Landscape<State = S>,
        context: &mut Context,
    ) -> Result<(), Halt> {
        let mut state = self.state.clone();
        landscape.sweep(&mut state, Ties::FewestOnes, context)?;
        let errors = landscape.sweep(&mut state, Ties::FewestOnes, context)?;
        *self = Self { state, errors };
        Ok(())
    }
}

/// Whether a start that has had these kicks, and last gained at that one, is given up.
pub(super) fn is_spent(kicks: usize, gained: usize) -> bool {
    kicks > PATIENCE + 2 * gained
}

/// Sparse ties leave room for neighbours to grow, and full ones let them shrink.
pub(super) fn random_ties(random: &mut Random) -> Ties {
    [Ties::FewestOnes, Ties::MostOnes, Ties::Random, Ties::Random][random.below(4)]
}
