//! The distinct texts of a table, each kept once. All later work is on their numbers.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

/// Whole numbers below this are looked up by their value, which for a column of ids is far quicker.
const SMALL_NUMBERS: usize = 1 << 24;
const HASHED: u64 = 1 << 63;

#[derive(Default)]
pub(super) struct Spellings {
    text: String,
    ends: Vec<u32>,
    /// A short text is its own key, so that finding it touches memory once.
    by_key: HashTable<(u64, u32)>,
    /// One more than each small number's id, or 0.
    by_number: Vec<u32>,
}

impl Spellings {
    #[inline]
    pub fn id(&mut self, text: &str) -> u32 {
        if let Some(number) = small_number(text.as_bytes()) {
            if number >= self.by_number.len() {
                self.by_number.resize((number + 1).next_power_of_two(), 0);
            }
            if self.by_number[number] == 0 {
                self.by_number[number] = self.add(text) + 1;
            }
            return self.by_number[number] - 1;
        }
        let key = key(text.as_bytes());
        let is_it = |&(other, id): &(u64, u32)| other == key && (key < HASHED || self.text(id) == text);
        if let Some(&(_, id)) = self.by_key.find(spread(key), is_it) {
            return id;
        }
        let id = self.add(text);
        self.by_key.insert_unique(spread(key), (key, id), |&(key, _)| spread(key));
        id
    }

    fn add(&mut self, text: &str) -> u32 {
        self.text.push_str(text);
        self.ends.push(self.text.len() as u32);
        self.ends.len() as u32 - 1
    }

    /// Frees what only adding needs.
    pub fn close(&mut self) {
        (self.by_key, self.by_number) = Default::default();
    }

    #[inline]
    pub fn text(&self, id: u32) -> &str {
        let start = id.checked_sub(1).map_or(0, |before| self.ends[before as usize]);
        &self.text[start as usize..self.ends[id as usize] as usize]
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }
}

/// Only in its one plain spelling: `07` is another text than `7`.
#[inline]
fn small_number(text: &[u8]) -> Option<usize> {
    if text.len() > 8 || matches!(text, [] | [b'0', _, ..]) {
        return None;
    }
    let digit =
        |number: usize, byte: &u8| byte.is_ascii_digit().then(|| number * 10 + usize::from(byte - b'0'));
    text.iter().try_fold(0, digit).filter(|&number| number < SMALL_NUMBERS)
}

#[inline]
fn key(text: &[u8]) -> u64 {
    match text.len() {
        length @ 0..8 => text.iter().fold(length as u64, |key, &byte| key << 8 | u64::from(byte)),
        _ => FxBuildHasher.hash_one(text) | HASHED,
    }
}

#[inline]
fn spread(key: u64) -> u64 {
    let product = key.wrapping_mul(0x9e37_79b9_7f4a_7c15);
    product ^ product >> 32
}
