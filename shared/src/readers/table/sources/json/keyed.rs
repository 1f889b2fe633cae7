//! A table as one object: pandas' layouts, a row under each key, or a wrapper around any of them.

use rustc_hash::{FxHashMap, FxHashSet};
use serde_json::value::RawValue;

use super::records::{MAX_DEPTH, Records};
use super::walk::{each_item, each_member, text};
use crate::data::text::quoted;
use crate::readers::table::cells::Allowance;
use crate::readers::{Remark, refuse};

type Members<'a> = Vec<(String, &'a RawValue)>;

/// So many members show which way a table runs.
const SAMPLED_MEMBERS: usize = 50;

pub(super) fn read(object: &RawValue, records: &mut Records, depth: usize) -> Result<(), Remark> {
    let outer = members(object, &mut records.allowance)?;
    let named = |wanted: &str| outer.iter().find(|(name, _)| name == wanted).map(|&(_, member)| member);
    if named("network").is_some_and(|network| network.get().contains("\"nodes\"")) {
        refuse!("this is a Boolweave result, and not data");
    }
    if let (Some(names), Some(rows)) = (named("columns"), named("data").filter(|data| opens(data) == "[[")) {
        return split(names, named("index"), rows, records);
    }
    let starting =
        |start: &'static str| outer.iter().filter(move |(_, member)| opens(member).starts_with(start));
    let lists = Vec::from_iter(starting("[{").filter(|(name, _)| name != "schema"));
    let containers = Vec::from_iter(starting("[").chain(starting("{")));
    let is_all = |start| starting(start).count() + starting("n").count() == outer.len();
    match (&lists[..], &containers[..]) {
        ([(_, only)], _) => each_item(only, |record| records.push(record)),
        ([], [(_, only)]) if opens(only) == "[[" => each_item(only, |record| records.push(record)),
        ([], [(_, only)]) if depth < MAX_DEPTH && wraps(only, &mut records.allowance)? => {
            read(only, records, depth + 1)
        }
        ([], _) if !outer.is_empty() && (is_all("[") || is_all("{")) && starting("[[").count() == 0 => {
            match are_columns(&outer, &mut records.allowance)? {
                true => by_column(&outer, records),
                false => by_row(&outer, records),
            }
        }
        ([], []) if outer.len() > 1 => by_row(&outer, records),
        _ => refuse!(
            "the JSON is not one table; save an object for each row, or a list or an object under each row's key"
        ),
    }
}

/// An array's items have their places for keys.
fn members<'a>(value: &'a RawValue, allowance: &mut Allowance) -> Result<Members<'a>, Remark> {
    let (mut members, is_array) = (Members::new(), value.get().starts_with('['));
    if value.get() != "null" {
        each_member(value, |key, member| {
            members.push((if is_array { members.len().to_string() } else { key.to_owned() }, member));
            allowance.spend(1, size_of::<(String, &RawValue)>())
        })?;
    }
    Ok(members)
}

/// Its first character, and if it is an array that of its first item.
fn opens(value: &RawValue) -> &'static str {
    match (value.get().as_bytes()[0], value.get()[1..].trim_start().bytes().next()) {
        (b'[', Some(b'[')) => "[[",
        (b'[', Some(b'{')) => "[{",
        (b'[', _) => "[",
        (b'{', _) => "{",
        (b'"', _) => "\"",
        (b'n', _) => "n",
        (b't' | b'f', _) => "t",
        _ => "0",
    }
}

fn wraps(value: &RawValue, allowance: &mut Allowance) -> Result<bool, Remark> {
    Ok(opens(value) == "{"
        && members(value, allowance)?.iter().any(|(_, inner)| opens(inner).starts_with(['[', '{'])))
}

