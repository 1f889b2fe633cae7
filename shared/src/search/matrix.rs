//! Refining a network of two nodes, which is a matrix product.

use super::packed::densest_lines;
use super::population::MatrixSearch;
use super::rectangles::{self, RectangleSearch};
use super::trees::Refinement;
use crate::columns::factor::{PackedMatrix, Side};
use crate::columns::qubo::MAX_RANK;
use crate::columns::solve::{Auto, Context, Crew, Halt};
use crate::data::bits::BitMatrix;
use crate::data::limits;
use crate::data::network::{Network, Topology};

/// Where both searches run, the one that found the best network gets this many times the other's work.
const LEADERS_SHARE: u64 = 3;
/// The rectangles take the lead back once the population's cost is this many times theirs.
const CLEAR_LEAD: f64 = 1.01;

/// The population is the stronger search at low ranks, and the rectangles at high ones. In between,
/// that depends on the data, so they take turns.
pub(crate) struct Product {
    topology: Topology,
    population: Option<MatrixSearch>,
    /// If present, it has the best factors.
    rectangles: Option<RectangleSearch>,
    population_leads: bool,
    /// The population's work less the rectangles', that of the one behind counting more.
    balance: i64,
}

impl Product {
    /// A rank above [`MAX_RANK`] needs `flip_bits`, and no more cells than rectangles take.
    pub fn new(
        matrix: PackedMatrix,
        topology: &Topology,
        start: Option<&Network>,
        flip_bits: bool,
        lanes: usize,
    ) -> Self {
        let (rank, start) = (topology.ranks[0], start.map(Network::components));
        let suits_rectangles =
            rank > Auto::MAX_ENUMERATED_RANK && limits::cells(&topology.shape) <= rectangles::MAX_CELLS;
        let rectangles = (flip_bits && suits_rectangles).then(|| {
            let mut search =
                RectangleSearch::new(&matrix, &densest_lines(&matrix.lines(Side::Rows).ones, rank), lanes);
            start.iter().for_each(|start| search.adopt(start));
            search
        });
        let population = (rank <= MAX_RANK).then(|| {
            let mut search = MatrixSearch::new(matrix, rank, flip_bits);
            start.iter().for_each(|start| search.adopt(start.each_ref().map(BitMatrix::column_patterns)));
            search
        });
        Self { topology: topology.clone(), population, rectangles, population_leads: false, balance: 0 }
    }
}

impl Refinement for Product {
    fn round(&mut self, crew: &mut Crew) -> Result<(), Halt> {
        let (population, rectangles) = match (&mut self.population, &mut self.rectangles) {
            (Some(population), Some(rectangles)) => (population, rectangles),
            (Some(population), None) => return population.round(crew),
            (None, rectangles) => {
                return rectangles.iter_mut().try_for_each(|rectangles| rectangles.round(crew));
            }
        };
        let (work, cost, breeds) = (crew.work(), rectangles.cost(), self.balance < 0);
        let outcome = if breeds { population.round(crew) } else { rectangles.round(crew) };
        if population.best().errors < rectangles.cost() {
            rectangles.adopt(&Side::BOTH.map(|side| population.best().components(side)));
        }
        // Polishing the population's best does not make the rectangles the better search.
        let is_ahead = population.best().errors as f64 > CLEAR_LEAD * rectangles.cost() as f64;
        self.population_leads = !is_ahead && (self.population_leads || breeds && rectangles.cost() < cost);
        let charge = (crew.work() - work) * if breeds == self.population_leads { 1 } else { LEADERS_SHARE };
        self.balance += if breeds { charge as i64 } else { -(charge as i64) };
        outcome
    }

    fn prune(&mut self, context: &mut Context) -> Result<(), Halt> {
        match &mut self.rectangles {
            Some(rectangles) => rectangles.prune(context),
            None => self.population.iter_mut().try_for_each(|population| population.prune(context)),
        }
    }

    fn errors(&self) -> u64 {
        let bred = self.population.as_ref().map(|population| population.best().errors);
        self.rectangles.as_ref().map(RectangleSearch::cost).or(bred).expect("one search or the other")
    }

    fn network(&self) -> Network {
        let bred = || {
            self.population
                .as_ref()
                .map(|population| Side::BOTH.map(|side| population.best().components(side)))
        };
        let factors = self.rectangles.as_ref().map(RectangleSearch::factors).or_else(bred);
        self.topology.product(&factors.expect("one search or the other"))
    }
}
