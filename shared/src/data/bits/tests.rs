//! Each packed operation against its plain ndarray twin.

use ndarray::{Array2, ArrayD, Axis};
use proptest::prelude::*;

use super::*;
use crate::data::random::Random;

fn random_array(shape: &[usize], random: &mut Random) -> ArrayD<bool> {
    ArrayD::from_shape_simple_fn(shape, || random.chance(0.3))
}

fn shapes() -> impl Strategy<Value = Vec<usize>> {
    prop_oneof![
        prop::collection::vec(1..6usize, 1..7),
        prop::collection::vec(1..140usize, 2),
        Just(vec![2, 64, 67])
    ]
}

proptest! {
    #[test]
    fn permuting_and_selecting_match_ndarray(shape in shapes(), seed: u64) {
        let mut random = Random::new(seed);
        let array = random_array(&shape, &mut random);
        let tensor = BitTensor::from(&array);
        let axes = random.order(shape.len());
        let picks: Vec<usize> = (0..3).map(|_| random.below(shape[axes[0]])).collect();
        prop_assert_eq!(ArrayD::from(&tensor.select(axes[0], &picks)), array.select(Axis(axes[0]), &picks));
        prop_assert_eq!(tensor.permuted(&axes), BitTensor::from(&array.permuted_axes(axes)));
    }

    #[test]
    fn folding_undoes_unfolding(shape in shapes(), seed: u64) {
        let mut random = Random::new(seed);
        let array = random_array(&shape, &mut random);
        let tensor = BitTensor::from(&array);
        let mode = random.below(shape.len());
        let unfolding = tensor.unfold(&[mode]);
        for (row, slice) in array.axis_iter(Axis(mode)).enumerate() {
            prop_assert!(slice.iter().enumerate().all(|(column, &cell)| unfolding.get(row, column) == cell));
        }
        let axes = &random.order(shape.len())[..=mode];
        prop_assert_eq!(BitTensor::fold(&tensor.unfold(axes), &shape, axes), tensor);
    }

    #[test]
    fn product_transpose_and_distance_match_ndarray(m in 1..90usize, r in 1..=64usize, n in 1..140usize, seed: u64) {
        let mut random = Random::new(seed);
        let mut draw = |rows, columns| Array2::from_shape_simple_fn((rows, columns), || u32::from(random.chance(0.15)));
        let (a, b, c) = (draw(m, r), draw(r, n), draw(m, n));
        let pack = |array: &Array2<u32>| BitMatrix::from_fn(array.nrows(), array.ncols(), |i, j| array[(i, j)] > 0);
        let product = a.dot(&b);
        prop_assert_eq!(pack(&a).product(&pack(&b)), pack(&product));
        prop_assert_eq!(pack(&c).transposed(), pack(&c.t().to_owned()));
        prop_assert_eq!(BitMatrix::from_column_patterns(r, &pack(&b).column_patterns()), pack(&b));
        let distance = product.iter().zip(&c).filter(|&(&x, &y)| (x > 0) != (y > 0)).count();
        crate::data::simd::on_each_level(|| assert_eq!(pack(&product).hamming(&pack(&c)), distance as u64));
    }
}

#[test]
fn bytes_are_packed_as_numpy_does() {
    let tensor = BitTensor::from_fn(&[2, 5], |at| [0, 7, 8].contains(&at));
    assert_eq!(tensor.to_packed_bytes(), [0b1000_0001, 0b1000_0000]);
    assert_eq!(BitTensor::from_packed_bytes(&[2, 5], &[0b1000_0001, 0b1001_1111]), Some(tensor));
    assert_eq!(BitTensor::from_packed_bytes(&[2, 5], &[0]), None);
}

#[test]
fn missing_cells_are_never_errors() {
    let cells =
        Cells::new(BitTensor::from_fn(&[4], |at| at < 2), Some(BitTensor::from_fn(&[4], |at| at % 2 == 0)));
    assert_eq!([0, 1, 2, 3].map(|at| cells.get(at)), [Some(true), None, Some(false), None]);
    assert_eq!(cells.errors(&BitTensor::from_fn(&[4], |at| at >= 2)), 2);
}
