//! Spreading a search over threads without changing its result.

use super::{Context, Halt, Tally};

/// A fixed number of lanes, each with its own solver and random numbers. Threads only decide which
/// lanes run at the same time.
pub struct Crew<'a> {
    lanes: Vec<Lane<'a>>,
    /// The threads besides the caller's.
    #[cfg(not(target_arch = "wasm32"))]
    helpers: Option<rayon::ThreadPool>,
}

/// Aligned so that two threads never write to one cache line, as are the shifts.
#[repr(align(128))]
struct Lane<'a>(Context<'a>);

/// A lane's part in one round.
#[repr(align(128))]
struct Shift<'s, 'a, T> {
    state: &'s mut T,
    context: &'s mut Context<'a>,
    /// The work that it has yet to do.
    left: u64,
    outcome: Result<(), Halt>,
}

impl<'a> Crew<'a> {
    /// Uses up to `threads` threads; WASM has only one.
    pub fn new(lanes: Vec<Context<'a>>, threads: usize) -> Self {
        let _threads = threads.min(lanes.len());
        Self {
            #[cfg(not(target_arch = "wasm32"))]
            helpers: (_threads > 1)
                .then(|| rayon::ThreadPoolBuilder::new().num_threads(_threads - 1).build().ok())
                .flatten(),
            lanes: lanes.into_iter().map(Lane).collect(),
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.lanes.len()
    }

    pub fn first(&mut self) -> &mut Context<'a> {
        &mut self.lanes[0].0
    }

    /// Runs `task` on each state in its own lane, and returns the first halt.
    pub fn each<T: Send>(
        &mut self,
        states: &mut [T],
        task: impl Fn(&mut T, &mut Context) -> Result<(), Halt> + Sync,
    ) -> Result<(), Halt> {
        self.repeat(states, |_, _| 1, |state, context| task(state, context).map(|()| false))
    }

    /// Repeats `step` on each state in its own lane, until that has done the work of its `grant`, or
    /// `step` says not to go on. Returns the first halt.
    pub(crate) fn repeat<T: Send>(
        &mut self,
        states: &mut [T],
        grant: impl Fn(&T, &Context) -> u64,
        step: impl Fn(&mut T, &mut Context) -> Result<bool, Halt> + Sync,
    ) -> Result<(), Halt> {
        let mut shifts =
            Vec::from_iter(states.iter_mut().zip(&mut self.lanes).map(|(state, Lane(context))| Shift {
                left: grant(state, context),
                state,
                context,
                outcome: Ok(()),
            }));
        #[cfg(not(target_arch = "wasm32"))]
        if let Some(helpers) = &self.helpers {
            share_out(&mut shifts, helpers, &step);
            return shifts.into_iter().try_for_each(|shift| shift.outcome);
        }
        shifts.iter_mut().try_for_each(|shift| {
            shift.run_down_to(0, &step);
            shift.outcome.clone()
        })
    }

    pub fn work(&self) -> u64 {
        self.lanes.iter().map(|Lane(lane)| lane.meter.work()).sum()
    }

    pub fn add_to(&self, tally: &mut Tally) {
        self.lanes.iter().for_each(|Lane(lane)| lane.meter.add_to(tally));
    }
}

impl<T> Shift<'_, '_, T> {
    fn run_down_to(&mut self, left: u64, step: impl Fn(&mut T, &mut Context) -> Result<bool, Halt>) {
        while self.left > left {
            let before = self.context.meter.work();
            let goes_on = step(self.state, self.context);
            let spent = self.context.meter.work() - before;
            self.left = if goes_on == Ok(true) { self.left.saturating_sub(spent) } else { 0 };
            self.outcome = goes_on.map(drop);
        }
    }
}

/// Each thread takes the shift with the most work left. The last few take turns, so that all threads end together.
#[cfg(not(target_arch = "wasm32"))]
fn share_out<T: Send>(
    shifts: &mut [Shift<T>],
    helpers: &rayon::ThreadPool,
    step: &(impl Fn(&mut T, &mut Context) -> Result<bool, Halt> + Sync),
) {
    /// Each turn is this share of the longest shift.
    const TURNS: u64 = 8;
    let threads = helpers.current_num_threads() + 1;
    let turn = shifts.iter().map(|shift| shift.left).max().unwrap_or(0).div_ceil(TURNS);
    let waiting = std::sync::Mutex::new(Vec::from_iter(shifts));
    let serve = || {
        let mut unfinished = None;
        loop {
            let mut waiting = waiting.lock().expect("no step runs under the lock");
            waiting.extend(unfinished);
            let Some(longest) = (0..waiting.len()).max_by_key(|&at| waiting[at].left) else { return };
            let (shift, takes_turns) = (waiting.remove(longest), (1..threads).contains(&waiting.len()));
            drop(waiting);
            shift.run_down_to(if takes_turns { shift.left.saturating_sub(turn) } else { 0 }, step);
            unfinished = (shift.left > 0).then_some(shift);
        }
    };
    helpers.in_place_scope(|scope| {
        (1..threads).for_each(|_| scope.spawn(|_| serve()));
        serve();
    });
}
