//! From a split to the broad groups that are worth listing.

use std::f64::consts::LN_2;

use super::background::Background;
use super::broad::Split;
use super::faces::Faces;
use super::observations::Observations;
use super::{measure, members};
use crate::columns::solve::{Context, Halt};
use crate::data::blocks::Sides;
use crate::data::cost::subset_bits;
use crate::data::totals::Totals;

/// A community is a crumb below this many members, or this share of the strongest one's evidence.
const CRUMB: (usize, f64) = (3, 0.01);
/// Blocks explain a community if they hold this share of its excess.
const EXPLAINED: f64 = 0.6;
/// One that they leave needs this evidence for each of its ones.
const FAINT: f64 = 0.1;
/// And this share of what naming it costs. The communities of shuffled data have about two thirds.
const NAMED: f64 = 0.7;
/// A merit that is enough, however lucky some crumb of a shuffled copy was.
const SELF_EVIDENT: f64 = 1.0;

/// The merit that a community must exceed. A split can beat chance through a few of its communities, and
/// the others are then no better than those of this one, of a shuffled copy.
pub(super) fn bar(split: &Split, shuffled: &Background) -> f64 {
    with_merits(split, shuffled).into_iter().fold(0.0, |best, (merit, _)| merit.max(best)).min(SELF_EVIDENT)
}

/// At most so many, the strongest first.
pub(super) fn of(
    split: &Split,
    background: &Background,
    bar: f64,
    most: usize,
    context: &mut Context,
) -> Result<Vec<Sides>, Halt> {
    let merited = with_merits(split, background).into_iter().filter(|&(merit, _)| merit > bar);
    let mut communities = Vec::from_iter(merited.map(|(_, sides)| sides));
    communities.sort_by(|a, b| background.activity(0, &b[0]).total_cmp(&background.activity(0, &a[0])));
    communities.truncate(most);
    members::of_communities(background, &mut communities, context)?;
    let mut faces = Faces::new(background.seen);
    let mut weighed = Vec::from_iter(
        communities.into_iter().map(|sides| (evidence(background, &mut faces, &sides), sides)),
    );
    weighed.sort_by(|a, b| b.0.total_cmp(&a.0));
    let least = CRUMB.1 * weighed.first().map_or(0.0, |&(evidence, _)| evidence);
    weighed.retain(|(evidence, sides)| *evidence > least && !is_crumb(background.seen, sides));
    Ok(weighed.into_iter().map(|(_, sides)| sides).collect())
}

/// Some are left even where the blocks explain the split: of two parties, a block takes one, and the background
/// then turns into the other. But the mere rest of the data also exceeds totals that blocks have raised, faintly.
pub(super) fn drop_explained(background: &Background, communities: &mut Vec<Sides>, blocks: &[&Sides]) {
    let (seen, mut faces) = (background.seen, Faces::new(background.seen));
    let totals = Totals::fit(&seen.margins());
    communities.retain(|sides| {
        let least = (FAINT * faces.inside(sides).len() as f64).max(NAMED * naming(seen, sides));
        measure::evidence(seen, &totals, sides) >= Some(least)
    });
    let mut excess = |sides: &Sides| match sides.iter().any(Vec::is_empty) {
        true => 0.0,
        false => background.weight(&faces.inside(sides)) - background.due(sides),
    };
    communities.retain(|community| {
        let overlap = |block: &&Sides| -> Sides {
            let both = |(a, b): (&Vec<u32>, &Vec<u32>)| {
                a.iter().copied().filter(|index| b.binary_search(index).is_ok()).collect()
            };
            block.iter().zip(community).map(both).collect()
        };
        blocks.iter().map(overlap).map(|sides| excess(&sides).max(0.0)).sum::<f64>()
            < EXPLAINED * excess(community)
    });
}

/// A community's merit is its evidence over the cost of naming it.
fn with_merits(split: &Split, background: &Background) -> Vec<(f64, Sides)> {
    let (seen, mut faces) = (background.seen, Faces::new(background.seen));
    let merit = |sides: Sides| (evidence(background, &mut faces, &sides) / naming(seen, &sides), sides);
    split.communities(seen).into_iter().filter(|sides| !is_crumb(seen, sides)).map(merit).collect()
}

/// One list of members is named once.
fn naming(seen: &Observations, sides: &[Vec<u32>]) -> f64 {
    let named = sides.iter().zip(&seen.shape).skip(usize::from(seen.is_paired()));
    named.map(|(side, &size)| subset_bits(side.len() as u64, size as u64)).sum::<f64>() * LN_2
}

fn evidence(background: &Background, faces: &mut Faces, sides: &[Vec<u32>]) -> f64 {
    let (events, due) = (background.weight(&faces.inside(sides)), background.due(sides));
    if events > due { events * libm::log(events / due) - events + due } else { 0.0 }
}

/// Nor is a column with the rows that have nothing else a group. Above order 2, one airline may make one
/// with its destinations and days.
fn is_crumb(seen: &Observations, sides: &[Vec<u32>]) -> bool {
    let fewest = if seen.order() == 2 || seen.is_paired() { CRUMB.0 } else { 1 };
    sides[0].len() < fewest || sides[1..].iter().all(|side| side.len() < 2)
}
