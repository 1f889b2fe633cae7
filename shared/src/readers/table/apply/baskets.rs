//! Tables whose cells are items: a basket in each row, or a set in each column.

use super::levels::{Indices, Levels, NONE, Vocabulary};
use super::matrix::{matrix, row_mode};
use crate::data::recipe::Role;
use crate::data::{Data, Mode};
use crate::readers::sparse::Listing;
use crate::readers::table::cells::Row;
use crate::readers::table::column::Column;
use crate::readers::table::frame::Body;
use crate::readers::table::items::Splitter;
use crate::readers::table::plan::Plan;
use crate::readers::{Reader, Remark};

pub(super) fn baskets(
    body: &Body,
    plan: &Plan,
    reader: &mut Reader,
) -> Result<(Data<'static>, Indices), Remark> {
    let (columns, owners) = (item_columns(plan), plan.with_role(|role| role == Role::Label));
    // A basket may be written as one cell.
    if let [only] = columns[..]
        && Splitter::of(only, false).splits()
    {
        return matrix(body, plan, reader);
    }
    let vocabulary = Vocabulary::by_column(&columns, |text, _| is_padding(text, body));
    let items = sorted(Levels::of_text(&vocabulary.texts, "the baskets", reader));
    // Where baskets have names, an empty line is nobody's.
    let is_basket = |row: &Row| owners.is_empty() || row.filled() > 0;
    let rows: Vec<Row> = body.rows.iter().copied().filter(is_basket).collect();
    let mut next = 0..;
    let of_row = Vec::from_iter(
        body.rows.iter().map(|row| is_basket(row).then(|| next.next()).flatten().unwrap_or(NONE)),
    );
    let shape = [rows.len(), items.labels.len()];
    let position = |row: usize, _, item| u64::from(of_row[row]) * shape[1] as u64 + item;
    let data = enter(&shape, &columns, vocabulary.indices(&items), position, reader)?;
    let modes =
        vec![row_mode("basket", &owners, &rows), Mode { name: "item".into(), labels: Some(items.labels) }];
    Ok((Data { modes, ..data }, vec![of_row]))
}

pub(super) fn sets(body: &Body, plan: &Plan, reader: &mut Reader) -> Result<Data<'static>, Remark> {
    let columns = item_columns(plan);
    let vocabulary = Vocabulary::by_column(&columns, |text, _| is_padding(text, body));
    let members = Levels::of_text(&vocabulary.texts, "the sets", reader);
    let (shape, sets) = ([members.labels.len(), columns.len()], columns.len() as u64);
    let data =
        enter(&shape, &columns, vocabulary.indices(&members), |_, set, member| member * sets + set, reader)?;
    let names = body.has_header.then(|| columns.iter().map(|column| column.name()).collect());
    Ok(Data {
        modes: vec![
            Mode { name: "member".into(), labels: Some(members.labels) },
            Mode { name: "set".into(), labels: names },
        ],
        ..data
    })
}

fn item_columns<'b>(plan: &Plan<'b>) -> Vec<&'b Column<'b>> {
    plan.with_role(|role| role == Role::List).iter().map(|part| part.column).collect()
}

/// R and pandas fill short lists up with these.
fn is_padding(text: &str, body: &Body) -> bool {
    ["NA", "NaN", "nan"].contains(&text) || body.table.told.missing.has(text)
}

/// `position` takes a cell's row, its column's place, and its item's index.
fn enter(
    shape: &[usize],
    columns: &[&Column],
    indices: Vec<Vec<u32>>,
    position: impl Fn(usize, u64, u64) -> u64,
    reader: &mut Reader,
) -> Result<Data<'static>, Remark> {
    let (mut listing, cells) =
        (Listing::new(shape)?, columns.iter().map(|column| column.filled()).sum::<usize>());
    listing.check_room(cells as u64).map_err(|fault| format!("the table {fault}"))?;
    listing.reserve(cells);
    for ((column, indices), place) in columns.iter().zip(&indices).zip(0..) {
        for (row, code) in column.cells().filter(|&(_, code)| indices[code] != NONE) {
            listing.set(position(row, place, indices[code].into()), Some(true));
        }
    }
    Ok(listing.finish(reader))
}

/// Words in alphabetical order, and then numbers in ascending order.
fn sorted(levels: Levels) -> Levels {
    let mut order = Vec::from_iter(0..levels.labels.len());
    order.sort_by_cached_key(|&at| (levels.labels[at].parse::<u64>().ok(), &levels.labels[at]));
    levels.reordered(order.into_iter())
}
