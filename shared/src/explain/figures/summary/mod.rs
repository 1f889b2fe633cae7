//! The patterns against their items, with their sizes, their lifts and who is in them.

mod grid;
mod items;

use std::collections::BTreeSet;

use grid::{Grid, SMALL};
use items::Item;

use super::lettering::{width, wrapped};
use super::theme::{INK, MUTED, svg};
use crate::data::nouns::things;
use crate::data::text::{counted, grouped, whole_share};
use crate::explain::story::{Difference, Story, Voice, headline, times};

const SLIDE: [f64; 2] = [1280.0, 720.0];
const MOST_PATTERNS: usize = 8;
/// On a page, which can scroll.
const MOST_LINES: usize = 32;
/// The least and the most, in pixels.
const LINE: [f64; 2] = [17.0, 36.0];
const COLUMN: [f64; 2] = [74.0, 340.0];
const LABELS: [f64; 2] = [190.0, 400.0];

/// An SVG in the proportions of a slide, under this title or else the result's own.
pub fn slide(story: &Story, title: Option<&str>) -> String {
    let own = story.report.document.title.as_deref().unwrap_or("What goes together");
    draw(story, Some(title.filter(|title| !title.trim().is_empty()).unwrap_or(own)), SLIDE[0])
}

/// The same for a page that has its own title. It is wider than `width` if it has to be.
pub fn summary(story: &Story, width: f64) -> String {
    draw(story, None, width.clamp(200.0, 2000.0))
}

/// A line of words across the patterns: its label, and the lines of text in each column.
type Words = (String, Vec<Vec<String>>);

