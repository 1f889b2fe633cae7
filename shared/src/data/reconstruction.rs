use std::borrow::Cow;

use super::bits::BitTensor;
use super::blocks::Blocks;
use super::cost::Fit;
use super::network::Network;
use super::sparse::{Tensor, TooLarge};

/// What a network covers. A matrix product or a CP network is never multiplied out.
pub struct Reconstruction<'a>(pub(crate) Form<'a>);

pub(crate) enum Form<'a> {
    Cells(Cow<'a, BitTensor>),
    Blocks(Blocks),
}

impl Reconstruction<'_> {
    pub fn new(network: &Network) -> Self {
        Self(Blocks::of(network).map_or_else(|| Form::Cells(Cow::Owned(network.contract())), Form::Blocks))
    }

    /// Counts the mistakes on data of the network's shape. The weight is 1.
    pub fn fit(&self, tensor: &Tensor) -> Result<Fit, TooLarge> {
        match &self.0 {
            Form::Cells(cells) => Ok(Fit::of_cells(&*tensor.dense()?, cells)),
            Form::Blocks(blocks) => Ok(blocks.fit(tensor)),
        }
    }

    /// A tree's cells.
    pub(crate) fn cells(&self) -> Option<&BitTensor> {
        match &self.0 {
            Form::Cells(cells) => Some(cells),
            Form::Blocks(_) => None,
        }
    }

    /// Whether it covers each of these cells, given by their row-major positions.
    pub(crate) fn covers(&self, positions: impl Iterator<Item = u64>) -> Vec<bool> {
        match &self.0 {
            Form::Cells(cells) => positions.map(|at| cells.get(at as usize)).collect(),
            Form::Blocks(blocks) => {
                let mut covered = Vec::new();
                blocks.each_pattern(positions, |_, pattern| {
                    covered.push(pattern.iter().any(|&blocks| blocks != 0))
                });
                covered
            }
        }
    }

    /// The positions of the known cells that it gets wrong, in ascending order.
    pub(crate) fn disagreements(&self, tensor: &Tensor) -> Result<Vec<u64>, TooLarge> {
        match &self.0 {
            Form::Cells(cells) => {
                Ok(tensor.dense()?.disagreements(cells).positions().map(|at| at as u64).collect())
            }
            Form::Blocks(blocks) => {
                let missed = tensor.ones().zip(self.covers(tensor.ones())).filter(|&(_, covered)| !covered);
                let mut wrong: Vec<u64> = missed.map(|(at, _)| at).collect();
                blocks.each_covered(|at| wrong.extend((tensor.get(at) == Some(false)).then_some(at)));
                wrong.sort_unstable();
                Ok(wrong)
            }
        }
    }
}
