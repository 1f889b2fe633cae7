//! Spreading a search over threads without changing its result.

use super::{Context, Halt, Tally};

/// A fixed number of lanes, each with its own solver and random numbers. Threads only decide which
/// lanes run at the same time.
pub struct Crew<'a> {
    lanes: Vec<Context<'a>>,
    #[cfg(not(target_arch = "wasm32"))]
    pool: Option<rayon::ThreadPool>,
}

impl<'a> Crew<'a> {
    /// Uses up to `threads` threads; WASM has only one.
    pub fn new(lanes: Vec<Context<'a>>, threads: usize) -> Self {
        let _threads = threads.min(lanes.len());
        Self {
            #[cfg(not(target_arch = "wasm32"))]
            pool: (_threads > 1)
                .then(|| rayon::ThreadPoolBuilder::new().num_threads(_threads).build().ok())
                .flatten(),
            lanes,
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.lanes.len()
    }

    pub fn first(&mut self) -> &mut Context<'a> {
        &mut self.lanes[0]
    }

    /// Runs `task` on each state in its own lane, and returns the first halt.
    pub fn each<T: Send>(
        &mut self,
        states: &mut [T],
        task: impl Fn(&mut T, &mut Context) -> Result<(), Halt> + Sync,
    ) -> Result<(), Halt> {
        #[cfg(not(target_arch = "wasm32"))]
        if let Some(pool) = &self.pool {
            use rayon::prelude::*;
            let lanes = states.par_iter_mut().zip(&mut self.lanes).with_max_len(1);
            let outcomes: Vec<_> =
                pool.install(|| lanes.map(|(state, context)| task(state, context)).collect());
            return outcomes.into_iter().collect();
        }
        states.iter_mut().zip(&mut self.lanes).try_for_each(|(state, context)| task(state, context))
    }

    pub fn work(&self) -> u64 {
        self.lanes.iter().map(|lane| lane.meter.work()).sum()
    }

    pub fn add_to(&self, tally: &mut Tally) {
        self.lanes.iter().for_each(|lane| lane.meter.add_to(tally));
    }
}