/// pandas writes a column under each key, and other programs a row. A column has one type, and usually more cells.
fn are_columns(outer: &Members, allowance: &mut Allowance) -> Result<bool, Remark> {
    let inner = outer.iter().take(SAMPLED_MEMBERS).map(|(_, member)| members(member, allowance));
    let inner = inner.collect::<Result<Vec<_>, _>>()?;
    let keys = |members: &Members| Vec::from_iter(members.iter().map(|(key, _)| key.clone()));
    let first = keys(&inner[0]);
    if first.is_empty() || inner.iter().any(|members| keys(members) != first) {
        return Ok(false);
    }
    let types = |members: &Members| {
        FxHashSet::from_iter(members.iter().map(|(_, value)| &opens(value)[..1]).filter(|&kind| kind != "n"))
    };
    let counts = |keys: &[String]| (0..).zip(keys).all(|(place, key): (usize, _)| *key == place.to_string());
    let is_mixed = inner.iter().any(|members| types(members).len() > 1);
    let differ = inner.iter().any(|members| !types(members).is_subset(&types(&inner[0])));
    if opens(outer[0].1) == "[" {
        // Lists of equal length may still be sets, if none has an item twice.
        let repeats = |members: &Members| {
            FxHashSet::from_iter(members.iter().map(|(_, item)| item.get())).len() < members.len()
        };
        return Ok(!is_mixed && (differ || inner.iter().any(repeats) && first.len() >= outer.len()));
    }
    Ok(!is_mixed && (differ || !counts(&keys(outer)) && (counts(&first) || first.len() >= outer.len())))
}

fn by_row(outer: &Members, records: &mut Records) -> Result<(), Remark> {
    let mut seen = FxHashSet::default();
    for (key, member) in outer {
        if !seen.insert(key) {
            refuse!("the key {} comes twice", quoted(key));
        }
        records.add_key(key);
        match opens(member) {
            "{" => records.add_members("", member, 0)?,
            "n" => {}
            _ => records.add("item".into(), member, 0)?,
        }
        records.end_row(0)?;
    }
    records.table.known.instances = outer.iter().any(|(_, member)| opens(member) != "{");
    records.table.known.notices.push("Each outer key was read as a row.".into());
    Ok(())
}

fn by_column(outer: &Members, records: &mut Records) -> Result<(), Remark> {
    let (mut rows, mut places) = (Vec::<(String, Vec<_>)>::new(), FxHashMap::default());
    for (name, column) in outer {
        for (key, cell) in members(column, &mut records.allowance)? {
            let place = *places.entry(key).or_insert_with_key(|key| {
                rows.push((key.clone(), Vec::new()));
                rows.len() - 1
            });
            rows[place].1.push((name, cell));
        }
    }
    let has_keys = opens(outer[0].1) == "{";
    for (key, cells) in rows {
        if has_keys {
            records.add_key(&key);
        }
        cells.into_iter().try_for_each(|(name, cell)| records.add(name.clone(), cell, 0))?;
        records.end_row(0)?;
    }
    records.table.known.notices.push(Remark::new("Each outer key was read as a column.").see("--modes"));
    Ok(())
}

/// pandas' `split` has the names, the index and the rows apart. A name of several levels is a list.
fn split(
    names: &RawValue,
    index: Option<&RawValue>,
    rows: &RawValue,
    records: &mut Records,
) -> Result<(), Remark> {
    let mut spelled = |list: &RawValue| -> Result<Vec<Vec<String>>, Remark> {
        let levels = |(_, name): (String, &RawValue), allowance: &mut Allowance| match opens(name) {
            "[" => Ok(members(name, allowance)?.iter().map(|(_, level)| text(level)).collect()),
            _ => Ok(vec![text(name)]),
        };
        members(list, &mut records.allowance)?
            .into_iter()
            .map(|name| levels(name, &mut records.allowance))
            .collect()
    };
    let (names, index) = (spelled(names)?, index.map(spelled).transpose()?);
    let rows = members(rows, &mut records.allowance)?;
    if let Some(index) = index.as_ref().filter(|index| index.len() != rows.len()) {
        refuse!("the index has {} labels, but the data has {} rows", index.len(), rows.len());
    }
    for (row, (_, cells)) in rows.into_iter().enumerate() {
        let cells = members(cells, &mut Allowance::default())?;
        if cells.len() != names.len() {
            refuse!("record {} has {} cells where there are {} columns", row + 1, cells.len(), names.len());
        }
        match index.as_ref().map_or(&[][..], |index| &index[row]) {
            [key] => records.add_key(key),
            levels => (1..)
                .zip(levels)
                .for_each(|(level, key)| records.add_text(format!("level {level}"), key.clone())),
        }
        names.iter().zip(cells).try_for_each(|(name, (_, cell))| records.add(name.join(": "), cell, 0))?;
        records.end_row(0)?;
    }
    Ok(())
}
