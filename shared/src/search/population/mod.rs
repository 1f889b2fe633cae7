//! The matrix search: a population whose children take matched components from two parents, or
//! change a few of one parent's, and are then improved locally.

mod breed;
mod cover;
mod heat_bath;
mod members;
mod work;

use async_trait::async_trait;
use breed::Breeder;
use heat_bath::HeatBath;
use members::Population;

use super::driver::{Cadence, Pace, Rounds, Search};
use super::packed::{Problem, patience};
use crate::columns::factor::{Factors, PackedMatrix, Side, Target, alternate};
use crate::columns::qubo::Ties;
use crate::columns::solve::{Context, Crew, Halt, alone};
use crate::data::bits::BitMatrix;
use crate::data::network::{Kind, Network, Topology};

/// How hot each population in turn anneals its children. Some matrices need cold, and others heat.
const HEATS: [f64; 2] = [0.06, 0.12];
/// A population ends after this many children without a gain, or as many as its last gain took.
const PATIENCE: u64 = 2500;
/// Longer generations converge more slowly, and an easy matrix needs only a few children.
const CADENCE: Cadence = Cadence::new(Rounds { parts: 1, least: 1, most: 1_000_000 }, 8, 20, 4);

pub(super) fn begin<'a>(problem: &Problem<'a>) -> Box<dyn Search + 'a> {
    Box::new(MatrixSearch::of(problem.matrix(), problem))
}

pub struct MatrixSearch {
    matrix: PackedMatrix,
    /// Present if the search may flip bits itself, and not only ask its solver.
    heat_bath: Option<HeatBath>,
    population: Population,
    best: Factors,
    children: u64,
    /// The count of children when the population was founded, and when its best last improved.
    founded: u64,
    improved: u64,
    /// The populations founded before this one.
    restarts: usize,
    cadence: Cadence,
}

impl MatrixSearch {
    pub fn new(matrix: PackedMatrix, rank: usize, flip_bits: bool) -> Self {
        let (heat_bath, best) = (flip_bits.then(|| HeatBath::new(&matrix)), Factors::zeros(&matrix, rank));
        Self {
            matrix,
            heat_bath,
            population: Population::default(),
            best,
            children: 0,
            founded: 0,
            improved: 0,
            restarts: 0,
            cadence: CADENCE,
        }
    }

    pub(super) fn of(matrix: PackedMatrix, problem: &Problem) -> Self {
        let mut search = Self::new(matrix, problem.topology.ranks[0], problem.flips_bits);
        search.cadence = search.cadence.expecting(problem.outlook);
        if let Some(start) = &problem.start {
            search.adopt(start.components().each_ref().map(BitMatrix::column_patterns));
        }
        search
    }

    /// Adds given factors to the population.
    pub fn adopt(&mut self, patterns: [Vec<u64>; 2]) {
        self.admit(Factors::new(&self.matrix, self.best.rank, patterns));
    }

    pub fn best(&self) -> &Factors {
        &self.best
    }

    /// Breeds one generation.
    pub fn round(&mut self, crew: &mut Crew) -> Result<(), Halt> {
        alone(self.breed(crew))
    }

    async fn breed(&mut self, crew: &mut Crew<'_>) -> Result<(), Halt> {
        let age = self.children - self.founded;
        let parents = if age < members::SIZE as u64 { &[] } else { self.population.members.as_slice() };
        let breeder = Breeder {
            matrix: &self.matrix,
            heat_bath: self.heat_bath.as_ref(),
            rank: self.best.rank,
            parents,
            heat: HEATS[self.restarts % HEATS.len()],
        };
        // A cover costs several children, so it waits a round, in case those are enough.
        let cover_is_due = age > 0 && !std::mem::replace(&mut self.population.covered, true);
        let (width, grant) = self.cadence.next(crew.len());
        let mut broods = Vec::from_iter((0..width).map(|lane| (lane == 0 && cover_is_due, Vec::new())));
        let step = |(covers, brood): &mut (bool, Vec<Option<Factors>>), _, context: &mut Context| {
            let covers = std::mem::take(covers) && breeder.heat_bath.is_some();
            let child = if covers { breeder.cover(context) } else { breeder.child(context) }?;
            let goes_on = child.errors > 0;
            // Most children lose, and finding that out here keeps the other threads from waiting.
            let child = self.population.judge(&child).map(|_| child);
            // On easy data they all come to the same optimum, and one of those will do.
            let errors = |child: &Option<Factors>| child.as_ref().map(|child| child.errors);
            brood.iter_mut().filter(|other| errors(other) == errors(&child)).for_each(|twin| *twin = None);
            brood.push(child);
            Ok(goes_on)
        };
        let round = crew.gather(&mut broods, grant, step, |(_, brood)| std::mem::take(brood)).await;
        self.cadence.record(&round);
        for child in round.reports.into_iter().flatten() {
            match child {
                Some(child) => self.admit(child),
                None => self.children += 1,
            }
        }
        if self.children - self.improved > (self.improved - self.founded).max(PATIENCE) {
            self.population = Population::default();
            self.restarts += 1;
            (self.founded, self.improved) = (self.children, self.children);
        }
        round.outcome
    }

    /// Clears the bits of the best factors that do nothing.
    pub fn prune(&mut self, context: &mut Context) -> Result<(), Halt> {
        alternate(&self.matrix, &mut self.best, Side::Columns, Ties::FewestOnes, context)
    }

    fn topology(&self) -> Topology {
        Topology::new(Kind::Matrix, &Side::BOTH.map(|side| self.matrix.len(side)), &[self.best.rank])
    }

    fn admit(&mut self, child: Factors) {
        self.children += 1;
        if child.errors < self.best.errors {
            self.best = child.clone();
        }
        if self.population.members.first().is_none_or(|fittest| child.errors < fittest.errors) {
            self.improved = self.children;
        }
        self.population.admit(child);
    }
}

#[async_trait(?Send)]
impl Search for MatrixSearch {
    async fn round(&mut self, crew: &mut Crew) -> Result<(), Halt> {
        self.breed(crew).await
    }

    fn cost(&self) -> f64 {
        self.best.errors as f64
    }

    fn network(&self) -> Network {
        self.topology().product(&Side::BOTH.map(|side| self.best.components(side)))
    }

    fn pace(&self) -> Pace {
        Pace::Work(patience(&self.topology()))
    }

    fn tidy(&mut self, context: &mut Context) -> Result<(), Halt> {
        self.prune(context)
    }
}
