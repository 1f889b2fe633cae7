//! Splitting a node off: the factorization that a start, or a regrown branch, is made of.

use super::{MANY_COMPONENTS, work};
use crate::columns::factor::{Factors, Lines, PackedMatrix, Side, Target, alternate, best_in_proportion};
use crate::columns::qubo::Ties;
use crate::columns::solve::{Context, Halt};
use crate::data::bits::BitMatrix;
use crate::data::cost::Costs;
use crate::search::packed::Problem;
use crate::search::rectangles;

/// The lines of the longer side that are looked at, for each component. A few dozen show it.
const SAMPLED_LINES: usize = 32;
/// For each component and each word of that sample, the work of annealing it, and the most for any.
const WORK: [u64; 2] = [1000, 100_000_000];
/// Far above that of a matrix's own search, since the weak rectangles that it goes by are mostly idle here.
const HEAT: f64 = 6.0;

#[derive(Clone, Copy)]
pub(crate) struct Splitter {
    /// Among many components, alternation ends with several that each hold parts of others, and sweeps take
    /// seconds to mend that. Annealing whole rectangles does not.
    anneals: bool,
}

impl Splitter {
    pub fn new(problem: &Problem) -> Self {
        Self { anneals: problem.flips_bits }
    }

    /// `tries` are for alternation.
    pub fn factor(
        self,
        target: &dyn Target,
        rank: usize,
        tries: usize,
        context: &mut Context,
    ) -> Result<Factors, Halt> {
        if !self.anneals || rank < MANY_COMPONENTS || target.ones() == 0 {
            return best_in_proportion(target, rank, tries, context);
        }
        let long = Side::BOTH.into_iter().max_by_key(|&side| target.len(side)).unwrap_or(Side::Rows);
        let mut lines = context.random().order(target.len(long));
        lines.truncate(SAMPLED_LINES * rank);
        let cells = lines.len() * target.len(long.other());
        context.meter.spend(work::SAMPLED_CELL * cells)?;
        let work = (WORK[0] * (rank * cells.div_ceil(64)) as u64).min(WORK[1]);
        let sample = signs(target, long, &lines);
        let ([_, short], _) = rectangles::factor(&sample, rank, None, (HEAT, work), &mut context.meter)?;
        let mut factors = Factors::zeros(target, rank);
        factors.patterns[long.other()] = short.column_patterns();
        alternate(target, &mut factors, long, Ties::Random, context).map(|()| factors)
    }
}

/// A row for each of these lines, with a one wherever covering gains. Ones and zeros each cost their mean.
fn signs(target: &dyn Target, side: Side, lines: &[usize]) -> PackedMatrix {
    let mut ones = BitMatrix::zeros(lines.len(), target.len(side.other()));
    let (mut known, mut sums) = (ones.clone(), [[1.0; 2]; 2]);
    for (row, &line) in lines.iter().enumerate() {
        for (column, weight) in
            target.weights(side, line).into_iter().enumerate().filter(|&(_, weight)| weight != 0)
        {
            known.set(row, column, true);
            ones.set(row, column, weight < 0);
            let [total, count] = &mut sums[usize::from(weight < 0)];
            (*total, *count) = (*total + f64::from(weight.unsigned_abs()), *count + 1.0);
        }
    }
    let [zero, one] = sums.map(|[total, count]| total / count);
    PackedMatrix::new(Lines { ones, known: Some(known) }).weighted(Costs::weighing(one / zero))
}
