//! A set of roles, with each row's choice among them.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::choice::Offers;
use super::table::{Role, Table};
use crate::data::bits::words;
use crate::data::blocks::Sides;

#[derive(Clone)]
pub(super) struct RoleSet<'a> {
    pub table: &'a Table<'a>,
    slots: Vec<Option<Arc<Role>>>,
    pub len: usize,
    pub rows: Vec<Standing>,
    /// For each slot, the weight of the rows that cannot do without it.
    pub losses: Vec<u64>,
    pub uncovered: BTreeSet<u32>,
    /// That has yet to be charged.
    pub work: usize,
}

#[derive(Clone, Default)]
pub(super) struct Standing {
    /// The slots of the roles that fit it, each with the row's place among their seats.
    offers: Vec<(u32, u32)>,
    /// The slots that it takes. It is empty while it is uncovered.
    pub cover: Vec<u32>,
    /// Those of them that it cannot replace.
    critical: Vec<u32>,
    /// It grows for as long as the row is uncovered.
    pub weight: u64,
}

impl<'a> RoleSet<'a> {
    pub fn new(table: &'a Table<'a>) -> Self {
        Self {
            table,
            slots: Vec::new(),
            len: 0,
            rows: vec![Standing { weight: 1, ..Standing::default() }; table.rows.len()],
            losses: Vec::new(),
            uncovered: (0..table.rows.len() as u32).collect(),
            work: 0,
        }
    }

    pub fn roles(&self) -> impl Iterator<Item = (u32, &Arc<Role>)> {
        (0..).zip(&self.slots).filter_map(|(slot, role)| Some((slot, role.as_ref()?)))
    }

    pub fn role(&self, slot: u32) -> &Arc<Role> {
        self.slots[slot as usize].as_ref().expect("a slot in use")
    }

    /// Those that are the start's own.
    pub fn count_old(&self) -> usize {
        self.roles().filter(|(_, role)| role.precedent.is_some()).count()
    }

