//! The geometry that Chimera, Pegasus and Zephyr share.
//!
//! Each qubit is a segment on a vertical or horizontal track. Couplers join segments that cross,
//! that follow each other on a track, or (except on Chimera) that overlap on paired tracks.

use serde::{Deserialize, Serialize};
use strum::{Display, EnumString, VariantArray, VariantNames};

/// Where the segments of each of twelve neighbouring Pegasus tracks start: vertical, horizontal.
const PEGASUS_OFFSETS: [[usize; 3]; 2] = [[2, 10, 6], [6, 2, 10]];

#[derive(
    Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, Display, EnumString, VariantArray, VariantNames,
)]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
pub enum Chip {
    Chimera,
    Pegasus,
    Zephyr,
}

/// A flawless chip: C(size), P(size) or Z(size).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Lattice {
    pub chip: Chip,
    pub size: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Segment {
    /// 0 for vertical, 1 for horizontal.
    pub orientation: usize,
    pub track: usize,
    /// It crosses the other orientation's tracks from `start` up to `end`.
    pub start: usize,
    pub end: usize,
}

impl Chip {
    pub fn name(self) -> &'static str {
        match self {
            Self::Chimera => "Chimera (2000Q)",
            Self::Pegasus => "Pegasus (Advantage)",
            Self::Zephyr => "Zephyr (Advantage2)",
        }
    }

    /// The size of this family's largest chips.
    pub fn full_size(self) -> Lattice {
        Lattice { chip: self, size: if self == Self::Zephyr { 12 } else { 16 } }
    }
}

impl Lattice {
    /// Well above any chip built, and small enough to draw.
    pub const MAX_SIZE: usize = 32;

    pub fn is_valid(self) -> bool {
        (2..=Self::MAX_SIZE).contains(&self.size)
    }

    /// The qubit numbers, used or not.
    pub fn indices(self) -> usize {
        let m = self.size;
        match self.chip {
            Chip::Chimera => 8 * m * m,
            Chip::Pegasus => 24 * m * (m - 1),
            Chip::Zephyr => 16 * m * (2 * m + 1),
        }
    }

    /// The tracks of each orientation.
    pub fn tracks(self) -> usize {
        match self.chip {
            Chip::Chimera => 4 * self.size,
            Chip::Pegasus => 12 * self.size,
            Chip::Zephyr => 8 * (2 * self.size + 1),
        }
    }

    /// Where a qubit lies, by D-Wave's numbering; `None` if there is no such qubit.
    pub fn segment(self, qubit: usize) -> Option<Segment> {
        let m = self.size;
        let (orientation, track, start, length) = match self.chip {
            Chip::Chimera => {
                let (cell, u, k) = ([qubit / 8 / m, qubit / 8 % m], qubit / 4 % 2, qubit % 4);
                (u, 4 * cell[1 - u] + k, 4 * cell[u], 4)
            }
            Chip::Pegasus => {
                let (u, track, z) =
                    (qubit / (m - 1) / (12 * m) % 2, qubit / (m - 1) % (12 * m), qubit % (m - 1));
                if track < 2 || track >= 12 * m - 2 {
                    return None;
                }
                (u, track, 12 * z + PEGASUS_OFFSETS[u][track % 12 / 4], 12)
            }
            Chip::Zephyr => {
                let (u, track, z) = (qubit / m / self.tracks(), qubit / m % self.tracks(), qubit % m);
                (u, track, 8 * (2 * z + track % 2), 16)
            }
        };
        (qubit < self.indices()).then_some(Segment { orientation, track, start, end: start + length })
    }

    pub fn segments(self) -> impl Iterator<Item = (usize, Segment)> {
        (0..self.indices()).filter_map(move |qubit| Some((qubit, self.segment(qubit)?)))
    }

    /// The qubit of each orientation at each point, by track and then by position along it.
    pub(super) fn grid(self) -> [Vec<Vec<Option<usize>>>; 2] {
        let mut grid = [0, 1].map(|_| vec![vec![None; self.tracks() + 1]; self.tracks()]);
        for (qubit, segment) in self.segments() {
            grid[segment.orientation][segment.track][segment.start..segment.end].fill(Some(qubit));
        }
        grid
    }

    /// Every coupler, the smaller qubit first, sorted.
    pub fn couplers(self) -> Vec<[usize; 2]> {
        let (grid, mut couplers) = (self.grid(), Vec::new());
        for (qubit, Segment { orientation, track, start, end }) in self.segments() {
            let crossing = (start..end).map(|other| grid[1 - orientation][other][track]);
            let paired = (start..end)
                .filter(|_| self.chip != Chip::Chimera)
                .map(|along| grid[orientation][track ^ 1][along]);
            let others = crossing.chain(paired).chain([grid[orientation][track][end]]).flatten();
            couplers.extend(others.map(|other| [qubit.min(other), qubit.max(other)]));
        }
        couplers.sort_unstable();
        couplers.dedup();
        couplers
    }
}
