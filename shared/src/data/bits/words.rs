//! Runs of bits in a slice of words. Bit `i` is bit `i % 64` of word `i / 64`.

/// A word with its lowest `len` bits set.
#[inline]
pub fn low_mask(len: usize) -> u64 {
    if len >= 64 { u64::MAX } else { (1 << len) - 1 }
}

/// The positions of a word's set bits, lowest first.
#[inline]
pub fn set_bits(mut word: u64) -> impl Iterator<Item = usize> + Clone {
    std::iter::from_fn(move || {
        let bit = (word != 0).then_some(word.trailing_zeros() as usize)?;
        word &= word - 1;
        Some(bit)
    })
}

/// The positions of all set bits, lowest first.
pub fn positions(words: &[u64]) -> impl Iterator<Item = usize> + '_ {
    words.iter().enumerate().flat_map(|(index, &word)| set_bits(word).map(move |bit| index * 64 + bit))
}

#[inline]
pub fn get(words: &[u64], at: usize) -> bool {
    words[at / 64] >> (at % 64) & 1 == 1
}

#[inline]
pub fn set(words: &mut [u64], at: usize, value: bool) {
    let word = &mut words[at / 64];
    *word = *word & !(1 << (at % 64)) | u64::from(value) << (at % 64);
}

pub fn count(words: &[u64]) -> u64 {
    count_each(words, words, |word, _| word)
}

/// The set bits of `combine(a, b)`, word by word.
#[inline]
pub fn count_each(a: &[u64], b: &[u64], combine: impl Fn(u64, u64) -> u64) -> u64 {
    // Dispatched because baseline x86-64 has no popcount instruction.
    fearless_simd::dispatch!(crate::data::simd::level(), _simd => {
        a.iter().zip(b).map(|(&a, &b)| u64::from(combine(a, b).count_ones())).sum()
    })
}

/// The `len <= 64` bits that start at `at`.
#[inline]
pub fn read(words: &[u64], at: usize, len: usize) -> u64 {
    let (index, shift) = (at / 64, at % 64);
    let mut value = words[index] >> shift;
    if shift + len > 64 {
        value |= words[index + 1] << (64 - shift);
    }
    value & low_mask(len)
}

/// ORs the bits of `value` into those that start at `at`.
#[inline]
pub fn deposit(words: &mut [u64], at: usize, value: u64) {
    let (index, shift) = (at / 64, at % 64);
    words[index] |= value << shift;
    let spill = value >> 1 >> (63 - shift);
    if spill != 0 {
        words[index + 1] |= spill;
    }
}

/// ORs `len` bits of `source` from `from` on into `target` from `to` on.
#[inline]
pub fn or_run(target: &mut [u64], to: usize, source: &[u64], from: usize, len: usize) {
    let mut done = 0;
    if len >= 64 && (to | from).is_multiple_of(64) {
        or_words(&mut target[to / 64..][..len / 64], &source[from / 64..]);
        done = len / 64 * 64;
    }
    while done < len {
        deposit(target, to + done, read(source, from + done, (len - done).min(64)));
        done += 64;
    }
}

#[inline]
pub fn or_words(target: &mut [u64], source: &[u64]) {
    for (target, source) in target.iter_mut().zip(source) {
        *target |= source;
    }
}

pub fn clear_run(words: &mut [u64], at: usize, len: usize) {
    let (mut at, end) = (at, at + len);
    while at < end {
        let step = (64 - at % 64).min(end - at);
        words[at / 64] &= !(low_mask(step) << (at % 64));
        at += step;
    }
}

/// A Boolean product of runs: target run `i` gains source run `k` for each bit `k` of `patterns[i]`.
#[inline]
pub fn or_product(target: &mut [u64], to: usize, source: &[u64], from: usize, patterns: &[u64], run: usize) {
    for (index, &pattern) in patterns.iter().enumerate() {
        if run <= 64 {
            let union = set_bits(pattern).fold(0, |union, k| union | read(source, from + k * run, run));
            deposit(target, to + index * run, union);
        } else {
            set_bits(pattern).for_each(|k| or_run(target, to + index * run, source, from + k * run, run));
        }
    }
}
