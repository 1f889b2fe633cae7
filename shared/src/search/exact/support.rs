//! The cells that a block without errors may cover, linked along their fibres.

use super::Cover;
use crate::data::sparse::coordinates;

/// Its cells are numbered, first the *wanted* ones, which must be covered, then those that only may be.
/// So are the indices that have a wanted cell, all modes in one series. Other indices are left out.
pub(super) struct Support {
    pub order: usize,
    pub wanted: usize,
    /// Where each mode's indices begin, and then their count.
    pub firsts: Vec<usize>,
    /// The indices of each cell in turn.
    indices: Vec<u32>,
    fibres: Vec<Fibres>,
}

/// A cell of a fibre, with its index along that fibre.
#[derive(Clone, Copy)]
pub(super) struct Link {
    pub index: u32,
    pub cell: u32,
}

/// The fibres along one mode, each in the order of its indices.
struct Fibres {
    of_cell: Vec<u32>,
    starts: Vec<u32>,
    links: Vec<Link>,
}

impl Support {
    /// Takes row-major positions.
    pub fn new(shape: &[usize], wanted: &[u64], free: impl Iterator<Item = u64>) -> Self {
        const UNUSED: u32 = u32::MAX;
        let (order, mut place) = (shape.len(), vec![0; shape.len()]);
        let mut numbers: Vec<Vec<u32>> = shape.iter().map(|&size| vec![UNUSED; size]).collect();
        for &at in wanted {
            coordinates(at, shape, &mut place);
            numbers.iter_mut().zip(&place).for_each(|(numbers, &index)| numbers[index] = 0);
        }
        let (mut firsts, mut count) = (vec![0], 0);
        for numbers in &mut numbers {
            for number in numbers.iter_mut().filter(|number| **number != UNUSED) {
                (*number, count) = (count, count + 1);
            }
            firsts.push(count as usize);
        }
        let (mut positions, mut indices) = (Vec::new(), Vec::new());
        for at in wanted.iter().copied().chain(free) {
            coordinates(at, shape, &mut place);
            let cell = || numbers.iter().zip(&place).map(|(numbers, &index)| numbers[index]);
            if cell().all(|number| number != UNUSED) {
                positions.push(at);
                indices.extend(cell());
            }
        }
        let fibres = (0..order).map(|mode| Fibres::new(shape, mode, &positions, &indices)).collect();
        Self { order, wanted: wanted.len(), firsts, indices, fibres }
    }

    pub fn len(&self) -> usize {
        self.indices.len() / self.order
    }

    pub fn count_indices(&self) -> usize {
        self.firsts[self.order]
    }

    #[inline]
    pub fn indices(&self, cell: u32) -> &[u32] {
        &self.indices[cell as usize * self.order..][..self.order]
    }

    /// The cells that differ from this one in `mode` at most.
    #[inline]
    pub fn fibre(&self, cell: u32, mode: usize) -> &[Link] {
        let Fibres { of_cell, starts, links } = &self.fibres[mode];
        let fibre = of_cell[cell as usize] as usize;
        &links[starts[fibre] as usize..starts[fibre + 1] as usize]
    }

    /// The cell with another index in one mode, if it may be covered.
    #[inline]
    pub fn moved(&self, cell: u32, mode: usize, index: u32) -> Option<u32> {
        let fibre = self.fibre(cell, mode);
        fibre.binary_search_by_key(&index, |link| link.index).ok().map(|at| fibre[at].cell)
    }

    /// The wanted cells, first those whose fibres leave the fewest ways to cover them.
    pub fn tightest_first(&self) -> Vec<u32> {
        let room = |cell: u32| {
            (0..self.order).fold(1u64, |room, mode| room.saturating_mul(self.fibre(cell, mode).len() as u64))
        };
        let mut cells: Vec<(u64, u32)> = (0..self.wanted as u32).map(|cell| (room(cell), cell)).collect();
        cells.sort_unstable();
        cells.into_iter().map(|(_, cell)| cell).collect()
    }

    /// A block for each fibre with a wanted cell, along the mode that has the fewest.
    pub fn fewest_lines(&self) -> Cover {
        let is_wanted = |link: &&Link| (link.cell as usize) < self.wanted;
        let fewest = self.fibres.iter().min_by_key(|fibres| {
            fibres.iter().filter(|fibre| fibre.iter().any(|link| is_wanted(&link))).count()
        });
        let lines = fewest.into_iter().flat_map(Fibres::iter);
        lines
            .map(|fibre| Vec::from_iter(fibre.iter().filter(is_wanted).map(|link| link.cell)))
            .filter(|line| !line.is_empty())
            .collect()
    }
}

impl Fibres {
    fn new(shape: &[usize], mode: usize, positions: &[u64], indices: &[u32]) -> Self {
        let stride: u64 = shape[mode + 1..].iter().map(|&size| size as u64).product();
        let keyed = |(cell, &at): (u32, &u64)| {
            let fibre = at - at / stride % shape[mode] as u64 * stride;
            (fibre, indices[cell as usize * shape.len() + mode], cell)
        };
        let mut sorted: Vec<(u64, u32, u32)> = (0..).zip(positions).map(keyed).collect();
        sorted.sort_unstable();
        let (mut of_cell, mut starts) = (vec![0; sorted.len()], vec![0]);
        for fibre in sorted.chunk_by(|a, b| a.0 == b.0) {
            fibre.iter().for_each(|&(_, _, cell)| of_cell[cell as usize] = starts.len() as u32 - 1);
            starts.push(starts[starts.len() - 1] + fibre.len() as u32);
        }
        let links = sorted.into_iter().map(|(_, index, cell)| Link { index, cell }).collect();
        Self { of_cell, starts, links }
    }

    fn iter(&self) -> impl Iterator<Item = &[Link]> {
        self.starts.windows(2).map(|ends| &self.links[ends[0] as usize..ends[1] as usize])
    }
}
