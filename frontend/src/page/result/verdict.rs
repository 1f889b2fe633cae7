//! What a result explains, and how far that can be trusted.

use leptos::prelude::*;
use shared::story::{Concern, Overview};

use super::shown::Shown;
use super::tuning;
use crate::model::Run;
use crate::widgets::{Notice, Notices};

pub(super) fn verdict(shown: Shown) -> AnyView {
    let run = shown.run.get_value();
    let words = move || match shown.overview.get() {
        None => view! { <p class="headline pending">"Working out the patterns…"</p> }.into_any(),
        Some(Ok(overview)) => in_words(shown, &overview),
        Some(Err(reason)) => {
            let reported = shown.run.get_value().report.verdict().map(|verdict| verdict.to_string());
            let fault = Notice::Fault(format!("The patterns could not be worked out: {reason}"));
            view! { <p class="headline" data-testid="verdict">{reported}</p><Notices notice=Some(fault) /> }
                .into_any()
        }
    };
    let caveats = Some(run.report.caveats().join(" ")).filter(|caveats| !caveats.is_empty());
    view! {
        <div aria-live="polite">{words}</div>
        {run.report.note.clone().map(|note| view! { <blockquote data-testid="note"><b>"From the sender"</b>{note}</blockquote> })}
        <Notices notice=run.report.interruption().map(Notice::Note) />
        <Notices notice=caveats.map(Notice::Note) />
    }
    .into_any()
}

fn in_words(shown: Shown, overview: &Overview) -> AnyView {
    let concern = |Concern { text, remedy, .. }: Concern| {
        let button = remedy.and_then(|remedy| tuning::remedy(shown, remedy));
        view! { <div class="notice concern remark"><span>{text}</span>{button}</div> }
    };
    let (trust, forgery) = match shown.run.with_value(|run| trust(run, overview)) {
        Ok(trust) => (trust, None),
        Err(forgery) => ("", Some(Notice::Fault(forgery))),
    };
    view! {
        <div class="verdict" data-testid="verdict">
            <p class="headline">{overview.headline.clone()}</p>
            {(!trust.is_empty()).then(|| view! { <p class="hint">{trust}</p> })}
            {common(&overview.common)}
            <Notices notice=forgery />
            {overview.mismatches.iter().map(|text| view! { <p class="notice">{text.clone()}</p> }).collect_view()}
            {overview.warning.clone().map(|text| view! { <p class="notice concern" data-testid="warning">{text}</p> })}
            {overview.concern.clone().map(concern)}
        </div>
    }
    .into_any()
}

/// What the verdict's words mean, and what it was tested against.
pub(super) fn sureness(shown: Shown) -> Option<AnyView> {
    let overview = shown.overview()?;
    let resamples = overview.cards.first().is_some_and(|card| card.standing.is_some()).then_some(
        " Each was also looked for again in resamples, with a third of the data left out. One that came back in under four of five is marked unsure.",
    );
    let view = view! {
        <section class="card" data-testid="sureness">
            <h2>"How sure is it?"</h2>
            <p>{overview.gloss.clone()}{resamples}</p>
            {overview.holdout.clone().map(|text| view! { <p class="notice" data-testid="holdout">{text}</p> })}
            <p class="remark" data-testid="aim"><span>{overview.question.clone()}</span>{tuning::other_aim(shown)}</p>
        </section>
    };
    Some(view.into_any())
}

fn common(lines: &[String]) -> Option<AnyView> {
    let items = lines.iter().map(|line| view! { <p>{line.clone()}</p> }).collect_view();
    (!lines.is_empty()).then(|| {
        view! { <div class="notice" data-testid="common"><b>"What is merely common"</b>{items}</div> }
            .into_any()
    })
}

/// What is known of the figures of a result from elsewhere, or how a recount contradicts them.
fn trust(run: &Run, overview: &Overview) -> Result<&'static str, String> {
    let reported = run.report.document.errors;
    match overview.fit.filter(|_| overview.is_recounted).map(|fit| fit.errors()) {
        Some(errors) if errors != reported => Err(format!(
            "This result reports {reported} errors, but a recount against its own data gives {errors}"
        )),
        _ if !run.foreign => Ok(""),
        Some(_) if run.report.groups.is_some() => {
            Ok("The ones were recounted in this browser. The lifts and resamples are as reported.")
        }
        Some(_) => Ok("The figures were recounted in this browser, against the included data."),
        None if run.data.is_some() => Ok("The figures are as reported: recounting them would take too long."),
        None => Ok("The figures are as reported: the data is not included, so they cannot be recounted."),
    }
}
