//! Annealing both factors bit by bit, on packed cells. Its cost is linear in the rank.

use std::sync::LazyLock;

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, f32x16, i32x16, mask32x16, u32x16};

use super::work;
use crate::columns::factor::{Lines, PackedMatrix, Side};
use crate::columns::solve::{Halt, Meter, Method};
use crate::data::bits::{BitMatrix, words};
use crate::data::cost::Costs;
use crate::data::random::Random;

const LANES: usize = 16;
const DRAWS: usize = 4096;
/// Temperatures count in the geometric mean of the two costs, up to this many times the lower.
const MAX_HEATING: f32 = 3.0;

/// Logistic variates in random order: a bit is set if its gain beats the temperature times one.
static LOGISTICS: LazyLock<Vec<f32>> = LazyLock::new(|| {
    let quantile = |i: usize| (i as f32 + 0.5) / DRAWS as f32;
    let mut draws: Vec<f32> = (0..DRAWS).map(|i| libm::logf(quantile(i) / (1.0 - quantile(i)))).collect();
    Random::new(0).shuffle(&mut draws);
    draws.extend_from_within(..LANES);
    draws
});

/// 32 cells of each of 16 lines.
#[derive(Clone, Default)]
#[repr(align(64))]
struct Tile {
    ones: [u32; LANES],
    zeros: [u32; LANES],
}

impl Tile {
    /// In each line, the known cells that equal their bit of `cover`.
    #[inline(always)]
    fn agreeing<S: Simd>(&self, simd: S, cover: u32x16<S>) -> u32x16<S> {
        (cover & u32x16::from_slice(simd, &self.ones) | !cover & u32x16::from_slice(simd, &self.zeros))
            .count_ones()
    }

    /// In each line, the ones under one mask and the zeros under another, added to `counts`.
    #[inline(always)]
    fn count_apart<S: Simd>(&self, simd: S, [ones, zeros]: [u32x16<S>; 2], counts: &mut [u32x16<S>; 2]) {
        counts[0] += (ones & u32x16::from_slice(simd, &self.ones)).count_ones();
        counts[1] += (zeros & u32x16::from_slice(simd, &self.zeros)).count_ones();
    }
}

/// The lines of one side, in blocks of 16.
struct Tiles {
    tiles: Vec<Tile>,
    /// The count of zeros in each line.
    zeros: Vec<[u32; LANES]>,
}

/// A matrix in tiles, by rows and by columns, so that 16 lines are updated at once.
pub(super) struct HeatBath {
    sides: [Tiles; 2],
    costs: Costs,
}

impl HeatBath {
    pub fn new(matrix: &PackedMatrix) -> Self {
        Self { sides: Side::BOTH.map(|side| tiled(matrix.lines(side))), costs: matrix.costs() }
    }

    /// Draws each bit of one factor anew, given all the others, and returns the errors after it.
    /// Each factor has a row per component.
    pub fn sweep(
        &self,
        factors: &mut [BitMatrix; 2],
        side: Side,
        temperature: f32,
        meter: &mut Meter,
    ) -> Result<u64, Halt> {
        let rank = factors[side].rows();
        let width = factors[side.other()].columns().div_ceil(32);
        meter.spend_long(
            work::HEAT_SWEEP
                + (self.sides[side].tiles.len() / width * (width + 2)) as u64 * rank as u64 * work::HEAT_TILE,
        )?;
        meter.count(Method::BitFlips, factors[side].columns());
        let order = meter.random.order(rank);
        let fixed = &factors[side.other()];
        let mut halves = Vec::with_capacity(rank * width);
        for &component in &order {
            halves.extend((0..width).map(|at| words::read(fixed.row(component), at * 32, 32) as u32));
        }
        let [missed, false_one] = self.costs.as_i32().map(|cost| cost as f32);
        let temperature = temperature * (missed * false_one).sqrt().min(MAX_HEATING * missed.min(false_one));
        let pass = Pass { order: &order, fixed: &halves, width, temperature, costs: self.costs };
        let (tiled, free) = (&self.sides[side], &mut factors[side]);
        Ok(dispatch!(crate::data::simd::level(), simd => match self.costs {
            Costs::EQUAL => pass.run::<_, false>(simd, tiled, free, &mut meter.random),
            _ => pass.run::<_, true>(simd, tiled, free, &mut meter.random),
        }))
    }
}

