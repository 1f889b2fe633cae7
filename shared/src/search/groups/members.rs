//! Choosing members by column problems, which any solver or chip can answer.
//!
//! Covering a cell costs a rate, less a gain if it is a one. An index of one mode chooses among a few
//! blocks at once, and a cell that several of them would cover counts once, for the densest.

use super::background::{Background, Cell};
use super::faces::Faces;
use super::tight::BlockSearch;
use super::work;
use crate::columns::qubo::{ColumnBatch, Ties};
use crate::columns::solve::{Context, Halt};
use crate::data::blocks::Sides;

/// The blocks in one problem, and so its rank.
pub(super) const RANK: usize = 4;
/// The largest weight of a problem. Few steps suit a chip's precision, and make many problems equal.
const STEPS: f64 = 64.0;
/// To join a broad group, an index must add half the logarithm of its mode's size to the log likelihood, up to
/// this. A row in its own community pays nothing, or the quiet half of a skewed network would belong nowhere.
const PRICE: f64 = 3.0;

/// For each set of a problem's blocks, the weight of being in any of them.
type Weights = [f32; 1 << RANK];

/// What a block does to the rate of a cell.
#[derive(Clone, Copy)]
enum Effect {
    /// It is the background's times `inside`, where it would otherwise be that times `outside`.
    Multiplies {
        inside: f64,
        outside: f64,
    },
    Adds(f64),
}

impl Effect {
    /// For each unit of the background's rate if it multiplies, and else for each cell.
    fn toll(self) -> f64 {
        match self {
            Self::Multiplies { inside, outside } => inside - outside,
            Self::Adds(rate) => rate,
        }
    }

    /// For a listed cell.
    fn gain(self) -> impl Fn(Cell) -> f32 {
        let (by_weight, by_rarity) = match self {
            Self::Multiplies { inside, outside } => (libm::log(inside / outside) as f32, None),
            Self::Adds(rate) => (0.0, Some(libm::expm1(rate) as f32)),
        };
        move |cell| by_rarity.map_or(by_weight * cell.weight, |boost| libm::logf(1.0 + boost * cell.rarity))
    }
}

/// Chooses the members of communities in every mode. They may then overlap, and leave indices out.
pub(super) fn of_communities(
    background: &Background,
    groups: &mut [Sides],
    context: &mut Context,
) -> Result<(), Halt> {
    let (seen, mut faces) = (background.seen, Faces::new(background.seen));
    let partner = if seen.is_paired() {
        1
    } else {
        (1..seen.order()).max_by_key(|&mode| seen.shape[mode]).unwrap_or(1)
    };
    let further = || (1..seen.order()).filter(|&mode| mode != partner);
    // A split gives each hour to one community, though most may be active in all.
    for sides in groups.iter_mut() {
        for (mode, side) in sides.iter_mut().enumerate().skip(1) {
            if mode != partner || side.is_empty() {
                *side = (0..seen.shape[mode] as u32).collect();
            }
        }
    }
    for mode in further().chain([0]).chain((!seen.is_paired()).then_some(partner)) {
        let effect = |sides: &Sides| {
            let (events, due) = (background.weight(&faces.inside(sides)), background.due(sides));
            let (all, all_due) = (
                background.weight(&faces.across(sides, mode)),
                background.events * background.due_across(sides, mode),
            );
            let (inside, outside) =
                ((events + 1.0) / (due + 1.0), (all - events + 1.0) / (all_due - due + 1.0));
            Effect::Multiplies { inside: inside.max(outside), outside }
        };
        let effects = Vec::from_iter(groups.iter().map(effect));
        let price = |block: usize, index: u32| {
            let is_at_home = mode != partner && groups[block][mode].binary_search(&index).is_ok();
            if is_at_home { 0.0 } else { PRICE.min(libm::log(seen.shape[mode] as f64) / 2.0) }
        };
        let chosen = choose(background, mode, &Vec::from_iter(groups.iter().zip(effects)), price, context)?;
        for (sides, side) in groups.iter_mut().zip(chosen).filter(|(_, side)| !side.is_empty()) {
            if seen.is_paired() && mode == 0 {
                sides[1].clone_from(&side);
            }
            sides[mode] = side;
        }
    }
    Ok(())
}

