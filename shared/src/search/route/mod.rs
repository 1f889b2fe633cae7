//! Which search runs. Nothing else decides that.

use std::pin::Pin;

use super::packed::{self, Begin};
use super::{Budget, Driver, Form, Found, Log, Plan, SearchInput, SolverClass};
use super::{blocks, exact, groups, lockstep, matrix, paper, population, rectangles, roles, trees, tucker};
use crate::columns::solve::Auto;
use crate::data::Error;
use crate::data::blocks::{Blocks, Sides, volume};
use crate::data::limits::{MAX_BLOCKS, MAX_CELLS, MAX_RANK};
use crate::data::network::Kind;
use crate::result::Progress;
use crate::settings::{Model, Strategy};
use Entry::{Own, Packed};

/// The first row that applies. `docs/algorithms.md` has the same in words.
pub(crate) fn route(case: &Case) -> &'static Row {
    ROWS.iter().find(|row| (row.applies)(case)).expect("the last row takes all")
}

macro_rules! own {
    ($find:path) => {
        Own(|driver, plan, budget| Box::pin($find(driver, plan, budget)))
    };
}

#[rustfmt::skip]
static ROWS: &[Row] = &[
    Row { name: "groups", applies: |case| case.finds_groups, entry: own!(groups::find) },
    Row { name: "roles", applies: |case| case.is_exact && case.has_terms, entry: own!(roles::find) },
    Row { name: "exact", applies: |case| case.is_exact, entry: own!(exact::find) },
    Row { name: BLOCKS, applies: |case| case.has_terms || !case.packs(), entry: own!(blocks::find) },
    Row { name: "paper", applies: |case| case.strategy == Strategy::Paper, entry: own!(paper::find) },
    Row { name: "lockstep", applies: |case| case.solver == SolverClass::Chip, entry: own!(lockstep::find) },
    Row { name: BLOCKS_FIRST, applies: |case| case.suits_both_forms(), entry: own!(matrix::find_in_both_forms) },
    Row { name: "rectangles", applies: |case| case.matrix_rank() > Some(MAX_RANK), entry: Packed(rectangles::begin) },
    Row { name: "population and rectangles", applies: |case| case.suits_rectangles(), entry: Packed(matrix::begin) },
    Row { name: "population", applies: |case| case.matrix_rank().is_some(), entry: Packed(population::begin) },
    Row { name: "tucker", applies: |case| case.tree == Some(Kind::Tucker), entry: Packed(tucker::begin) },
    Row { name: "trees", applies: |_| true, entry: Packed(trees::begin) },
];

pub(crate) const BLOCKS: &str = "blocks";
pub(crate) const BLOCKS_FIRST: &str = "blocks, then packed";

pub(crate) struct Row {
    pub name: &'static str,
    applies: fn(&Case) -> bool,
    pub entry: Entry,
}

type Finding<'f> = Pin<Box<dyn Future<Output = Result<Found, Error>> + 'f>>;

pub(crate) enum Entry {
    /// It opens its own run.
    Own(for<'f> fn(&'f mut Driver, &'f Plan, Budget<'f>) -> Finding<'f>),
    /// It only needs to be begun, on packed cells.
    Packed(Begin),
}

/// The data's form, and the settings with their choices made.
#[derive(Clone, Copy)]
pub(crate) struct Case<'a> {
    pub form: Form<'a>,
    /// `None` for blocks, and for a matrix that may be searched as blocks.
    pub tree: Option<Kind>,
    /// Whether the network `matrix` was asked for by name.
    pub insists_on_matrix: bool,
    /// The highest, unless it is left to the search.
    pub rank: Option<usize>,
    pub is_exact: bool,
    pub finds_groups: bool,
    /// A start, or limits.
    pub has_terms: bool,
    pub strategy: Strategy,
    pub solver: SolverClass,
}

impl Case<'_> {
    /// Whether a search may make moves of its own, besides asking its solver.
    pub fn moves_freely(&self) -> bool {
        (self.strategy, self.solver) == (Strategy::Refine, SolverClass::Auto)
    }

    /// Whether the cells are packed for the search: those of every tree, and of some matrices.
    fn packs(&self) -> bool {
        let (None, Some(rank)) = (self.tree, self.rank) else { return self.tree.is_some() };
        let most = match self.moves_freely() && self.form.cells() <= rectangles::MAX_CELLS {
            true => MAX_BLOCKS,
            // It asks the solver for the whole rank at once, which a chip may not have room for.
            false if self.insists_on_matrix || self.solver == SolverClass::Auto => MAX_RANK,
            false => blocks::GROUP,
        };
        let is_papers = self.strategy == Strategy::Paper && self.form.cells() <= MAX_CELLS;
        self.form.shape.len() == 2 && rank <= most && (self.form.suits_packing() || is_papers)
    }

    /// If the network is a product of two matrices, the rank that it can use.
    fn matrix_rank(&self) -> Option<usize> {
        let (&[rows, columns], None | Some(Kind::Matrix | Kind::Tt)) = (self.form.shape, self.tree) else {
            return None;
        };
        Some(self.rank?.min(rows).min(columns))
    }

    fn suits_both_forms(&self) -> bool {
        self.tree.is_none() && self.form.is_sparse() && self.moves_freely()
    }

    fn suits_rectangles(&self) -> bool {
        self.matrix_rank() > Some(Auto::MAX_ENUMERATED_RANK)
            && self.moves_freely()
            && self.form.cells() <= rectangles::MAX_CELLS
    }
}

impl<'a> Driver<'a> {
    pub fn case(&self, plan: &Plan) -> Case<'a> {
        Case {
            form: self.input.form,
            tree: plan.tree,
            insists_on_matrix: self.request.model == Model::Tree(Kind::Matrix),
            rank: plan.rank(),
            is_exact: self.request.exact,
            finds_groups: plan.finds_groups,
            has_terms: self.input.terms.is_some(),
            strategy: self.settings().strategy,
            solver: self.solvers.class(),
        }
    }

    /// What a search that knows no start and no limits finds, with its lower bound.
    pub async fn find_freely(
        &mut self,
        plan: &Plan,
        budget: Budget<'_>,
    ) -> Result<(Vec<Sides>, Option<usize>), Error> {
        let input = SearchInput::new(self.input.data, self.input.tensor, None);
        let mut free = self.aside(&input, self.request, Progress::PREPARING);
        let blocks =
            Blocks::of(&free.find(plan, budget).await?.network).into_iter().flat_map(|blocks| blocks.sides);
        let Log { work, longest_path, lower_bound, .. } = free.monitor.log;
        self.monitor.log.work += work;
        self.monitor.log.longest_path += longest_path;
        Ok((blocks.filter(|sides| volume(sides) > 0).collect(), lower_bound))
    }

    /// Runs the search that suits a plan.
    pub async fn find(&mut self, plan: &Plan, budget: Budget<'_>) -> Result<Found, Error> {
        match route(&self.case(plan)).entry {
            Own(find) => find(self, plan, budget).await,
            Packed(begin) => {
                packed::find(self, plan, budget, async |run, problem| {
                    let mut search = begin(problem);
                    run.drive(&mut *search).await;
                    search.network()
                })
                .await
            }
        }
    }
}

#[cfg(test)]
mod tests;
