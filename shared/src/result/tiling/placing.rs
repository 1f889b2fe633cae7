//! Choosing the patterns of a new row. It is a column problem: the row's cells are grouped by the
//! patterns that would cover them, and each group has a net cost.

use rustc_hash::FxHashMap;

use super::Tiling;
use crate::columns::qubo::{ColumnBatch, Ties};
use crate::columns::solve::{Auto, Context};
use crate::data::bits::words;
use crate::data::blocks::{each_cell, volume};
use crate::data::cost::Costs;
use crate::data::sparse::position;

/// The cells of one row that the patterns may cover together.
const MAX_CELLS: u64 = 1 << 25;

pub(crate) struct Placer {
    /// The class of each cell of a row that some pattern covers, by its position in the row.
    class_of: FxHashMap<u64, u32>,
    classes: Vec<Class>,
    /// For each pattern, the classes that it covers.
    covers: Vec<Vec<u32>>,
    costs: Costs,
    context: Context<'static>,
}

struct Class {
    patterns: Vec<usize>,
    /// Those that the new file has.
    cells: u64,
}

/// A pattern that a row joins, with the row's ones and known cells in it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Seat {
    pub pattern: usize,
    pub ones: u64,
    pub known: u64,
}

/// A row's ones and missing cells in each class where it has any.
type Tally = FxHashMap<u32, [u64; 2]>;

impl Placer {
    /// `is_present` says whether the new file has an index of a mode. The cells that it lacks count neither way.
    pub fn new(
        tiling: &Tiling,
        costs: Costs,
        is_present: impl Fn(usize, usize) -> bool,
    ) -> Result<Self, String> {
        let blocks = &tiling.blocks;
        if blocks.sides.iter().map(|sides| volume(&sides[1..])).fold(0, u64::saturating_add) > MAX_CELLS {
            return Err("the patterns are too wide to place rows in: above 33 million cells of a row".into());
        }
        let (mut class_of, mut classes, mut numbers) =
            (FxHashMap::default(), Vec::new(), FxHashMap::default());
        let (mut cell, mut patterns) = (vec![0; blocks.shape.len()], vec![0; blocks.factors[0].stride()]);
        for sides in &blocks.sides {
            each_cell(&sides[1..], &mut |rest| {
                cell[1..].copy_from_slice(rest);
                if (1..cell.len()).all(|mode| is_present(mode, cell[mode])) {
                    class_of.entry(position(rest.iter().copied(), &blocks.shape[1..])).or_insert_with(|| {
                        blocks.read_pattern_from(1, &cell, &mut patterns);
                        let class = *numbers.entry(patterns.clone()).or_insert_with(|| {
                            classes.push(Class { patterns: words::positions(&patterns).collect(), cells: 0 });
                            classes.len() as u32 - 1
                        });
                        classes[class as usize].cells += 1;
                        class
                    });
                }
                true
            });
        }
        let mut covers = vec![Vec::new(); tiling.len()];
        for (class, Class { patterns, .. }) in (0..).zip(&classes) {
            patterns.iter().for_each(|&pattern| covers[pattern].push(class));
        }
        let costs = costs.narrowed(class_of.len() as u64, class_of.len() as u64);
        Ok(Self { class_of, classes, covers, costs, context: Context::new(Auto::default(), 0) })
    }

    /// Takes the row's listed cells by their position in it: true for a one, false for a missing cell.
    /// It joins at most so many patterns.
    pub fn place(&mut self, cells: impl Iterator<Item = (u64, bool)>, most: usize) -> Vec<Seat> {
        let (tally, candidates) = self.tally(cells);
        // Up to twelve candidates are settled at once, and exactly. More take turns until none changes.
        let mut joined = vec![false; self.covers.len()];
        loop {
            let groups = candidates.chunks(Auto::MAX_ENUMERATED_RANK);
            let changes = groups.filter(|group| self.improve(group, usize::MAX, &tally, &mut joined)).count();
            if changes == 0 || candidates.len() <= Auto::MAX_ENUMERATED_RANK {
                break;
            }
        }
        if joined.iter().filter(|&&is_in| is_in).count() > most {
            joined.fill(false);
            while self.exchange(&candidates, most, &tally, &mut joined) {}
        }
        candidates
            .into_iter()
            .filter(|&pattern| joined[pattern])
            .map(|pattern| self.seat(pattern, &tally))
            .collect()
    }

