//! The search for fewer roles, by weighting as in the search for any exact cover.
//!
//! It keeps a role fewer than its last cover had. Each step makes an uncovered row the roles that it lacks, and
//! drops those that are missed least.

use std::sync::Arc;

use super::choice::{clear, count};
use super::set::RoleSet;
use super::table::{Role, STEP};
use crate::columns::solve::{Halt, Meter};
use crate::data::bits::words;
use crate::data::random::Random;

/// For a row's new roles, before it is left for a later step.
const TRIES: usize = 4;
/// The start's roles are missed this many times as much.
const LOYALTY: u64 = 4;
/// For each role and each row, the mendings after which a cover is given up.
const MENDINGS: usize = 8;

pub(super) struct Walk<'a> {
    pub set: RoleSet<'a>,
    /// The rows that the first cover has yet to reach, from the last.
    untried: Vec<u32>,
    most: usize,
    mendings: usize,
    pub best: Option<RoleSet<'a>>,
}

impl<'a> Walk<'a> {
    pub fn new(set: RoleSet<'a>) -> Self {
        let mut untried = Vec::from_iter(set.uncovered.iter().copied());
        untried.sort_by_key(|&row| std::cmp::Reverse(set.table.rows[row as usize].ones.len()));
        Self { set, untried, most: usize::MAX, mendings: 0, best: None }
    }

    /// Whether it has tried every row once, and mended what it could.
    pub fn has_set_out(&self) -> bool {
        self.most < usize::MAX || self.untried.is_empty() && !self.set.uncovered.is_empty()
    }

    pub fn step(&mut self, meter: &mut Meter) -> Result<(), Halt> {
        let (set, random) = (&mut self.set, &mut meter.random);
        let first = std::iter::from_fn(|| self.untried.pop()).find(|row| set.uncovered.contains(row));
        match first.or_else(|| set.uncovered.iter().nth(random.below(set.uncovered.len())).copied()) {
            Some(row) => {
                let roles = (0..TRIES).find_map(|nth| complete(set, row, nth + 1 == TRIES, random));
                let newest = set.exchange(&[], roles.unwrap_or_default());
                self.shrink(&newest, random);
                for &row in self.set.uncovered.iter().filter(|_| first.is_none()) {
                    self.set.rows[row as usize].weight += 1;
                }
            }
            None => self.finish_cover(random),
        }
        meter.spend(std::mem::take(&mut self.set.work) + STEP * (10 + self.set.uncovered.len()))
    }

    /// Mends the cover a role at a time, keeps it if it is the best, and goes on with a role fewer.
    fn finish_cover(&mut self, random: &mut Random) {
        let set = &mut self.set;
        if self.mendings == 0 {
            set.prune(true);
        }
        let mended = (set.table.terms.least_rows > 1).then(|| set.mend_small_role()).flatten();
        self.mendings += 1;
        if mended == Some(true) && self.mendings < MENDINGS * (set.len + set.rows.len()) {
            return;
        }
        if mended.is_none()
            && set.uncovered.is_empty()
            && self.best.as_ref().is_none_or(|best| set.len < best.len)
        {
            self.best = Some(set.clone());
            set.work += 300 * set.rows.len();
        }
        self.most = self.best.as_ref().map_or(set.len, |best| set.len.min(best.len + 1)).saturating_sub(1);
        self.mendings = 0;
        self.shrink(&[], random);
    }

    fn shrink(&mut self, newest: &[u32], random: &mut Random) {
        while self.set.len > self.most {
            let (set, salt) = (&self.set, random.word());
            let loss = |&(slot, role): &(u32, &Arc<Role>)| {
                let loss =
                    (set.losses[slot as usize] + 1) * if role.precedent.is_some() { LOYALTY } else { 1 };
                (newest.contains(&slot), loss, (u64::from(slot) ^ salt).wrapping_mul(salt | 1))
            };
            let Some((slot, _)) = set.roles().filter(|(_, role)| !role.is_kept).min_by_key(loss) else {
                return;
            };
            self.set.work += 5 * self.set.len;
            self.set.exchange(&[slot], []);
        }
    }
}

/// New roles that, with some that there are, cover a row within its limit.
fn complete(set: &mut RoleSet, row: u32, is_last_try: bool, random: &mut Random) -> Option<Vec<Arc<Role>>> {
    let (table, mut offers) = (set.table, set.offers(row));
    let (ones, mut left, mut room) =
        (&table.rows[row as usize].ones, offers.left_by(&[]), table.terms.most_per_row);
    if !offers.masks.is_empty() && random.chance(0.25) {
        offers.masks.swap_remove(random.below(offers.masks.len()));
    }
    let spare = if is_last_try { room } else { 1 + usize::from(random.chance(0.2)) };
    while room > spare {
        let gains = offers
            .masks
            .iter()
            .map(|&(_, mask)| (count(mask, &left) as f64 * random.between(1.0, 2.0), mask));
        let Some((1.0.., mask)) = gains.max_by(|a, b| a.0.total_cmp(&b.0)) else { break };
        clear(&mut left, mask);
        room -= 1;
    }
    let (mut wanted, mut roles) = (Vec::from_iter(words::positions(&left).map(|bit| ones[bit])), Vec::new());
    while !wanted.is_empty() {
        room = room.checked_sub(1)?;
        // A block of three modes, or one under limits, depends on the order.
        if table.shape.len() > 2 || !table.terms.apart.is_empty() || table.terms.least_rows > 1 {
            random.shuffle(&mut wanted);
        }
        let mut draft = table.draft(wanted.remove(0));
        wanted.retain(|&place| !table.widen(&mut draft, place, &[row], &mut set.work));
        // The wider it is, the more it gives the rows that it still fits.
        let share = [0.0, 0.3, 1.0][random.below(3)];
        let is_required = |other: &u32| {
            *other == row || random.chance(if set.uncovered.contains(other) { 0.9 } else { share })
        };
        let required = Vec::from_iter(draft.holders.iter().copied().filter(is_required));
        for &place in ones {
            table.widen(&mut draft, place, &required, &mut set.work);
        }
        roles.push(table.role(draft.sides, None, &mut set.work));
    }
    Some(roles)
}
