//! Spreading a search over threads or workers without changing its result.

use super::pool::{self, Message, Pool};
use super::shift::{Done, Shift, Step};
use super::{Context, Halt, Meter, Tally};
use crate::data::random::Random;

/// A fixed number of lanes, each with its own solver and random numbers. Threads only decide which
/// lanes run at the same time.
pub struct Crew<'a> {
    lanes: Vec<Lane<'a>>,
    /// For what is done between rounds. Every worker of a pool does all of that, and only some of the lanes.
    foreman: Option<Context<'a>>,
    pool: Option<&'a dyn Pool>,
    /// The work that was done beside the longest shift of its round.
    beside: u64,
    /// The threads besides the caller's.
    #[cfg(not(target_arch = "wasm32"))]
    helpers: Option<rayon::ThreadPool>,
}

/// Aligned so that two threads never write to one cache line.
#[repr(align(128))]
struct Lane<'a>(Context<'a>);

/// What came of a round.
pub(crate) struct Round<R> {
    /// In the order of the lanes. After a halt, some may be missing.
    pub reports: Vec<R>,
    /// The first halt.
    pub outcome: Result<(), Halt>,
    /// Of all lanes.
    pub work: u64,
    pub steps: u64,
}

impl<'a> Crew<'a> {
    /// The lanes of a search that has work and memory for them, and so the threads or workers that it can use.
    pub const WIDEST: usize = 16;

    /// Uses up to `threads` threads; WASM has only one.
    pub fn new(lanes: Vec<Context<'a>>, threads: usize) -> Self {
        let _threads = threads.min(lanes.len());
        Self {
            #[cfg(not(target_arch = "wasm32"))]
            helpers: (_threads > 1)
                .then(|| rayon::ThreadPoolBuilder::new().num_threads(_threads - 1).build().ok())
                .flatten(),
            lanes: lanes.into_iter().map(Lane).collect(),
            foreman: None,
            pool: None,
            beside: 0,
        }
    }

    /// Has `hire` make so many lanes, after a foreman if there are several.
    pub(crate) fn hired(
        lanes: usize,
        threads: usize,
        pool: Option<&'a dyn Pool>,
        mut hire: impl FnMut() -> Context<'a>,
    ) -> Self {
        let (foreman, pool) = ((lanes > 1).then(&mut hire), pool.filter(|_| lanes > 1));
        Self { foreman, pool, ..Self::new((0..lanes).map(|_| hire()).collect(), threads) }
    }

    pub(crate) fn len(&self) -> usize {
        self.lanes.len()
    }

