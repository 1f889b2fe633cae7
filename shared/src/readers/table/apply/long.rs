//! A column for each mode, and a row for each cell, or for each line of cells.

use super::answers;
use super::features::Features;
use super::levels::{Indices, Levels, NONE, Vocabulary};
use crate::data::halves::both;
use crate::data::limits::{MAX_LISTED, MAX_ORDER};
use crate::data::recipe::{Role, Structure};
use crate::data::text::{counted, quoted};
use crate::data::{Data, Mode};
use crate::readers::sparse::{BEYOND_LIMIT, Listing};
use crate::readers::table::column::{Column, Kind};
use crate::readers::table::frame::Body;
use crate::readers::table::plan::{Part, Plan, Reason};
use crate::readers::table::remedies::{skip_offer, value_offer};
use crate::readers::values::Value;
use crate::readers::{Reader, Remark, refuse};

/// The position of a row that has none, as one of its labels is missing.
const NOWHERE: u64 = u64::MAX;
const CACHED_ROWS: usize = 2048;

/// One mode, with the index of each of its column's codes.
struct Axis<'b> {
    column: &'b Column<'b>,
    labels: Vec<String>,
    indices: Vec<u32>,
}

/// The indices are as large as the table, so there are none unless they `are_wanted`.
pub(super) fn tensor(
    body: &Body,
    plan: &Plan,
    reader: &mut Reader,
    are_wanted: bool,
) -> Result<(Data<'static>, Indices), Remark> {
    let parts = plan.with_role(|role| matches!(role, Role::Mode | Role::Label));
    let (values, features) = (plan.with_role(|role| role == Role::Value), plan.with_role(Role::is_feature));
    check_roles(&parts, &values, &features, body)?;
    parts.iter().try_for_each(|part| check_mode(part, &parts, body))?;
    let axes = axes(&parts, &plan.sets, body, reader)?;
    let features = (!features.is_empty()).then(|| Features::new(&features, body, reader)).transpose()?;
    let shape: Vec<usize> = axes
        .iter()
        .map(|axis| axis.labels.len())
        .chain(features.as_ref().map(|features| features.len))
        .collect();
    let mut listing = Listing::new(&shape).map_err(|limit| {
        Remark::new(format!("{limit}; leave a column out, or group one")).see("--role and --bin")
    })?;
    let answers = values.first().map(|value| answers::of_value(value.column, body, reader)).transpose()?;

    let directions = directions(&axes, plan, reader.recipe.undirected);
    let listed =
        features.as_ref().map_or(body.rows.len() as u64, Features::count_listed) * directions.len() as u64;
    if listing.check_room(listed).is_err() || features.is_some() && listed > MAX_LISTED {
        refuse!("the table {BEYOND_LIMIT}");
    }
    let mut unplaced = 0;
    for direction in directions {
        let mut positions = positions(&direction, body.rows.len());
        unplaced = positions.iter().filter(|&&at| at == NOWHERE).count();
        let mut enter = |row: usize, scale: usize, offset: usize, cell| {
            if positions[row] != NOWHERE {
                listing.set(positions[row] * scale as u64 + offset as u64, cell);
            }
        };
        match (&features, values.first().zip(answers.as_ref())) {
            (Some(features), _) => {
                features.each(|row, feature, cell| enter(row, features.len, feature, cell))
            }
            (None, Some((value, answers))) => {
                value.column.cells().for_each(|(row, code)| enter(row, 1, 0, answers.of[code]));
                value.column.blank_rows().for_each(|row| enter(row, 1, 0, answers.blank));
            }
            (None, None) => {
                if unplaced > 0 {
                    positions.retain(|&at| at != NOWHERE);
                }
                listing.add_ones(positions);
            }
        }
    }
    if unplaced > 0 {
        reader.notice(format!("Left out {} with a missing label.", counted(unplaced as u64, "row")));
    }
    let of_row = |axis: &Axis| {
        axis.column
            .by_row()
            .iter()
            .map(|&code| axis.indices.get(code as usize).copied().unwrap_or(NONE))
            .collect()
    };
    let indices = axes.iter().filter(|_| are_wanted).map(of_row).collect();
    let modes = axes.into_iter().map(|axis| Mode { name: axis.column.name(), labels: Some(axis.labels) });
    let modes = modes.chain(features.map(|features| features.mode)).collect();
    Ok((Data { modes, ..listing.finish(reader) }, indices))
}

fn check_roles(modes: &[Part], values: &[Part], features: &[Part], body: &Body) -> Result<(), Remark> {
    if let ([first, second, ..], _) | ([first], [second, ..]) = (values, features) {
        let refusal = Remark::new(format!(
            "{} and {} cannot both give the cells",
            first.column.quoted(),
            second.column.quoted()
        ));
        return Err(skip_offer(skip_offer(refusal, first.column, body), second.column, body));
    }
    match modes.len() + features.len().min(1) {
        0 | 1 => Err(Remark::new(
            "the table has only 1 dimension: a long table needs a column for each of at least two modes",
        )
        .see("--role")),
        order if order > MAX_ORDER => {
            Err(Remark::new(format!("{order} columns, each a mode, are above the limit of {MAX_ORDER}"))
                .offer("Rows are things, and columns their categories", |change| {
                    change.layout = Structure::Grid
                })
                .see("--columns"))
        }
        _ => Ok(()),
    }
}

