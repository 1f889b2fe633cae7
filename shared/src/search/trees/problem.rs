//! Choosing the refinement that suits a topology and a solver.

use super::Refinement;
use super::lockstep::{Lockstep, Opening, room_for_starts};
use super::star::Star;
use super::tree::Tree;
use super::walk::Walks;
use crate::columns::factor::PackedMatrix;
use crate::columns::solve::Crew;
use crate::data::bits::Cells;
use crate::data::cost::{Costs, Fit};
use crate::data::network::{Kind, Network, Topology};
use crate::search::matrix::Product;

/// Begins a search, from `start` if there is one; it must have this topology. With `flip_bits`,
/// the matrix search anneals its factors itself as well as asking the solver.
pub fn begin<'a>(
    cells: &'a Cells,
    topology: &Topology,
    start: Option<&Network>,
    flip_bits: bool,
    crew: &Crew,
) -> Box<dyn Refinement + 'a> {
    Problem::new(cells, Costs::EQUAL).begin(topology, start, flip_bits, crew)
}

/// As [`begin`], for a solver that takes `capacity` problems in each costly call.
pub fn begin_in_lockstep<'a>(
    cells: &'a Cells,
    topology: &Topology,
    start: &Network,
    capacity: usize,
) -> Box<dyn Refinement + 'a> {
    Problem::new(cells, Costs::EQUAL).begin_in_lockstep(topology, Opening::Resume(start), capacity)
}

/// Cells, and what getting them wrong costs. The "errors" of its refinements are costs.
#[derive(Clone, Copy)]
pub(crate) struct Problem<'a> {
    cells: &'a Cells,
    costs: Costs,
}

impl<'a> Problem<'a> {
    pub fn new(cells: &'a Cells, costs: Costs) -> Self {
        let ones = cells.ones().count_ones();
        Self { cells, costs: costs.narrowed(ones, cells.count_known() - ones) }
    }

    pub fn begin(
        self,
        topology: &Topology,
        start: Option<&Network>,
        flip_bits: bool,
        crew: &Crew,
    ) -> Box<dyn Refinement + 'a> {
        let Self { cells, costs } = self;
        if topology.nodes.len() == 2 {
            let matrix = PackedMatrix::unfold(cells, &[0]).weighted(costs);
            return Box::new(Product::new(matrix, topology, start, flip_bits, crew.len()));
        }
        let (network, cost) = self.first(topology, start);
        let (resume, lanes) = (start.is_some(), crew.len());
        match topology.kind {
            Kind::Tucker => {
                Box::new(Walks::new(Star::new(cells, topology, costs), &network, cost, resume, lanes))
            }
            _ => Box::new(Walks::new(Tree::new(cells, topology, costs), &network, cost, resume, lanes)),
        }
    }

    pub fn begin_in_lockstep(
        self,
        topology: &Topology,
        opening: Opening,
        capacity: usize,
    ) -> Box<dyn Refinement + 'a> {
        let given = match opening {
            Opening::Fresh => None,
            Opening::Stopgap(network) | Opening::Resume(network) => Some(network),
        };
        let (Self { cells, costs }, (network, cost)) = (self, self.first(topology, given));
        let room = room_for_starts(topology, capacity);
        match topology.kind {
            Kind::Tucker => {
                Box::new(Lockstep::new(Star::new(cells, topology, costs), &network, cost, opening, room))
            }
            _ => Box::new(Lockstep::new(Tree::new(cells, topology, costs), &network, cost, opening, room)),
        }
    }

    /// The network to beat, and its cost.
    fn first(self, topology: &Topology, start: Option<&Network>) -> (Network, u64) {
        match start {
            Some(start) => (start.clone(), self.cost(start)),
            None => (topology.zeros(), self.costs.missed * self.cells.ones().count_ones()),
        }
    }

    fn cost(self, network: &Network) -> u64 {
        let fit = Fit::of_cells(self.cells, &network.contract());
        self.costs.missed * fit.missed + self.costs.false_one * fit.false_ones
    }
}
