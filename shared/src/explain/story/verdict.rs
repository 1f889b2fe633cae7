//! What the patterns explain, and what is wrong with them.

use serde::{Deserialize, Serialize};

use super::groups;
use crate::data::cost::Fit;
use crate::data::recipe::Structure;
use crate::data::text::{counted, grouped, whole_share};
use crate::result::tiling::Tiling;
use crate::result::{Holdout, Report, Verdict};
use crate::settings::{Model, Ranks, Weight};

/// Below this share of the ones, a fit is poor; and below this share of true claims, patterns are only tendencies.
const HALF: f64 = 0.5;
/// The totals' prediction is itself about this far off.
const SLIGHT: f64 = 1.03;

/// Whose data the reader is looking at.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Voice {
    Owner,
    Guest,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Concern {
    pub text: String,
    pub remedy: Option<Remedy>,
}

/// The likeliest way to a better result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Remedy {
    /// Leave the network, the rank and the weight to the description length.
    Automatic,
    HigherWeight,
    LowerWeight,
    /// Ask for a few blocks, though none pays for itself.
    FixedRank,
}

/// `6 patterns explain 81% of your 49,782 events, and 92% of what they claim is true.` Without a
/// tiling that covers the network, it speaks of the network. Of groups, it says how they stand against chance.
pub fn headline(report: &Report, tiling: Option<&Tiling>, fit: Option<Fit>, voice: Voice) -> String {
    let findings = findings(report, tiling, fit, voice);
    match report.edits() {
        0 => findings,
        edits => format!("{findings} Edited by hand: {}.", counted(edits.into(), "change")),
    }
}

fn findings(report: &Report, tiling: Option<&Tiling>, fit: Option<Fit>, voice: Voice) -> String {
    let count = |tiling: &Tiling| (tiling.first_line() as u64, (tiling.len() - tiling.first_line()) as u64);
    let (patterns, lines) = tiling.filter(|tiling| tiling.is_whole()).map_or((0, 0), count);
    let subject = match (patterns, lines) {
        (0, 0) => "The network".into(),
        (_, 0) => counted(patterns, "pattern"),
        (0, _) => counted(lines, "single line"),
        _ => format!("{} and {}", counted(patterns, "pattern"), counted(lines, "single line")),
    };
    let (s, they) = if patterns + lines > 1 { ("", "they") } else { ("s", "it") };
    let Some(fit) = fit else {
        let (errors, cells) =
            (grouped(report.document.errors), counted(report.document.known(), "known cell"));
        return format!("{subject} differ{s} from the data in {errors} of its {cells}.");
    };
    let ones =
        format!("{} {}", if voice == Voice::Owner { "your" } else { "the" }, counted(fit.ones, noun(report)));
    if let Some(found) = report.groups.as_ref().filter(|_| fit.ones > 0) {
        return groups::headline(report, found, &ones);
    }
    let portion = |part: u64, whole: u64| {
        if part == whole { "all".into() } else { whole_share(part as f64 / whole as f64) }
    };
    match fit.explained() {
        _ if fit.ones == 0 => "The data has no ones, so there is nothing to explain.".into(),
        0 if report.ended_too_soon() => format!("No pattern had been found yet in {ones}."),
        0 => format!("No pattern was found: the network explains nothing of {ones}."),
        explained => format!(
            "{subject} explain{s} {} of {ones}, and {} of what {they} claim{s} is true.",
            portion(explained, fit.ones),
            portion(explained, fit.covered())
        ),
    }
}

fn noun(report: &Report) -> &'static str {
    match report.reading.as_ref().map(|recipe| recipe.layout) {
        Some(Structure::Long) => "event",
        Some(Structure::Baskets) => "item",
        _ => "one",
    }
}

pub(super) fn gloss(report: &Report) -> String {
    let one = match noun(report) {
        "event" => "An event is a combination of labels that occurs; its repeats count once.",
        "item" => "An item counts once for each basket that holds it.",
        _ => "A one is a yes in the data.",
    };
    let pattern = match &report.groups {
        Some(groups) if groups.found.is_empty() => {
            "All that shows is that some labels are more common than others."
        }
        Some(_) => groups::GLOSS,
        None => "A pattern takes some labels from each side, and claims that all their combinations occur.",
    };
    format!("{one} {pattern}")
}

