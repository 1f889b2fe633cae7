//! What a result explains, and how far its figures can be trusted.

use std::sync::Arc;

use frontend::{Reply, Task};
use leptos::prelude::*;
use leptos::task::spawn_local;
use shared::run::{Report, Verdict};
use shared::text::{counted, duration, grouped, rounded, share};

use crate::model::Run;
use crate::widgets::{Notice, Notices};
use crate::workbench::Bench;

#[derive(Clone, Copy, PartialEq)]
struct Counts {
    errors: u64,
    /// A result of the first release has none, unless it can be recounted.
    verdict: Option<Verdict>,
}

#[component]
pub fn Headline(run: Arc<Run>) -> impl IntoView {
    let counts = RwSignal::new(Counts { errors: run.report.document.errors, verdict: run.report.verdict() });
    let (trust, caveats) = (recount(run.clone(), counts), run.report.caveats().join(" "));
    view! {
        {move || figures(&run.report, counts.get())}
        <Notices notice=(!caveats.is_empty()).then_some(Notice::Note(caveats)) />
        <Notices notice=trust />
    }
    .into_any()
}

fn figures(report: &Report, Counts { errors, verdict }: Counts) -> AnyView {
    let tile = |(name, value, meaning): (&'static str, String, String)| {
        view! {
            <div>
                <dt>{name}</dt>
                <dd>{value}</dd>
                <dd class="meaning">{meaning}</dd>
            </div>
        }
    };
    let tiles = verdict.into_iter().flat_map(|verdict| {
        let (ones, covered) = (counted(verdict.fit.ones, "one"), counted(verdict.fit.covered(), "cell"));
        [
            ("Ones explained", share(verdict.explained), format!("of the data’s {ones}")),
            (
                "Covered cells that are ones",
                verdict.precision.map_or("–".into(), share),
                format!("of the {covered} that it covers"),
            ),
            ("Description", share(verdict.description), "of its length with no network".into()),
        ]
    });
    let warning = verdict
        .and_then(|verdict| verdict.warning())
        .map(|warning| view! { <p class="notice" role="status">{warning}</p> });
    let split = verdict.map(|Verdict { fit, .. }| {
        format!(" ({}, {})", counted(fit.missed, "missed one"), counted(fit.false_ones, "false one"))
    });
    let compression = verdict.map_or_else(|| report.compression(), |verdict| verdict.compression).map(|times| {
        view! {
            <div>
                <dt>"Compression"</dt>
                <dd>{format!("{}×, in {}", rounded(times), counted(report.document.network.bits(), "bit"))}</dd>
            </div>
        }
    });
    view! {
        <div class="verdict" data-testid="verdict">
            <dl class="facts large" hidden=verdict.is_none()>{tiles.map(tile).collect_view()}</dl>
            {warning}
            <dl class="facts">
                <div>
                    <dt>"Errors"</dt>
                    <dd><span data-testid="error-count">{grouped(errors)}</span>{split}</dd>
                </div>
                {compression}
                <div>
                    <dt>"Time"</dt>
                    <dd>{duration(report.document.seconds)}</dd>
                </div>
            </dl>
        </div>
    }
    .into_any()
}

/// Corrects the counts where the data is at hand, and says what is known of them.
fn recount(run: Arc<Run>, counts: RwSignal<Counts>) -> RwSignal<Option<Notice>> {
    let note = |text: &str| Some(Notice::Note(text.into()));
    let Counts { errors: reported, verdict } = counts.get_untracked();
    if run.data.is_none() || !run.foreign && verdict.is_some() {
        let unchecked =
            note("The figures are as reported: the data is not included, so they cannot be recounted");
        return RwSignal::new(unchecked.filter(|_| run.foreign));
    }
    let trust = RwSignal::new(note("Recounting the errors…"));
    let answer = expect_context::<Bench>().inspector.ask(Task::Recount, run.data.as_ref(), Some(&run));
    spawn_local(async move {
        let Ok((Reply::Fit { fit, known }, _)) = answer.await else {
            return drop(
                trust.try_set(Some(Notice::Fault(
                    "The figures are as reported: recounting them failed".into(),
                ))),
            );
        };
        let errors = fit.errors();
        counts.try_set(Counts {
            errors,
            verdict: Some(Verdict::new(&run.report.document.network, fit, known)),
        });
        trust.try_set(match errors == reported {
            true => note("The errors were recounted in this browser, against the included data")
                .filter(|_| run.foreign),
            false => Some(Notice::Fault(format!(
                "This result reports {reported} errors, but a recount against its own data gives {errors}"
            ))),
        });
    });
    trust
}
