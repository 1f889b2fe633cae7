//! The reader's refusal and notices, with a button for each other reading.

use frontend::Preview;
use leptos::prelude::*;
use shared::formats::{Offer, Remark};

use super::Corrections;
use crate::widgets::sentence;

pub fn remarks(preview: &Preview, corrections: Corrections) -> AnyView {
    let button = move |Offer { label, change, .. }: Offer| {
        let take = move |_| corrections.change(|recipe| recipe.amend(change.clone()));
        view! { <button type="button" on:click=take>{label}</button> }
    };
    let worded = move |Remark { text, offers, .. }: Remark| {
        view! { <span>{sentence(&text)}</span>{offers.into_iter().map(button).collect_view()} }.into_any()
    };
    let refusal = preview.read.as_ref().err().cloned().map(|refusal| {
        view! { <div class="notice fault remark" role="alert">{worded(refusal)}</div> }
    });
    let notices =
        preview.notes.notices.iter().map(|notice| view! { <li class="remark">{worded(notice.clone())}</li> });
    view! { {refusal}<ul class="remarks">{notices.collect_view()}</ul> }.into_any()
}
