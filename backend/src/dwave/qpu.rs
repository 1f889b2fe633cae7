//! A D-Wave solver as the engine's QPU.
//!
//! A run is a pure function of its answers. So each call is written to a journal (before it is
//! sent, once it has an id, and once it is answered), and a run that starts again replays them.

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::json;
use shared::qpu::{Properties, Qpu, Request, Samples};
use shared::random::Random;
use shared::solve::{Halt, Interrupt};

use super::coding::{Answer, encode};
use super::{Client, Config, Fault, Solver};
use crate::secret::{digest, unguessable};

/// Entries that outlive the process.
pub trait Journal: Send {
    fn read(&mut self, key: &str) -> Option<String>;

    /// Returns once the entry is safe.
    fn write(&mut self, key: &str, entry: String) -> Result<(), String>;
}

/// For a run that will not be resumed.
pub struct Unrecorded;

impl Journal for Unrecorded {
    fn read(&mut self, _key: &str) -> Option<String> {
        None
    }

    fn write(&mut self, _key: &str, _entry: String) -> Result<(), String> {
        Ok(())
    }
}

pub struct DwaveQpu<J> {
    client: Client,
    solver: Solver,
    properties: Properties,
    journal: J,
    /// Calls are numbered within a trial.
    trial: usize,
    calls: usize,
}

#[derive(Serialize, Deserialize)]
struct Call {
    label: String,
    /// Of the problem, so that an answer is never replayed for another.
    digest: String,
    id: Option<String>,
    answer: Option<Answer>,
}

impl<J: Journal> DwaveQpu<J> {
    /// Chooses a solver, or goes on with the one in the journal.
    pub fn connect(config: &Config, mut journal: J, interrupt: &Interrupt) -> Result<Self, Fault> {
        let client = Client::new(config)?;
        let solver = match read(&mut journal, "solver")? {
            Some(solver) => solver,
            None => {
                let solver = Solver::choose(client.solvers(interrupt)?, config.solver.as_deref())?;
                write(&mut journal, "solver", &solver)?;
                solver
            }
        };
        Ok(Self { client, properties: solver.chip()?, solver, journal, trial: 0, calls: 0 })
    }

    /// Lends the QPU to one trial of a sweep.
    pub fn for_trial(&mut self, trial: usize) -> Box<dyn Qpu + '_> {
        (self.trial, self.calls) = (trial, 0);
        Box::new(self)
    }

    fn call(&mut self, request: &Request, interrupt: &Interrupt) -> Result<Samples, Fault> {
        let (timing, qubits) = (&self.properties.timing, request.problem.qubits());
        let sampling = timing.access_seconds(qubits.len(), request.reads, request.anneal_microseconds)
            - (timing.programming + request.reads as f64 * timing.delay_per_read) / 1e6;
        if sampling > self.solver.max_run_seconds() {
            return Err(Fault::TooLong);
        }
        let data = encode(request.problem, &self.solver.properties.qubits, &self.solver.properties.couplers);
        let params = json!({"num_reads": request.reads, "annealing_time": request.anneal_microseconds});
        let mut job =
            json!({"solver": self.solver.identity, "data": data, "type": "ising", "params": params});
        let (key, digest) = (format!("call/{}/{}", self.trial, self.calls), digest(job.to_string()));
        self.calls += 1;

        let earlier: Option<Call> = read(&mut self.journal, &key)?;
        let in_doubt = earlier.is_some();
        let mut call = earlier.unwrap_or_else(|| Call {
            label: format!("boolweave {}", unguessable()),
            digest: digest.clone(),
            id: None,
            answer: None,
        });
        if call.digest != digest {
            return Err(Fault::Journal("it was made by another version of Boolweave".into()));
        }
        if let Some(answer) = &call.answer {
            return answer.samples(&qubits);
        }
        let patience = self.client.patience(interrupt);
        let id = match call.id.clone() {
            Some(id) => id,
            None => {
                write(&mut self.journal, &key, &call)?;
                job["label"] = call.label.clone().into();
                let id = self.client.submit(&job, in_doubt, &patience)?;
                call.id = Some(id.clone());
                write(&mut self.journal, &key, &call)?;
                id
            }
        };
        let answer = self.client.answer(&id, &patience)?;
        let samples = answer.samples(&qubits)?;
        call.answer = Some(answer);
        write(&mut self.journal, &key, &call).map(|()| samples)
    }

    /// D-Wave does not document how it refuses a stale graph, so any refusal is a reason to look.
    fn graph_changed(&self, interrupt: &Interrupt) -> bool {
        let solvers = self.client.solvers(interrupt).unwrap_or_default();
        solvers.iter().any(|now| now.name() == self.solver.name() && now.identity != self.solver.identity)
    }
}

impl<J: Journal> Qpu for DwaveQpu<J> {
    fn properties(&self) -> &Properties {
        &self.properties
    }

    fn anneal(&mut self, request: &Request, _random: Random, interrupt: &Interrupt) -> Result<Samples, Halt> {
        self.call(request, interrupt).map_err(|fault| match fault {
            Fault::Interrupted => Halt::Interrupted,
            Fault::Refused(_) if self.graph_changed(interrupt) => {
                Halt::Solver(Fault::GraphChanged.to_string())
            }
            fault => Halt::Solver(fault.to_string()),
        })
    }
}

fn read<T: DeserializeOwned>(journal: &mut impl Journal, key: &str) -> Result<Option<T>, Fault> {
    journal
        .read(key)
        .map(|entry| serde_json::from_str(&entry))
        .transpose()
        .map_err(|error| Fault::Journal(error.to_string()))
}

fn write(journal: &mut impl Journal, key: &str, entry: &impl Serialize) -> Result<(), Fault> {
    serde_json::to_string(entry)
        .map_err(|error| error.to_string())
        .and_then(|entry| journal.write(key, entry))
        .map_err(Fault::Journal)
}
