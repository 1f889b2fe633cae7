//! Refining a Tucker network: a core with a matrix on each mode.

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

use super::core::{self, Weights};
use super::kicks::scramble_column;
use super::walk::Landscape;
use crate::bits::{BitMatrix, BitTensor, Cells};
use crate::cost::Costs;
use crate::factor::{Factors, Merged, PackedMatrix, Side, Target, WeightedMatrix, best_of_starts};
use crate::network::{Network, Topology};
use crate::qubo::Ties;
use crate::solve::{Context, Halt};
use crate::work;

/// Above this many cells, costs, unfoldings are made when needed and not kept.
const MAX_CACHED_CELLS: usize = 1 << 27;

pub(super) struct Star<'a> {
    topology: Topology,
    cells: &'a Cells,
    costs: Costs,
    /// For each mode, the input rotated so that the mode comes first.
    unfoldings: Vec<OnceLock<Arc<PackedMatrix>>>,
}

#[derive(Clone)]
pub(super) struct Tucker {
    core: BitTensor,
    /// For each mode, the pattern of each index.
    leaves: Vec<Vec<u64>>,
}

impl<'a> Star<'a> {
    pub fn new(cells: &'a Cells, topology: &Topology, costs: Costs) -> Self {
        Self {
            topology: topology.clone(),
            cells,
            costs,
            unfoldings: vec![OnceLock::new(); topology.shape.len()],
        }
    }

    /// The modes from `mode` on, then those before it. Such a rotation is a plain transposition.
    fn rotation(&self, mode: usize) -> Vec<usize> {
        (mode..self.topology.shape.len()).chain(0..mode).collect()
    }

    fn unfolding(&self, mode: usize) -> Arc<PackedMatrix> {
        let unfold = || {
            Arc::new(
                PackedMatrix::unfold(
                    &self.cells.rearranged(|tensor| tensor.permuted(&self.rotation(mode))),
                    &[0],
                )
                .weighted(self.costs),
            )
        };
        if self.cells.ones().len() > MAX_CACHED_CELLS {
            unfold()
        } else {
            self.unfoldings[mode].get_or_init(unfold).clone()
        }
    }

    /// Returns the errors afterwards.
    fn fit_leaf(
        &self,
        tucker: &mut Tucker,
        mode: usize,
        ties: Ties,
        context: &mut Context,
    ) -> Result<u64, Halt> {
        let (rotation, rank) = (self.rotation(mode), self.topology.ranks[mode]);
        let multiply =
            |rest: BitTensor, (axis, &mode): (usize, &usize)| rest.mode_product(axis, &tucker.leaves[mode]);
        let rest = rotation.iter().enumerate().skip(1).rev().fold(tucker.core.permuted(&rotation), multiply);
        let unfolding = self.unfolding(mode);
        context.meter.spend_long(
            work::LEAF
                + unfolding.work(rank)
                + tucker.core.len() as u64 * work::LEAF_CORE_CELL
                + rest.len() as u64 / work::MULTIPLIED_CELLS,
        )?;
        let batch = unfolding.problems_against(Side::Rows, &BitMatrix::from_tensor(&rest, rank));
        let batch = batch.improving(tucker.leaves[mode].clone(), ties);
        tucker.leaves[mode] = context.solve(&batch)?;
        Ok(unfolding.errors(&batch, &tucker.leaves[mode]))
    }

    fn fit_core(&self, tucker: &mut Tucker, ties: Ties, context: &mut Context) -> Result<(), Halt> {
        let rotation = self.rotation(context.random().below(tucker.leaves.len()));
        let bonds: Vec<&[u64]> = rotation.iter().map(|&mode| tucker.leaves[mode].as_slice()).collect();
        let unfolding = self.unfolding(rotation[0]);
        let weights = Weights::Packed(&unfolding);
        tucker.core = core::fit(&tucker.core.permuted(&rotation), &bonds, weights, ties, context)?
            .unpermuted(&rotation);
        Ok(())
    }

