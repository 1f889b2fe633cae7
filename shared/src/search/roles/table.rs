//! The distinct rows, and the roles that fit them.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::data::bits::words;
use crate::data::blocks::{Sides, each_cell};
use crate::data::network::Network;
use crate::data::sparse::{Tensor, coordinates, position};
use crate::data::text::counted;
use crate::data::{Data, limits};
use crate::result::start::Precedent;
use crate::search::driver::terms::{Terms, clash_in_words, name};

pub(super) struct Table<'a> {
    pub shape: &'a [usize],
    pub terms: &'a Terms,
    /// Only those with a one.
    pub rows: Vec<Row>,
    /// For each *place*, which is a position within a row: the rows that have a one or a missing cell there.
    allowing: FxHashMap<u64, Vec<u32>>,
    pub ones: u64,
    has_missing: bool,
}

pub(super) struct Row {
    /// The data's rows that are this one.
    pub members: Vec<u32>,
    /// Their places, in ascending order.
    pub ones: Vec<u64>,
}

pub(super) struct Role {
    /// Its side of the first mode is empty.
    pub sides: Sides,
    /// Each row that it fits and gives something, with a bit for each of that row's ones.
    pub seats: Vec<(u32, Vec<u64>)>,
    /// Its place in the start.
    pub precedent: Option<usize>,
    pub is_kept: bool,
}

/// A role while it grows.
pub(super) struct Draft {
    pub sides: Sides,
    /// The rows in which it covers no zero.
    pub holders: Vec<u32>,
}

impl<'a> Table<'a> {
    pub fn new(tensor: &'a Tensor, terms: &'a Terms) -> Self {
        let (shape, mut missing) = (tensor.shape(), tensor.missing().peekable());
        let (length, mut ones) = (limits::cells(&shape[1..]), tensor.ones().peekable());
        let (mut rows, mut allowing) = (Vec::<Row>::new(), FxHashMap::<u64, Vec<u32>>::default());
        let mut numbers = FxHashMap::default();
        for member in 0..shape[0] as u32 {
            let cells = [&mut ones, &mut missing].map(|cells| {
                let own = std::iter::from_fn(|| cells.next_if(|at| at / length == u64::from(member)));
                Vec::from_iter(own.map(|at| at % length))
            });
            if !cells[0].is_empty() {
                let number = *numbers.entry(cells).or_insert_with_key(|cells: &[Vec<u64>; 2]| {
                    cells
                        .iter()
                        .flatten()
                        .for_each(|&place| allowing.entry(place).or_default().push(rows.len() as u32));
                    rows.push(Row { members: Vec::new(), ones: cells[0].clone() });
                    rows.len() - 1
                });
                rows[number].members.push(member);
            }
        }
        let has_missing = tensor.missing().next().is_some();
        Self { shape, terms, rows, allowing, ones: tensor.count_ones(), has_missing }
    }

    /// Names what plainly cannot be covered within the limits.
    pub fn check(&self, data: &Data) -> Result<(), String> {
        let Terms { most_per_row, least_rows, .. } = *self.terms;
        let mut holders = FxHashMap::<u64, usize>::default();
        for row in self.rows.iter().filter(|_| least_rows > 1) {
            row.ones.iter().for_each(|&place| *holders.entry(place).or_default() += row.members.len());
        }
        holders.retain(|_, rows| *rows < least_rows);
        if let Some((&place, &rows)) = holders.iter().min() {
            let sides = self.span(&[place]);
            let column =
                Vec::from_iter((1..sides.len()).map(|mode| name((mode, sides[mode][0]), data))).join(" × ");
            return Err(format!(
                "a pattern must have {least_rows} rows, but only {} {} {column}, and {} in all {} that rare; give a rank with no false ones, and review what it misses",
                counted(rows as u64, "row"),
                if rows == 1 { "has" } else { "have" },
                counted(holders.len() as u64, "column"),
                if holders.len() == 1 { "is" } else { "are" },
            ));
        }
        for old in self.terms.kept().filter(|_| least_rows > 1) {
            let rows = self
                .count_members(self.role(old.sides.clone(), None, &mut 0).seats.iter().map(|&(row, _)| row));
            if rows < least_rows {
                return Err(format!(
                    "pattern {} is kept, but fits {}, and a pattern must have {least_rows}",
                    old.number,
                    counted(rows as u64, "row")
                ));
            }
        }
        for Row { members, ones } in self.rows.iter().filter(|_| most_per_row == 1) {
            let row = || name((0, members[0]), data);
            if let Some(pair) = self.terms.clash(&self.span(ones)) {
                return Err(format!(
                    "{} may join one pattern, but has {}",
                    row(),
                    clash_in_words(pair, data)
                ));
            }
            if members.len() < least_rows && !self.has_missing {
                return Err(format!(
                    "{} may join one pattern, but fewer than {least_rows} rows are like it",
                    row()
                ));
            }
        }
        Ok(())
    }

    /// With one role each, distinct rows need distinct roles.
    pub fn lower_bound(&self) -> usize {
        if self.terms.most_per_row == 1 && !self.has_missing { self.rows.len() } else { 0 }
    }

