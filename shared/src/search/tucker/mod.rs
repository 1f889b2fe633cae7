//! Refining a Tucker network: a core with a matrix on each mode.

mod rotation;

use rotation::Rotation;
use rustc_hash::FxHashMap;

use super::Search;
use super::packed::Problem;
use super::walks::core::{self, Weights};
use super::walks::kicks::{kick_leaf, scramble_column};
use super::walks::{Landscape, MANY_COMPONENTS, Splitter, Walks, work};
use crate::columns::factor::{Factors, Merged, PackedMatrix, Side, Target, WeightedMatrix};
use crate::columns::qubo::Ties;
use crate::columns::solve::{Context, Halt};
use crate::data::bits::{BitMatrix, BitTensor, Cells};
use crate::data::cost::Costs;
use crate::data::network::{Network, Topology};

/// In a tensor of this many cells, modes with a run shorter than a vector behind them are split last.
const LARGE: usize = 1 << 22;
const SHORT_RUN: usize = 512;

pub(super) fn begin<'a>(problem: &Problem<'a>) -> Box<dyn Search + 'a> {
    Box::new(Walks::new(Tucker::new(problem), problem))
}

pub(super) struct Tucker<'a> {
    topology: Topology,
    cells: &'a Cells,
    costs: Costs,
    splitter: Splitter,
    /// The one that begins with each mode.
    rotations: Vec<Rotation<'a>>,
}

#[derive(Clone)]
pub(super) struct Nodes {
    core: BitTensor,
    /// For each mode, the pattern of each index.
    leaves: Vec<Vec<u64>>,
}

impl<'a> Tucker<'a> {
    pub fn new(problem: &Problem<'a>) -> Self {
        let (cells, costs) = (problem.cells, problem.narrowed_costs());
        Self {
            topology: problem.topology.clone(),
            cells,
            costs,
            splitter: Splitter::new(problem),
            rotations: Rotation::all(cells, costs),
        }
    }

    /// Those that hold each mode in front once, in random order.
    fn swept_rotations(&self, context: &mut Context) -> Vec<&Rotation<'a>> {
        let order = context.random().order(self.rotations.len());
        order.into_iter().map(|first| &self.rotations[first]).filter(|rotation| rotation.is_swept).collect()
    }

    /// Fits the leaves of the modes in front, and returns the errors afterwards.
    fn fit_leaves(
        tucker: &mut Nodes,
        rotation: &Rotation,
        ties: Ties,
        context: &mut Context,
    ) -> Result<u64, Halt> {
        let cover = rotation.cover(&tucker.core, &tucker.leaves, &mut context.meter)?;
        context.random().order(rotation.front).into_iter().try_fold(0, |_, axis| {
            let batch = rotation.problems(axis, &cover, &tucker.leaves, &mut context.meter)?;
            let leaf = &mut tucker.leaves[rotation.modes[axis]];
            let batch = batch.improving(leaf.clone(), ties);
            *leaf = context.solve(&batch)?;
            Ok(rotation.matrix().errors(&batch, leaf))
        })
    }

    fn fit_core(&self, tucker: &mut Nodes, ties: Ties, context: &mut Context) -> Result<(), Halt> {
        let rotation = self.swept_rotations(context)[0];
        let bonds: Vec<&[u64]> = rotation.modes.iter().map(|&mode| tucker.leaves[mode].as_slice()).collect();
        let (core, matrix) = (tucker.core.permuted(&rotation.modes), rotation.matrix());
        tucker.core =
            core::fit(&core, &bonds, Weights::of(&matrix), ties, context)?.unpermuted(&rotation.modes);
        Ok(())
    }

    /// Multiplies a leaf into the core, fits that larger core freely, and factors the leaf out again.
    fn split_again(&self, tucker: &mut Nodes, mode: usize, context: &mut Context) -> Result<(), Halt> {
        let (last, rank) = (tucker.leaves.len() - 1, self.topology.ranks[mode]);
        if last < 2 {
            return Ok(());
        }
        let rotation = &self.rotations[(mode + 1) % (last + 1)];
        let bonds: Vec<&[u64]> =
            rotation.modes[..last].iter().map(|&mode| tucker.leaves[mode].as_slice()).collect();
        let (core, unfolding) = (tucker.core.permuted(&rotation.modes), rotation.matrix());
        let weights = Weights::of(&unfolding);
        let stakes = core::stakes(&core.mode_product(last, &tucker.leaves[mode]), &bonds, weights, context)?;

        // Fibres whose stakes have the same signs want the same pattern, so they add up to one column.
        let size = self.topology.shape[mode];
        let (mut groups, mut totals) = (FxHashMap::default(), Vec::<i64>::new());
        let mut group_of = |fibre: &[i32]| {
            let next = groups.len();
            let group = *groups
                .entry(fibre.iter().map(|stake| stake.signum() as i8).collect::<Vec<_>>())
                .or_insert(next);
            totals.resize(groups.len() * size, 0);
            totals[group * size..]
                .iter_mut()
                .zip(fibre)
                .for_each(|(total, &stake)| *total += i64::from(stake));
            group
        };
        let members: Vec<usize> = stakes.chunks_exact(size).map(&mut group_of).collect();
        let matrix =
            WeightedMatrix::of_stakes(size, groups.len(), |index, group| totals[group * size + index]);
        let [leaf, patterns] = self.splitter.factor(&matrix, rank, 4 * rank, context)?.patterns;
        tucker.leaves[mode] = leaf;
        tucker.core =
            BitTensor::from_fn(core.shape(), |at| patterns[members[at / rank]] >> (at % rank) & 1 == 1)
                .unpermuted(&rotation.modes);
        Ok(())
    }
}

