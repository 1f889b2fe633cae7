//! Parallel quantum annealing: many QUBOs to a call, each in its own slot of the chip.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::{Call, ChipPicture, Ising, Packing, Qpu, QpuLog, QpuSettings, Request, Samples};
use crate::bits::{BitMatrix, words};
use crate::qubo::Qubo;
use crate::solve::{Halt, Meter, Method, Sampler, Tabu};

/// A real call can run a little over its estimate, so the budget must cover this multiple of it.
const ESTIMATE_MARGIN: f64 = 1.05;

/// A chip, and the log of what one run has spent on it.
pub struct Account<'a> {
    state: Mutex<(Box<dyn Qpu + 'a>, QpuLog)>,
    settings: QpuSettings,
    /// In a rehearsal, tabu search answers in the chip's place, and calls are logged at their estimate.
    rehearsal: bool,
}

impl<'a> Account<'a> {
    pub fn new(qpu: Box<dyn Qpu + 'a>, settings: QpuSettings, rehearsal: bool) -> Self {
        let log = QpuLog {
            simulated: qpu.properties().simulated,
            solver: qpu.properties().name.clone(),
            ..QpuLog::default()
        };
        Self { state: Mutex::new((qpu, log)), settings, rehearsal }
    }

    fn lock(&self) -> MutexGuard<'_, (Box<dyn Qpu + 'a>, QpuLog)> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn log(&self) -> QpuLog {
        self.lock().1.clone()
    }

    pub fn seconds(&self) -> f64 {
        self.lock().1.access_seconds
    }

    /// A sampler for problems up to this rank. Fails, having spent nothing, if they do not fit.
    pub fn sampler(&self, rank: usize, reads: usize) -> Result<Parallel<'_, 'a>, String> {
        let (qpu, log) = &mut *self.lock();
        let packing = Packing::of(&qpu.properties().graph, rank)?;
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
        let (settings, (qpu, log)) = (self.account.settings, &mut *self.account.lock());
        let mut slots: Vec<_> = self.packing.slots.iter().collect();
        // The best slots come first; a call that needs few of them shuffles only those.
        slots.truncate(qubos.len().max(slots.len() * 9 / 10));
        if settings.shuffle_slots {
            meter.random.shuffle(&mut slots);
        }
        let variable = |subset: &u64| {
            self.packing
                .shape
                .subsets
                .iter()
                .position(|other| other == subset)
                .expect("a subset of the rank's shape")
        };
        let chains: Vec<Vec<&[usize]>> = qubos
            .iter()
            .zip(slots)
            .map(|(qubo, slot)| qubo.subsets.iter().map(|subset| &slot[variable(subset)][..]).collect())
            .collect();
        let mut problem = Ising::default();
        qubos.iter().zip(&chains).for_each(|(qubo, chains)| {
            problem.embed(qubo, chains, settings.chain_strength, qpu.properties())
        });
        let qubits = problem.qubits();

        let estimate =
            qpu.properties().timing.access_seconds(qubits.len(), self.reads, settings.anneal_microseconds);
        if settings.budget.is_some_and(|budget| log.access_seconds + estimate * ESTIMATE_MARGIN > budget) {
            return Err(Halt::Budget);
        }
        let count = chains.iter().map(Vec::len).sum();
        let mut call = Call {
            problems: qubos.len(),
            qubits: qubits.len(),
            reads: self.reads,
            chains: count,
            broken_chains: 0,
            access_seconds: estimate,
        };
        let reads = if self.account.rehearsal {
            Tabu { reads: 8 }.sample(qubos, meter)?
        } else {
            let request = Request {
                problem: &problem,
                reads: self.reads,
                anneal_microseconds: settings.anneal_microseconds,
            };
            let samples = qpu.anneal(&request, meter.random.fork(), meter.interrupt())?;
            let (reads, breaks): (_, Vec<Vec<u64>>) = chains
                .iter()
                .map(|chains| unembed(&samples, &qubits, chains, settings.majority_vote))
                .unzip();
            (call.access_seconds, call.broken_chains) =
                (samples.access_seconds, breaks.iter().flatten().sum());
            if log.picture.as_ref().is_none_or(|fullest| fullest.problems.len() < qubos.len()) {
                let graph = &qpu.properties().graph;
                let dead_qubits = graph
                    .lattice()
                    .segments()
                    .map(|(qubit, _)| qubit)
                    .filter(|&qubit| !graph.working()[qubit])
                    .collect();
                let problems =
                    chains.iter().map(|chains| chains.iter().map(|chain| chain.to_vec()).collect()).collect();
                log.picture = Some(ChipPicture {
                    lattice: graph.lattice(),
                    dead_qubits,
                    problems,
                    breaks,
                    reads: self.reads,
                });
            }
            reads
        };
        log.calls += 1;
        log.access_seconds += call.access_seconds;
        log.log.push(call);
        Ok(reads)
    }
}

/// One problem's reads, and the number of reads in which each of its chains broke. A tied vote
/// gives 1, as in Ocean.
pub(super) fn unembed(
    samples: &Samples,
    qubits: &[usize],
    chains: &[&[usize]],
    majority_vote: bool,
) -> (BitMatrix, Vec<u64>) {
    let rows = samples.states.columns();
    let (mut reads, mut breaks, mut whole) =
        (BitMatrix::zeros(chains.len(), rows), Vec::new(), vec![true; rows]);
    for (variable, chain) in chains.iter().enumerate() {
        let mut votes = vec![0; rows];
        for qubit in *chain {
            words::positions(samples.states.row(qubits.partition_point(|other| other < qubit)))
                .for_each(|read| votes[read] += 1);
        }
        let mut broken = 0;
        for (read, &votes) in votes.iter().enumerate() {
            reads.set(variable, read, 2 * votes >= chain.len());
            if votes != 0 && votes != chain.len() {
                broken += u64::from(samples.occurrences[read]);
                whole[read] = false;
            }
        }
        breaks.push(broken);
    }
    if !majority_vote && whole.contains(&true) {
        reads = reads
            .transposed()
            .select_rows(&Vec::from_iter((0..rows).filter(|&read| whole[read])))
            .transposed();
    }
    (reads, breaks)
}
