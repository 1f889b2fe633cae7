//! The ways to get data onto the workbench.

use frontend::Source;
use leptos::prelude::*;
use shared::network::Kind;
use shared::run::{Ranks, Settings};
use shared::samples::Sample;
use web_sys::HtmlInputElement;

use super::WorkbenchState;
use super::address::default_recipe;
use crate::browser::files;
use crate::widgets::{Binding, Check, Choice, Dialog, Field, options};

#[component]
pub fn FilePicker() -> impl IntoView {
    let workbench = expect_context::<WorkbenchState>();
    let pick = move |event| {
        let input: HtmlInputElement = event_target(&event);
        input.files().and_then(|files| files.get(0)).into_iter().for_each(|file| workbench.open_file(file));
        // Else choosing the same file again, after mending it, would do nothing.
        input.set_value("");
    };
    view! {
        <label class="picker">
            <input type="file" class="unseen" on:change=pick />
            <b>"Choose or drop a file"</b>
            <span>"CSV, Excel, SPSS, Parquet, .npy and more, a folder, or a saved result"</span>
        </label>
    }
}

#[component]
pub fn SourcePanel(show_samples: Signal<bool>) -> impl IntoView {
    let workbench = expect_context::<WorkbenchState>();
    let (pasting, generating) = (RwSignal::new(false), RwSignal::new(false));
    let current = move || match workbench.work().source.clone() {
        Some(Source::Sample(id)) => id,
        _ => String::new(),
    };
    let choose = move |id: &str| {
        Sample::find(id).into_iter().for_each(|sample| workbench.open_sample(sample));
        Ok(())
    };
    let samples = || {
        [(String::new(), "–".to_owned())]
            .into_iter()
            .chain(Sample::all().map(|sample| (sample.id.into(), sample.title.into())))
            .collect::<Vec<_>>()
    };
    view! {
        <section class="panel">
            <h2>"Data"</h2>
            <FilePicker />
            <div class="pair">
                <button type="button" on:click=move |_| pasting.set(true)>
                    "Paste text"
                </button>
                <button type="button" on:click=move |_| generating.set(true)>
                    "Generate"
                </button>
            </div>
            {move || {
                show_samples
                    .get()
                    .then(|| {
                        view! {
                            <Choice label="Sample" bind=Binding::new(current, choose) options=samples() />
                        }
                    })
            }}
            <Dialog title="Paste a table" open=pasting>
                <Paste open=pasting />
            </Dialog>
            <Dialog title="Generate a tensor" open=generating>
                <Generate open=generating />
            </Dialog>
        </section>
    }
}

#[component]
fn Paste(open: RwSignal<bool>) -> impl IntoView {
    let (workbench, text) = (expect_context::<WorkbenchState>(), RwSignal::new(String::new()));
    let read = move |_| {
        workbench.open_data("Pasted text", files::blob(text.get().as_bytes(), "text/plain"));
        open.set(false);
    };
    view! {
        <label class="field">
            "Cells copied from a spreadsheet, or any table as text"
            <textarea rows="10" on:input=move |event| text.set(event_target_value(&event))></textarea>
        </label>
        <button type="button" class="primary" on:click=read>
            "Read it"
        </button>
    }
}

#[component]
fn Generate(open: RwSignal<bool>) -> impl IntoView {
    let workbench = expect_context::<WorkbenchState>();
    let recipe = RwSignal::new(match workbench.data.get_untracked().map(|data| data.source) {
        Some(Source::Planted(recipe)) => recipe,
        _ => default_recipe(),
    });
    let generate = move |event: leptos::ev::SubmitEvent| {
        event.prevent_default();
        let recipe = recipe.get();
        let (network, rank) = (recipe.network, Ranks::Fixed(vec![recipe.rank]));
        let settings = Settings { network, rank, ..workbench.request.get().settings };
        workbench.open_built_in(Source::Planted(recipe), settings.into());
        open.set(false);
    };
    let key = move |key| Binding::key(recipe, key);
    view! {
        <p>"A random network is multiplied out and some cells are flipped, as in the paper."</p>
        <form class="fields" on:submit=generate>
            <Choice label="Planted network" bind=key("network") options=options(Kind::name) />
            <Field label="Sizes of the modes" bind=key("shape") />
            <Field label="Planted rank" bind=key("rank") />
            <Field label="Seed of the data" bind=key("seed") />
            <Field label="Share flipped" bind=key("noise") />
            <Field label="Share missing" bind=key("missing") />
            <div class="wide">
                <Check label="Aim for half ones (the paper does not)" bind=key("balanced") />
            </div>
            <button class="primary wide">"Make the tensor"</button>
        </form>
    }
}
