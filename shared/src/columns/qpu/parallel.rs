//! Parallel quantum annealing: many QUBOs to a call, each in its own slot of the chip.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::reads::Reads;
use super::{
    Call, ChipPicture, Ising, Packing, Qpu, QpuLog, QpuSettings, QpuUse, Request, Samples, SimulatedQpu,
};
use crate::columns::qubo::Qubo;
use crate::columns::solve::{Halt, Meter, Method, Sampler};
use crate::data::bits::BitMatrix;
use crate::data::random::Random;

/// A real call can run a little over its estimate, so the budget must cover this multiple of it.
const ESTIMATE_MARGIN: f64 = 1.05;

/// A chip, and the log of what one run has spent on it.
pub struct Account<'a> {
    books: Mutex<Books<'a>>,
    settings: QpuSettings,
}

struct Books<'a> {
    qpu: Box<dyn Qpu + 'a>,
    log: QpuLog,
    usage: QpuUse,
    /// Why no more is spent. Without it, the tidying up after a halt would make calls that a resumed run does not.
    closed: Option<Halt>,
}

impl<'a> Account<'a> {
    /// In a `rehearsal`, a simulation of the chip answers in its place.
    pub fn new(qpu: Box<dyn Qpu + 'a>, settings: QpuSettings, rehearsal: bool) -> Self {
        let qpu = if rehearsal { Box::new(SimulatedQpu::like(&*qpu)) } else { qpu };
        let log = QpuLog {
            simulated: qpu.properties().simulated,
            solver: qpu.properties().name.clone(),
            ..QpuLog::default()
        };
        Self { books: Mutex::new(Books { qpu, log, usage: QpuUse::default(), closed: None }), settings }
    }

    fn lock(&self) -> MutexGuard<'_, Books<'a>> {
        self.books.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn log(&self) -> QpuLog {
        self.lock().log.clone()
    }

    pub(crate) fn usage(&self) -> QpuUse {
        self.lock().usage.clone()
    }

    pub fn seconds(&self) -> f64 {
        self.lock().log.access_seconds
    }

    /// A sampler for problems up to this rank. Fails, having spent nothing, if they do not fit.
    pub fn sampler(&self, rank: usize, reads: usize) -> Result<Parallel<'_, 'a>, String> {
        let Books { qpu, log, .. } = &mut *self.lock();
        let (chip, anneal) = (qpu.properties(), self.settings.anneal_microseconds);
        let packing = Packing::of(&chip.graph, rank)?;
        if qpu.limits().most_reads(&chip.timing, chip.graph.working().len(), anneal) == 0 {
            return Err("one read would run longer than the QPU allows; lower the annealing time".into());
        }
        log.slots = packing.slots.len();
        let method = if log.simulated { Method::QpuSim } else { Method::Dwave };
        Ok(Parallel { account: self, packing, rank, reads, method })
    }
}

pub struct Parallel<'s, 'a> {
    account: &'s Account<'a>,
    packing: Arc<Packing>,
    rank: usize,
    reads: usize,
    method: Method,
}

/// For each problem, the qubits of each of its variables.
type Chains<'p> = Vec<Vec<&'p [usize]>>;

impl Sampler for Parallel<'_, '_> {
    fn method(&self) -> Method {
        self.method
    }

    fn capacity(&self) -> usize {
        self.packing.slots.len()
    }

    fn rank(&self) -> Option<usize> {
        Some(self.rank)
    }

