//! The loop that runs every search.

use super::pace::Patience;
use super::{Budget, Driver, Found, Plan, Search, SolverClass, Status};
use crate::columns::solve::{Context, Crew, Halt};
use crate::data::Error;
use crate::data::cost::{Costs, Fit};
use crate::data::network::Network;

/// One plan's search, from hiring its lanes to booking their work.
pub(crate) struct Run<'r, 'a> {
    driver: &'r mut Driver<'a>,
    plan: &'r Plan,
    budget: Budget<'r>,
    pub crew: Crew<'a>,
    /// On a QPU, the problems that one call can take.
    pub capacity: Option<usize>,
    /// The first that it met.
    pub halt: Option<Halt>,
    /// Whether tidying is worth a moment past a cancel or the time limit.
    pub tidies_late: bool,
    /// The cost at which the errors were last counted, and those errors.
    counted: Option<(f64, u64)>,
}

impl<'a> Driver<'a> {
    /// For column problems up to `rank`, in at most so many lanes. It fails if they do not fit the QPU.
    pub fn open<'r>(
        &'r mut self,
        plan: &'r Plan,
        budget: Budget<'r>,
        rank: usize,
        lanes: usize,
    ) -> Result<Run<'r, 'a>, Error> {
        let (crew, capacity) = self.solvers.crew(rank, lanes, budget.seed)?;
        let tidies_late = self.solvers.class() == SolverClass::Auto;
        Ok(Run { driver: self, plan, budget, crew, capacity, halt: None, tidies_late, counted: None })
    }
}

impl Run<'_, '_> {
    /// Runs a search until it is done, out of patience or halted, and tidies its network.
    pub async fn drive(&mut self, search: &mut dyn Search) {
        let (mut patience, mut fraction) = (Patience::new(self.budget, &mut self.crew), 0.0);
        if self.halt.is_none() {
            self.step(|context| search.start(context));
        }
        // At an open rank, a network without errors may still have a shorter description.
        let ends_when_exact = self.plan.rank().is_some() || self.budget.effort.is_none();
        let goal = self.driver.settings().stop_at.or(ends_when_exact.then_some(0));
        loop {
            let (status, errors) = self.report(search, fraction);
            let is_done = status.is_done.unwrap_or(goal.is_some_and(|goal| errors <= goal));
            if is_done || fraction >= 1.0 && !status.is_unsettled || self.halt.is_some() {
                break;
            }
            let before = search.cost();
            self.halt =
                search.round(&mut self.crew).await.and_then(|()| self.crew.first().meter.check()).err();
            fraction = patience.after_round(search, search.cost() < before, &mut self.crew);
        }
        if self.tidies_late {
            self.go_into_overtime();
        }
        self.step(|context| search.tidy(context));
    }

    /// Does something between rounds, even after a halt. `None` if it is halted itself.
    pub fn step<T>(&mut self, act: impl FnOnce(&mut Context) -> Result<T, Halt>) -> Option<T> {
        act(self.crew.first()).map_err(|halt| _ = self.halt.get_or_insert(halt)).ok()
    }

    /// From now on, only the end of the overtime stops a step.
    pub fn go_into_overtime(&mut self) {
        self.crew.first().meter.heed(self.driver.overdue);
    }

    /// Tells the monitor how the search stands, and returns that with its errors.
    pub fn report(&mut self, search: &dyn Search, fraction: f64) -> (Status, u64) {
        let (status, input, plan) = (search.status(), self.driver.input, self.plan);
        let counted = || Found::counted(plan, search.network(), status.fit, input);
        let found = || match &status.groups {
            Some(groups) => Found { groups: Some(groups.clone()), network: search.network(), ..counted() },
            None => counted(),
        };
        let errors = match (status.errors_of_parts.or(status.fit.map(|fit| fit.errors())), self.counted) {
            (Some(errors), _) => errors,
            _ if plan.costs(input) == Costs::EQUAL => search.cost() as u64,
            (_, Some((cost, errors))) if cost == search.cost() => errors,
            _ => self.counted.insert((search.cost(), found().fit.errors())).1,
        };
        let stage = format!("{}{}", self.budget.stage, status.stage.as_deref().unwrap_or("Refining"));
        let best = status.errors_of_parts.is_none().then_some(&found as &dyn Fn() -> Found);
        self.driver.monitor.report(stage, fraction, self.crew.work(), errors, &status, best);
        (status, errors)
    }

    /// Books the work, and gives the outcome.
    pub fn finish(self, network: Network, fit: Option<Fit>) -> Found {
        self.driver.dismiss(self.crew);
        Found { halt: self.halt, ..Found::counted(self.plan, network, fit, self.driver.input) }
    }
}
