//! The indices of all modes as one graph, and the Louvain method on it.
//!
//! Each cell links its indices pair by pair, with its weight. What is due between two sets of nodes
//! follows from their activities, and only different modes are ever due anything.

use serde::{Deserialize, Serialize};

use crate::columns::solve::{Halt, Meter};
use crate::search::groups::background::Background;
use crate::search::groups::observations::Observations;
use crate::search::groups::sums::Sums;
use crate::search::groups::work;

/// Nodes move until a sweep gains less than this share of the events.
const TOLERANCE: f64 = 0.001;
const SWEEPS: usize = 12;

/// The community of each node.
pub(super) type Partition = Vec<u32>;

#[derive(Serialize, Deserialize)]
pub(super) struct Graph {
    order: usize,
    /// Where each node's links begin.
    starts: Vec<usize>,
    links: Vec<(u32, f32)>,
    /// For each node, its activity in each mode.
    activities: Vec<f64>,
    /// The weight of the links that lie within a node.
    inner: f64,
    events: f64,
}

/// The number of each mode's first node, and that of all nodes. Modes that are one set share theirs.
pub(super) fn first_nodes(seen: &Observations) -> (Vec<usize>, usize) {
    let (mut firsts, mut nodes) = (Vec::new(), 0);
    for (mode, &size) in seen.shape.iter().enumerate() {
        let is_twin = seen.is_paired() && mode == 1;
        firsts.push(if is_twin { 0 } else { nodes });
        nodes += if is_twin { 0 } else { size };
    }
    (firsts, nodes)
}

impl Graph {
    pub fn new(background: &Background, meter: &mut Meter) -> Result<Self, Halt> {
        let (seen, order) = (background.seen, background.seen.order());
        let (firsts, nodes) = first_nodes(seen);
        let (mut graph, mut sums) =
            (Self::unlinked(order, vec![0.0; nodes * order], background.events), Sums::new(nodes));
        for node in 0..nodes {
            for mode in
                (0..order).filter(|&mode| (firsts[mode]..firsts[mode] + seen.shape[mode]).contains(&node))
            {
                let index = node - firsts[mode];
                graph.activities[node * order + mode] = background.activities[mode][index];
                let slice = seen.slice(mode, index as u32);
                for &cell in slice {
                    let (indices, weight) = (seen.get(cell), background.cells[cell as usize].weight);
                    for other in (0..order).filter(|&other| other != mode) {
                        sums.add(firsts[other] as u32 + indices[other], weight);
                    }
                }
                meter.spend(work::LINK * order * slice.len())?;
            }
            graph.link_next(&mut sums);
        }
        Ok(graph)
    }

    fn unlinked(order: usize, activities: Vec<f64>, events: f64) -> Self {
        Self { order, starts: vec![0], links: Vec::new(), activities, inner: 0.0, events }
    }

    fn link_next(&mut self, sums: &mut Sums) {
        let node = self.len() as u32;
        for (other, weight) in sums.drain() {
            if other == node {
                self.inner += f64::from(weight) / 2.0
            } else {
                self.links.push((other, weight))
            }
        }
        self.starts.push(self.links.len());
    }

    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    fn links(&self, node: usize) -> &[(u32, f32)] {
        &self.links[self.starts[node]..self.starts[node + 1]]
    }

