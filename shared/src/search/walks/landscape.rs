//! What independent walks and those in lockstep share: the moves, and when a start is given up.

use crate::columns::qubo::Ties;
use crate::columns::solve::{Context, Halt};
use crate::data::network::Network;
use crate::search::packed::Problem;

/// A start is given up after this many idle kicks, plus as many as its last gain took.
const PATIENCE: usize = 100;

/// The moves on one kind of network.
pub(crate) trait Landscape: Sync {
    type State: Clone + Send + Sync;

    fn read(&self, network: &Network) -> Self::State;

    fn write(&self, state: &Self::State) -> Network;

    /// A fresh state, built from the input.
    fn start(&self, context: &mut Context) -> Result<Self::State, Halt>;

    /// Fits each node once, which never adds errors, and returns the errors afterwards.
    fn sweep(&self, state: &mut Self::State, ties: Ties, context: &mut Context) -> Result<u64, Halt>;

    fn kick(&self, state: &mut Self::State, context: &mut Context) -> Result<(), Halt>;
}

#[derive(Clone)]
pub(crate) struct Scored<S> {
    pub state: S,
    pub errors: u64,
}

impl<S: Clone> Scored<S> {
    /// The state to beat.
    pub fn first(landscape: &impl Landscape<State = S>, problem: &Problem) -> Self {
        let (network, errors) = problem.first();
        Self { state: landscape.read(&network), errors }
    }

    /// Whether more sweeps are useless, given the errors before the last one and before the kick. Back at
    /// that bar, the kick has most likely just been undone.
    pub fn has_settled(&self, before: u64, bar: u64) -> bool {
        [before, bar, 0].contains(&self.errors)
    }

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

#[derive(Clone)]
pub(crate) enum Move<S> {
    Start,
    Kick(S),
    Sweep(Scored<S>),
}

impl<S> Move<S> {
    /// Only a sweep knows the errors that it leaves.
    pub fn make(
        self,
        landscape: &impl Landscape<State = S>,
        context: &mut Context,
    ) -> Result<Scored<S>, Halt> {
        let unswept = |state| Scored { state, errors: u64::MAX };
        match self {
            Self::Start => landscape.start(context).map(unswept),
            Self::Kick(mut state) => landscape.kick(&mut state, context).map(|()| unswept(state)),
            Self::Sweep(Scored { mut state, .. }) => {
                // Sparse ties leave room for neighbours to grow, and full ones let them shrink.
                let ties =
                    [Ties::FewestOnes, Ties::MostOnes, Ties::Random, Ties::Random][context.random().below(4)];
                let errors = context.looking_ahead(|context| landscape.sweep(&mut state, ties, context))?;
                Ok(Scored { state, errors })
            }
        }
    }
}

/// What has come of one start.
pub(crate) struct Trail<S> {
    current: Option<Scored<S>>,
    /// Kicks since the start, and at the last gain.
    kicks: usize,
    gained: usize,
}

impl<S: Clone> Trail<S> {
    pub fn at(current: Option<Scored<S>>) -> Self {
        Self { current, kicks: 0, gained: 0 }
    }

    /// The errors that a kick must not exceed.
    pub fn bar(&self) -> u64 {
        self.current.as_ref().map_or(u64::MAX, |current| current.errors)
    }

    pub fn next_move(&self) -> Move<S> {
        self.current.as_ref().map_or(Move::Start, |current| Move::Kick(current.state.clone()))
    }

    /// Takes the outcome of a kick.
    pub fn record(&mut self, reached: Scored<S>) {
        self.kicks += 1;
        if reached.errors < self.bar() {
            self.gained = self.kicks;
        }
        if reached.errors <= self.bar() {
            self.current = Some(reached);
        }
    }

    pub fn is_spent(&self) -> bool {
        self.kicks > PATIENCE + 2 * self.gained
    }
}
