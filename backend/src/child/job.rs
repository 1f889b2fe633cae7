//! Checking a job, and running it.

use std::ops::Range;
use std::time::{Duration, Instant};

use serde_json::{Map, Value, json};
use shared::api::JobState;
use shared::experiment::{Outcomes, SweepRequest};
use shared::formats::{self, Data, Dataset, Recipe};
use shared::qpu::Qpu;
use shared::run::{Aim, Ending, Progress, Report, Request, SolverKind, TracePoint};
use shared::samples::Sample;
use shared::{Estimator, Start};

use super::parent::Parent;
use super::protocol::{Origin, Run, Spec, StartSpec, Work};
use crate::dwave::{DwaveQpu, Fault, Profile};
use crate::storage::RESULT;

/// Storing a sweep's outcomes takes longer than a short trial, so it is done only this often.
const STORING: Duration = Duration::from_millis(200);

/// Reads the upload, and checks the settings against it. They gain those that a start brings.
pub(super) fn check(
    spec: &mut Spec,
    mut upload: Vec<u8>,
) -> Result<(Option<Data<'static>>, Option<Start>), String> {
    let bytes = spec.start.as_ref().map(|start| Vec::from_iter(upload.drain(start.bytes.clone())));
    let start =
        bytes.map(|bytes| Start::read(&bytes)).transpose().map_err(|fault| format!("the start: {fault}"))?;
    let earlier = start.as_ref().and_then(Start::report);
    if let (Work::Decompose(request), Some(StartSpec { given, .. })) = (&mut spec.work, &spec.start) {
        *request = completed(request, given, earlier)?;
    }
    let data = match &spec.work {
        Work::Sweep(SweepRequest { sweep, .. }) if sweep.data_shape.is_none() => None,
        _ => Some(read(spec, &upload, earlier)?),
    };
    drop(upload);
    let shape = data.as_ref().map(|data| data.tensor.shape());
    match &spec.work {
        Work::Decompose(request) => {
            request.validate(shape.unwrap_or_default())?;
            data.as_ref().map(|data| estimator(request, start.clone()).check_with(data)).transpose()?;
        }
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
    Ok((if packs { data.map(pack).transpose()? } else { data }, start))
}

/// The settings that were `given`, over those of an earlier result, as on the command line.
fn completed(
    sent: &Request,
    given: &Map<String, Value>,
    earlier: Option<&Report>,
) -> Result<Request, String> {
    const AIMED: [&str; 3] = ["network", "rank", "weight"];
    let sequel = earlier.map(Report::sequel);
    let Value::Object(mut fields) = sequel.as_ref().map_or(json!({}), |sequel| json!(sequel)) else {
        unreachable!("a request is an object")
    };
    if sequel.is_none_or(|sequel| given.contains_key("aim") && ![sequel.aim, Aim::Auto].contains(&sent.aim)) {
        fields.retain(|key, _| !AIMED.contains(&key.as_str()));
        let is_bare = !AIMED.iter().any(|key| given.contains_key(*key));
        fields.extend([
            ("network".into(), "auto".into()),
            ("aim".into(), if is_bare { "auto" } else { "rebuild" }.into()),
        ]);
    }
    fields.extend(given.clone());
    let mut request: Request = serde_json::from_value(fields.into()).map_err(|fault| fault.to_string())?;
    // The server has set the budget.
    if sent.settings.solver == SolverKind::Dwave {
        request.settings.qpu.budget = sent.settings.qpu.budget;
    }
    Ok(request)
}

fn estimator(request: &Request, start: Option<Start>) -> Estimator {
    start.into_iter().fold(request.clone().into(), Estimator::start)
}

fn read(
    Spec { origin, file_name, reading, .. }: &Spec,
    upload: &[u8],
    earlier: Option<&Report>,
) -> Result<Data<'static>, String> {
    match origin {
        Origin::File => match earlier.filter(|_| *reading == Recipe::default()) {
            Some(earlier) => earlier.open_later(upload, file_name, None).map(|(data, _)| data),
            None => formats::open(upload, file_name, reading).0,
        }
        .map_err(|refusal| refusal.to_string()),
        Origin::Result => Ok(Report::parse(upload)?.data().ok_or("the result does not include its data")?),
        Origin::Sample(id) => Ok(Sample::find(id).ok_or("there is no such sample")?.data()),
    }
}

