//! Saying what was guessed, and offering the other fair readings.

use rustc_hash::FxHashSet;

use super::choices::Choices;
use super::{lists, traits};
use crate::formats::table::column::{Column, Kind};
use crate::formats::table::frame::{Body, only_other_number};
use crate::formats::table::names;
use crate::formats::table::plan::{Part, Plan, Reason};
use crate::formats::table::remedies::{grouping_offers, value_offer};
use crate::formats::values::{is_sentinel, missing_code, short};
use crate::formats::{DateOrder, Reader, Remark, Role, Structure, Width};
use crate::limits::MAX_ORDER;

/// More columns than this, left out for one reason, share a notice.
const NAMED_COLUMNS: usize = 3;

pub(super) fn make(plan: &Plan, choices: &Choices, reader: &mut Reader) {
    let (body, undirected) = (choices.body, reader.recipe.undirected);
    let mut remarks = left_out(plan, body);
    match plan.structure {
        Structure::Baskets => remarks.extend(about_baskets(plan, choices)),
        Structure::Sets => remarks.push("Each column was read as the members of a set.".into()),
        Structure::Grid => remarks.extend(about_grid(plan, choices)),
        _ => {
            let modes = plan.with_role(|role| role == Role::Mode);
            remarks.extend(modes.iter().take(MAX_ORDER).filter_map(|part| about_mode(part, plan, body)));
            remarks.extend(about_ends(&modes, plan, body, undirected));
            remarks.extend(about_rows(&modes, plan, choices));
        }
    }
    remarks.extend(about_codes(plan, choices));
    remarks.into_iter().for_each(|remark| reader.notice(remark));
    let used = plan.with_role(|role| role != Role::Skip);
    if choices.numeric && !used.iter().any(|part| matches!(part.role, Role::Flag | Role::Value)) {
        reader.unused("The threshold", "--threshold and --role", "no column gives numbers for it");
    }
    if reader.recipe.dates != DateOrder::Auto && !used.iter().any(|part| part.column.kind == Kind::Times) {
        reader.unused("The order of day and month", "--dates", "no column in use holds dates");
    }
}

fn listed(columns: &[&Column]) -> String {
    let names: Vec<String> = columns.iter().take(NAMED_COLUMNS).map(|column| column.quoted()).collect();
    match (names.split_last(), columns.len() - names.len()) {
        (Some((last, others @ [_, ..])), 0) => format!("{} and {last}", others.join(", ")),
        (_, 0) => names.concat(),
        (_, more) => format!("{} and {more} more", names.join(", ")),
    }
}

fn left_out(plan: &Plan, body: &Body) -> Vec<Remark> {
    let mut skipped = plan.with_role(|role| role == Role::Skip);
    skipped.retain(|part| part.reason != Reason::Chosen);
    skipped.sort_by_key(|part| part.reason as u8);
    let remark = |parts: &[Part]| {
        let columns: Vec<&Column> = parts.iter().map(|part| part.column).collect();
        let (handles, reason) = (body.handles(&columns), parts[0].reason);
        let remark = Remark::new(format!(
            "Left out {}: {} {}.",
            listed(&columns),
            if parts.len() > 1 { "each" } else { "it" },
            reason.text()
        ));
        let role = if plan.structure == Structure::Long { Role::Mode } else { Role::Category };
        match reason {
            _ if body.lists.is_some() => {
                remark.offer("Read it as items", |change| change.assign(handles, Role::List))
            }
            Reason::Few => {
                remark.offer("Add a column for each value", |change| change.assign(handles, Role::Category))
            }
            Reason::Time if role == Role::Mode => grouping_offers(remark, columns[0], body, Some(role)),
            Reason::Measurement if role == Role::Mode => value_offer(remark, columns[0], body),
            Reason::Measurement => columns
                .iter()
                .take(NAMED_COLUMNS)
                .fold(remark, |remark, column| offer_bands(remark, column, body)),
            _ => remark.see("--role"),
        }
    };
    skipped.chunk_by(|a, b| a.reason == b.reason).map(remark).collect()
}

/// Offers a column of numbers as categories, in about five bands of a round width.
fn offer_bands(remark: Remark, column: &Column, body: &Body) -> Remark {
    let (handle, name) = (body.handle(column), column.quoted());
    let range = column.numbers().fold(f64::MIN, f64::max) - column.numbers().fold(f64::MAX, f64::min);
    let unit = libm::pow(10.0, libm::log10(range / 6.0).floor());
    match [1.0, 2.0, 5.0, 10.0].into_iter().map(|step| step * unit).find(|width| range / width <= 6.0) {
        Some(width) if column.distinct() > 6 => {
            remark.offer(format!("Add {name} in bands of {}", short(width)), |change| {
                change.assign(&handle, Role::Category);
                change.group(&handle, Width::Fixed(width));
            })
        }
        _ => remark
            .offer(format!("Add a column for each {name}"), |change| change.assign(handle, Role::Category)),
    }
}

