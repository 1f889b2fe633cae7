//! Running candidates, and keeping the best.

use crate::columns::solve::Halt;
use crate::data::Error;
use crate::data::cost::{Fit, subset_bits};
use crate::data::network::Network;
use crate::result::{Candidate, Comparison};
use crate::search::{Budget, Driver, Found, LowerRank, Plan, SearchInput, Trial, packed, patience_of_blocks};
use crate::settings::{Model, Ranks, Request, Settings, Strategy, Weight};

/// The share of what is left of the progress bar that a trial fills, and where the trials end.
const STRIDE: f64 = 0.06;
const TRIALS_END: f64 = 0.8;

/// An allowance is this many times the leader's patience, which keeps a comparison in proportion to its winner.
const ALLOWANCE: f64 = 1.5;

/// What candidates are compared by. Lower is better.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Criterion {
    /// Only the order is open, so the candidates are of one size.
    Cost,
    Description,
    /// The bits that name the nodes' ones, and then the errors. The paper's strategy chooses its rank
    /// so at weight 1, because a seed must keep giving the same network.
    TwoParts,
}

/// Why a comparison goes no further.
pub(super) enum Stop {
    Halted(Halt),
    /// Among several kinds, the leader has as few errors as were asked for.
    Satisfied,
    Invalid(Error),
}

impl From<Halt> for Stop {
    fn from(halt: Halt) -> Self {
        Self::Halted(halt)
    }
}

impl From<Error> for Stop {
    fn from(fault: Error) -> Self {
        Self::Invalid(fault)
    }
}

pub(super) struct Selection<'s, 'a> {
    pub driver: &'s mut Driver<'a>,
    pub input: &'a SearchInput<'a>,
    pub request: &'a Request,
    pub settings: &'a Settings,
    pub criterion: Criterion,
    trials: u64,
}

impl<'s, 'a> Selection<'s, 'a> {
    pub fn new(driver: &'s mut Driver<'a>) -> Self {
        let (request, settings) = (driver.request, driver.settings());
        let is_plain = matches!(request.model, Model::Tree(_))
            && request.objective.weight == Weight::Fixed(1.0)
            && !request.objective.no_false_ones;
        let criterion = match settings.rank {
            Ranks::Auto if is_plain && settings.strategy == Strategy::Paper => Criterion::TwoParts,
            Ranks::Fixed(_) if request.model != Model::Auto && !request.objective.chooses_weight() => {
                Criterion::Cost
            }
            _ => Criterion::Description,
        };
        driver.monitor.log.compared = Some(Comparison::default());
        driver.monitor.span = [0.0; 2];
        Self { input: driver.input, request, settings, driver, criterion, trials: 0 }
    }

    pub fn chooses_weight(&self) -> bool {
        self.request.objective.chooses_weight()
    }

    /// Of the searches that have ended.
    pub fn work(&self) -> u64 {
        self.driver.monitor.log.work
    }

    pub fn leader(&self) -> Option<Trial> {
        self.driver.monitor.leader.clone()
    }

    pub fn leading_score(&self) -> f64 {
        self.driver.monitor.leader.as_ref().map_or(f64::INFINITY, |leader| leader.score)
    }

    /// Whether a trial saves anything on no network, and this share of what the leader saves.
    pub fn saves(&self, trial: &Trial, share: f64) -> bool {
        let nothing = subset_bits(self.input.ones, self.input.known);
        trial.score < nothing && nothing - trial.score >= share * (nothing - self.leading_score())
    }

    /// The work without a gain after which a whole run for this network would end.
    pub fn patience(&self, found: &Found) -> f64 {
        match found.plan.topology(self.input.form.shape) {
            Some(topology) => packed::patience(&topology),
            None => patience_of_blocks(self.input.form, found.network.rank()),
        }
    }

    /// The work that may go into a candidate that does not lead.
    pub fn allowance(&self) -> f64 {
        let patience = self.leader().map_or(f64::INFINITY, |leader| self.patience(&leader.found));
        ALLOWANCE * self.settings.effort.max(f64::MIN_POSITIVE) * patience
    }

    /// Whether the limits and the solver allow this tree.
    pub fn suits(&self, plan: &Plan) -> bool {
        plan.validate_tree(self.settings, self.input.form.shape).is_ok()
    }

    pub fn next_seed(&mut self) -> u64 {
        self.trials += 1;
        self.settings.seed.wrapping_add(self.trials)
    }

