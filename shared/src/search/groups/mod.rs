//! What goes together beyond the totals.
//!
//! The [`background`] says what the totals predict. Two searches find what exceeds it, and neither finds
//! the other's patterns: a [`broad`] split of all indices, and [`tight`] blocks. Each must beat what it
//! finds in [shuffled](shuffle) copies. Column problems choose the [`members`], the patterns are put in
//! one [`list`], and each is looked for again in [resamples](resample).

mod background;
mod broad;
mod communities;
mod faces;
mod list;
mod listed;
mod measure;
mod members;
mod observations;
mod questions;
mod resample;
mod search;
mod shuffle;
mod sums;
mod terms;
mod tight;
mod work;

use list::Entry;
use observations::Observations;
use search::GroupSearch;
use terms::Ground;

use super::{Budget, Driver, Form, Found, Plan, Search};
use crate::columns::solve::{Halt, go_on};
use crate::data::blocks::Sides;
use crate::data::totals::Margins;
use crate::data::{Data, Error};
use crate::result::{Group, Groups};

/// The ones and missing cells times the order. Each takes about 60 bytes at the peak.
const MAX_INDICES: u64 = 100_000_000;
const LANES: usize = 10;
/// A busy lane holds a copy of the data, so above this many cells there are two.
const MANY_CELLS: u64 = 1 << 20;

pub(crate) fn can_take(form: Form) -> bool {
    form.listed <= MAX_INDICES / form.shape.len() as u64
}

/// The figures of a pattern that no search has proposed.
pub(crate) fn measure_by_hand(data: &Data, sides: &Sides) -> Group {
    let margins = Margins::of(&data.tensor, |_| Some(())).expect("nothing stops it");
    let members = |mode: usize| sides[mode].iter().map(|&index| index as usize).collect();
    let (seen, numbering) = Observations::new(&data.tensor, &margins, data, members);
    let entry = Entry { sides: numbering.numbered(sides), by_hand: true, ..Entry::default() };
    Ground::new(&seen, &numbering).measured(&entry)
}

/// The plan's rank is the most patterns to list.
pub(super) async fn find(driver: &mut Driver<'_>, plan: &Plan, budget: Budget<'_>) -> Result<Found, Error> {
    let (input, interrupt) = (driver.input, driver.solvers.interrupt);
    if !can_take(input.form) {
        let most = MAX_INDICES / input.form.shape.len() as u64;
        return Err(Error::TooLarge(format!(
            "the aim groups takes up to {most} ones and missing cells at this order; choose the aim rebuild"
        )));
    }
    let Some(margins) = Margins::of(input.tensor, |cell| go_on(cell, interrupt)) else {
        let groups = Some(Groups::default());
        return Ok(Found { halt: Some(Halt::Interrupted), groups, ..Found::empty(plan, input) });
    };
    let kept = |mode| input.terms.iter().flat_map(|terms| terms.kept_members(mode)).collect();
    let (seen, numbering) = Observations::new(input.tensor, &margins, input.data, kept);
    let mut search = GroupSearch::new(
        input.tensor,
        input.terms,
        Ground::new(&seen, &numbering),
        plan.rank(),
        driver.settings(),
    );
    let mut run =
        driver.open(plan, budget, members::RANK, if input.form.listed > MANY_CELLS { 2 } else { LANES })?;
    run.drive(&mut search).await;
    let mut status = search.status();
    if let Some(groups) = status.groups.as_mut().filter(|groups| groups.found.is_empty()) {
        groups.common = measure::common(&margins);
    }
    // A kept group may have no rows, and still has its figures.
    let network = search.network();
    Ok(Found { groups: status.groups, network: network.clone(), ..run.finish(network, status.fit) })
}
