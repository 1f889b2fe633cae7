//! One list from both kinds of pattern: the coarse level first, and the finer under it.

use super::faces::{WITHIN, jaccard, shared};
use super::observations::{Observations, Pairing};
use crate::data::blocks::Sides;

/// Finer patterns are listed until there are this many in all. Nobody reads more.
const FEW: usize = 24;
/// Two sides with this Jaccard index are nearly the same.
const SAME: f64 = 0.7;
/// The two sides of a block within one set are one list of members, if they agree this well.
const ONE_LIST: f64 = 0.5;

#[derive(Default)]
pub(super) struct Entry {
    pub sides: Sides,
    pub is_broad: bool,
    /// Whether it is the start's, whether it must stay, and whether that alone is why it does.
    pub is_heir: bool,
    pub is_kept: bool,
    pub by_hand: bool,
    pub is_unshaken: bool,
    pub parent: Option<usize>,
    /// The resamples in which it came back.
    pub returns: u32,
}

impl Entry {
    pub fn new(seen: &Observations, mut sides: Sides, is_broad: bool, returns: u32) -> Self {
        if seen.is_paired() && jaccard(&sides[0], &sides[1]) >= ONE_LIST {
            let mut members = [&sides[0][..], &sides[1]].concat();
            members.sort_unstable();
            members.dedup();
            sides[..2].fill(members);
        }
        Self { sides, is_broad, returns, ..Self::default() }
    }
}

/// Takes the coarsest and strongest first. `rank` is the most to list, if it is given.
pub(super) fn arranged(
    seen: &Observations,
    entries: impl Iterator<Item = Entry>,
    rank: Option<usize>,
) -> Vec<Entry> {
    let [mut tops, mut finer, mut repeats] = [const { Vec::<Entry>::new() }; 3];
    for entry in entries {
        let (sides, earlier) = (&entry.sides, || tops.iter().chain(&finer).chain(&repeats));
        let is_repeat = || earlier().any(|other| adds_nothing(sides, &other.sides, seen.pairing));
        if !entry.is_kept && (is_line(sides) || is_repeat()) {
            continue;
        }
        let closeness = |top: &Entry| closeness(sides, &top.sides, seen.longest_mode());
        let closest = tops.iter().map(closeness).enumerate().rev().max_by(|a, b| a.1.total_cmp(&b.1));
        let parent = closest.filter(|&(_, share)| share >= WITHIN && !entry.is_broad).map(|(top, _)| top);
        let has_known_rows = earlier().any(|entry| jaccard(&sides[0], &entry.sides[0]) >= SAME);
        let level = match parent {
            None => &mut tops,
            Some(_) if has_known_rows => &mut repeats,
            Some(_) => &mut finer,
        };
        level.push(Entry { parent, ..entry });
    }
    let most = rank.unwrap_or(FEW.max(tops.len()));
    let mut all = Vec::from_iter(tops.into_iter().chain(finer).chain(repeats));
    while all.len() > most {
        // A new finer pattern goes before one of the start's, and the kept are all at the top.
        let is_spare = |entry: &Entry| !entry.is_heir && entry.parent.is_some();
        let Some(last) = all.iter().rposition(is_spare).or(all.iter().rposition(|entry| !entry.is_kept))
        else {
            break;
        };
        all.remove(last);
    }
    all
}

fn is_line(sides: &[Vec<u32>]) -> bool {
    sides.iter().filter(|side| side.len() > 1).count() < 2 || sides.iter().any(Vec::is_empty)
}

/// In mirrored data, that holds for a mirror image too.
fn adds_nothing(sides: &[Vec<u32>], other: &[Vec<u32>], pairing: Pairing) -> bool {
    let is_same = |twin: fn(usize) -> usize| {
        (0..sides.len()).all(|mode| jaccard(&sides[mode], &other[twin(mode)]) >= SAME)
    };
    is_same(|mode| mode)
        || pairing == Pairing::Mirrored && is_same(|mode| if mode < 2 { 1 - mode } else { mode })
}

/// The share of a pattern's rows that another has, or how alike all their other sides are.
fn closeness(sides: &[Vec<u32>], other: &[Vec<u32>], rows: usize) -> f64 {
    let share = |mode: usize| shared(&sides[mode], &other[mode]) as f64 / sides[mode].len() as f64;
    let rest = (0..sides.len()).filter(|&mode| mode != rows).map(share).fold(1.0, f64::min);
    share(0).max(if rest >= WITHIN && share(rows) >= 1.0 - WITHIN { rest } else { 0.0 })
}
