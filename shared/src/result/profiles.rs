//! Who is in each pattern: counts by the columns that describe the data.

use serde::{Deserialize, Serialize};

use super::tiling::Tiling;
use crate::data::{Data, Descriptor};

/// Of so few rows, a result holds no counts: with the rows' labels, they would tell of each one.
pub(crate) const HANDFUL: usize = 5;
/// The counts of all patterns, columns and values together. Later patterns have none.
const MAX_COUNTS: usize = 1 << 19;
/// Only so many of the first patterns are stored, since each is compared with those before it.
const MAX_STORED: usize = 200;

/// The patterns against one describing column. Its rows are the indices of the mode that it describes.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Profile {
    pub column: String,
    pub mode: usize,
    pub values: Vec<String>,
    /// The rows with each value. The rest are blank.
    pub all: Vec<u32>,
    /// The same for each pattern, unless it is withheld.
    pub inside: Vec<Option<Vec<u32>>>,
}

impl Profile {
    /// For data in the result's order.
    pub fn all_of(tiling: &Tiling, data: &Data) -> Vec<Self> {
        let values: usize = data.descriptors.iter().map(|descriptor| descriptor.values.len() + 1).sum();
        let profile = |descriptor: &Descriptor| {
            let inside = |pattern| {
                Some(descriptor.tally(tiling.sides(pattern)[descriptor.mode].iter().map(|&row| row as usize)))
            };
            Self {
                column: descriptor.column.clone(),
                mode: descriptor.mode,
                values: descriptor.values.clone(),
                all: descriptor.tally(0..descriptor.codes.len()),
                inside: (0..tiling.len().min(MAX_COUNTS / values)).map(inside).collect(),
            }
        };
        let shape = &tiling.blocks.shape;
        data.descriptors.iter().filter(|descriptor| descriptor.fits(shape)).map(profile).collect()
    }

    /// What a result may hold without its data. It names no value that only a handful have, and has no counts
    /// for a pattern that differs by a handful from none, from all, or from an earlier one.
    pub fn for_storing(tiling: &Tiling, data: &Data) -> Vec<Self> {
        let mut profiles = Self::all_of(tiling, data);
        for (mode, &size) in tiling.blocks.shape.iter().enumerate() {
            if profiles.iter().all(|profile| profile.mode != mode) {
                continue;
            }
            let mut told: Vec<&[u32]> = Vec::new();
            let is_safe = Vec::from_iter((0..tiling.len().min(MAX_STORED)).map(|pattern| {
                let rows = &tiling.sides(pattern)[mode];
                let is_safe = rows.len().min(size - rows.len()) > HANDFUL
                    && !told.iter().any(|other| differ_by_a_handful(rows, other));
                told.extend(is_safe.then_some(&rows[..]));
                is_safe
            }));
            profiles
                .iter_mut()
                .filter(|profile| profile.mode == mode)
                .for_each(|profile| profile.withhold(&is_safe));
        }
        profiles.retain(|profile| !profile.values.is_empty() && profile.inside.iter().any(Option::is_some));
        profiles
    }

    fn withhold(&mut self, is_safe: &[bool]) {
        fn keep<T>(list: &mut Vec<T>, is_kept: &[bool]) {
            let mut is_kept = is_kept.iter();
            list.retain(|_| is_kept.next() == Some(&true));
        }
        let is_common = Vec::from_iter(self.all.iter().map(|&rows| rows as usize > HANDFUL));
        keep(&mut self.values, &is_common);
        keep(&mut self.all, &is_common);
        self.inside.truncate(is_safe.len());
        for (counts, is_safe) in self.inside.iter_mut().zip(is_safe) {
            counts.take_if(|_| !is_safe);
            counts.iter_mut().for_each(|counts| keep(counts, &is_common));
        }
    }

    pub fn fits(&self, shape: &[usize]) -> bool {
        let is_part = |counts: &Vec<u32>| {
            counts.len() == self.all.len() && counts.iter().zip(&self.all).all(|(part, whole)| part <= whole)
        };
        let rows: u64 = self.all.iter().map(|&rows| u64::from(rows)).sum();
        shape.get(self.mode).is_some_and(|&size| rows <= size as u64)
            && self.values.len() == self.all.len()
            && Descriptor::is_within_limits(&self.column, &self.values)
            && self.inside.iter().flatten().all(is_part)
    }
}

/// Of two ascending lists.
fn differ_by_a_handful(one: &[u32], other: &[u32]) -> bool {
    let strays = |from: &[u32], to: &[u32]| {
        from.iter().filter(|row| to.binary_search(row).is_err()).take(HANDFUL + 1).count()
    };
    one.len().abs_diff(other.len()) <= HANDFUL
        && (1..=HANDFUL).contains(&(strays(one, other) + strays(other, one)))
}
