//! Describing columns, as a few values for each index of a mode.

use std::cmp::Reverse;

use super::levels::{Levels, NONE};
use crate::data::recipe::Role;
use crate::data::text::shortened;
use crate::data::{Data, Descriptor};
use crate::readers::table::column::{BLANK, Column, Kind};
use crate::readers::table::dates;
use crate::readers::table::frame::Body;
use crate::readers::table::plan::{Part, Plan};
use crate::readers::values::{Value, number};
use crate::readers::{Reader, Remark};

/// More numbers or times than this go in ranges.
const FEW: usize = 8;
const RANGES: usize = 4;
/// The ends of the ranges are found among so many cells.
const SAMPLED: usize = 20_000;
/// The share of a mode's repeated rows that may contradict a column which describes it.
const SLIPS: f64 = 0.1;
const RARE: &str = "(rarer values)";

/// `indices` has, for each mode that rows stand for, each row's index.
pub(super) fn descriptors(
    data: &Data,
    indices: &[Vec<u32>],
    (body, plan): (&Body, &Plan),
    reader: &mut Reader,
) -> Result<Vec<Descriptor>, Remark> {
    let (mut parts, mut found) = (plan.with_role(|role| role == Role::Describe), Vec::new());
    if parts.len() > Descriptor::MAX_COLUMNS {
        reader.notice(format!("Only the first {} describing columns are used.", Descriptor::MAX_COLUMNS));
        parts.truncate(Descriptor::MAX_COLUMNS);
    }
    for part in parts {
        let Some((mode, codes)) = described_mode(part.column, indices, data.tensor.shape()) else {
            let notice = format!("{} follows from no mode, so it describes none.", part.column.quoted());
            reader.notice(Remark::new(notice).see("--role"));
            continue;
        };
        let Levels { labels, of } = levels(&part, &codes, body, reader)?;
        let code = |&code: &u32| of.get(code as usize).map_or(NONE, |&level| level);
        found.push(Descriptor {
            column: shortened(&part.column.name(), Descriptor::MAX_CHARS),
            mode,
            values: labels.iter().map(|label| shortened(label, Descriptor::MAX_CHARS)).collect(),
            codes: codes.iter().map(|own| u8::try_from(code(own)).unwrap_or(Descriptor::BLANK)).collect(),
        });
    }
    Ok(found)
}

/// The mode whose rows agree best on a column, and each index's commonest code, by Boyer and Moore's vote.
fn described_mode(column: &Column, indices: &[Vec<u32>], shape: &[usize]) -> Option<(usize, Vec<u32>)> {
    let poll = |(mode, of_row): (usize, &Vec<u32>)| {
        let cells = || {
            let placed = column.cells().filter(|&(row, _)| of_row[row] != NONE);
            placed.map(|(row, code)| (of_row[row] as usize, code as u32))
        };
        let (mut codes, mut leads, mut repeats) = (vec![BLANK; shape[mode]], vec![0u32; shape[mode]], 0);
        for (index, code) in cells() {
            repeats += usize::from(codes[index] != BLANK);
            codes[index] = if leads[index] == 0 { code } else { codes[index] };
            leads[index] = if codes[index] == code { leads[index] + 1 } else { leads[index] - 1 };
        }
        let slips = if repeats == 0 { 0 } else { cells().filter(|&(at, code)| codes[at] != code).count() };
        // Rows that never repeat agree on anything, so they count for little.
        (slips as f64 <= SLIPS * repeats as f64).then(|| ((slips + 1) as f64 / repeats as f64, mode, codes))
    };
    let best = indices.iter().enumerate().filter_map(poll).min_by(|a, b| a.0.total_cmp(&b.0));
    best.map(|(_, mode, codes)| (mode, codes))
}

/// Its `of` is by the column's codes. `used` has the code of each index.
fn levels(
    &Part { column, width, .. }: &Part,
    used: &[u32],
    body: &Body,
    reader: &mut Reader,
) -> Result<Levels, Remark> {
    let mut counts = vec![0u32; column.distinct()];
    used.iter().filter(|&&code| code != BLANK).for_each(|&code| counts[code as usize] += 1);
    // Among codes such as EU and APAC, NA is a place.
    let is_code = |text: &str| text.len() <= 5 && text.bytes().all(|byte| byte.is_ascii_uppercase());
    let has_codes =
        column.kind == Kind::Text && column.texts().all(is_code) && !body.table.told.missing.has("NA");
    let is_said =
        |&code: &usize| column.values[code] != Value::Missing || has_codes && column.text(code) == "NA";
    let codes = Vec::from_iter((0..column.distinct()).filter(|&code| counts[code] > 0).filter(is_said));
    let texts = Vec::from_iter(codes.iter().map(|&code| column.text(code)));
    let weights = Vec::from_iter(codes.iter().map(|&code| counts[code]));
    let keys = (width.is_none() && texts.len() > FEW).then(|| keys(column, &codes, &texts, reader)).flatten();
    let levels = match keys {
        Some(keys) => in_ranges(&texts, &keys, &weights),
        None if width.is_some() => Levels::new(&texts, &column.quoted(), width, |_| column.name(), reader)?,
        None => sorted(Levels::of_text(&texts, &column.quoted(), reader)),
    };
    let Levels { labels, of: by_text } = commonest(levels, &weights);
    let mut of = vec![NONE; column.distinct()];
    codes.iter().zip(by_text).for_each(|(&code, level)| of[code] = level);
    Ok(Levels { labels, of })
}

