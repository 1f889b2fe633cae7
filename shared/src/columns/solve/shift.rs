//! A lane's part in one round, and sharing those out among threads.

use serde::{Deserialize, Serialize};

use super::{Context, Halt};

/// It is told how many steps it has made in this round, and says whether to go on.
pub(crate) trait Step<S>: Fn(&mut S, u64, &mut Context) -> Result<bool, Halt> + Sync {}

impl<S, F: Fn(&mut S, u64, &mut Context) -> Result<bool, Halt> + Sync> Step<S> for F {}

/// Aligned so that two threads never write to one cache line.
#[repr(align(128))]
pub(super) struct Shift<'s, 'a, S> {
    pub state: &'s mut S,
    pub context: &'s mut Context<'a>,
    /// The work that it has yet to do.
    pub left: u64,
    pub done: Done,
}

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Done {
    pub work: u64,
    pub steps: u64,
    pub halt: Option<Halt>,
}

impl<S> Shift<'_, '_, S> {
    pub fn run_down_to(&mut self, left: u64, step: &impl Step<S>) {
        while self.left > left {
            let before = self.context.meter.work();
            let goes_on = step(self.state, self.done.steps, self.context);
            let spent = self.context.meter.work() - before;
            self.left = if goes_on == Ok(true) { self.left.saturating_sub(spent) } else { 0 };
            self.done =
                Done { work: self.done.work + spent, steps: self.done.steps + 1, halt: goes_on.err() };
        }
    }
}

/// Each thread takes the shift with the most work left. The last few take turns, so that all threads end together.
#[cfg(not(target_arch = "wasm32"))]
pub(super) fn share_out<S: Send>(shifts: &mut [Shift<S>], helpers: &rayon::ThreadPool, step: &impl Step<S>) {
    /// Each turn is this share of the longest shift.
    const TURNS: u64 = 8;
    let threads = shifts.len().min(helpers.current_num_threads() + 1);
    let turn = shifts.iter().map(|shift| shift.left).max().unwrap_or(0).div_ceil(TURNS);
    let waiting = std::sync::Mutex::new(Vec::from_iter(shifts));
    let serve = || {
        let mut unfinished = None;
        loop {
            let mut waiting = waiting.lock().expect("no step runs under the lock");
            waiting.extend(unfinished);
            let Some(longest) = (0..waiting.len()).rev().max_by_key(|&at| waiting[at].left) else { return };
            let (shift, takes_turns) = (waiting.remove(longest), (1..=threads).contains(&waiting.len()));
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
