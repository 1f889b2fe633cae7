//! What `decompose` says of its result.

use shared::run::Report;
use shared::story::holdout_sentence;
use shared::text::{counted, duration, rounded};

/// The verdict first, and then how the network came about.
pub(super) fn summary(report: &Report) -> Vec<String> {
    let (document, verdict) = (&report.document, report.verdict());
    let qpu = document.qpu.as_ref().map(|qpu| {
        let mark = if qpu.simulated { " (simulated)" } else { "" };
        let unanswered = report.qpu_use.as_ref().map(|usage| usage.unanswered).filter(|&calls| calls > 0);
        let lost = unanswered.map(|calls| format!(" ({calls} unanswered)")).unwrap_or_default();
        format!("{}{lost} in {}{mark}", counted(qpu.calls as u64, "QPU call"), duration(qpu.access_seconds))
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
        holdout_sentence(report),
    ];
    let notes = report.caveats().into_iter().map(|caveat| format!("note: {caveat}"));
    lines.into_iter().flatten().chain(notes).collect()
}
