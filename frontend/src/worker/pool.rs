//! A worker's helpers. They share no memory, so the page needs no special headers.
//!
//! The leader starts them for one task, and passes its request on with a port and a seat for each. They end with
//! the task, or with the leader.

use std::cell::{Cell, RefCell};
use std::future::poll_fn;
use std::rc::Rc;

use async_trait::async_trait;
use futures_channel::mpsc::{UnboundedReceiver, UnboundedSender, unbounded};
use futures_util::StreamExt;
use js_sys::{Array, Date, Uint8Array};
use send_wrapper::SendWrapper;
use shared::Control;
use shared::solve::Pool;
use wasm_bindgen::prelude::*;
use web_sys::{MessageChannel, MessageEvent, MessagePort, Worker};

use crate::port::scope;

/// The milliseconds that a helper may take to load, and by which its clock stays behind the leader's.
const LOADING: i32 = 4000;
const LAG: f64 = 50.0;

pub struct Team {
    place: usize,
    workers: usize,
    /// When the task began, by [`Date::now`].
    began: f64,
    /// To each helper, or to the leader.
    lines: SendWrapper<Vec<Line>>,
}

struct Line {
    port: MessagePort,
    inbox: RefCell<UnboundedReceiver<Vec<u8>>>,
    is_broken: Cell<bool>,
    helper: Option<Worker>,
    /// They must live as long as they may be called.
    listeners: Vec<Closure<dyn Fn(MessageEvent)>>,
}

impl Team {
    /// `None` for one worker, or if this browser starts no others. The leader then works alone, to the same end.
    pub async fn recruit(request: &Array, workers: usize) -> Option<Self> {
        let hires = Option::<Vec<_>>::from_iter((1..workers).map(|_| Line::to_new_helper()))?;
        let (lines, ports): (Vec<_>, Vec<_>) = hires.into_iter().unzip();
        for line in &lines {
            line.receive().await.filter(|greeting| !greeting.is_empty())?;
        }
        let began = Date::now();
        for (place, (line, port)) in (1..).zip(lines.iter().zip(&ports)) {
            let message =
                request.concat(&Array::of4(port, &place.into(), &workers.into(), &(began + LAG).into()));
            line.helper.as_ref()?.post_message_with_transfer(&message, &Array::of1(port)).ok()?;
        }
        (workers > 1).then(|| Self { place: 0, workers, began, lines: SendWrapper::new(lines) })
    }

    /// If the request has come from a leader.
    pub fn join(request: &Array) -> Option<Self> {
        let (line, _) = Line::new(request.get(3).dyn_into().ok()?);
        let [place, workers, began] = [4, 5, 6].map(|at| request.get(at).as_f64());
        let lines = SendWrapper::new(vec![line]);
        Some(Self { place: place? as usize, workers: workers? as usize, began: began?, lines })
    }

    pub fn timing<'a>(&self, control: Control<'a>) -> Control<'a> {
        let began = self.began;
        control.clock(move || (Date::now() - began) / 1000.0)
    }

    /// Whether a helper was lost, most likely for want of memory.
    pub fn is_broken(&self) -> bool {
        self.lines.iter().any(|line| line.is_broken.get())
    }
}

#[async_trait(?Send)]
impl Pool for Team {
    fn place(&self) -> usize {
        self.place
    }

    fn workers(&self) -> usize {
        self.workers
    }

    fn send(&self, to: usize, message: &[u8]) {
        drop(self.lines[to.saturating_sub(1)].port.post_message(&Uint8Array::from(message)));
    }

    async fn receive(&self, from: usize) -> Option<Vec<u8>> {
        self.lines[from.saturating_sub(1)].receive().await
    }
}

impl Line {
    fn new(port: MessagePort) -> (Self, UnboundedSender<Vec<u8>>) {
        let (sender, inbox) = unbounded();
        let own = sender.clone();
        let listener = Closure::new(move |event: MessageEvent| match event.data().dyn_into::<Uint8Array>() {
            Ok(bytes) => drop(own.unbounded_send(bytes.to_vec())),
            Err(_) => own.close_channel(),
        });
        let (inbox, listeners) = (RefCell::new(inbox), vec![listener]);
        let line = Self { port, inbox, is_broken: Cell::new(false), helper: None, listeners };
        line.port.set_onmessage(Some(line.listeners[0].as_ref().unchecked_ref()));
        (line, sender)
    }

    /// With the port for the helper's end. The first message on it is a byte if the helper has loaded, and else empty.
    fn to_new_helper() -> Option<(Self, MessagePort)> {
        let (channel, helper) = (MessageChannel::new().ok()?, Worker::new(&scope().location().href()).ok()?);
        let (mut line, sender) = Self::new(channel.port1());
        let (greeter, is_greeted) = (sender.clone(), Cell::new(false));
        let greet = Rc::new(move |greeting: &[u8]| {
            if !is_greeted.replace(true) {
                drop(greeter.unbounded_send(greeting.into()));
            }
        });
        let late = greet.clone();
        let give_up = Closure::once_into_js(move || late(&[]));
        drop(scope().set_timeout_with_callback_and_timeout_and_arguments_0(give_up.unchecked_ref(), LOADING));
        let on_message = Closure::<dyn Fn(MessageEvent)>::new(move |_| greet(&[1]));
        let on_error = Closure::<dyn Fn(MessageEvent)>::new(move |event: MessageEvent| {
            event.prevent_default();
            sender.close_channel();
        });
        helper.set_onmessage(Some(on_message.as_ref().unchecked_ref()));
        helper.set_onerror(Some(on_error.as_ref().unchecked_ref()));
        line.listeners.extend([on_message, on_error]);
        line.helper = Some(helper);
        Some((line, channel.port2()))
    }

    async fn receive(&self) -> Option<Vec<u8>> {
        let message = poll_fn(|context| self.inbox.borrow_mut().poll_next_unpin(context)).await;
        self.is_broken.set(message.is_none());
        message
    }
}

impl Drop for Line {
    fn drop(&mut self) {
        self.port.set_onmessage(None);
        // So that a leader does not wait for a helper that has failed.
        drop(self.port.post_message(&JsValue::NULL));
        if let Some(helper) = &self.helper {
            helper.set_onmessage(None);
            helper.set_onerror(None);
            helper.terminate();
            self.port.close();
        }
    }
}
