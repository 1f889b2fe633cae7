//! Columns that follow from another, as a product's name does from its code. They describe it, and are no modes.

use std::borrow::Cow;

use crate::readers::table::column::{BLANK, Column, Kind};

/// Of a wider table, the later columns are not compared.
const MOST_COLUMNS: usize = 64;

/// For each column that follows from another: its place, and the other's. Of two that follow from each other,
/// the later one describes the earlier, and a time describes anything else.
pub(super) fn followers(columns: &[&Column]) -> Vec<(usize, usize)> {
    let columns = &columns[..columns.len().min(MOST_COLUMNS)];
    let codes: Vec<Cow<[u32]>> = columns.iter().map(|column| column.by_row()).collect();
    let leads = |key: usize, other: usize| {
        let (leader, follower) = (columns[key], columns[other]);
        key != other
            && leader.kind != Kind::Times
            && leader.blanks() * 2 < leader.height
            && !leader.is_nearly_unique()
            && follower.distinct() <= leader.distinct() + leader.distinct() / 10
            && follows(follower, &codes[other], leader, &codes[key])
    };
    let leader = |other: usize| {
        (0..columns.len()).find(|&key| leads(key, other) && (key < other || !leads(other, key)))
    };
    (0..columns.len()).filter_map(|other| Some((other, leader(other)?))).collect()
}

/// Whether rows with one key agree, but for a few slips, and far more often than any two rows would.
fn follows(column: &Column, codes: &[u32], leader: &Column, keys: &[u32]) -> bool {
    let share = |count: usize| (count as f64 / column.height as f64).powi(2);
    let chance =
        column.counts.iter().map(|&count| share(count as usize)).sum::<f64>() + share(column.blanks());
    let allowed = 0.05 * (1.0 - chance);
    let (mut first, mut repeats, mut slips) = (vec![None; leader.distinct()], 0.0, 0.0);
    for (&key, &code) in keys.iter().zip(codes).filter(|&(&key, _)| key != BLANK) {
        match first[key as usize] {
            None => first[key as usize] = Some(code),
            Some(earlier) => (repeats, slips) = (repeats + 1.0, slips + f64::from(earlier != code)),
        }
        if slips > 20.0 + 2.0 * allowed * repeats {
            return false;
        }
    }
    // By chance, less than once in a thousand tables.
    slips <= allowed * repeats && (repeats - slips) * libm::log(chance) < -7.0
}
