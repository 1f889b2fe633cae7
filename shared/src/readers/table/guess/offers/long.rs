//! The other readings of a long table.

use rustc_hash::FxHashSet;

use crate::data::limits::MAX_ORDER;
use crate::data::recipe::{Role, Structure};
use crate::readers::Remark;
use crate::readers::codes::short;
use crate::readers::table::column::{Column, Kind};
use crate::readers::table::frame::{Body, only_other_number};
use crate::readers::table::guess::choices::Choices;
use crate::readers::table::guess::dependence::followers;
use crate::readers::table::guess::long::merit;
use crate::readers::table::guess::traits;
use crate::readers::table::names;
use crate::readers::table::plan::{Part, Plan, Reason};
use crate::readers::table::remedies::{grouping_offers, value_offer};

pub(super) fn about(plan: &Plan, choices: &Choices, undirected: bool) -> Vec<Remark> {
    let (modes, body) = (plan.with_role(|role| role == Role::Mode), choices.body);
    let each = modes.iter().take(MAX_ORDER).filter_map(|part| about_mode(part, plan, body));
    each.chain(about_ends(&modes, plan, body, undirected)).chain(about_rows(&modes, plan, choices)).collect()
}

/// Offers the columns that were left out of a long table, each against one of its modes.
pub(super) fn pair_offers(remark: Remark, columns: &[&Column], plan: &Plan, body: &Body) -> Remark {
    let modes = plan.with_role(|role| role == Role::Mode);
    let mut others: Vec<&Column> = columns.iter().copied().filter(|column| column.distinct() > 1).collect();
    others.sort_by_key(|column| std::cmp::Reverse(merit(column, false)));
    let is_amount = |column: &&&Column| {
        column.kind == Kind::Numbers
            && plan.parts.iter().all(|part| {
                part.role != Role::Value
                    && (part.column.position != column.position || part.reason == Reason::Spare)
            })
    };
    let remark = others
        .iter()
        .find(is_amount)
        .into_iter()
        .fold(remark, |remark, amount| value_offer(remark, amount, body));
    let pairs = others
        .iter()
        .filter(|column| merit(column, false).0 && column.kind == Kind::Text)
        .flat_map(|&other| modes.iter().rev().map(move |mode| [mode.column, other]))
        .filter(|pair| followers(pair).is_empty());
    let offer = |remark: Remark, pair: [&Column; 2]| {
        remark.offer(format!("Read {} × {}", pair[0].quoted(), pair[1].quoted()), |change| {
            change.columns = pair.map(|column| body.handle(column)).into()
        })
    };
    pairs.take(3).fold(remark, offer).see("--columns")
}

fn about_mode(part: &Part, plan: &Plan, body: &Body) -> Option<Remark> {
    let (column, name) = (part.column, part.column.quoted());
    if part.width.is_some() || plan.sets.iter().any(|set| set.contains(&column.position)) {
        return None;
    }
    if traits::is_timestamp(column) && (column.distinct() * 2 > column.height || column.distinct() > 500) {
        let remark = format!(
            "{name} has {} different times, too fine for patterns to show.",
            crate::data::text::grouped(column.distinct() as u64)
        );
        return Some(grouping_offers(remark.into(), column, body, None));
    }
    if part.reason != Reason::Axis {
        return None;
    }
    if column.height > 7 && column.kind == Kind::Text && column.tells_rows_apart() {
        return Some(
            Remark::new(format!("Nearly every row has a {name} of its own, so few patterns can show."))
                .see("--role"),
        );
    }
    let later = plan
        .parts
        .iter()
        .filter(|other| other.role == Role::Mode)
        .skip(2)
        .any(|other| other.column.position == column.position);
    let is_small = column.title.is_empty() && column.distinct() <= 10;
    let has_value = plan.parts.iter().any(|other| other.role == Role::Value);
    (later && !has_value && column.kind == Kind::Numbers && (names::is_value(&column.title) || is_small))
        .then(|| {
            value_offer(Remark::new(format!("Each number in {name} was read as a label.")), column, body)
        })
}

/// The share of the smaller column's labels that the other has too.
fn overlap(one: &Column, other: &Column) -> f64 {
    let (small, large) = if one.distinct() < other.distinct() { (one, other) } else { (other, one) };
    let labels: FxHashSet<u32> = small.ids.iter().copied().collect();
    large.ids.iter().filter(|id| labels.contains(id)).count() as f64 / labels.len().max(1) as f64
}

