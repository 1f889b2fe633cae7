//! Data with the same totals, and nothing else. Chance is what the same search finds there.

use super::observations::{Observations, Pairing};
use super::questions::Questions;
use super::work;
use crate::columns::solve::{Halt, Meter};
use crate::data::random::Random;
use crate::data::sparse::{coordinates, position};

/// In each, a one changes its row with a chance of about a half.
const ROUNDS: usize = 10;

/// A cell of a slice: twice its position there, and 1 more if it must stay.
type Key = u64;

/// Missing cells stay where they are, and each row keeps its number of answers to each question.
pub(super) fn shuffled(
    seen: &Observations,
    questions: &Questions,
    meter: &mut Meter,
) -> Result<Observations, Halt> {
    let (order, is_mirrored) = (seen.order(), seen.pairing == Pairing::Mirrored);
    let mut is_answer = vec![false; seen.shape[questions.mode]];
    questions.answers.iter().flatten().for_each(|&column| is_answer[column as usize] = true);
    let missing = Vec::from_iter(seen.cells.iter().skip(seen.ones).flatten().copied());
    let mut ones = Vec::new();
    for cell in seen.cells.iter().take(seen.ones).filter(|cell| !is_answer[cell[questions.mode] as usize]) {
        // Each pair is moved once, pointing either way.
        match is_mirrored {
            true if cell[0] > cell[1] => {}
            true if meter.random.chance(0.5) => ones.extend([cell[1], cell[0]].iter().chain(&cell[2..])),
            _ => ones.extend(cell),
        }
    }
    for mode in 0..if order == 2 { 1 } else { order } {
        ones = traded(&ones, &missing, &seen.shape, mode, meter)?;
    }
    for answers in &questions.answers {
        deal(seen, questions.mode, answers, &mut ones, &mut meter.random);
    }
    if is_mirrored {
        ones = mirrored(&ones, &seen.shape);
    }
    meter.spend_long((work::INDEXING * order) as u64 * seen.len() as u64)?;
    Ok(Observations::from_lists(seen.shape.clone(), ones, missing, seen.pairing))
}

/// The curveball algorithm: pairs of slices pool the ones that they do not share, and deal them out again.
fn traded(
    ones: &[u32],
    missing: &[u32],
    shape: &[usize],
    mode: usize,
    meter: &mut Meter,
) -> Result<Vec<u32>, Halt> {
    let (order, mut slices) = (shape.len(), vec![Vec::<Key>::new(); shape[mode]]);
    let mut rest = shape.to_vec();
    rest[mode] = 1;
    for (list, stays) in [(ones, 0), (missing, 1)] {
        for cell in list.chunks_exact(order) {
            let others = cell.iter().enumerate().map(|(other, &index)| if other == mode { 0 } else { index });
            slices[cell[mode] as usize].push(2 * position(others.map(|index| index as usize), &rest) + stays);
        }
    }
    slices.iter_mut().for_each(|slice| slice.sort_unstable());
    let (mut turns, mut dealt) = (Vec::from_iter(0..slices.len()), [Vec::new(), Vec::new()]);
    for _ in 0..ROUNDS {
        meter.random.shuffle(&mut turns);
        for &[a, b] in turns.as_chunks().0 {
            trade([&slices[a], &slices[b]], &mut dealt, &mut meter.random);
            slices[a].copy_from_slice(&dealt[0]);
            slices[b].copy_from_slice(&dealt[1]);
            meter.spend(work::TRADE * (1 + dealt[0].len() + dealt[1].len()))?;
        }
    }
    let (mut moved, mut cell) = (Vec::with_capacity(ones.len()), vec![0; order]);
    for (index, slice) in slices.into_iter().enumerate() {
        for key in slice.into_iter().filter(|key| key % 2 == 0) {
            coordinates(key / 2, &rest, &mut cell);
            cell[mode] = index;
            moved.extend(cell.iter().map(|&index| index as u32));
        }
    }
    Ok(moved)
}

fn trade(slices: [&[Key]; 2], dealt: &mut [Vec<Key>; 2], random: &mut Random) {
    let mut pooled = [0; 2];
    merge(slices, |keys| (0..2).for_each(|side| pooled[side] += usize::from(moves(keys, side))));
    let (mut owed, mut left) = (pooled[0], pooled[0] + pooled[1]);
    dealt.iter_mut().for_each(Vec::clear);
    merge(slices, |keys| {
        if moves(keys, 0) || moves(keys, 1) {
            let is_first = random.below(left) < owed;
            (owed, left) = (owed - usize::from(is_first), left - 1);
            dealt[usize::from(!is_first)].push(keys[0].min(keys[1]));
        } else {
            dealt.iter_mut().zip(keys).for_each(|(dealt, key)| dealt.extend((key != NONE).then_some(key)));
        }
    });
}

const NONE: Key = Key::MAX;

#[inline]
fn moves(keys: [Key; 2], side: usize) -> bool {
    keys[side].is_multiple_of(2) & (keys[1 - side] == NONE)
}

/// Visits each position that either slice has, with what each has there.
#[inline]
fn merge([a, b]: [&[Key]; 2], mut visit: impl FnMut([Key; 2])) {
    let (mut at_a, mut at_b) = (0, 0);
    while at_a < a.len() || at_b < b.len() {
        let (x, y) = (a.get(at_a).copied().unwrap_or(NONE), b.get(at_b).copied().unwrap_or(NONE));
        let (has_a, has_b) = (x / 2 <= y / 2, y / 2 <= x / 2);
        visit([if has_a { x } else { NONE }, if has_b { y } else { NONE }]);
        (at_a, at_b) = (at_a + usize::from(has_a), at_b + usize::from(has_b));
    }
}

/// Deals a question's answers out again, among the rows that gave one.
fn deal(seen: &Observations, mode: usize, answers: &[u32], ones: &mut Vec<u32>, random: &mut Random) {
    let cells =
        answers.iter().flat_map(|&answer| seen.slice(mode, answer)).filter(|&&cell| seen.is_one(cell));
    let mut given = Vec::from_iter(cells.clone().map(|&cell| seen.get(cell)[mode]));
    random.shuffle(&mut given);
    for (&cell, answer) in cells.zip(given) {
        let mut cell = [seen.get(cell)[1 - mode]; 2];
        cell[mode] = answer;
        ones.extend(cell);
    }
}

/// Pairs that now point both ways become one.
fn mirrored(ones: &[u32], shape: &[usize]) -> Vec<u32> {
    let sorted = |cell: &[u32]| {
        position(
            [cell[0].min(cell[1]), cell[0].max(cell[1])]
                .iter()
                .chain(&cell[2..])
                .map(|&index| index as usize),
            shape,
        )
    };
    let mut pairs = Vec::from_iter(ones.chunks_exact(shape.len()).map(sorted));
    pairs.sort_unstable();
    pairs.dedup();
    let (mut both, mut cell) = (Vec::new(), vec![0; shape.len()]);
    for at in pairs {
        coordinates(at, shape, &mut cell);
        for _ in 0..2 {
            both.extend(cell.iter().map(|&index| index as u32));
            cell.swap(0, 1);
        }
    }
    both
}
