//! A result as one HTML file that stands alone: no script, and nothing fetched.

use super::theme::{MUTED, RULE};
use super::{Chart, Mosaic, View, diagram, pattern_colour, summary};
use crate::data::text::{counted, escaped, grouped, whole_share};
use crate::explain::citation;
use crate::explain::story::{Card, Overview, Side, Standing, Story, Voice};

/// The cards in a report. The patterns' CSV has them all.
const CARDS: usize = 100;
const EXCERPT_CARDS: usize = 8;
/// Each rule keeps within the class `boolweave`.
const STYLE: &str = include_str!("report.css");
/// A side with more members than this is not spelled out in full.
const MEMBERS: usize = 2000;

pub fn report(story: &Story) -> String {
    let (report, overview) = (story.report, story.overview(Voice::Guest));
    let document = &report.document;
    let title = escaped(document.title.as_deref().unwrap_or("A Boolweave result"));
    let errors = counted(overview.fit.map_or(document.errors, |fit| fit.errors()), "error");
    let checked = if overview.is_recounted { "counted against the data" } else { "as reported" };
    let seed = report.asked().map(|request| format!(", seed {}", request.settings.seed)).unwrap_or_default();
    format!(
        r#"<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>{title}</title><style>{STYLE}</style></head><body><main class="boolweave">
<h1>{title}</h1>
{findings}<h2>How it was found</h2>
{method}{diagram}
{chart}
{source}</main></body></html>
"#,
        findings = findings(story, &overview, CARDS),
        method = tagged(
            "p",
            "method",
            &format!("{}{seed}: {errors}, {checked}. Made with Boolweave.", report.structure())
        ),
        source = tagged("p", "hint", &format!("The method is after {}.", citation::reference())),
        diagram = diagram(&document.network, &story.shown),
        chart = if document.trace.len() > 2 {
            Chart::errors_over_time(&document.trace).svg()
        } else {
            String::new()
        },
    )
}

/// The verdict, the figures and the first cards, to stand within another page, such as a notebook.
pub fn excerpt(story: &Story) -> String {
    let (report, findings) = (story.report, findings(story, &story.overview(Voice::Owner), EXCERPT_CARDS));
    let network = &report.document.network;
    let diagram = if network.is_cp() { String::new() } else { diagram(network, &story.shown) };
    let method = tagged("p", "hint", &format!("{}.", report.structure()));
    // The further classes keep a notebook from taking a label with two dollar signs for a formula.
    format!(
        r#"<div class="boolweave tex2jax_ignore mathjax_ignore"><style>{STYLE}</style>{findings}{diagram}{method}</div>"#
    )
}

fn tagged(tag: &str, class: &str, text: &str) -> String {
    format!("<{tag} class=\"{class}\">{}</{tag}>\n", escaped(text))
}

fn findings(story: &Story, overview: &Overview, cards: usize) -> String {
    let (report, document) = (story.report, &story.report.document);
    let note = report.note.iter().map(|note| Vec::from_iter(note.lines().map(escaped)).join("\n"));
    let note: String = note.map(|note| format!("<blockquote>{note}</blockquote>\n")).collect();
    let difference =
        overview.fit.filter(|fit| overview.is_recounted && fit.errors() != document.errors).map(|_| {
            format!(
                "This is not the data that was decomposed, on which the network has {}.",
                counted(document.errors, "error")
            )
        });
    let notices = report
        .interruption()
        .into_iter()
        .chain(overview.concern.iter().map(|concern| concern.text.clone()))
        .chain(overview.warning.clone())
        .chain(overview.common.iter().map(|line| format!("Merely common. {line}")))
        .chain(overview.mismatches.clone())
        .chain(difference)
        .chain(overview.holdout.clone())
        .chain(report.caveats());
    let notices: String = notices.map(|text| tagged("p", "notice", &text)).collect();
    let drawing = Mosaic::of(story, &View::default()).draw();
    format!(
        "{headline}{gloss}{note}{notices}{summary}<figure>{figure}{caption}</figure>\n{patterns}",
        headline = tagged("p", "verdict", &overview.headline),
        gloss = tagged("p", "hint", &format!("{} {}", overview.question, overview.gloss)),
        summary = match report.groups.is_some() && !overview.cards.is_empty() {
            true => format!("<figure>{}</figure>\n", summary(story, View::default().size[0])),
            false => String::new(),
        },
        figure = drawing.svg,
        caption = tagged("figcaption", "hint", &drawing.caption),
        patterns = patterns(story, overview, cards),
    )
}

