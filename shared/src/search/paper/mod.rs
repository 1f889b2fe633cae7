//! The paper's strategy: unfold, factor, and do the same to each factor.

pub mod alternation;
mod cuts;
pub mod nndsvd;
pub mod top_down;

use alternation::{Alternations, DENSITIES};
use async_trait::async_trait;
use top_down::{Split, TopDown};

use super::driver::{Pace, Status};
use super::packed::{self, Problem};
use super::{Budget, Driver, Found, Plan, Search};
use crate::columns::factor::Merged;
use crate::columns::solve::{Context, Crew, Halt};
use crate::data::Error;
use crate::data::cost::Costs;
use crate::data::network::{Network, Variant};
use crate::settings::Constants;

pub(super) async fn find(driver: &mut Driver<'_>, plan: &Plan, budget: Budget<'_>) -> Result<Found, Error> {
    let (settings, densities) = (driver.settings(), driver.request.start_densities);
    packed::find(driver, plan, budget, async |run, problem| {
        let constants = |_: &[Split]| settings.paper;
        let mut search = Splitting::new(problem, settings.variant, &constants, true);
        search.alternations.densities = densities.unwrap_or(DENSITIES);
        run.drive(&mut search).await;
        search.network()
    })
    .await
}

/// A round is one step of all the alternations of a wave.
pub(super) struct Splitting<'a> {
    problem: &'a Problem<'a>,
    constants: &'a dyn Fn(&[Split]) -> Constants,
    /// Whether the trace shows what the pieces achieve, or waits for a whole network.
    shows_parts: bool,
    pieces: TopDown<'a>,
    wave: Vec<Split>,
    alternations: Alternations,
    errors: u64,
}

impl<'a> Splitting<'a> {
    pub fn new(
        problem: &'a Problem,
        variant: Variant,
        constants: &'a dyn Fn(&[Split]) -> Constants,
        shows_parts: bool,
    ) -> Self {
        let pieces = TopDown::new(problem.cells, &problem.topology, variant).weighted(problem.costs);
        let (wave, errors) = (pieces.wave(), problem.cells.ones().count_ones());
        let alternations = Alternations::new(&matrices(&wave), constants(&wave), DENSITIES);
        Self { problem, constants, shows_parts, pieces, wave, alternations, errors }
    }

    fn next_wave(&mut self) {
        let splits = self.wave.drain(..).zip(&self.alternations.best);
        splits.for_each(|(split, factors)| self.pieces.apply(&split, factors));
        self.wave = self.pieces.wave();
        if self.wave.is_empty() {
            return;
        }
        let (constants, densities) = ((self.constants)(&self.wave), self.alternations.densities);
        self.alternations = Alternations::new(&matrices(&self.wave), constants, densities);
        if self.shows_parts {
            self.errors = self.problem.cells.errors(&self.pieces.partial().contract());
        }
    }
}

#[async_trait(?Send)]
impl Search for Splitting<'_> {
    async fn round(&mut self, crew: &mut Crew) -> Result<(), Halt> {
        if !self.alternations.step(&matrices(&self.wave), crew.first())? {
            self.next_wave();
        } else if self.shows_parts && self.pieces.progress() == 0.0 && self.problem.costs == Costs::EQUAL {
            // Only the first matrix is the input itself, so only its errors are the network's.
            self.errors = self.alternations.best[0].errors;
        }
        Ok(())
    }

    fn cost(&self) -> f64 {
        self.errors as f64
    }

    fn network(&self) -> Network {
        self.pieces.network()
    }

    fn pace(&self) -> Pace {
        Pace::Fixed(self.pieces.progress())
    }

    /// After a halt, the splits that are left are made without the solver.
    fn tidy(&mut self, context: &mut Context) -> Result<(), Halt> {
        while !self.wave.is_empty() {
            self.alternations.salvage(&matrices(&self.wave), context.random());
            self.next_wave();
        }
        Ok(())
    }

    fn status(&self) -> Status {
        let (stage, is_done) = (Some("Splitting".into()), Some(self.wave.is_empty()));
        Status { stage, errors_of_parts: Some(self.errors), is_done, ..Status::default() }
    }
}

fn matrices(wave: &[Split]) -> Vec<(&Merged, usize)> {
    wave.iter().map(|split| (&split.matrix, split.rank)).collect()
}
