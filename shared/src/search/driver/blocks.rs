//! Finding a CP network, or a matrix product of sparse data.

use super::Searcher;
use super::monitor::Current;
use super::plan::{Budget, Found, Plan};
use crate::columns::solve::{Crew, Halt};
use crate::columns::work::patience;
use crate::data::blocks::Blocks;
use crate::data::cost::Fit;
use crate::data::limits::MAX_AUTOMATIC_RANK;
use crate::data::network::Network;
use crate::search::blocks::{Aim, BlockSearch, GROUP, LowerRank, Steps};
use crate::settings::request::most_blocks;
use crate::settings::{SolverKind, Strategy};

const LANES: usize = 4;
/// Each lane has a word for every index, so above this many indices there are two.
const MANY_INDICES: usize = 1 << 18;
/// Under the paper's strategy, the blocks that are grown for each that is kept.
const STARTS: usize = 8;

impl Searcher<'_, '_> {
    /// The work without a gain after which a search of the default effort ends.
    pub fn patience_for_blocks(&self, rank: usize) -> f64 {
        let indices = self.input.listed as f64 * self.input.shape().len() as f64;
        patience::of_blocks(indices, rank.max(GROUP))
    }

    /// With an automatic rank, also gives each rank up to the best.
    pub fn find_blocks(&mut self, plan: &Plan, budget: Budget) -> Result<(Found, Vec<LowerRank>), String> {
        let Some(listing) = self.input.listing(self.overdue)? else {
            let empty = Network::of_blocks(self.input.shape(), 0, |_, _| std::iter::empty());
            let found = Found::new(plan, empty, Fit::new(self.input.ones, 0, 0));
            return Ok((Found { halt: Some(Halt::Interrupted), ..found }, Vec::new()));
        };
        let aim = Aim {
            costs: self.costs(plan.weight),
            most_blocks: plan.rank().unwrap_or(MAX_AUTOMATIC_RANK).min(most_blocks(self.input.shape())),
            shortest: plan.rank().is_none(),
            no_false_ones: self.request.objective.no_false_ones,
        };
        let lanes = if listing.count_indices() > MANY_INDICES { 2 } else { LANES };
        let (mut crew, capacity) = self.solvers.crew(aim.most_blocks.min(GROUP), lanes, budget.seed)?;
        let steps = if self.settings().solver == SolverKind::Auto { Steps::Direct } else { Steps::BySolver };
        let mut search = BlockSearch::new(listing, aim, steps, crew.len());
        search.calls_are_dear = capacity.is_some();
        let halt = self.improve_blocks(&mut search, &mut crew, plan, budget).err();
        if steps == Steps::Direct {
            crew.first().meter.heed(self.overdue);
        }
        let mut halt = halt.or(search.prune(crew.first()).err());
        if !aim.shortest {
            crew.first().meter.heed(self.overdue);
            halt = halt.or(search.secure_floor(crew.first()).err());
        }
        let lower = match aim.shortest && !budget.scouting {
            true => search.rejoin_fragments(crew.first()).and_then(|()| search.lower_ranks(crew.first())),
            false => Ok(Vec::new()),
        };
        self.dismiss(crew);
        let halt = halt.or(lower.as_ref().err().cloned());
        Ok((Found { halt, ..Found::new(plan, search.network(), search.fit()) }, lower.unwrap_or_default()))
    }

    fn improve_blocks(
        &mut self,
        search: &mut BlockSearch,
        crew: &mut Crew,
        plan: &Plan,
        budget: Budget,
    ) -> Result<(), Halt> {
        if self.input.ones == 0 {
            return Ok(());
        }
        if let Some(start) = budget.start.and_then(Blocks::of) {
            search.resume(&start, crew.first())?;
        }
        if search.rank() == 0 {
            search.take_fullest_lines(crew.first())?;
        }
        if self.settings().strategy == Strategy::Paper {
            search.fill(STARTS, crew.first())?;
            return search.solve_factors(crew.first());
        }
        // A cover without errors may still have a shorter description.
        let ends_when_exact = plan.rank().is_some() || budget.effort.is_none();
        let goal = self.settings().stop_at.or(ends_when_exact.then_some(0));
        let (stage, mut last_gain, mut fraction) =
            (format!("{}Refining", budget.stage), 0.0, f64::from(budget.only_refits));
        loop {
            let found = || Found::new(plan, search.network(), search.fit());
            let current = Current { description_bits: Some(search.description_bits()), found: &found };
            self.monitor.report(&stage, fraction, crew.work(), search.fit().errors(), Some(current));
            if goal.is_some_and(|goal| search.fit().errors() <= goal) || fraction >= 1.0 {
                return Ok(());
            }
            let before = search.score();
            search.round(crew).and_then(|()| crew.first().meter.check())?;
            let now = crew.work() as f64;
            if search.score() < before {
                last_gain = now;
            }
            fraction = budget.fraction(now, last_gain, self.patience_for_blocks(search.rank()));
        }
    }
}