fn patterns(story: &Story, Overview { cards, first_line, .. }: &Overview, most: usize) -> String {
    let (shown, names) = (&cards[..cards.len().min(most)], story.report.annotations().names);
    let mut html = String::new();
    let under =
        |parent: Option<usize>| shown.iter().enumerate().filter(move |(_, card)| card.parent() == parent);
    let article = |(pattern, card): (usize, &Card)| {
        article(pattern, card, names.get(&card.key), story.members(pattern))
    };
    for (pattern, card) in under(None) {
        if pattern == *first_line {
            html += "<h2>Single lines</h2><p class=\"hint\">Each only repeats one line of the data.</p>\n";
        } else if pattern == 0 {
            html += "<h2>Patterns</h2>\n";
        }
        html.extend([(pattern, card)].into_iter().chain(under(Some(pattern))).map(article));
    }
    if let Some(last) = shown.last().filter(|last| last.covered < 1.0) {
        html += &format!(
            "<p>These {} cover {} of what the network claims.</p>\n",
            shown.len(),
            whole_share(last.covered)
        );
    }
    html
}

fn article(pattern: usize, card: &Card, name: Option<&String>, members: Vec<Vec<String>>) -> String {
    let row = |(side, members): (&Side, Vec<String>)| {
        let fold = |summary: String| {
            format!("<details><summary>{summary}</summary>{}</details>", escaped(&members.join(" · ")))
        };
        let named = escaped(&side.in_words());
        let list = match side.more {
            _ if members.len() > MEMBERS => named,
            _ if side.is_ids => fold(grouped(side.size as u64)),
            0 => named,
            _ => fold(named),
        };
        format!(
            "<dt>{}</dt><dd>{list}{}</dd>",
            escaped(&side.mode),
            timeline(side, pattern).unwrap_or_default()
        )
    };
    let standing = card.standing.as_ref().map(|Standing { lift, sureness, parent, .. }| {
        let addition = parent.as_ref().map(|(_, addition)| escaped(addition)).unwrap_or_default();
        format!("<p><b>{lift}.</b> {sureness}. {addition}</p>")
    });
    let who = card.who.iter().map(|sentence| format!("<p>{}</p>", escaped(sentence)));
    let standing = String::from_iter(standing.into_iter().chain(who));
    let mut sides = Vec::from_iter(card.sides.iter().zip(members));
    sides.rotate_left(card.items.unwrap_or(0));
    format!(
        "<article{}><h3><svg width=\"14\" height=\"14\" aria-hidden=\"true\"><circle cx=\"7\" cy=\"7\" r=\"6\" fill=\"{}\"/></svg> {}. {}{}</h3><p class=\"hint\">{}</p>{standing}<dl>{}</dl></article>\n",
        if card.parent().is_some() { " class=\"finer\"" } else { "" },
        pattern_colour(pattern),
        card.number,
        name.map(|name| escaped(name) + ": ").unwrap_or_default(),
        escaped(&card.heading()),
        escaped(&Vec::from_iter(card.counts().into_iter().chain(card.contrast.as_deref())).join(" · ")),
        sides.into_iter().map(row).collect::<String>()
    )
}

/// When a pattern holds, if this side is one of times.
pub fn timeline(side: &Side, pattern: usize) -> Option<String> {
    const WIDTH: f64 = 240.0;
    let (steps, ends) = side.timeline.as_ref()?;
    let ([first, last], step) = (ends.each_ref().map(|label| escaped(label)), WIDTH / steps.len() as f64);
    let bar = |(nth, &percent): (usize, &u8)| {
        let height = (0.14 * f64::from(percent)).max(2.0);
        (percent > 0).then(|| format!("M{:.1} 15v-{height:.1}h{step:.1}v{height:.1}z", nth as f64 * step))
    };
    let bars: String = steps.iter().enumerate().filter_map(bar).collect();
    Some(format!(
        r#"<svg viewBox="0 0 {WIDTH} 29" width="{WIDTH}" height="29" role="img" aria-label="Timeline from {first} to {last}" font-size="10" fill="{MUTED}"><path d="M0 15.5h{WIDTH}" stroke="{RULE}"/><path d="{bars}" fill="{}"/><text y="27">{first}</text><text x="{WIDTH}" y="27" text-anchor="end">{last}</text></svg>"#,
        pattern_colour(pattern)
    ))
}