fn tiled(lines: &Lines) -> Tiles {
    let (count, len) = (lines.ones.rows(), lines.ones.columns());
    let width = len.div_ceil(32);
    let mut tiles = vec![Tile::default(); count.div_ceil(LANES) * width];
    let mut zeros = vec![[0; LANES]; count.div_ceil(LANES)];
    for line in 0..count {
        for at in 0..width {
            let cells = (len - at * 32).min(32);
            let read = |matrix: &BitMatrix| words::read(matrix.row(line), at * 32, cells) as u32;
            let known = lines.known.as_ref().map_or(words::low_mask(cells) as u32, read);
            let tile = &mut tiles[line / LANES * width + at];
            (tile.ones[line % LANES], tile.zeros[line % LANES]) =
                (read(&lines.ones), known & !read(&lines.ones));
            zeros[line / LANES][line % LANES] += tile.zeros[line % LANES].count_ones();
        }
    }
    Tiles { tiles, zeros }
}

struct Pass<'a> {
    /// The components, in the order of their update.
    order: &'a [usize],
    /// The fixed factor's components in that order, `width` half words each.
    fixed: &'a [u32],
    width: usize,
    temperature: f32,
    costs: Costs,
}

impl Pass<'_> {
    #[inline(always)]
    fn run<S: Simd, const WEIGHTED: bool>(
        &self,
        simd: S,
        side: &Tiles,
        free: &mut BitMatrix,
        random: &mut Random,
    ) -> u64 {
        let (width, logistics) = (self.width, LOGISTICS.as_slice());
        let (zero, [missed, false_one]) =
            (u32x16::splat(simd, 0), self.costs.as_i32().map(i32::cast_unsigned));
        // The cells covered by the components still to be updated, and by those already updated.
        let mut later = vec![zero; self.order.len() * width];
        let mut earlier = vec![zero; width];
        let mut errors = 0;
        for (block, (tiles, zeros)) in side.tiles.chunks_exact(width).zip(&side.zeros).enumerate() {
            let (word, shift) = (block * LANES / 64, block * LANES % 64);
            let lines = words::low_mask((free.columns() - block * LANES).min(LANES));
            for step in (1..self.order.len()).rev() {
                let members = mask32x16::from_bitmask(simd, free.row(self.order[step])[word] >> shift);
                let (before, after) = later[(step - 1) * width..][..2 * width].split_at_mut(width);
                for ((before, &after), &fixed) in
                    before.iter_mut().zip(&*after).zip(&self.fixed[step * width..])
                {
                    *before = members.select(after | fixed, after);
                }
            }
            earlier.fill(zero);
            let zeros = u32x16::from_slice(simd, zeros);
            for ((&component, fixed), later) in
                self.order.iter().zip(self.fixed.chunks_exact(width)).zip(later.chunks_exact(width))
            {
                // The ones that it alone covers, less such zeros, unweighted in one count: the other zeros stand in.
                let (mut gain, mut apart) = (zero - zeros, [zero; 2]);
                for (((tile, &fixed), &earlier), &later) in tiles.iter().zip(fixed).zip(&earlier).zip(later) {
                    let alone = !(earlier | later) & fixed;
                    if WEIGHTED {
                        tile.count_apart(simd, [alone; 2], &mut apart);
                    } else {
                        gain += tile.agreeing(simd, alone);
                    }
                }
                if WEIGHTED {
                    gain = apart[0] * missed - apart[1] * false_one;
                }
                let noise =
                    f32x16::from_slice(simd, &logistics[random.below(DRAWS)..][..LANES]) * self.temperature;
                let gain: i32x16<S> = gain.cast_signed();
                let members = gain.to_float::<f32x16<S>>().simd_gt(noise);
                for (earlier, &fixed) in earlier.iter_mut().zip(fixed) {
                    *earlier = members.select(*earlier | fixed, *earlier);
                }
                let word = &mut free.row_mut(component)[word];
                *word = *word & !(lines << shift) | (members.to_bitmask() & lines) << shift;
            }
            let mut wrong = [zero; 2];
            for (tile, &covered) in tiles.iter().zip(&earlier) {
                if WEIGHTED {
                    tile.count_apart(simd, [!covered, covered], &mut wrong);
                } else {
                    wrong[0] += tile.agreeing(simd, !covered);
                }
            }
            errors += u64::from((wrong[0] * missed + wrong[1] * false_one).reduce_sum());
        }
        errors
    }
}