    /// A budget for a short search, with this share of the run's effort.
    pub fn scouting<'b>(&mut self, share: f64, start: Option<&'b Network>) -> Budget<'b> {
        let (effort, seed) = (Some(self.settings.effort * share), self.next_seed());
        Budget { effort, scouting: true, start, seed, ..Budget::whole_run(self.settings) }
    }

    /// Searches for one candidate, and enters it.
    pub async fn try_plan(&mut self, plan: &Plan, budget: Budget<'_>) -> Result<Trial, Stop> {
        let monitor = &mut self.driver.monitor;
        let from = monitor.span[1];
        monitor.span = [from, if budget.scouting { from + STRIDE * (TRIALS_END - from) } else { 1.0 }];
        let stage = self.stage(plan);
        let budget = Budget { stage: &stage, ..budget };
        let mut found = self.driver.find(plan, budget).await?;
        let (halt, lower_ranks) = (found.halt.clone(), std::mem::take(&mut found.lower_ranks));
        let mut trial = self.enter(found);
        if let Some(halt) = halt {
            return Err(halt.into());
        }
        self.list_lower_ranks(plan, lower_ranks);
        if let Some(found) = self.trimmed(&trial.found)? {
            trial = self.enter(found);
        }
        let errors = self.driver.monitor.leader.as_ref().map(|leader| leader.found.fit.errors());
        match errors.zip(self.settings.stop_at) {
            Some((errors, enough)) if errors <= enough && self.request.model == Model::Auto => {
                Err(Stop::Satisfied)
            }
            _ => Ok(trial),
        }
    }

    pub fn stage(&self, plan: &Plan) -> String {
        let request = self.request;
        let parts = [
            (request.model == Model::Auto).then(|| plan.model().name().to_owned()),
            plan.rank().filter(|_| request.settings.rank == Ranks::Auto).map(|rank| format!("Rank {rank}")),
            request.objective.chooses_weight().then(|| format!("Weight {}", plan.weight)),
        ];
        parts.into_iter().flatten().map(|part| part + " · ").collect()
    }

    /// Makes a network the leader if it is the best. Only a search that ran to its end is listed:
    /// one that was cut short says nothing about its kind or its rank.
    pub fn enter(&mut self, found: Found) -> Trial {
        let (Found { plan, network, fit, .. }, known) = (&found, self.input.known);
        let description_bits = match self.criterion {
            Criterion::TwoParts => two_part_bits(network, fit, known),
            _ => network.description_bits(fit, known),
        };
        let score = if self.criterion == Criterion::Cost { fit.cost() } else { description_bits };
        if found.halt.is_none() {
            let rank = plan.rank().unwrap_or(if fit.covered() == 0 { 0 } else { network.rank() });
            self.list(plan, rank, *fit, description_bits);
        }
        let trial = Trial { found, score };
        if score < self.leading_score() {
            self.set_leader(trial.clone());
        }
        trial
    }

    pub fn set_leader(&mut self, trial: Trial) {
        self.driver.monitor.leader = Some(trial);
    }

    fn list(&mut self, plan: &Plan, rank: usize, fit: Fit, description_bits: f64) {
        let fit = Fit { weight: plan.weight, ..fit };
        let candidate =
            Candidate { network: plan.model(), rank, mode_order: plan.order.clone(), fit, description_bits };
        let candidates = &mut self.driver.monitor.log.compared.get_or_insert_default().candidates;
        if !candidates.contains(&candidate) {
            candidates.push(candidate);
        }
    }

    /// Those that a search for blocks rejected on its way up.
    fn list_lower_ranks(&mut self, plan: &Plan, ranks: Vec<LowerRank>) {
        let best = self.leading_score();
        for lower in ranks.into_iter().filter(|lower| lower.description_bits > best) {
            self.list(plan, lower.rank, lower.fit, lower.description_bits);
        }
    }

    /// A tree has one rank on every bond, and spends what a bond does not need on noise.
    fn trimmed(&self, found: &Found) -> Result<Option<Found>, Stop> {
        let settings = self.settings;
        if found.plan.tree.is_none()
            || settings.rank != Ranks::Auto
            || self.criterion != Criterion::Description
        {
            return Ok(None);
        }
        let (network, fit) =
            found.network.trimmed(self.input.dense()?, found.fit, self.driver.solvers.interrupt);
        let plan = found.plan.at_rank(network.rank());
        Ok((network != found.network || plan != found.plan).then(|| Found::new(&plan, network, fit)))
    }

    /// Enters the network that covers nothing, which wins on noise.
    pub fn enter_empty(&mut self, plan: &Plan) {
        // So that it also wins against an empty network that a search for some rank ended with.
        self.driver.monitor.leader.take_if(|leader| leader.found.fit.covered() == 0);
        self.enter(Found::empty(&Plan { ranks: Ranks::Auto, ..plan.clone() }, self.input));
    }
}

fn two_part_bits(network: &Network, fit: &Fit, known: u64) -> f64 {
    let nodes = network.nodes.iter().map(|node| subset_bits(node.bits.count_ones(), node.bits.len() as u64));
    subset_bits(fit.errors(), known) + nodes.sum::<f64>()
}
