//! A D-Wave solver as the engine's QPU.
//!
//! A run is a pure function of its answers. So each call is written to a journal (before it is
//! sent, once it has an id, and once it is answered), and a run that starts again replays them.

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use shared::qpu::{Limits, Properties, Qpu, Request, Samples};
use shared::random::Random;
use shared::solve::{Halt, Interrupt};

use super::client::Loss;
use super::coding::{Answer, encode};
use super::{Client, Config, Fault, Profile, Solver};
use crate::secret::{digest, unguessable};

/// The only entry that is not a call.
pub(crate) const SOLVER_KEY: &str = "solver";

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
    /// What the last call may be charged, if it failed.
    forfeited: Option<f64>,
}

#[derive(Serialize, Deserialize)]
struct Call {
    label: String,
    /// Of the problem, so that an answer is never replayed for another.
    digest: String,
    id: Option<String>,
    answer: Option<Answer>,
}

impl Call {
    fn new(digest: &str) -> Self {
        Self {
            label: format!("boolweave {}", unguessable()),
            digest: digest.to_owned(),
            id: None,
            answer: None,
        }
    }
}

impl<J: Journal> DwaveQpu<J> {
    /// As [`open`](Self::open), with the usual connections.
    pub fn connect(config: &Config, journal: J, interrupt: &Interrupt) -> Result<Self, Fault> {
        Self::open(&config.clone().into(), journal, interrupt)
    }

    /// Chooses a solver, or goes on with the one in the journal.
    pub fn open(profile: &Profile, mut journal: J, interrupt: &Interrupt) -> Result<Self, Fault> {
        let client = Client::open(profile)?;
        let solver = match read(&mut journal, SOLVER_KEY)? {
            Some(solver) => solver,
            None => {
                let solver = Solver::choose(client.solvers(interrupt)?, profile.config.solver.as_deref())?;
                write(&mut journal, SOLVER_KEY, &solver)?;
                solver
            }
        };
        Ok(Self { client, properties: solver.chip()?, solver, journal, trial: 0, calls: 0, forfeited: None })
    }

    /// Lends the QPU to one trial of a sweep.
    pub fn for_trial(&mut self, trial: usize) -> Box<dyn Qpu + '_> {
        (self.trial, self.calls) = (trial, 0);
        Box::new(self)
    }

    fn call(&mut self, request: &Request, interrupt: &Interrupt) -> Result<Samples, Fault> {
        let (timing, qubits) = (&self.properties.timing, request.problem.qubits());
        let seconds = timing.access_seconds(qubits.len(), request.reads, request.anneal_microseconds);
        if request.reads > self.limits().most_reads(timing, qubits.len(), request.anneal_microseconds) {
            return Err(Fault::TooLong);
        }
        let data = encode(request.problem, &self.solver.properties.qubits, &self.solver.properties.couplers);
        let params = json!({"num_reads": request.reads, "annealing_time": request.anneal_microseconds});
        let job = json!({"solver": self.solver.identity, "data": data, "type": "ising", "params": params});
        let (key, digest) = (format!("call/{}/{}", self.trial, self.calls), digest(job.to_string()));
        self.calls += 1;

        let mut earlier: Option<Call> = read(&mut self.journal, &key)?;
        match &earlier {
            Some(call) if call.digest != digest => {
                return Err(Fault::Journal("it was made by another version of Boolweave".into()));
            }
            Some(Call { answer: Some(answer), .. }) => return answer.samples(&qubits),
            _ => {}
        }
        loop {
            let (is_resumed, patience) = (earlier.is_some(), self.client.patience(interrupt));
            let mut call = earlier.take().unwrap_or_else(|| Call::new(&digest));
            let id = match call.id.clone() {
                Some(id) => id,
                None => {
                    write(&mut self.journal, &key, &call)?;
                    self.client.submit(&labelled(&job, &call.label), is_resumed, &patience)?
                }
            };
            self.forfeited = Some(seconds);
            if call.id.replace(id.clone()).is_none() {
                write(&mut self.journal, &key, &call)?;
            }
            let fault;
            (self.forfeited, fault) = match self.client.answer(&id, &patience) {
                Ok(answer) => {
                    let samples = answer.samples(&qubits)?;
                    call.answer = Some(answer);
                    return write(&mut self.journal, &key, &call).map(|()| samples);
                }
                Err(Loss::Unknown(fault)) => return Err(fault),
                Err(Loss::Cancelled(fault)) => (Some(0.0), fault),
                Err(Loss::Failed(fault)) => (None, fault),
            };
            // An earlier attempt's problem that never ran is sent anew.
            if !is_resumed || matches!(fault, Fault::Interrupted | Fault::Deadline(_)) {
                return Err(fault);
            }
        }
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
        self.forfeited = None;
        self.call(request, interrupt).map_err(|fault| match fault {
            Fault::Interrupted => Halt::Interrupted,
            Fault::Refused(_) if self.graph_changed(interrupt) => {
                Halt::Solver(Fault::GraphChanged.to_string())
            }
            fault => Halt::Solver(fault.to_string()),
        })
    }

    fn limits(&self) -> Limits {
        self.solver.limits(&self.properties)
    }

    fn forfeited_seconds(&self) -> Option<f64> {
        self.forfeited
    }
}

fn labelled(job: &Value, label: &str) -> Value {
    let mut job = job.clone();
    job["label"] = label.into();
    job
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
