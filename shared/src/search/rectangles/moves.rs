//! The moves of the search. Rectangles swell over cells that others cover, which makes those needless.

use super::draws::{Cell, any_of, any_row};
use super::editor::BoardEditor;
use super::grid::Rectangle;
use super::sides::Needless::{self, JoinsWithoutZeros, StaysOut};
use crate::data::random::Random;

/// A new rectangle that still changes after this many turns of both sides is left as it is.
const MAX_TURNS: usize = 3;
/// The most neighbours that adapt to one change, and the most columns that are offered to others.
const MAX_NEIGHBOURS: usize = 2;
const MAX_OFFERS: usize = 3;
/// How often a move takes the less obvious of two ways.
const SOMETIMES: f64 = 0.3;

impl BoardEditor {
    pub(super) fn random_move(&mut self, random: &mut Random) {
        let slot = self.any_slot(random);
        match random.below(4) {
            0 => self.add_then_drop(random),
            1 if random.chance(SOMETIMES) => self.drop_then_add(slot, random),
            1 => {
                let weak = self.weak_slot(random);
                self.drop_then_add(weak, random);
            }
            2 => self.shake(slot, random),
            _ => self.reshape(slot, random),
        }
    }

    fn add_then_drop(&mut self, random: &mut Random) {
        let Some(seed) = self.board.uncovered_one(random) else { return };
        self.grow(self.spare, seed, random);
        let weak = self.weak_slot(random);
        self.drop_rectangle(weak, random);
        self.spare = weak;
    }

    /// A part of the dropped rectangle may grow again, which splits it.
    fn drop_then_add(&mut self, slot: usize, random: &mut Random) {
        let dropped = self.drop_rectangle(slot, random);
        let inside = random.chance(0.5).then(|| self.board.uncovered_one_in(&dropped, random)).flatten();
        if let Some(seed) = inside.or_else(|| self.board.uncovered_one(random)) {
            self.grow(slot, seed, random);
        }
    }

    /// Gives a rectangle another column or takes one away, and lets it and its neighbours adapt.
    fn shake(&mut self, slot: usize, random: &mut Random) {
        let before = self.board.rectangles[slot].clone();
        let Some(rows) = any_of(&before.rows, random) else { return };
        let shaken = if before.columns.len() > 1 && random.chance(SOMETIMES) {
            any_of(&before.columns, random)
        } else {
            self.board
                .one_in_row(any_row(rows, random), random)
                .filter(|column| !before.columns.contains(column))
        };
        let Some(column) = shaken else { return };
        self.put(slot, before.with_toggled(column));
        self.fit_rows(slot, either(random), random);
        if random.chance(0.5) {
            self.fit_columns(slot, JoinsWithoutZeros, random);
        }
        self.offer(&before.columns, random);
        let around = if random.chance(0.5) { before } else { self.board.rectangles[slot].clone() };
        self.adapt_around(slot, &around.columns, random);
        self.reshape(slot, random);
    }

    /// Shrinks a rectangle to what needs it, and lets it swell again along either side first.
    fn reshape(&mut self, slot: usize, random: &mut Random) {
        if random.chance(0.5) {
            self.fit_rows(slot, StaysOut, random);
            self.fit_columns(slot, JoinsWithoutZeros, random);
            self.fit_rows(slot, JoinsWithoutZeros, random);
        } else {
            self.fit_columns(slot, StaysOut, random);
            self.fit_rows(slot, JoinsWithoutZeros, random);
            self.fit_columns(slot, JoinsWithoutZeros, random);
        }
        self.recount(slot);
    }

    /// From the row or the column of an uncovered one, alone or with a second line that has a one beside it.
    fn grow(&mut self, slot: usize, (row, column): Cell, random: &mut Random) {
        let (mut seed, in_pairs) =
            (Rectangle { rows: [row].into(), columns: [column].into() }, random.chance(0.5));
        if random.chance(0.5) {
            let second = in_pairs.then(|| self.board.one_in_row(row, random)).flatten();
            self.put(
                slot,
                second.filter(|&other| other != column).map(|other| seed.with_toggled(other)).unwrap_or(seed),
            );
            self.fit_rows(slot, either(random), random);
        } else {
            seed.rows = match in_pairs.then(|| self.board.one_in_column(column, random)).flatten() {
                Some((word, bit)) if word == row.0 => [(word, row.1 | bit)].into(),
                Some(other) => [row.min(other), row.max(other)].into(),
                None => seed.rows,
            };
            self.put(slot, seed);
            self.fit_columns(slot, either(random), random);
            self.fit_rows(slot, JoinsWithoutZeros, random);
        }
        for _ in 0..MAX_TURNS {
            if !(self.fit_columns(slot, JoinsWithoutZeros, random)
                && self.fit_rows(slot, JoinsWithoutZeros, random))
            {
                break;
            }
        }
        self.adapt_around(slot, &self.board.rectangles[slot].columns.clone(), random);
        self.recount(slot);
    }

    /// Takes a rectangle out, and folds its lines into those that nearly cover them.
    fn drop_rectangle(&mut self, slot: usize, random: &mut Random) -> Rectangle {
        let dropped = self.board.rectangles[slot].clone();
        self.put(slot, Rectangle::default());
        self.recount(slot);
        self.offer(&dropped.columns, random);
        self.adapt_around(slot, &dropped.columns, random);
        dropped
    }

    /// Half the time, gives a few columns that have uncovered ones to the rectangles that gain by them.
    fn offer(&mut self, columns: &[u32], random: &mut Random) {
        let (board, (later, earlier)) = (&self.board, columns.split_at(random.below(columns.len())));
        let is_open = |&column: &u32| {
            (0..board.grid.height as u32).any(|word| board.uncovered(board.grid.at(word, column)) != 0)
        };
        let offers = if random.chance(0.5) { MAX_OFFERS } else { 0 };
        for column in Vec::from_iter(earlier.iter().chain(later).copied().filter(is_open).take(offers)) {
            while let Some(slot) = self.board.best_taker(column) {
                self.put(slot, self.board.rectangles[slot].with_toggled(column));
                self.fit_rows(slot, JoinsWithoutZeros, random);
                self.recount(slot);
            }
        }
    }

    /// Refits a few of the other rectangles that have one of these columns.
    fn adapt_around(&mut self, slot: usize, columns: &[u32], random: &mut Random) {
        let mut neighbours = Vec::new();
        for _ in 0..2 * MAX_NEIGHBOURS {
            let holder = any_of(columns, random)
                .and_then(|column| any_of(&self.board.holders[column as usize], random));
            neighbours.extend(
                holder
                    .map(|holder| holder as usize)
                    .filter(|other| *other != slot && !neighbours.contains(other)),
            );
        }
        for neighbour in neighbours.into_iter().take(MAX_NEIGHBOURS) {
            if random.chance(SOMETIMES) {
                self.reshape(neighbour, random);
                continue;
            }
            if self.fit_rows(neighbour, JoinsWithoutZeros, random) {
                self.fit_columns(neighbour, JoinsWithoutZeros, random);
            }
            self.recount(neighbour);
        }
    }
}

fn either(random: &mut Random) -> Needless {
    [StaysOut, JoinsWithoutZeros][random.below(2)]
}
