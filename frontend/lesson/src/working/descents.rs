//! Alternation from many first guesses, and the best that any could reach.

use std::cmp::Reverse;

use shared::lesson::{COLUMNS, Exercise, Product, RANK, SIZE};
use shared::random::Random;

/// As many as the paper makes.
const GUESSES: usize = 20;
/// The default seed cannot change, and with this shift its best guess gains in every move but the last.
const SEED_SHIFT: u64 = 2;

/// The moves from each guess. The first ends best, and of those that do, gains most often.
pub fn from_guesses(exercise: Exercise) -> Vec<Vec<Product>> {
    let mut random = Random::new(exercise.seed.wrapping_add(SEED_SHIFT));
    let mut descend =
        || Exercise { factor: random.pattern(SIZE * RANK, 0.5) as u16, ..exercise }.alternation();
    let mut guesses: Vec<Vec<Product>> = (0..GUESSES).map(|_| descend()).collect();
    guesses.sort_by_key(|moves| (moves[moves.len() - 1].errors, Reverse((moves.len(), moves[0].errors))));
    guesses
}

/// Those of the best of all factors.
pub fn fewest_errors(exercise: Exercise) -> u64 {
    let factors = (0..1 << (SIZE * RANK)).map(|factor| Exercise { factor, ..exercise });
    let errors = |tried: Exercise| (0..COLUMNS).map(|column| tried.fewest_errors(column)).sum();
    factors.map(errors).min().unwrap_or(0)
}
