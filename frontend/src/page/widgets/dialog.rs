use leptos::html;
use leptos::prelude::*;

/// A modal dialog whose contents are made anew each time it opens.
#[component]
pub fn Dialog(title: &'static str, open: RwSignal<bool>, children: ChildrenFn) -> impl IntoView {
    let dialog = NodeRef::<html::Dialog>::new();
    let shown = Memo::new(move |_| open.get());
    Effect::new(move || match (dialog.get(), shown.get()) {
        (Some(dialog), true) => drop(dialog.show_modal()),
        (Some(dialog), false) => dialog.close(),
        (None, _) => {}
    });
    view! {
        <dialog
            node_ref=dialog
            aria-label=title
            on:close=move |_| open.try_update(|open| *open = false).unwrap_or_default()
        >
            <div class="heading">
                <h2>{title}</h2>
                <button type="button" class="quiet" on:click=move |_| open.set(false)>
                    "Close"
                </button>
            </div>
            {move || shown.get().then(|| children())}
        </dialog>
    }
    .into_any()
}
