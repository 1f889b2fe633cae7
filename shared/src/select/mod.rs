//! Choosing the aim, and then the network, the rank, the weight and the order of the modes by description length.
//!
//! Short searches scout the candidates, and the winner then gets the run's whole effort.

mod aim;
mod cuts;
mod nearby;
mod orders;
mod ranks;
mod selection;
mod trim;
mod weights;

use selection::{Criterion, Selection, Stop};

use crate::data::Error;
use crate::data::limits::{MAX_LISTED, MAX_RANK};
use crate::data::network::{Kind, Topology};
use crate::search::route::{BLOCKS, BLOCKS_FIRST, route};
use crate::search::{Budget, Driver, Found, Plan, Trial, packed};
use crate::settings::{ModeOrder, Model, Ranks, Request, Strategy, Weight};

/// The shares of the effort for a first look at blocks, for a try at another weight, and for a second
/// look at a tree that came close.
const BLOCKS_EFFORT: f64 = 0.25;
const WEIGHT_EFFORT: f64 = 0.08;
const SECOND_EFFORT: f64 = 0.25;
/// The share for a winner that has had its long search already, among its nearby ranks.
const LAST_EFFORT: f64 = 0.1;
/// A candidate is close if it saves this share of what the leader saves on no network, and the leader's
/// description is at least this share of its own.
const CLOSE: [f64; 2] = [0.9, 0.5];
/// A second look ends at this share of a kind's allowance.
const SECOND_ALLOWANCE: f64 = 0.25;
/// Where trees compete, blocks first get half the patience of a train of this rank at most.
const TYPICAL_RANK: usize = 4;
/// Where the ones have more indices than this in all, a look at blocks takes longer than a whole
/// search on packed bits.
const MANY_INDICES: u64 = 1 << 22;

/// The best network for the driver's request. It is one search, unless something was left open.
pub(crate) async fn best(driver: &mut Driver<'_>) -> Result<Found, Error> {
    let Request { settings, model, objective, exact, .. } = driver.request;
    let mut base = Plan {
        tree: model.tree(),
        ranks: settings.rank.clone(),
        order: (0..driver.input.form.shape.len()).collect(),
        weight: if let (Weight::Fixed(weight), false) = (objective.weight, exact) { weight } else { 1.0 },
        no_false_ones: objective.no_false_ones,
        finds_groups: false,
    };
    base.finds_groups = aim::is_groups(driver, &base).await?;
    // Under a start or limits there are only blocks, and they choose their own rank.
    let is_open = objective.chooses_weight()
        || driver.input.terms.is_none()
            && (*model == Model::Auto || base.ranks == Ranks::Auto || chooses_order(driver.request, &base));
    if *exact || base.finds_groups || !is_open {
        return driver.find(&base, Budget::whole_run(settings)).await;
    }
    let mut selection = Selection::new(driver);
    let outcome = async {
        selection.compare(base).await?;
        selection.finish().await
    };
    let halt = match outcome.await {
        Err(Stop::Invalid(fault)) => return Err(fault),
        Err(Stop::Halted(halt)) => Some(halt),
        Err(Stop::Satisfied) | Ok(()) => None,
    };
    let leader = selection.leader().ok_or_else(|| Error::Settings("no rank suits these settings".into()))?;
    Ok(Found { halt, ..leader.found })
}

/// Whether the order of the modes is left open, and makes a difference.
fn chooses_order(request: &Request, plan: &Plan) -> bool {
    request.objective.mode_order == ModeOrder::Auto
        && plan.order.len() > 2
        && matches!(plan.tree, Some(Kind::Tt | Kind::Ht))
}

impl Selection<'_, '_> {
    async fn compare(&mut self, mut base: Plan) -> Result<(), Stop> {
        let input = self.input;
        if self.chooses_weight() {
            base.weight = weights::first(input.ones as f64 / input.known.max(1) as f64);
        }
        let outcome = self.scout(&base).await;
        let is_cut_short = outcome.is_err() && self.leader().is_some();
        let keeps_none = input.terms.is_none_or(|terms| terms.kept().next().is_none());
        if !is_cut_short
            && (base.ranks == Ranks::Auto && self.criterion == Criterion::Description && keeps_none
                || self.leader().is_none())
        {
            self.enter_empty(&base);
        }
        outcome?;
        self.driver.monitor.log.compared.get_or_insert_default().finished = true;
        Ok(())
    }

    async fn scout(&mut self, base: &Plan) -> Result<(), Stop> {
        let (with_blocks, kinds) = self.kinds_to_try(base);
        let mut trials = Vec::new();
        if with_blocks {
            let mut budget = self.scouting(BLOCKS_EFFORT, None);
            if !kinds.is_empty() && !self.input.form.is_sparse() {
                let train = Topology::new(Kind::Tt, self.input.form.shape, &[TYPICAL_RANK]);
                budget.most_work = self.settings.effort * packed::patience(&train) / 2.0;
            }
            let first = self.try_plan(&Plan { tree: None, ..base.clone() }, budget).await?;
            // On sparse data the weight decides what is found at all, so the trees should meet the best.
            trials.push(if self.input.form.is_sparse() { self.climb_weights(first).await? } else { first });
        }
        let climbed = trials.first().filter(|_| self.input.form.is_sparse()).map(|trial| trial.score);
        if !kinds.is_empty() {
            trials.extend(self.climb_ranks(&kinds, base).await?);
        }
        self.look_again(&trials).await?;
        if base.ranks == Ranks::Auto {
            self.reorder_leader().await
        } else {
            self.try_neighbouring_orders().await
        }?;
        match self.leader().filter(|leader| Some(leader.score) != climbed) {
            Some(leader) => self.climb_weights(leader).await.map(drop),
            None => Ok(()),
        }
    }

