//! Refining a network by hand, round by round.

use crate::columns::solve::{Context, Crew, Halt, alone};
use crate::data::bits::Cells;
use crate::data::cost::Costs;
use crate::data::network::{Network, Topology};
use crate::search::packed::Problem;
use crate::search::route::{Case, Entry, route};
use crate::search::{Form, Search, SolverClass, lockstep};
use crate::settings::Strategy;

/// A search that always has a best network, which only ever improves.
#[deprecated(note = "use `Estimator::fit_with`, whose `Control` hears of each round")]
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

/// Begins a search, from `start` if there is one; it must have this topology. With `flip_bits`,
/// the matrix search anneals its factors itself as well as asking the solver.
#[deprecated(note = "use `Estimator::fit`")]
pub fn begin<'a>(
    cells: &'a Cells,
    topology: &Topology,
    start: Option<&Network>,
    flip_bits: bool,
    _crew: &Crew,
) -> Box<dyn Refinement + 'a> {
    let case = Case {
        finds_groups: false,
        has_terms: false,
        form: Form { shape: &topology.shape, listed: 0 },
        tree: Some(topology.kind),
        insists_on_matrix: false,
        rank: topology.ranks.iter().copied().max(),
        is_exact: false,
        strategy: Strategy::Refine,
        solver: if flip_bits { SolverClass::Auto } else { SolverClass::Other },
    };
    let Entry::Packed(begin) = route(&case).entry else { unreachable!("a tree is refined on packed cells") };
    let problem = Problem { flips_bits: flip_bits, ..problem(cells, topology, start) };
    Box::new(Adapter(begin(&problem)))
}

/// As [`begin`], for a solver that takes `capacity` problems in each costly call.
#[deprecated(note = "use `Estimator::fit_with`, and give the chip to `Control::qpu`")]
pub fn begin_in_lockstep<'a>(
    cells: &'a Cells,
    topology: &Topology,
    start: &Network,
    capacity: usize,
) -> Box<dyn Refinement + 'a> {
    Box::new(Adapter(lockstep::begin(&problem(cells, topology, Some(start)), capacity, true)))
}

fn problem<'a>(cells: &'a Cells, topology: &Topology, start: Option<&Network>) -> Problem<'a> {
    let (topology, start) = (topology.clone(), start.cloned());
    Problem { cells, topology, costs: Costs::EQUAL, start, outlook: u64::MAX, flips_bits: false }
}

struct Adapter<'a>(Box<dyn Search + 'a>);

impl Refinement for Adapter<'_> {
    fn round(&mut self, crew: &mut Crew) -> Result<(), Halt> {
        alone(self.0.round(crew))
    }

    fn prune(&mut self, context: &mut Context) -> Result<(), Halt> {
        self.0.tidy(context)
    }

    fn has_settled(&self) -> bool {
        !self.0.status().is_unsettled
    }

    fn errors(&self) -> u64 {
        self.0.cost() as u64
    }

    fn network(&self) -> Network {
        self.0.network()
    }
}
