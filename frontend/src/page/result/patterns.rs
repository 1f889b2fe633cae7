//! The list of patterns, and searching it.

use frontend::{Question, Reply};
use leptos::prelude::*;
use shared::story::Overview;
use shared::text::{counted, whole_share};

use super::shown::Shown;
use super::{card, editing, renaming, tuning};

/// The cards that are shown at first. Each press adds four times as many.
const PAGE: usize = 9;

/// Patterns by their numbers, each with the label that a search found in it.
type Hits = Vec<(usize, String)>;

pub(super) fn patterns(shown: Shown) -> AnyView {
    let (text, found) = (RwSignal::new(String::new()), RwSignal::new(None::<Hits>));
    let question = move || Some(Question::Search(text.get())).filter(|_| !text.read().is_empty());
    shown.keep_asking(question, move |answer| {
        if let Ok((Reply::Found(hits), _)) = answer {
            found.try_set(Some(hits));
        }
    });
    let hits = Memo::new(move |_| found.get().filter(|_| !text.read().is_empty()));
    let body = move || {
        let overview = shown.overview()?;
        Some(match hits.get() {
            Some(hits) => search_results(shown, hits),
            None => all(shown, &overview),
        })
    };
    view! {
        <section class="patterns" data-testid="patterns" hidden=move || shown.overview().is_none_or(|overview| overview.cards.is_empty())>
            {tuning::trade_off(shown)}
            <div class="heading">
                <input
                    type="search"
                    aria-label="Search the patterns"
                    placeholder="Search the patterns by label or name"
                    on:input=move |event| text.set(event_target_value(&event).trim().to_owned())
                />
                {renaming::renaming(shown)}
            </div>
            {body}
        </section>
        {editing::bar(shown)}
    }
    .into_any()
}

fn search_results(shown: Shown, hits: Hits) -> AnyView {
    let count = format!("Found in {}.", counted(hits.len() as u64, "pattern"));
    view! { <p class="hint" role="status">{count}</p>{list(shown, hits, false)} }.into_any()
}

fn all(shown: Shown, overview: &Overview) -> AnyView {
    let numbered =
        |range: std::ops::Range<usize>| Vec::from_iter(range.map(|pattern| (pattern, String::new())));
    let (first_line, lines) = (overview.first_line, overview.cards.len() - overview.first_line);
    let lines = (lines > 0).then(|| {
        let is_open = move || first_line == 0 || shown.in_view().is_some_and(|focus| focus >= first_line);
        view! {
            <details data-testid="single-lines" open=is_open>
                <summary>{counted(lines as u64, "single line")}</summary>
                <p class="hint">"Each of these only repeats one line of the data. That says that it is common, and nothing of what goes with it."</p>
                {list(shown, numbered(first_line..overview.cards.len()), false)}
            </details>
        }
    });
    let mut tops = numbered(0..first_line);
    tops.retain(|&(pattern, _)| overview.cards[pattern].parent().is_none());
    view! { {list(shown, tops, true)}{lines} }.into_any()
}

/// The first cards, and the one in focus. `is_ranked` says that they are the first, in order, with the finer ones under them.
fn list(shown: Shown, hits: Hits, is_ranked: bool) -> AnyView {
    let (count, limit) = (hits.len(), RwSignal::new(PAGE));
    let visible = move || {
        let is_visible =
            |&(nth, hit): &(usize, &(usize, String))| nth < limit.get() || holds_focus(shown, hit.0);
        Vec::from_iter(hits.iter().enumerate().filter(is_visible).map(|(_, hit)| hit.clone()))
    };
    let coverage = move || {
        let (overview, listed) = (shown.overview().filter(|_| is_ranked)?, limit.get().min(count));
        let covered =
            overview.cards.get(listed.checked_sub(1)?).filter(|card| card.standing.is_none())?.covered;
        let part = if listed == count { "These".into() } else { format!("These {listed} largest") };
        let rest = if overview.is_whole { "" } else { " It has too many smaller ones to list." };
        (covered < 1.0)
            .then(|| format!("{part} cover {} of what the network claims.{rest}", whole_share(covered)))
    };
    view! {
        <div class="cards">
            <For each=visible key=|hit| hit.0 children=move |(pattern, label)| (card::card(shown, pattern, label), is_ranked.then(|| finer(shown, pattern))) />
            <p class="hint">{coverage}</p>
            <button type="button" hidden=move || count <= limit.get() on:click=move |_| limit.update(|limit| *limit += 4 * PAGE)>
                {move || format!("Show more ({} left)", count.saturating_sub(limit.get()))}
            </button>
        </div>
    }
    .into_any()
}

/// Whether this pattern, or one under it, is singled out in the figure or was edited last.
fn holds_focus(shown: Shown, pattern: usize) -> bool {
    let parent = |focus| shown.run.with_value(|run| run.report.group(focus)?.parent);
    shown.in_view().is_some_and(|focus| focus == pattern || parent(focus) == Some(pattern))
}

/// The patterns that refine this one, or nearly repeat it.
fn finer(shown: Shown, parent: usize) -> Option<AnyView> {
    let overview = untrack(|| shown.overview())?;
    let under = Vec::from_iter(
        (0..overview.cards.len()).filter(|&pattern| overview.cards[pattern].parent() == Some(parent)),
    );
    let summary =
        format!("{} within pattern {}", counted(under.len() as u64, "finer pattern"), shown.number(parent));
    let is_open = Memo::new(move |was| {
        was == Some(&true) || shown.in_view() != Some(parent) && holds_focus(shown, parent)
    });
    (!under.is_empty()).then(|| {
        let hits = under.into_iter().map(|pattern| (pattern, String::new())).collect();
        view! { <details class="finer" data-testid="finer" open=is_open><summary>{summary}</summary>{list(shown, hits, false)}</details> }.into_any()
    })
}
