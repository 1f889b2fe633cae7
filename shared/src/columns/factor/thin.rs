//! Grouping the columns of a matrix with few rows, a word of them at a time.

use fearless_simd::dispatch;

use super::Lines;
use crate::data::bits::BitMatrix;
use crate::data::bits::words::{self, set_bits};

/// With more possible columns than this, hashing each actual one is quicker.
const MAX_KINDS: usize = 1024;
/// The actual columns for each possible one, at least.
const MIN_REPEATS: usize = 1024;
/// The words looked at together, whose masks stay in the first-level cache.
const BLOCK: usize = 256;

/// A column's *kind* is its cells as digits: 0, 1, and 2 if cells can be missing.
pub(super) struct Thin {
    /// Each distinct column, in order of first appearance, and how often it appears.
    pub distinct: Lines,
    pub sizes: Vec<u32>,
    /// The place of each kind among those.
    places: Vec<usize>,
}

impl Thin {
    /// `None` unless the matrix has so few rows, and so many columns, that this pays.
    pub fn new(rows: &Lines) -> Option<Self> {
        let kinds = digits(rows).checked_pow(u32::try_from(rows.ones.rows()).ok()?)?;
        if kinds > MAX_KINDS || rows.ones.columns() < kinds * MIN_REPEATS {
            return None;
        }
        let (mut firsts, mut counts) = (vec![None; kinds], vec![0; kinds]);
        for_each_kind(rows, |kind, start, mask| {
            counts[kind] += words::count(mask) as u32;
            firsts[kind] = firsts[kind].or_else(|| words::positions(mask).next().map(|at| 64 * start + at));
        });
        let mut seen: Vec<(usize, usize)> =
            (0..kinds).filter_map(|kind| Some((firsts[kind]?, kind))).collect();
        seen.sort_unstable();
        let mut places = vec![0; kinds];
        seen.iter().enumerate().for_each(|(place, &(_, kind))| places[kind] = place);
        let select = |matrix: &BitMatrix| {
            BitMatrix::from_fn(matrix.rows(), seen.len(), |row, at| matrix.get(row, seen[at].0))
        };
        Some(Self {
            distinct: rows.map(select),
            sizes: seen.iter().map(|&(_, kind)| counts[kind]).collect(),
            places,
        })
    }

    /// From a pattern for each distinct column of `rows`, the factor with a row per component.
    pub fn components(&self, rows: &Lines, rank: usize, patterns: &[u64]) -> BitMatrix {
        let mut components = BitMatrix::zeros(rank, rows.ones.columns());
        for_each_kind(rows, |kind, start, mask| {
            for component in set_bits(patterns[self.places[kind]]) {
                words::or_words(&mut components.row_mut(component)[start..], mask);
            }
        });
        components
    }
}

fn digits(rows: &Lines) -> usize {
    2 + usize::from(rows.known.is_some())
}

/// Visits each kind in each block of words that has it, with the block's start and where in it the kind is.
fn for_each_kind(rows: &Lines, mut visit: impl FnMut(usize, usize, &[u64])) {
    let (height, stride) = (rows.ones.rows(), rows.ones.stride());
    // `masks[row]` has the columns that agree with the current kind in the rows before that one.
    let mut masks = vec![[0; BLOCK]; height + 1];
    for start in (0..stride).step_by(BLOCK) {
        let len = BLOCK.min(stride - start);
        masks[0].fill(u64::MAX);
        masks[0][len - 1] = words::low_mask(rows.ones.columns() - 64 * (start + len - 1));
        let mut open: Vec<(usize, usize)> = (0..digits(rows)).map(|digit| (0, digit)).collect();
        while let Some((row, kind)) = open.pop() {
            let (above, below) = masks.split_at_mut(row + 1);
            let mask = &mut below[0][..len];
            let ones = &rows.ones.row(row)[start..];
            let known = rows.known.as_ref().map_or(&[u64::MAX; BLOCK][..], |known| &known.row(row)[start..]);
            if !narrow(mask, &above[row], ones, known, kind % digits(rows)) {
                continue;
            }
            match row + 1 == height {
                true => visit(kind, start, mask),
                false => open.extend((0..digits(rows)).map(|digit| (row + 1, kind * digits(rows) + digit))),
            }
        }
    }
}

/// Sets `mask` to the cells of `within` that have this digit, and tells whether there are any.
fn narrow(mask: &mut [u64], within: &[u64], ones: &[u64], known: &[u64], digit: usize) -> bool {
    let [not_one, not_known] = [digit != 1, digit == 2].map(|negates| 0u64.wrapping_sub(negates.into()));
    dispatch!(crate::data::simd::level(), _simd => {
        let mut any = 0;
        for (((mask, within), one), known) in mask.iter_mut().zip(within).zip(ones).zip(known) {
            *mask = within & (one ^ not_one) & (known ^ not_known);
            any |= *mask;
        }
        any != 0
    })
}
