//! Data with a known answer.

use std::collections::BTreeSet;

use shared::bits::BitTensor;
use shared::formats::Data;
use shared::insight::Reconstruction;
use shared::network::generate::Recipe;
use shared::network::{Kind, Network};
use shared::random::Random;
use shared::sparse::{SparseCells, Tensor};

/// A set of indices for each mode.
pub type Block = Vec<BTreeSet<usize>>;

pub fn random_blocks(shape: &[usize], count: usize, side: usize, random: &mut Random) -> Vec<Block> {
    (0..count)
        .map(|_| shape.iter().map(|&size| (0..side).map(|_| random.below(size)).collect()).collect())
        .collect()
}

/// Blocks that are each so full, among `noise` ones at random.
pub fn sparse(
    shape: &[usize],
    blocks: &[Block],
    fullness: f64,
    noise: usize,
    random: &mut Random,
) -> Data<'static> {
    let mut ones = Vec::new();
    for block in blocks {
        let cells = block.iter().zip(shape).fold(vec![0], |cells, (side, &size)| {
            cells
                .iter()
                .flat_map(|at| side.iter().map(move |&index| at * size as u64 + index as u64))
                .collect()
        });
        ones.extend(cells.into_iter().filter(|_| random.chance(fullness)));
    }
    ones.extend(
        (0..noise).map(|_| shape.iter().fold(0, |at, &size| at * size as u64 + random.below(size) as u64)),
    );
    Tensor::from(SparseCells::new(shape, ones, Vec::new()).unwrap()).into()
}

/// For each block, its Jaccard index with the nearest component, in the mode where that is lowest.
pub fn likeness(blocks: &[Block], network: &Network) -> Vec<f64> {
    let side = |component, node: usize| -> BTreeSet<usize> {
        network.nodes[node].sliced("r0", component).bits.positions().collect()
    };
    let jaccard = |a: &BTreeSet<usize>, b: &BTreeSet<usize>| (a & b).len() as f64 / (a | b).len() as f64;
    let with = |block: &Block, component| {
        (0..block.len()).map(|mode| jaccard(&block[mode], &side(component, mode))).fold(1.0, f64::min)
    };
    blocks
        .iter()
        .map(|block| (0..network.rank()).map(|component| with(block, component)).fold(0.0, f64::max))
        .collect()
}

pub struct Shuffled {
    pub data: Data<'static>,
    pub noise_floor: u64,
    pub description_bits: f64,
}

/// A noisy tree with its modes in random order.
pub fn shuffled(kind: Kind, shape: &[usize], rank: usize, seed: u64) -> Shuffled {
    let planted =
        Recipe { noise: 0.01, balanced: true, ..Recipe::new(kind, shape, rank, seed) }.generate().unwrap();
    let fit = Reconstruction::new(&planted.network).fit(&(&planted.cells).into()).unwrap();
    let order = Random::new(seed).order(shape.len());
    Shuffled {
        data: planted.cells.rearranged(|tensor: &BitTensor| tensor.permuted(&order)).into(),
        noise_floor: planted.noise_floor,
        description_bits: planted.network.description_bits(&fit, planted.cells.count_known()),
    }
}