/// Returns the job's next state, and its error.
pub(super) fn run(spec: Spec, run: Run, upload: Vec<u8>, parent: &Parent) -> (JobState, Option<String>) {
    let on_visitor_token = run.visitor_token.is_some();
    match work(spec, run, upload, parent).unwrap_or_else(Ending::Failed) {
        Ending::Done | Ending::TimeLimit | Ending::Budget => (JobState::Done, None),
        Ending::Cancelled => (JobState::Cancelled, None),
        Ending::Failed(error) if may_need_another_token(&error, on_visitor_token, parent) => {
            (JobState::WaitingForToken, Some(error))
        }
        Ending::Failed(error) => (JobState::Failed, Some(error)),
    }
}

/// Whether a job that has begun on D-Wave failed for its token, which may be mistyped or revoked. A visitor's
/// may also be another account's, which cannot see the calls; then the attempt gets no further than the last.
fn may_need_another_token(error: &str, on_visitor_token: bool, parent: &Parent) -> bool {
    let [earlier, now] = parent.journal_writers();
    (earlier || now) && Fault::blames_token(error) || on_visitor_token && earlier && !now
}

fn work(mut spec: Spec, run: Run, upload: Vec<u8>, parent: &Parent) -> Result<Ending, String> {
    let (data, start) = check(&mut spec, upload)?;
    let connect = || {
        let profile = Profile::load()?.overridden(run.visitor_token.map(Into::into), spec.dwave_solver);
        DwaveQpu::open(&profile, parent, &Parent::cancelled)
    };
    let mut qpu = match spec.work.dwave_budget().is_some().then(connect).transpose() {
        Err(Fault::Interrupted) => return Ok(Ending::Cancelled),
        qpu => qpu.map_err(|fault| fault.to_string())?,
    };
    match (&spec.work, data) {
        (Work::Decompose(request), Some(data)) => {
            let qpu = qpu.map(|qpu| Box::new(qpu) as Box<dyn Qpu>);
            let control = parent.control_with_reports(run.threads).qpu(qpu);
            let fitted = estimator(request, start).fit_with(&data, control)?;
            parent.store(RESULT, fitted.to_json().as_bytes(), true)?;
            Ok(fitted.ending().clone())
        }
        (Work::Sweep(request), data) => {
            let dataset = data.map(Data::into_dataset).transpose().map_err(|limit| limit.to_string())?;
            let trials = run.trials.unwrap_or_else(|| 0..request.sweep.trials().len());
            sweep(request, trials, dataset.as_ref(), qpu.as_mut(), run.threads, parent)
        }
        (Work::Decompose(_), None) => Err("the job has no file".into()),
    }
}

/// Goes on from the outcomes that an earlier attempt stored.
fn sweep(
    request: &SweepRequest,
    trials: Range<usize>,
    data: Option<&Dataset>,
    mut qpu: Option<&mut DwaveQpu<&Parent>>,
    threads: Option<usize>,
    parent: &Parent,
) -> Result<Ending, String> {
    let mut done: Outcomes =
        parent.parts.get(RESULT).and_then(|stored| serde_json::from_slice(stored).ok()).unwrap_or_default();
    let mut stored = Instant::now();
    let store = |done: &Outcomes| {
        parent.store(RESULT, &serde_json::to_vec(done).map_err(|error| error.to_string())?, true)?;
        parent.tell_progress(&sweep_progress(done.outcomes.len(), trials.len(), parent.seconds()));
        Ok::<_, String>(Instant::now())
    };
    let mut ending = Ending::Done;
    for trial in trials.clone().skip(done.outcomes.len()) {
        if stored.elapsed() > STORING {
            stored = store(&done)?;
        }
        let control = Parent::control(threads).qpu(qpu.as_deref_mut().map(|qpu| qpu.for_trial(trial)));
        match request.run_trial(trial, data, &done.outcomes, control) {
            Ok(outcome) => done.outcomes.push(outcome),
            Err(early) => {
                ending = early;
                break;
            }
        }
    }
    if !done.outcomes.is_empty() {
        store(&done)?;
    }
    if ending == Ending::Budget { Err("the sweep has spent its QPU budget".into()) } else { Ok(ending) }
}

pub fn sweep_progress(done: usize, trials: usize, seconds: f64) -> Progress {
    Progress {
        fraction: done as f64 / trials as f64,
        stage: format!("Trial {done} of {trials}"),
        point: TracePoint { seconds, work: 0, qpu_seconds: 0.0, errors: 0 },
    }
}
