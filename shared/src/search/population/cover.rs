//! A start for matrices that have an exact factorization: covering the ones with rectangles that
//! hold no zero. From about rank 20 breeding seldom finds one, which shows where the population
//! searches without the rectangles.

use super::work;
use crate::columns::factor::distinct_lines;
use crate::columns::factor::{Factors, Lines, PackedMatrix, Side};
use crate::columns::solve::{Halt, Meter};
use crate::data::bits::{BitMatrix, words};

/// Takes, while there are any, rectangles that some smallest cover must contain, and otherwise the
/// one that covers most. Keeps the first `rank`, but gives up once those could not cover a quarter of what is left.
pub(super) fn greedy_cover(matrix: &PackedMatrix, rank: usize, meter: &mut Meter) -> Result<Factors, Halt> {
    let (distinct, groups) = distinct_lines(matrix.lines(Side::Rows));
    let mut cover = Cover::new(&distinct);
    let mut patterns = Side::BOTH.map(|side| vec![0; groups[side].sizes.len()]);
    for component in 0..rank {
        let (gain, rectangle) = match cover.forced(meter)? {
            Some(rectangle) => (u64::MAX, rectangle),
            None => cover.largest(meter)?,
        };
        if gain < cover.uncovered.count_ones() / (4 * (rank - component) as u64) {
            break;
        }
        for side in Side::BOTH {
            words::positions(&rectangle[side]).for_each(|line| patterns[side][line] |= 1 << component);
        }
        for row in words::positions(&rectangle[Side::Rows]) {
            cover
                .uncovered
                .row_mut(row)
                .iter_mut()
                .zip(&rectangle[Side::Columns])
                .for_each(|(open, taken)| *open &= !taken);
        }
    }
    let patterns =
        Side::BOTH.map(|side| groups[side].of.iter().map(|&group| patterns[side][group as usize]).collect());
    Ok(Factors::new(matrix, rank, patterns))
}

/// Its rows and its columns.
type Rectangle = [Vec<u64>; 2];

struct Cover {
    /// The cells that may be covered, by rows and by columns.
    allowed: [BitMatrix; 2],
    uncovered: BitMatrix,
}

impl Cover {
    fn new(rows: &Lines) -> Self {
        let allowed = rows.ones_or_missing();
        let by_columns = allowed.transposed();
        Self { allowed: [allowed, by_columns], uncovered: rows.ones.clone() }
    }

    /// A rectangle through some uncovered one that holds every uncovered one which could share a
    /// rectangle with it. No other choice for that cell can do better.
    fn forced(&self, meter: &mut Meter) -> Result<Option<Rectangle>, Halt> {
        // Looking is quadratic, so give up after about as long as a few hundred sweeps would take.
        let limit = meter.work() + 2_000_000;
        let allowed = &self.allowed[Side::Rows];
        for row in 0..allowed.rows() {
            'cells: for column in words::positions(self.uncovered.row(row)) {
                let (mut needed, mut possible) = (vec![0; allowed.stride()], allowed.row(row).to_vec());
                for other in words::positions(self.allowed[Side::Columns].row(column)) {
                    meter.spend(work::COVER_ROW + allowed.stride())?;
                    let partners = || {
                        self.uncovered.row(other).iter().zip(allowed.row(row)).map(|(open, near)| open & near)
                    };
                    if partners().any(|word| word != 0) {
                        needed.iter_mut().zip(partners()).for_each(|(needed, partner)| *needed |= partner);
                        possible
                            .iter_mut()
                            .zip(allowed.row(other))
                            .for_each(|(possible, near)| *possible &= near);
                        if !contains(&possible, &needed) {
                            continue 'cells;
                        }
                    }
                }
                return Ok(Some(self.closure(Side::Rows, &needed)));
            }
            if meter.work() > limit {
                break;
            }
        }
        Ok(None)
    }

    /// The best of the rectangles that grow from one line, among a random sample of lines, after the ones that it gains.
    fn largest(&self, meter: &mut Meter) -> Result<(u64, Rectangle), Halt> {
        let mut best = (0, Rectangle::default());
        for side in Side::BOTH {
            for line in meter.random.order(self.allowed[side].rows()).into_iter().take(128) {
                meter.spend(self.uncovered.rows() * (work::COVER_ROW + self.uncovered.stride()))?;
                let rectangle = self.closure(side, self.allowed[side].row(line));
                let newly = |row| {
                    words::count_each(self.uncovered.row(row), &rectangle[Side::Columns], |open, inside| {
                        open & inside
                    })
                };
                let gain: u64 = words::positions(&rectangle[Side::Rows]).map(newly).sum();
                if gain > best.0 {
                    best = (gain, rectangle);
                }
            }
        }
        Ok(best)
    }

    /// The largest rectangle whose lines on `side` each allow all of `members`.
    fn closure(&self, side: Side, members: &[u64]) -> Rectangle {
        let lines = &self.allowed[side];
        let mut rectangle = Rectangle::default();
        rectangle[side] = vec![0; lines.rows().div_ceil(64)];
        rectangle[side.other()] = vec![u64::MAX; lines.stride()];
        for line in (0..lines.rows()).filter(|&line| contains(lines.row(line), members)) {
            words::set(&mut rectangle[side], line, true);
            rectangle[side.other()]
                .iter_mut()
                .zip(lines.row(line))
                .for_each(|(shared, word)| *shared &= word);
        }
        rectangle
    }
}

fn contains(set: &[u64], subset: &[u64]) -> bool {
    set.iter().zip(subset).all(|(set, subset)| subset & !set == 0)
}
