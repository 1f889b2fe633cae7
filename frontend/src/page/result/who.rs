//! Who is in the patterns: all of them against one describing column, and any one row.

use frontend::{Question, Reply};
use leptos::prelude::*;
use shared::figures::pattern_colour;
use shared::story::{Breakdown, FoundRow};
use shared::text::{grouped, shortened, whole_share};

use super::card::numeral;
use super::shown::Shown;
use crate::widgets::{Binding, Choice};

pub(super) fn who(shown: Shown) -> AnyView {
    view! {
        <section class="card" data-testid="who" hidden=move || shown.overview().is_none_or(|overview| overview.cards.is_empty())>
            <h2>"Who is in them?"</h2>
            {against_a_column(shown)}
            {one_row(shown)}
        </section>
    }
    .into_any()
}

fn against_a_column(shown: Shown) -> AnyView {
    let columns = move || shown.overview().map(|overview| overview.describing.clone()).unwrap_or_default();
    let (chosen, breakdown) = (RwSignal::new(None), RwSignal::new(None::<Breakdown>));
    let column = Memo::new(move |_| chosen.get().or_else(|| Some(columns().first()?.0)));
    shown.keep_asking(
        move || column.get().map(Question::Breakdown),
        move |answer| {
            if let Ok((Reply::Breakdown(found), _)) = answer {
                breakdown.try_set(found);
            }
        },
    );
    let options = Memo::new(move |_| {
        Vec::from_iter(columns().into_iter().map(|(column, name)| (column.to_string(), shortened(&name, 80))))
    });
    let bind = Binding::new(
        move || column.get().unwrap_or_default().to_string(),
        move |text| {
            chosen.set(text.parse().ok());
            Ok(())
        },
    );
    let is_table = shown.run.with_value(|run| run.report.reading.is_some() && !run.foreign);
    view! {
        <div class="toolbar" hidden=move || column.get().is_none()><Choice label="The patterns by" bind options /></div>
        <p class="hint" hidden=move || column.get().is_some() || !is_table>
            "To compare them by a column such as a region or an age, give that the role “Describes” in your table, above."
        </p>
        {move || breakdown.get().map(|breakdown| table(shown, breakdown))}
    }
    .into_any()
}

fn table(shown: Shown, Breakdown { values, all, patterns, caption, .. }: Breakdown) -> AnyView {
    let cell = |share: f64, sign: &'static str| {
        view! { <td class:marked=!sign.is_empty() style=("--share", format!("{:.1}%", 100.0 * share))>{whole_share(share)}{sign}</td> }
    };
    let row = |(pattern, shares): (usize, Vec<(f64, bool)>)| {
        let name = move || {
            let card = shown.overview()?.cards.get(pattern)?.clone();
            Some(shortened(
                &shown.wording.read().names.get(&card.key).cloned().unwrap_or_else(|| card.heading()),
                48,
            ))
        };
        let sign = |share: f64, usual: f64| if share > usual { " ▲" } else { " ▼" };
        let cells = shares.iter().zip(&all).map(|(&(share, is_marked), &usual)| {
            cell(share, if is_marked { sign(share, usual) } else { "" })
        });
        view! { <tr style=("--colour", pattern_colour(pattern))><th scope="row">{numeral(pattern, shown.number(pattern))}" "{name}</th>{cells.collect_view()}</tr> }
    };
    view! {
        <div class="scrolling" tabindex="0" role="region" aria-label="The patterns against one column">
            <table class="figures breakdown" data-testid="profiles">
                <thead><tr><td></td>{values.into_iter().map(|value| view! { <th scope="col">{value}</th> }).collect_view()}</tr></thead>
                <tbody>
                    {patterns.into_iter().enumerate().map(row).collect_view()}
                    <tr><th scope="row">"All"</th>{all.iter().map(|&share| cell(share, "")).collect_view()}</tr>
                </tbody>
            </table>
        </div>
        <p class="hint">{caption}</p>
    }
    .into_any()
}

fn one_row(shown: Shown) -> AnyView {
    let (text, found) = (RwSignal::new(String::new()), RwSignal::new((Vec::new(), 0)));
    shown.keep_asking(
        move || Some(Question::Rows(text.get())).filter(|_| !text.read().is_empty()),
        move |answer| {
            if let Ok((Reply::Rows(rows, count), _)) = answer {
                found.try_set((rows, count));
            }
        },
    );
    let row = move |FoundRow { title, described, patterns, beyond, .. }: FoundRow| {
        let patterns = patterns
            .into_iter()
            .map(|(pattern, words)| view! { <p>{numeral(pattern, shown.number(pattern))}" "{words}</p> });
        view! { <article data-testid="row"><h3>{title}</h3><p class="hint">{described.join(" · ")}</p>{patterns.collect_view()}<p>{beyond}</p></article> }
    };
    let status = move || match found.with(|(rows, count)| (rows.len(), *count)) {
        (_, 0) => "No row has that name or number.".into(),
        (listed, count) if listed < count => format!("The first {listed} of {}.", grouped(count as u64)),
        _ => String::new(),
    };
    view! {
        <label class="field finder">
            <span>"Find a row"</span>
            <input type="search" placeholder="Its name, id or number" on:input=move |event| text.set(event_target_value(&event).trim().to_owned()) />
        </label>
        <div class="cards" aria-live="polite" hidden=move || text.read().is_empty()>
            {move || found.get().0.into_iter().map(row).collect_view()}
            <p class="hint">{status}</p>
        </div>
    }
    .into_any()
}