    pub fn count_members(&self, rows: impl IntoIterator<Item = u32>) -> usize {
        rows.into_iter().map(|row| self.rows[row as usize].members.len()).sum()
    }

    /// The smallest block that holds these places.
    pub fn span(&self, places: &[u64]) -> Sides {
        let (mut sides, mut cell) = (vec![Vec::new(); self.shape.len()], vec![0; self.shape.len()]);
        for &place in places {
            coordinates(place, self.shape, &mut cell);
            sides.iter_mut().zip(&cell).skip(1).for_each(|(side, &index)| side.push(index as u32));
        }
        for side in &mut sides {
            side.sort_unstable();
            side.dedup();
        }
        sides
    }

    /// Visits a block's places in ascending order, until `visit` says no.
    fn each_place(&self, sides: &Sides, mut visit: impl FnMut(u64) -> bool) -> bool {
        each_cell(&sides[1..], &mut |cell| visit(position(cell.iter().copied(), &self.shape[1..])))
    }

    fn allowing(&self, place: u64) -> &[u32] {
        self.allowing.get(&place).map_or(&[], Vec::as_slice)
    }

    pub fn role(&self, mut sides: Sides, precedent: Option<usize>, work: &mut usize) -> Arc<Role> {
        let (mut places, mut holders) = (Vec::new(), None::<Vec<u32>>);
        sides[0] = Vec::new();
        self.each_place(&sides, |place| {
            let (allowing, holders) =
                (self.allowing(place), holders.get_or_insert_with(|| self.allowing(place).to_vec()));
            *work += STEP * (1 + holders.len());
            holders.retain(|row| allowing.binary_search(row).is_ok());
            places.push(place);
            !holders.is_empty()
        });
        let seat = |row: u32| {
            let ones = &self.rows[row as usize].ones;
            let mut mask = vec![0; ones.len().div_ceil(64)];
            places
                .iter()
                .flat_map(|place| ones.binary_search(place))
                .for_each(|bit| words::set(&mut mask, bit, true));
            mask.iter().any(|&word| word != 0).then_some((row, mask))
        };
        let seats = Vec::from_iter(holders.into_iter().flatten().filter_map(seat));
        let is_kept = precedent.is_some_and(|place| self.terms.precedents[place].is_kept);
        Arc::new(Role { sides, seats, precedent, is_kept })
    }

    /// The start's roles, each with every row that it fits.
    pub fn widest_start(&self, most: usize) -> Network {
        let widen = |old: &Precedent| {
            let Role { seats, sides, .. } = &*self.role(old.sides.clone(), None, &mut 0);
            let rows = seats.iter().flat_map(|&(row, _)| &self.rows[row as usize].members);
            [&[rows.copied().collect()], &sides[1..]].concat()
        };
        let roles = self.terms.precedents.iter().filter(|old| old.has_columns()).take(most).map(widen);
        Network::of_sides(self.shape, &Vec::from_iter(roles))
    }

    /// Whether the limits leave it any chance.
    pub fn permits(&self, role: &Role) -> bool {
        self.terms.clash(&role.sides).is_none()
            && self.count_members(role.seats.iter().map(|&(row, _)| row)) >= self.terms.least_rows
    }

    pub fn draft(&self, place: u64) -> Draft {
        Draft { sides: self.span(&[place]), holders: self.allowing(place).to_vec() }
    }

    /// Widens a draft to hold a place, unless that breaks a limit or loses one of the `required` rows.
    pub fn widen(&self, draft: &mut Draft, place: u64, required: &[u32], work: &mut usize) -> bool {
        *work += STEP;
        if !required.iter().all(|row| self.allowing(place).binary_search(row).is_ok()) {
            return false;
        }
        let (mut holders, mut added, mut cell) =
            (draft.holders.clone(), Vec::new(), vec![0; self.shape.len()]);
        coordinates(place, self.shape, &mut cell);
        let mut fits = true;
        for (mode, index) in cell.into_iter().map(|index| index as u32).enumerate().skip(1) {
            let (true, Err(at)) = (fits, draft.sides[mode].binary_search(&index)) else { continue };
            let mut side = std::mem::replace(&mut draft.sides[mode], vec![index]);
            fits = self.each_place(&draft.sides, |place| {
                let allowing = self.allowing(place);
                *work += STEP * (1 + holders.len());
                holders.retain(|row| allowing.binary_search(row).is_ok());
                required.iter().all(|row| holders.binary_search(row).is_ok())
            });
            side.insert(at, index);
            draft.sides[mode] = side;
            added.push((mode, at));
        }
        fits &= self.terms.clash(&draft.sides).is_none()
            && self.count_members(holders.iter().copied()) >= self.terms.least_rows;
        match fits {
            true => draft.holders = holders,
            false => added.into_iter().for_each(|(mode, at)| _ = draft.sides[mode].remove(at)),
        }
        fits
    }
}

/// What looking a row or a place up is [charged](crate::columns::work).
pub(super) const STEP: usize = 30;
