//! What a sweep's outcomes show, and whether chance could have shown it.
//!
//! Errors are mostly zero with a few large ones, so the tests use only which of two values is the
//! larger. Both are two-sided, at the 5% level.

use std::cmp::Ordering;

use super::{Outcome, Trial};

const LEVEL: f64 = 0.05;
/// The normal deviate of that level.
const DEVIATE: f64 = 1.96;
/// With fewer points, no order of them is unlikely enough.
pub(super) const FEWEST_FOR_TREND: usize = 5;
/// With fewer pairs, no outcome is.
pub(super) const FEWEST_PAIRS: u64 = 6;

/// One measure of each trial that has it.
pub(super) struct Evidence<'a> {
    /// The trials of each repeat.
    repeats: Vec<Vec<(&'a Trial, f64)>>,
}

/// Pairs of trials that differ in one thing.
#[derive(Default)]
pub(super) struct Duel {
    pub pairs: u64,
    /// In how many the first had less, and more.
    pub less: u64,
    pub more: u64,
    pub means: [f64; 2],
}

impl<'a> Evidence<'a> {
    pub fn new(trials: &'a [Trial], outcomes: &[Outcome], measure: fn(&Outcome) -> Option<f64>) -> Self {
        let mut repeats = vec![Vec::new(); trials.last().map_or(0, |last| last.repeat + 1)];
        for (trial, value) in outcomes.iter().filter_map(|own| trials.get(own.trial).zip(measure(own))) {
            repeats[trial.repeat].push((trial, value));
        }
        Self { repeats }
    }

    pub fn values(&self, is_wanted: &dyn Fn(&Trial) -> bool) -> Vec<f64> {
        self.repeats.iter().flatten().filter(|(trial, _)| is_wanted(trial)).map(|&(_, value)| value).collect()
    }

    /// The mean over all algorithms at each x, from the lowest x up.
    pub fn means(&self, noisy: bool) -> Vec<(&'a Trial, f64)> {
        let mut means: Vec<(&Trial, f64)> = Vec::new();
        for &(trial, _) in self.repeats.iter().flatten().filter(|(trial, _)| trial.noisy == noisy) {
            if let Err(at) = means.binary_search_by_key(&trial.x, |(other, _)| other.x) {
                means.insert(
                    at,
                    (trial, mean(&self.values(&|other| (other.x, other.noisy) == (trial.x, noisy)))),
                );
            }
        }
        means
    }

    pub fn duel(&self, is_pair: &dyn Fn(&Trial, &Trial) -> bool) -> Duel {
        let mut duel = Duel::default();
        for repeat in &self.repeats {
            for (one, own) in repeat {
                let Some((_, rival)) = repeat.iter().find(|(other, _)| is_pair(one, other)) else { continue };
                duel.pairs += 1;
                duel.less += u64::from(own < rival);
                duel.more += u64::from(own > rival);
                duel.means = [duel.means[0] + own, duel.means[1] + rival];
            }
        }
        Duel { means: duel.means.map(|sum| sum / duel.pairs.max(1) as f64), ..duel }
    }
}

impl Duel {
    /// How the first compares with the second, by the sign test.
    pub fn leaning(&self) -> Ordering {
        let (tosses, rarer) = ((self.less + self.more) as f64, self.less.min(self.more));
        let factorial = |number: f64| libm::lgamma(number + 1.0);
        let chance = |heads: f64| {
            libm::exp(factorial(tosses) - factorial(heads) - factorial(tosses - heads) - tosses * 2f64.ln())
        };
        let tail: f64 = (0..=rarer).map(|heads| chance(heads as f64)).sum();
        if 2.0 * tail < LEVEL { self.more.cmp(&self.less) } else { Ordering::Equal }
    }
}

/// How later values compare with earlier ones, by the Mann–Kendall test.
pub(super) fn trend(values: &[f64]) -> Ordering {
    let (score, n) = (kendall_score(values), values.len() as f64);
    let deviation = (n * (n - 1.0) * (2.0 * n + 5.0) / 18.0).sqrt();
    if (score.abs() - 1) as f64 > DEVIATE * deviation { score.cmp(&0) } else { Ordering::Equal }
}

/// Whether three pairs in four go one way, which few points can do by chance.
pub(super) fn hints_at_trend(values: &[f64]) -> bool {
    4 * kendall_score(values).unsigned_abs() as usize >= values.len() * (values.len() - 1)
}

/// The pairs that rise, less those that fall.
fn kendall_score(values: &[f64]) -> i64 {
    let rises = |(at, value): (usize, &f64)| {
        values[..at].iter().map(|earlier| value.total_cmp(earlier) as i64).sum::<i64>()
    };
    values.iter().enumerate().map(rises).sum()
}

pub(super) fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len().max(1) as f64
}

/// Of the mean; 0 for a single value.
pub(super) fn standard_error(values: &[f64]) -> f64 {
    let (centre, n) = (mean(values), values.len() as f64);
    (values.iter().map(|value| (value - centre).powi(2)).sum::<f64>() / (n * (n - 1.0)).max(1.0)).sqrt()
}

#[cfg(test)]
mod tests {
    use Ordering::*;

    use super::*;

    #[test]
    fn the_sign_test_has_the_tables_critical_values() {
        let leaning = |[less, more]: [u64; 2]| Duel { less, more, ..Duel::default() }.leaning();
        let counts = [[0, 0], [5, 0], [6, 0], [6, 14], [5, 15], [2000, 2100], [2000, 2200]];
        assert_eq!(counts.map(leaning), [Equal, Equal, Less, Equal, Greater, Equal, Greater]);
    }

    #[test]
    fn a_trend_must_be_steady() {
        assert_eq!(trend(&[1.0, 2.0, 3.0, 4.0]), Equal);
        assert_eq!(trend(&[1.0, 2.0, 3.0, 4.0, 5.0]), Greater);
        assert_eq!(trend(&[9.0, 7.0, 8.0, 5.0, 4.0, 2.0, 1.0]), Less);
        assert_eq!(trend(&[1.0, 5.0, 2.0, 4.0, 1.0, 3.0, 90.0]), Equal);
    }

    #[test]
    fn the_standard_error_is_that_of_a_sample() {
        assert_eq!([standard_error(&[0.0, 0.0, 0.0, 0.0, 5.0]), standard_error(&[3.0])], [1.0, 0.0]);
    }
}
