//! What `decompose` says of its result.

use shared::Fitted;
use shared::story::{Card, Overview, Voice, holdout_sentence};
use shared::text::{counted, duration, rounded};

/// The terminal shows the first cards. `export --as report` has them all.
const CARDS: usize = 5;

/// The verdict first, and then how the network came about.
pub(super) fn summary(fitted: &Fitted) -> Vec<String> {
    let report = fitted.report();
    let story = report.groups.as_ref().and_then(|_| fitted.story(None).ok());
    let overview = story.map(|story| story.overview(Voice::Guest));
    let (document, verdict) = (&report.document, report.verdict());
    let qpu = document.qpu.as_ref().map(|qpu| {
        let mark = if qpu.simulated { " (simulated)" } else { "" };
        let unanswered = report.qpu_use.as_ref().map(|usage| usage.unanswered).filter(|&calls| calls > 0);
        let lost = unanswered.map(|calls| format!(" ({calls} unanswered)")).unwrap_or_default();
        format!("{}{lost} in {}{mark}", counted(qpu.calls as u64, "QPU call"), duration(qpu.access_seconds))
    });
    let mistakes = report.fit.filter(|_| overview.is_none()).map(|fit| {
        let [missed, false_ones] = [(fit.missed, "missed one"), (fit.false_ones, "false one")]
            .map(|(count, noun)| counted(count, noun));
        format!("{} ({missed}, {false_ones})", counted(fit.errors(), "error"))
    });
    let compression = verdict
        .filter(|_| overview.is_none())
        .and_then(|verdict| verdict.compression)
        .map(|times| format!("compression {}×", rounded(times)));
    let figures: Vec<String> =
        [mistakes, compression, Some(duration(document.seconds)), qpu].into_iter().flatten().collect();
    let findings = match &overview {
        Some(overview) => groups(overview),
        None => verdict.iter().map(ToString::to_string).collect(),
    };
    let lines = [
        Some(format!("{}: {}", report.structure(), figures.join(", "))),
        holdout_sentence(report),
        report.warning_on_totals().map(|warning| format!("warning: {warning} Try --aim groups.")),
        overview.and_then(|overview| overview.concern).map(|concern| format!("warning: {}", concern.text)),
    ];
    let notes = report.caveats().into_iter().map(|caveat| format!("note: {caveat}"));
    findings.into_iter().chain(lines.into_iter().flatten()).chain(notes).collect()
}

fn groups(overview: &Overview) -> Vec<String> {
    let card = |card: &Card| {
        let standing = card.standing.iter().flat_map(|standing| {
            let (number, figures) =
                (card.number, format!("{}: {}. {}.", card.title, standing.lift, standing.sureness));
            match card.items {
                Some(_) => vec![format!("{number:>2}. {}", card.heading()), format!("    {figures}")],
                None => vec![format!("{number:>2}. {figures}")],
            }
        });
        let who = card.who.iter().map(|sentence| format!("    {sentence}"));
        let addition =
            card.standing.iter().filter_map(|standing| Some(format!("    {}", standing.parent.as_ref()?.1)));
        let sides = card.other_sides().map(|side| {
            format!("    {}: {}{}", side.mode, side.members, if side.more > 0 { ", …" } else { "" })
        });
        Vec::from_iter(standing.chain(addition).chain(sides).chain(who))
    };
    let stems = overview.stems.iter().take(CARDS).map(|stem| format!("The labels leave out “{stem}”"));
    let common = overview.common.iter().map(|line| format!("Merely common. {line}"));
    let cards = overview.cards.iter().take(CARDS).flat_map(card);
    [overview.headline.clone()].into_iter().chain(stems).chain(common).chain(cards).collect()
}
