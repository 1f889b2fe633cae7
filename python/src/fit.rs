//! A fit runs on a thread of its own. The caller's thread stays free for what only it may do: to hear Ctrl-C, and to
//! run the callbacks.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::sync::{Mutex, PoisonError};
use std::thread;
use std::time::Duration;

use numpy::{PyArray1, PyReadonlyArray2};
use pyo3::exceptions::{PyBaseException, PyRuntimeError};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use shared::bits::BitMatrix;
use shared::run::Progress;
use shared::{Control, Estimator, SamplerCall, Start};

use crate::data::{Data, Options};
use crate::fitted::Fitted;
use crate::refusal;

/// Between two looks at the signals and the progress.
const PAUSE: Duration = Duration::from_millis(50);
/// As on a main thread.
const STACK_BYTES: usize = 8 << 20;

/// A call for the sampler, and where its reads go.
type Question = (SamplerCall, Sender<BitMatrix>);

#[derive(FromPyObject)]
pub enum Origin {
    Result(Py<Fitted>),
    File(PyBackedBytes),
}

/// The first exception, which may be Ctrl-C's, cancels the fit. It is returned with the best result so far.
#[pyfunction]
pub fn fit(
    py: Python,
    data: &Data,
    options: Options,
    start: Option<Origin>,
    threads: Option<usize>,
    on_progress: Py<PyAny>,
    sampler: Option<(Py<PyAny>, Option<usize>)>,
) -> PyResult<(Fitted, Option<Py<PyBaseException>>)> {
    let estimator = match start {
        None => Estimator::new(),
        Some(Origin::Result(fitted)) => Estimator::new().start(&fitted.get().0),
        Some(Origin::File(bytes)) => Estimator::new().start(Start::read(&bytes).map_err(refusal)?),
    };
    let estimator =
        estimator.options(options.iter().map(|(name, text)| (&**name, &**text))).map_err(refusal)?;
    let (sampler, problems) = sampler.unzip();
    let caller =
        Caller { on_progress, sampler, progress: Mutex::default(), is_cancelled: AtomicBool::new(false) };
    let (outcome, raised) = py.detach(|| {
        caller.attend(|questions| {
            let control = caller.control(problems.map(|problems| (problems, questions.clone())));
            estimator.fit_with(&data.inner, threads.into_iter().fold(control, Control::threads))
        })
    })?;
    match outcome {
        Ok(fitted) => Ok((Fitted(fitted), raised.map(|error| error.into_value(py)))),
        Err(fault) => Err(raised.unwrap_or_else(|| refusal(fault))),
    }
}

struct Caller {
    on_progress: Py<PyAny>,
    sampler: Option<Py<PyAny>>,
    /// The latest, until it is shown.
    progress: Mutex<Option<Progress>>,
    is_cancelled: AtomicBool,
}

impl Caller {
    fn control(&self, sampler: Option<(Option<usize>, Sender<Question>)>) -> Control<'_> {
        let control = (Control::new().timed())
            .cancel_when(|| self.is_cancelled.load(Ordering::Relaxed))
            .on_progress(|progress, _| drop(self.swap_progress(Some(progress.clone()))));
        let Some((problems, questions)) = sampler else { return control };
        control.sampler(problems, move |call| {
            let (answer, reads) = mpsc::channel();
            let reads = questions.send((call.clone(), answer)).ok().and_then(|()| reads.recv().ok());
            reads.ok_or_else(|| "the sampler raised an exception".into())
        })
    }

    fn swap_progress(&self, progress: Option<Progress>) -> Option<Progress> {
        std::mem::replace(&mut self.progress.lock().unwrap_or_else(PoisonError::into_inner), progress)
    }

    /// Serves `work` until it ends, and gives its outcome with the first exception.
    fn attend<T: Send>(
        &self,
        work: impl FnOnce(&Sender<Question>) -> T + Send,
    ) -> PyResult<(T, Option<PyErr>)> {
        let ((questions, inbox), mut raised) = (mpsc::channel(), None);
        thread::scope(|scope| {
            let engine = thread::Builder::new()
                .stack_size(STACK_BYTES)
                .spawn_scoped(scope, move || work(&questions))?;
            loop {
                let question = inbox.recv_timeout(PAUSE);
                if raised.is_none() {
                    raised = Python::attach(|py| self.serve(py, question.as_ref().ok())).err();
                    self.is_cancelled.store(raised.is_some(), Ordering::Relaxed);
                }
                if matches!(question, Err(RecvTimeoutError::Disconnected)) {
                    let defect =
                        |_| PyRuntimeError::new_err("the engine met a fault of its own; please report it");
                    return Ok((engine.join().map_err(defect)?, raised));
                }
            }
        })
    }

    fn serve(&self, py: Python, question: Option<&Question>) -> PyResult<()> {
        py.check_signals()?;
        if let Some(progress) = self.swap_progress(None) {
            let errors = progress.counts_errors().then_some(progress.point.errors);
            self.on_progress
                .call1(py, (progress.fraction, progress.stage, errors, progress.point.seconds))?;
        }
        let Some(((call, answer), sampler)) = question.zip(self.sampler.as_ref()) else { return Ok(()) };
        let (heads, tails, weights): (Vec<_>, Vec<_>, Vec<_>) = call.couplings.iter().copied().collect();
        let couplings =
            (PyArray1::from_vec(py, heads), PyArray1::from_vec(py, tails), PyArray1::from_vec(py, weights));
        let reads =
            sampler.call1(py, (PyArray1::from_slice(py, &call.linear), couplings, call.reads, call.seed))?;
        let reads: PyReadonlyArray2<bool> = reads.extract(py)?;
        let reads = reads.as_array();
        drop(answer.send(BitMatrix::from_fn(reads.ncols(), reads.nrows(), |variable, read| {
            reads[[read, variable]]
        })));
        Ok(())
    }
}
