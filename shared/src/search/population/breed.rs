//! Making one child and improving it.

use super::cover::greedy_cover;
use super::heat_bath::HeatBath;
use super::work;
use crate::columns::factor::{Factors, PackedMatrix, Side, Target, alternate, reseed};
use crate::columns::qubo::Ties;
use crate::columns::solve::{Auto, Context, Halt};
use crate::data::bits::{BitMatrix, words};
use crate::data::random::Random;

const COOLING: f32 = 0.95;
const COLD: f32 = 0.3;
/// So cold that only ties are left to chance.
const FROZEN: f32 = 0.01;

pub(super) struct Breeder<'a> {
    pub matrix: &'a PackedMatrix,
    pub heat_bath: Option<&'a HeatBath>,
    pub rank: usize,
    /// Best first. Without any, children start from the data.
    pub parents: &'a [Factors],
    /// The highest temperature, as a multiple of the fourth root of the number of cells.
    pub heat: f64,
}

impl Breeder<'_> {
    pub fn cover(&self, context: &mut Context) -> Result<Factors, Halt> {
        let mut factors = greedy_cover(self.matrix, self.rank, &mut context.meter)?;
        alternate(self.matrix, &mut factors, Side::Rows, Ties::Stay, context)?;
        Ok(factors)
    }

    pub fn child(&self, context: &mut Context) -> Result<Factors, Halt> {
        let random = context.random();
        let mut side = Side::BOTH[random.below(2)];
        let (mut child, replaced) = match self.parents.len() {
            0 => (Factors::zeros(self.matrix, self.rank), self.rank),
            count => {
                let (mother, father) =
                    (&self.parents[random.below(count)], &self.parents[random.below(count)]);
                match random.below(8) {
                    0..4 => (crossover(mother, father, random), 0),
                    4 => {
                        // The longer side goes first, so that it follows the swap and does not undo it.
                        side =
                            Side::BOTH.into_iter().max_by_key(|&side| self.matrix.len(side)).unwrap_or(side);
                        (with_lines_swapped(mother, side.other(), random), 0)
                    }
                    _ => (mother.clone(), 1 + random.below(2)),
                }
            }
        };
        for component in random.order(self.rank).into_iter().take(replaced) {
            reseed(self.matrix, &mut child, component, side, random);
        }
        context.meter.spend(
            (self.matrix.len(Side::Rows) + self.matrix.len(Side::Columns))
                * (work::CHILD_LINE + work::RESEEDED_LINE * replaced),
        )?;
        if let Some(heat_bath) = self.heat_bath {
            self.anneal(heat_bath, &mut child, side, context)?;
            // Enumeration finds the moves of several bits, but is only worth it for a new leader.
            let leads = self.parents.first().is_some_and(|best| child.errors < best.errors);
            if self.rank > Auto::MAX_ENUMERATED_RANK || !leads {
                return Ok(child);
            }
        }
        alternate(self.matrix, &mut child, side, Ties::Random, context)?;
        Ok(child)
    }

    /// Cools from a random temperature: which one suits depends on the data and on the child.
    fn anneal(
        &self,
        heat_bath: &HeatBath,
        child: &mut Factors,
        mut side: Side,
        context: &mut Context,
    ) -> Result<(), Halt> {
        let meter = &mut context.meter;
        let cells = self.matrix.len(Side::Rows) as f64 * self.matrix.len(Side::Columns) as f64;
        let hottest = self.heat * cells.sqrt().sqrt();
        let mut temperature = (hottest * libm::exp(meter.random.between(-1.5, 0.0))) as f32;
        let mut factors = Side::BOTH.map(|side| child.components(side));
        let (mut least, mut idle) = (u64::MAX, 0);
        while idle < 3 && least > 0 {
            child.errors = heat_bath.sweep(&mut factors, side, temperature, meter)?;
            if temperature == FROZEN {
                idle = if child.errors < least { 0 } else { idle + 1 };
                least = child.errors;
            }
            temperature = if temperature > COLD { temperature * COOLING } else { FROZEN };
            side = side.other();
        }
        child.patterns = factors.each_ref().map(BitMatrix::column_patterns);
        Ok(())
    }
}

/// Two lines trade their components. Where components share out the lines, as they do the values of
/// categories, each half of such a trade loses too much for annealing to make it.
fn with_lines_swapped(mother: &Factors, side: Side, random: &mut Random) -> Factors {
    let mut child = mother.clone();
    let lines = &mut child.patterns[side];
    let [one, other] = [(); 2].map(|()| random.below(lines.len()));
    lines.swap(one, other);
    child
}

/// Pairs each of the mother's components with the father's most similar one, and takes either.
fn crossover(mother: &Factors, father: &Factors, random: &mut Random) -> Factors {
    let [mut child, other] = [mother, father].map(|parent| Side::BOTH.map(|side| parent.components(side)));
    let overlap = |a: &[BitMatrix; 2], i: usize, b: &[BitMatrix; 2], j: usize| -> f64 {
        Side::BOTH
            .map(|side| words::count_each(a[side].row(i), b[side].row(j), |a, b| a & b) as f64)
            .iter()
            .product()
    };
    let [own_areas, other_areas] = [&child, &other]
        .map(|parent| Vec::from_iter((0..mother.rank).map(|k| overlap(parent, k, parent, k))));
    let mut pairs: Vec<(f64, usize, usize)> = Vec::new();
    for (i, own_area) in own_areas.iter().enumerate() {
        for (j, other_area) in other_areas.iter().enumerate() {
            let shared = overlap(&child, i, &other, j);
            pairs.push((shared / (own_area + other_area - shared).max(1.0), i, j));
        }
    }
    pairs.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut paired = [0u64; 2];
    for (_, i, j) in pairs {
        if (paired[0] >> i | paired[1] >> j) & 1 == 0 {
            paired = [paired[0] | 1 << i, paired[1] | 1 << j];
            if random.chance(0.5) {
                Side::BOTH
                    .into_iter()
                    .for_each(|side| child[side].row_mut(i).copy_from_slice(other[side].row(j)));
            }
        }
    }
    Factors { patterns: child.each_ref().map(BitMatrix::column_patterns), ..*mother }
}