    /// Multiplies a leaf into the core, fits that larger core freely, and factors the leaf out again.
    fn split_again(&self, tucker: &mut Tucker, mode: usize, context: &mut Context) -> Result<(), Halt> {
        let (last, rank) = (tucker.leaves.len() - 1, self.topology.ranks[mode]);
        if last < 2 {
            return Ok(());
        }
        let rotation = self.rotation((mode + 1) % (last + 1));
        let bonds: Vec<&[u64]> =
            rotation[..last].iter().map(|&mode| tucker.leaves[mode].as_slice()).collect();
        let (core, unfolding) = (tucker.core.permuted(&rotation), self.unfolding(rotation[0]));
        let weights = Weights::Packed(&unfolding);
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
        let [leaf, patterns] = best_of_starts(&matrix, rank, 4 * rank, context)?.patterns;
        tucker.leaves[mode] = leaf;
        tucker.core =
            BitTensor::from_fn(core.shape(), |at| patterns[members[at / rank]] >> (at % rank) & 1 == 1)
                .unpermuted(&rotation);
        Ok(())
    }
}

impl Landscape for Star<'_> {
    type State = Tucker;

    fn read(&self, network: &Network) -> Tucker {
        let (core, leaves) = network.nodes.split_last().expect("a Tucker network ends with its core");
        Tucker { core: core.bits.clone(), leaves: leaves.iter().map(|leaf| leaf.bits.fibres(1)).collect() }
    }

    fn write(&self, tucker: &Tucker) -> Network {
        let leaf = |(patterns, &rank): (&Vec<u64>, &usize)| {
            BitMatrix::from_column_patterns(rank, patterns).transposed().to_tensor()
        };
        self.topology
            .network(tucker.leaves.iter().zip(&self.topology.ranks).map(leaf).chain([tucker.core.clone()]))
    }

    /// The paper's iterative Tucker, with the modes in random order.
    fn start(&self, context: &mut Context) -> Result<Tucker, Halt> {
        let mut leaves = vec![Vec::new(); self.topology.shape.len()];
        let mut rest: Option<Cells> = None;
        let mut order = context.random().order(leaves.len());
        if context.random().chance(0.5) {
            // The modes that shrink most remove the most noise for those that follow.
            order.sort_by_key(|&mode| {
                std::cmp::Reverse(self.topology.shape[mode] * 8 / self.topology.ranks[mode])
            });
        }
        for mode in order {
            let (cells, rank) = (rest.as_ref().unwrap_or(self.cells), self.topology.ranks[mode]);
            context
                .meter
                .spend_long(work::MERGED_COLUMN * (cells.ones().len() / cells.shape()[mode]) as u64)?;
            let matrix = Merged::new(PackedMatrix::unfold(cells, &[mode]).weighted(self.costs));
            let factors = best_of_starts(matrix.target(), rank, 2 * rank, context)?;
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
        Ok(Tucker { core: rest.as_ref().unwrap_or(self.cells).ones().clone(), leaves })
    }

    fn sweep(&self, tucker: &mut Tucker, ties: Ties, context: &mut Context) -> Result<u64, Halt> {
        self.fit_core(tucker, ties, context)?;
        context
            .random()
            .order(tucker.leaves.len())
            .into_iter()
            .try_fold(0, |_, mode| self.fit_leaf(tucker, mode, ties, context))
    }

    fn kick(&self, tucker: &mut Tucker, context: &mut Context) -> Result<(), Halt> {
        let random = context.random();
        let mode = random.below(tucker.leaves.len());

        if random.chance(0.6) {
            return self.split_again(tucker, mode, context);
        }
        scramble_column(&mut tucker.leaves[mode], self.topology.ranks[mode], random);
        if random.chance(0.5) { self.fit_core(tucker, Ties::MostOnes, context) } else { Ok(()) }
    }
}
