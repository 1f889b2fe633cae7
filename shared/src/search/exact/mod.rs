//! The fewest blocks that cover every one and no zero, with a lower bound on their number.
//!
//! The [`Kernel`] is what is left when the ones that need no thought are removed. In a [`CoverSearch`],
//! walks then close in on its smallest cover from above and from below.

mod bound;
mod kernel;
mod pool;
mod search;
mod support;
mod vicinity;
mod walk;
mod work;

use std::cell::OnceCell;

use kernel::Kernel;
use search::{CoverSearch, LANES};

use super::{Budget, Driver, Form, Found, Plan, Search};
use crate::columns::solve::{Halt, Meter};
use crate::data::Error;
use crate::data::blocks::Blocks;

/// The ones and missing cells times the order. Each takes about 40 bytes while the search is set up.
const MAX_INDICES: u64 = 50_000_000;

pub(super) fn check_size(form: Form) -> Result<(), Error> {
    let most = MAX_INDICES / form.shape.len() as u64;
    if form.listed > most {
        return Err(Error::TooLarge(format!(
            "the rank exact takes up to {most} ones and missing cells at this order; give a rank"
        )));
    }
    Ok(())
}

/// If the cover has more blocks than a network may, gives the largest of them.
pub(super) async fn find(driver: &mut Driver<'_>, plan: &Plan, budget: Budget<'_>) -> Result<Found, Error> {
    let (tensor, form) = (driver.input.tensor, driver.input.form);
    check_size(form)?;
    let (mut run, stand_in) = (driver.open(plan, budget, 1, LANES)?, OnceCell::new());
    let mut kernel = Kernel::new(form.shape, tensor.ones().collect(), tensor.missing().collect());
    loop {
        run.report(&CoverSearch::new(&kernel, tensor, &stand_in), 0.0);
        if run.step(|context| kernel.shrink(&mut context.meter)) != Some(true) {
            break;
        }
    }
    let mut search = CoverSearch::new(&kernel, tensor, &stand_in);
    search.origin =
        budget.start.and_then(Blocks::of).map(|blocks| kernel.part_of(&blocks)).unwrap_or_default();
    run.drive(&mut search).await;
    // Once the bound is met, a halt has cut nothing short.
    run.halt.take_if(|_| search.cost() == 0.0);
    let (network, fit) = search.largest_blocks();
    Ok(run.finish(network, Some(fit)))
}

/// Blocks, each as its cells in the kernel.
pub(crate) type Cover = Vec<Vec<u32>>;

/// A walk that takes one lane of the search.
trait Stepper: Send {
    fn step(&mut self, meter: &mut Meter) -> Result<(), Halt>;
}
