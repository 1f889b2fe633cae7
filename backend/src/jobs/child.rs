//! The process in which a job runs: the hidden `boolweave job`.

use std::collections::HashMap;
use std::io::{self, BufRead, Read, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError, mpsc};
use std::time::{Duration, Instant};

use shared::api::JobState;
use shared::experiment::{Outcomes, SweepRequest};
use shared::formats::{self, Data, Dataset};
use shared::qpu::Qpu;
use shared::run::{self, Ending, Host, Observer, Progress, TracePoint, analyse};

use super::protocol::{Order, Report, Signal, Work};
use crate::cli::Stopwatch;
use crate::dwave::{self, DwaveQpu, Journal};
use crate::storage::RESULT;

const PROGRESS_INTERVAL: Duration = Duration::from_millis(100);
const SNAPSHOT_INTERVAL: Duration = Duration::from_secs(2);

static CANCELLED: AtomicBool = AtomicBool::new(false);

pub fn main() -> io::Result<()> {
    let (mut line, mut upload) = (String::new(), Vec::new());
    io::stdin().read_line(&mut line)?;
    let mut order: Order = serde_json::from_str(&line)?;
    io::stdin().take(order.upload_bytes as u64).read_to_end(&mut upload)?;
    let (stored, acknowledgements) = mpsc::channel();
    std::thread::spawn(move || {
        for line in io::stdin().lock().lines().map_while(Result::ok) {
            match serde_json::from_str(&line) {
                Ok(Signal::Stored) => drop(stored.send(())),
                _ => CANCELLED.store(true, Ordering::Relaxed),
            }
        }
        // The worker is gone, and another will take the job over.
        std::process::exit(1);
    });
    confine(order.memory_bytes)?;

    let parts = std::mem::take(&mut order.parts);
    let worker = Worker {
        parts,
        acknowledgements: Mutex::new(acknowledgements),
        start: Instant::now(),
        next: Mutex::new([Instant::now(); 2]),
    };
    let (state, error) = match run(order, upload, &worker).unwrap_or_else(Ending::Failed) {
        Ending::Cancelled => (JobState::Cancelled, None),
        Ending::Failed(error) => (JobState::Failed, Some(error)),
        Ending::Done | Ending::TimeLimit | Ending::Budget => (JobState::Done, None),
    };
    report(&Report::End { state, error });
    Ok(())
}

/// Limits memory, and lowers the priority so that serving pages comes first.
fn confine(_memory_bytes: u64) -> io::Result<()> {
    #[cfg(unix)]
    {
        use rustix::process::{Resource, Rlimit, getrlimit, nice, setrlimit};
        let maximum = getrlimit(Resource::Data).maximum;
        setrlimit(
            Resource::Data,
            Rlimit { current: Some(_memory_bytes.min(maximum.unwrap_or(u64::MAX))), maximum },
        )?;
        nice(15)?;
    }
    Ok(())
}

fn run(order: Order, upload: Vec<u8>, worker: &Worker) -> Result<Ending, String> {
    let Order { mut spec, check_only, visitor_token, threads, .. } = order;
    let data = match &spec.work {
        Work::Sweep(SweepRequest { sweep, .. }) if sweep.data_shape.is_none() => None,
        _ => Some(
            formats::open(&upload, &spec.file_name, &spec.reading)
                .0
                .map_err(|refusal| refusal.to_string())?,
        ),
    };
    drop(upload);
    let shape = data.as_ref().map(|data| data.tensor.shape());
    match &spec.work {
        Work::Decompose(request) => request.validate(shape.unwrap_or_default())?,
        Work::Sweep(SweepRequest { sweep, .. }) if sweep.data_shape.as_deref() != shape => {
            return Err("the sweep's data_shape is not the file's shape".into());
        }
        Work::Sweep(SweepRequest { sweep, .. }) => sweep.validate()?,
    }
    // A tree packs every cell. Doing that now lets the check find out whether the memory allows it.
    let packs = !matches!(&spec.work, Work::Decompose(request) if request.model.takes_lists());
    let pack = |mut data: Data<'static>| {
        data.tensor = data.tensor.into_dense().map_err(|limit| limit.to_string())?.into();
        Ok::<_, String>(data)
    };
    let data = if packs { data.map(pack).transpose()? } else { data };
    if check_only {
        return Ok(Ending::Done);
    }
    let connect = || {
        let config = dwave::Config::load()?;
        let config = dwave::Config {
            token: visitor_token.map(Into::into).or(config.token),
            solver: spec.dwave_solver.or(config.solver),
            ..config
        };
        DwaveQpu::connect(&config, worker, &|| worker.cancelled())
    };
    let mut qpu = match spec.work.dwave_budget().is_some().then(connect).transpose() {
        Err(dwave::Fault::Interrupted) => return Ok(Ending::Cancelled),
        qpu => qpu.map_err(|fault| fault.to_string())?,
    };
    let threads = threads.unwrap_or_else(crate::cli::all_cores);
    match (&spec.work, data) {
        (Work::Decompose(request), Some(data)) => {
            let qpu = qpu.map(|qpu| Box::new(qpu) as Box<dyn Qpu>);
            let result = analyse(&data, request, Host { observer: worker, threads, qpu })
                .map_err(|invalid| invalid.0)?
                .with_fills(&data);
            worker.store(RESULT, result.to_json())?;
            Ok(result.document.ending)
        }
        (Work::Sweep(request), data) => {
            let dataset = data.map(Data::into_dataset).transpose().map_err(|limit| limit.to_string())?;
            run_sweep(request, dataset.as_ref(), qpu.as_mut(), threads, worker)
        }
        (Work::Decompose(_), None) => Err("the job has no file".into()),
    }
}

