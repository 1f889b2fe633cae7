//! Merging equal rows and equal columns into weights.

use rustc_hash::FxHashMap;

use super::thin::Thin;
use super::{Factors, Lines, PackedMatrix, Side, Target, WeightedMatrix};
use crate::data::bits::BitMatrix;

/// A weight takes 32 bits twice over, so merging must shrink a matrix this much to pay.
const MIN_SHRINKAGE: u64 = 16;

/// A matrix in whichever form is quicker to factor.
pub struct Merged {
    matrix: PackedMatrix,
    /// With merging, the weighted matrix and the lines that each of its own stands for.
    weighted: Option<(WeightedMatrix, [Groups; 2])>,
    /// For a matrix with few rows, that matrix. The groups of its columns are then not listed.
    thin: Option<(Thin, PackedMatrix)>,
}

/// Equal lines, grouped.
pub(crate) struct Groups {
    pub of: Vec<u32>,
    pub sizes: Vec<u32>,
}

impl Merged {
    pub fn new(matrix: PackedMatrix) -> Self {
        let thin = Thin::new(matrix.lines(Side::Rows));
        let (distinct, mut groups) =
            distinct_lines(thin.as_ref().map_or(matrix.lines(Side::Rows), |thin| &thin.distinct));
        if let Some(thin) = &thin {
            groups[Side::Columns].sizes.clone_from(&thin.sizes);
        }
        let cells = |lines: &Lines| lines.ones.rows() as u64 * lines.ones.columns() as u64;
        if cells(&distinct) * MIN_SHRINKAGE > cells(matrix.lines(Side::Rows)) {
            return Self { matrix, weighted: None, thin: None };
        }
        let weighted =
            WeightedMatrix::from_fn(distinct.ones.rows(), distinct.ones.columns(), |row, column| {
                let known = distinct.known.as_ref().is_none_or(|known| known.get(row, column));
                let each = matrix.costs().net(known.into(), distinct.ones.get(row, column).into());
                each * (groups[0].sizes[row] * groups[1].sizes[column]) as i32
            });
        let thin = thin.map(|thin| (thin, matrix));
        Self { matrix: PackedMatrix::new(distinct), weighted: Some((weighted, groups)), thin }
    }

    pub fn target(&self) -> &dyn Target {
        match &self.weighted {
            Some((weighted, _)) => weighted,
            None => &self.matrix,
        }
    }

    /// The target's cells, the missing ones taking the commoner value, and the number of original
    /// lines behind each of its rows and columns.
    pub(crate) fn filled_with_sizes(&self) -> (BitMatrix, [Vec<f64>; 2]) {
        let sizes = Side::BOTH.map(|side| match &self.weighted {
            Some((_, groups)) => groups[side].sizes.iter().map(|&size| f64::from(size)).collect(),
            None => vec![1.0; self.matrix.len(side)],
        });
        let rows = self.matrix.lines(Side::Rows);
        let mostly_ones =
            rows.known.as_ref().is_some_and(|known| 2 * rows.ones.count_ones() > known.count_ones());
        (if mostly_ones { rows.ones_or_missing() } else { rows.ones.clone() }, sizes)
    }

    /// One factor of the original matrix, with a row per component.
    pub fn components(&self, factors: &Factors, side: Side) -> BitMatrix {
        let Some((_, groups)) = &self.weighted else { return factors.components(side) };
        if let (Some((thin, matrix)), Side::Columns) = (&self.thin, side) {
            return thin.components(matrix.lines(Side::Rows), factors.rank, &factors.patterns[side]);
        }
        let (patterns, of) = (&factors.patterns[side], &groups[side].of);
        let mut components = BitMatrix::zeros(factors.rank, of.len());
        for component in 0..factors.rank {
            for (word, groups) in components.row_mut(component).iter_mut().zip(of.chunks(64)) {
                *word = groups
                    .iter()
                    .rev()
                    .fold(0, |word, &group| word << 1 | patterns[group as usize] >> component & 1);
            }
        }
        components
    }
}

/// The matrix without repeated rows or columns, and the groups that its lines stand for.
pub(crate) fn distinct_lines(rows: &Lines) -> (Lines, [Groups; 2]) {
    let mut row_grouping = Grouping::default();
    row_grouping.add(rows);
    let rows = rows.map(|matrix| matrix.select_rows(&row_grouping.firsts));
    // A slab at a time: a wide matrix transposed whole would take a word for each column.
    const SLAB: usize = 1 << 14;
    let (mut column_grouping, columns) = (Grouping::default(), rows.ones.columns());
    column_grouping.of.reserve_exact(columns);
    for start in (0..columns).step_by(SLAB) {
        column_grouping
            .add(&rows.map(|matrix| matrix.column_range(start..columns.min(start + SLAB)).transposed()));
    }
    let firsts = &column_grouping.firsts;
    let distinct = match firsts.len() == columns {
        true => rows,
        false if firsts.len() < columns / 64 => rows.map(|matrix| {
            BitMatrix::from_fn(matrix.rows(), firsts.len(), |row, at| matrix.get(row, firsts[at]))
        }),
        false => rows.map(|matrix| matrix.transposed().select_rows(firsts).transposed()),
    };
    (distinct, [row_grouping, column_grouping].map(|Grouping { of, sizes, .. }| Groups { of, sizes }))
}

#[derive(Default)]
struct Grouping {
    seen: FxHashMap<Vec<u64>, u32>,
    firsts: Vec<usize>,
    of: Vec<u32>,
    sizes: Vec<u32>,
}

impl Grouping {
    fn add(&mut self, lines: &Lines) {
        let mut joined = Vec::new();
        for line in 0..lines.ones.rows() {
            let mut key = lines.ones.row(line);
            if let Some(known) = &lines.known {
                joined.clear();
                joined.extend(key.iter().chain(known.row(line)));
                key = &joined;
            }
            let group = self.seen.get(key).copied().unwrap_or_else(|| {
                self.seen.insert(key.to_vec(), self.firsts.len() as u32);
                self.firsts.push(self.of.len());
                self.sizes.push(0);
                self.firsts.len() as u32 - 1
            });
            self.sizes[group as usize] += 1;
            self.of.push(group);
        }
    }
}
