//! Description length: the bits that name the data, given a network.

use std::f64::consts::LN_2;

/// From here on, Stirling's series is as exact as a float.
const STIRLING_FROM: u64 = 10_000;

/// The bits that name each node's ones, then the ones among the covered cells, then the ones among
/// the rest. Each argument counts ones and cells. With nothing covered, there is no network to name.
pub(crate) fn description_bits(
    nodes: impl IntoIterator<Item = [u64; 2]>,
    covered: [u64; 2],
    rest: [u64; 2],
) -> f64 {
    let bits = |[ones, cells]: [u64; 2]| subset_bits(ones, cells);
    match covered {
        [_, 0] => bits(rest),
        _ => nodes.into_iter().map(bits).sum::<f64>() + bits(covered) + bits(rest),
    }
}

/// The bits that say how many of some things are chosen, and then which.
pub(crate) fn subset_bits(chosen: u64, of: u64) -> f64 {
    let fewer = chosen.min(of.saturating_sub(chosen));
    let log_factorial = |number: u64| libm::lgamma(number as f64 + 1.0);
    // The difference of two log factorials of 10^13 would be mostly rounding.
    let log_falling = if of - fewer < STIRLING_FROM {
        log_factorial(of) - log_factorial(of - fewer)
    } else {
        let (n, k) = (of as f64, fewer as f64);
        k * (libm::log(n) - 1.0) - (n - k + 0.5) * libm::log1p(-k / n) + (1.0 / n - 1.0 / (n - k)) / 12.0
    };
    libm::log2(of as f64 + 1.0) + (log_falling - log_factorial(fewer)) / LN_2
}
