//! A ridge regression of each column of a matrix on the others, after their popularity is taken out (EASE; Steck, 2019).
//!
//! Blocks catch the strong ties between columns. In baskets most of what can be known lies in many faint ones.

use crate::columns::solve::Interrupt;
use crate::data::sparse::IndexedCells;

/// The commonest columns take part. Inverting their matrix takes about a second.
const MAX_COLUMNS: usize = 1024;
/// Scoring a cell reads its row, and counting pairs reads it once for each cell. So rows must be this short, as a
/// mean weighted by their length.
const MAX_ROW: u64 = 256;
/// Anything from 50 to 200 does about as well.
const PENALTY: f64 = 100.0;

pub(super) struct Ridge {
    /// The mode of the rows, which is the longer.
    rows: usize,
    /// For each column, its place among those that take part.
    places: Vec<Option<usize>>,
    /// Each row's places, with 1 for a one and the column's mean for a missing cell. `starts` has where each begins.
    values: Vec<(u32, f32)>,
    starts: Vec<usize>,
    /// For each place: the coefficient of every place, and then the intercept.
    coefficients: Vec<Vec<f32>>,
}

impl Ridge {
    /// `None` for anything but a matrix with short rows, or if it is interrupted.
    pub fn fit(
        shape: &[usize],
        ones: &IndexedCells,
        missing: &IndexedCells,
        interrupt: &Interrupt,
    ) -> Option<Self> {
        let &[first, second] = shape else { return None };
        let (rows, columns) = if first >= second { (0, 1) } else { (1, 0) };
        let length = |row| (ones.numbers(rows, row).len() + missing.numbers(rows, row).len()) as u64;
        if (0..shape[rows]).map(|row| length(row) * length(row)).sum::<u64>()
            > MAX_ROW * (ones.len() + missing.len()) as u64
        {
            return None;
        }
        let mut commonest = Vec::from_iter(0..shape[columns]);
        commonest.sort_by_key(|&column| std::cmp::Reverse(ones.numbers(columns, column).len()));
        commonest.truncate(MAX_COLUMNS);
        let mut places = vec![None; shape[columns]];
        commonest.iter().enumerate().for_each(|(place, &column)| places[column] = Some(place));
        let means = Vec::from_iter(commonest.iter().map(|&column| {
            ones.numbers(columns, column).len() as f64
                / (shape[rows] - missing.numbers(columns, column).len()).max(1) as f64
        }));
        let cases = shape[rows] as f64;
        let mut matrix =
            Vec::from_iter(means.iter().map(|a| Vec::from_iter(means.iter().map(|b| -cases * a * b))));
        let (mut values, mut starts) = (Vec::new(), vec![0]);
        for row in 0..shape[rows] {
            let places_in = |cells: &IndexedCells| {
                Vec::from_iter(cells.slice(rows, row).filter_map(|cell| places[cell[columns] as usize]))
            };
            values.extend(places_in(ones).into_iter().map(|place| (place as u32, 1.0)));
            values.extend(places_in(missing).into_iter().map(|place| (place as u32, means[place] as f32)));
            let own = &values[starts[row]..];
            for &(a, x) in own {
                own.iter().for_each(|&(b, y)| matrix[a as usize][b as usize] += f64::from(x * y));
            }
            starts.push(values.len());
            (row % 1024 > 0 || !interrupt()).then_some(())?;
        }
        (0..means.len()).for_each(|place| matrix[place][place] += PENALTY);
        invert(&mut matrix, interrupt)?;
        let coefficients = matrix.into_iter().enumerate().map(|(place, mut line)| {
            let own = std::mem::take(&mut line[place]);
            line.iter_mut().for_each(|entry| *entry /= -own);
            let intercept =
                means[place] - line.iter().zip(&means).map(|(slope, mean)| slope * mean).sum::<f64>();
            line.into_iter().chain([intercept]).map(|entry| entry as f32).collect()
        });
        Some(Self { rows, places, values, starts, coefficients: coefficients.collect() })
    }

    /// Moves the networks' chance halfway to the regression's, and less where they are sure of a one.
    pub fn blended(&self, cell: &[u32], chance: f64) -> f64 {
        let Some(place) = self.places[cell[1 - self.rows] as usize] else { return chance };
        let (row, line) = (cell[self.rows] as usize, &self.coefficients[place]);
        let terms = self.values[self.starts[row]..self.starts[row + 1]]
            .iter()
            .map(|&(other, value)| value * line[other as usize]);
        let own = f64::from(line[line.len() - 1] + terms.sum::<f32>()).clamp(0.0, 1.0);
        chance + (1.0 - chance) * (own - chance) / 2.0
    }
}

/// Gauss and Jordan's method, in place. A positive definite matrix needs no pivoting. It is written out
/// because a library's kernels would round differently on each processor.
fn invert(matrix: &mut [Vec<f64>], interrupt: &Interrupt) -> Option<()> {
    for step in 0..matrix.len() {
        let mut line = std::mem::take(&mut matrix[step]);
        let pivot = std::mem::replace(&mut line[step], 1.0);
        line.iter_mut().for_each(|entry| *entry /= pivot);
        for other in matrix.iter_mut().filter(|other| !other.is_empty()) {
            let factor = std::mem::take(&mut other[step]);
            other.iter_mut().zip(&line).for_each(|(entry, by)| *entry -= factor * by);
        }
        matrix[step] = line;
        (!interrupt()).then_some(())?;
    }
    Some(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_column_is_predicted_from_its_twin_and_not_from_itself() {
        // Columns 0 and 1 are equal, and 2 has nothing to do with them.
        let is_one =
            |at: &u64| if at % 3 < 2 { (at / 3).is_multiple_of(2) } else { (at / 6).is_multiple_of(2) };
        let shape = [4000, 3];
        let [ones, missing] = [12_000, 0].map(|cells| IndexedCells::new((0..cells).filter(is_one), &shape));
        let ridge = Ridge::fit(&shape, &ones, &missing, &|| false).unwrap();
        // The twin's coefficient is 1000 / (1000 + the penalty).
        for (cell, expected) in [([0, 0], 0.9545), ([1, 0], 0.0455), ([0, 2], 0.5), ([2, 2], 0.5)] {
            assert!((2.0 * ridge.blended(&cell, 0.0) - expected).abs() < 1e-3, "{cell:?}");
        }
    }
}
