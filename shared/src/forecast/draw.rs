//! One network of the many: blocks that each have a density, over a background.

use serde::{Deserialize, Serialize};

/// A bit for each block.
pub(super) type Mask = u128;
pub(super) const BLOCKS: usize = Mask::BITS as usize;

/// A cell is 0 only if the background and each block that holds it all fail to make it 1, and a cause
/// of rate λ fails with the chance e^−λ.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Draw {
    /// For each mode and index, the blocks that it lies in.
    pub members: Vec<Vec<Mask>>,
    /// For each block.
    pub rates: Vec<f64>,
    /// For each mode and index, how common it is. A cell's background rate is the product.
    pub popularity: Vec<Vec<f32>>,
}

/// Keeps every one possible, and its chance clear of rounding.
const LEAST_RATE: f64 = 1e-13;

impl Draw {
    /// The blocks that hold a cell, or would but for its index in the mode `except`.
    #[inline]
    pub fn holders(&self, cell: &[u32], except: Option<usize>) -> Mask {
        let modes = self.members.iter().zip(cell).enumerate().filter(|&(mode, _)| Some(mode) != except);
        modes.fold(Mask::MAX, |blocks, (_, (members, &index))| blocks & members[index as usize])
    }

    #[inline]
    pub fn background(&self, cell: &[u32]) -> f64 {
        let factors = self.popularity.iter().zip(cell).map(|(mode, &index)| f64::from(mode[index as usize]));
        factors.product::<f64>().max(LEAST_RATE)
    }

    #[inline]
    pub fn chance(&self, cell: &[u32]) -> f64 {
        let of_blocks: f64 = each(self.holders(cell, None)).map(|block| self.rates[block]).sum();
        -libm::expm1(-self.background(cell) - of_blocks)
    }

    /// A block's indices in each mode.
    pub fn sides(&self, block: usize) -> Vec<Vec<u32>> {
        let side = |members: &Vec<Mask>| {
            (0..members.len() as u32).filter(|&index| members[index as usize] >> block & 1 == 1).collect()
        };
        self.members.iter().map(side).collect()
    }
}

#[inline]
pub(super) fn each(mut blocks: Mask) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let block = (blocks != 0).then(|| blocks.trailing_zeros() as usize)?;
        blocks &= blocks - 1;
        Some(block)
    })
}
