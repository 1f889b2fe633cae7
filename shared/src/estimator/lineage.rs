//! The last touches to the blocks that a search found: no idle rows, their order, and the numbers and names of the start.

use crate::columns::solve::{Interrupt, go_on};
use crate::data::blocks::{Blocks, Sides, volume};
use crate::data::cost::Fit;
use crate::data::network::Network;
use crate::data::text::{counted, grouped};
use crate::result::start::Precedent;
use crate::result::succession::predecessors;
use crate::result::tiling::{is_line, key, sorted};
use crate::result::{Annotations, Revision};
use crate::search::{Found, SearchInput, Terms};

fn is_kept_as(old: &Precedent, sides: &Sides) -> bool {
    old.is_kept && old.sides[1..] == sides[1..]
}

/// Takes each row out of the blocks that add nothing to it, and then drops those with too few rows. Groups are
/// left alone: a finer one may lie wholly within another.
pub(super) fn drop_idle_rows(found: &mut Found, input: &SearchInput, overdue: &Interrupt) {
    let Some(blocks) = Blocks::of(&found.network).filter(|_| found.groups.is_none()) else { return };
    let is_kept =
        |sides: &Sides| input.terms.is_some_and(|terms| terms.kept().any(|old| is_kept_as(old, sides)));
    let Some(mut sides) = blocks.without_idle_rows(input.tensor, is_kept, |one| go_on(one, overdue)) else {
        return;
    };
    sides.retain(|sides| volume(sides) > 0);
    let count = sides.len();
    sides
        .retain(|sides| is_kept(sides) || input.terms.is_none_or(|terms| sides[0].len() >= terms.least_rows));
    let is_same_fit = found.fit.false_ones == 0 && sides.len() == count;
    let blocks = Blocks::new(&blocks.shape, sides);
    if !is_same_fit {
        found.fit = Fit { weight: found.fit.weight, ..blocks.fit(input.tensor) };
    }
    found.network = blocks.network();
}

/// Makes component p pattern p, and keeps the rank. Groups are in their order already.
pub(super) fn sort(found: &mut Found) {
    let Some(blocks) = Blocks::of(&found.network).filter(|_| found.groups.is_none()) else { return };
    let (rank, mut sides) = (blocks.sides.len(), sorted(blocks.sides));
    sides.resize(rank, vec![Vec::new(); blocks.shape.len()]);
    found.network = Network::of_sides(&blocks.shape, &sides);
}

/// Gives each block the number and the name of the start's pattern that it is like, and the others new numbers.
/// `None` without a start.
pub(super) fn inherit(found: &mut Found, terms: &Terms) -> Option<(Revision, Annotations)> {
    let (mut past, earlier) = (terms.past.clone()?, &terms.precedents);
    let Blocks { shape, mut sides, .. } = Blocks::of(&found.network)?;
    match &found.groups {
        Some(groups) => sides.truncate(groups.found.len()),
        None => sides.retain(|sides| volume(sides) > 0),
    }
    // A kept pattern that fits no row is still there, to be seen and to be tried on the next file.
    for (nth, old) in terms.kept().enumerate().filter(|_| found.groups.is_none()) {
        let wanted = terms.kept().take(nth + 1).filter(|other| is_kept_as(other, &old.sides)).count();
        if sides.iter().filter(|sides| is_kept_as(old, sides)).count() < wanted {
            sides.push([&[Vec::new()], &old.sides[1..]].concat());
        }
    }
    if found.groups.is_none() {
        sides.sort_by_key(|sides| std::cmp::Reverse(volume(sides)));
    }
    let blocks = Blocks::new(&shape, sides);
    let places = predecessors(earlier, &blocks, |old, block| is_kept_as(old, &blocks.sides[block]));
    let (mut annotations, mut numbered) = (Annotations::default(), Vec::new());
    for (sides, old) in
        blocks.sides.into_iter().zip(places.iter().map(|place| place.map(|place| &earlier[place])))
    {
        past.highest += u32::from(old.is_none());
        annotations.names.extend(old.and_then(|old| Some((key(&sides), old.name.clone()?))));
        annotations.kept.extend(old.filter(|old| is_kept_as(old, &sides)).map(|_| key(&sides)));
        numbered.push((old.map_or(past.highest, |old| old.number), sides));
    }
    if found.groups.is_none() {
        numbered.sort_by_key(|(number, sides)| (is_line(sides), *number));
    }
    let unused =
        numbered.iter().filter(|(_, sides)| sides[0].is_empty()).map(|(number, _)| number.to_string());
    let unused = Vec::from_iter(unused).join(", ");
    let (stayed, kept) = (places.iter().flatten().count(), annotations.kept.len());
    let mut notes = vec![format!(
        "Of the start's {}, {} stayed{}, and {} went. New: {}.",
        counted(earlier.len() as u64, "pattern"),
        grouped(stayed as u64),
        if kept > 0 { format!(" ({kept} kept)") } else { String::new() },
        grouped((earlier.len() - stayed) as u64),
        grouped((places.len() - stayed) as u64),
    )];
    notes.extend((!unused.is_empty()).then(|| format!("Kept, but needed by no row: pattern {unused}.")));
    notes.append(&mut past.notes);
    let (numbers, sides): (Vec<u32>, Vec<Sides>) = numbered.into_iter().unzip();
    found.network = Network::of_sides(&shape, &sides);
    Some((Revision { numbers, notes, edits: if kept > 0 { past.edits } else { 0 }, ..past }, annotations))
}
