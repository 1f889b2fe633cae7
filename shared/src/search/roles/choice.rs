//! Making one row up from few roles: a small set cover. Each role is a mask over the row's ones.

use crate::data::bits::words;

/// A search for a cover within the limit gives up after so many choices.
const MAX_CHOICES: usize = 300;

pub(super) struct Offers<'a> {
    /// The row's.
    pub ones: usize,
    /// Each with its role's slot.
    pub masks: Vec<(u32, &'a [u64])>,
}

impl Offers<'_> {
    /// The ones that these slots leave.
    pub fn left_by(&self, slots: &[u32]) -> Vec<u64> {
        let mut left =
            Vec::from_iter((0..self.ones).step_by(64).map(|first| words::low_mask(self.ones - first)));
        self.masks
            .iter()
            .filter(|(slot, _)| slots.contains(slot))
            .for_each(|(_, mask)| clear(&mut left, mask));
        left
    }

    /// The slots that alone offer some one. `None` if there is a one that none offers.
    pub fn forced(&self) -> Option<Vec<u32>> {
        let [mut once, mut twice] = [(); 2].map(|()| vec![0u64; self.ones.div_ceil(64)]);
        for (_, mask) in &self.masks {
            for ((once, twice), word) in once.iter_mut().zip(&mut twice).zip(*mask) {
                *twice |= *once & word;
                *once |= word;
            }
        }
        let is_alone =
            |(_, mask): &&(u32, &[u64])| mask.iter().zip(&twice).any(|(word, twice)| word & !twice != 0);
        (count(&once, &once) == self.ones)
            .then(|| self.masks.iter().filter(is_alone).map(|&(slot, _)| slot).collect())
    }

    /// At most so many slots that cover the row, of which none is needless.
    pub fn cover(&self, most: usize, work: &mut usize) -> Option<Vec<u32>> {
        *work += self.cost();
        let mut chosen = self.forced().filter(|forced| forced.len() <= most)?;
        let (left, mut choices) = (self.left_by(&chosen), MAX_CHOICES);
        let is_found = self.complete(&mut chosen, &left, most, &mut choices);
        *work += (MAX_CHOICES - choices) * self.cost();
        is_found.then(|| self.pruned(chosen))
    }

    /// Tries each role for the first one that is left, the widest first.
    fn complete(&self, chosen: &mut Vec<u32>, left: &[u64], most: usize, choices: &mut usize) -> bool {
        let Some(first) = words::positions(left).next() else { return true };
        let gains = Vec::from_iter(self.masks.iter().map(|(_, mask)| count(mask, left)));
        let reach = gains.iter().max().map_or(0, |widest| widest.saturating_mul(most - chosen.len()));
        if reach < count(left, left) {
            return false;
        }
        let mut options =
            Vec::from_iter((0..gains.len()).filter(|&option| words::get(self.masks[option].1, first)));
        options.sort_by_key(|&option| std::cmp::Reverse(gains[option]));
        for (nth, option) in options.into_iter().enumerate() {
            // First choices are free, so that a row without a limit is always covered.
            if nth > 0 && *choices == 0 {
                break;
            }
            *choices = choices.saturating_sub(1);
            let ((slot, mask), mut rest) = (self.masks[option], left.to_vec());
            clear(&mut rest, mask);
            chosen.push(slot);
            if self.complete(chosen, &rest, most, choices) {
                return true;
            }
            chosen.pop();
        }
        false
    }

    /// Of slots that cover the row, drops the needless, from the last.
    pub fn pruned(&self, mut slots: Vec<u32>) -> Vec<u32> {
        loop {
            let masks = self.masks.iter().copied().filter(|(slot, _)| slots.contains(slot)).collect();
            let needed = Self { ones: self.ones, masks }.forced().unwrap_or_default();
            match slots.iter().rposition(|slot| !needed.contains(slot)) {
                Some(needless) => slots.remove(needless),
                None => return slots,
            };
        }
    }

    /// The work of one look at every mask.
    fn cost(&self) -> usize {
        200 + self.masks.len() * (10 + 3 * self.ones.div_ceil(64))
    }
}

pub(super) fn count(mask: &[u64], among: &[u64]) -> usize {
    mask.iter().zip(among).map(|(a, b)| (a & b).count_ones() as usize).sum()
}

pub(super) fn clear(left: &mut [u64], mask: &[u64]) {
    left.iter_mut().zip(mask).for_each(|(left, word)| *left &= !word);
}