/// Chooses the rows that hold each block, a few blocks at a time, with the others laid on the background.
pub(super) fn of_blocks(
    BlockSearch { fitter, blocks, .. }: &mut BlockSearch,
    context: &mut Context,
) -> Result<(), Halt> {
    let mut chosen = Vec::new();
    for few in blocks.chunks(RANK) {
        let mut background = fitter.background.clone();
        few.iter().for_each(|(_, layer)| background.lift(layer));
        let priors = Vec::from_iter(few.iter().map(|(block, _)| fitter.sizes.log_odds(block.prior)));
        let offers = Vec::from_iter(few.iter().map(|(block, _)| (&block.sides, Effect::Adds(block.rate))));
        let price = |block: usize, row| -priors[block][fitter.sizes.of(row)];
        chosen.extend(choose(&background, fitter.rows, &offers, price, context)?);
    }
    blocks.iter_mut().zip(chosen).for_each(|((block, _), rows)| block.sides[fitter.rows] = rows);
    // A block may gain by a slight lean in many rows, none of which holds it.
    blocks.retain(|(block, _)| block.sides[fitter.rows].len() > 1);
    Ok(())
}

/// The new side of each block in one mode. `price` is that of an index in a block, whatever its cells.
fn choose(
    background: &Background,
    mode: usize,
    blocks: &[(&Sides, Effect)],
    price: impl Fn(usize, u32) -> f64,
    context: &mut Context,
) -> Result<Vec<Vec<u32>>, Halt> {
    let (mut batches, mut posed) = (Vec::new(), Vec::new());
    for mut numbers in Vec::from_iter(0..blocks.len()).chunks(RANK).map(<[usize]>::to_vec) {
        numbers.sort_by(|&a, &b| blocks[b].1.toll().total_cmp(&blocks[a].1.toll()));
        let few = Vec::from_iter(numbers.iter().map(|&number| blocks[number]));
        let mut problems = weigh(background, mode, &few);
        context.meter.spend(work::REFIT * background.seen.len())?;
        for (index, weights) in &mut problems {
            (0..few.len()).for_each(|bit| weights[1 << bit] += price(numbers[bit], *index) as f32);
        }
        // Where no block can pay, even with the others' help, there is nothing to ask.
        let can_pay = |weights: &Weights, bit: usize| {
            let sets = (0..1 << RANK).filter(|set| set >> bit & 1 == 1);
            sets.map(|set| if set == 1 << bit { weights[set] } else { weights[set].min(0.0) }).sum::<f32>()
                < 0.0
        };
        problems.retain(|(_, weights)| (0..few.len()).any(|bit| can_pay(weights, bit)));
        let held = |&(index, _): &(u32, Weights)| {
            few.iter()
                .rev()
                .fold(0, |bits, (sides, _)| bits << 1 | u64::from(sides[mode].binary_search(&index).is_ok()))
        };
        if !problems.is_empty() {
            batches
                .push(batch(few.len(), &problems).improving(problems.iter().map(held).collect(), Ties::Stay));
            posed.push((numbers, Vec::from_iter(problems.into_iter().map(|(index, _)| index))));
        }
    }
    let mut sides = vec![Vec::new(); blocks.len()];
    for ((numbers, indices), answers) in posed.into_iter().zip(context.solve_all(&batches)?) {
        for (bit, number) in numbers.into_iter().enumerate() {
            let joined = indices.iter().zip(&answers).filter(|&(_, answer)| answer >> bit & 1 == 1);
            sides[number] = joined.map(|(&index, _)| index).collect();
        }
    }
    Ok(sides)
}

