//! Broad groups: a split of all indices into communities, within which the ones exceed their due.

mod graph;

use std::collections::BTreeSet;

use graph::{Graph, Partition, first_nodes, renumber};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::background::Background;
use super::faces::ALIKE;
use super::observations::Observations;
use crate::columns::solve::{Halt, Meter};
use crate::data::blocks::Sides;

/// A split must have this many times the mean modularity of those of shuffled copies.
const MARGIN: f64 = 1.2;
/// The resolution is estimated at most twice, and is settled once it moves less than this.
const SETTLED: f64 = 0.05;
/// The partitions of the cores on which several splits agree.
const RECOMBINATIONS: usize = 4;

#[derive(Serialize, Deserialize)]
pub(super) struct Split {
    graph: Graph,
    partition: Partition,
    /// Communities that are not to be trusted.
    is_fickle: Vec<bool>,
    /// The γ of its modularity: a community takes in what has more than γ times its due.
    pub resolution: f64,
}

impl Split {
    pub fn new(background: &Background, resolution: f64, meter: &mut Meter) -> Result<Self, Halt> {
        let graph = Graph::new(background, meter)?;
        Ok(Self { partition: graph.partition(resolution, meter)?, graph, resolution, is_fickle: Vec::new() })
    }

    pub fn modularity(&self) -> f64 {
        self.graph.modularity(&self.partition, 1.0)
    }

    /// The same under another background of the same cells.
    pub fn modularity_under(&self, background: &Background, meter: &mut Meter) -> Result<f64, Halt> {
        Ok(Graph::new(background, meter)?.modularity(&self.partition, 1.0))
    }

    /// Moves to the resolution at which modularity is a likelihood (Newman, 2016). At 1, small groups are fused.
    /// In sparse data that estimate feeds on the noise, so the split must still beat that of a shuffled copy.
    /// Returns that one.
    pub fn resolve(&mut self, shuffled: &Background, meter: &mut Meter) -> Result<Self, Halt> {
        let first = (self.partition.clone(), self.resolution);
        for _ in 0..2 {
            let [inside, due] = self.graph.shares(&self.partition);
            let (within, between) = (inside / due, ((1.0 - inside) / (1.0 - due)).max(1e-3));
            let resolution = (within - between) / libm::log(within / between);
            if !resolution.is_finite() || (resolution - self.resolution).abs() < SETTLED {
                break;
            }
            (self.partition, self.resolution) = (self.graph.partition(resolution, meter)?, resolution);
        }
        let chance = Self::new(shuffled, self.resolution, meter)?;
        let [own, by_chance] =
            [&*self, &chance].map(|split| split.graph.modularity(&split.partition, self.resolution));
        if own > MARGIN * by_chance || self.resolution <= first.1 {
            return Ok(chance);
        }
        (self.partition, self.resolution) = first;
        Self::new(shuffled, self.resolution, meter)
    }

    /// Another partition, for [`combine`](Self::combine).
    pub fn rival(&self, meter: &mut Meter) -> Result<Partition, Halt> {
        self.graph.partition(self.resolution, meter)
    }

    /// Splits again, keeping together what all partitions do. Seeds then agree far more than single runs.
    pub fn combine(&mut self, mut rivals: Vec<Partition>, meter: &mut Meter) -> Result<(), Halt> {
        let (graph, resolution) = (&self.graph, self.resolution);
        let best_of = |graph: &Graph, partitions: &[Partition]| {
            let scored =
                partitions.iter().map(|partition| (graph.modularity(partition, resolution), partition));
            scored.max_by(|a, b| a.0.total_cmp(&b.0)).expect("there is a partition").1.clone()
        };
        rivals.push(self.partition.clone());
        let mut cores = vec![0; graph.len()];
        for rival in &rivals {
            let mut numbers = FxHashMap::default();
            for (core, &community) in cores.iter_mut().zip(rival) {
                let next = numbers.len() as u32;
                *core = *numbers.entry((*core, community)).or_insert(next);
            }
        }
        let count = renumber(&mut cores);
        let (coarse, mut start) = (graph.merged(&cores, count), vec![0; count]);
        cores
            .iter()
            .zip(best_of(graph, &rivals))
            .for_each(|(&core, community)| start[core as usize] = community);
        let mut partitions = vec![coarse.improved(start, resolution, meter)?];
        for _ in 0..RECOMBINATIONS {
            partitions.push(coarse.partition(resolution, meter)?);
        }
        let best = best_of(&coarse, &partitions);
        self.partition =
            graph.improved(cores.iter().map(|&core| best[core as usize]).collect(), resolution, meter)?;
        let mut votes = vec![0; graph.len()];
        rivals
            .iter()
            .flat_map(|rival| found_again(&self.partition, rival))
            .for_each(|community| votes[community] += 1);
        self.is_fickle = votes.into_iter().map(|votes| 2 * votes < rivals.len()).collect();
        Ok(())
    }

    /// Each community that has ones in the first mode and that half of the rivals had too, as its indices in every mode.
    pub fn communities(&self, seen: &Observations) -> Vec<Sides> {
        let count = self.partition.iter().max().map_or(0, |&last| last as usize + 1);
        let (mut communities, (firsts, _)) = (vec![vec![Vec::new(); seen.order()]; count], first_nodes(seen));
        for (mode, first) in firsts.into_iter().enumerate() {
            for (index, &community) in (0..).zip(&self.partition[first..first + seen.shape[mode]]) {
                communities[community as usize][mode].push(index);
            }
        }
        let mut is_fickle = self.is_fickle.iter();
        communities.retain(|_| is_fickle.next() != Some(&true));
        communities.retain(|sides| sides[0].iter().any(|&index| !seen.slice(0, index).is_empty()));
        communities
    }
}

/// The communities of a partition that are like one of another's.
fn found_again(partition: &[u32], other: &[u32]) -> BTreeSet<usize> {
    let (mut sizes, mut shared) = (vec![[0.0; 2]; partition.len()], FxHashMap::<_, f64>::default());
    for (&a, &b) in partition.iter().zip(other) {
        sizes[a as usize][0] += 1.0;
        sizes[b as usize][1] += 1.0;
        *shared.entry((a as usize, b as usize)).or_default() += 1.0;
    }
    let is_alike =
        |&((a, b), both): &((usize, usize), f64)| both >= ALIKE * (sizes[a][0] + sizes[b][1] - both);
    shared.into_iter().filter(is_alike).map(|((community, _), _)| community).collect()
}

/// The modularity that a split must exceed, given those of shuffled copies. Small data varies more, and has more copies.
pub(super) fn bar(chance: &[f64]) -> f64 {
    let (mean, best) =
        (chance.iter().sum::<f64>() / chance.len() as f64, chance.iter().copied().fold(0.0, f64::max));
    (MARGIN * mean).max(2.0 * best - mean).max(1e-3)
}
