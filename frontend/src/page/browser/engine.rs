//! The page's end of a worker.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;
use std::sync::Arc;

use frontend::{Reply, Request, Task};
use futures_channel::oneshot;
use js_sys::{Array, Uint8Array};
use leptos::prelude::*;
use leptos::task::spawn_local;
use wasm_bindgen::{JsCast, JsValue};
use web_sys::{Blob, MessageEvent, Worker};

use super::handler;
use crate::model::{Data, Run};

const LOST: &str = "the worker stopped, most likely because the browser ran out of memory. Try a smaller tensor or a lower rank, or use the command line";

pub enum Stop {
    Cancelled,
    Failed(String),
}

pub type Answer = Result<(Reply, Vec<u8>), Stop>;
type Listener = Rc<dyn Fn(Reply, Vec<u8>)>;

/// A worker that starts when first needed, and again after it is cancelled or lost. Any helpers of its own end with it.
#[derive(Clone, Copy)]
pub struct Engine(StoredValue<Rc<RefCell<Line>>, LocalStorage>);

#[derive(Default)]
struct Line {
    worker: Option<Worker>,
    /// Until the worker is ready, the messages that wait for it.
    unsent: Option<Vec<Array>>,
    /// In the order of asking, which is the order of answering.
    waiting: VecDeque<(oneshot::Sender<Answer>, Listener)>,
}

impl Engine {
    pub fn new() -> Self {
        Self(StoredValue::new_local(Rc::default()))
    }

    /// The one that reads files and answers questions, on every page.
    pub fn inspector() -> Self {
        expect_context()
    }

    pub fn ask(
        self,
        task: Task,
        data: Option<&Data>,
        run: Option<&Run>,
    ) -> impl Future<Output = Answer> + use<> {
        self.follow(task, data, run, Rc::new(|_, _| {}))
    }

    /// As [`ask`](Self::ask), with a listener for the replies that come before the last.
    pub fn follow(
        self,
        task: Task,
        data: Option<&Data>,
        run: Option<&Run>,
        listener: Listener,
    ) -> impl Future<Output = Answer> + use<> {
        self.send(task, data, [None, None], run, listener)
    }

    /// As [`follow`](Self::follow), for a search that may have a start.
    pub fn search(
        self,
        task: Task,
        data: Option<&Data>,
        start: Option<Blob>,
        listener: Listener,
    ) -> impl Future<Output = Answer> + use<> {
        self.send(task, data, [None, start], None, listener)
    }

    /// About a run, and a file that takes the place of its data's.
    pub fn about_file(
        self,
        task: Task,
        data: Option<&Data>,
        file: Option<Blob>,
        run: &Run,
    ) -> impl Future<Output = Answer> + use<> {
        self.send(task, data, [file, None], Some(run), Rc::new(|_, _| {}))
    }

    /// Asks again whenever `task` changes. One request is out at a time, so a dragged slider builds no backlog.
    pub fn keep_up(
        self,
        task: Box<dyn Fn() -> Option<Task>>,
        data: Option<Data>,
        run: Option<Arc<Run>>,
        receive: Rc<dyn Fn(Task, Answer)>,
    ) {
        let (next, busy) = (RwSignal::new(None), RwSignal::new(false));
        Effect::new(move || next.set(task()));
        Effect::new(move || {
            next.track();
            let Some(task) = (!busy.get()).then(|| next.write_untracked().take()).flatten() else { return };
            busy.set(true);
            let (answer, receive) = (self.ask(task.clone(), data.as_ref(), run.as_deref()), receive.clone());
            spawn_local(async move {
                receive(task, answer.await);
                busy.try_set(false);
            });
        });
    }

