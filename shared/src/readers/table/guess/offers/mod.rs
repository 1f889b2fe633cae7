//! Saying what was guessed, and offering the other fair readings.

mod long;

use rustc_hash::FxHashSet;

use super::choices::Choices;
use super::lists;
use crate::data::limits::MAX_ORDER;
use crate::data::recipe::{DateOrder, Role, Structure, Width};
use crate::readers::codes::{is_sentinel, missing_code, short};
use crate::readers::table::column::{Column, Kind};
use crate::readers::table::frame::Body;
use crate::readers::table::items::{self, Splitter};
use crate::readers::table::plan::{Part, Plan, Reason};
use crate::readers::table::remedies::{grouping_offers, value_offer};
use crate::readers::{Reader, Remark, quotation};

/// More columns than this, left out for one reason, share a notice.
const NAMED_COLUMNS: usize = 3;

pub(super) fn make(plan: &Plan, choices: &Choices, reader: &mut Reader) {
    let (body, undirected) = (choices.body, reader.recipe.undirected);
    let mut remarks = left_out(plan, body);
    match plan.structure {
        Structure::Baskets => remarks.extend(about_baskets(plan, choices)),
        Structure::Sets => remarks.push("Each column was read as the members of a set.".into()),
        Structure::Grid => remarks.extend(about_grid(plan, choices)),
        _ => remarks.extend(long::about(plan, choices, undirected)),
    }
    remarks.extend(about_codes(plan, choices));
    remarks.extend(
        plan.parts.iter().take(MAX_ORDER * 8).filter_map(|part| about_list(part, body)).take(NAMED_COLUMNS),
    );
    remarks.into_iter().for_each(|remark| reader.notice(remark));
    let used = plan.with_role(Role::is_fitted);
    let takes_numbers = |part: &Part| {
        matches!(part.role, Role::Flag | Role::Value)
            || part.role == Role::List
                && body.lists.is_none()
                && Splitter::of(part.column, true).holds_vectors(part.column)
    };
    if choices.numeric && !used.iter().any(takes_numbers) {
        reader.unused("The threshold", "--threshold and --role", "no column gives numbers for it");
    }
    if reader.recipe.dates != DateOrder::Auto && !used.iter().any(|part| part.column.kind == Kind::Times) {
        reader.unused("The order of day and month", "--dates", "no column in use holds dates");
    }
}

fn listed(columns: &[&Column]) -> String {
    quotation::listed(columns.iter().map(|column| column.quoted()), NAMED_COLUMNS)
}

fn left_out(plan: &Plan, body: &Body) -> Vec<Remark> {
    let mut skipped = plan.with_role(|role| !role.is_fitted());
    skipped.retain(|part| !matches!(part.reason, Reason::Chosen | Reason::Filters));
    skipped.sort_by_key(|part| (part.role as u8, part.reason as u8));
    let remark = |parts: &[Part]| {
        let columns: Vec<&Column> = parts.iter().map(|part| part.column).collect();
        let (handles, reason) = (body.handles(&columns), parts[0].reason);
        let (names, each) = (listed(&columns), if parts.len() > 1 { "each" } else { "it" });
        let remark = Remark::new(match parts[0].role {
            Role::Skip => format!("Left out {names}: {each} {}.", reason.text()),
            _ => format!(
                "Kept {names} to describe the patterns, and not to find them: {each} {}.",
                reason.text()
            ),
        });
        let role = if plan.structure == Structure::Long { Role::Mode } else { Role::Category };
        match reason {
            Reason::Follows | Reason::Spare | Reason::Describes if role == Role::Mode => {
                long::pair_offers(remark, &columns, plan, body)
            }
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
    skipped.chunk_by(|a, b| (a.role, a.reason) == (b.role, b.reason)).map(remark).collect()
}

fn about_list(&Part { column, role, reason, .. }: &Part, body: &Body) -> Option<Remark> {
    let is_whole =
        matches!(role, Role::Mode | Role::Category) || reason == Reason::Text || reason == Reason::Few;
    // Any prose has words that come again.
    let is_list = || {
        items::is_list(column)
            || column.texts().all(|text| !text.contains(char::is_uppercase))
                && items::lists_answers(column, true)
    };
    (is_whole && reason != Reason::Chosen && is_list()).then(|| {
        Remark::new(format!(
            "The cells of {} seem to list several answers, and were read whole.",
            column.quoted()
        ))
        .offer("Split them into answers", |change| change.assign(body.handle(column), Role::List))
    })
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
        reading = reading.offer_sets();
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
            .find(|part| matches!(part.reason, Reason::Few | Reason::Time) && !part.role.is_fitted());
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
    let categories: Vec<&Column> = plan
        .parts
        .iter()
        .filter(|part| part.reason == Reason::Few && part.role == Role::Category)
        .map(|part| part.column)
        .collect();
    if !categories.is_empty() {
        let remark = Remark::new(format!("Each answer to {} became a column.", listed(&categories)));
        let answers: FxHashSet<u32> =
            categories.iter().flat_map(|column| column.ids.iter().copied()).collect();
        let is_scale = categories.iter().map(|column| column.distinct()).sum::<usize>() > 2 * answers.len();
        remarks.push(match is_scale {
            true => remark.and(" They share a scale, so you may say which answers mean yes.").see("--yes"),
            false => {
                remark.offer("Each row is one cell of a tensor", |change| change.layout = Structure::Long)
            }
        });
    }
    let lists: Vec<&Column> =
        plan.parts.iter().filter(|part| part.reason == Reason::Several).map(|part| part.column).collect();
    if !lists.is_empty() {
        let remark = Remark::new(format!("Each answer listed in {} became a column.", listed(&lists)));
        remarks
            .push(remark.offer("Leave them out", |change| change.assign(body.handles(&lists), Role::Skip)));
    }
    let is_gapped = |part: &&Part| {
        matches!(part.reason, Reason::Few | Reason::Several | Reason::Text)
            && part.column.blanks() * 10 > body.rows.len()
    };
    let gapped: Vec<&Column> = plan.parts.iter().filter(is_gapped).map(|part| part.column).collect();
    if gapped.len() > 1 && gapped.len() * 2 > plan.parts.len() - 1 {
        let remark =
            Remark::new(format!("{} have many blanks, so their text may only be a tick.", listed(&gapped)));
        let span = gapped[0].position..=gapped[gapped.len() - 1].position;
        let ticked = Vec::from_iter(body.columns.iter().filter(|column| span.contains(&column.position)));
        remarks.push(
            remark.offer("Any text means yes", |change| change.assign(body.handles(&ticked), Role::Flag)),
        );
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
    Some(remark.offer_missing(&code, &code))
}
