//! Kinds of tree, climbing through the ranks side by side.

use super::cuts::{MAX_ENUMERATED_ORDER, Ranked};
use super::selection::{Criterion, Selection, Stop};
use super::weights;
use crate::data::limits;
use crate::data::limits::MAX_RANK;
use crate::data::network::{Kind, Topology};
use crate::search::{Plan, Trial};
use crate::settings::{Model, Ranks};

/// The share of the effort for each trial: of the only kind, and of one among several.
const EFFORT: [f64; 2] = [0.25, 0.06];
/// Above this rank, a trial of a long climb gets at most this share.
const THOROUGH_RANK: usize = 4;
const HASTY_EFFORT: f64 = 0.1;
/// Ranks in a row without a shorter description before a kind drops out, likewise.
const PATIENCE: [usize; 2] = [3, 2];
/// A kind that does not lead drops out once it has had its allowance. Nor does it go on behind
/// another tree that it would not catch in this many steps like its last two.
const STEPS_TO_CATCH_UP: f64 = 3.0;
/// A trial among several kinds ends at this share of the allowance, even while it gains.
const TRIAL_ALLOWANCE: f64 = 0.1;
/// Where orders are too many to score, ranking them gets this share of an allowance.
const CLIMBING_ALLOWANCE: f64 = 0.25;
/// Every rank up to this one is tried, and above it the ranks grow by a quarter.
pub(super) const EVERY_RANK: usize = 8;
/// An order's bound comes from a quick search on a sample, so it may be this many times too high.
const BOUND_SLACK: f64 = 1.2;

/// One kind of tree, as far as it has come.
struct Climb {
    /// That of its last trial, or else of its first.
    plan: Plan,
    last: Option<Trial>,
    best: Option<Trial>,
    /// Ranks since its best.
    idle: usize,
    /// How much shorter its last two ranks made its best.
    gains: [f64; 2],
    work: u64,
    running: bool,
}

impl Selection<'_, '_> {
    /// Each kind's best trial. `base` has the weight to begin with.
    pub async fn climb_ranks(&mut self, kinds: &[Kind], base: &Plan) -> Result<Vec<Trial>, Stop> {
        let gains = [f64::INFINITY; 2];
        let climb = |plan| Climb { plan, last: None, best: None, idle: 0, gains, work: 0, running: true };
        let plans = kinds.iter().map(|&kind| Plan { tree: Some(kind), ..base.clone() });
        let (mut climbs, mut ordering_work) = (Vec::from_iter(plans.map(climb)), 0);
        let ordering_share = if base.order.len() > MAX_ENUMERATED_ORDER { CLIMBING_ALLOWANCE } else { 1.0 };
        for ranks in self.ranks_to_try() {
            let rank = Plan { ranks: ranks.clone(), ..base.clone() }.rank().unwrap_or(1);
            let weight = self.leader().map_or(base.weight, |leader| leader.found.plan.weight);
            let mut cuts = self.cuts(&Plan { weight, ..base.at_rank(rank) }, base.ranks != Ranks::Auto)?;
            let may_reorder = base.ranks != Ranks::Auto
                || (2..=EVERY_RANK).contains(&rank)
                    && (ordering_work as f64) < ordering_share * self.allowance();
            for climb in climbs.iter_mut().filter(|climb| climb.running) {
                let plan = Plan { ranks: ranks.clone(), ..climb.plan.clone() };
                let before = self.work();
                let orders = if may_reorder && self.suits(&plan) {
                    self.orders(&plan, &mut cuts).await?
                } else {
                    Vec::new()
                };
                ordering_work += self.work() - before;
                self.advance(climb, plan, orders).await?;
            }
            // A kind that needs still more components than the leader has had is no match for it.
            let leads =
                |climb: &Climb| climb.best.as_ref().is_some_and(|best| best.score <= self.leading_score());
            if climbs.iter().any(|climb| !climb.running && climb.idle >= PATIENCE[1] && leads(climb)) {
                break;
            }
        }
        let bests = Vec::from_iter(climbs.into_iter().filter_map(|climb| climb.best));
        if let Some(best) = bests.iter().find(|best| best.score <= self.leading_score()) {
            self.try_nearby_ranks(best.clone()).await?;
        }
        Ok(bests)
    }

    fn ranks_to_try(&self) -> Vec<Ranks> {
        let next = |&rank: &usize| {
            let step = if rank < EVERY_RANK || self.criterion == Criterion::TwoParts { 1 } else { rank / 4 };
            (rank < MAX_RANK).then_some((rank + step).min(MAX_RANK))
        };
        match &self.settings.rank {
            Ranks::Auto => {
                std::iter::successors(Some(1), next).map(|rank| Ranks::Fixed(vec![rank])).collect()
            }
            fixed => vec![fixed.clone()],
        }
    }

