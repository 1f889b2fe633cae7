//! Refining a train or a hierarchy: two branches that meet at the most central bond.

mod branch;
mod grow;

use branch::Branch;

use super::Search;
use super::packed::Problem;
use super::walks::kicks::{kick_leaf, scramble_slice};
use super::walks::{Landscape, Splitter, Walks};
use crate::columns::factor::{PackedMatrix, Side, Target};
use crate::columns::qubo::{ColumnBatch, Ties};
use crate::columns::solve::{Context, Halt};
use crate::data::network::{Network, Topology};

pub(super) fn begin<'a>(problem: &Problem<'a>) -> Box<dyn Search + 'a> {
    Box::new(Walks::new(Tree::new(problem), problem))
}

pub(super) struct Tree {
    topology: Topology,
    bond: usize,
    /// The input, unfolded at that bond, with each side's modes in its branch's order.
    matrix: PackedMatrix,
    splitter: Splitter,
}

impl Tree {
    pub fn new(problem: &Problem) -> Self {
        let (cells, topology, costs) = (problem.cells, &problem.topology, problem.narrowed_costs());
        let bond = (0..topology.ranks.len()).max_by_key(|&bond| topology.smaller_side(bond)).unwrap_or(0);
        let [rows, columns] = topology.ends(bond).map(|node| topology.modes_behind(bond, node));
        // Axes are quick to reorder only while a long run follows them, so each side takes a turn in front.
        let in_front = |modes: &[usize], rest: &[usize]| [modes, rest].concat();
        let mut sorted_rows = rows.clone();
        sorted_rows.sort_unstable();
        let mut sorted_columns = columns.clone();
        sorted_columns.sort_unstable();
        let first = in_front(&sorted_columns, &sorted_rows);
        let second = in_front(&columns, &sorted_rows);
        let positions = |modes: &[usize], order: &[usize]| {
            Vec::from_iter(modes.iter().filter_map(|mode| order.iter().position(|other| other == mode)))
        };
        let arranged =
            cells.rearranged(|tensor| tensor.permuted(&first).permuted(&positions(&second, &first)));
        Self {
            topology: topology.clone(),
            bond,
            splitter: Splitter::new(problem),
            matrix: PackedMatrix::unfold(&arranged, &positions(&rows, &second)).weighted(costs),
        }
    }

    fn outside(
        &self,
        branches: &[Branch; 2],
        side: Side,
        context: &mut Context,
    ) -> Result<ColumnBatch, Halt> {
        let other = &branches[side.other()];
        context.meter.spend_long(self.matrix.work(other.rank))?;
        Ok(self.matrix.problems(side, other.rank, &other.message))
    }
}

impl Landscape for Tree {
    type State = [Branch; 2];

    fn read(&self, network: &Network) -> Self::State {
        self.topology.ends(self.bond).map(|node| Branch::read(&self.topology, network, self.bond, node))
    }

    fn write(&self, branches: &Self::State) -> Network {
        let mut network = self.topology.zeros();
        for (branch, node) in branches.iter().zip(self.topology.ends(self.bond)) {
            branch.write(&self.topology, &mut network, self.bond, node);
        }
        network
    }

    fn start(&self, context: &mut Context) -> Result<Self::State, Halt> {
        let mut branches = self.read(&self.topology.zeros());
        let rank = branches[0].rank;
        let factors = self.splitter.factor(&self.matrix, rank, 2 * rank, context)?;
        for (branch, message) in branches.iter_mut().zip(factors.patterns) {
            branch.message = message;
        }
        let first = Side::BOTH[context.random().below(2)];
        // In a resumable step, neither side waits to see how the other has grown.
        let before = context.waits_for_calls().then(|| branches.clone());
        context.side_by_side([first, first.other()], |side, context| {
            let mut outside = self.outside(before.as_ref().unwrap_or(&branches), side, context)?;
            branches[side].grow(&mut outside, self.splitter, context)
        })?;
        Ok(branches)
    }

    fn sweep(&self, branches: &mut Self::State, ties: Ties, context: &mut Context) -> Result<u64, Halt> {
        let (first, mut errors) = (Side::BOTH[context.random().below(2)], 0);
        for side in [first, first.other()] {
            let mut outside = self.outside(branches, side, context)?;
            branches[side].fit(&mut outside, ties, context)?;
            errors = self.matrix.errors(&outside, &branches[side].message);
        }
        Ok(errors)
    }

    fn kick(&self, branches: &mut Self::State, context: &mut Context) -> Result<(), Halt> {
        let nodes = branches.each_ref().map(Branch::nodes);
        let node = context.random().below(nodes[0] + nodes[1]);
        let (side, node) =
            if node < nodes[0] { (Side::Rows, node) } else { (Side::Columns, node - nodes[0]) };
        let mut outside = self.outside(branches, side, context)?;
        branches[side].kick(node, &mut outside, self.splitter, context)?;
        let mut outside = self.outside(branches, side.other(), context)?;
        branches[side.other()].fit(&mut outside, Ties::Random, context)
    }
}

impl Branch {
    /// Disturbs one node of the subtree, counted depth first, and lets its neighbours adapt first.
    fn kick(
        &mut self,
        mut node: usize,
        outside: &mut ColumnBatch,
        splitter: Splitter,
        context: &mut Context,
    ) -> Result<(), Halt> {
        let Some(fork) = &mut self.fork else {
            kick_leaf(&mut self.message, outside, context.random());
            return Ok(());
        };
        if node == 0 {
            if context.random().chance(0.3) {
                return self.grow(outside, splitter, context);
            }
            let axis = context.random().below(fork.children.len() + 1);
            scramble_slice(&mut fork.core, axis, context.random());
            if axis > 0 {
                let mut outside = fork.outside_of(axis - 1, outside);
                fork.children[axis - 1].fit(&mut outside, Ties::Random, context)?;
            }
        } else {
            node -= 1;
            let child = usize::from(node >= fork.children[0].nodes());
            node -= child * fork.children[0].nodes();
            let mut below = fork.outside_of(child, outside);
            fork.children[child].kick(node, &mut below, splitter, context)?;
            fork.fit_core(outside, Ties::Random, context)?;
        }
        self.message = fork.message();
        Ok(())
    }
}