pub(super) fn question(report: &Report) -> &'static str {
    match report.groups {
        Some(_) => "The question answered: what goes together, beyond what is merely common?",
        None => "The question answered: which network rebuilds every cell best?",
    }
}

pub(super) fn concern(report: &Report, tiling: &Tiling, verdict: &Verdict, known: u64) -> Option<Concern> {
    if let Some(found) = &report.groups {
        return groups::concern(found);
    }
    let (fit, request) = (verdict.fit, report.asked());
    let is_automatic = request.is_some_and(|request| {
        (request.model, &request.settings.rank, request.objective.weight)
            == (Model::Auto, &Ranks::Auto, Weight::Auto)
    });
    let or_automatic = |remedy| if is_automatic { remedy } else { Some(Remedy::Automatic) };
    let (text, remedy) = match verdict.precision {
        _ if fit.errors() == 0 || report.ended_too_soon() => return None,
        _ if fit.explained() == 0 => {
            let cause = if is_automatic {
                "Nothing stands out from chance."
            } else {
                "These settings may not suit the data."
            };
            (cause.to_owned(), or_automatic(Some(Remedy::FixedRank)))
        }
        _ if verdict.explained < HALF => {
            let rest = whole_share(1.0 - verdict.explained);
            (
                format!("This is a poor fit: {rest} of the {}s lie in no pattern.", noun(report)),
                or_automatic(Some(Remedy::HigherWeight)),
            )
        }
        _ if verdict.description >= 1.0 => (
            "These patterns may be chance: they take as long to write down as the data itself.".into(),
            or_automatic(None),
        ),
        _ if 2 * tiling.first_line() < tiling.len() && report.document.network.is_cp() => (
            "This is a poor summary: it mostly repeats single lines of the data.".into(),
            or_automatic(Some(Remedy::HigherWeight)),
        ),
        Some(precision) if precision < HALF => {
            let outside = whole_share(fit.missed as f64 / (known - fit.covered()).max(1) as f64);
            let inside = whole_share(precision);
            let text = format!(
                "These patterns are tendencies, not rules: {inside} of their cells are filled, against {outside} of all others."
            );
            (text, Some(Remedy::LowerWeight))
        }
        _ => return None,
    };
    Some(Concern { text, remedy })
}

/// How the network fared on hidden cells, if any were hidden.
pub fn holdout_sentence(report: &Report) -> Option<String> {
    let holdout = report.holdout?;
    let hidden = format!("{} of the cells were hidden from the search", whole_share(holdout.share.get()));
    let ratio = |part: u64, whole: u64| whole_share(part as f64 / whole as f64);
    let ones = counted(holdout.ones, noun(report));
    Some(match (holdout.ones, holdout.claimed) {
        (0, _) => format!("{hidden}, but no one was among them, so they test nothing."),
        (_, 0) => {
            format!("{hidden}. The patterns find none of the {ones} among them: recall 0%, and no precision.")
        }
        _ => format!(
            "{hidden}. The patterns find {} of the {ones} among them (recall), and {} of what they claim there is true (precision). {}",
            ratio(holdout.found, holdout.ones),
            ratio(holdout.found, holdout.claimed),
            baseline(report, &holdout)
        ),
    })
}

/// What the precision is to be set against. Earlier releases did not record the totals' prediction.
fn baseline(report: &Report, holdout: &Holdout) -> String {
    let Some(share) = report.expected_share() else {
        return format!(
            "Blind guesses would be {} true.",
            whole_share(holdout.ones as f64 / holdout.cells as f64)
        );
    };
    let due = share * holdout.claimed as f64;
    let is_better = holdout.found as f64 > (due + 2.0 * (due * (1.0 - share)).sqrt()).max(SLIGHT * due);
    let judgement = if is_better { "" } else { ", so the patterns add nothing that this test can show" };
    format!("The totals alone predict {} there{judgement}.", whole_share(share))
}
