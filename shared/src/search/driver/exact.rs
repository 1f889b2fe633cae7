//! Finding the lowest rank without errors.

use super::Searcher;
use super::input::SearchInput;
use super::monitor::Current;
use super::plan::{Budget, Found, Plan};
use crate::columns::solve::{Crew, Halt};
use crate::columns::work::patience;
use crate::data::blocks::Blocks;
use crate::data::cost::Fit;
use crate::data::network::Network;
use crate::search::exact::{self, Cover, CoverSearch, Kernel};
use crate::settings::request::most_blocks;

/// The ones and missing cells times the order. Each takes about 40 bytes while the search is set up.
const MAX_INDICES: u64 = 50_000_000;

impl Searcher<'_, '_> {
    /// If the cover has more blocks than a network may, gives the largest of them.
    pub fn find_exact(&mut self, plan: &Plan, budget: Budget) -> Result<Found, String> {
        let (tensor, order) = (self.input.tensor, self.input.shape().len() as u64);
        if self.input.listed * order > MAX_INDICES {
            let most = MAX_INDICES / order;
            return Err(format!(
                "the rank exact takes up to {most} ones and missing cells at this order; give a rank"
            ));
        }
        let (mut crew, _) = self.solvers.crew(1, exact::LANES, budget.seed)?;
        let mut kernel = Kernel::new(tensor.shape(), tensor.ones().collect(), tensor.missing().collect());
        let mut run = Run { searcher: self, plan, stand_in: None };
        let (cover, halt) = match run.shrink(&mut kernel, &mut crew) {
            Ok(()) => run.search(&kernel, &mut crew, budget),
            Err(halt) => (kernel.lines(), Some(halt)),
        };
        let bound = self.monitor.lower_bound.unwrap_or(0).max(kernel.count_forced());
        self.monitor.lower_bound = Some(bound);
        self.dismiss(crew);
        Ok(Found { halt, ..found(self.input, plan, &kernel, &cover) })
    }
}

struct Run<'r, 'a, 'q> {
    searcher: &'r mut Searcher<'a, 'q>,
    plan: &'r Plan,
    /// What is shown for as long as the cover has too many blocks. Its errors are dear to count.
    stand_in: Option<Found>,
}

impl Run<'_, '_, '_> {
    fn shrink(&mut self, kernel: &mut Kernel, crew: &mut Crew) -> Result<(), Halt> {
        loop {
            self.report(kernel, &kernel.lines(), 0, 0.0, crew.work());
            if !kernel.shrink(&mut crew.first().meter)? {
                return Ok(());
            }
        }
    }

    fn search(&mut self, kernel: &Kernel, crew: &mut Crew, budget: Budget) -> (Cover, Option<Halt>) {
        let (mut search, most) = (CoverSearch::new(kernel), most_blocks(self.searcher.input.shape()));
        let (begun, mut last_gain, mut fraction, mut halt) = (crew.work(), 0.0, 0.0, None);
        loop {
            let (bound, rank) = (search.lower_bound(), search.best().len());
            self.report(kernel, search.best(), bound, fraction, crew.work());
            let is_out_of_reach = kernel.count_forced() + bound > most;
            if bound == rank || is_out_of_reach || fraction >= 1.0 || halt.is_some() {
                return (search.best().clone(), halt.filter(|_| bound < rank));
            }
            halt = search.round(crew).and_then(|()| crew.first().meter.check()).err();
            let now = (crew.work() - begun) as f64;
            if search.lower_bound() > bound || search.best().len() < rank {
                last_gain = now;
            }
            fraction = budget.fraction(now, last_gain, patience::of_exact(kernel.count_open()));
        }
    }

    fn report(&mut self, kernel: &Kernel, cover: &Cover, bound: usize, fraction: f64, work: u64) {
        let (input, monitor) = (self.searcher.input, &mut self.searcher.monitor);
        let [rank, bound] = [cover.len(), bound].map(|blocks| blocks + kernel.count_forced());
        let exact = || found(input, self.plan, kernel, cover);
        let stand_in = (rank > most_blocks(input.shape())).then(|| &*self.stand_in.get_or_insert_with(exact));
        let current = Current { description_bits: None, found: &|| stand_in.cloned().unwrap_or_else(exact) };
        monitor.lower_bound = Some(bound);
        let (stage, errors) =
            (format!("Rank {rank}, and at least {bound}"), stand_in.map_or(0, |found| found.fit.errors()));
        monitor.report(&stage, fraction, work, errors, Some(current));
    }
}

fn found(input: &SearchInput, plan: &Plan, kernel: &Kernel, cover: &Cover) -> Found {
    let blocks = kernel.complete(cover);
    let rank = blocks.len().min(most_blocks(input.shape()));
    let members = |block: usize, mode: usize| blocks[block][mode].iter().map(|&index| index as usize);
    let network = Network::of_blocks(input.shape(), rank, members);
    let cut_short = (rank < blocks.len()).then(|| Blocks::of(&network)).flatten();
    let fit =
        cut_short.map_or(Fit::new(input.ones, input.ones, input.ones), |blocks| blocks.fit(input.tensor));
    Found::new(plan, network, fit)
}
