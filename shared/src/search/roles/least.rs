//! Giving each role enough rows that need it. A row that could do without a role does not count for it.

use super::set::RoleSet;
use crate::data::bits::words;
use crate::data::blocks::Sides;

/// The ones of a role for which a row is asked to rely on it.
const TRIED_ONES: usize = 8;

impl RoleSet<'_> {
    /// Mends one role that has too few rows. `None` if there is none, and else whether that was possible.
    pub fn mend_small_role(&mut self) -> Option<bool> {
        let (least, mut users) = (self.table.terms.least_rows, vec![0; self.losses.len()]);
        for (standing, row) in self.rows.iter().zip(&self.table.rows) {
            standing.cover.iter().for_each(|&slot| users[slot as usize] += row.members.len());
        }
        self.work += 20 * self.rows.len();
        let (slot, role) = self.roles().find(|&(slot, _)| users[slot as usize] < least)?;
        let is_kept = role.is_kept;
        Some(
            !is_kept && users[slot as usize] == 0 && self.try_exchange(&[slot], Vec::new())
                || self.recruit(slot, &mut users)
                || !is_kept && self.single_out(slot),
        )
    }

    /// Moves rows to covers that rely on the role, as far as the roles that they leave can spare them.
    fn recruit(&mut self, slot: u32, users: &mut [usize]) -> bool {
        let (terms, role) = (self.table.terms, self.role(slot).clone());
        for (row, mask) in &role.seats {
            let (held, members) = (&self.rows[*row as usize].cover, self.table.count_members([*row]));
            if users[slot as usize] >= terms.least_rows || held.contains(&slot) {
                continue;
            }
            let (mut work, step) = (0, (words::count(mask) as usize).div_ceil(TRIED_ONES));
            let relying = words::positions(mask).step_by(step).find_map(|bit| {
                let mut offers = self.offers(*row);
                offers.masks.retain(|&(other, mask)| other == slot || !words::get(mask, bit));
                let can_go = |cover: &[u32], old: &u32| {
                    cover.contains(old) || users[*old as usize] >= terms.least_rows + members
                };
                offers
                    .cover(terms.most_per_row, &mut work)
                    .filter(|cover| held.iter().all(|old| can_go(cover, old)))
            });
            self.work += work;
            if let Some(cover) = relying {
                held.iter().for_each(|&old| users[old as usize] -= members);
                cover.iter().for_each(|&new| users[new as usize] += members);
                self.rows[*row as usize].cover = cover;
            }
        }
        users[slot as usize] >= terms.least_rows
    }

    /// Takes a place for which some row needs this role out of every role, and gives it one of its own. All
    /// rows that have the place then need that one, and they are enough.
    fn single_out(&mut self, slot: u32) -> bool {
        let (table, role) = (self.table, self.role(slot).clone());
        let needs = |(row, _): &(u32, Vec<u64>)| {
            let others =
                Vec::from_iter(self.rows[*row as usize].cover.iter().copied().filter(|&other| other != slot));
            let bit = words::positions(&self.offers(*row).left_by(&others)).next()?;
            Some((*row, table.rows[*row as usize].ones[bit]))
        };
        let Some((row, place)) = role.seats.iter().find_map(needs) else { return false };
        let (mut draft, cell) = (table.draft(place), table.span(&[place]));
        let all = draft.holders.clone();
        for &other in &table.rows[row as usize].ones {
            table.widen(&mut draft, other, &all, &mut self.work);
        }
        let holds =
            |sides: &Sides| (1..cell.len()).all(|mode| sides[mode].binary_search(&cell[mode][0]).is_ok());
        let out = Vec::from_iter(
            self.roles().filter(|(_, role)| !role.is_kept && holds(&role.sides)).map(|(slot, _)| slot),
        );
        let pieces = Vec::from_iter(out.iter().flat_map(|&slot| without(&self.role(slot).sides, &cell)));
        let roles = Vec::from_iter(
            pieces.into_iter().chain([draft.sides]).map(|sides| table.role(sides, None, &mut self.work)),
        );
        let holds = self.try_exchange(&out, roles);
        self.prune(true);
        holds
    }
}

/// The blocks that make up one less a single cell of it. Of a matrix's, that is one at most.
fn without(sides: &Sides, cell: &Sides) -> Vec<Sides> {
    let piece = |mode: usize| {
        let mut piece = [&cell[..mode], &sides[mode..]].concat();
        piece[mode].retain(|&index| index != cell[mode][0]);
        (!piece[mode].is_empty()).then_some(piece)
    };
    (1..sides.len()).filter_map(piece).collect()
}
