//! Factoring each slice of a tensor of order 3 alone.
//!
//! Relations often exclude each other, and most good blocks then lie in one slice. There they are rectangles
//! of a matrix, which packed bits anneal far more quickly than lists do.

use std::collections::VecDeque;

use super::cover::{Block, Cover, Members};
use super::editor::{CoverEditor, Steps};
use super::listing::Listing;
use super::slices::{Cell, Slices};
use super::work;
use crate::columns::factor::{Lines, PackedMatrix, Target};
use crate::columns::solve::{Context, Crew, Halt};
use crate::data::bits::{BitMatrix, words};
use crate::data::limits;
use crate::search::rectangles;

/// Packing must stay in proportion to the ones: the most cells for each, and in a slice.
const MAX_CELLS: [u64; 2] = [256, 1 << 22];
/// With fewer blocks, the usual moves try them all.
const LEAST_RANK: usize = 8;
/// It gets a part in so many of the work so far.
const PARTS: u64 = 3;
/// A cooling begins at a heat between e to these powers.
const HEAT: [f64; 2] = [-1.0, 1.5];

pub(super) fn suits(editor: &CoverEditor) -> bool {
    let (listing, aim) = (editor.listing, editor.aim);
    let sizes = Vec::from_iter(listing.indices.iter().map(Vec::len));
    let (cells, slices) = (limits::cells(&sizes), sizes[sliced_mode(listing)].max(1) as u64);
    listing.order() == 3
        && editor.steps == Steps::Direct
        && editor.rules.is_none()
        && !aim.shortest
        && !aim.no_false_ones
        && aim.most_blocks >= LEAST_RANK.max(slices as usize / 4)
        && cells <= (MAX_CELLS[0] * listing.count_ones).min(MAX_CELLS[1] * slices)
}

/// The shortest.
fn sliced_mode(listing: &Listing) -> usize {
    (0..listing.order()).min_by_key(|&mode| listing.indices[mode].len()).unwrap_or(0)
}

/// Anneals each slice with a block fewer than it has, as many and one more, and shares the blocks out anew. `afresh`,
/// it begins without any, and they go by the slices' ones. Otherwise it does nothing unless most lie in one slice each.
pub(super) async fn refit(best: &mut CoverEditor<'_>, afresh: bool, crew: &mut Crew<'_>) -> Result<(), Halt> {
    let (listing, mode, most) = (best.listing, sliced_mode(best.listing), best.aim.most_blocks);
    let (slices, mut editor) = (listing.indices[mode].len(), best.blank());
    if !afresh {
        editor.cover.copy(&best.cover);
    }
    let held = Vec::from_iter((0..slices).map(|slice| within(&editor.cover, mode, slice).count()));
    let spanning = editor.cover.rank - held.iter().sum::<usize>();
    if spanning > editor.cover.rank / 2 {
        return Ok(());
    }
    let share = |slice: usize| {
        (most as u64 * listing.ones[mode].range(slice).len() as u64 / listing.count_ones) as usize
    };
    let ranks = |slice: usize| {
        let usual = if afresh { share(slice) } else { held[slice] };
        (usual.saturating_sub(1)..=usual + 1).map(move |rank| (rank, slice))
    };
    // By rank, so that jobs which run together take equally long.
    let mut jobs = Vec::from_iter((0..slices).flat_map(ranks));
    jobs.sort_unstable();
    let work = crew.work() / PARTS / jobs.iter().map(|&(rank, _)| rank as u64).sum::<u64>().max(1);
    let job = |nth: usize, context: &mut Context| factor(&editor, mode, jobs[nth], work, context);
    let mut random = crew.first().random().fork();
    let mut options = vec![VecDeque::new(); slices];
    for (&(rank, slice), (cost, blocks)) in jobs.iter().zip(crew.spread(&mut random, jobs.len(), job).await?)
    {
        options[slice].push_back((rank, cost, blocks));
    }
    let taken: usize = options.iter().map(|options| options[0].0).sum();
    for _ in spanning + taken..most {
        let open = options.iter_mut().filter(|options| options.len() > 1);
        open.max_by_key(|options| options[0].1 - options[1].1).and_then(VecDeque::pop_front);
    }
    let context = crew.first();
    editor.attempt_at(f64::INFINITY, |editor| {
        for (slice, (_, _, blocks)) in options.iter_mut().filter_map(VecDeque::pop_front).enumerate() {
            let old = Vec::from_iter(within(&editor.cover, mode, slice));
            editor.exchange(old, blocks, context)?;
        }
        Ok(true)
    })?;
    editor.merge_across(mode, context)?;
    if editor.score() < best.score() {
        best.cover.copy(&editor.cover);
    }
    Ok(())
}

