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

pub(crate) use kernel::Kernel;
pub(crate) use search::{CoverSearch, LANES};

use crate::columns::solve::{Halt, Meter};

/// Blocks, each as its cells in the kernel.
pub(crate) type Cover = Vec<Vec<u32>>;

/// A walk that takes one lane of the search.
trait Stepper: Send {
    fn step(&mut self, meter: &mut Meter) -> Result<(), Halt>;
}
