//! All that the driver asks of a search.

use async_trait::async_trait;

use super::Pace;
use crate::columns::solve::{Context, Crew, Halt};
use crate::data::cost::Fit;
use crate::data::network::Network;
use crate::result::Groups;

/// A search is its start, its moves and its cost. It always has a best network, which only ever improves.
#[async_trait(?Send)]
pub(crate) trait Search {
    /// The part of setting out that takes work, and so can be halted.
    fn start(&mut self, _context: &mut Context) -> Result<(), Halt> {
        Ok(())
    }

    /// Makes moves for a short while, in each of the crew's lanes.
    async fn round(&mut self, crew: &mut Crew) -> Result<(), Halt>;

    /// Of the best network, and lower is better. Unless the status counts the mistakes, it is theirs at the plan's costs.
    fn cost(&self) -> f64;

    /// The best, with its modes in the plan's order.
    fn network(&self) -> Network;

    fn pace(&self) -> Pace;

    /// Clears what does nothing. It is called after a halt too.
    fn tidy(&mut self, _context: &mut Context) -> Result<(), Halt> {
        Ok(())
    }

    fn status(&self) -> Status {
        Status::default()
    }
}

/// What a search knows of its best network, at no cost.
#[derive(Default)]
pub(crate) struct Status {
    /// In place of "Refining".
    pub stage: Option<String>,
    /// Without it, the driver packs the cells and counts.
    pub fit: Option<Fit>,
    pub description_bits: Option<f64>,
    pub groups: Option<Groups>,
    /// No fewer blocks cover the data without errors.
    pub lower_bound: Option<usize>,
    /// The errors to show, for as long as there is no whole network.
    pub errors_of_parts: Option<u64>,
    /// Until it has been at a local optimum, it does not end for lack of patience.
    pub is_unsettled: bool,
    /// For a search that does not end when its errors are few enough.
    pub is_done: Option<bool>,
}
