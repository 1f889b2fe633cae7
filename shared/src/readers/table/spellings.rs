//! The distinct texts of a table, each kept once. All later work is on their numbers.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};

/// Whole numbers below this are looked up by their value, which for a column of ids is far quicker.
const SMALL_NUMBERS: usize = 1 << 24;

#[derive(Default)]
pub(super) struct Spellings {
    text: String,
    ends: Vec<u32>,
    /// A text of up to 15 bytes is its own key, with its length, so that finding it touches memory once.
    short: FxHashMap<(u64, u64), u32>,
    /// Longer ones, with their hashes.
    long: HashTable<(u32, u32)>,
    /// One more than each small number's id, or 0.
    by_number: Vec<u32>,
}

impl Spellings {
    #[inline(always)]
    pub fn id(&mut self, text: &str) -> u32 {
        let (bytes, length) = (text.as_bytes(), (text.len() as u64) << 56);
        let key = match bytes.len() {
            1..=8 => {
                let word = packed(bytes);
                if let Some(number) = small_number(word, bytes.len()) {
                    let known = self.by_number.get(number).and_then(|id| id.checked_sub(1));
                    return known.unwrap_or_else(|| self.add_number(number, text));
                }
                (word, length)
            }
            9..=15 => (packed(&bytes[..8]), packed(&bytes[bytes.len() - 7..]) | length),
            _ => return self.long_id(text),
        };
        self.short.get(&key).copied().unwrap_or_else(|| self.add_short(key, text))
    }

    #[inline(never)]
    fn add_number(&mut self, number: usize, text: &str) -> u32 {
        if number >= self.by_number.len() {
            self.by_number.resize((number + 1).next_power_of_two(), 0);
        }
        self.by_number[number] = self.add(text) + 1;
        self.by_number[number] - 1
    }

    #[inline(never)]
    fn add_short(&mut self, key: (u64, u64), text: &str) -> u32 {
        let id = self.add(text);
        self.short.insert(key, id);
        id
    }

    fn long_id(&mut self, text: &str) -> u32 {
        let hash = FxBuildHasher.hash_one(text.as_bytes()) as u32;
        let spread = |hash: u32| u64::from(hash) << 32 | u64::from(hash);
        if let Some(&(_, id)) =
            self.long.find(spread(hash), |&(other, id)| other == hash && self.text(id) == text)
        {
            return id;
        }
        let id = self.add(text);
        self.long.insert_unique(spread(hash), (hash, id), |&(hash, _)| spread(hash));
        id
    }

    fn add(&mut self, text: &str) -> u32 {
        self.text.push_str(text);
        self.ends.push(self.text.len() as u32);
        self.ends.len() as u32 - 1
    }

    /// Frees what only adding needs.
    pub fn close(&mut self) {
        (self.short, self.long, self.by_number) = Default::default();
    }

    #[inline]
    pub fn text(&self, id: u32) -> &str {
        let start = id.checked_sub(1).map_or(0, |before| self.ends[before as usize]);
        &self.text[start as usize..self.ends[id as usize] as usize]
    }

    pub fn texts(&self) -> impl Iterator<Item = &str> + Clone {
        (0..self.len() as u32).map(|id| self.text(id))
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }
}

/// One to eight bytes, the first in the lowest place. Two reads that overlap spare a loop.
#[inline(always)]
fn packed(text: &[u8]) -> u64 {
    let last = text.len() - 1;
    match (text.first_chunk(), text.last_chunk()) {
        (Some(&low), Some(&high)) => {
            u64::from(u32::from_le_bytes(low)) | u64::from(u32::from_le_bytes(high)) << (8 * (last - 3))
        }
        _ => [0, last / 2, last].into_iter().fold(0, |word, at| word | u64::from(text[at]) << (8 * at)),
    }
}

/// The number that some [`packed`] bytes spell, but only in its one plain spelling: `07` is another text than `7`.
#[inline(always)]
fn small_number(word: u64, length: usize) -> Option<usize> {
    const EACH: u64 = u64::MAX / 255;
    // Moved up, so that the places before the number are zeros.
    let digits = (word ^ (EACH * u64::from(b'0'))) << (8 * (8 - length));
    let are_digits = (digits.wrapping_add(EACH * 6) | digits) & (EACH * 0xf0) == 0;
    if !are_digits || (word as u8 == b'0') & (length > 1) {
        return None;
    }
    let pairs = (digits * 10 + (digits >> 8)) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs * 100 + (pairs >> 16)) & 0x0000_ffff_0000_ffff;
    Some(((fours & 0xffff) * 10_000 + (fours >> 32)) as usize).filter(|&number| number < SMALL_NUMBERS)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn equal_texts_and_no_others_share_a_number(texts in prop::collection::vec("[01]{1,3}|[0-9]{1,9}|[/:9é]{1,5}|a{6,15}[ab]{1,3}", 0..300)) {
            let (mut spellings, mut plain) = (Spellings::default(), std::collections::HashMap::new());
            for text in &texts {
                let (id, next) = (spellings.id(text), plain.len() as u32);
                prop_assert_eq!((id, spellings.text(id)), (*plain.entry(text).or_insert(next), text.as_str()));
            }
        }
    }
}