    pub fn first(&mut self) -> &mut Context<'a> {
        self.foreman.as_mut().unwrap_or(&mut self.lanes[0].0)
    }

    /// Runs `task` on each state in its own lane, and returns the first halt.
    pub fn each<T: Send>(
        &mut self,
        states: &mut [T],
        task: impl Fn(&mut T, &mut Context) -> Result<(), Halt> + Sync,
    ) -> Result<(), Halt> {
        self.repeat(states, |_| 1, |state, _, context| task(state, context).map(|()| false))
    }

    /// Repeats `step` on each state in its own lane, until that has done the work of its `grant`, or
    /// `step` says not to go on. Returns the first halt. A pool is not used, so every state is up to date afterwards.
    pub(crate) fn repeat<S: Send>(
        &mut self,
        states: &mut [S],
        grant: impl Fn(&S) -> u64,
        step: impl Fn(&mut S, u64, &mut Context) -> Result<bool, Halt> + Sync,
    ) -> Result<(), Halt> {
        let done = self.run(states, |_, state| Some(grant(state)), &step);
        self.close(done.into_iter().map(|(_, done)| (done, ()))).outcome
    }

    /// As [`repeat`](Self::repeat), across a pool. A state then moves on in one worker only, so nothing but its
    /// `report` may be read of it.
    pub(crate) async fn gather<S: Send, R: Message>(
        &mut self,
        states: &mut [S],
        grant: u64,
        step: impl Fn(&mut S, u64, &mut Context) -> Result<bool, Halt> + Sync,
        report: impl Fn(&mut S) -> R,
    ) -> Round<R> {
        let interrupt = self.first().meter.interrupt();
        self.pool.take_if(|_| interrupt()).into_iter().for_each(pool::leave);
        let pool = self.pool;
        let is_own = |lane: usize| pool.is_none_or(|pool| lane % pool.workers() == pool.place());
        let done = self.run(states, |lane, _| is_own(lane).then_some(grant), &step);
        let mut parts =
            Vec::from_iter(done.into_iter().map(|(lane, done)| {
                (lane, self.lanes[lane].0.meter.accounts, done, report(&mut states[lane]))
            }));
        let mut outcome = Ok(());
        if let Some(pool) = pool {
            match pool::exchange(pool, &parts).await {
                Some(others) => parts.extend(others.into_iter().flatten()),
                None if interrupt() => outcome = Err(Halt::Interrupted),
                None => outcome = Err(Halt::Solver("a worker was lost".into())),
            }
            parts.sort_by_key(|&(lane, ..)| lane);
            parts.iter().for_each(|&(lane, accounts, ..)| self.lanes[lane].0.meter.accounts = accounts);
        }
        let round = self.close(parts.into_iter().map(|(.., done, report)| (done, report)));
        Round { outcome: outcome.and(round.outcome), ..round }
    }

    /// Runs so many jobs. Each has random numbers of its own, so that it does not matter which lane runs it.
    pub(crate) async fn spread<R: Message>(
        &mut self,
        random: &mut Random,
        count: usize,
        job: impl Fn(usize, &mut Context) -> Result<R, Halt> + Sync,
    ) -> Result<Vec<R>, Halt> {
        let (mut jobs, mut outcomes) =
            (Vec::from_iter((0..count).map(|nth| (nth, random.fork(), None))), Vec::new());
        for together in jobs.chunks_mut(self.len()) {
            let step = |(nth, random, outcome): &mut (usize, Random, _), _, context: &mut Context| {
                context.meter.random = random.clone();
                *outcome = Some(job(*nth, context)?);
                Ok(false)
            };
            let round = self.gather(together, 1, step, |(.., outcome)| outcome.take()).await;
            round.outcome?;
            outcomes.extend(round.reports.into_iter().flatten());
        }
        self.first().meter.random = random.fork();
        Ok(outcomes)
    }

    /// Works the shifts of the lanes that have a `grant`.
    fn run<S: Send>(
        &mut self,
        states: &mut [S],
        grant: impl Fn(usize, &S) -> Option<u64>,
        step: &impl Step<S>,
    ) -> Vec<(usize, Done)> {
        let lanes = states.iter_mut().zip(&mut self.lanes).enumerate();
        let (lanes, mut shifts): (Vec<_>, Vec<_>) = lanes
            .filter_map(|(lane, (state, Lane(context)))| {
                Some((lane, Shift { left: grant(lane, state)?, state, context, done: Done::default() }))
            })
            .unzip();
        #[cfg(not(target_arch = "wasm32"))]
        self.helpers.iter().for_each(|helpers| super::shift::share_out(&mut shifts, helpers, step));
        for shift in &mut shifts {
            shift.run_down_to(0, step);
            if shift.done.halt.is_some() {
                break;
            }
        }
        lanes.into_iter().zip(shifts.into_iter().map(|shift| shift.done)).collect()
    }

    fn close<R>(&mut self, parts: impl Iterator<Item = (Done, R)>) -> Round<R> {
        let (done, reports): (Vec<Done>, _) = parts.unzip();
        let (work, steps) =
            done.iter().fold((0, 0), |(work, steps), done| (work + done.work, steps + done.steps));
        self.beside += work - done.iter().map(|done| done.work).max().unwrap_or(0);
        Round {
            reports,
            work,
            steps,
            outcome: done.into_iter().find_map(|done| done.halt).map_or(Ok(()), Err),
        }
    }

    fn meters(&self) -> impl Iterator<Item = &Meter<'a>> {
        self.foreman.iter().chain(self.lanes.iter().map(|Lane(lane)| lane)).map(|context| &context.meter)
    }

    pub fn work(&self) -> u64 {
        self.meters().map(Meter::work).sum()
    }

    /// The work that is waited for when each lane has a thread: all between the rounds, and the longest shift of each.
    pub(crate) fn longest_path(&self) -> u64 {
        self.work() - self.beside
    }

    pub fn add_to(&self, tally: &mut Tally) {
        self.meters().for_each(|meter| meter.add_to(tally));
    }
}
