//! The matrix search: a population whose children take matched components from two parents, or
//! change a few of one parent's, and are then improved locally.

mod breed;
mod cover;
mod heat_bath;
mod members;

use breed::Breeder;
use heat_bath::HeatBath;
use members::Population;

use crate::columns::factor::{Factors, PackedMatrix, Side, alternate};
use crate::columns::qubo::Ties;
use crate::columns::solve::{Context, Crew, Halt};

/// How hot each population in turn anneals its children. Some matrices need cold, and others heat.
const HEATS: [f64; 2] = [0.06, 0.12];
/// A population ends after this many children without a gain, or as many as its last gain took.
const PATIENCE: u64 = 2500;
/// The work after which a lane hands in its children; longer generations converge more slowly. The
/// first rounds are shorter, as an easy matrix needs only a few children.
const LONGEST_ROUND: u64 = 1_000_000;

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
        }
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
        let mut broods: Vec<(bool, Vec<Option<Factors>>)> =
            (0..crew.len()).map(|lane| (lane == 0 && cover_is_due, Vec::new())).collect();
        let outcome = crew.repeat(
            &mut broods,
            |_, context| context.meter.work().clamp(1, LONGEST_ROUND),
            |(covers, brood), context| {
                let covers = std::mem::take(covers) && breeder.heat_bath.is_some();
                let child = if covers { breeder.cover(context) } else { breeder.child(context) }?;
                let goes_on = child.errors > 0;
                // Most children lose, and finding that out here keeps the other threads from waiting.
                brood.push(self.population.judge(&child).map(|_| child));
                Ok(goes_on)
            },
        );
        for child in broods.into_iter().flat_map(|(_, brood)| brood) {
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
        outcome
    }

    /// Clears the bits of the best factors that do nothing.
    pub fn prune(&mut self, context: &mut Context) -> Result<(), Halt> {
        alternate(&self.matrix, &mut self.best, Side::Columns, Ties::FewestOnes, context)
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
