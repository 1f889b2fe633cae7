//! What `decompose` says of its result.

use shared::run::{MAX_AUTOMATIC_RANK, Ranks, Report};
use shared::text::{counted, duration, rounded};

/// The verdict first, and then how the network came about.
pub(super) fn summary(report: &Report) -> Vec<String> {
    let (document, verdict) = (&report.document, report.verdict());
    let qpu = document.qpu.as_ref().map(|qpu| {
        let mark = if qpu.simulated { " (simulated)" } else { "" };
        format!("{} in {}{mark}", counted(qpu.calls as u64, "QPU call"), duration(qpu.access_seconds))
    });
    let mistakes = report.fit.map(|fit| {
        let [missed, false_ones] = [(fit.missed, "missed one"), (fit.false_ones, "false one")]
            .map(|(count, noun)| counted(count, noun));
        format!("{} ({missed}, {false_ones})", counted(fit.errors(), "error"))
    });
    let compression = verdict
        .and_then(|verdict| verdict.compression)
        .map(|times| format!("compression {}×", rounded(times)));
    let figures: Vec<String> =
        [mistakes, compression, Some(duration(document.seconds)), qpu].into_iter().flatten().collect();
    let lines = [
        verdict.map(|verdict| verdict.to_string()),
        Some(format!("{}: {}", report.structure(), figures.join(", "))),
        note(report),
    ];
    lines.into_iter().flatten().collect()
}

fn note(report: &Report) -> Option<String> {
    let chooses_rank = report.request.as_ref().is_some_and(|request| request.settings.rank == Ranks::Auto);
    if !report.compared.as_ref()?.finished {
        return Some("note: The comparison did not finish, so this network is no recommendation.".into());
    }
    (chooses_rank && report.document.network.rank() == MAX_AUTOMATIC_RANK)
        .then(|| format!("note: An automatic rank stops at {MAX_AUTOMATIC_RANK}; --rank takes more."))
}
