//! The chance that a row holds a block, before its cells are looked at.
//!
//! Full baskets hold more of every bundle. Without allowing for that, a block of common items would pass for one.

use crate::search::groups::observations::Observations;

const MAX_SLOPE: f64 = 3.0;
const MAX_INTERCEPT: f64 = 4.0;
/// Keeps the slope near 0 where few rows say anything about it.
const RIDGE: f64 = 0.5;

/// The log odds are linear in the logarithm of a row's size.
#[derive(Clone, Copy)]
pub(in crate::search::groups) struct Prior {
    intercept: f64,
    slope: f64,
}

impl Prior {
    pub fn flat(share: f64) -> Self {
        Self { intercept: libm::log(share), slope: 0.0 }
    }
}

/// The rows by their number of listed cells, in steps of half an octave.
pub(in crate::search::groups) struct RowSizes {
    step_of: Vec<u8>,
    /// For each step, the logarithm of its size less the mean of that, and its rows.
    steps: Vec<[f64; 2]>,
}

impl RowSizes {
    pub fn new(seen: &Observations, mode: usize) -> Self {
        let step = |row| (2.0 * libm::log2(seen.slice(mode, row).len() as f64 + 1.0)).round() as u8;
        let step_of = Vec::from_iter((0..seen.shape[mode] as u32).map(step));
        let mut counts = vec![0.0; step_of.iter().max().map_or(0, |&last| usize::from(last) + 1)];
        // The rows that a resample has left out are empty, and do not count.
        step_of.iter().filter(|&&step| step > 0).for_each(|&step| counts[usize::from(step)] += 1.0);
        let mean = (0..).zip(&counts).map(|(step, count)| f64::from(step) * count).sum::<f64>()
            / counts.iter().sum::<f64>().max(1.0);
        let logarithm = |step: u8| (f64::from(step) - mean) * std::f64::consts::LN_2 / 2.0;
        Self { step_of, steps: (0..).zip(counts).map(|(step, count)| [logarithm(step), count]).collect() }
    }

    #[inline]
    pub fn of(&self, row: u32) -> usize {
        self.step_of[row as usize].into()
    }

    pub fn counts(&self) -> Vec<f64> {
        self.steps.iter().map(|&[_, count]| count).collect()
    }

    /// For each step.
    pub fn log_odds(&self, prior: Prior) -> Vec<f64> {
        self.steps.iter().map(|[size, _]| prior.intercept + prior.slope * size).collect()
    }

    /// A few damped Newton steps of a logistic regression, given the expected holders in each step.
    pub fn refit(&self, prior: &mut Prior, holders: &[f64]) {
        for _ in 0..3 {
            let (mut pull, mut curve) = ([0.0, -RIDGE * prior.slope], [1e-3, 0.0, RIDGE]);
            for (&[size, count], holders) in self.steps.iter().zip(holders) {
                let chance = logistic(prior.intercept + prior.slope * size);
                let (excess, variance) = (holders - count * chance, count * chance * (1.0 - chance));
                pull = [pull[0] + excess, pull[1] + excess * size];
                curve = [curve[0] + variance, curve[1] + variance * size, curve[2] + variance * size * size];
            }
            let determinant = curve[0] * curve[2] - curve[1] * curve[1];
            let step = [curve[2] * pull[0] - curve[1] * pull[1], curve[0] * pull[1] - curve[1] * pull[0]];
            let damping = determinant.max(step[0].abs()).max(step[1].abs());
            prior.intercept = (prior.intercept + step[0] / damping).min(MAX_INTERCEPT);
            prior.slope = (prior.slope + step[1] / damping).clamp(0.0, MAX_SLOPE);
        }
    }
}

/// ln(1 + e^x)
#[inline]
pub(super) fn softplus(x: f64) -> f64 {
    match x {
        10.0.. => x,
        ..-5.0 => f64::from(libm::expf(x as f32)),
        _ => f64::from(libm::logf(1.0 + libm::expf(x as f32))),
    }
}

#[inline]
pub(super) fn logistic(x: f64) -> f64 {
    1.0 / (1.0 + f64::from(libm::expf(-x as f32)))
}
