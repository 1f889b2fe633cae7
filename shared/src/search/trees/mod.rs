//! Refining a whole network against the input.

mod branch;
mod core;
mod grow;
mod kicks;
mod landscape;
mod lockstep;
mod problem;
mod rotation;
mod star;
mod tree;
mod walk;

pub(crate) use lockstep::{Opening, room_for_starts};
pub(crate) use problem::Problem;
pub use problem::{begin, begin_in_lockstep};

use crate::columns::solve::{Context, Crew, Halt};
use crate::data::network::Network;

/// From this rank on, one walk goes on gaining for longer than a search lasts.
pub(crate) const MANY_COMPONENTS: usize = 9;

/// A search that always has a best network, which only ever improves.
pub trait Refinement {
    /// Searches for a fixed amount of work, in each of the crew's lanes.
    fn round(&mut self, crew: &mut Crew) -> Result<(), Halt>;

    /// Clears the bits of the best network that do nothing.
    fn prune(&mut self, context: &mut Context) -> Result<(), Halt>;

    /// Whether it has been at a local optimum. Until then, a search should not end for lack of patience.
    fn has_settled(&self) -> bool {
        true
    }

    fn errors(&self) -> u64;

    fn network(&self) -> Network;
}