    /// Whether a node is as large as the data, which no short description allows.
    fn holds_everything(&self, plan: &Plan) -> bool {
        let input = self.input;
        let is_whole = |topology: Topology| {
            topology.nodes.iter().any(|legs| limits::cells(&topology.sizes(legs)) >= input.form.cells())
        };
        plan.topology(input.form.shape).is_some_and(is_whole)
    }

    /// Takes a climb to the plan's rank: on from its last network, and afresh in each other order
    /// that could beat that.
    async fn advance(&mut self, climb: &mut Climb, plan: Plan, orders: Vec<Ranked>) -> Result<(), Stop> {
        let (shape, several) = (self.input.form.shape, usize::from(self.request.model == Model::Auto));
        let ranks = |plan: &Plan| plan.topology(shape).map(|topology| topology.ranks);
        if !self.suits(&plan)
            || several == 1 && climb.last.is_some() && self.holds_everything(&plan)
            || climb.last.is_some() && ranks(&plan) == ranks(&climb.plan)
        {
            climb.running = false;
            return Ok(());
        }
        let is_climbing = self.settings.rank == Ranks::Auto && plan.rank() > Some(THOROUGH_RANK);
        let effort = if is_climbing { EFFORT[several].min(HASTY_EFFORT) } else { EFFORT[several] };
        let (before, mut outcome) = (self.work(), None::<Trial>);
        let own = (climb.last.is_some() || orders.is_empty())
            .then(|| Ranked { order: plan.order.clone(), bound: 0.0 });
        let others = orders.into_iter().filter(|other| climb.last.is_none() || other.order != plan.order);
        for Ranked { order, bound } in own.into_iter().chain(others) {
            let to_beat = outcome.as_ref().map(|trial| self.cost_in_ones(trial));
            if to_beat.is_some_and(|cost| bound > BOUND_SLACK * cost || cost == 0.0) {
                break;
            }
            let start = climb.last.as_ref().filter(|_| order == plan.order).map(|last| &last.found.network);
            let mut budget = self.scouting(effort, start);
            if several == 1 {
                budget.most_work = TRIAL_ALLOWANCE * self.allowance();
            }
            if self.criterion == Criterion::TwoParts {
                budget.seed = self.settings.seed.wrapping_add(plan.rank().unwrap_or(0) as u64);
            }
            match self.try_plan(&Plan { order, ..plan.clone() }, budget).await {
                // The rank has outgrown the chip.
                Err(Stop::Invalid(_)) if self.leader().is_some() => break,
                Err(stop) => return Err(stop),
                Ok(trial) => outcome = outcome.filter(|best| best.score <= trial.score).or(Some(trial)),
            }
        }
        climb.work += self.work() - before;
        climb.running = false;
        let Some(trial) = outcome else { return Ok(()) };

        climb.idle += 1;
        climb.gains =
            [climb.gains[1], climb.best.as_ref().map_or(f64::INFINITY, |best| best.score - trial.score)];
        if climb.best.as_ref().is_none_or(|best| trial.score < best.score) {
            (climb.best, climb.idle) = (Some(trial.clone()), 0);
        }
        let leads = climb.best.as_ref().is_some_and(|best| best.score <= self.leading_score());
        let reach = trial.score - STEPS_TO_CATCH_UP * climb.gains[0].max(climb.gains[1]);
        let is_outrun =
            self.leader().is_some_and(|leader| leader.found.plan.tree.is_some() && leader.score < reach);
        let has_a_chance = leads || !is_outrun && (climb.work as f64) < self.allowance();
        // Above that rank, each step spans several.
        let patience = PATIENCE[several
            .max(usize::from(plan.rank() > Some(EVERY_RANK) && self.criterion != Criterion::TwoParts))];
        climb.running = climb.idle < patience
            && has_a_chance
            && trial.found.fit.errors() > self.settings.stop_at.unwrap_or(0);
        let likeliest = weights::likeliest(&trial.found.fit, self.input.known);
        let weight = likeliest.filter(|_| self.chooses_weight()).unwrap_or(plan.weight);
        climb.plan = Plan { order: trial.found.plan.order.clone(), weight, ..plan };
        climb.last = Some(trial);
        Ok(())
    }

    /// In the unit of an order's bound, where a missed one costs 1.
    fn cost_in_ones(&self, trial: &Trial) -> f64 {
        trial.found.fit.cost() / trial.found.fit.weight
    }
}