    fn send(
        self,
        task: Task,
        data: Option<&Data>,
        [file, start]: [Option<Blob>; 2],
        run: Option<&Run>,
        listener: Listener,
    ) -> impl Future<Output = Answer> + use<> {
        let request = Request {
            data: data.map(|data| (data.key, data.source.clone())),
            result: run.map(|run| (run.key, run.record.peek().annotations.clone())),
            task,
            cores: cores(),
        };
        let json = serde_json::to_string(&request).unwrap_or_default();
        let file = file.or_else(|| data?.blob.clone());
        let message =
            Array::of3(&json.into(), &file.into(), &start.or(run.map(|run| run.blob.clone())).into());
        let (sender, receiver) = oneshot::channel();
        self.warm_up();
        let line = self.0.get_value();
        let line = &mut *line.borrow_mut();
        line.waiting.push_back((sender, listener));
        match (&mut line.unsent, &line.worker) {
            (_, None) => line.end(|| Stop::Failed("this browser could not start a Web Worker".into())),
            (Some(unsent), _) => unsent.push(message),
            (None, Some(worker)) => drop(worker.post_message(&message)),
        }
        async { receiver.await.unwrap_or(Err(Stop::Cancelled)) }
    }

    /// Starts the worker, if it is not running.
    pub fn warm_up(self) {
        let line = self.0.get_value();
        let script = document()
            .document_element()
            .and_then(|root| root.get_attribute("data-worker"))
            .unwrap_or_default();
        let Some(Ok(worker)) = line.borrow().worker.is_none().then(|| Worker::new(&script)) else { return };
        let (receiving, failing) = (line.clone(), line.clone());
        worker.set_onmessage(Some(&handler(move |event| {
            receive(&receiving, &event.unchecked_into::<MessageEvent>().data())
        })));
        worker.set_onerror(Some(&handler(move |event| {
            event.unchecked_into::<web_sys::Event>().prevent_default();
            let line = &mut *failing.borrow_mut();
            let reason = if line.unsent.is_some() {
                "the worker could not be loaded. Check the connection, and try again"
            } else {
                LOST
            };
            line.end(|| Stop::Failed(reason.into()));
        })));
        *line.borrow_mut() =
            Line { worker: Some(worker), unsent: Some(Vec::new()), waiting: VecDeque::new() };
    }

    /// Ends the worker for good or until it is next needed, and so frees its memory.
    pub fn close(self) {
        self.0.try_with_value(|line| line.borrow_mut().end(|| Stop::Cancelled));
    }

    /// Ends the worker at once, if it has anything to do.
    pub fn cancel(self) {
        let line = self.0.get_value();
        if !line.borrow().waiting.is_empty() {
            line.borrow_mut().end(|| Stop::Cancelled);
        }
    }
}

impl Line {
    fn end(&mut self, stop: impl Fn() -> Stop) {
        if let Some(worker) = self.worker.take() {
            worker.set_onmessage(None);
            worker.set_onerror(None);
            worker.terminate();
        }
        self.waiting.drain(..).for_each(|(sender, _)| drop(sender.send(Err(stop()))));
    }
}

pub fn cores() -> usize {
    (window().navigator().hardware_concurrency() as usize).max(1)
}

fn receive(line: &RefCell<Line>, message: &JsValue) {
    let message = Array::from(message);
    let reply = serde_json::from_slice(message.get(0).as_string().unwrap_or_default().as_bytes())
        .unwrap_or_else(|error| Reply::Failed(error.to_string()));
    let (bytes, mut line) = (Uint8Array::from(message.get(1)).to_vec(), line.borrow_mut());
    match reply {
        Reply::Ready => {
            for message in line.unsent.take().unwrap_or_default() {
                line.worker.iter().for_each(|worker| drop(worker.post_message(&message)));
            }
        }
        Reply::Progress(_) | Reply::BestSoFar(_) | Reply::Drawn(_) => {
            let listener = line.waiting.front().map(|(_, listener)| listener.clone());
            drop(line);
            if let Some(listener) = listener {
                listener(reply, bytes);
            }
        }
        last => {
            let answer =
                if let Reply::Failed(reason) = last { Err(Stop::Failed(reason)) } else { Ok((last, bytes)) };
            if let Some((sender, _)) = line.waiting.pop_front() {
                drop(sender.send(answer));
            }
        }
    }
}

impl Stop {
    pub fn reason(self) -> String {
        match self {
            Self::Cancelled => "it was interrupted".into(),
            Self::Failed(reason) => reason,
        }
    }
}

/// Why an answer is not the one that was wanted.
pub fn reason(answer: Answer) -> String {
    answer.err().map(Stop::reason).unwrap_or_default()
}
