//! Groups from a start, and within limits.
//!
//! The search proposes patterns as ever. A start's pattern then takes the place of the one that it is like, unless
//! that has clearly more evidence, and rows choose among all of them within their limit.

use super::faces::{ALIKE, Faces, jaccard};
use super::list::Entry;
use super::measure::{admission, evidence, ones_by_index};
use super::members::RANK;
use super::observations::{Numbering, Observations};
use crate::columns::qubo::{ColumnBatch, Ties};
use crate::columns::solve::{Context, Halt};
use crate::data::blocks::{Blocks, Sides, volume};
use crate::data::totals::{Totals, surprise};
use crate::result::start::Precedent;
use crate::result::succession::predecessors;
use crate::search::Terms;

/// A start's pattern stays if it has this share of the evidence of the one that is like it. It is unshaken if it
/// has this share of its own former evidence, and this Jaccard index with its former rows.
const AS_GOOD: f64 = 0.8;
/// The largest weight of a row's problem. Few steps suit a chip's precision.
const STEPS: f64 = 16.0;
/// More than any evidence, so that a row takes the kept patterns first.
const KEPT: f64 = 1e9;

/// A pattern of the start, with the rows that fit it now.
pub(super) struct Heir {
    pub sides: Sides,
    pub is_kept: bool,
    /// It is listed however seldom it comes back, or the weakest would come and go with every small change.
    pub is_unshaken: bool,
    /// The place of the proposed pattern that it stands for.
    pub replaces: Option<usize>,
}

/// The data, and the way to its own indices.
pub(super) struct Ground<'a> {
    pub seen: &'a Observations,
    pub numbering: &'a Numbering,
    pub totals: Totals,
}

impl<'a> Ground<'a> {
    pub fn new(seen: &'a Observations, numbering: &'a Numbering) -> Self {
        Self { seen, numbering, totals: Totals::fit(&seen.margins()) }
    }

    /// The mode that is the data's first.
    pub fn rows(&self) -> usize {
        self.numbering.mode_of(0)
    }

    /// Those of the start's patterns that stay, if they hold up.
    pub fn heirs(&self, terms: &Terms, proposed: Vec<Sides>) -> Vec<Heir> {
        let (seen, rows) = (self.seen, self.rows());
        // With the rows first, as in the data.
        let turned = |mut sides: Sides| {
            sides.swap(0, rows);
            sides
        };
        let number =
            |old: &Precedent| Precedent { sides: turned(self.numbering.numbered(&old.sides)), ..old.clone() };
        let olds = Vec::from_iter(terms.precedents.iter().map(number).filter(Precedent::has_columns));
        let mut shape = seen.shape.clone();
        shape.swap(0, rows);
        let found = predecessors(
            &olds,
            &Blocks::new(&shape, proposed.iter().cloned().map(turned).collect()),
            |_, _| false,
        );
        let heir = |(place, old): (usize, Precedent)| {
            let (former, replaces) =
                (turned(old.sides), found.iter().position(|&other| other == Some(place)));
            let beside = |replaces: Option<usize>| {
                let rival = replaces.map(|place| &proposed[place][rows][..]);
                let sides = self.with_fitting_rows(former.clone(), rival);
                let own = evidence(seen, &self.totals, &sides);
                let is_unshaken = old.evidence.is_some_and(|then| own >= Some(AS_GOOD * then))
                    && jaccard(&former[rows], &sides[rows]) >= AS_GOOD;
                (own, Heir { sides, is_kept: old.is_kept, is_unshaken, replaces })
            };
            let (own, heir) = beside(replaces);
            // The same columns with other rows are another pattern.
            if let Some((_, alone)) = replaces.and(old.evidence).map(|_| beside(None))
                && alone.is_unshaken
                && jaccard(&alone.sides[rows], &heir.sides[rows]) < ALIKE
            {
                return Some(alone);
            }
            let other = replaces.and_then(|place| evidence(seen, &self.totals, &proposed[place]));
            (old.is_kept || own.is_some() && own >= other.map(|other| AS_GOOD * other)).then_some(heir)
        };
        olds.into_iter().enumerate().filter_map(heir).collect()
    }

    /// Its rows teach it a rule. They stay while they have half of what that asks. Others join if they pass it,
    /// and are in the pattern that is like it, if there is one.
    fn with_fitting_rows(&self, mut sides: Sides, rival: Option<&[u32]>) -> Sides {
        let (seen, rows) = (self.seen, self.rows());
        let inside = ones_by_index(seen, &sides, rows);
        let held = Vec::from_iter(sides[rows].iter().copied().filter(|&row| inside[row as usize] > 0));
        sides[rows] = match rival {
            // Its columns were written, or edited out of all recognition, or its rows are all new.
            Some(rival) if jaccard(&held, rival) < 0.1 => rival.to_vec(),
            None if held.is_empty() => {
                let most = inside.iter().copied().max().unwrap_or(0).max(1);
                (0..).zip(&inside).filter(|&(_, &ones)| 3 * ones >= 2 * most).map(|(row, _)| row).collect()
            }
            _ => held,
        };
        let rule = admission(seen, &sides, rows);
        let fits = |&row: &u32| {
            let (ones, all) = (
                inside[row as usize],
                seen.slice(rows, row).partition_point(|&cell| seen.is_one(cell)) as u64,
            );
            let is_held = sides[rows].binary_search(&row).is_ok();
            let is_proposed = rival.map(|rival| rival.binary_search(&row).is_ok());
            ones > 0
                && match (is_held, is_proposed) {
                    (true, Some(true)) => true,
                    (true, _) => rule.admits(2 * ones, all),
                    (false, _) => rule.admits(ones, all) && is_proposed != Some(false),
                }
        };
        sides[rows] = (0..seen.shape[rows] as u32).filter(fits).collect();
        sides
    }

