use super::values::Told;
use super::{Reader, Remark, refuse};
use crate::data::limits::{self, MAX_LISTED};
use crate::data::sparse::{SparseCells, Tensor, position};
use crate::data::{Data, text};

/// The listed cells of a tensor, by their row-major positions; the unlisted are 0. Of a cell listed
/// twice, 1 beats 0, and 0 beats missing.
pub(super) struct Listing {
    shape: Vec<usize>,
    ones: Vec<u64>,
    zeros: Vec<u64>,
    missing: Vec<u64>,
}

impl Listing {
    pub fn new(shape: &[usize]) -> Result<Self, String> {
        limits::check_sparse_size(shape)?;
        let (ones, zeros, missing) = Default::default();
        Ok(Self { shape: shape.to_vec(), ones, zeros, missing })
    }

    /// Refuses more ones and missing cells than a list may have.
    pub fn check_room(&self, listed: u64) -> Result<(), String> {
        if is_beyond_limit(&self.shape, listed) { Err(BEYOND_LIMIT.into()) } else { Ok(()) }
    }

    /// Makes room for this many ones, where growing by doubling would take half as much again.
    pub fn reserve(&mut self, ones: usize) {
        self.ones.reserve_exact(ones);
    }

    pub fn add_ones(&mut self, mut positions: Vec<u64>) {
        positions.append(&mut self.ones);
        self.ones = positions;
    }

    #[inline]
    pub fn set(&mut self, at: u64, cell: Option<bool>) {
        match cell {
            Some(true) => self.ones.push(at),
            Some(false) => self.zeros.push(at),
            None => self.missing.push(at),
        }
    }

    pub fn finish(mut self, reader: &mut Reader) -> Data<'static> {
        self.zeros.sort_unstable();
        if !self.zeros.is_empty() && self.ones.iter().any(|at| self.zeros.binary_search(at).is_ok()) {
            reader.notice("Some cells are listed both as 0 and as 1, and were read as 1.");
        }
        self.missing.retain(|at| self.zeros.binary_search(at).is_err());
        Tensor::from(SparseCells::new(&self.shape, self.ones, self.missing).expect("each cell lies inside"))
            .into()
    }
}

pub(super) const BEYOND_LIMIT: &str = "is beyond the limit of 100 million ones and missing cells";

/// What fits as packed cells can still be a tree.
fn is_beyond_limit(shape: &[usize], listed: u64) -> bool {
    listed > MAX_LISTED && limits::cells(shape) > limits::MAX_CELLS
}

/// Refuses too many entries before any is kept. If there may be `at_most` so many, those other than 0 are counted.
pub(super) fn check_listed(
    shape: &[usize],
    at_most: u64,
    count: impl FnOnce() -> Result<u64, Remark>,
) -> Result<(), Remark> {
    match is_beyond_limit(shape, at_most).then(count).transpose()? {
        Some(listed) if listed > MAX_LISTED => {
            refuse!("a list of {} cells {BEYOND_LIMIT}", text::grouped(listed))
        }
        _ => Ok(()),
    }
}

/// Where unlisted cells are 0, they must stay so.
pub(super) fn listed_threshold(reader: &Reader) -> Result<Option<f64>, Remark> {
    match reader.recipe.threshold {
        Some(threshold) if threshold < 0.0 => {
            Err(Remark::new("a threshold below 0 would turn every unlisted cell into 1; give 0 or more")
                .see("--threshold"))
        }
        threshold => Ok(threshold),
    }
}

pub(super) fn rounding_notice() -> Remark {
    Remark::new("Every value other than 0 was read as 1; a threshold would keep only the larger ones.")
        .see("--threshold")
}

/// Collects the entries of a sparse array. Repeated ones are summed, as SciPy does.
pub(super) struct Sparse {
    listing: Listing,
    /// The entries that are neither 0, 1 nor missing.
    others: Vec<(u64, f64)>,
    threshold: Option<f64>,
    told: Told,
}

impl Sparse {
    pub fn new(shape: &[usize], reader: &Reader) -> Result<Self, Remark> {
        let (listing, threshold) = (Listing::new(shape)?, listed_threshold(reader)?);
        Ok(Self {
            listing,
            others: Vec::new(),
            threshold,
            told: Told::new(&reader.recipe, std::iter::empty()),
        })
    }

    /// Takes indices from 0. Fails, with the end of a sentence, if the cell cannot be taken.
    pub fn set(&mut self, indices: &[usize], number: f64) -> Result<(), String> {
        let Listing { shape, .. } = &self.listing;
        if indices.iter().zip(shape).any(|(index, size)| index >= size) {
            return Err(format!("lies outside the shape {}", text::shape(shape)));
        }
        let at = position(indices.iter().copied(), shape);
        match self.told.recoded(number) {
            number if number.is_nan() => self.listing.set(at, None),
            number @ (0.0 | 1.0) => self.listing.set(at, Some(number == 1.0)),
            number => self.others.push((at, number)),
        }
        self.listing
            .check_room((self.listing.ones.len() + self.listing.missing.len() + self.others.len()) as u64)
    }

    pub fn finish(mut self, reader: &mut Reader) -> Data<'static> {
        if self.threshold.is_none() && self.others.is_empty() {
            return self.listing.finish(reader);
        }
        if self.threshold.is_none() {
            reader.notice(rounding_notice());
        }
        self.others.extend(std::mem::take(&mut self.listing.ones).into_iter().map(|at| (at, 1.0)));
        self.others.sort_by_key(|&(at, _)| at);
        for entries in self.others.chunk_by(|a, b| a.0 == b.0) {
            let sum: f64 = entries.iter().map(|&(_, number)| number).sum();
            self.listing
                .set(entries[0].0, Some(self.threshold.map_or(sum != 0.0, |threshold| sum > threshold)));
        }
        self.listing.finish(reader)
    }
}
