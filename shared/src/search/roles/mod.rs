//! An exact cover from a start, or within limits. Its blocks are *roles*, and it reasons row by row: a row is
//! covered if few enough of the roles that fit it make it up.
//!
//! The search for any exact cover runs first. Its lower bound holds within limits too, and its cover is a start.

mod choice;
mod least;
mod search;
mod set;
mod table;
mod walk;

use search::{LANES, RoleSearch};
use table::Table;

use super::{Budget, Driver, Found, Plan, Search, exact};
use crate::data::Error;
use crate::settings::request::most_blocks;

/// The share of the effort for that first search, without a start and with one.
const FIRST_EFFORT: [f64; 2] = [0.5, 0.15];
/// Under a time limit, its most work for each second of that.
const FIRST_WORK: f64 = 2e8;

pub(super) async fn find(driver: &mut Driver<'_>, plan: &Plan, budget: Budget<'_>) -> Result<Found, Error> {
    let (input, terms) = (driver.input, driver.input.terms.expect("the route has seen them"));
    exact::check_size(input.form)?;
    let table = Table::new(input.tensor, terms);
    let refuse = |why| Error::Settings(format!("no cover without errors keeps to the limits: {why}"));
    table.check(input.data).map_err(refuse)?;

    let effort = Some(driver.settings().effort * FIRST_EFFORT[usize::from(terms.past.is_some())]);
    let start = terms.past.as_ref().map(|_| table.widest_start(most_blocks(input.form.shape)));
    let most_work = driver.settings().time_limit.map_or(budget.most_work, |seconds| seconds * FIRST_WORK);
    let (free, bound) =
        driver.find_freely(plan, Budget { effort, most_work, start: start.as_ref(), ..budget }).await?;
    let mut search = RoleSearch::new(&table, free, bound.unwrap_or(0).max(table.lower_bound()));
    let mut run = driver.open(plan, budget, 1, LANES)?;
    run.drive(&mut search).await;
    if let Some(why) = search.failure(input.data).filter(|_| run.halt.is_none()) {
        return Err(Error::Settings(format!("no cover without errors was found within the limits: {why}")));
    }
    Ok(run.finish(search.network(), search.status().fit))
}