fn about_baskets(plan: &Plan, choices: &Choices) -> Vec<Remark> {
    let (body, first) = (choices.body, &plan.parts[0]);
    let empty = if body.rows.iter().any(|row| row.filled() == 0) && first.role != Role::Label {
        ", and an empty line as an empty basket"
    } else {
        ""
    };
    let mut reading = Remark::new(format!("Each line was read as a basket of items{empty}."));
    // Lists that run down the columns get shorter from row to row.
    if body.has_header && body.rows.is_sorted_by(|a, b| a.filled() >= b.filled()) {
        reading = reading.offer("Each column lists a set", |change| change.layout = Structure::Sets);
    }
    let owners = (first.reason == Reason::Items && lists::has_owners(&choices.columns)).then(|| {
        Remark::new("No two lines begin with the same item, so the first may be the line's name.")
            .offer("The first item names each line", |change| {
                change.assign(body.handle(first.column), Role::Label)
            })
    });
    [reading].into_iter().chain(owners).collect()
}

fn about_grid(plan: &Plan, choices: &Choices) -> Vec<Remark> {
    let (body, first, mut remarks) = (choices.body, &plan.parts[0], Vec::new());
    if let Some(label) = plan.parts.iter().find(|part| part.reason == Reason::Names).map(|part| part.column) {
        let mut remark = Remark::new(format!("The rows take their labels from {}.", label.quoted()));
        if label.is_numeric() && choices.numeric {
            remark = remark.offer("It holds data", |change| change.assign(body.handle(label), Role::Flag));
        }
        // The same people were asked again and again.
        let occasion = plan
            .parts
            .iter()
            .find(|part| matches!(part.reason, Reason::Few | Reason::Time) && part.role == Role::Skip);
        if let Some(occasion) =
            occasion.filter(|part| !label.is_nearly_unique() && !part.column.is_nearly_unique())
        {
            let handles = body.handles(&[label, occasion.column]);
            remark = remark.offer(
                format!("Make it {} × {} × answers", label.quoted(), occasion.column.quoted()),
                |change| change.assign(handles, Role::Mode),
            );
        }
        remarks.push(remark);
    } else if first.reason == Reason::Counts
        && first.column.is_unique()
        && first.column.height > 4
        && !first.column.is_measured()
    {
        let remark =
            Remark::new(format!("No number repeats in {}, which was read as data.", first.column.quoted()));
        remarks.push(
            remark.offer("It names the rows", |change| change.assign(body.handle(first.column), Role::Label)),
        );
    }
    let constant: Vec<&Column> = plan
        .parts
        .iter()
        .filter(|part| part.reason == Reason::Counts)
        .map(|part| part.column)
        .filter(|column| column.is_constant())
        .collect();
    if !constant.is_empty() {
        let remark = Remark::new(format!("Every row has the same number in {}.", listed(&constant)));
        remarks
            .push(remark.offer("Leave it out", |change| change.assign(body.handles(&constant), Role::Skip)));
    }
    let lists: Vec<&Column> =
        plan.parts.iter().filter(|part| part.reason == Reason::Several).map(|part| part.column).collect();
    if !lists.is_empty() {
        let remark = Remark::new(format!("Each answer listed in {} became a column.", listed(&lists)));
        remarks
            .push(remark.offer("Leave them out", |change| change.assign(body.handles(&lists), Role::Skip)));
    }
    remarks
}

/// Under a threshold, a code for a missing cell would pass for an answer.
fn about_codes(plan: &Plan, choices: &Choices) -> Option<Remark> {
    let columns = plan.with_role(|role| choices.numeric && matches!(role, Role::Flag | Role::Value));
    let others = columns
        .iter()
        .flat_map(|part| part.column.numbers())
        .filter(|&number| number != 0.0 && number != 1.0);
    let mut numbers: Vec<f64> = others.collect();
    numbers.sort_unstable_by(f64::total_cmp);
    numbers.dedup();
    let code = short(missing_code(&numbers).filter(|&code| {
        is_sentinel(code) || numbers.len() == 1 || code > 2.0 && plan.structure == Structure::Grid
    })?);
    let remark =
        Remark::new(format!("{code} was read as a number, though it may be a code for a missing cell."));
    Some(remark.offer(format!("{code} means missing"), |change| change.missing = vec![code.clone()]))
}

fn about_mode(part: &Part, plan: &Plan, body: &Body) -> Option<Remark> {
    let (column, name) = (part.column, part.column.quoted());
    if part.width.is_some() || plan.sets.iter().any(|set| set.contains(&column.position)) {
        return None;
    }
    if traits::is_timestamp(column) && (column.distinct() * 2 > column.height || column.distinct() > 500) {
        let remark = format!(
            "{name} has {} different times, too fine for patterns to show.",
            crate::text::grouped(column.distinct() as u64)
        );
        return Some(grouping_offers(remark.into(), column, body, None));
    }
    if part.reason != Reason::Axis {
        return None;
    }
    if traits::is_list(column) {
        let remark =
            Remark::new(format!("The cells of {name} seem to list several answers, and were read whole."));
        return Some(
            remark.offer("Split them into answers", |change| change.assign(body.handle(column), Role::List)),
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
    let (handles, remark) =
        (body.handles(&ends), format!("{} share labels, but each has a list of its own.", listed(&ends)));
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
            && counted.iter().all(|column| column.is_numeric() && !names::is_id(&column.title))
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
            remark = remark.offer("Each line lists items", |change| change.layout = Structure::Baskets);
        }
        if share_items && guessed.iter().all(|column| column.distinct() == column.filled()) {
            remark = remark.offer("Each column lists a set", |change| change.layout = Structure::Sets);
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