    fn sample(&mut self, qubos: &[Qubo], meter: &mut Meter) -> Result<Vec<BitMatrix>, Halt> {
        meter.check()?;
        let books = &mut *self.account.lock();
        if let Some(halt) = &books.closed {
            return Err(halt.clone());
        }
        let chains = self.place(qubos, &mut meter.random);
        let (samples, qubits) = self
            .anneal(qubos, &chains, books, meter)
            .inspect_err(|halt| books.closed = Some(halt.clone()))?;
        let unembed =
            |chains: &Vec<_>| Reads::unembed(&samples, &qubits, chains, self.account.settings.majority_vote);
        let reads = Vec::from_iter(chains.iter().map(unembed));
        for (qubo, reads) in qubos.iter().zip(&reads) {
            books.usage.add_problem(reads.hits(qubo), self.reads);
        }
        if books.log.picture.as_ref().is_none_or(|fullest| fullest.problems.len() < qubos.len()) {
            let breaks = reads.iter().map(|reads| reads.breaks.clone()).collect();
            books.log.picture =
                Some(ChipPicture::of(&books.qpu.properties().graph, &chains, breaks, self.reads));
        }
        Ok(reads.into_iter().map(|reads| reads.states).collect())
    }
}

impl Parallel<'_, '_> {
    fn place(&self, qubos: &[Qubo], random: &mut Random) -> Chains<'_> {
        let mut slots: Vec<_> = self.packing.slots.iter().collect();
        // The best slots come first; a call that needs few of them shuffles only those.
        slots.truncate(qubos.len().max(slots.len() * 9 / 10));
        if self.account.settings.shuffle_slots {
            random.shuffle(&mut slots);
        }
        let variable = |subset: &u64| {
            let subsets = &self.packing.shape.subsets;
            subsets.iter().position(|other| other == subset).expect("a subset of the rank's shape")
        };
        let placed = qubos.iter().zip(slots);
        placed
            .map(|(qubo, slot)| qubo.subsets.iter().map(|subset| &slot[variable(subset)][..]).collect())
            .collect()
    }

    /// Takes all the reads, in as few calls as the chip allows, and logs each. Also gives the qubits in use.
    fn anneal(
        &self,
        qubos: &[Qubo],
        chains: &Chains,
        Books { qpu, log, usage, .. }: &mut Books,
        meter: &mut Meter,
    ) -> Result<(Samples, Vec<usize>), Halt> {
        let QpuSettings { anneal_microseconds, chain_strength, budget, .. } = self.account.settings;
        let (limits, timing, mut problem) = (qpu.limits(), qpu.properties().timing.clone(), Ising::default());
        for (qubo, chains) in qubos.iter().zip(chains) {
            problem.embed_within(qubo, chains, chain_strength, qpu.properties(), &limits);
        }
        let qubits = problem.qubits();
        let calls =
            self.reads.div_ceil(limits.most_reads(&timing, qubits.len(), anneal_microseconds).max(1)).max(1);
        let shares = (0..calls).map(|call| (self.reads + call) / calls);
        let parts = |reads| timing.parts(qubits.len(), reads, anneal_microseconds);
        let estimate: f64 = shares.clone().flat_map(parts).sum();
        if budget.is_some_and(|budget| log.access_seconds + estimate * ESTIMATE_MARGIN > budget) {
            return Err(Halt::Budget);
        }

        let mut answered = Vec::new();
        for reads in shares {
            let request = Request { problem: &problem, reads, anneal_microseconds };
            let outcome = qpu.anneal(&request, meter.random.fork(), meter.interrupt());
            let charged = match &outcome {
                Ok(samples) => Some((samples.access_seconds, samples.broken_chains(&qubits, chains))),
                Err(_) => qpu.forfeited_seconds().map(|seconds| (seconds, 0)),
            };
            if let Some((access_seconds, broken_chains)) = charged {
                let (problems, qubits, chains) =
                    (qubos.len(), qubits.len(), chains.iter().map(Vec::len).sum());
                log.add(Call { problems, qubits, reads, chains, broken_chains, access_seconds });
                usage.capacities.insert(self.rank, self.capacity());
                usage.add_call(self.capacity(), parts(reads), access_seconds, outcome.is_ok());
            }
            answered.push(outcome?);
        }
        Ok((answered.into_iter().reduce(Samples::joined).expect("one call at least"), qubits))
    }
}
