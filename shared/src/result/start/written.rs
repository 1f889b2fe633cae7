//! Patterns that a person wrote, a line for each member.

use rustc_hash::FxHashMap;

use super::{Precedent, Precedents};
use crate::data::Data;
use crate::data::limits::MAX_BLOCKS;
use crate::data::nouns::things;
use crate::data::text::{and_more, folded, quoted};
use crate::result::Revision;
use crate::result::matching::Lookup;

const EXAMPLES: usize = 3;

#[derive(Debug, PartialEq)]
pub(crate) struct Line {
    /// `3`, `3: Payroll` or `Payroll`
    pub pattern: String,
    /// If it is empty, the label is a column's.
    pub mode: String,
    pub label: String,
}

pub(super) fn matched(lines: &[Line], data: &Data) -> Result<Precedents, String> {
    let (lookup, order) = (Lookup::new(&data.modes, data.tensor.shape()), data.modes.len());
    let (mut patterns, mut places) = (Vec::<(Precedent, Vec<bool>)>::new(), FxHashMap::default());
    let mut unknown = Vec::new();
    for Line { pattern, mode, label } in lines {
        let (number, name) = number_and_name(pattern);
        let place = *places.entry((number, name.filter(|_| number == 0))).or_insert(patterns.len());
        if place == MAX_BLOCKS {
            return Err(format!("it has more patterns than the limit of {MAX_BLOCKS}"));
        } else if place == patterns.len() {
            let sides = vec![Vec::new(); order];
            patterns.push((
                Precedent { number, name: None, is_kept: false, evidence: None, sides },
                vec![false; order],
            ));
        }
        let (precedent, is_named) = &mut patterns[place];
        precedent.name = precedent.name.take().or(name.map(str::to_owned));
        let mode = (!mode.is_empty()).then(|| mode_named(mode, data)).transpose()?;
        mode.or((order == 2).then_some(1)).into_iter().for_each(|mode| is_named[mode] = true);
        match mode.map_or_else(|| lookup.column(label), |mode| Some((mode, lookup.index(mode, label)?))) {
            Some((mode, index)) => {
                precedent.sides[mode].push(index);
                is_named[mode] = true;
            }
            None => unknown.push(label),
        }
    }
    if unknown.len() == lines.len() {
        return Err(format!("it has none of the start's labels, such as {}", quoted(&lines[0].label)));
    }
    let mut highest = patterns.iter().map(|(pattern, _)| pattern.number).max().unwrap_or(0);
    for (pattern, is_named) in &mut patterns {
        if pattern.number == 0 {
            highest += 1;
            pattern.number = highest;
        }
        if let Some(mode) = (1..order).find(|&mode| !is_named[mode]) {
            let title = pattern.name.as_deref().map_or_else(|| pattern.number.to_string(), quoted);
            return Err(format!("pattern {title} names none of its {}", things(&data.modes[mode].name)));
        }
        for side in &mut pattern.sides {
            side.sort_unstable();
            side.dedup();
        }
    }
    patterns.sort_by_key(|(pattern, _)| pattern.number);
    unknown.sort_unstable();
    unknown.dedup();
    let named = Vec::from_iter(unknown.iter().take(EXAMPLES).map(|label| quoted(label)));
    let named = and_more(&named.join(", "), (unknown.len() - named.len()) as u64);
    let notes =
        Vec::from_iter((!unknown.is_empty()).then(|| format!("Not in this file, and left out: {named}.")));
    let patterns = patterns.into_iter().map(|(pattern, _)| pattern).collect();
    Ok(Precedents { patterns, past: Revision { highest, notes, ..Revision::default() } })
}

/// The number is 0 if it has none.
fn number_and_name(title: &str) -> (u32, Option<&str>) {
    let (head, name) = title.split_once(':').unwrap_or((title, ""));
    match head.trim().parse() {
        Ok(number @ 1..=Revision::MAX_NUMBER) => (number, Some(name.trim()).filter(|name| !name.is_empty())),
        _ => (0, Some(title)),
    }
}

/// By its name, in the singular or the plural, or else as `row`, `column` or its position from 1.
fn mode_named(name: &str, data: &Data) -> Result<usize, String> {
    let (order, wanted) = (data.modes.len(), folded(name));
    let named = data
        .modes
        .iter()
        .position(|mode| [folded(&mode.name), folded(&things(&mode.name))].contains(&wanted));
    let placed = match wanted.trim_end_matches('s') {
        "row" => Some(1),
        "column" => Some(2),
        other => other.trim_start_matches("mode").trim().parse().ok(),
    };
    named.or(placed.filter(|place| (1..=order).contains(place)).map(|place| place - 1)).ok_or_else(|| {
        let names = Vec::from_iter(data.modes.iter().map(|mode| quoted(&mode.name))).join(", ");
        format!("it has no mode {}; its modes are {names}", quoted(name))
    })
}
