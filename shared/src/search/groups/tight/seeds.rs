//! Where blocks begin: an index, the rows that have it, and the partners that those rows have too often.

use serde::{Deserialize, Serialize};

use super::fitter::Fitter;
use crate::columns::solve::{Halt, Meter};
use crate::data::blocks::Sides;
use crate::search::groups::work;

/// Enough to show a partner.
const MAX_SIDE: usize = 500;
/// A partner has at least this share of the best one's evidence.
const PARTNER: f64 = 0.35;
/// For scoring seeds: the work for any data, and for each listed cell.
const WORK: [u64; 2] = [6_000_000, 120];

#[derive(Clone, Copy, Serialize, Deserialize)]
pub(in crate::search::groups) struct Seed {
    pub index: u32,
    /// The evidence for its best partner, when it was last looked at.
    pub promise: f64,
}

impl Fitter<'_> {
    pub(super) fn seeded_mode(&self) -> usize {
        self.named_modes()
            .max_by_key(|&mode| self.background.seen.shape[mode])
            .expect("a tensor has two modes")
    }

    /// As many as there is work for, the most promising last.
    pub(super) fn seeds(&mut self, meter: &mut Meter) -> Result<Vec<Seed>, Halt> {
        let (seen, mode, mut seeds) = (self.background.seen, self.seeded_mode(), Vec::new());
        let end = self.work + WORK[0] + WORK[1] * seen.len() as u64;
        for index in meter.random.order(seen.shape[mode]).into_iter().map(|index| index as u32) {
            if self.work < end && seen.slice(mode, index).len() > 2 {
                seeds.extend(self.sprout(index, meter)?.map(|(promise, _)| Seed { index, promise }));
            }
        }
        seeds.sort_by(|a, b| a.promise.total_cmp(&b.promise));
        Ok(seeds)
    }

    /// The promise and the sides of a block around an index, against the background as it now is.
    pub(super) fn sprout(&mut self, index: u32, meter: &mut Meter) -> Result<Option<(f64, Sides)>, Halt> {
        let (order, seeded) = (self.background.seen.order(), self.seeded_mode());
        let mut sides = vec![Vec::new(); order];
        sides[seeded].push(index);
        for mode in [self.rows].into_iter().chain(self.named_modes().filter(|&mode| mode != seeded)) {
            let stands_out = |&(_, seen, due): &(u32, f64, f64)| order == 2 || seen - due > due.sqrt();
            let mut side =
                Vec::from_iter(self.excesses(&sides, mode).filter(stands_out).map(|(index, ..)| index));
            if side.len() > MAX_SIDE {
                meter.random.shuffle(&mut side);
                side.truncate(MAX_SIDE);
            }
            if side.is_empty() {
                return self.charge(work::ROW, meter).map(|()| None);
            }
            sides[mode] = side;
        }
        let repeated = self.excesses(&sides, seeded).filter(|&(other, seen, _)| other != index && seen > 1.5);
        let partners = Vec::from_iter(
            repeated.map(|(other, seen, due)| (other, seen * libm::log(seen / due) - seen + due)),
        );
        let promise = partners.iter().fold(0.0, |best, &(_, evidence)| evidence.max(best));
        sides[seeded].extend(
            partners.iter().filter(|(_, evidence)| *evidence > PARTNER * promise).map(|&(other, _)| other),
        );
        sides[seeded].sort_unstable();
        self.charge(work::ROW * (1 + partners.len()), meter)?;
        Ok((promise > 0.0).then_some((promise, sides)))
    }

    /// The indices of a mode that have more events on the other sides than are due, with both figures.
    fn excesses(&mut self, sides: &[Vec<u32>], mode: usize) -> std::vec::IntoIter<(u32, f64, f64)> {
        let background = &self.background;
        for cell in self.faces.across(sides, mode) {
            self.sums.add(background.seen.get(cell)[mode], background.cells[cell as usize].weight);
        }
        let (due, activities) = (background.due_across(sides, mode), &background.activities[mode]);
        let figures = self
            .sums
            .drain()
            .map(move |(index, seen)| (index, f64::from(seen), due * activities[index as usize]));
        Vec::from_iter(figures.filter(|(_, seen, due)| seen > due)).into_iter()
    }
}
