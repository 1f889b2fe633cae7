use leptos::ev;
use leptos::prelude::*;
use leptos::task::spawn_local;

use super::{CopyButton, Notice, Notices};
use crate::work::{Link, links};

/// Some of this browser's own links.
pub fn link_list(links: Memo<Vec<Link>>) -> AnyView {
    let key = |link: &Link| (link.id.clone(), link.is_outdated);
    view! { <ul class="kept"><For each=move || links.get() key children=row /></ul> }.into_any()
}

fn row(Link { id, url, delete_key, title, is_outdated }: Link) -> AnyView {
    let (is_sure, notice) = (RwSignal::new(false), RwSignal::new(None));
    let (key, copied) = (delete_key.clone(), url.clone());
    let delete = move |event: ev::MouseEvent| {
        let (id, key) = (id.clone(), key.clone());
        // The second click of a double click is no consent.
        if std::mem::replace(&mut *is_sure.write(), true) && event.detail() < 2 {
            spawn_local(async move {
                _ = notice.try_set(links::delete(&id, &key).await.err().map(Notice::Fault))
            });
        }
    };
    view! {
        <li>
            <b>{title}</b>
            <a href=url.clone() data-testid="share-link">{url.clone()}</a>
            <span>{is_outdated.then_some("It lacks your later changes.")}</span>
            // Folded, as the workbench may be on a projector.
            <details><summary>"Its key, to delete it elsewhere"</summary><code data-testid="delete-key">{delete_key}</code></details>
            <div class="actions">
                <CopyButton label="Copy link" text=move || copied.clone() />
                <button type="button" on:click=delete>{move || if is_sure.get() { "Delete for good" } else { "Delete" }}</button>
            </div>
            <Notices notice />
        </li>
    }
    .into_any()
}
