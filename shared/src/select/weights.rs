//! The weights that an automatic run tries: a ladder of round numbers.

use crate::data::cost::Fit;

const LADDER: [f64; 24] = [
    0.02, 0.05, 0.1, 0.2, 0.3, 0.5, 0.7, 1.0, 1.5, 2.0, 3.0, 5.0, 7.0, 10.0, 15.0, 20.0, 30.0, 50.0, 70.0,
    100.0, 200.0, 300.0, 500.0, 1000.0,
];
/// Before anything is known, patterns in sparse data are taken to be this full.
const EXPECTED_DENSITY: f64 = 0.25;

/// The weight to begin with, for data with this share of ones.
pub(super) fn first(density: f64) -> f64 {
    match density {
        ..EXPECTED_DENSITY => nearest(likelihood_weight(EXPECTED_DENSITY, density.max(1e-20))),
        _ => 1.0,
    }
}

/// The weight at which lowering the cost makes the data likeliest, given a network's densities.
pub(super) fn likeliest(fit: &Fit, known: u64) -> Option<f64> {
    let [inside, outside] = fit.densities(known);
    (fit.covered() > 0 && inside > outside).then(|| nearest(likelihood_weight(inside, outside)))
}

/// The next weight down, and up.
pub(super) fn neighbours(weight: f64) -> impl Iterator<Item = f64> {
    let below = LADDER.into_iter().rfind(|&step| step < weight);
    below.into_iter().chain(LADDER.into_iter().find(|&step| step > weight))
}

/// What covering a one adds to the log likelihood, over what covering a zero takes from it.
fn likelihood_weight(inside: f64, outside: f64) -> f64 {
    libm::log(inside / outside) / (libm::log1p(-outside) - libm::log1p(-inside))
}

fn nearest(weight: f64) -> f64 {
    let distance = |step: &f64| libm::log(step / weight).abs();
    LADDER.into_iter().min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(1.0)
}
