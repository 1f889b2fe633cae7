//! Columns that follow from another, as a product's name does from its code. They describe it, and are no modes.

use std::borrow::Cow;

use crate::readers::table::column::{BLANK, Column, Kind};
use crate::readers::values::number;

/// Of a wider table, the later columns are not compared.
const MOST_COLUMNS: usize = 64;

/// For each column that follows from another: its place, and the other's. Of two that follow from each other,
/// numbers describe text, and else the later describes the earlier.
pub(super) fn followers(columns: &[&Column]) -> Vec<(usize, usize)> {
    let columns = &columns[..columns.len().min(MOST_COLUMNS)];
    let codes: Vec<Cow<[u32]>> = columns.iter().map(|column| column.by_row()).collect();
    let leads = |key: usize, other: usize| {
        let (leader, follower) = (columns[key], columns[other]);
        key != other
            && leader.kind != Kind::Times
            && leader.blanks() * 2 < leader.height
            && !leader.is_nearly_unique()
            && !leader.texts().take(20).any(|text| number(text).is_some_and(|number| number.fract() != 0.0))
            && follower.distinct() <= leader.distinct() + leader.distinct().div_ceil(10)
            && follows(follower, &codes[other], leader, &codes[key])
    };
    let rank = |place: usize| (columns[place].is_numeric(), place);
    let leader = |other: usize| {
        (0..columns.len()).find(|&key| leads(key, other) && (rank(key) < rank(other) || !leads(other, key)))
    };
    (0..columns.len()).filter_map(|other| Some((other, leader(other)?))).collect()
}

/// Whether rows with one key agree, but for a few slips, and far more often than any two rows would.
fn follows(column: &Column, codes: &[u32], leader: &Column, keys: &[u32]) -> bool {
    let share = |count: usize| (count as f64 / column.height as f64).powi(2);
    let chance =
        column.counts.iter().map(|&count| share(count as usize)).sum::<f64>() + share(column.blanks());
    let cells =
        || keys.iter().zip(codes).filter(|&(&key, _)| key != BLANK).map(|(&key, &code)| (key as usize, code));
    // Each key's commonest code, by Boyer and Moore's vote. Most pairs of columns are out after a few rows.
    let (mut votes, mut repeats, mut against) = (vec![None; leader.distinct()], 0.0, 0.0);
    for (key, code) in cells() {
        let (leading, lead) = votes[key].unwrap_or((code, 0u32));
        repeats += f64::from(votes[key].is_some());
        against += f64::from(leading != code);
        votes[key] = Some(if leading == code || lead == 0 { (code, lead + 1) } else { (leading, lead - 1) });
        if against > 20.0 + 0.3 * (1.0 - chance) * repeats {
            return false;
        }
    }
    let slips =
        cells().filter(|&(key, code)| votes[key].is_some_and(|(leading, _)| leading != code)).count() as f64;
    // By chance, less than once in a thousand tables.
    let luck = (repeats - slips) * libm::log(chance) + slips * (1.0 + libm::log(repeats / slips.max(1.0)));
    slips <= 1.0 + 0.05 * (1.0 - chance) * repeats && luck < -7.0
}
