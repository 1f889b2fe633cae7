//! Kinds of tree, climbing through the ranks side by side.

use super::contest::{Contest, Merit, Stop};
use super::orders::{Cuts, MAX_ENUMERATED_ORDER, Ranked, neighbours};
use super::weights;
use crate::limits;
use crate::network::{Kind, Topology};
use crate::qubo::MAX_RANK;
use crate::run::plan::{Brief, Entry, Found, Plan};
use crate::run::{ModeOrder, Model, Ranks, Settings};

/// The share of the effort for each trial: of the only kind, and of one among several.
const EFFORT: [f64; 2] = [0.25, 0.06];
/// Ranks in a row without a shorter description before a kind drops out, likewise.
const PATIENCE: [usize; 2] = [3, 2];
/// A kind that does not lead drops out once it has had this many times the leader's patience.
const ALLOWANCE: f64 = 1.5;
/// Nor does it go on behind another tree that it would not catch in this many steps like its last two.
const STEPS_TO_CATCH_UP: f64 = 3.0;
/// A trial among several kinds ends at this share of the allowance, even while it gains.
const TRIAL_ALLOWANCE: f64 = 0.1;
/// Every rank up to this one is tried, and above it the ranks grow by a quarter.
const EVERY_RANK: usize = 8;
/// The orders that get a trial, at each of many ranks and at a given one.
const ORDERS: [usize; 2] = [2, 8];
/// An order's bound comes from a quick search on a sample, so it may be this many times too high.
const BOUND_SLACK: f64 = 1.2;
/// The starts for each component of a cut's factorization, likewise. Above order 6 there are too many cuts for the second.
const TRIES: [usize; 2] = [3, 30];
/// The share of the effort for a neighbouring order, and the allowances for all of them.
const NEIGHBOUR_EFFORT: f64 = 0.15;
const NEIGHBOURS_ALLOWANCE: f64 = 1.5;
/// Cuts are factored at no higher rank.
const MAX_CUT_RANK: usize = 12;

/// One kind of tree, as far as it has come.
struct Runner {
    /// That of its last trial, or else of its first.
    plan: Plan,
    last: Option<Entry>,
    best: Option<Entry>,
    /// Ranks since its best.
    idle: usize,
    /// How much shorter its last two ranks made its best.
    gains: [f64; 2],
    work: u64,
    running: bool,
}

impl<'a> Contest<'_, 'a, '_> {
    /// Each kind's best entry. `base` has the weight to begin with.
    pub fn race(&mut self, kinds: &[Kind], base: &Plan) -> Result<Vec<Entry>, Stop> {
        let runner = |&kind| {
            let plan = Plan { tree: Some(kind), ..base.clone() };
            Runner {
                plan,
                last: None,
                best: None,
                idle: 0,
                gains: [f64::INFINITY; 2],
                work: 0,
                running: true,
            }
        };
        let (mut runners, mut ordering_work): (Vec<Runner>, u64) = (kinds.iter().map(runner).collect(), 0);
        for ranks in self.ranks_to_try() {
            let rank = Plan { ranks: ranks.clone(), ..base.clone() }.rank().unwrap_or(1);
            let weight = self.leader().map_or(base.weight, |leader| leader.found.plan.weight);
            let mut cuts = self.cuts(rank, weight, base.ranks != Ranks::Auto)?;
            let may_reorder = base.ranks != Ranks::Auto
                || (2..=EVERY_RANK).contains(&rank) && (ordering_work as f64) < self.allowance();
            for runner in runners.iter_mut().filter(|runner| runner.running) {
                let plan = Plan { ranks: ranks.clone(), ..runner.plan.clone() };
                let before = self.searcher.monitor.work;
                let orders = if may_reorder && self.suits(&plan) {
                    self.orders(&plan, &mut cuts)?
                } else {
                    Vec::new()
                };
                ordering_work += self.searcher.monitor.work - before;
                self.advance(runner, plan, orders)?;
            }
        }
        Ok(runners.into_iter().filter_map(|runner| runner.best).collect())
    }

