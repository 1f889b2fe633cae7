//! Choosing the network, the rank, the weight and the order of the modes by description length.
//!
//! Short searches scout the candidates, and the winner then gets the run's whole effort.

mod cuts;
mod nearby;
mod orders;
mod ranks;
mod selection;
mod sharp;
mod trim;
mod weights;

use selection::{Criterion, Selection, Stop};

use crate::columns::qubo::MAX_RANK;
use crate::data::limits::MAX_LISTED;
use crate::data::network::{Kind, Topology};
use crate::search::driver::plan::{Budget, Found, Plan, Trial};
use crate::search::driver::{Searcher, pace};
use crate::settings::{Model, Ranks, Strategy};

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

/// `base` has whatever the request fixes.
pub(super) fn choose(searcher: &mut Searcher, base: Plan) -> Result<Found, String> {
    let mut selection = Selection::new(searcher);
    let outcome =
        selection.compare(base).and_then(|is_final| if is_final { Ok(()) } else { selection.finish() });
    let halt = match outcome {
        Err(Stop::Invalid(fault)) => return Err(fault),
        Err(Stop::Halted(halt)) => Some(halt),
        Err(Stop::Satisfied) | Ok(()) => None,
    };
    Ok(Found { halt, ..selection.leader().ok_or("no rank suits these settings")?.found })
}

impl Selection<'_, '_, '_> {
    /// Tells whether the winner needs no further search.
    fn compare(&mut self, mut base: Plan) -> Result<bool, Stop> {
        let input = self.searcher.input;
        if self.searcher.request.objective.chooses_weight() {
            base.weight = weights::first(input.ones as f64 / input.known.max(1) as f64);
        }
        let outcome = self.scout(&base);
        let is_cut_short = outcome.is_err() && self.leader().is_some();
        if !is_cut_short
            && (base.ranks == Ranks::Auto && self.criterion == Criterion::Description
                || self.leader().is_none())
        {
            self.enter_empty(&base);
        }
        outcome?;
        let is_final = self.leader().map_or(Ok(false), |leader| self.prefer_sharp_blocks(&leader))?;
        self.searcher.monitor.compared.get_or_insert_default().finished = true;
        Ok(is_final)
    }

    fn scout(&mut self, base: &Plan) -> Result<(), Stop> {
        let (with_blocks, kinds) = self.kinds_to_try(base);
        let mut entries = Vec::new();
        if with_blocks {
            let mut budget = self.scouting(BLOCKS_EFFORT, None);
            if !kinds.is_empty() && !self.searcher.input.is_sparse() {
                let train = Topology::new(Kind::Tt, self.searcher.input.shape(), &[TYPICAL_RANK]);
                budget.most_work = self.searcher.settings().effort * pace::patience(&train) / 2.0;
            }
            let first = self.trial(&Plan { tree: None, ..base.clone() }, budget)?;
            // On sparse data the weight decides what is found at all, so the trees should meet the best.
            entries.push(if self.searcher.input.is_sparse() { self.climb_weights(first)? } else { first });
        }
        let climbed = entries.first().filter(|_| self.searcher.input.is_sparse()).map(|entry| entry.score);
        if !kinds.is_empty() {
            entries.extend(self.climb_ranks(&kinds, base)?);
        }
        self.look_again(&entries)?;
        if base.ranks == Ranks::Auto { self.reorder_leader() } else { self.try_neighbouring_orders() }?;
        match self.leader().filter(|leader| Some(leader.score) != climbed) {
            Some(leader) => self.climb_weights(leader).map(drop),
            None => Ok(()),
        }
    }

    /// Whether blocks take part, and which kinds of tree.
    fn kinds_to_try(&self, base: &Plan) -> (bool, Vec<Kind>) {
        let (searcher, input) = (&*self.searcher, self.searcher.input);
        let lists_well = input.listed
            <= if input.suits_packing() { MANY_INDICES / base.order.len() as u64 } else { MAX_LISTED };
        let fits_trees = base.rank().is_none_or(|rank| rank <= MAX_RANK);
        match (base.tree, base.order.len()) {
            (Some(kind), _) => (false, vec![kind]),
            (None, 2) if base.rank().is_none() && searcher.packs_matrix(MAX_RANK) => {
                let is_open = searcher.request.model == Model::Auto && lists_well;
                (is_open || searcher.begins_with_blocks(), vec![Kind::Matrix])
            }
            (None, order @ 3..)
                if searcher.request.model == Model::Auto && input.suits_packing() && fits_trees =>
            {
                // A hierarchy of three modes is a Tucker network with a matrix to spare.
                (lists_well, [Kind::Tt, Kind::Tucker, Kind::Ht][..order.min(4) - 1].to_vec())
            }
            (None, _) => (true, Vec::new()),
        }
    }

    /// A short search can miss the best network of its rank, and a higher rank then wins by making up
    /// for it. So each tree that came close gets a longer one, and then one at the rank below.
    fn look_again(&mut self, entries: &[Trial]) -> Result<(), Stop> {
        if self.searcher.request.model != Model::Auto || self.searcher.settings().strategy == Strategy::Paper
        {
            return Ok(());
        }
        for entry in entries.iter().filter(|entry| entry.found.plan.tree.is_some()) {
            let mut best = entry.clone();
            if !self.saves(&best, CLOSE[0]) || self.leading_score() < CLOSE[1] * best.score {
                continue;
            }
            let most_work = SECOND_ALLOWANCE * self.allowance();
            let budget = Budget { most_work, ..self.scouting(SECOND_EFFORT, Some(&entry.found.network)) };
            best = Some(self.trial(&best.found.plan, budget)?)
                .filter(|again| again.score < best.score)
                .unwrap_or(best);
            while let Some(rank @ 2..) =
                best.found.plan.rank().filter(|_| self.searcher.settings().rank == Ranks::Auto)
            {
                let budget = Budget { most_work, ..self.scouting(SECOND_EFFORT, None) };
                let lower = self.trial(&best.found.plan.at_rank(rank - 1), budget)?;
                if lower.score >= best.score {
                    break;
                }
                best = lower;
            }
        }
        Ok(())
    }

    /// Tries the likeliest weight and the neighbours of the best, until none is new.
    fn climb_weights(&mut self, mut best: Trial) -> Result<Trial, Stop> {
        let mut tried = vec![best.found.plan.weight];
        while self.searcher.request.objective.chooses_weight() && self.searcher.input.ones > 0 {
            let Found { plan, network, fit, .. } = &best.found;
            let likeliest = weights::likeliest(fit, self.searcher.input.known);
            // Where nothing was found, the plain count of errors is the likeliest to find something.
            let mut open = likeliest
                .into_iter()
                .chain(weights::neighbours(plan.weight))
                .chain((fit.covered() == 0).then_some(1.0));
            let Some(weight) = open.find(|weight| !tried.contains(weight)) else { break };
            tried.push(weight);
            let budget = self.scouting(WEIGHT_EFFORT, Some(network));
            let entry = self.trial(&Plan { weight, ..plan.clone() }, budget)?;
            if entry.score < best.score {
                best = entry;
            }
        }
        Ok(best)
    }

    /// Gives the winner the run's whole effort.
    fn finish(&mut self) -> Result<(), Stop> {
        let settings = self.searcher.settings();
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
        self.trial(&found.plan, budget).map(drop)
    }
}