/// Two modes may be the ends of the edges of a graph.
fn about_ends(modes: &[Part], plan: &Plan, body: &Body, undirected: bool) -> Option<Remark> {
    let both_ways = "Count both directions";
    if !plan.sets.is_empty() {
        let remark = Remark::new("Each row counts in one direction only.")
            .offer(both_ways, |change| change.undirected = true);
        return Some(remark).filter(|_| !undirected && plan.sets.iter().all(|set| set.len() == 2));
    }
    let columns: Vec<&Column> = modes
        .iter()
        .take(MAX_ORDER)
        .filter(|part| part.width.is_none() && part.column.kind != Kind::Times)
        .map(|part| part.column)
        .collect();
    let pairs = columns
        .iter()
        .enumerate()
        .flat_map(|(place, &one)| columns[place + 1..].iter().map(move |&other| [one, other]));
    // Any two columns of numbers from 1 overlap, so their names must not speak against it.
    let mut pairs = pairs.filter(|[one, other]| {
        !(one.is_numeric() && other.is_numeric()) || names::are_ends(&one.title, &other.title)
    });
    let ends = pairs.find(|[one, other]| overlap(one, other) >= if one.is_numeric() { 0.5 } else { 0.2 })?;
    let (handles, remark) = (
        body.handles(&ends),
        format!(
            "{} and {} share labels, but each has a list of its own.",
            ends[0].quoted(),
            ends[1].quoted()
        ),
    );
    let remark = Remark::new(remark)
        .offer("Same people or things in both columns", |change| change.same_set = vec![handles.clone()]);
    Some(remark.offer("The same, and in both directions", |change| {
        (change.same_set, change.undirected) = (vec![handles], true)
    }))
}

/// What a row of a long table was taken for, and what else it may be.
fn about_rows(modes: &[Part], plan: &Plan, choices: &Choices) -> Vec<Remark> {
    let body = choices.body;
    let mut remark = Remark::new(match plan.parts.iter().find(|part| part.role == Role::Value) {
        Some(value) => format!(
            "Each row is one cell, with its value in {}; unlisted cells are 0.",
            value.column.quoted()
        ),
        None if plan.parts.iter().any(|part| part.role.is_feature()) => {
            "Each row gives the answers for one combination of the modes; unlisted ones are 0.".into()
        }
        None => "Each row is one cell that is 1, and all other cells are 0.".into(),
    });
    let guessed: Vec<&Column> = modes
        .iter()
        .take(MAX_ORDER * 8)
        .filter(|part| part.reason == Reason::Axis && part.width.is_none())
        .map(|part| part.column)
        .collect();
    let categories: Vec<&Column> =
        guessed.iter().copied().filter(|column| traits::is_category(column)).collect();
    let names_rows =
        plan.parts.iter().any(|part| part.column.is_unique() && !traits::is_timestamp(part.column));
    if guessed.len() == modes.len() {
        if categories.len() > 1 && (names_rows || categories.len() > 3) {
            remark = remark.offer("Rows are things, and columns their categories", |change| {
                change.assign(body.handles(&categories), Role::Category)
            });
        }
        if let Some(code) = only_other_number(&guessed).map(short) {
            remark = remark.offer(format!("It is a grid, and {code} means missing"), |change| {
                (change.layout, change.missing) = (Structure::Grid, vec![code.clone()]);
            });
        }
        let counted =
            if guessed.first().is_some_and(|first| first.is_unique()) { &guessed[1..] } else { &guessed[..] };
        if counted.len() > 1
            && counted.iter().all(|column| {
                column.is_numeric() && !names::is_subject(&column.title) && !names::is_heading(&column.title)
            })
            && counted.iter().any(|column| column.spells_no())
        {
            remark = remark.offer("It is a grid of counts, and above 0 means yes", |change| {
                (change.layout, change.threshold) = (Structure::Grid, Some(0.0));
            });
        }
        let share_items = guessed.len() > 1
            && guessed.iter().all(|column| column.kind == Kind::Text)
            && guessed.windows(2).all(|pair| overlap(pair[0], pair[1]) >= 0.2);
        if share_items && guessed.len() > 2 {
            remark = remark.offer_baskets();
        }
        if share_items && guessed.iter().all(|column| column.distinct() == column.filled()) {
            remark = remark.offer_sets();
        }
    }
    let last = &body.columns[body.columns.len() - 1];
    let is_dropped = choices.picked
        && last.kind == Kind::Answers
        && plan.parts.iter().all(|part| part.column.position != last.position && part.role != Role::Value);
    let dropped = is_dropped.then(|| {
        Remark::new("The last column says yes or no but was not chosen, so every row counts as 1.")
            .offer("Let it give the values", |change| change.assign(body.handle(last), Role::Value))
    });
    [remark].into_iter().chain(dropped).collect()
}