/// The slots of the blocks that lie in this slice alone.
fn within(cover: &Cover, mode: usize, slice: usize) -> impl Iterator<Item = usize> {
    cover.blocks().filter(move |(_, block)| *block.sides[mode] == [slice as u32]).map(|(slot, _)| slot)
}

impl CoverEditor<'_> {
    /// Lets each block take in the other slices that it fits, in place of its likes there.
    fn merge_across(&mut self, mode: usize, context: &mut Context) -> Result<(), Halt> {
        let is_like = |a: &Block, b: &Block| {
            let is_close = |(a, b): (&Members, &Members)| {
                2 * a.iter().filter(|index| b.contains(index)).count() > a.len().max(b.len())
            };
            a.sides.iter().zip(&b.sides).enumerate().all(|(other, sides)| other == mode || is_close(sides))
        };
        for slot in Vec::from_iter(self.cover.blocks().map(|(slot, _)| slot)) {
            let Some(block) = self.cover.get(slot) else { continue };
            let mut likes = self.cover.near(block, 1);
            likes.retain(|&other| other != slot && is_like(block, self.cover.block(other)));
            // The room that a merge makes is worth something too, so one that costs nothing stays.
            self.attempt(|editor| {
                editor.exchange(likes, Vec::new(), context)?;
                editor.fit_sides(slot, [mode], None, context).map(|()| true)
            })?;
        }
        Ok(())
    }

    fn exchange(&mut self, slots: Vec<usize>, blocks: Vec<Block>, context: &mut Context) -> Result<(), Halt> {
        slots.into_iter().try_for_each(|slot| self.remove(slot, context).map(drop))?;
        blocks.into_iter().try_for_each(|block| self.insert(block, context).map(drop))
    }
}

/// The cost and the blocks of one slice at a rank, after this work for each. What other blocks cover does not count.
fn factor(
    editor: &CoverEditor,
    mode: usize,
    (rank, slice): (usize, usize),
    work: u64,
    context: &mut Context,
) -> Result<(i64, Vec<Block>), Halt> {
    let (listing, others) = (editor.listing, [(mode + 1) % 3, (mode + 2) % 3]);
    let [rows, columns] = others.map(|other| listing.indices[other].len());
    context.meter.spend(work::PACKED_CELL * rows * columns)?;
    let (mut ones, mut known) =
        (BitMatrix::zeros(rows, columns), BitMatrix::from_fn(rows, columns, |_, _| true));
    let mark = |cells: &Slices, matrix: &mut BitMatrix, value: bool| {
        let mut cell = Cell::default();
        for entry in cells.range(slice) {
            cells.read(slice, entry, &mut cell);
            matrix.set(cell[others[0]] as usize, cell[others[1]] as usize, value);
        }
    };
    mark(&listing.ones[mode], &mut ones, true);
    listing.missing.get(mode).into_iter().for_each(|missing| mark(missing, &mut known, false));
    let (mut start, mut held) = ([rows, columns].map(|lines| BitMatrix::zeros(rank, lines)), 0);
    let mut blocks = Vec::from_iter(editor.cover.blocks().map(|(_, block)| block));
    blocks.retain(|block| block.sides[mode].contains(&(slice as u32)));
    blocks.sort_by(|a, b| editor.worth(b).total_cmp(&editor.worth(a)));
    for block in blocks {
        let sides = others.map(|other| block.sides[other].iter().map(|&index| index as usize));
        if block.sides[mode].len() == 1 {
            for (factor, side) in start.iter_mut().zip(sides).filter(|_| held < rank) {
                side.for_each(|line| factor.set(held, line, true));
            }
            held += 1;
            continue;
        }
        for (row, column) in
            sides[0].clone().flat_map(|row| sides[1].clone().map(move |column| (row, column)))
        {
            [&mut ones, &mut known].into_iter().for_each(|matrix| matrix.set(row, column, false));
        }
    }
    let matrix = PackedMatrix::new(Lines { ones, known: Some(known) }).weighted(editor.aim.costs);
    if rank == 0 {
        return Ok((matrix.ones() as i64, Vec::new()));
    }
    let cooling = (libm::exp(context.random().between(HEAT[0], HEAT[1])), work * rank as u64);
    let (factors, cost) =
        rectangles::factor(&matrix, rank, (held > 0).then_some(start), cooling, &mut context.meter)?;
    let block = |component: usize| {
        let mut sides = [0; 3].map(|_| vec![slice as u32]);
        for (other, factor) in others.into_iter().zip(&factors) {
            sides[other] = words::positions(factor.row(component)).map(|line| line as u32).collect();
        }
        sides.iter().all(|side| !side.is_empty()).then(|| Block::new(sides))
    };
    Ok((cost, (0..rank).filter_map(block).collect()))
}