fn check_mode(&Part { column, reason, width, .. }: &Part, modes: &[Part], body: &Body) -> Result<(), Remark> {
    let has_spare = modes.len() > 2;
    let or_skip = |refusal: Remark| if has_spare { skip_offer(refusal, column, body) } else { refusal };
    if let Some(row) = (column.blanks() > 0 && !body.table.told.missing.has(""))
        .then(|| column.blank_rows().next())
        .flatten()
    {
        let mut refusal =
            Remark::new(format!("{} is blank, so its row has no place", body.cell(row, column)))
                .offer("Leave out rows with a blank", |change| change.missing = vec![String::new()]);
        // The lists of sets end at different rows, and have no gaps.
        if body.has_header && modes.iter().all(|part| part.column.is_unique_and_gapless()) {
            refusal = refusal.offer_sets();
        } else if has_spare && column.kind == Kind::Text {
            refusal = refusal.offer("Rows are things, and columns their categories", |change| {
                change.layout = Structure::Grid
            });
        }
        return Err(or_skip(refusal));
    }
    let is_measured = reason == Reason::Axis && width.is_none() && column.is_measured();
    let fraction = column
        .values
        .iter()
        .position(|value| matches!(value, Value::Number(number) if number.fract() != 0.0));
    let Some(code) = is_measured.then_some(fraction).flatten() else { return Ok(()) };
    let refusal = format!(
        "{}: {} in {} looks like a measurement",
        body.rows[column.first_row(code)],
        quoted(column.text(code)),
        column.quoted()
    );
    let refusal = Remark::new(refusal)
        .offer("Its numbers are labels", |change| change.assign(body.handle(column), Role::Mode));
    Err(match has_spare {
        true => or_skip(value_offer(refusal, column, body)).see("--bin"),
        false => refusal.see("--threshold and --bin"),
    })
}

fn axes<'b>(
    parts: &[Part<'b>],
    sets: &[Vec<usize>],
    body: &Body,
    reader: &mut Reader,
) -> Result<Vec<Axis<'b>>, Remark> {
    let mut axes: Vec<Option<Axis>> = parts.iter().map(|_| None).collect();
    for (place, part) in parts.iter().enumerate() {
        if axes[place].is_some() {
            continue;
        }
        let set = sets.iter().find(|set| set.contains(&part.column.position));
        let places: Vec<usize> = (place..parts.len())
            .filter(|&other| {
                other == place || set.is_some_and(|set| set.contains(&parts[other].column.position))
            })
            .collect();
        let columns: Vec<&Column> = places.iter().map(|&place| parts[place].column).collect();
        let width = places.iter().find_map(|&place| parts[place].width);
        // NA may be Namibia, but among numbers or times that are grouped it is no label.
        let is_missing = |text: &str, value: Value| {
            value == Value::Missing && (width.is_some() || body.table.told.missing.has(text))
        };
        let vocabulary = match columns[..] {
            [_] => Vocabulary::by_column(&columns, is_missing),
            _ => Vocabulary::new(&columns, arrivals(&columns), is_missing),
        };
        let first_place = |text: &str| {
            let found = columns
                .iter()
                .find_map(|column| Some(column.first_row(column.texts().position(|other| other == text)?)));
            body.rows[found.unwrap_or(0)].to_string()
        };
        let levels = Levels::new(&vocabulary.texts, &part.column.quoted(), width, first_place, reader)?;
        let indices = vocabulary.indices(&levels);
        let copies = std::iter::repeat_n(levels.labels, places.len());
        for ((place, indices), labels) in places.into_iter().zip(indices).zip(copies) {
            axes[place] = Some(Axis { column: parts[place].column, labels, indices });
        }
    }
    Ok(axes.into_iter().flatten().collect())
}

/// The column's place and the code of each spelling, in reading order.
fn arrivals(columns: &[&Column]) -> impl Iterator<Item = (usize, usize)> {
    let mut arrivals = Vec::new();
    for (column, place) in columns.iter().zip(0..) {
        let mut next = 0;
        for (row, code) in column.cells() {
            if code == next {
                arrivals.push((row, place, code));
                next += 1;
            }
        }
    }
    arrivals.sort();
    arrivals.into_iter().map(|(_, place, code)| (place, code))
}

/// The axes as they are, and if the rows are undirected, also with the ends of each set swapped.
fn directions<'a, 'b>(axes: &'a [Axis<'b>], plan: &Plan, undirected: bool) -> Vec<Vec<&'a Axis<'b>>> {
    let mut swapped: Vec<&Axis> = axes.iter().collect();
    for set in &plan.sets {
        let ends: Vec<usize> =
            (0..axes.len()).filter(|&place| set.contains(&axes[place].column.position)).collect();
        swapped.swap(ends[0], ends[1]);
    }
    [axes.iter().collect()]
        .into_iter()
        .chain((undirected && !plan.sets.is_empty()).then_some(swapped))
        .collect()
}

/// Each row's row-major position among the modes.
fn positions(axes: &[&Axis], height: usize) -> Vec<u64> {
    let codes = Vec::from_iter(axes.iter().map(|axis| axis.column.by_row()));
    let place = |positions: &mut [u64], start: usize| {
        for (positions, start) in positions.chunks_mut(CACHED_ROWS).zip((start..).step_by(CACHED_ROWS)) {
            for (Axis { labels, indices, .. }, codes) in axes.iter().zip(&codes) {
                for (at, &code) in positions.iter_mut().zip(&codes[start..]) {
                    let index = indices.get(code as usize).copied().unwrap_or(NONE);
                    *at = if *at == NOWHERE || index == NONE {
                        NOWHERE
                    } else {
                        *at * labels.len() as u64 + u64::from(index)
                    };
                }
            }
        }
    };
    let mut positions = vec![0; height];
    let (first, second) = positions.split_at_mut(height / 2);
    both(height * axes.len(), || place(first, 0), || place(second, height / 2));
    positions
}
