//! The figures on a group's card.

use super::faces::{Faces, shared};
use super::list::Entry;
use super::observations::Observations;
use crate::data::blocks::volume;
use crate::data::totals::{Margins, Totals, surprise};
use crate::result::{Admission, Group};

/// The indices of each mode that are named as merely common.
const COMMON: usize = 6;
/// Where rows are nearly full the background is a little off, and a large block can gain by making up for that.
const LEAST_LIFT: f64 = 1.05;

/// Its telling members have the observations' numbers. `rows` is the mode that is the data's first.
pub(super) fn measured(seen: &Observations, totals: &Totals, rows: usize, entry: &Entry) -> Group {
    let Entry { ref sides, parent, returns, by_hand, .. } = *entry;
    if volume(sides) == 0 {
        let (telling, admission) = (vec![Vec::new(); sides.len()], admission(seen, sides, rows));
        return Group {
            parent,
            cells: 0,
            ones: 0,
            expected: 1.0,
            returns: 0,
            telling,
            admission,
            by_hand: true,
        };
    }
    let inside = Faces::new(seen).inside(sides);
    let mut counts = Vec::from_iter(seen.shape.iter().map(|&size| vec![[0u32; 2]; size]));
    for &cell in &inside {
        let kind = usize::from(!seen.is_one(cell));
        counts.iter_mut().zip(seen.get(cell)).for_each(|(counts, &index)| counts[index as usize][kind] += 1);
    }
    let telling = |mode: usize| {
        let width = (volume(sides) / sides[mode].len() as u64) as f64;
        let excess = |(&index, share): (&u32, &f64)| {
            let [ones, missing] = counts[mode][index as usize].map(f64::from);
            let expected = share * (width - missing);
            (surprise(ones, expected, width - missing).copysign(ones - expected), index)
        };
        let mut members = Vec::from_iter(sides[mode].iter().zip(&totals.shares_in(sides, mode)).map(excess));
        members.sort_by(|a, b| b.0.total_cmp(&a.0));
        members.into_iter().take(Group::MAX_TELLING).map(|(_, index)| index).collect()
    };
    let (ones, cells, expected) = count(seen, totals, sides, &inside);
    let (telling, admission) = ((0..sides.len()).map(telling).collect(), admission(seen, sides, rows));
    Group { parent, cells, ones, expected, returns, telling, admission, by_hand }
}

/// The log likelihood that a pattern adds to the totals'. `None` if it hardly exceeds them.
pub(super) fn evidence(seen: &Observations, totals: &Totals, sides: &[Vec<u32>]) -> Option<f64> {
    let inside = (volume(sides) > 0).then(|| Faces::new(seen).inside(sides))?;
    let (ones, cells, expected) = count(seen, totals, sides, &inside);
    (ones as f64 >= LEAST_LIFT * expected).then(|| surprise(ones as f64, expected, cells as f64))
}

/// From the listed cells inside a block: its ones, its known cells off the diagonal, and the ones that are expected.
fn count(seen: &Observations, totals: &Totals, sides: &[Vec<u32>], inside: &[u32]) -> (u64, u64, f64) {
    let is_diagonal = |&&cell: &&u32| seen.is_paired() && seen.get(cell)[0] == seen.get(cell)[1];
    let diagonal =
        if seen.is_paired() { shared(&sides[0], &sides[1]) as u64 * volume(&sides[2..]) } else { 0 };
    let ones = inside.iter().filter(|&&cell| seen.is_one(cell)).count() as u64;
    let missing = (inside.len() - inside.iter().filter(is_diagonal).count()) as u64 - ones;
    let cells = volume(sides) - diagonal - missing;
    let share = totals.shares_in(sides, 0).iter().sum::<f64>() / sides[0].len() as f64;
    (ones, cells, (share * cells as f64).max(1e-9))
}

/// For each index of a mode, its ones over a pattern's other sides.
pub(super) fn ones_by_index(seen: &Observations, sides: &[Vec<u32>], mode: usize) -> Vec<u64> {
    let mut ones = vec![0; seen.shape[mode]];
    let cells = Faces::new(seen).across(sides, mode).into_iter().filter(|&cell| seen.is_one(cell));
    cells.for_each(|cell| ones[seen.get(cell)[mode] as usize] += 1);
    ones
}

/// Broad groups go by the share of a row's ones, and bundles by their number. So each is tried first.
pub(super) fn admission(seen: &Observations, sides: &[Vec<u32>], mode: usize) -> Admission {
    let inside = ones_by_index(seen, sides, mode);
    let rows = Vec::from_iter((0..).zip(inside).filter(|&(_, inside)| inside > 0).map(|(row, inside)| {
        let all = seen.slice(mode, row).partition_point(|&cell| seen.is_one(cell)) as u64;
        (inside, all, sides[mode].binary_search(&row).is_ok())
    }));
    // The threshold that admits the most members less others, among the rows that pass a rule, and that figure.
    let best = |rule: Admission, measure: fn(u64, u64) -> f64| {
        let passed = rows.iter().filter(|&&(inside, all, _)| rule.admits(inside, all));
        let mut votes = Vec::from_iter(
            passed.map(|&(inside, all, is_member)| (measure(inside, all), if is_member { 1 } else { -1 })),
        );
        votes.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        let sums = votes.chunk_by(|a, b| a.0 == b.0).scan(0_i64, |sum, tied| {
            *sum += tied.iter().map(|&(_, vote)| vote).sum::<i64>();
            Some((tied[0].0, *sum))
        });
        sums.max_by_key(|&(_, sum)| sum).unwrap_or((0.0, 0))
    };
    let by_number = |share| {
        let (ones, sum) = best(Admission { ones: 1, share }, |inside, _| inside as f64);
        (Admission { ones: ones as u64, share }, sum)
    };
    let by_share = |ones| {
        let (share, sum) = best(Admission { ones, share: 0.0 }, |inside, all| inside as f64 / all as f64);
        // Rounded down, so that it is stored exactly.
        (Admission { ones, share: (share * 1e4).floor() / 1e4 }, sum)
    };
    let (plain, broad) = (by_number(0.0), by_share(1).0);
    // Among equals, the last is taken, and that is the simplest.
    [by_share(plain.0.ones), by_number(broad.share), plain]
        .into_iter()
        .max_by_key(|&(_, sum)| sum)
        .map_or(broad, |(rule, _)| rule)
}

/// For each mode, the fullest indices with their shares of ones.
pub(super) fn common(margins: &Margins) -> Vec<Vec<(u32, f64)>> {
    let fullest = |mode: usize| {
        let mut indices = Vec::from_iter((0..).zip(margins.shares(mode)).filter(|&(_, share)| share > 0.0));
        indices.sort_by(|a, b| b.1.total_cmp(&a.1));
        indices.truncate(COMMON);
        indices
    };
    (0..margins.0.len()).map(fullest).collect()
}