/// Goes on from the outcomes that an earlier attempt stored.
fn run_sweep(
    request: &SweepRequest,
    data: Option<&Dataset>,
    mut qpu: Option<&mut DwaveQpu<&Worker>>,
    threads: usize,
    worker: &Worker,
) -> Result<Ending, String> {
    let mut done: Outcomes =
        worker.parts.get(RESULT).and_then(|stored| serde_json::from_str(stored).ok()).unwrap_or_default();
    let trials = request.sweep.trials().len();
    for trial in done.outcomes.len()..trials {
        let host = Host {
            observer: &Stopwatch::new(&CANCELLED),
            threads,
            qpu: qpu.as_deref_mut().map(|qpu| qpu.for_trial(trial)),
        };
        match request.run(trial, data, &done.outcomes, host) {
            Ok(outcome) => done.outcomes.push(outcome),
            Err(Ending::Budget) => return Err("the sweep has spent its QPU budget".into()),
            Err(ending) => return Ok(ending),
        }
        worker.store(RESULT, serde_json::to_string(&done).map_err(|error| error.to_string())?)?;
        let point = TracePoint { seconds: worker.seconds(), work: 0, qpu_seconds: 0.0, errors: 0 };
        worker.report(
            &Progress {
                fraction: (trial + 1) as f64 / trials as f64,
                stage: format!("Trial {} of {trials}", trial + 1),
                point,
            },
            None,
        );
    }
    Ok(Ending::Done)
}

/// The parent process, as the engine's observer and as D-Wave's journal.
struct Worker {
    parts: HashMap<String, String>,
    acknowledgements: Mutex<mpsc::Receiver<()>>,
    start: Instant,
    /// When progress, and the best network, are next due.
    next: Mutex<[Instant; 2]>,
}

impl Worker {
    fn store(&self, name: &str, text: String) -> Result<(), String> {
        let acknowledgements = self.acknowledgements.lock().unwrap_or_else(PoisonError::into_inner);
        report(&Report::Store { name: name.to_owned(), text });
        acknowledgements.recv().map_err(|_| "the worker is gone".to_owned())
    }
}

impl Observer for Worker {
    fn seconds(&self) -> f64 {
        self.start.elapsed().as_secs_f64()
    }

    fn cancelled(&self) -> bool {
        CANCELLED.load(Ordering::Relaxed)
    }

    fn report(&self, progress: &Progress, best: Option<&dyn Fn() -> run::Report>) {
        let (now, [next_progress, next_snapshot]) =
            (Instant::now(), &mut *self.next.lock().unwrap_or_else(PoisonError::into_inner));
        if now >= *next_progress {
            *next_progress = now + PROGRESS_INTERVAL;
            report(&Report::Progress(serde_json::to_string(progress).unwrap_or_default()));
        }
        if let Some(best) = best.filter(|_| now >= *next_snapshot) {
            *next_snapshot = now + SNAPSHOT_INTERVAL;
            drop(self.store(RESULT, best().to_json()));
        }
    }
}

impl Journal for &Worker {
    fn read(&mut self, key: &str) -> Option<String> {
        self.parts.get(key).cloned()
    }

    fn write(&mut self, key: &str, entry: String) -> Result<(), String> {
        self.store(key, entry)
    }
}

/// If the worker is gone, the thread that reads its signals ends this process.
fn report(report: &Report) {
    drop(writeln!(io::stdout(), "{}", serde_json::to_string(report).unwrap_or_default()));
}
