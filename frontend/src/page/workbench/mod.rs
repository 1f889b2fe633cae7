//! The workbench: data in, settings chosen, a result out.

mod address;
mod bench;
mod past;
mod preview;
mod reading;
mod running;
mod settings;
mod source;

pub use bench::Bench;
use leptos::ev;
use leptos::prelude::*;
pub use source::FilePicker;

use crate::result::{Comparison, ResultView};
use crate::widgets::Notices;

#[component]
pub fn Workbench() -> impl IntoView {
    let bench = expect_context::<Bench>();
    address::connect(bench);
    let dragging = RwSignal::new(false);
    let hover = move |event: ev::DragEvent| {
        event.prevent_default();
        dragging.set(true);
    };
    let drop_file = move |event: ev::DragEvent| {
        event.prevent_default();
        dragging.set(false);
        event
            .data_transfer()
            .and_then(|transfer| transfer.files()?.get(0))
            .into_iter()
            .for_each(|file| bench.open_file(file));
    };
    let empty = Memo::new(move |_| {
        bench.data.with(Option::is_none) && bench.run.with(Option::is_none) && !bench.running.get()
    });
    view! {
        <main
            class="workbench"
            class:empty=empty
            class:dragging=dragging
            on:dragover=hover
            on:dragleave=move |_| dragging.set(false)
            on:drop=drop_file
        >
            <div class="side">
                <source::SourcePanel show_samples=Signal::derive(move || !empty.get()) />
                <settings::SettingsPanel />
            </div>
            <div class="stage">
                <Notices notice=bench.notice />
                {move || {
                    if empty.get() {
                        source::Welcome().into_any()
                    } else {
                        view! { <h1 class="unseen">"Workbench"</h1> }.into_any()
                    }
                }}
                <running::Running />
                {move || {
                    bench
                        .run
                        .get()
                        .zip(bench.rival.get())
                        .map(|(run, rival)| {
                            view! { <Comparison runs=[run, rival] close=move || bench.rival.set(None) /> }
                        })
                }}
                {move || bench.run.get().map(|run| view! { <ResultView run /> })}
                <preview::PreviewPanel />
            </div>
            <past::PastRuns />
        </main>
    }
}
