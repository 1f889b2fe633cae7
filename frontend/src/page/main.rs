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
mod work;
mod workbench;

use leptos::prelude::*;
use route::{Link, Route};
use workbench::WorkbenchState;

fn main() {
    console_error_panic_hook::set_once();
    leptos::mount::mount_to_body(App);
    work::watch_other_tabs();
    leptos::task::spawn_local(work::upgrade::move_runs());
}

#[component]
fn App() -> impl IntoView {
    // Run state lives above the routes, so that a run outlasts a visit to another page.
    let route = Route::provide();
    let workbench = WorkbenchState::new();
    provide_context(workbench);
    provide_context(workbench.inspector);
    provide_context(experiments::Lab::new());
    workbench::take_drops(workbench, route);
    let go_home = Callback::new(move |()| workbench.go_home());
    view! {
        <header class="masthead">
            <Link to=Route::Workbench class="brand" first=go_home>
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
