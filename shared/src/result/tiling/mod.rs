//! Any network as patterns: blocks that lie wholly inside what it covers, the largest first. Groups,
//! and patterns with a past, keep the order in which they are stored.
//!
//! A matrix product or a CP network is made of them. A tree's are found: `paths` draws some from its
//! nodes, and `carving` widens them and picks a few that cover its cells.

mod carving;
mod fill;
mod paths;
mod placing;

use std::cmp::Reverse;

use carving::Carver;
pub use fill::Fill;
pub(crate) use placing::{Placer, Seat};

use super::Report;
use crate::data::bits::BitTensor;
use crate::data::blocks::{Allowance, Blocks, Sides, volume};
use crate::data::network::Network;
use crate::data::{Reconstruction, limits};

/// A single line of up to this many cells is read as easily as any pattern, and stays among them.
const SHORT_LINE: u64 = 14;
/// A [glance](Tiling::at_a_glance) multiplies out a tree of up to this many cells.
const GLANCED_CELLS: u64 = 1 << 20;
/// Of a larger tree, it takes this many paths.
const GLANCED_PATHS: usize = 24;
/// A few seconds in a browser, and 256 MB.
const COUNTING: Allowance = Allowance { reading: 1 << 31, holding: 1 << 25 };

/// It depends on the result alone, so that a pattern has one number with the data and without it.
pub struct Tiling {
    pub(crate) blocks: Blocks,
    /// For a tree that was multiplied out: the cells that each pattern is the first to cover, and all of its cells.
    painted: Option<(Vec<u64>, u64)>,
    is_whole: bool,
}

#[non_exhaustive]
pub struct Coverage {
    /// The cells that each pattern is the first to cover.
    pub fresh: Vec<u64>,
    /// All that the network covers.
    pub covered: u64,
    /// If not, the patterns overlap in too many ways to count, and both are estimates.
    pub is_exact: bool,
}

impl Tiling {
    /// `reconstruction` is that of the result's network.
    pub fn of(report: &Report, reconstruction: &Reconstruction) -> Self {
        Self::as_stored(report).unwrap_or_else(|| Self::new(&report.document.network, reconstruction))
    }

    /// `None` unless the result is one of groups, or has a [revision](Report::revision).
    pub fn as_stored(report: &Report) -> Option<Self> {
        let Blocks { shape, mut sides, .. } = (report.groups.is_some() || report.revision.is_some())
            .then(|| Blocks::of(&report.document.network))??;
        match &report.revision {
            Some(revision) => sides.truncate(revision.numbers.len()),
            None => sides.retain(|sides| volume(sides) > 0),
        }
        Some(Self { blocks: Blocks::new(&shape, sides), painted: None, is_whole: true })
    }

    pub fn new(network: &Network, reconstruction: &Reconstruction) -> Self {
        let Some(cells) = reconstruction.cells() else { return Self::of_blocks(network) };
        let mut carver = Carver::new(cells);
        let blocks = sorted(carver.carve(network));
        let (fresh, covered) = (carver.repaint(&blocks), cells.count_ones());
        let is_whole = fresh.iter().sum::<u64>() == covered;
        Self { blocks: Blocks::new(cells.shape(), blocks), painted: Some((fresh, covered)), is_whole }
    }

    /// As [`new`](Self::new), but a large tree gives only a few of its blocks, and costs next to nothing.
    pub fn at_a_glance(network: &Network) -> Self {
        if network.is_cp() {
            return Self::of_blocks(network);
        }
        if limits::cells(&network.shape()) <= GLANCED_CELLS {
            return Self::new(network, &Reconstruction::new(network));
        }
        let blocks = Blocks::new(&network.shape(), sorted(paths::draw(network, GLANCED_PATHS)));
        Self { blocks, painted: None, is_whole: false }
    }

    fn of_blocks(network: &Network) -> Self {
        let blocks = Blocks::of(network).map(|blocks| blocks.sides).unwrap_or_default();
        Self { blocks: Blocks::new(&network.shape(), sorted(blocks)), painted: None, is_whole: true }
    }

    /// The patterns and the single lines together.
    pub fn len(&self) -> usize {
        self.blocks.sides.len()
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Whether their union is all that the network covers.
    pub fn is_whole(&self) -> bool {
        self.is_whole
    }

    /// Those from this number on are single lines, such as everyone who bought milk, and milk.
    pub fn first_line(&self) -> usize {
        self.blocks.sides.iter().rposition(|sides| !is_line(sides)).map_or(0, |last| last + 1)
    }

    /// A pattern's indices in each mode, in ascending order.
    pub fn sides(&self, pattern: usize) -> &[Vec<u32>] {
        &self.blocks.sides[pattern]
    }

    /// Index by pattern: the members in one mode.
    pub(crate) fn factor(&self, mode: usize) -> BitTensor {
        // Without any block, the blocks' own factors still have a column.
        match self.is_empty() {
            true => BitTensor::zeros(&[self.blocks.shape[mode], 0]),
            false => self.blocks.factors[mode].to_tensor(),
        }
    }

    /// Names a pattern by its members, in stored results too: FNV-1a over each side's size and indices.
    pub fn key(&self, pattern: usize) -> String {
        key(self.sides(pattern))
    }

    pub fn coverage(&self) -> Coverage {
        if let Some((fresh, covered)) = self.painted.clone() {
            return Coverage { fresh, covered, is_exact: true };
        }
        let (mut allowance, mut is_exact) = (COUNTING, true);
        let fresh = Vec::from_iter((0..self.len()).map(|block| {
            let counted = is_exact.then(|| self.blocks.count_fresh(block, &mut allowance)).flatten();
            is_exact = counted.is_some();
            counted.unwrap_or_else(|| self.blocks.estimate_fresh(block))
        }));
        Coverage { covered: fresh.iter().fold(0, |sum, &cells| sum.saturating_add(cells)), fresh, is_exact }
    }
}

pub(crate) fn key(sides: &[Vec<u32>]) -> String {
    let numbers = sides.iter().flat_map(|side| [side.len() as u32].into_iter().chain(side.iter().copied()));
    let mix = |hash: u64, byte: u8| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01B3);
    format!("{:016x}", numbers.flat_map(u32::to_le_bytes).fold(0xCBF2_9CE4_8422_2325, mix))
}

pub(crate) fn is_line(sides: &[Vec<u32>]) -> bool {
    sides.iter().filter(|side| side.len() > 1).count() == 1 && volume(sides) > SHORT_LINE
}

pub(crate) fn sorted(mut blocks: Vec<Sides>) -> Vec<Sides> {
    blocks.retain(|sides| volume(sides) > 0);
    blocks.sort_by(|a, b| (is_line(a), Reverse(volume(a)), a).cmp(&(is_line(b), Reverse(volume(b)), b)));
    blocks.dedup();
    blocks
}
