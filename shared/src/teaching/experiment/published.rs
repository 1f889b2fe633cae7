//! A summary of what the paper's authors measured on a D-Wave 2000Q.
//!
//! They published each run of Hierarchical Tucker at rank 3 in their pyQBTNs repository (BSD-3-Clause,
//! © Triad National Security). These are the means over the first three of their five tensors at
//! each point, to three digits.

const RANK: usize = 3;

/// The order and the size; then the error rate in percent and the seconds of QPU access, each
/// without and with noise.
#[expect(clippy::approx_constant, reason = "one mean happens to be 3.14")]
const MEANS: [(usize, usize, [f64; 2], [f64; 2]); 15] = [
    (4, 4, [0.0, 0.13], [5.49, 3.3]),
    (4, 5, [0.0, 0.0533], [2.07, 7.3]),
    (4, 6, [0.0, 1.75], [3.44, 6.83]),
    (4, 7, [3.14, 0.292], [4.73, 7.04]),
    (4, 8, [3.2, 1.76], [10.4, 13.7]),
    (4, 9, [1.88, 2.86], [6.8, 15.2]),
    (4, 10, [0.0, 1.19], [2.41, 15.1]),
    (4, 11, [3.12, 2.86], [3.95, 10.2]),
    (4, 12, [5.18, 3.67], [6.89, 14.2]),
    (5, 4, [0.0, 1.07], [1.55, 8.14]),
    (6, 4, [0.0, 2.7], [3.61, 12.2]),
    (7, 4, [0.521, 0.124], [6.29, 11.4]),
    (8, 4, [0.0, 1.0], [8.09, 9.42]),
    (9, 4, [4.71, 1.32], [14.1, 20.6]),
    (10, 4, [1.25, 5.45], [11.7, 27.9]),
];

/// The mean error rate in percent and the mean QPU seconds, where they measured them.
pub(super) fn mean(shape: &[usize], rank: usize, noisy: bool) -> Option<[f64; 2]> {
    let (.., errors, seconds) =
        MEANS.iter().find(|&&(order, size, ..)| rank == RANK && shape == vec![size; order])?;
    Some([errors, seconds].map(|means| means[usize::from(noisy)]))
}
