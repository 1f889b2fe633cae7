//! Walks that close in on a kernel's smallest cover, from above and from below.

use super::bound::FoolingSet;
use super::kernel::Kernel;
use super::walk::Walk;
use super::{Cover, Stepper};
use crate::columns::solve::{Crew, Halt};

/// One for each walk.
pub(crate) const LANES: usize = 3;
/// The least and the most work for a lane in one round. Between them, a round is this share of the search so far.
const ROUND: [u64; 2] = [20_000, 20_000_000];
const ROUNDS: u64 = 16;

/// Its counts are of the kernel's blocks, without the forced ones.
pub(crate) struct CoverSearch<'a> {
    /// From greedy blocks, and from `lines`. Those are often the smaller cover at first, but a walk
    /// from them rarely finds blocks that are each the intersection of many.
    walks: [Walk<'a>; 2],
    lines: Cover,
    fooling_set: FoolingSet<'a>,
}

impl<'a> CoverSearch<'a> {
    pub fn new(kernel: &'a Kernel) -> Self {
        let (support, lines) = (&kernel.support, kernel.lines());
        let walks = [Cover::new(), lines.clone()].map(|start| Walk::new(support, start));
        Self { walks, lines, fooling_set: FoolingSet::new(support) }
    }

    pub fn best(&self) -> &Cover {
        let covers = self.walks.iter().flat_map(|walk| &walk.best);
        covers.fold(&self.lines, |best, cover| if cover.len() <= best.len() { cover } else { best })
    }

    pub fn lower_bound(&self) -> usize {
        self.fooling_set.largest
    }

    /// There must be ones left in the kernel.
    pub fn round(&mut self, crew: &mut Crew) -> Result<(), Halt> {
        let work = (crew.work() / ROUNDS).clamp(ROUND[0], ROUND[1]);
        let [from_blocks, from_lines] = &mut self.walks;
        let mut steppers: [(&mut dyn Stepper, u64); LANES] =
            [(from_blocks, work), (&mut self.fooling_set, work / 2), (from_lines, work / 2)];
        crew.repeat(
            &mut steppers,
            |&(_, work), _| work,
            |(stepper, _), context| stepper.step(&mut context.meter).map(|()| true),
        )
    }
}
