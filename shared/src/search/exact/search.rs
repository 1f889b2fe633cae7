//! Walks that close in on a kernel's smallest cover, from above and from below.

use std::cell::OnceCell;

use async_trait::async_trait;

use super::bound::FoolingSet;
use super::kernel::Kernel;
use super::walk::Walk;
use super::{Cover, Stepper};
use crate::columns::solve::{Context, Crew, Halt};
use crate::data::blocks::Blocks;
use crate::data::cost::Fit;
use crate::data::network::Network;
use crate::data::sparse::Tensor;
use crate::search::driver::{Pace, Rounds, Search, Status};
use crate::settings::request::most_blocks;

/// One for each walk.
pub(super) const LANES: usize = 3;
const ROUNDS: Rounds = Rounds { parts: 16, least: 20_000, most: 20_000_000 };
/// In any case, for each one that is left to cover, and at most.
const PATIENCE: [f64; 3] = [3e8, 1e4, 4e9];

pub(super) struct CoverSearch<'a> {
    kernel: &'a Kernel,
    tensor: &'a Tensor<'a>,
    lines: Cover,
    /// From greedy blocks, and from `lines`. Those are often the smaller cover at first, but a walk
    /// from them rarely finds blocks that are each the intersection of many.
    walks: Vec<Walk<'a>>,
    fooling_set: Option<FoolingSet<'a>>,
    /// Those that the first walk has before its greedy ones.
    pub origin: Cover,
    /// What is shown for as long as the cover has too many blocks. Its errors are dear to count.
    stand_in: &'a OnceCell<(Network, Fit)>,
}

impl<'a> CoverSearch<'a> {
    pub fn new(kernel: &'a Kernel, tensor: &'a Tensor, stand_in: &'a OnceCell<(Network, Fit)>) -> Self {
        Self {
            kernel,
            tensor,
            lines: kernel.lines(),
            walks: Vec::new(),
            fooling_set: None,
            origin: Cover::new(),
            stand_in,
        }
    }

    /// As many of the best cover's blocks as a network may have.
    pub fn largest_blocks(&self) -> (Network, Fit) {
        let (blocks, shape) = (self.kernel.complete(self.best()), self.tensor.shape());
        let rank = blocks.len().min(most_blocks(shape));
        let network = Network::of_sides(shape, &blocks[..rank]);
        let cut_short = (rank < blocks.len()).then(|| Blocks::of(&network)).flatten();
        (network, cut_short.map_or(self.exact_fit(), |blocks| blocks.fit(self.tensor)))
    }

    fn exact_fit(&self) -> Fit {
        let ones = self.kernel.count_ones();
        Fit::new(ones, ones, ones)
    }

    fn best(&self) -> &Cover {
        let covers = self.walks.iter().flat_map(|walk| &walk.best);
        covers.fold(&self.lines, |best, cover| if cover.len() <= best.len() { cover } else { best })
    }

    /// The lower bound and the best rank, both with the forced blocks.
    fn bounds(&self) -> [usize; 2] {
        let below = self.fooling_set.as_ref().map_or(0, |set| set.largest);
        [below, self.best().len()].map(|blocks| blocks + self.kernel.count_forced())
    }

    fn stand_in(&self) -> Option<&(Network, Fit)> {
        let is_too_large = self.bounds()[1] > most_blocks(self.tensor.shape());
        is_too_large.then(|| self.stand_in.get_or_init(|| self.largest_blocks()))
    }
}

#[async_trait(?Send)]
impl Search for CoverSearch<'_> {
    fn start(&mut self, _context: &mut Context) -> Result<(), Halt> {
        let support = &self.kernel.support;
        self.walks = [std::mem::take(&mut self.origin), self.lines.clone()]
            .map(|start| Walk::new(support, start))
            .into();
        self.fooling_set = Some(FoolingSet::new(support));
        Ok(())
    }

    async fn round(&mut self, crew: &mut Crew) -> Result<(), Halt> {
        let ([from_blocks, from_lines], Some(fooling_set)) = (&mut self.walks[..], &mut self.fooling_set)
        else {
            unreachable!("a round follows the start")
        };
        let work = ROUNDS.grant(crew.work());
        let mut steppers: [(&mut dyn Stepper, u64); LANES] =
            [(from_blocks, work), (fooling_set, work / 2), (from_lines, work / 2)];
        crew.repeat(
            &mut steppers,
            |&(_, work)| work,
            |(stepper, _), _, context| stepper.step(&mut context.meter).map(|()| true),
        )
    }

    /// The gap between the bounds.
    fn cost(&self) -> f64 {
        let [bound, rank] = self.bounds();
        (rank - bound) as f64
    }

    fn network(&self) -> Network {
        self.stand_in().cloned().unwrap_or_else(|| self.largest_blocks()).0
    }

    fn pace(&self) -> Pace {
        Pace::Work((PATIENCE[0] + PATIENCE[1] * self.kernel.count_open() as f64).min(PATIENCE[2]))
    }

    fn status(&self) -> Status {
        let [bound, rank] = self.bounds();
        Status {
            stage: Some(format!("Rank {rank}, and at least {bound}")),
            fit: Some(self.stand_in().map_or(self.exact_fit(), |(_, fit)| *fit)),
            lower_bound: Some(bound),
            is_done: Some(bound == rank || bound > most_blocks(self.tensor.shape())),
            ..Status::default()
        }
    }
}
