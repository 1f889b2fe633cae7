//! Boolean CP networks: a matrix for each mode, all on one bond. At order 2, that is a matrix product.

use super::{Leg, Network, Node};
use crate::data::bits::{BitMatrix, BitTensor, words};

impl Network {
    /// Whether every node is a matrix of one mode and the network's only bond.
    pub fn is_cp(&self) -> bool {
        let is_factor = |node: &Node| matches!(&node.indices[..], [a, b] if self.mode(a).is_some() != self.mode(b).is_some());
        self.nodes.iter().all(is_factor) && self.bonds().len() == 1
    }

    /// The size of the largest bond.
    pub fn rank(&self) -> usize {
        self.bonds().into_iter().filter_map(|bond| self.size(bond)).max().unwrap_or(0)
    }

    /// The blocks of a CP network that are one fibre each.
    pub(crate) fn single_lines(&self) -> usize {
        let mut wide_sides = vec![0; self.rank()];
        for node in self.nodes.iter().filter(|_| self.is_cp()) {
            let stride = node.bits.stride(usize::from(self.mode(&node.indices[0]).is_some()));
            let (rank, mut members) = (wide_sides.len(), vec![0u32; wide_sides.len()]);
            node.bits.positions().for_each(|at| members[at / stride % rank] += 1);
            wide_sides.iter_mut().zip(members).for_each(|(wide, members)| *wide += usize::from(members > 1));
        }
        wide_sides.into_iter().filter(|&wide| wide == 1).count()
    }

    /// If the network is CP, each mode's matrix, with a row per index.
    pub(crate) fn factors(&self) -> Option<Vec<BitMatrix>> {
        let factor =
            |mode: &String| self.nodes.iter().find_map(|node| Some(node.bits.unfold(&[node.axis(mode)?])));
        self.is_cp().then(|| self.modes.iter().map(factor).collect())?
    }

    /// As [`of_blocks`](Self::of_blocks), from each block's lists.
    pub(crate) fn of_sides(shape: &[usize], blocks: &[Vec<Vec<u32>>]) -> Self {
        Self::of_blocks(shape, blocks.len(), |block, mode| {
            blocks[block][mode].iter().map(|&index| index as usize)
        })
    }

    /// The CP network in which `members` gives each block's indices in each mode. Without blocks, it
    /// has an empty one.
    pub(crate) fn of_blocks<I: Iterator<Item = usize>>(
        shape: &[usize],
        blocks: usize,
        members: impl Fn(usize, usize) -> I,
    ) -> Self {
        let (rank, modes) =
            (blocks.max(1), Vec::from_iter((0..shape.len()).map(|mode| Leg::Mode(mode).label())));
        let node = |(mode, &size): (usize, &usize)| {
            let mut indices = vec![modes[mode].clone(), Leg::Bond(0).label()];
            // A matrix product's second factor has a row per component.
            let by_component = (shape.len(), mode) == (2, 1);
            let (sizes, [along, across]) =
                if by_component { ([rank, size], [1, size]) } else { ([size, rank], [rank, 1]) };
            if by_component {
                indices.reverse();
            }
            let mut bits = BitTensor::zeros(&sizes);
            for block in 0..blocks {
                members(block, mode).for_each(|index| bits.set(index * along + block * across, true));
            }
            Node { indices, bits }
        };
        Self { nodes: shape.iter().enumerate().map(node).collect(), modes }
    }
}

/// The tensor of a CP network with these factors, a last-mode fibre at a time.
pub(super) fn multiply_out(factors: &[BitMatrix]) -> BitTensor {
    fn fill(tensor: &mut BitTensor, leading: &[BitMatrix], last: &BitMatrix, prefix: usize, blocks: &[u64]) {
        let Some((factor, rest)) = leading.split_first() else {
            let size = last.columns();
            return words::positions(blocks).for_each(|block| {
                words::or_run(tensor.words_mut(), prefix * size, last.row(block), 0, size)
            });
        };
        let mut shared = blocks.to_vec();
        for index in 0..factor.rows() {
            shared
                .iter_mut()
                .zip(blocks.iter().zip(factor.row(index)))
                .for_each(|(shared, (a, b))| *shared = a & b);
            if shared.iter().any(|&blocks| blocks != 0) {
                fill(tensor, rest, last, prefix * factor.rows() + index, &shared);
            }
        }
    }
    let mut tensor = BitTensor::zeros(&Vec::from_iter(factors.iter().map(BitMatrix::rows)));
    let (last, leading) = factors.split_last().expect("a tensor has modes");
    fill(&mut tensor, leading, &last.transposed(), 0, &vec![u64::MAX; last.stride()]);
    tensor
}
