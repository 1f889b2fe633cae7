//! The population is the stronger search at low ranks, and the rectangles at high ones. In between,
//! that depends on the data, so they take turns.

use async_trait::async_trait;

use crate::columns::factor::Side;
use crate::columns::solve::{Context, Crew, Halt};
use crate::data::network::Network;
use crate::search::driver::{Pace, Search};
use crate::search::packed::Problem;
use crate::search::population::MatrixSearch;
use crate::search::rectangles::RectangleSearch;

/// The search that found the best network gets this many times the other's work.
const LEADERS_SHARE: u64 = 3;
/// The rectangles take the lead back once the population's cost is this many times theirs.
const CLEAR_LEAD: f64 = 1.01;

pub(crate) fn begin<'a>(problem: &Problem<'a>) -> Box<dyn Search + 'a> {
    let matrix = problem.matrix();
    let (rectangles, population) =
        (RectangleSearch::new(&matrix, problem), MatrixSearch::of(matrix, problem));
    Box::new(Turns { population, rectangles, population_leads: false, balance: 0 })
}

struct Turns {
    population: MatrixSearch,
    /// It has the best factors.
    rectangles: RectangleSearch,
    population_leads: bool,
    /// The population's work less the rectangles', that of the one behind counting more.
    balance: i64,
}

#[async_trait(?Send)]
impl Search for Turns {
    async fn round(&mut self, crew: &mut Crew) -> Result<(), Halt> {
        let Self { population, rectangles, .. } = self;
        let (work, cost, breeds) = (crew.work(), rectangles.cost(), self.balance < 0);
        let outcome =
            if breeds { Search::round(population, crew).await } else { rectangles.round(crew).await };
        if population.cost() < rectangles.cost() {
            rectangles.adopt(&Side::BOTH.map(|side| population.best().components(side)));
        }
        // Polishing the population's best does not make the rectangles the better search.
        let is_ahead = population.cost() > CLEAR_LEAD * rectangles.cost();
        self.population_leads = !is_ahead && (self.population_leads || breeds && rectangles.cost() < cost);
        let charge = (crew.work() - work) * if breeds == self.population_leads { 1 } else { LEADERS_SHARE };
        self.balance += if breeds { charge as i64 } else { -(charge as i64) };
        outcome
    }

    fn cost(&self) -> f64 {
        self.rectangles.cost()
    }

    fn network(&self) -> Network {
        self.rectangles.network()
    }

    fn pace(&self) -> Pace {
        self.rectangles.pace()
    }

    fn tidy(&mut self, context: &mut Context) -> Result<(), Halt> {
        self.rectangles.tidy(context)
    }
}