    fn cuts(&self, rank: usize, weight: f64, is_thorough: bool) -> Result<Cuts<'a>, Stop> {
        let cells = self.searcher.subject.dense()?;
        let tries = TRIES[usize::from(is_thorough && cells.shape().len() <= MAX_ENUMERATED_ORDER)];
        Ok(Cuts::new(cells, rank.min(MAX_CUT_RANK), self.searcher.costs(weight), tries))
    }

    /// Small modes fit noise, which blurs what cuts say of their places. So at a given rank, the best
    /// order's neighbours get trials of their own, until none gains or their time is up.
    pub fn try_neighbouring_orders(&mut self) -> Result<(), Stop> {
        let end = self.searcher.monitor.work as f64 + NEIGHBOURS_ALLOWANCE * self.allowance();
        let mut tried = Vec::new();
        while let Some(Entry { found: Found { plan, fit, .. }, .. }) = self.leader() {
            if !self.chooses_order(&plan) || fit.errors() == 0 || self.searcher.monitor.work as f64 >= end {
                break;
            }
            tried.push(plan.order.clone());
            let mut open = neighbours(&plan.order).map(|order| Plan { order, ..plan.clone() });
            let Some(next) = open.find(|next| !tried.contains(&next.order) && self.suits(next)) else {
                break;
            };
            tried.push(next.order.clone());
            let brief = self.scouting(NEIGHBOUR_EFFORT, None);
            self.trial(&next, brief)?;
        }
        Ok(())
    }

    fn chooses_order(&self, plan: &Plan) -> bool {
        self.searcher.request.mode_order == ModeOrder::Auto && plan.has_order()
    }

    /// Once the rank is known, its cuts are worth a closer look than each rank got on the way.
    pub fn reorder_leader(&mut self) -> Result<(), Stop> {
        let Some(leader) = self.leader() else {
            return Ok(());
        };
        let plan = &leader.found.plan;
        let is_affordable = plan.tree.is_some() && plan.order.len() <= MAX_ENUMERATED_ORDER;
        let Some(rank @ ..=EVERY_RANK) = plan.rank().filter(|_| is_affordable) else { return Ok(()) };
        let mut cuts = self.cuts(rank, plan.weight, true)?;
        for Ranked { order, .. } in
            self.orders(plan, &mut cuts)?.into_iter().take_while(|other| other.order != plan.order)
        {
            let (plan, brief) = (Plan { order, ..plan.clone() }, self.scouting(EFFORT[0], None));
            if self.suits(&plan) {
                self.trial(&plan, brief)?;
            }
        }
        Ok(())
    }

    fn ranks_to_try(&self) -> Vec<Ranks> {
        let next = |&rank: &usize| {
            let step = if rank < EVERY_RANK || self.merit == Merit::TwoParts { 1 } else { rank / 4 };
            (rank < MAX_RANK).then_some((rank + step).min(MAX_RANK))
        };
        match &self.searcher.settings().rank {
            Ranks::Auto => {
                std::iter::successors(Some(1), next).map(|rank| Ranks::Fixed(vec![rank])).collect()
            }
            fixed => vec![fixed.clone()],
        }
    }

    pub fn allowance(&self) -> f64 {
        let patience = self.leader().map_or(f64::INFINITY, |leader| self.patience(&leader.found));
        ALLOWANCE * self.searcher.settings().effort.max(f64::MIN_POSITIVE) * patience
    }

    /// Whether the limits and the solver allow this tree.
    pub fn suits(&self, plan: &Plan) -> bool {
        let shape: Vec<usize> = plan.order.iter().map(|&axis| self.searcher.subject.shape()[axis]).collect();
        let settings =
            |network| Settings { network, rank: plan.ranks.clone(), ..self.searcher.settings().clone() };
        plan.tree.is_some_and(|kind| settings(kind).validate(&shape).is_ok())
    }

    /// Whether a node is as large as the data, which no short description allows.
    fn holds_everything(&self, plan: &Plan) -> bool {
        let subject = self.searcher.subject;
        let is_whole = |topology: Topology| {
            topology.nodes.iter().any(|legs| limits::cells(&topology.sizes(legs)) >= subject.cells())
        };
        plan.topology(subject.shape()).is_some_and(is_whole)
    }

    /// The most promising orders, if the order is open and matters.
    fn orders(&mut self, plan: &Plan, cuts: &mut Cuts) -> Result<Vec<Ranked>, Stop> {
        let Some(kind) = plan.tree.filter(|_| self.chooses_order(plan)) else { return Ok(Vec::new()) };
        let seed = self.next_seed();
        let mut crew = self.searcher.solvers.classical(seed);
        let ranked = cuts.rank_orders(kind, crew.first());
        self.searcher.dismiss(crew);
        let wanted = ORDERS[usize::from(self.searcher.settings().rank != Ranks::Auto)];
        Ok(ranked?.into_iter().take(wanted).collect())
    }

    /// Takes a runner to the plan's rank: on from its last network, and afresh in each other order
    /// that could beat that.
    fn advance(&mut self, runner: &mut Runner, plan: Plan, orders: Vec<Ranked>) -> Result<(), Stop> {
        let (shape, several) =
            (self.searcher.subject.shape(), usize::from(self.searcher.request.model == Model::Auto));
        let ranks = |plan: &Plan| plan.topology(shape).map(|topology| topology.ranks);
        if !self.suits(&plan)
            || several == 1 && runner.last.is_some() && self.holds_everything(&plan)
            || runner.last.is_some() && ranks(&plan) == ranks(&runner.plan)
        {
            runner.running = false;
            return Ok(());
        }
        let (before, mut outcome) = (self.searcher.monitor.work, None::<Entry>);
        let own = (runner.last.is_some() || orders.is_empty())
            .then(|| Ranked { order: plan.order.clone(), bound: 0.0 });
        let others = orders.into_iter().filter(|other| runner.last.is_none() || other.order != plan.order);
        for Ranked { order, bound } in own.into_iter().chain(others) {
            let to_beat = outcome.as_ref().map(|entry| self.cost_in_ones(entry));
            if to_beat.is_some_and(|cost| bound > BOUND_SLACK * cost || cost == 0.0) {
                break;
            }
            let start = runner.last.as_ref().filter(|_| order == plan.order).map(|last| &last.found.network);
            let mut brief = self.scouting(EFFORT[several], start);
            if several == 1 {
                brief.most_work = TRIAL_ALLOWANCE * self.allowance();
            }
            if self.merit == Merit::TwoParts {
                brief = Brief {
                    seed: self.searcher.settings().seed.wrapping_add(plan.rank().unwrap_or(0) as u64),
                    ..brief
                };
            }
            match self.trial(&Plan { order, ..plan.clone() }, brief) {
                // The rank has outgrown the chip.
                Err(Stop::Invalid(_)) if self.leader().is_some() => break,
                Err(stop) => return Err(stop),
                Ok(entry) => outcome = outcome.filter(|best| best.merit <= entry.merit).or(Some(entry)),
            }
        }
        runner.work += self.searcher.monitor.work - before;
        runner.running = false;
        let Some(entry) = outcome else { return Ok(()) };

        runner.idle += 1;
        runner.gains =
            [runner.gains[1], runner.best.as_ref().map_or(f64::INFINITY, |best| best.merit - entry.merit)];
        if runner.best.as_ref().is_none_or(|best| entry.merit < best.merit) {
            (runner.best, runner.idle) = (Some(entry.clone()), 0);
        }
        let leads = runner.best.as_ref().is_some_and(|best| best.merit <= self.leading_merit());
        let reach = entry.merit - STEPS_TO_CATCH_UP * runner.gains[0].max(runner.gains[1]);
        let is_outrun =
            self.leader().is_some_and(|leader| leader.found.plan.tree.is_some() && leader.merit < reach);
        let has_a_chance = leads || !is_outrun && (runner.work as f64) < self.allowance();
        runner.running = runner.idle < PATIENCE[several]
            && has_a_chance
            && entry.found.fit.errors() > self.searcher.settings().stop_at.unwrap_or(0);
        let likeliest = weights::likeliest(&entry.found.fit, self.searcher.subject.known);
        let weight = likeliest.filter(|_| self.searcher.request.chooses_weight()).unwrap_or(plan.weight);
        runner.plan = Plan { order: entry.found.plan.order.clone(), weight, ..plan };
        runner.last = Some(entry);
        Ok(())
    }

    /// In the unit of an order's bound, where a missed one costs 1.
    fn cost_in_ones(&self, entry: &Entry) -> f64 {
        entry.found.fit.cost() / entry.found.fit.weight
    }
}
