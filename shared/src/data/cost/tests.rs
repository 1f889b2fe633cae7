use proptest::prelude::*;

use super::*;

#[test]
fn weights_become_small_fractions() {
    let fraction = |weight| [Costs::weighing(weight).missed, Costs::weighing(weight).false_one];
    assert_eq!(
        [1.0, 10.0, 2.5, 0.3, 1.0 / 3.0, 1.234, 1e9, 1e-6].map(fraction),
        [[1, 1], [10, 1], [5, 2], [3, 10], [1, 3], [617, 500], [1_000_000_000, 1], [1, 1_000_000]]
    );
}

proptest! {
    #[test]
    fn narrowed_costs_overflow_no_sum(exponent in -9.0..9.0f64, ones in 0..1_000_000_000u64, zeros in 0..1_000_000_000u64, shift in 0..30) {
        let (ones, zeros) = (ones >> shift, zeros >> shift);
        for costs in [Costs::weighing(10f64.powf(exponent)), Costs::forbidding_false_ones(ones)] {
            let Costs { missed, false_one } = costs.narrowed(ones, zeros);
            prop_assert!(missed > 0 && false_one > 0);
            prop_assert!((missed * ones.max(1)).max(false_one * zeros.max(1)) <= i32::MAX as u64);
        }
    }
}

#[test]
fn subsets_are_counted_as_by_a_plain_sum() {
    for (chosen, of) in [(0, 0), (3, 10), (9000, 20_000), (7, 10_000_000_000_000), (5000, 1 << 63)] {
        let plain: f64 = (0..chosen).map(|k| ((of - k) as f64 / (k + 1) as f64).log2()).sum();
        for chosen in [chosen, of - chosen] {
            let bits = subset_bits(chosen, of) - (of as f64 + 1.0).log2();
            assert!((bits - plain).abs() < 1e-6, "{chosen} of {of}: {bits} against {plain}");
        }
    }
}
