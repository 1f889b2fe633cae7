//! Building a branch anew, split by split, against the input and not against the last split.

use super::branch::{Branch, Fork};
use crate::columns::factor::{Factors, Side, Target, WeightedMatrix};
use crate::columns::qubo::{ColumnBatch, Ties};
use crate::columns::solve::{Context, Halt};
use crate::data::bits::BitTensor;
use crate::search::walks::Splitter;

impl Branch {
    /// Discards the branch's bits and finds new ones.
    pub fn grow(
        &mut self,
        outside: &mut ColumnBatch,
        splitter: Splitter,
        context: &mut Context,
    ) -> Result<(), Halt> {
        (outside.incumbents, outside.ties) = (Vec::new(), Ties::FewestOnes);
        self.message = context.solve(outside)?;
        let Some(fork) = &mut self.fork else { return Ok(()) };
        // Until its turn comes, each child is a leaf with a row for every cell below it.
        let mut grown = fork.split(&self.message, outside, splitter, context)?;
        context
            .looking_ahead(|context| (0..2).try_for_each(|_| grown.fit(outside, Ties::Random, context)))?;
        // In a resumable step, neither child waits to see how the other has grown.
        let before = context.waits_for_calls().then(|| grown.clone());
        let order = context.random().order(grown.children.len());
        context.side_by_side(order, |child, context| {
            let mut outside = before.as_ref().unwrap_or(&grown).outside_of(child, outside);
            grown.children[child].fork = fork.children[child].fork.take();
            grown.children[child].grow(&mut outside, splitter, context)
        })?;
        self.message = grown.message();
        **fork = grown;
        Ok(())
    }
}

impl Fork {
    /// A fork of this one's shape, over leaves, whose message is close to `wanted`.
    fn split(
        &self,
        wanted: &[u64],
        outside: &ColumnBatch,
        splitter: Splitter,
        context: &mut Context,
    ) -> Result<Self, Halt> {
        let (rank, first) = (outside.rank, &self.children[0]);
        let (lines, width) = (first.message.len(), wanted.len() / first.message.len());
        let stakes = outside.stakes(wanted);
        context.meter.spend(outside.weights.len() * rank)?;
        let matrix = WeightedMatrix::of_stakes(lines, rank * width, |line, at| {
            stakes[at / width][line * width + at % width].into()
        });
        let factors = splitter.factor(&matrix, first.rank, 2 * first.rank, context)?;
        let leaf = |factors: &Factors| Branch {
            rank: factors.rank,
            message: factors.patterns[Side::Rows].clone(),
            fork: None,
        };
        let Some(second) = self.children.get(1) else {
            let core = BitTensor::from_fibres(&[first.rank, rank, width], &factors.patterns[Side::Columns]);
            return Ok(Self { core: core.permuted(&[1, 0, 2]), children: vec![leaf(&factors)] });
        };

        let mut rest = matrix.problems(Side::Columns, first.rank, &factors.patterns[Side::Rows]);
        rest.ties = Ties::FewestOnes;
        let stakes = rest.stakes(&context.solve(&rest)?);
        let matrix = WeightedMatrix::of_stakes(width, rank * first.rank, |line, at| {
            stakes[at % first.rank][at / first.rank * width + line].into()
        });
        let second_factors = splitter.factor(&matrix, second.rank, 2 * second.rank, context)?;
        let core =
            BitTensor::from_fibres(&[second.rank, rank, first.rank], &second_factors.patterns[Side::Columns]);
        Ok(Self { core: core.permuted(&[1, 2, 0]), children: vec![leaf(&factors), leaf(&second_factors)] })
    }
}