/// The problem of each index among these blocks, the densest of which comes first.
fn weigh(background: &Background, mode: usize, blocks: &[(&Sides, Effect)]) -> Vec<(u32, Weights)> {
    let (seen, is_relative) = (background.seen, matches!(blocks[0].1, Effect::Multiplies { .. }));
    let others = || (0..seen.order()).filter(|&other| other != mode);
    let mut sets = Vec::from_iter(seen.shape.iter().map(|&size| vec![0usize; size]));
    for (bit, (sides, _)) in blocks.iter().enumerate() {
        others()
            .for_each(|other| sides[other].iter().for_each(|&index| sets[other][index as usize] |= 1 << bit));
    }
    // The cells of a slice, or their share of its events, by the set of blocks that would cover them.
    let mut extents = [0.0; 1 << RANK];
    extents[(1 << RANK) - 1] = 1.0;
    for other in others() {
        let (mut own, before) = ([0.0; 1 << RANK], std::mem::take(&mut extents));
        for (&set, activity) in sets[other].iter().zip(&background.activities[other]) {
            own[set] += if is_relative { activity / background.events } else { 1.0 };
        }
        (0..1 << RANK).for_each(|a| (0..1 << RANK).for_each(|b| extents[a & b] += before[a] * own[b]));
    }
    let mut tolls = Weights::default();
    (1..1 << blocks.len())
        .for_each(|set| add(&mut tolls, set, |bit| (extents[set] * blocks[bit].1.toll()) as f32));
    let gains = Vec::from_iter(blocks.iter().map(|(_, effect)| effect.gain()));
    let problem = |index: u32| {
        let scale = if is_relative { background.activities[mode][index as usize] as f32 } else { 1.0 };
        let (mut weights, mut ones) = (tolls.map(|toll| scale * toll), [0; RANK]);
        for &cell in seen.slice(mode, index) {
            let set =
                others().fold(usize::MAX, |set, other| set & sets[other][seen.get(cell)[other] as usize]);
            add(&mut weights, set, |bit| -gains[bit](background.cells[cell as usize]));
            (0..RANK).for_each(|bit| ones[bit] += set >> bit & usize::from(seen.is_one(cell)));
        }
        // A quiet row belongs somewhere, but one item makes no bundle.
        let is_barred = |&bit: &usize| ones[bit] < if is_relative { 1 } else { 2 };
        (0..blocks.len()).filter(is_barred).for_each(|bit| weights[1 << bit] = f32::INFINITY);
        (index, weights)
    };
    (0..seen.shape[mode] as u32).map(problem).collect()
}

/// Adds a cell that costs what the first chosen block of `set` says. That is a telescoping sum over the set's beginnings.
#[inline]
fn add(weights: &mut Weights, mut set: usize, cost: impl Fn(usize) -> f32) {
    let mut later = 0.0;
    while let Some(last) = set.checked_ilog2() {
        let own = cost(last as usize);
        weights[set] += own - std::mem::replace(&mut later, own);
        set ^= 1 << last;
    }
}

fn batch(rank: usize, problems: &[(u32, Weights)]) -> ColumnBatch {
    let mut batch = ColumnBatch::new(rank, (1..1 << rank).collect(), problems.len());
    for (column, (_, weights)) in problems.iter().enumerate() {
        // A block that is far out of reach must not blunt the choice among the others.
        let reach = weights.iter().map(|&weight| f64::from(-weight).max(0.0)).sum::<f64>();
        for (class, &weight) in weights[1..1 << rank].iter().enumerate() {
            let steps = (STEPS * f64::from(weight) / reach).round().min(STEPS + 1.0);
            batch.weights_of_mut(class)[column] = steps as i32;
        }
    }
    batch
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cell_costs_what_the_densest_chosen_block_says() {
        let costs = [-5.0, 2.0, -1.5, 0.25];
        for set in 0..1 << RANK {
            let mut weights = Weights::default();
            add(&mut weights, set, |bit| costs[bit]);
            for chosen in 0..1_usize << RANK {
                let total: f32 = (0..1 << RANK).filter(|any| any & chosen != 0).map(|any| weights[any]).sum();
                assert_eq!(
                    total,
                    costs.get((set & chosen).trailing_zeros() as usize).copied().unwrap_or(0.0)
                );
            }
        }
    }
}
