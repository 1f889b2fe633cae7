//! Simulated annealing, a read to each vector lane.

use std::sync::LazyLock;

use fearless_simd::dispatch;
use fearless_simd::prelude::*;

use super::{Halt, Meter, Method, Sampler};
use crate::columns::qubo::Qubo;
use crate::columns::work;
use crate::data::bits::BitMatrix;
use crate::data::bits::words::low_mask;
use crate::data::random::Random;

/// Reads that share their random draws' offsets. Fixed, so that every vector width gives the same bits.
const GROUP: usize = 64;
const DRAWS: usize = 4096;

/// Exponential variates in random order. A flip is accepted if it costs less than the temperature
/// times one of these, so one random offset serves a whole group, and no lane computes `exp`.
static EXPONENTIALS: LazyLock<Vec<f32>> = LazyLock::new(|| {
    let mut draws: Vec<f32> = (0..DRAWS).map(|i| -libm::logf((i as f32 + 0.5) / DRAWS as f32)).collect();
    Random::new(0).shuffle(&mut draws);
    draws.extend_from_within(..GROUP);
    draws
});

/// Metropolis sweeps over a QUBO, from hot to cold.
#[derive(Clone, Copy, Debug)]
pub struct Annealer {
    pub reads: usize,
    pub sweeps: usize,
}

impl Sampler for Annealer {
    fn method(&self) -> Method {
        Method::Sa
    }

    fn sample(&mut self, qubos: &[Qubo], meter: &mut Meter) -> Result<Vec<BitMatrix>, Halt> {
        let anneal = |qubo: &Qubo| {
            let landscape = Landscape::from(qubo);
            landscape.anneal(&landscape.schedule(self.sweeps), self.reads, meter)
        };
        qubos.iter().map(anneal).collect()
    }
}

/// The temperature of each sweep.
pub type Schedule = Vec<f32>;

/// A quadratic energy over 0/1 variables, laid out for sweeps.
pub struct Landscape {
    linear: Vec<f32>,
    neighbours: Vec<Vec<(u32, f32)>>,
}

impl From<&Qubo> for Landscape {
    fn from(qubo: &Qubo) -> Self {
        let couplings = qubo.couplings.iter().map(|coupling| (coupling.ends, coupling.weight as f32));
        Self::new(qubo.linear.iter().map(|&weight| weight as f32).collect(), couplings)
    }
}

impl Landscape {
    pub fn new(linear: Vec<f32>, couplings: impl Iterator<Item = ([usize; 2], f32)>) -> Self {
        let mut neighbours = vec![Vec::new(); linear.len()];
        for ([a, b], weight) in couplings.filter(|&(_, weight)| weight != 0.0) {
            neighbours[a].push((b as u32, weight));
            neighbours[b].push((a as u32, weight));
        }
        Self { linear, neighbours }
    }

    /// Cools geometrically from the scale of the largest coupling to below the smallest
    /// coefficient, and ends with a sweep that only goes downhill.
    pub fn schedule(&self, sweeps: usize) -> Schedule {
        let couplings = self.neighbours.iter().flatten().map(|(_, weight)| weight);
        let sizes = self.linear.iter().chain(couplings).map(|weight| weight.abs()).filter(|&size| size > 0.0);
        let (least, most) =
            sizes.fold((f32::MAX, 0.0f32), |(least, most), size| (least.min(size), most.max(size)));
        let hot = most / 4.0;
        let cold = (least / 6.0).max(hot / 256.0).min(hot);
        let cooling = if hot > 0.0 { libm::powf(cold / hot, 1.0 / sweeps as f32) } else { 0.0 };
        let temperatures = std::iter::successors(Some(hot), |temperature| Some(temperature * cooling));
        temperatures.take(sweeps.saturating_sub(1)).chain([0.0]).collect()
    }

    /// The final states, with a row per variable and a column per read.
    pub fn anneal(&self, schedule: &[f32], reads: usize, meter: &mut Meter) -> Result<BitMatrix, Halt> {
        let mut states = BitMatrix::zeros(self.linear.len(), reads);
        for variable in 0..states.rows() {
            for (group, word) in states.row_mut(variable).iter_mut().enumerate() {
                *word = meter.random.word() & low_mask(reads - group * GROUP);
            }
        }
        self.sweep(&mut states, schedule, meter)?;
        Ok(states)
    }

