use leptos::prelude::*;
use leptos::task::spawn_local;

use crate::browser::files;

/// Buttons that save a drawing, and its numbers if it has any.
#[component]
pub fn Exports(
    #[prop(into)] svg: Signal<String>,
    #[prop(into)] title: Signal<String>,
    #[prop(optional)] csv: Option<Callback<(), Vec<u8>>>,
) -> impl IntoView {
    let save = move |format: &str| match (format, csv) {
        ("CSV", Some(csv)) => files::download_bytes(&csv.run(()), &title.get(), "csv"),
        ("SVG", _) => files::download_bytes(svg.get().as_bytes(), &title.get(), "svg"),
        _ => {
            let (svg, title) = (svg.get(), title.get());
            spawn_local(async move { drop(files::download_png(&svg, title).await) });
        }
    };
    let button = move |format: &'static str| {
        view! {
            <button type="button" class="quiet" aria-label=move || format!("{} as {format}", title.get()) on:click=move |_| save(format)>
                {format}
            </button>
        }
    };
    let formats = ["SVG", "PNG"].into_iter().chain(csv.map(|_| "CSV"));
    view! { <span class="exports">{formats.map(button).collect_view()}</span> }.into_any()
}
