//! Taking out of a tree the components that do not pay for their description.

use crate::columns::solve::Interrupt;
use crate::data::bits::Cells;
use crate::data::cost::Fit;
use crate::data::network::Network;

/// Trimming multiplies the network out for each component, up to this many cells in all.
const MAX_TRIMMING_CELLS: u64 = 1 << 32;

impl Network {
    /// Drops each bond component without which the description is shorter. Returns the new fit too.
    pub(super) fn trimmed(&self, cells: &Cells, fit: Fit, interrupt: &Interrupt) -> (Self, Fit) {
        let (mut best, known) = ((self.clone(), fit), cells.count_known());
        let components = self
            .bonds()
            .into_iter()
            .flat_map(|bond| (0..self.size(bond).unwrap_or(0)).rev().map(move |component| (bond, component)));
        let affordable = (MAX_TRIMMING_CELLS / cells.ones().len() as u64) as usize;
        for (bond, component) in components.take(affordable).take_while(|_| !interrupt()) {
            let size = best.0.size(bond).unwrap_or(0);
            if size > component.max(1) {
                let (trial, fit) = best.0.without_component(bond, component, cells);
                if trial.description_bits(&fit, known) < best.0.description_bits(&best.1, known) {
                    best = (trial, fit);
                }
            }
        }
        best
    }

    /// The network without one component of a bond that has several, and its fit.
    pub(super) fn without_component(&self, bond: &str, component: usize, cells: &Cells) -> (Self, Fit) {
        let kept = Vec::from_iter((0..self.size(bond).unwrap_or(0)).filter(|&other| other != component));
        let network = self.clone().with_components(bond, &kept).without_idle_components();
        let fit = Fit::of_cells(cells, &network.contract());
        (network, fit)
    }
}
