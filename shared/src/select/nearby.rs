//! The ranks that the climb skipped, bond by bond.

use super::ranks::EVERY_RANK;
use super::selection::{Selection, Stop};
use crate::columns::solve::{Context, Crew, alone};
use crate::data::bits::Cells;
use crate::data::network::{Leg, Network};
use crate::data::random::Random;
use crate::search::{Budget, Driver, Found, Log, Monitor, Plan, Solvers, Trial, Unheard, packed};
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
    pub async fn try_nearby_ranks(&mut self, mut best: Trial) -> Result<(), Stop> {
        if !self.has_nearby_ranks(&best.found.plan) {
            return Ok(());
        }
        let steps = 2 * best.found.network.bonds().len();
        let (end, mut turn, mut idle) = (LONGEST * self.work(), 0, 0);
        while idle < PATIENCE * steps && self.work() < end {
            // Only one can be taken, so few are tried together for as long as they succeed.
            let together = (idle / 4 * 2).clamp(2, Crew::WIDEST);
            let step = |nth: usize| Step {
                bond: (turn + nth) % steps / 2,
                grows: (turn + nth) % 2 == 1,
                skipped: (idle + nth) / steps,
            };
            let trials = self.try_steps(&best.found, &Vec::from_iter((0..together).map(step))).await?;
            let gains = trials.into_iter().filter(|trial| trial.score < best.score);
            match gains.min_by(|a, b| a.score.total_cmp(&b.score)) {
                Some(trial) => (best, idle) = (trial, 0),
                None => (turn, idle) = (turn + together, idle + together),
            }
            if best.score < self.leading_score() {
                self.set_leader(best.clone());
            }
            self.driver.monitor.report_leader(self.stage(&best.found.plan));
        }
        self.enter(best.found);
        Ok(())
    }

    /// Each is a whole search, in one lane.
    async fn try_steps(&mut self, from: &Found, steps: &[Step]) -> Result<Vec<Trial>, Stop> {
        let (budget, cells) = (self.scouting(EFFORT, None), self.input.dense()?);
        let Driver { input, request, overdue, solvers: Solvers { settings, interrupt, .. }, .. } =
            *self.driver;
        let job = |nth: usize, context: &mut Context| {
            let Some(start) = steps[nth].start(&from.network, cells) else { return Ok(None) };
            let ranks = steps[nth].ranks(&start);
            let plan = Plan { ranks: Ranks::Fixed(ranks.clone()), ..from.plan.clone() };
            let solvers = Solvers { settings, interrupt, threads: 1, pool: None, shared: None };
            let mut driver =
                Driver { input, request, overdue, solvers, monitor: Monitor::new(&Unheard, None) };
            let budget = Budget { start: Some(&start), seed: context.random().word(), ..budget };
            let suits = plan.validate_tree(settings, input.form.shape).is_ok();
            let Some(Ok(found)) = suits.then(|| alone(driver.find(&plan, budget))) else { return Ok(None) };
            let Log { work, solved, .. } = driver.monitor.log;
            solved.into_iter().for_each(|(method, problems)| context.meter.count(method, problems as usize));
            context.meter.spend_long(work)?;
            found.halt.map_or(Ok(Some((ranks, found.network, found.fit))), Err)
        };
        let lanes = if input.form.cells() > packed::LARGE as u64 { 2 } else { Crew::WIDEST };
        let mut crew = self.driver.solvers.classical(lanes.min(steps.len()));
        let found = crew.spread(&mut Random::new(budget.seed), steps.len(), job).await;
        self.driver.dismiss(crew);
        let trial = |(ranks, network, fit): (_, Network, _)| Trial {
            score: network.description_bits(&fit, input.known),
            found: Found::new(&Plan { ranks: Ranks::Fixed(ranks), ..from.plan.clone() }, network, fit),
        };
        Ok(found?.into_iter().flatten().map(trial).collect())
    }
}

struct Step {
    bond: usize,
    grows: bool,
    /// To shrink, the bond loses the component that has so many weaker ones.
    skipped: usize,
}

impl Step {
    fn start(&self, from: &Network, cells: &Cells) -> Option<Network> {
        if self.grows {
            return Some(from.clone());
        }
        let (label, size) = (Leg::Bond(self.bond).label(), size(from, self.bond));
        let mut options = Vec::from_iter((0..size).filter(|_| size > 1).map(|component| {
            let (network, fit) = from.without_component(&label, component, cells);
            (network.description_bits(&fit, cells.count_known()), network)
        }));
        options.sort_by(|a, b| a.0.total_cmp(&b.0));
        options.into_iter().nth(self.skipped).map(|(_, network)| network)
    }

    fn ranks(&self, start: &Network) -> Vec<usize> {
        (0..start.bonds().len())
            .map(|bond| size(start, bond) + usize::from(self.grows && bond == self.bond))
            .collect()
    }
}

fn size(network: &Network, bond: usize) -> usize {
    network.size(&Leg::Bond(bond).label()).unwrap_or(1)
}
