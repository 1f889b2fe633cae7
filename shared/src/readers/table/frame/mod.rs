//! Finding the data in a table: below its titles and header, and above its totals and footnotes.

mod baskets;
mod body;
mod filters;
mod grid;
mod header;
mod margins;
mod subheader;
mod totals;

pub(super) use body::Body;
pub(super) use grid::{looks_like_grid, only_other_number};

use rustc_hash::FxHashSet;

use super::cells::{Row, Table, usual};
use crate::data::recipe::{Header, Role, Structure};
use crate::readers::values::Value;
use crate::readers::{Reader, Remark, refuse};
use body::Titles;

pub(super) fn body<'t>(table: &'t Table, reader: &mut Reader) -> Result<Body<'t>, Remark> {
    if let Some(names) = &table.known.names {
        return records(table, names, reader);
    }
    let is_open = matches!(reader.recipe.layout, Structure::Auto | Structure::Baskets)
        && reader.recipe.header != Header::Yes;
    if table.known.baskets && is_open {
        let rows = table.rows().filter(|row| row.filled() > 0).collect();
        return Ok(Body { lists: Some(Structure::Baskets), ..Body::new(table, rows, Titles::default())? });
    }
    let mut rows = margins::without_comments(table.rows().collect());
    let mut blank = Vec::new();
    if table.block(&rows).is_none() {
        blank.extend(rows.extract_if(.., |row| row.filled() == 0));
    }
    if rows.is_empty() {
        refuse!("the file is empty of data");
    }
    margins::drop_size_line(&mut rows, reader)?;
    match reader.recipe.layout {
        Structure::Sets => return sets(table, rows, reader),
        Structure::Baskets => return baskets::body(rows, blank, reader),
        Structure::Auto if allows_baskets(reader) && baskets::looks_like(&rows) => {
            return baskets::body(rows, blank, reader);
        }
        _ => {}
    }
    margins::drop_titles(&mut rows, reader);
    let has_header = header::is_present(&rows, reader)?;
    let top = rows[0];
    let (titles, shift) = if has_header { take_header(&mut rows, reader)? } else { Default::default() };
    if has_header {
        margins::drop_units(&mut rows, reader);
    }
    totals::drop_totals(&mut rows, reader);
    check_widths(&rows, has_header)?;
    let inner = rows[0].line()..rows[rows.len() - 1].line();
    blank.retain(|row| row.width() > 1 && inner.contains(&row.line()));
    Ok(Body { blank, header: has_header.then_some((top, shift)), ..Body::new(table, rows, titles)? })
}

fn allows_baskets(Reader { recipe, .. }: &Reader) -> bool {
    let fits = |role: Role| matches!(role, Role::Label | Role::List) || !role.is_fitted();
    recipe.columns.is_empty()
        && recipe.same_set.is_empty()
        && recipe.roles.iter().all(|given| fits(given.role))
}

/// A table whose format names its columns.
fn records<'t>(table: &'t Table, names: &[String], reader: &mut Reader) -> Result<Body<'t>, Remark> {
    if reader.recipe.header == Header::No {
        reader.unused("The choice of a header", "--header", "this format names its columns");
    }
    let mut rows: Vec<Row> = table.rows().collect();
    if rows.is_empty() || names.is_empty() {
        refuse!("the table is empty");
    }
    if !table.known.instances {
        totals::drop_totals(&mut rows, reader);
    }
    let structure =
        Some(reader.recipe.layout).filter(|layout| matches!(layout, Structure::Baskets | Structure::Sets));
    let titles = names.iter().enumerate().map(|(position, name)| {
        (
            position,
            name.trim().to_owned(),
            Vec::from_iter(table.known.aliases.get(position).map(String::as_str)),
        )
    });
    Ok(Body { lists: structure, ..Body::new(table, rows, titles.collect())? })
}

fn sets<'t>(table: &'t Table, mut rows: Vec<Row<'t>>, reader: &mut Reader) -> Result<Body<'t>, Remark> {
    // No set is longer than the first row is wide, so a narrower row above it is a title.
    let titles = rows.windows(2).take_while(|pair| pair[0].filled() == 1 && pair[1].filled() > 1).count();
    margins::drop_first(titles, &mut rows, reader);
    let top: FxHashSet<u32> = rows[0].ids().map(|(_, id)| id).collect();
    let has_header = match reader.recipe.header {
        Header::Auto => !rows[1..].iter().flat_map(|row| row.ids()).any(|(_, id)| top.contains(&id)),
        given => given == Header::Yes,
    };
    let titles = if has_header { header::take(&mut rows, reader)? } else { Titles::default() };
    Ok(Body { lists: Some(Structure::Sets), ..Body::new(table, rows, titles)? })
}

/// The titles, and the columns by which they were moved to the right.
fn take_header<'t>(rows: &mut Vec<Row<'t>>, reader: &mut Reader) -> Result<(Titles<'t>, usize), Remark> {
    let top = rows[0];
    let mut titles = header::take(rows, reader)?;
    header::drop_repeats(top, rows);
    if rows.is_empty() {
        refuse!("the table is empty below its header on {top}");
    }
    // R leaves the corner out of its header.
    if top.width() + 1 == rows[0].width() && !rows[0].get(top.width()).is_empty() {
        titles.iter_mut().for_each(|(position, ..)| *position += 1);
        return Ok((titles, 1));
    }
    Ok((subheader::take(top, rows, reader)?.unwrap_or(titles), 0))
}

/// Every row of a text must have the same fields, apart from blank ones at its end.
fn check_widths(rows: &[Row], has_header: bool) -> Result<(), Remark> {
    if rows[0].table.block(rows).is_some() {
        return Ok(());
    }
    let width = usual(rows, Row::width);
    let needed = rows.iter().map(|row| row.extent()).max().unwrap_or(0).min(width);
    // Editors strip the trailing tabs of a grid of ticks.
    let ticks = has_header && rows.iter().all(|row| row.values().skip(1).all(|value| value == Value::Tick));
    let misfit = |row: &&Row| row.width() < needed || width > 0 && row.extent() > width;
    match rows.iter().find(misfit).filter(|_| !ticks) {
        Some(row) => {
            Err(Remark::new(format!("{row} has {} cells where the others have {width}", row.width()))
                .offer_baskets())
        }
        None => Ok(()),
    }
}
