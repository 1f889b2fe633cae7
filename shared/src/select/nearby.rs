//! The ranks that the climb skipped, bond by bond.

use super::ranks::EVERY_RANK;
use super::selection::{Selection, Stop};
use crate::data::network::{Leg, Network};
use crate::search::{Budget, Found, Plan, Trial};
use crate::settings::Ranks;

/// The share of the effort for one step.
const EFFORT: f64 = 0.01;
/// It ends when every step has failed this many times in a row, or when the run's work has grown this many times.
const PATIENCE: usize = 15;
const LONGEST: u64 = 5;

impl Selection<'_, '_> {
    /// Whether the climb may have skipped better ranks than this tree's, and hundreds of short searches are affordable.
    pub fn has_nearby_ranks(&self, plan: &Plan) -> bool {
        self.settings.rank == Ranks::Auto
            && self.driver.case(plan).moves_freely()
            && plan.order.len() > 2
            && plan.rank() >= Some(EVERY_RANK)
    }

    /// Gives each bond of the leading tree a component fewer, and one more, and lets the rest adapt.
    pub fn try_nearby_ranks(&mut self, mut best: Trial) -> Result<(), Stop> {
        if !self.has_nearby_ranks(&best.found.plan) {
            return Ok(());
        }
        let steps = 2 * best.found.network.bonds().len();
        let (end, mut turn, mut idle) = (LONGEST * self.work(), 0, 0);
        while idle < PATIENCE * steps && self.work() < end {
            let trial = self.try_step(&best.found, turn % steps / 2, turn % 2 == 1, idle / steps)?;
            match trial.filter(|trial| trial.score < best.score) {
                Some(trial) => (best, idle) = (trial, 0),
                None => (turn, idle) = (turn + 1, idle + 1),
            }
            if best.score < self.leading_score() {
                self.set_leader(best.clone());
            }
        }
        self.enter(best.found);
        Ok(())
    }

    /// To shrink, the bond loses the component that has `skipped` weaker ones.
    fn try_step(
        &mut self,
        from: &Found,
        bond: usize,
        grows: bool,
        skipped: usize,
    ) -> Result<Option<Trial>, Stop> {
        let start = if grows { Some(from.network.clone()) } else { self.shrunk(from, bond, skipped)? };
        let Some(start) = start else { return Ok(None) };
        let mut ranks = Vec::from_iter((0..start.bonds().len()).map(|bond| size(&start, bond)));
        ranks[bond] += usize::from(grows);
        let plan = Plan { ranks: Ranks::Fixed(ranks), ..from.plan.clone() };
        if !self.suits(&plan) {
            return Ok(None);
        }
        let stage = self.stage(&plan);
        let budget = Budget { stage: &stage, ..self.scouting(EFFORT, Some(&start)) };
        let found = self.driver.find(&plan, budget)?;
        let score = found.network.description_bits(&found.fit, self.input.known);
        found.halt.clone().map_or(Ok(Some(Trial { found, score })), |halt| Err(halt.into()))
    }

    fn shrunk(&self, from: &Found, bond: usize, skipped: usize) -> Result<Option<Network>, Stop> {
        let (input, label, size) = (self.input, Leg::Bond(bond).label(), size(&from.network, bond));
        let cells = input.dense()?;
        let mut options = Vec::from_iter((0..size).filter(|_| size > 1).map(|component| {
            let (network, fit) = from.network.without_component(&label, component, cells);
            (network.description_bits(&fit, input.known), network)
        }));
        options.sort_by(|a, b| a.0.total_cmp(&b.0));
        Ok(options.into_iter().nth(skipped).map(|(_, network)| network))
    }
}

fn size(network: &Network, bond: usize) -> usize {
    network.size(&Leg::Bond(bond).label()).unwrap_or(1)
}