impl Landscape for Tucker<'_> {
    type State = Nodes;

    fn read(&self, network: &Network) -> Nodes {
        let (core, leaves) = network.nodes.split_last().expect("a Tucker network ends with its core");
        Nodes { core: core.bits.clone(), leaves: leaves.iter().map(|leaf| leaf.bits.fibres(1)).collect() }
    }

    fn write(&self, tucker: &Nodes) -> Network {
        let leaf = |(patterns, &rank): (&Vec<u64>, &usize)| {
            BitMatrix::from_column_patterns(rank, patterns).transposed().to_tensor()
        };
        self.topology
            .network(tucker.leaves.iter().zip(&self.topology.ranks).map(leaf).chain([tucker.core.clone()]))
    }

    /// The paper's iterative Tucker, with the modes in random order.
    fn start(&self, context: &mut Context) -> Result<Nodes, Halt> {
        let mut leaves = vec![Vec::new(); self.topology.shape.len()];
        let mut rest: Option<Cells> = None;
        let mut order = context.random().order(leaves.len());
        if context.random().chance(0.5) {
            // The modes that shrink most remove the most noise for those that follow.
            order.sort_by_key(|&mode| {
                std::cmp::Reverse(self.topology.shape[mode] * 8 / self.topology.ranks[mode])
            });
        }
        if self.cells.ones().len() >= LARGE {
            order.sort_by_key(|&mode| {
                self.cells.ones().stride(mode) < SHORT_RUN && self.topology.shape[mode] < 64
            });
        }
        for mode in order {
            let (cells, rank) = (rest.as_ref().unwrap_or(self.cells), self.topology.ranks[mode]);
            context
                .meter
                .spend_long(work::MERGED_COLUMN * (cells.ones().len() / cells.shape()[mode]) as u64)?;
            let matrix = Merged::new(PackedMatrix::unfold(cells, &[mode]).weighted(self.costs));
            let factors = self.splitter.factor(matrix.target(), rank, 2 * rank, context)?;
            let mut shape = cells.shape().to_vec();
            shape[mode] = rank;
            leaves[mode] = matrix.components(&factors, Side::Rows).column_patterns();
            // A bit on which the sparsest and the fullest best factors differ is free in the next split.
            let batch = matrix.target().problems(Side::Columns, rank, &factors.patterns[Side::Rows]);
            let mut best = |ties| {
                let columns =
                    context.solve(&batch.clone().improving(factors.patterns[Side::Columns].clone(), ties))?;
                let factors = Factors { patterns: [Vec::new(), columns], ..factors };
                Ok(BitTensor::fold(&matrix.components(&factors, Side::Columns), &shape, &[mode]))
            };
            let (fewest, most) = (best(Ties::FewestOnes)?, best(Ties::MostOnes)?);
            let known = fewest.combine(&most, |fewest, most| fewest | !most);
            rest = Some(Cells::new(fewest, Some(known)));
        }
        Ok(Nodes { core: rest.as_ref().unwrap_or(self.cells).ones().clone(), leaves })
    }

    fn sweep(&self, tucker: &mut Nodes, ties: Ties, context: &mut Context) -> Result<u64, Halt> {
        self.fit_core(tucker, ties, context)?;
        let mut rotations = self.swept_rotations(context).into_iter();
        rotations.try_fold(0, |_, rotation| Self::fit_leaves(tucker, rotation, ties, context))
    }

    fn kick(&self, tucker: &mut Nodes, context: &mut Context) -> Result<(), Halt> {
        let random = context.random();
        let mode = random.below(tucker.leaves.len());

        if random.chance(0.6) {
            return self.split_again(tucker, mode, context);
        }
        let rank = self.topology.ranks[mode];
        if rank >= MANY_COMPONENTS {
            let rotation = &self.rotations[mode];
            let cover = rotation.cover(&tucker.core, &tucker.leaves, &mut context.meter)?;
            let problems = rotation.problems(0, &cover, &tucker.leaves, &mut context.meter)?;
            kick_leaf(&mut tucker.leaves[mode], &problems, context.random());
        } else {
            scramble_column(&mut tucker.leaves[mode], rank, random);
        }
        if context.random().chance(0.5) { self.fit_core(tucker, Ties::MostOnes, context) } else { Ok(()) }
    }
}