    /// Offers each few candidates beside each pattern that the row has, until that gains. Tells whether it did.
    fn exchange(&mut self, candidates: &[usize], most: usize, tally: &Tally, joined: &mut [bool]) -> bool {
        let (held, others): (Vec<usize>, Vec<usize>) =
            candidates.iter().partition(|&&pattern| joined[pattern]);
        let mut anchors = held.chunks(1).chain(held.is_empty().then_some(&[][..]));
        anchors.any(|anchor| {
            let room = most + anchor.len() - held.len();
            others.chunks(3).any(|few| self.improve(&[anchor, few].concat(), room, tally, joined))
        })
    }

    /// As [`place`](Self::place), but it gives every pattern in which the row has a one.
    pub fn offers(&self, cells: impl Iterator<Item = (u64, bool)>) -> Vec<Seat> {
        let (tally, candidates) = self.tally(cells);
        candidates.into_iter().map(|pattern| self.seat(pattern, &tally)).collect()
    }

    /// Also gives the patterns that could pay.
    fn tally(&self, cells: impl Iterator<Item = (u64, bool)>) -> (Tally, Vec<usize>) {
        let mut tally = Tally::default();
        for (class, is_one) in cells.filter_map(|(at, is_one)| Some((*self.class_of.get(&at)?, is_one))) {
            tally.entry(class).or_default()[usize::from(!is_one)] += 1;
        }
        // A pattern without one of the row's ones cannot pay.
        let hit = tally.iter().filter(|(_, [ones, _])| *ones > 0);
        let mut candidates: Vec<usize> =
            hit.flat_map(|(&class, _)| self.classes[class as usize].patterns.clone()).collect();
        candidates.sort_unstable();
        candidates.dedup();
        (tally, candidates)
    }

    fn seat(&self, pattern: usize, tally: &Tally) -> Seat {
        let counts = self.covers[pattern].iter().map(|&class| self.counts(class, tally));
        let [ones, known] = counts.fold([0, 0], |sum, [ones, known]| [sum[0] + ones, sum[1] + known]);
        Seat { pattern, ones, known }
    }

    /// The row's ones and known cells in a class.
    fn counts(&self, class: u32, tally: &Tally) -> [u64; 2] {
        let [ones, missing] = tally.get(&class).copied().unwrap_or_default();
        [ones, self.classes[class as usize].cells.saturating_sub(missing).max(ones)]
    }

    /// Chooses at most so many of some patterns, with the others as they are. Returns whether that lowered the cost.
    fn improve(&mut self, group: &[usize], most: usize, tally: &Tally, joined: &mut [bool]) -> bool {
        let before = group.iter().rev().fold(0, |bits, &pattern| bits << 1 | u64::from(joined[pattern]));
        group.iter().for_each(|&pattern| joined[pattern] = false);
        let mut masks = FxHashMap::<u32, u64>::default();
        for (bit, &pattern) in group.iter().enumerate() {
            self.covers[pattern].iter().for_each(|&class| *masks.entry(class).or_default() |= 1 << bit);
        }
        masks.retain(|&class, _| !self.classes[class as usize].patterns.iter().any(|&other| joined[other]));
        let mut batch = ColumnBatch::new(group.len(), masks.values().copied().collect(), 1)
            .improving(Vec::new(), Ties::FewestOnes);
        for (weight, &class) in batch.weights.iter_mut().zip(masks.keys()) {
            let [ones, known] = self.counts(class, tally);
            *weight = self.costs.net(known as i32, ones as i32);
        }
        let answer = match most < group.len() {
            true => (0..1 << group.len())
                .filter(|answer: &u64| answer.count_ones() as usize <= most)
                .min_by_key(|&answer| (batch.cost(&[answer]), answer.count_ones())),
            false => self.context.solve(&batch).ok().map(|answers| answers[0]),
        };
        let answer = answer.unwrap_or(before);
        let has_gained = batch.cost(&[answer]) < batch.cost(&[before]);
        let kept = if has_gained { answer } else { before };
        group.iter().enumerate().for_each(|(bit, &pattern)| joined[pattern] = kept >> bit & 1 == 1);
        has_gained
    }
}
