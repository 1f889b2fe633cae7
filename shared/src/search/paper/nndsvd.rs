//! The NNDSVD start of Boutsidis and Gallopoulos, rounded to bits.
//!
//! Sums are written out: ndarray's `dot` picks its kernel by processor, and so rounds differently
//! from one machine to the next.

use ndarray::{Array2, ArrayView1, Zip};

use crate::columns::factor::{Factors, Merged, Side};
use crate::columns::solve::{Halt, Meter};
use crate::data::bits::{BitMatrix, words};

/// Rounds of subspace iteration. The result is rounded to bits, so it need not be precise.
const ROUNDS: usize = 12;

pub(crate) fn start(matrix: &Merged, rank: usize, meter: &mut Meter) -> Result<Factors, Halt> {
    let (ones, sizes) = matrix.filled_with_sizes();
    let columns = ones.transposed();
    let lines = [ones, columns];
    let mut vectors = Side::BOTH.map(|side| {
        Array2::from_shape_simple_fn((sizes[side].len(), rank), || meter.random.between(-1.0, 1.0))
    });
    for side in Side::BOTH.into_iter().cycle().take(2 * ROUNDS) {
        vectors[side] = multiply(&lines[side], &vectors[side.other()], &sizes[side.other()], meter)?;
        orthonormalize(&mut vectors[side], &sizes[side]);
    }

    let mut patterns = Side::BOTH.map(|side| vec![0; sizes[side].len()]);
    for component in 0..rank {
        // Of the positive and the negative parts of a singular pair, keep the heavier.
        let part =
            |side: Side, sign: f64| vectors[side].column(component).mapv(|value| (sign * value).max(0.0));
        let mass = |sign| {
            Side::BOTH
                .map(|side| (part(side, sign), side))
                .map(|(part, side)| inner(part.view(), part.view(), &sizes[side]))
        };
        let sign = if mass(1.0).iter().product::<f64>() >= mass(-1.0).iter().product() { 1.0 } else { -1.0 };
        for side in Side::BOTH {
            // Relative to the largest entry: a fixed threshold would zero the long side of a thin matrix.
            let part = part(side, sign);
            let threshold = part.fold(0.0f64, |most, &value| most.max(value)) / 2.0;
            for (pattern, &value) in patterns[side].iter_mut().zip(&part) {
                *pattern |= u64::from(value > threshold) << component;
            }
        }
    }
    Ok(Factors::new(matrix.target(), rank, patterns))
}

fn multiply(
    lines: &BitMatrix,
    vectors: &Array2<f64>,
    sizes: &[f64],
    meter: &mut Meter,
) -> Result<Array2<f64>, Halt> {
    let rank = vectors.ncols();
    let weighted: Vec<f64> = vectors.indexed_iter().map(|((line, _), value)| value * sizes[line]).collect();
    let mut product = vec![0.0; lines.rows() * rank];
    for (line, sums) in product.chunks_exact_mut(rank).enumerate() {
        meter.spend(lines.columns())?;
        for other in words::positions(lines.row(line)) {
            sums.iter_mut().zip(&weighted[other * rank..]).for_each(|(sum, value)| *sum += value);
        }
    }
    Ok(Array2::from_shape_vec((lines.rows(), rank), product).expect("a sum per line and component"))
}

/// Gram–Schmidt. A column that the earlier ones span becomes zero.
fn orthonormalize(vectors: &mut Array2<f64>, sizes: &[f64]) {
    for component in 0..vectors.ncols() {
        let mut column = vectors.column(component).to_owned();
        let before = inner(column.view(), column.view(), sizes);
        for earlier in vectors.columns().into_iter().take(component) {
            let overlap = inner(earlier, column.view(), sizes);
            column.scaled_add(-overlap, &earlier);
        }
        let after = inner(column.view(), column.view(), sizes);
        let scale = if after > before * 1e-18 { 1.0 / after.sqrt() } else { 0.0 };
        vectors.column_mut(component).assign(&(column * scale));
    }
}

/// The inner product of the vectors as they would be with merged lines repeated.
fn inner(a: ArrayView1<f64>, b: ArrayView1<f64>, sizes: &[f64]) -> f64 {
    Zip::from(a).and(b).and(sizes).fold(0.0, |sum, a, b, size| sum + a * b * size)
}