    #[inline]
    fn of<'a>(&self, activities: &'a [f64], node: usize) -> &'a [f64] {
        &activities[node * self.order..][..self.order]
    }

    /// For each community, its activity in each mode.
    fn pooled(&self, partition: &[u32], communities: usize) -> Vec<f64> {
        let mut pooled = vec![0.0; communities * self.order];
        for (node, &community) in partition.iter().enumerate() {
            let sums = pooled[community as usize * self.order..].iter_mut();
            sums.zip(self.of(&self.activities, node)).for_each(|(sum, activity)| *sum += activity);
        }
        pooled
    }

    /// The graph whose nodes are these communities, numbered without gaps.
    pub fn merged(&self, partition: &[u32], communities: usize) -> Self {
        let mut members = Vec::from_iter(0..self.len());
        members.sort_by_key(|&node| partition[node]);
        let mut graph = Self::unlinked(self.order, self.pooled(partition, communities), self.events);
        let mut sums = Sums::new(communities);
        graph.inner = self.inner;
        for community in members.chunk_by(|&a, &b| partition[a] == partition[b]) {
            let links = community.iter().flat_map(|&node| self.links(node));
            links.for_each(|&(other, weight)| sums.add(partition[other as usize], weight));
            graph.link_next(&mut sums);
        }
        graph
    }

    /// The share of the links' weight that lies within communities, and the share that is due there.
    pub fn shares(&self, partition: &[u32]) -> [f64; 2] {
        let within = |node: usize| -> f32 {
            let links = self.links(node).iter();
            links
                .map(
                    |&(other, weight)| {
                        if partition[other as usize] == partition[node] { weight } else { 0.0 }
                    },
                )
                .sum()
        };
        let inside = self.inner + (0..self.len()).map(|node| f64::from(within(node))).sum::<f64>() / 2.0;
        let pooled = self.pooled(partition, self.len());
        let due: f64 = pooled.chunks_exact(self.order).map(|pooled| due(pooled, pooled) / 2.0).sum();
        let all = self.events * (self.order * (self.order - 1) / 2) as f64;
        [inside / all, due / self.events / all]
    }

    pub fn modularity(&self, partition: &[u32], resolution: f64) -> f64 {
        let [inside, due] = self.shares(partition);
        inside - resolution * due
    }

    /// From each node on its own.
    pub fn partition(&self, resolution: f64, meter: &mut Meter) -> Result<Partition, Halt> {
        self.improved((0..self.len() as u32).collect(), resolution, meter)
    }

    /// Moves nodes, then whole communities, and then nodes again.
    pub fn improved(
        &self,
        mut partition: Partition,
        resolution: f64,
        meter: &mut Meter,
    ) -> Result<Partition, Halt> {
        self.move_nodes(&mut partition, resolution, meter)?;
        let communities = renumber(&mut partition);
        if communities < self.len() {
            meter.spend(work::LINK * self.links.len())?;
            let coarser = self.merged(&partition, communities).partition(resolution, meter)?;
            partition.iter_mut().for_each(|community| *community = coarser[*community as usize]);
            if renumber(&mut partition) < communities {
                self.move_nodes(&mut partition, resolution, meter)?;
                renumber(&mut partition);
            }
        }
        Ok(partition)
    }

    fn move_nodes(&self, partition: &mut [u32], resolution: f64, meter: &mut Meter) -> Result<(), Halt> {
        let (mut pooled, mut sums) = (self.pooled(partition, self.len()), Sums::new(self.len()));
        let (turns, price) = (meter.random.order(self.len()), resolution / self.events);
        for _ in 0..SWEEPS {
            let mut gain = 0.0;
            for &node in &turns {
                let (own, activities) = (partition[node], self.of(&self.activities, node));
                let shift = |pooled: &mut [f64], community: u32, sign: f64| {
                    let sums = pooled[community as usize * self.order..].iter_mut();
                    sums.zip(activities).for_each(|(sum, activity)| *sum += sign * activity);
                };
                self.links(node)
                    .iter()
                    .for_each(|&(other, weight)| sums.add(partition[other as usize], weight));
                shift(&mut pooled, own, -1.0);
                let excess = |community: u32, weight: f32| {
                    f64::from(weight) - price * due(activities, self.of(&pooled, community as usize))
                };
                let staying = excess(own, sums.get(own));
                let mut best = (staying, own);
                for (community, weight) in sums.drain() {
                    // What is due only lowers it.
                    if f64::from(weight) > best.0 && excess(community, weight) > best.0 + 1e-9 {
                        best = (excess(community, weight), community);
                    }
                }
                (gain, partition[node]) = (gain + best.0 - staying, best.1);
                shift(&mut pooled, best.1, 1.0);
                meter.spend(work::NODE + work::LINK * self.links(node).len())?;
            }
            if gain < TOLERANCE * self.events {
                break;
            }
        }
        Ok(())
    }
}

/// Between two sets with these activities, times the events.
#[inline]
fn due(a: &[f64], b: &[f64]) -> f64 {
    match (a, b) {
        ([a0, a1], [b0, b1]) => a0 * b1 + a1 * b0,
        _ => a.iter().sum::<f64>() * b.iter().sum::<f64>() - a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>(),
    }
}

/// Numbers the communities from 0 without gaps, and returns how many there are.
pub(super) fn renumber(partition: &mut [u32]) -> usize {
    let (mut numbers, mut count) =
        (vec![None; partition.iter().max().map_or(0, |&last| last as usize + 1)], 0);
    for community in partition {
        *community = *numbers[*community as usize].get_or_insert_with(|| {
            count += 1;
            count - 1
        });
    }
    count as usize
}