/// What orders each text, if nearly all are numbers or all are times. The others, such as `refused`, have NaN.
fn keys(column: &Column, codes: &[usize], texts: &[&str], reader: &Reader) -> Option<Vec<f64>> {
    if column.kind == Kind::Times {
        return dates::seconds(texts, reader.recipe.dates).ok()?;
    }
    let key = |&code: &usize| if let Value::Number(number) = column.values[code] { number } else { f64::NAN };
    let keys = Vec::from_iter(codes.iter().map(key));
    (keys.iter().filter(|key| key.is_nan()).count() * 4 < keys.len()).then_some(keys)
}

/// Ranges of about as many indices each, named by their least and greatest texts.
fn in_ranges(texts: &[&str], keys: &[f64], weights: &[u32]) -> Levels {
    let sample = (0..keys.len()).step_by(keys.len().div_ceil(SAMPLED)).filter(|&at| !keys[at].is_nan());
    let mut sample = Vec::from_iter(sample.map(|at| (keys[at], u64::from(weights[at]))));
    sample.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    let (mut left, mut held, mut starts) =
        (sample.iter().map(|&(_, weight)| weight).sum::<u64>(), 0, Vec::new());
    for (key, weight) in sample {
        let ranges_left = (RANGES - starts.len()) as u64;
        if held > 0 && ranges_left > 1 && (2 * held + weight) * ranges_left > 2 * left {
            starts.push(key);
            left -= std::mem::take(&mut held);
        }
        held += weight;
    }
    let range = |key: f64| starts.partition_point(|&start| start <= key);
    let mut ends: Vec<Option<[usize; 2]>> = vec![None; starts.len() + 1];
    for (at, &key) in keys.iter().enumerate().filter(|(_, key)| !key.is_nan()) {
        let [least, greatest] = ends[range(key)].get_or_insert([at; 2]);
        *least = if key < keys[*least] { at } else { *least };
        *greatest = if key > keys[*greatest] { at } else { *greatest };
    }
    let text = |at: usize| texts[at].strip_suffix(".0").unwrap_or(texts[at]);
    let name = |ends: &Option<[usize; 2]>| match ends.unwrap_or_default() {
        [least, greatest] if least == greatest => text(least).to_owned(),
        [least, greatest] => format!("{} to {}", text(least), text(greatest)),
    };
    let mut labels = Vec::from_iter(ends.iter().map(name));
    let level = |(&key, &text): (&f64, &&str)| match key.is_nan() {
        false => range(key) as u32,
        true => {
            labels.push(text.to_owned());
            labels.len() as u32 - 1
        }
    };
    let of = keys.iter().zip(texts).map(level).collect();
    Levels { labels, of }
}

/// By the first number in each, so that `18-29` comes before `> 60`, and else by the alphabet.
fn sorted(levels: Levels) -> Levels {
    let first_number = |text: &str| {
        let digits = text.chars().skip_while(|char| !char.is_ascii_digit()).filter(|&char| char != ',');
        String::from_iter(digits.take_while(char::is_ascii_digit)).parse().ok()
    };
    let key = |label: &String| {
        (number(label).or_else(|| first_number(label)).unwrap_or(f64::MAX), label.to_lowercase())
    };
    let (keys, mut order) =
        (Vec::from_iter(levels.labels.iter().map(key)), Vec::from_iter(0..levels.labels.len()));
    order.sort_by(|&a, &b| keys[a].0.total_cmp(&keys[b].0).then_with(|| keys[a].1.cmp(&keys[b].1)));
    levels.reordered(order.into_iter())
}

/// Pools the rarest, if there are too many.
fn commonest(levels: Levels, weights: &[u32]) -> Levels {
    if levels.labels.len() <= Descriptor::MAX_VALUES {
        return levels;
    }
    let (mut counts, mut order) = (vec![0; levels.labels.len()], Vec::from_iter(0..levels.labels.len()));
    levels.of.iter().zip(weights).for_each(|(&level, weight)| counts[level as usize] += weight);
    order.sort_by_key(|&level| Reverse(counts[level]));
    let kept = Descriptor::MAX_VALUES - 1;
    order[..kept].sort_unstable();
    let Levels { mut labels, of } = levels.reordered(order.into_iter());
    labels.splice(kept.., [RARE.to_owned()]);
    Levels { labels, of: of.into_iter().map(|level| level.min(kept as u32)).collect() }
}
