//! A tensor's ones and missing cells, sorted into slices along every mode.

use super::seeds::{Census, Seeds};
use super::slices::{Cell, Slices};
use crate::columns::solve::{Interrupt, go_on};
use crate::data::sparse::{Tensor, coordinates};
use crate::search::driver::terms::Terms;

/// An index without a one belongs in no block unless it is kept there, so only the others are numbered here.
pub(crate) struct Listing {
    pub(super) shape: Vec<usize>,
    /// For each mode, the input's index behind each of these.
    pub(super) indices: Vec<Vec<u32>>,
    pub(super) ones: Vec<Slices>,
    /// Empty if no cell is missing.
    pub(super) missing: Vec<Slices>,
    pub(super) seeds: Seeds,
    pub(super) count_ones: u64,
    pub(super) count_known: u64,
    pub(super) count_listed: u64,
}

impl Listing {
    /// `None` if it is interrupted. Sorting 100 million ones takes ten seconds.
    pub fn new(tensor: &Tensor, terms: Option<&Terms>, interrupt: &Interrupt) -> Option<Self> {
        const UNUSED: u32 = 0;
        let (shape, order) = (tensor.shape(), tensor.shape().len());
        let mut place = vec![0; order];
        let mut numbers: Vec<Vec<u32>> = shape.iter().map(|&size| vec![UNUSED; size]).collect();
        for (entry, at) in tensor.ones().enumerate() {
            go_on(entry, interrupt)?;
            coordinates(at, shape, &mut place);
            numbers.iter_mut().zip(&place).for_each(|(numbers, &index)| numbers[index] = 1);
        }
        for (mode, numbers) in numbers.iter_mut().enumerate() {
            terms.iter().flat_map(|terms| terms.kept_members(mode)).for_each(|index| numbers[index] = 1);
        }
        let mut indices = vec![Vec::new(); order];
        for (numbers, indices) in numbers.iter_mut().zip(&mut indices) {
            for (index, number) in numbers.iter_mut().enumerate().filter(|(_, number)| **number != UNUSED) {
                indices.push(index as u32);
                *number = indices.len() as u32;
            }
        }
        let sizes: Vec<usize> = indices.iter().map(Vec::len).collect();
        let mut along_first = |positions: &mut dyn Iterator<Item = u64>, count: u64| {
            let (mut slices, mut cell) = (Slices::empty(0, &sizes, count as usize), Cell::default());
            for (entry, at) in positions.enumerate() {
                go_on(entry, interrupt)?;
                coordinates(at, shape, &mut place);
                if (0..order).all(|mode| numbers[mode][place[mode]] != UNUSED) {
                    (0..order).for_each(|mode| cell[mode] = numbers[mode][place[mode]] - 1);
                    slices.push(&cell);
                }
            }
            slices.total_starts();
            Some(slices)
        };
        let (count_ones, count_known, count_listed) =
            (tensor.count_ones(), tensor.count_known(), tensor.count_listed());
        let ones = along_first(&mut tensor.ones(), count_ones)?;
        let missing = along_first(&mut tensor.missing(), count_listed - count_ones)?;
        drop(numbers);

        let mut census = Census::new(ones.len(), order);
        let ones = with_rotations(ones, &sizes, Some(&mut census), interrupt)?;
        let missing =
            if missing.len() > 0 { with_rotations(missing, &sizes, None, interrupt)? } else { Vec::new() };
        let seeds = census.seeds(interrupt)?;
        Some(Self {
            shape: shape.to_vec(),
            indices,
            ones,
            missing,
            seeds,
            count_ones,
            count_known,
            count_listed,
        })
    }

    /// The numbers of those indices of a mode that have one.
    pub(super) fn numbered(&self, mode: usize, indices: &[u32]) -> Vec<u32> {
        let number = |index: &u32| Some(self.indices[mode].binary_search(index).ok()? as u32);
        indices.iter().filter_map(number).collect()
    }

    pub(super) fn order(&self) -> usize {
        self.shape.len()
    }

    /// The indices of all modes together.
    pub fn count_indices(&self) -> usize {
        self.indices.iter().map(Vec::len).sum()
    }
}

/// The slices along every mode, from those along the first. One stable counting sort turns each
/// mode's into those of the mode before.
fn with_rotations(
    first: Slices,
    sizes: &[usize],
    mut census: Option<&mut Census>,
    interrupt: &Interrupt,
) -> Option<Vec<Slices>> {
    let mut all = vec![first];
    for mode in (0..sizes.len()).rev() {
        let last = &all[all.len() - 1];
        if let Some(census) = &mut census {
            census.count_fibres(last, mode, interrupt)?;
        }
        if mode > 0 {
            all.push(last.rotated(
                mode,
                sizes,
                census.as_mut().map(|census| &mut census.company),
                interrupt,
            )?);
        }
    }
    all[1..].reverse();
    Some(all)
}
