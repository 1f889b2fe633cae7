//! The network's own figures.

use leptos::prelude::*;
use shared::run::Verdict;
use shared::text::{counted, duration, grouped, rounded, share};

use super::shown::Shown;

pub(super) fn figures(shown: Shown) -> AnyView {
    let figures = move || {
        let (run, overview) = (shown.run.get_value(), shown.overview());
        let (report, network) = (&run.report, &run.report.document.network);
        let recounted =
            overview.and_then(|overview| Some(Verdict::new(network, overview.fit?, overview.known)));
        let verdict = recounted.or(report.verdict());
        let errors = verdict.map_or(report.document.errors, |verdict| verdict.fit.errors());
        let split = verdict.map(|Verdict { fit, .. }| {
            format!(" ({}, {})", counted(fit.missed, "missed one"), counted(fit.false_ones, "false one"))
        });
        let compression = verdict.map_or_else(|| report.compression(), |verdict| verdict.compression);
        let others = [
            (
                "Description",
                verdict
                    .map(|verdict| format!("{} of its length with no network", share(verdict.description))),
            ),
            (
                "Compression",
                compression
                    .map(|times| format!("{}×, in {}", rounded(times), counted(network.bits(), "bit"))),
            ),
            ("Time", Some(duration(report.document.seconds))),
        ];
        view! {
            <div><dt>"Errors"</dt><dd><span data-testid="error-count">{grouped(errors)}</span>{split}</dd></div>
            {others.map(|(name, value)| value.map(|value| view! { <div><dt>{name}</dt><dd>{value}</dd></div> }))}
        }
    };
    view! { <dl class="facts" data-testid="figures">{figures}</dl> }.into_any()
}
