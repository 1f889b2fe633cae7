//! The simplest baseline: a component for each of the densest lines.

use std::cmp::Reverse;

use crate::columns::factor::Side;
use crate::data::bits::{BitMatrix, words};

/// Factors with a row per component, that keep the `rank` densest lines of whichever side has more ones in them.
pub(crate) fn densest_lines(ones: &BitMatrix, rank: usize) -> [BitMatrix; 2] {
    let (transposed, sizes) = (ones.transposed(), [ones.rows(), ones.columns()]);
    let lines = [ones, &transposed];
    let densest = |side: Side| {
        let counts = (0..sizes[side]).map(|line| (Reverse(words::count(lines[side].row(line))), line));
        let mut counts = Vec::from_iter(counts.filter(|&(Reverse(ones), _)| ones > 0));
        counts.sort_unstable();
        counts.truncate(rank);
        (counts.iter().map(|&(Reverse(ones), _)| ones).sum::<u64>(), side, counts)
    };
    let [rows, columns] = Side::BOTH.map(densest);
    let (_, side, chosen) = if rows.0 > columns.0 { rows } else { columns };
    let mut factors = sizes.map(|size| BitMatrix::zeros(rank, size));
    for (component, (_, line)) in chosen.into_iter().enumerate() {
        factors[side].set(component, line, true);
        factors[side.other()].row_mut(component).copy_from_slice(lines[side].row(line));
    }
    factors
}