    /// Whether blocks take part, and which kinds of tree.
    fn kinds_to_try(&self, base: &Plan) -> (bool, Vec<Kind>) {
        let (input, is_open) = (self.input, self.request.model == Model::Auto);
        let of_matrix = route(&self.driver.case(&base.at_rank(MAX_RANK))).name;
        let lists_well = input.form.listed
            <= if input.form.suits_packing() { MANY_INDICES / base.order.len() as u64 } else { MAX_LISTED };
        let fits_trees = base.rank().is_none_or(|rank| rank <= MAX_RANK);
        match (base.tree, base.order.len()) {
            _ if input.terms.is_some() => (true, Vec::new()),
            (Some(kind), _) => (false, vec![kind]),
            (None, 2) if base.rank().is_none() && of_matrix != BLOCKS => {
                (is_open && lists_well || of_matrix == BLOCKS_FIRST, vec![Kind::Matrix])
            }
            (None, order @ 3..) if is_open && input.form.suits_packing() && fits_trees => {
                // A hierarchy of three modes is a Tucker network with a matrix to spare.
                (lists_well, [Kind::Tt, Kind::Tucker, Kind::Ht][..order.min(4) - 1].to_vec())
            }
            (None, _) => (true, Vec::new()),
        }
    }

    /// A short search can miss the best network of its rank, and a higher rank then wins by making up
    /// for it. So each tree that came close gets a longer one, and then one at the rank below.
    async fn look_again(&mut self, trials: &[Trial]) -> Result<(), Stop> {
        if self.request.model != Model::Auto || self.settings.strategy == Strategy::Paper {
            return Ok(());
        }
        for trial in trials.iter().filter(|trial| trial.found.plan.tree.is_some()) {
            let mut best = trial.clone();
            if !self.saves(&best, CLOSE[0]) || self.leading_score() < CLOSE[1] * best.score {
                continue;
            }
            let most_work = SECOND_ALLOWANCE * self.allowance();
            let budget = Budget { most_work, ..self.scouting(SECOND_EFFORT, Some(&trial.found.network)) };
            best = Some(self.try_plan(&best.found.plan, budget).await?)
                .filter(|again| again.score < best.score)
                .unwrap_or(best);
            while let Some(rank @ 2..) = best.found.plan.rank().filter(|_| self.settings.rank == Ranks::Auto)
            {
                let budget = Budget { most_work, ..self.scouting(SECOND_EFFORT, None) };
                let lower = self.try_plan(&best.found.plan.at_rank(rank - 1), budget).await?;
                if lower.score >= best.score {
                    break;
                }
                best = lower;
            }
        }
        Ok(())
    }

    /// Tries the likeliest weight and the neighbours of the best, until none is new.
    async fn climb_weights(&mut self, mut best: Trial) -> Result<Trial, Stop> {
        let mut tried = vec![best.found.plan.weight];
        while self.chooses_weight() && self.input.ones > 0 {
            let Found { plan, network, fit, .. } = &best.found;
            let likeliest = weights::likeliest(fit, self.input.known);
            // Where nothing was found, the plain count of errors is the likeliest to find something.
            let mut open = likeliest
                .into_iter()
                .chain(weights::neighbours(plan.weight))
                .chain((fit.covered() == 0).then_some(1.0));
            let Some(weight) = open.find(|weight| !tried.contains(weight)) else { break };
            tried.push(weight);
            let budget = self.scouting(WEIGHT_EFFORT, Some(network));
            let trial = self.try_plan(&Plan { weight, ..plan.clone() }, budget).await?;
            if trial.score < best.score {
                best = trial;
            }
        }
        Ok(best)
    }

    /// Gives the winner the run's whole effort.
    async fn finish(&mut self) -> Result<(), Stop> {
        let settings = self.settings;
        let Some(Trial { found, .. }) = self.leader().filter(|_| settings.strategy == Strategy::Refine)
        else {
            return Ok(());
        };
        // The empty tree has no rank to search at.
        if found.plan.tree.is_some() && found.plan.rank().is_none() {
            return Ok(());
        }
        let mut budget = Budget { start: Some(&found.network), ..Budget::whole_run(settings) };
        if found.plan.tree.is_some() && self.has_nearby_ranks(&found.plan) {
            budget.effort = budget.effort.map(|effort| effort * LAST_EFFORT);
        }
        self.try_plan(&found.plan, budget).await.map(drop)
    }
}
