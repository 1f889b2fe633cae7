//! Refining a whole network against the input.

mod branch;
mod core;
mod grow;
mod kicks;
mod lockstep;
mod star;
mod tree;
mod walk;

use lockstep::Lockstep;
use star::Star;
use tree::Tree;
use walk::Walks;

use super::{Kind, Network, Topology};
use crate::bits::Cells;
use crate::factor::search::MatrixSearch;
use crate::factor::{PackedMatrix, Side};
use crate::solve::{Context, Crew, Halt};

/// A search that always has a best network, which only ever improves.
pub trait Refinement {
    /// Searches for a fixed amount of work, in each of the crew's lanes.
    fn round(&mut self, crew: &mut Crew) -> Result<(), Halt>;

    /// Clears the bits of the best network that do nothing.
    fn prune(&mut self, context: &mut Context) -> Result<(), Halt>;

    fn errors(&self) -> u64;

    fn network(&self) -> Network;
}

/// Begins a search, from `start` if there is one; it must have this topology. With `flip_bits`,
/// the matrix search anneals its factors itself as well as asking the solver.
pub fn begin<'a>(
    cells: &'a Cells,
    topology: &Topology,
    start: Option<&Network>,
    flip_bits: bool,
    crew: &Crew,
) -> Box<dyn Refinement + 'a> {
    if topology.nodes.len() == 2 {
        let mut search = MatrixSearch::new(PackedMatrix::unfold(cells, &[0]), topology.ranks[0], flip_bits);
        if let Some(start) = start {
            search.adopt([start.nodes[0].bits.fibres(1), start.nodes[1].bits.fibres(0)]);
        }
        return Box::new(Product { search, topology: topology.clone() });
    }
    let (network, errors) = match start {
        Some(start) => (start.clone(), cells.errors(&start.contract())),
        None => (topology.zeros(), cells.ones().count_ones()),
    };
    match topology.kind {
        Kind::Tucker => {
            Box::new(Walks::new(Star::new(cells, topology), &network, errors, start.is_some(), crew.len()))
        }
        _ => Box::new(Walks::new(Tree::new(cells, topology), &network, errors, start.is_some(), crew.len())),
    }
}

/// As [`begin`], for a solver that takes `capacity` problems in each costly call.
pub fn begin_in_lockstep<'a>(
    cells: &'a Cells,
    topology: &Topology,
    start: &Network,
    capacity: usize,
) -> Box<dyn Refinement + 'a> {
    let errors = cells.errors(&start.contract());
    match topology.kind {
        Kind::Tucker => Box::new(Lockstep::new(Star::new(cells, topology), start, errors, capacity)),
        _ => Box::new(Lockstep::new(Tree::new(cells, topology), start, errors, capacity)),
    }
}

/// The matrix search, as a network of two nodes.
struct Product {
    search: MatrixSearch,
    topology: Topology,
}

impl Refinement for Product {
    fn round(&mut self, crew: &mut Crew) -> Result<(), Halt> {
        self.search.round(crew)
    }

    fn prune(&mut self, context: &mut Context) -> Result<(), Halt> {
        self.search.prune(context)
    }

    fn errors(&self) -> u64 {
        self.search.best().errors
    }

    fn network(&self) -> Network {
        let [rows, columns] = Side::BOTH.map(|side| self.search.best().components(side));
        self.topology.network([rows.transposed().to_tensor(), columns.to_tensor()])
    }
}
