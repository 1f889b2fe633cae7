//! The paper's test tensors: a random network, multiplied out, with noise.

use serde::{Deserialize, Serialize};

use super::{Kind, Leg, Network, Topology};
use crate::data::bits::words::count;
use crate::data::bits::{BitTensor, Cells};
use crate::data::limits::{self, MAX_RANK};
use crate::data::random::Random;

/// The paper's chance that a cell is flipped.
pub const PAPER_NOISE: f64 = 0.001;
/// Sparse leaves keep the components of a balanced network apart.
const LEAF_DENSITY: f64 = 0.15;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Recipe {
    pub network: Kind,
    pub shape: Vec<usize>,
    pub rank: usize,
    /// The chance that a cell is flipped. Above 0, at least one is.
    pub noise: f64,
    /// The chance that a cell is missing.
    pub missing: f64,
    /// The paper draws each node's density from 0.01 to 0.99, which often gives a tensor of nearly
    /// all ones or all zeros. A balanced one aims for about half, and uses every component.
    pub balanced: bool,
    pub seed: u64,
}

pub struct Planted {
    pub cells: Cells,
    pub network: Network,
    /// The errors of the planted network itself.
    pub noise_floor: u64,
}

impl Recipe {
    /// The paper's recipe, without noise.
    pub fn new(network: Kind, shape: &[usize], rank: usize, seed: u64) -> Self {
        Self { network, shape: shape.to_vec(), rank, noise: 0.0, missing: 0.0, balanced: false, seed }
    }

    pub fn generate(&self) -> Result<Planted, String> {
        limits::check_shape(&self.shape)?;
        if !(1..=MAX_RANK).contains(&self.rank) {
            return Err(format!("the rank must be from 1 to {MAX_RANK}"));
        }
        if ![self.noise, self.missing].iter().all(|chance| (0.0..=1.0).contains(chance)) {
            return Err("the shares of flipped and of missing cells must be from 0 to 1".into());
        }
        let topology = Topology::new(self.network, &self.shape, &[self.rank]);
        topology.nodes.iter().try_for_each(|legs| limits::check_size(&topology.sizes(legs)))?;
        let mut random = Random::new(self.seed);
        let network = match self.balanced {
            true => balanced_network(&topology, self.rank, &mut random),
            false => random_network(&topology, |_, shape| {
                random_node(shape, random.between(0.01, 0.99), &mut random)
            }),
        };
        let mut flips = sprinkle(&self.shape, self.noise, &mut random);
        if self.noise > 0.0 && flips.count_ones() == 0 {
            flips.set(random.below(flips.len()), true);
        }
        let known = (self.missing > 0.0).then(|| sprinkle(&self.shape, self.missing, &mut random).negated());
        let clean = network.contract();
        let cells = Cells::new(clean.combine(&flips, |cell, flip| cell ^ flip), known);
        Ok(Planted { noise_floor: cells.errors(&clean), cells, network })
    }
}

fn random_network(topology: &Topology, mut node: impl FnMut(&[Leg], &[usize]) -> BitTensor) -> Network {
    topology.network(topology.nodes.iter().map(|legs| node(legs, &topology.sizes(legs))))
}

fn random_node(shape: &[usize], density: f64, random: &mut Random) -> BitTensor {
    BitTensor::from_fn(shape, |_| random.chance(density))
}

/// Searches the inner nodes' density by bisection, keeping the tensor nearest to half ones.
fn balanced_network(topology: &Topology, rank: usize, random: &mut Random) -> Network {
    let (mut low, mut high) = (0.0, 1.0);
    let trials = (0..8).map(|_| {
        let (middle, mut random) = ((low + high) / 2.0, random.clone());
        let network = random_network(topology, |legs, shape| {
            let is_leaf = matches!(legs, [Leg::Mode(_), _] | [_, Leg::Mode(_)]) && topology.nodes.len() > 2;
            match rank {
                1 => random_node(shape, middle, &mut random),
                _ => {
                    let density = if is_leaf { LEAF_DENSITY } else { middle * middle };
                    without_empty_slices(random_node(shape, density, &mut random), &mut random)
                }
            }
        });
        let tensor = network.contract();
        let excess = tensor.count_ones() as f64 / tensor.len() as f64 - 0.5;
        *(if excess > 0.0 { &mut high } else { &mut low }) = middle;
        (excess.abs(), network)
    });
    let (_, network) = trials.min_by(|a, b| a.0.total_cmp(&b.0)).expect("eight trials");
    *random = Random::new(!random.word());
    network
}

/// An empty slice would idle a component or blank an index, and so lower the rank.
fn without_empty_slices(mut node: BitTensor, random: &mut Random) -> BitTensor {
    for axis in 0..node.shape().len() {
        let (size, stride, slices) = (node.shape()[axis], node.stride(axis), node.unfold(&[axis]));
        for index in 0..size {
            // Drawn whether or not it is needed, so that every trial sees the same numbers.
            let at = random.below(slices.columns());
            if count(slices.row(index)) == 0 {
                node.set((at / stride * size + index) * stride + at % stride, true);
            }
        }
    }
    node
}

/// Sets each cell with the given chance, by drawing the gaps between them.
fn sprinkle(shape: &[usize], chance: f64, random: &mut Random) -> BitTensor {
    let mut tensor = BitTensor::zeros(shape);
    let (len, mut at) = (tensor.len() as f64, -1.0);
    if chance == 0.0 {
        return tensor;
    }
    loop {
        at += 1.0 + (libm::log(1.0 - random.between(0.0, 1.0)) / libm::log1p(-chance)).floor();
        if at >= len {
            return tensor;
        }
        tensor.set(at as usize, true);
    }
}
