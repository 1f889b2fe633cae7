//! Matrices that suit two searches.

mod turns;

pub(super) use turns::begin;

use super::{Budget, Driver, Found, Plan, blocks};
use crate::data::Error;
use crate::data::network::Kind;

/// The search for blocks is far quicker on sparse data, and those on packed bits are the more thorough.
/// So one of those goes on from its result.
pub(super) async fn find_in_both_forms(
    driver: &mut Driver<'_>,
    plan: &Plan,
    budget: Budget<'_>,
) -> Result<Found, Error> {
    let ([from, to], settings) = (driver.monitor.span, driver.settings());
    driver.monitor.span = [from, if budget.scouting { to } else { (from + to) / 2.0 }];
    let first =
        blocks::find(driver, plan, Budget { effort: budget.effort.or(Some(settings.effort)), ..budget })
            .await?;
    if budget.scouting || first.halt.is_some() || first.fit.errors() <= settings.stop_at.unwrap_or(0) {
        return Ok(first);
    }
    driver.monitor.span = [(from + to) / 2.0, to];
    let packed = Plan { tree: Some(Kind::Matrix), ..plan.clone() };
    let fits = packed
        .topology(driver.input.form.shape)
        .is_some_and(|packed| first.network.rank() <= packed.ranks[0]);
    let found = driver.find(&packed, Budget { start: fits.then_some(&first.network), ..budget }).await?;
    Ok(Found { plan: plan.clone(), ..found })
}