fn draw(story: &Story, title: Option<&str>, room: f64) -> String {
    let ((rows, modes), patterns) = (items::modes(story), story.tiling.len().min(MOST_PATTERNS));
    let tensor = story.tensor().filter(|tensor| tensor.shape().len() == 2);
    let (margin, columns) =
        (if title.is_some() { 36.0 } else { 2.0 }, patterns + usize::from(tensor.is_some()));
    let likely = items::choose(story, &modes, patterns, MOST_LINES, |_| 1);
    let longest = likely.iter().map(|item| width(&item.label, 15.0) + 12.0).fold(0.0, f64::max);
    let labels = longest.min(room - 2.0 * margin - COLUMN[0] * columns as f64).clamp(LABELS[0], LABELS[1]);
    let column = ((room - 2.0 * margin - labels) / columns as f64).clamp(COLUMN[0], COLUMN[1]);
    let mut grid =
        Grid { svg: String::new(), y: margin / 2.0, left: margin, labels, column, patterns, columns };
    let whole_width = room.max(grid.width() + 2.0 * margin).floor();
    let (across, [ink, muted]) =
        (room - 2.0 * margin, [INK, MUTED].map(|colour| format!(r#"fill="{colour}""#)));
    let bold = format!(r#"font-weight="700" {ink}"#);

    let verdict = headline(
        story.report,
        Some(story.tiling),
        story.report.verdict().map(|verdict| verdict.fit),
        Voice::Guest,
    );
    if let Some(title) = title {
        grid.lines(&wrapped(title, across, 1.08 * 27.0, 1), 27.0, &bold);
        grid.lines(&wrapped(&verdict, across, 15.0, 2), 15.0, &muted);
        grid.y += 6.0;
    }
    if patterns == 0 {
        story.common().iter().for_each(|line| {
            grid.lines(&wrapped(&format!("Merely common. {line}"), across, 18.0, 4), 18.0, &ink)
        });
        return svg(
            whole_width,
            if title.is_some() { SLIDE[1] } else { grid.y.ceil() },
            "img",
            &verdict,
            &grid.svg,
        );
    }
    grid.numbers(&story.numbers());
    let names =
        Vec::from_iter((0..patterns).map(|pattern| grid.wrap(story.name(pattern).unwrap_or_default(), 3)));
    grid.words("", &names, &bold);
    figures(story, rows, &grid).iter().for_each(|(label, cells)| grid.words(label, cells, &ink));
    grid.rule();

    let mut surest = story.differences(&story.profiles()).0;
    surest.dedup_by_key(|found| found.pattern);
    surest.retain(|found| found.pattern < patterns);
    let (who, key) = (who(&surest, &grid), key(story, rows, &surest, tensor.is_some()));
    let key = wrapped(&key, across, SMALL[0], 10);
    let below = SMALL[1] + Grid::height(&who) + 1.3 * SMALL[0] * key.len() as f64 + 22.0 + margin / 2.0;
    let height = title.map_or(MOST_LINES as f64 * 21.0, |_| SLIDE[1] - grid.y - below);
    let heading = |words: &str| wrapped(words, across, 1.06 * 13.0, 3);
    let items =
        items::choose(story, &modes, patterns, MOST_LINES.min((height / LINE[0]) as usize), |words| {
            heading(words).len()
        });
    let sections = Vec::from_iter(items.chunk_by(|a, b| a.heading == b.heading));
    let headings: usize = sections
        .iter()
        .filter_map(|section| section[0].heading.as_deref())
        .map(|words| heading(words).len())
        .sum();
    let line =
        ((height - headings as f64 * LINE[0]) / items.len() as f64).min(title.map_or(21.0, |_| LINE[1]));
    let mut shares =
        tensor.map(|tensor| items::shares(story, tensor, &items, patterns)).into_iter().flatten();
    for section in sections {
        section[0]
            .heading
            .iter()
            .for_each(|words| grid.lines(&heading(words), 13.0, &format!(r#"font-weight="700" {muted}"#)));
        for item in section {
            let members = Vec::from_iter((0..patterns).map(|pattern| has(story, pattern, item)));
            grid.item(item, &members, shares.next().as_ref(), [(0.62 * line).clamp(13.0, 15.0), line]);
        }
    }
    let more = |pattern: usize| {
        let all: usize = modes.iter().map(|&mode| story.tiling.sides(pattern)[mode].len()).sum();
        let more = all - items.iter().filter(|item| has(story, pattern, item)).count();
        Vec::from_iter((more > 0).then(|| format!("+{} more", grouped(more as u64))))
    };
    grid.words("", &Vec::from_iter((0..patterns).map(more)), &muted);
    if Grid::height(&who) > 0.0 {
        grid.rule();
        grid.words("Who differs most", &who, &ink);
    }
    grid.rule();
    grid.y += 4.0;
    grid.lines(&key, SMALL[0], &muted);
    let label = format!("The patterns against their items. {verdict}");
    svg(whole_width, if title.is_some() { SLIDE[1] } else { grid.y.ceil() + 2.0 }, "img", &label, &grid.svg)
}

fn has(story: &Story, pattern: usize, item: &Item) -> bool {
    story.tiling.blocks.factors[item.mode].get(item.index as usize, pattern)
}

/// The sizes, and then the lifts and resamples of groups, or how full other patterns are.
fn figures(story: &Story, rows: usize, grid: &Grid) -> Vec<Words> {
    let line = |label: &str, figure: &dyn Fn(usize) -> Option<String>| {
        let cells = Vec::from_iter(
            (0..grid.columns)
                .map(|column| figure(column).map(|words| grid.wrap(&words, 2)).unwrap_or_default()),
        );
        (Grid::height(&cells) > 0.0).then(|| (label.to_owned(), cells))
    };
    let (all, report) = (story.tiling.blocks.shape[rows], story.report);
    let own = |column: usize| Some(column).filter(|&column| column < grid.patterns);
    let size = |column: usize| {
        let size = own(column).map(|pattern| story.tiling.sides(pattern)[rows].len());
        Some(size.map_or(grouped(all as u64), |size| {
            format!("{} ({})", grouped(size as u64), whole_share(size as f64 / all as f64))
        }))
    };
    let group = |column: usize| report.group(own(column)?);
    let resamples = report.groups.as_ref().map(|groups| groups.resamples).filter(|&resamples| resamples > 0);
    let filled = |column: usize| {
        let key = story.tiling.key(own(column).filter(|_| report.groups.is_none())?);
        report.patterns.iter().find(|record| record.key == key)?.fill?.densities()[0].map(whole_share)
    };
    let mut noun = things(&story.shown[rows].name);
    noun.get_mut(..1).into_iter().for_each(str::make_ascii_uppercase);
    let lines = [
        line(&noun, &size),
        line("Lift", &|column| Some(format!("{}×", times(group(column)?.lift())))),
        line("Came back", &|column| Some(format!("{} of {}", group(column)?.returns, resamples?))),
        line("Filled", &filled),
    ];
    lines.into_iter().flatten().collect()
}

fn who(differences: &[Difference], grid: &Grid) -> Vec<Vec<String>> {
    let lines = |pattern: usize| {
        let Some(found) = differences.iter().find(|found| found.pattern == pattern) else {
            return Vec::new();
        };
        let [inside, others] = found.shares.map(whole_share);
        let mark = if found.is_among_answers { "*" } else { "" };
        [
            grid.wrap(&format!("{}:", found.column), 2),
            grid.wrap(&found.value, 2),
            grid.wrap(&format!("{inside} vs {others}{mark}"), 2),
        ]
        .concat()
    };
    (0..grid.patterns).map(lines).collect()
}

fn key(story: &Story, rows: usize, shown: &[Difference], has_shares: bool) -> String {
    let (rows, left_out) =
        (things(&story.shown[rows].name), story.tiling.len().saturating_sub(MOST_PATTERNS));
    let described = BTreeSet::from_iter(shown.iter().map(|found| things(&story.shown[found.mode].name)));
    let described = Vec::from_iter(described).join(" or ");
    let sentences = [
        Some(match has_shares {
            true => format!(
                "Bars: the share of a pattern’s {rows} that have the item, in colour for the pattern’s own items."
            ),
            false => "Colour marks each pattern’s own items.".into(),
        }),
        story.report.groups.as_ref().map(|_| {
            "Lift: times what the totals predict. Came back: the resamples in which it was found again."
                .into()
        }),
        (!shown.is_empty()).then(|| format!("Who: its {described} against the others, where beyond chance.")),
        shown.iter().any(|found| found.is_among_answers).then(|| "* Leaving blanks out.".into()),
        (left_out > 0).then(|| format!("Not shown: {}.", counted(left_out as u64, "more pattern"))),
    ];
    Vec::from_iter(sentences.into_iter().flatten()).join(" ")
}
