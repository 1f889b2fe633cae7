//! JSON records, in an array or one on each line. A record is an object, or an array of cells.

use std::fmt;

use rustc_hash::FxHashMap;
use serde::de::{Deserializer, Error, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;

use crate::readers::table::cells::{Allowance, ITEM_SEPARATOR, Table};
use crate::readers::{Remark, cause, refuse};

/// Objects within objects become columns such as `address.town`, down to this depth.
const MAX_DEPTH: usize = 8;

/// The JSON in a text, without a Markdown fence around it or comments above it.
pub(super) fn within<'a>(text: &'a str, extension: &str) -> Option<&'a str> {
    let mut text = text.trim();
    while ["```", "//", "#"].iter().any(|mark| text.starts_with(mark)) {
        text = text.split_once('\n')?.1.trim_start();
    }
    let text = text.trim_end_matches('`').trim_end();
    let inside = text.strip_prefix(['{', '['])?;
    // A header may begin with a bracket too.
    let is_json = matches!(extension, "json" | "jsonl" | "ndjson")
        || inside.trim_start().starts_with(['"', '{', '[', ']', '}'])
        || text.ends_with(['}', ']']) && !inside.starts_with(char::is_alphabetic);
    is_json.then_some(text)
}

pub(super) fn table(text: &str) -> Result<Table, Remark> {
    let invalid = |error| Remark::new(format!("the JSON is not valid: {}", cause(error)));
    let mut values = serde_json::Deserializer::from_str(text).into_iter::<&RawValue>().peekable();
    let mut records = Records::default();
    let Some(first) = values.next().transpose().map_err(invalid)? else { refuse!("the file is empty") };
    if values.peek().is_some() {
        records.push(first)?;
        values.try_for_each(|record| records.push(record.map_err(invalid)?))?;
    } else {
        each_item(list_of_records(first)?, |record| records.push(record))?;
    }
    let Records { mut table, names, has_arrays, .. } = records;
    table.known.records = true;
    table.known.names = (!has_arrays).then_some(names);
    Ok(table)
}

/// The value itself, or the one list of records in an object such as `{"data": […]}`.
fn list_of_records(value: &RawValue) -> Result<&RawValue, Remark> {
    if value.get().starts_with('[') {
        return Ok(value);
    }
    let mut lists = Vec::new();
    let mut is_result = false;
    each_member(value, |name, member| {
        is_result |= name == "network" && member.get().contains("\"nodes\"");
        let holds_objects =
            member.get().strip_prefix('[').is_some_and(|items| items.trim_start().starts_with('{'));
        lists.extend((holds_objects && name != "schema").then_some(member));
        Ok(())
    })?;
    match lists[..] {
        _ if is_result => refuse!("this is a Boolweave result, and not data"),
        [only] => Ok(only),
        _ => refuse!(
            "the JSON is not one list of records; save an object for each row, as pandas does with orient=\"records\""
        ),
    }
}

#[derive(Default)]
struct Records {
    table: Table,
    names: Vec<String>,
    columns: FxHashMap<String, usize>,
    has_arrays: bool,
    allowance: Allowance,
    /// The cells of the record in hand.
    cells: Vec<(usize, String)>,
}

impl Records {
    fn push(&mut self, record: &RawValue) -> Result<(), Remark> {
        let number = self.table.rows().len() + 1;
        let mut width = 0;
        match record.get().as_bytes()[0] {
            b'{' if !self.has_arrays => self.add_members("", record, 0)?,
            b'[' if self.has_arrays || number == 1 => {
                self.has_arrays = true;
                each_item(record, |cell| {
                    if cell.get().starts_with(['[', '{']) {
                        refuse!("record {number} has more than two dimensions; save such a tensor as .npy");
                    }
                    self.table.push_cell(width, &text(cell));
                    width += 1;
                    Ok(())
                })?;
            }
            _ => refuse!("record {number} is not like the others: each must be an object, or each an array"),
        }
        self.cells.sort_by_key(|&(column, _)| column);
        if let Some(pair) = self.cells.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            refuse!(
                "record {number} has the key {} twice",
                crate::data::text::quoted(&self.names[pair[0].0])
            );
        }
        self.cells.drain(..).for_each(|(column, text)| self.table.push_cell(column, &text));
        self.table.end_row(number, width);
        Ok(())
    }

    fn add_members(&mut self, prefix: &str, object: &RawValue, depth: usize) -> Result<(), Remark> {
        each_member(object, |key, member| {
            // A long key is repeated in the name of everything below it.
            self.allowance.spend(1, prefix.len())?;
            let name = format!("{prefix}{key}");
            if member.get().starts_with('{') && depth < MAX_DEPTH {
                return self.add_members(&format!("{name}."), member, depth + 1);
            }
            let column = *self.columns.entry(name).or_insert_with_key(|name| {
                self.names.push(name.clone());
                self.names.len() - 1
            });
            let mut cell = String::new();
            if member.get().starts_with('[') {
                each_item(member, |item| {
                    cell.extend([text(item), ITEM_SEPARATOR.into()]);
                    Ok(())
                })?;
            } else {
                cell = text(member);
            }
            self.cells.push((column, cell));
            Ok(())
        })
    }
}

/// A number keeps its spelling, and null is a blank.
fn text(value: &RawValue) -> String {
    match value.get() {
        "null" => String::new(),
        string if string.starts_with('"') => {
            serde_json::from_str(string).unwrap_or_else(|_| string.to_owned())
        }
        other => other.to_owned(),
    }
}

fn each_item<'a>(
    array: &'a RawValue,
    mut visit: impl FnMut(&'a RawValue) -> Result<(), Remark>,
) -> Result<(), Remark> {
    each_member(array, |_, item| visit(item))
}

/// Visits an object's members or an array's items in their order, and keeps none of them.
fn each_member<'a>(
    value: &'a RawValue,
    visit: impl FnMut(&str, &'a RawValue) -> Result<(), Remark>,
) -> Result<(), Remark> {
    let mut walk = Walk { visit, refusal: None };
    let outcome = value.deserialize_any(&mut walk);
    walk.refusal.map_or_else(
        || outcome.map_err(|error| format!("the JSON is not valid: {}", cause(error)).into()),
        Err,
    )
}

struct Walk<F> {
    visit: F,
    refusal: Option<Remark>,
}

impl<F> Walk<F> {
    fn stop<E: Error>(&mut self, refusal: Remark) -> E {
        self.refusal = Some(refusal);
        E::custom("refused")
    }
}

impl<'a, F: FnMut(&str, &'a RawValue) -> Result<(), Remark>> Visitor<'a> for &mut Walk<F> {
    type Value = ();

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("an object or an array")
    }

    fn visit_seq<A: SeqAccess<'a>>(self, mut items: A) -> Result<(), A::Error> {
        while let Some(item) = items.next_element()? {
            (self.visit)("", item).map_err(|refusal| self.stop(refusal))?;
        }
        Ok(())
    }

    fn visit_map<A: MapAccess<'a>>(self, mut members: A) -> Result<(), A::Error> {
        while let Some((key, member)) = members.next_entry::<String, _>()? {
            (self.visit)(&key, member).map_err(|refusal| self.stop(refusal))?;
        }
        Ok(())
    }
}
