//! The lines of the summary: the items that it has room for, under their stems.

use rustc_hash::FxHashMap;

use crate::data::bits::words;
use crate::data::nouns::things;
use crate::data::sparse::{Tensor, coordinates};
use crate::explain::story::{Naming, Story};

pub(super) struct Item {
    pub mode: usize,
    pub index: u32,
    pub label: String,
    pub heading: Option<String>,
}

/// The mode whose indices have the items, and the modes of the items.
pub(super) fn modes(story: &Story) -> (usize, Vec<usize>) {
    if let Some(items) = story.items() {
        return (1 - items, vec![items]);
    }
    let all = 0..story.modes.len();
    let is_echo =
        |mode: usize| story.modes[..mode].iter().any(|other| other.labels == story.modes[mode].labels);
    let is_named =
        |&mode: &usize| story.naming(mode) != Naming::None && !story.is_time(mode) && !is_echo(mode);
    // A first mode of ids only says who.
    let is_telling = |&mode: &usize| mode > 0 || story.naming(mode) == Naming::Words;
    let telling = Vec::from_iter(all.clone().filter(is_named).filter(is_telling));
    (0, if telling.is_empty() { all.skip(1).collect() } else { telling })
}

/// Each pattern in turn adds its next most telling item, while there are lines left. A heading takes `cost` of them.
pub(super) fn choose(
    story: &Story,
    modes: &[usize],
    patterns: usize,
    lines: usize,
    cost: impl Fn(&str) -> usize,
) -> Vec<Item> {
    let sides = (0..patterns).flat_map(|pattern| modes.iter().map(move |&mode| (pattern, mode)));
    let mut queues = Vec::from_iter(sides.map(|(pattern, mode)| (mode, story.by_telling(pattern, mode))));
    let (mut chosen, mut left) = (Vec::<Item>::new(), lines);
    for _ in 0..lines {
        for (mode, queue) in &mut queues {
            let Some(index) = queue.next() else { continue };
            let (mode, (stem, label)) = (*mode, story.under_stem(*mode, index as usize));
            let by_mode = (modes.len() > 1 || story.naming(mode) == Naming::None)
                .then(|| things(&story.shown[mode].name));
            let heading = stem.map(|stem| story.stems[mode].texts[stem].clone()).or(by_mode);
            let is_new = |heading: &&String| chosen.iter().all(|item| item.heading.as_ref() != Some(heading));
            let needed = 1 + heading.as_ref().filter(is_new).map_or(0, |heading| cost(heading));
            if needed <= left && chosen.iter().all(|item| (item.mode, item.index) != (mode, index)) {
                left -= needed;
                chosen.push(Item { mode, index, label, heading });
            }
        }
    }
    // Each stands with the first pattern that has it, so that patterns show as blocks.
    let first = |item: &Item| {
        words::positions(story.tiling.blocks.factors[item.mode].row(item.index as usize)).next()
    };
    chosen.sort_by_key(first);
    let headings = Vec::from_iter(chosen.iter().map(|item| item.heading.clone()));
    let place =
        |item: &Item| item.heading.as_ref().and(headings.iter().position(|other| *other == item.heading));
    chosen.sort_by_key(place);
    chosen
}

/// For a matrix: for each item, the share of each pattern's rows that have it, and then that of all rows.
pub(super) fn shares(story: &Story, tensor: &Tensor, items: &[Item], patterns: usize) -> Vec<Vec<f64>> {
    let (shape, mode) = (tensor.shape(), items.first().map_or(1, |item| item.mode));
    let places =
        FxHashMap::from_iter(items.iter().enumerate().map(|(place, item)| (item.index as usize, place)));
    let [ones, missing] = [tensor.ones(), tensor.missing()].map(|cells| {
        let (mut counts, mut cell) = (vec![vec![0u32; patterns + 1]; items.len()], [0; 2]);
        for at in cells {
            coordinates(at, shape, &mut cell);
            let Some(&place) = places.get(&cell[mode]) else { continue };
            let own = words::positions(story.tiling.blocks.factors[1 - mode].row(cell[1 - mode]));
            own.take_while(|&pattern| pattern < patterns)
                .chain([patterns])
                .for_each(|column| counts[place][column] += 1);
        }
        counts
    });
    let rows = |column: usize| {
        if column < patterns { story.tiling.sides(column)[1 - mode].len() } else { shape[1 - mode] }
    };
    let share = |place: usize, column: usize| {
        f64::from(ones[place][column]) / (rows(column) as f64 - f64::from(missing[place][column])).max(1.0)
    };
    (0..items.len()).map(|place| (0..=patterns).map(|column| share(place, column)).collect()).collect()
}