    pub fn offers(&self, row: u32) -> Offers<'_> {
        let mask = |&(slot, seat): &(u32, u32)| (slot, &self.role(slot).seats[seat as usize].1[..]);
        Offers {
            ones: self.table.rows[row as usize].ones.len(),
            masks: self.rows[row as usize].offers.iter().map(mask).collect(),
        }
    }

    /// Takes out the roles in these slots and puts others in. Returns the slots of those.
    pub fn exchange(&mut self, out: &[u32], roles: impl IntoIterator<Item = Arc<Role>>) -> Vec<u32> {
        let mut touched = Vec::new();
        for &slot in out {
            for &(row, _) in &self.slots[slot as usize].take().expect("a slot in use").seats {
                let standing = &mut self.rows[row as usize];
                standing.offers.retain(|&(other, _)| other != slot);
                if standing.cover.contains(&slot) {
                    standing.cover.clear();
                }
                touched.push(row);
            }
        }
        let mut vacant = Vec::from_iter((0..self.slots.len()).filter(|&slot| self.slots[slot].is_none()));
        let added = Vec::from_iter(roles.into_iter().map(|role| {
            let slot = vacant.pop().unwrap_or_else(|| {
                self.slots.push(None);
                self.losses.push(0);
                self.slots.len() - 1
            });
            for (seat, &(row, _)) in (0..).zip(&role.seats) {
                self.rows[row as usize].offers.push((slot as u32, seat));
                touched.push(row);
            }
            self.slots[slot] = Some(role);
            slot as u32
        }));
        self.len = self.len + added.len() - out.len();
        self.work += self.slots.len();
        touched.sort_unstable();
        touched.dedup();
        touched.into_iter().for_each(|row| self.choose(row));
        added
    }

    /// Finds a row a cover if it has none, and then which roles of that it cannot replace.
    fn choose(&mut self, row: u32) {
        let (most, mut work, offers) = (self.table.terms.most_per_row, 0, self.offers(row));
        let held = Some(self.rows[row as usize].cover.clone()).filter(|cover| !cover.is_empty());
        let cover = held.or_else(|| offers.cover(most, &mut work)).unwrap_or_default();
        let forced = offers.forced().unwrap_or_default();
        let has_no_other = |slot: u32, work: &mut usize| {
            let masks = offers.masks.iter().copied().filter(|&(other, _)| other != slot).collect();
            Offers { ones: offers.ones, masks }.cover(most, work).is_none()
        };
        let critical = Vec::from_iter(cover.iter().copied().filter(|&slot| {
            forced.contains(&slot)
                || offers.masks.len() > most.saturating_add(1) && has_no_other(slot, &mut work)
        }));
        self.work += work + 400 + 20 * offers.masks.len();
        _ = if cover.is_empty() { self.uncovered.insert(row) } else { self.uncovered.remove(&row) };
        let standing = &mut self.rows[row as usize];
        standing.critical.iter().for_each(|&slot| self.losses[slot as usize] -= standing.weight);
        critical.iter().for_each(|&slot| self.losses[slot as usize] += standing.weight);
        (standing.cover, standing.critical) = (cover, critical);
    }

    /// Drops the roles that no row needs: new ones first, and the start's only if `old` says so.
    pub fn prune(&mut self, old: bool) {
        let mut slots = Vec::from_iter(
            self.roles()
                .filter(|(_, role)| !role.is_kept && (old || role.precedent.is_none()))
                .map(|(slot, _)| slot),
        );
        slots.sort_by_key(|&slot| (self.role(slot).precedent.is_some(), self.role(slot).seats.len()));
        for slot in slots {
            if self.losses[slot as usize] == 0 {
                self.try_exchange(&[slot], Vec::new());
            }
        }
    }

    /// As [`exchange`](Self::exchange), but it changes nothing if a row would lose its cover.
    pub fn try_exchange(&mut self, out: &[u32], roles: Vec<Arc<Role>>) -> bool {
        let before = self.uncovered.len();
        let old = Vec::from_iter(out.iter().map(|&slot| self.role(slot).clone()));
        let added = self.exchange(out, roles);
        let holds = self.uncovered.len() <= before;
        if !holds {
            self.exchange(&added, old);
        }
        holds
    }

    /// Takes out of each new role what its rows have from kept ones, so that they need those.
    pub fn make_way_for_kept(&mut self) {
        let is_new = |(_, role): &(u32, &Arc<Role>)| role.precedent.is_none();
        for (slot, role) in
            Vec::from_iter(self.roles().filter(is_new).map(|(slot, role)| (slot, role.clone())))
        {
            let mut places = Vec::new();
            for (row, mask) in
                role.seats.iter().filter(|(row, _)| self.rows[*row as usize].cover.contains(&slot))
            {
                let offers = self.offers(*row);
                let left = offers.left_by(&Vec::from_iter(
                    offers.masks.iter().map(|&(slot, _)| slot).filter(|&slot| self.role(slot).is_kept),
                ));
                let ones = &self.table.rows[*row as usize].ones;
                places.extend(
                    words::positions(mask).filter(|&bit| words::get(&left, bit)).map(|bit| ones[bit]),
                );
            }
            let sides = self.table.span(&places);
            if sides != role.sides {
                let smaller = (!places.is_empty()).then(|| self.table.role(sides, None, &mut self.work));
                self.try_exchange(&[slot], smaller.into_iter().collect());
            }
        }
    }

    /// Has each row take the kept roles that fit it, and those that it had in the start, where that is within its limit.
    pub fn choose_as_before(&mut self) {
        let Table { terms, rows, .. } = self.table;
        for row in 0..rows.len() as u32 {
            let (offers, member) = (self.offers(row), rows[row as usize].members[0]);
            let had = |role: &Role| {
                role.precedent
                    .is_some_and(|old| terms.precedents[old].sides[0].binary_search(&member).is_ok())
            };
            let fewest = offers
                .cover(terms.most_per_row, &mut 0)
                .unwrap_or_else(|| self.rows[row as usize].cover.clone());
            let is_wanted =
                |slot: &u32| self.role(*slot).is_kept || had(self.role(*slot)) || fewest.contains(slot);
            let mut slots = Vec::from_iter(offers.masks.iter().map(|&(slot, _)| slot).filter(is_wanted));
            slots.sort_by_key(|&slot| (!self.role(slot).is_kept, !had(self.role(slot))));
            let cover = Some(offers.pruned(slots)).filter(|cover| cover.len() <= terms.most_per_row);
            self.rows[row as usize].cover = cover.unwrap_or(fewest);
        }
    }

    /// Each role that some row takes, with those rows.
    pub fn blocks(&self) -> Vec<Sides> {
        let mut blocks =
            Vec::from_iter(self.slots.iter().map(|role| role.as_ref().map(|role| role.sides.clone())));
        for (standing, row) in self.rows.iter().zip(&self.table.rows) {
            let taken = standing.cover.iter().map(|&slot| slot as usize);
            taken.for_each(|slot| blocks[slot].iter_mut().for_each(|sides| sides[0].extend(&row.members)));
        }
        blocks.into_iter().flatten().filter(|sides| !sides[0].is_empty()).collect()
    }
}