    /// Carries the given states through one sweep per temperature.
    pub fn sweep(&self, states: &mut BitMatrix, schedule: &[f32], meter: &mut Meter) -> Result<(), Halt> {
        let per_sweep: usize =
            self.neighbours.iter().map(|neighbours| work::SWEPT_VARIABLE + neighbours.len()).sum();
        for group in 0..states.stride() {
            meter.spend_long(per_sweep as u64 * schedule.len() as u64)?;
            let reads = (states.columns() - group * GROUP).min(GROUP);
            let mut words: Vec<u64> =
                (0..states.rows()).map(|variable| states.row(variable)[group]).collect();
            let seed = meter.random.word();
            dispatch!(crate::data::simd::level(), simd => self.sweep_group(simd, &mut words, reads, schedule, seed));
            for (variable, word) in words.into_iter().enumerate() {
                states.row_mut(variable)[group] = word & low_mask(reads);
            }
        }
        Ok(())
    }

    /// Takes the group's reads a few vectors at a time: as many as keep the processor busy.
    #[inline(always)]
    fn sweep_group<S: Simd>(&self, simd: S, words: &mut [u64], reads: usize, schedule: &[f32], seed: u64) {
        let mut first = 0;
        while first < reads {
            first += match (reads - first).div_ceil(S::f32s::LEN) {
                1 => self.sweep_lanes::<S, 1>(simd, words, first, schedule, seed),
                2 => self.sweep_lanes::<S, 2>(simd, words, first, schedule, seed),
                3..8 => self.sweep_lanes::<S, 4>(simd, words, first, schedule, seed),
                _ => self.sweep_lanes::<S, 8>(simd, words, first, schedule, seed),
            };
        }
    }

    /// Anneals the reads from `first` on that fit in `N` vectors, and returns their number.
    #[inline(always)]
    fn sweep_lanes<S: Simd, const N: usize>(
        &self,
        simd: S,
        words: &mut [u64],
        first: usize,
        schedule: &[f32],
        mut seed: u64,
    ) -> usize {
        let lanes = S::f32s::LEN;
        let (zero, one) = (S::f32s::splat(simd, 0.0), S::f32s::splat(simd, 1.0));
        let mut values = vec![[zero; N]; words.len()];
        for (value, &word) in values.iter_mut().zip(words.iter()) {
            for (vector, value) in value.iter_mut().enumerate() {
                *value = S::mask32s::from_bitmask(simd, word >> (first + vector * lanes)).select(one, zero);
            }
        }
        let exponentials = &EXPONENTIALS[first..];
        for &temperature in schedule {
            for (variable, (&linear, neighbours)) in self.linear.iter().zip(&self.neighbours).enumerate() {
                let mut fields = [S::f32s::splat(simd, linear); N];
                for &(neighbour, weight) in neighbours {
                    for (field, value) in fields.iter_mut().zip(&values[neighbour as usize]) {
                        // The product is exact, so fused and unfused forms round alike.
                        *field = value.mul_add(weight, *field);
                    }
                }
                seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
                let draws = &exponentials[(seed >> (64 - DRAWS.ilog2())) as usize..][..N * lanes];
                for (vector, (value, field)) in values[variable].iter_mut().zip(fields).enumerate() {
                    // Setting the variable costs its field, and clearing it costs the opposite.
                    let slack = S::f32s::from_slice(simd, &draws[vector * lanes..][..lanes]) * temperature;
                    let threshold = value.simd_eq(zero).select(slack, -slack);
                    *value = field.simd_lt(threshold).select(one, zero);
                }
            }
        }
        for (value, word) in values.iter().zip(words.iter_mut()) {
            *word &= !(low_mask(N * lanes) << first);
            for (vector, value) in value.iter().enumerate() {
                *word |= value.simd_eq(one).to_bitmask() << (first + vector * lanes);
            }
        }
        N * lanes
    }
}
