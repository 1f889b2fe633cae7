//! A file may be dropped anywhere, on any page. Left to itself, the browser would leave the page for it.

use leptos::ev;
use leptos::prelude::*;

use super::WorkbenchState;
use crate::browser::files;
use crate::route::Route;

pub fn take_drops(workbench: WorkbenchState, route: RwSignal<Route>) {
    let outline = |is_on: bool| {
        drop(document().body().map(|body| body.toggle_attribute_with_force("data-dropping", is_on)))
    };
    // Text may still be dragged into a field.
    let has_files = |event: &ev::DragEvent| {
        event.data_transfer().is_some_and(|held| held.types().includes(&"Files".into(), 0))
    };
    window_event_listener(ev::dragover, move |event| {
        if has_files(&event) {
            event.prevent_default();
            outline(true);
        }
    });
    window_event_listener(ev::dragleave, move |_| outline(false));
    window_event_listener(ev::drop, move |event| {
        outline(false);
        if has_files(&event) {
            files::dropped(&event, move |file| {
                workbench.open_file(file);
                // The experiments take the workbench's data.
                if route.get_untracked() != Route::Experiments {
                    Route::Workbench.visit(route);
                }
            });
        }
    });
}
