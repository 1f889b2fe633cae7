//! Fields that were seen before, by their raw bytes. They are looked up in batches, one short step for all at a
//! time and with no branches, so that the processor waits for many at once where they are not in its cache.

const KEY_BYTES: usize = 24;
const MASKS: [u8; 2 * KEY_BYTES] = {
    let mut masks = [0; 2 * KEY_BYTES];
    masks.split_at_mut(KEY_BYTES).0.copy_from_slice(&[u8::MAX; KEY_BYTES]);
    masks
};
const MOST_SLOTS: usize = 1 << 18;
pub(super) const BATCH: usize = 256;
/// In place of a spelling's number.
pub(super) const UNKNOWN: u32 = u32::MAX;

/// A field's bytes, and zeros after them. No text has a zero byte.
pub(super) type Key = [u64; 3];
/// That of a field which is too long. No text has such bytes either.
pub(super) const NO_KEY: Key = [u64::MAX; 3];

pub(super) struct FieldMemory {
    /// For each hash, a place among the entries. Of two fields with one hash, only the first is kept.
    slots: Vec<u16>,
    entries: Vec<(Key, u32)>,
    /// Those of the last batch.
    pub keys: [Key; BATCH],
    pub ids: [u32; BATCH],
}

impl FieldMemory {
    pub fn for_text(bytes: usize) -> Self {
        let slots = vec![0; bytes.next_power_of_two().min(MOST_SLOTS)];
        Self { slots, entries: vec![(NO_KEY, UNKNOWN)], keys: [NO_KEY; BATCH], ids: [UNKNOWN; BATCH] }
    }

    /// Looks up the fields that follow each other from `start`.
    #[inline(never)]
    pub fn recall(&mut self, text: &[u8], mut start: usize, ends: &[usize]) {
        let (slots, entries, ids) = (&self.slots[..], &self.entries[..], &mut self.ids[..ends.len()]);
        for ((key, id), &end) in self.keys.iter_mut().zip(&mut *ids).zip(ends) {
            *key = key_of(&text[start..], end - start);
            (*id, start) = (hash(*key), end + 1);
        }
        ids.iter_mut().for_each(|id| *id = slots[*id as usize & (slots.len() - 1)].into());
        for (id, key) in ids.iter_mut().zip(&self.keys) {
            let (known, spelling) = entries[*id as usize];
            let difference = (known[0] ^ key[0]) | (known[1] ^ key[1]) | (known[2] ^ key[2]);
            *id = std::hint::select_unpredictable(difference == 0, spelling, UNKNOWN);
        }
    }

    pub fn keep(&mut self, key: Key, id: u32) {
        let slot = hash(key) as usize & (self.slots.len() - 1);
        if let (0, Ok(place), false) = (self.slots[slot], u16::try_from(self.entries.len()), key == NO_KEY) {
            self.slots[slot] = place;
            self.entries.push((key, id));
        }
    }
}

#[inline(always)]
fn hash([a, b, c]: Key) -> u32 {
    let wide =
        u128::from(a ^ c.rotate_left(29) ^ 0x9e37_79b9_7f4a_7c15) * u128::from(b ^ 0xc2b2_ae3d_27d4_eb4f);
    ((wide as u64 ^ (wide >> 64) as u64) >> 23) as u32
}

#[inline(always)]
fn key_of(rest: &[u8], length: usize) -> Key {
    let mask = KEY_BYTES.checked_sub(length).and_then(|start| MASKS[start..].first_chunk::<KEY_BYTES>());
    let (Some(mask), Some(window)) = (mask, rest.first_chunk::<KEY_BYTES>()) else { return NO_KEY };
    [0, 1, 2]
        .map(|at| u64::from_le_bytes(window.as_chunks().0[at]) & u64::from_le_bytes(mask.as_chunks().0[at]))
}
