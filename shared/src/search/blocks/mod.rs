//! Boolean CP: a tensor as a union of blocks, each the product of a set of indices from every mode.
//!
//! Nothing here touches a zero. The ones of a block are counted from the [`listing`], and its zeros
//! are its volume less its ones, so time and memory follow the ones.

mod by_slice;
mod candidates;
mod column;
mod cover;
mod editor;
mod face;
mod lines;
mod listing;
mod moves;
mod rules;
mod search;
mod seeds;
mod slices;
mod start;
mod work;

use editor::{Aim, Steps};
pub(crate) use listing::Listing;
use rules::Rules;
use search::{BlockSearch, Course};

use super::{Budget, Driver, Form, Found, Plan, Search, SolverClass};
use crate::columns::solve::{Crew, Halt};
use crate::data::Error;
use crate::data::blocks::Blocks;
use crate::data::limits::MAX_AUTOMATIC_RANK;
use crate::settings::Strategy;
use crate::settings::request::most_blocks;

/// The most blocks whose factors are solved together, and so the rank of a column problem.
pub(super) const GROUP: usize = 4;
/// Each lane has a word for every index and 64 blocks. Unless there are only two, all have at most so many.
const MAX_WORDS: usize = 1 << 23;
/// At rank 1, and for each index of each listed cell.
const PATIENCE: [f64; 2] = [3e7, 30.0];
/// Indices beyond this many count half: they no longer fit a cache, so the same work takes longer.
const CACHED_INDICES: f64 = 2e6;

/// At an open rank, it also gives each rank below the best.
pub(super) async fn find(driver: &mut Driver<'_>, plan: &Plan, budget: Budget<'_>) -> Result<Found, Error> {
    let (input, strategy) = (driver.input, driver.settings().strategy);
    let Some(listing) = input.listing(driver.overdue)? else {
        return Ok(Found { halt: Some(Halt::Interrupted), ..Found::empty(plan, input) });
    };
    let aim = Aim {
        costs: plan.costs(input),
        most_blocks: plan
            .rank()
            .unwrap_or(MAX_AUTOMATIC_RANK.max(input.terms.map_or(0, |terms| terms.precedents.len())))
            .min(most_blocks(input.form.shape)),
        shortest: plan.rank().is_none(),
        no_false_ones: plan.no_false_ones,
    };
    let steps = if driver.solvers.class() == SolverClass::Auto { Steps::Direct } else { Steps::BySolver };
    let words = listing.count_indices().max(1).saturating_mul(aim.most_blocks.div_ceil(64) + 1);
    let lanes = (MAX_WORDS / words).clamp(2, if steps == Steps::Direct { Crew::WIDEST } else { 4 });
    // A limit that hardly binds should hardly cost, and the searches that know none are the more thorough.
    let is_limited_only = input.terms.is_some_and(|terms| terms.past.is_none());
    let looks_ahead = is_limited_only
        && steps == Steps::Direct
        && !aim.shortest
        && !budget.scouting
        && budget.effort.is_some();
    let free = if looks_ahead { driver.find_freely(plan, budget).await?.0 } else { Vec::new() };
    let rules = input.terms.map(|terms| Rules::new(terms, free, listing));
    let mut run = driver.open(plan, budget, aim.most_blocks.min(GROUP), lanes)?;
    let mut search = BlockSearch::new(
        listing,
        aim,
        steps,
        rules.as_ref(),
        budget.outlook(patience(input.form, plan.rank().unwrap_or(GROUP))),
    );
    search.origin = budget.start.and_then(Blocks::of);
    search.calls_are_dear = run.capacity.is_some();
    search.refits_slices = !budget.scouting && by_slice::suits(&search.best);
    search.course = match strategy {
        Strategy::Paper if input.ones > 0 => Course::Alternation,
        Strategy::Refine if input.ones > 0 => Course::Annealing,
        _ => Course::StartOnly,
    };
    run.drive(&mut search).await;
    // Lines, and what is left at a lower rank, know no rules.
    if !aim.shortest && rules.is_none() {
        run.go_into_overtime();
        run.step(|context| search.secure_floor(context));
    }
    let lower_ranks = (aim.shortest && !budget.scouting && rules.is_none()).then(|| {
        run.step(|context| search.rejoin_fragments(context).and_then(|()| search.lower_ranks(context)))
    });
    let found = run.finish(search.network(), search.status().fit);
    Ok(Found { lower_ranks: lower_ranks.flatten().unwrap_or_default(), ..found })
}

/// The work without a gain after which a search of the default effort ends.
pub(crate) fn patience(form: Form, rank: usize) -> f64 {
    let indices = form.listed as f64 * form.shape.len() as f64;
    let indices = indices.min((indices + CACHED_INDICES) / 2.0);
    (PATIENCE[0] + PATIENCE[1] * indices) * (rank.max(GROUP) as f64).sqrt()
}

#[cfg(test)]
mod tests;
