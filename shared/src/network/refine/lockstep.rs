//! Refinement for a solver whose calls are dear.
//!
//! A sweep asks for one small batch after another, which would waste a QPU call on each. Here the
//! solver postpones what it has not seen, and leaves those bits as they are. Several kicked copies
//! are swept like that, one call answers all their questions, and they are swept again.

use super::Refinement;
use super::walk::{Landscape, Scored};
use crate::network::Network;
use crate::qubo::Ties;
use crate::solve::{Context, Crew, Halt};

const MAX_CALLS_PER_ROUND: usize = 5;

pub(super) struct Lockstep<L: Landscape> {
    landscape: L,
    best: Scored<L::State>,
    copies: usize,
}

impl<L: Landscape> Lockstep<L> {
    /// Keeps as many copies as ask about one call's worth of problems.
    pub fn new(landscape: L, start: &Network, errors: u64, capacity: usize) -> Self {
        let fibres: usize = start
            .nodes
            .iter()
            .map(|node| node.bits.len() / node.bits.shape().iter().min().unwrap_or(&1))
            .sum();
        let best = Scored { state: landscape.read(start), errors };
        Self { landscape, best, copies: (capacity / fibres).clamp(2, 32) }
    }

    fn generation(&mut self, context: &mut Context) -> Result<(), Halt> {
        let mut copies = vec![self.best.state.clone(); self.copies];
        copies[1..].iter_mut().try_for_each(|copy| self.landscape.kick(copy, context))?;
        for call in 0..=MAX_CALLS_PER_ROUND {
            for copy in &mut copies {
                let errors = self.landscape.sweep(copy, Ties::Stay, context)?;
                if errors <= self.best.errors {
                    self.best = Scored { state: copy.clone(), errors };
                }
            }
            if self.best.errors == 0
                || call == MAX_CALLS_PER_ROUND
                || !context.solver.catch_up(&mut context.meter)?
            {
                break;
            }
        }
        Ok(())
    }
}

impl<L: Landscape> Refinement for Lockstep<L> {
    fn round(&mut self, crew: &mut Crew) -> Result<(), Halt> {
        crew.first().solver.postpone();
        self.generation(crew.first())
    }

    fn prune(&mut self, context: &mut Context) -> Result<(), Halt> {
        context.solver.postpone();
        self.best.prune(&self.landscape, context)
    }

    fn errors(&self) -> u64 {
        self.best.errors
    }

    fn network(&self) -> Network {
        self.landscape.write(&self.best.state)
    }
}
