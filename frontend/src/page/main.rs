//! The page. It draws; the worker computes.

mod browser;
mod command;
mod experiments;
mod learn;
mod model;
mod result;
mod route;
mod shared_result;
mod widgets;
mod workbench;

use leptos::prelude::*;
use route::{Link, Route};
use workbench::{Trail, WorkbenchState};

fn main() {
    console_error_panic_hook::set_once();
    leptos::mount::mount_to_body(App);
}

#[component]
fn App() -> impl IntoView {
    // Run state lives above the routes, so that a run outlasts a visit to another page.
    let route = Route::provide();
    let workbench = WorkbenchState::new();
    provide_context(workbench);
    provide_context(workbench.inspector);
    provide_context(Trail::new());
    provide_context(experiments::Lab::new());
    view! {
        <header class="masthead">
            <Link to=Route::Workbench class="brand">
                "Boolweave"
            </Link>
            <nav aria-label="Pages">
                <Link to=Route::Workbench>"Workbench"</Link>
                <Link to=Route::Experiments>"Experiments"</Link>
                <Link to=Route::Learn>"Learn"</Link>
            </nav>
        </header>
        {move || match route.get() {
            Route::Workbench => workbench::Workbench().into_any(),
            Route::Experiments => experiments::Experiments().into_any(),
            Route::Learn => learn::Learn().into_any(),
            Route::Shared(id) => view! { <shared_result::SharedResult id /> }.into_any(),
        }}
        <footer class="colophon">"The method is that of “the paper”: "{widgets::citation()}"."</footer>
        <widgets::Tip />
    }
}