    /// Brings patterns within the limits, and drops those that are then too small.
    pub fn limit(
        &self,
        terms: &Terms,
        mut entries: Vec<Entry>,
        context: &mut Context,
    ) -> Result<Vec<Entry>, Halt> {
        let rows = self.rows();
        for Entry { sides, .. } in &mut entries {
            while let Some(pair) = terms.clash(&self.numbering.restored(sides)) {
                let cells = Faces::new(self.seen).inside(sides);
                let pair = pair
                    .map(|(axis, index)| self.numbering.number(axis, index).expect("a member has a number"));
                let ones = |&(mode, index): &(usize, u32)| {
                    cells
                        .iter()
                        .filter(|&&cell| self.seen.is_one(cell) && self.seen.get(cell)[mode] == index)
                        .count()
                };
                let (mode, weaker) = pair.into_iter().min_by_key(ones).expect("a pair has two");
                sides[mode].retain(|&index| index != weaker);
            }
        }
        entries.retain(|entry| entry.is_kept || volume(&entry.sides) > 0);
        loop {
            let seats = self.seats(terms.most_per_row, &entries, context)?;
            let is_small = |&place: &usize| seats[place].len() < terms.least_rows && !entries[place].is_kept;
            // The rows of one that goes have room again, which may save the next.
            match (0..entries.len()).filter(is_small).min_by_key(|&place| seats[place].len()) {
                Some(smallest) => drop(entries.remove(smallest)),
                None => {
                    entries.iter_mut().zip(seats).for_each(|(entry, seats)| entry.sides[rows] = seats);
                    return Ok(entries);
                }
            }
        }
    }

    /// Each pattern's rows, once each row has chosen among those that would have it. It gains their evidence.
    fn seats(&self, most: usize, entries: &[Entry], context: &mut Context) -> Result<Vec<Vec<u32>>, Halt> {
        let (rows, mut offers) = (self.rows(), vec![Vec::new(); self.seen.shape[self.rows()]]);
        for (place, Entry { sides, .. }) in
            entries.iter().enumerate().filter(|(_, entry)| volume(&entry.sides) > 0)
        {
            let (ones, width) =
                (ones_by_index(self.seen, sides, rows), (volume(sides) / sides[rows].len() as u64) as f64);
            for (&row, share) in sides[rows].iter().zip(self.totals.shares_in(sides, rows)) {
                let ones = ones[row as usize] as f64;
                let gain = if ones > share * width { surprise(ones, share * width, width) } else { 0.0 };
                offers[row as usize].extend(
                    (ones > 0.0)
                        .then_some((gain.max(1e-9) + if entries[place].is_kept { KEPT } else { 0.0 }, place)),
                );
            }
        }
        let (mut seats, mut crowded) = (vec![Vec::new(); entries.len()], Vec::new());
        for (row, offers) in (0..).zip(&mut offers) {
            offers.sort_by(|a, b| b.0.total_cmp(&a.0));
            // All but the last few seats go to its best patterns without question.
            let sure = if offers.len() <= most { offers.len() } else { most.saturating_sub(RANK - 1) };
            offers[..sure].iter().for_each(|&(_, place)| seats[place].push(row));
            crowded
                .extend((sure < offers.len()).then(|| (row, &offers[sure..offers.len().min(sure + RANK)])));
        }
        let (mut batch, room) =
            (ColumnBatch::new(RANK, (1..1 << RANK).collect(), crowded.len()), most.min(RANK - 1));
        for (column, (_, offers)) in crowded.iter().enumerate() {
            for bit in 0..RANK {
                let gain = offers.get(bit).map_or(-1.0, |&(gain, _)| (STEPS * gain / offers[0].0).ceil());
                batch.weights_of_mut((1 << bit) - 1)[column] = -gain as i32;
            }
            batch.limit_bits(column, room);
        }
        let answers = match crowded.len() {
            0 => Vec::new(),
            count => context.solve(&batch.improving(vec![0; count], Ties::Stay))?,
        };
        for ((row, offers), answer) in crowded.into_iter().zip(answers) {
            let chosen = offers.iter().enumerate().filter(|(bit, _)| answer >> bit & 1 == 1);
            chosen.for_each(|(_, &(_, place))| seats[place].push(row));
        }
        seats.iter_mut().for_each(|seats| seats.sort_unstable());
        Ok(seats)
    }
}
