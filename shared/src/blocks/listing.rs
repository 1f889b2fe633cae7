//! A tensor's ones and missing cells, sorted into slices along every mode.

use std::ops::Range;

use super::seeds::{Census, Seeds};
use crate::limits::MAX_ORDER;
use crate::sparse::{Tensor, coordinates};

/// A cell's index in each mode.
pub(super) type Cell = [u32; MAX_ORDER];

/// An index without a one belongs in no block, so only the others are numbered here.
pub(crate) struct Listing {
    pub(super) shape: Vec<usize>,
    /// For each mode, the input's index behind each of these.
    pub(super) indices: Vec<Vec<u32>>,
    pub(super) ones: Vec<Slices>,
    /// Empty if no cell is missing.
    pub(super) missing: Vec<Slices>,
    pub(super) seeds: Seeds,
    pub(super) count_ones: u64,
    pub(super) count_known: u64,
}

/// Cells by their index in one mode. An entry packs the other indices, from the next mode round to
/// the one before, and a slice is sorted by them. So each fibre along the mode before is one run.
pub(super) struct Slices {
    mode: usize,
    starts: Vec<u32>,
    words: Vec<u32>,
    /// The words in an entry.
    stride: usize,
    /// Where an entry has each mode's index.
    pub fields: Vec<Field>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Field {
    word: usize,
    shift: u32,
    mask: u32,
}

impl Field {
    #[inline(always)]
    pub fn of(self, entry: &[u32]) -> usize {
        (entry[self.word] >> self.shift & self.mask) as usize
    }
}

impl Listing {
    pub fn new(tensor: &Tensor) -> Self {
        const UNUSED: u32 = 0;
        let (shape, order) = (tensor.shape(), tensor.shape().len());
        let mut place = vec![0; order];
        let mut numbers: Vec<Vec<u32>> = shape.iter().map(|&size| vec![UNUSED; size]).collect();
        for at in tensor.ones() {
            coordinates(at, shape, &mut place);
            numbers.iter_mut().zip(&place).for_each(|(numbers, &index)| numbers[index] = 1);
        }
        let mut indices = vec![Vec::new(); order];
        for (numbers, indices) in numbers.iter_mut().zip(&mut indices) {
            for (index, number) in numbers.iter_mut().enumerate().filter(|(_, number)| **number != UNUSED) {
                indices.push(index as u32);
                *number = indices.len() as u32;
            }
        }
        let sizes: Vec<usize> = indices.iter().map(Vec::len).collect();
        let mut along_first = |positions: &mut dyn Iterator<Item = u64>, count: u64| {
            let (mut slices, mut cell) = (Slices::empty(0, &sizes), Cell::default());
            slices.words.reserve_exact(count as usize * slices.stride);
            for at in positions {
                coordinates(at, shape, &mut place);
                if (0..order).all(|mode| numbers[mode][place[mode]] != UNUSED) {
                    (0..order).for_each(|mode| cell[mode] = numbers[mode][place[mode]] - 1);
                    slices.push(&cell);
                }
            }
            slices.total_starts();
            slices
        };
        let (count_ones, count_known) = (tensor.count_ones(), tensor.count_known());
        let ones = along_first(&mut tensor.ones(), count_ones);
        let missing = along_first(&mut tensor.missing(), tensor.count_listed() - count_ones);
        drop(numbers);

        let mut census = Census::new(ones.len(), order);
        let ones = ones.with_rotations(&sizes, Some(&mut census));
        let missing = if missing.len() > 0 { missing.with_rotations(&sizes, None) } else { Vec::new() };
        Self { shape: shape.to_vec(), indices, ones, missing, seeds: census.seeds(), count_ones, count_known }
    }

    pub(super) fn order(&self) -> usize {
        self.shape.len()
    }

    /// The indices of all modes together.
    pub fn count_indices(&self) -> usize {
        self.indices.iter().map(Vec::len).sum()
    }
}

impl Slices {
    fn empty(mode: usize, sizes: &[usize]) -> Self {
        let (mut fields, mut word, mut used) = (vec![Field::default(); sizes.len()], 0, 0);
        for other in (mode + 1..sizes.len()).chain(0..mode) {
            let bits = (sizes[other].max(2) - 1).ilog2() + 1;
            if used + bits > u32::BITS {
                (word, used) = (word + 1, 0);
            }
            fields[other] = Field { word, shift: used, mask: (1 << bits) - 1 };
            used += bits;
        }
        Self { mode, starts: vec![0; sizes[mode] + 1], words: Vec::new(), stride: word + 1, fields }
    }

    /// Cells must come in order. Until [`total_starts`](Self::total_starts), `starts` holds counts.
    fn push(&mut self, cell: &Cell) {
        self.starts[cell[self.mode] as usize + 1] += 1;
        self.words.resize(self.words.len() + self.stride, 0);
        self.write(self.len() - 1, cell);
    }

    fn total_starts(&mut self) {
        (1..self.starts.len()).for_each(|index| self.starts[index] += self.starts[index - 1]);
    }

    #[inline]
    fn write(&mut self, entry: usize, cell: &Cell) {
        let words = &mut self.words[entry * self.stride..][..self.stride];
        for (field, index) in self.fields.iter().zip(cell) {
            words[field.word] |= (index & field.mask) << field.shift;
        }
    }

    /// The slices along every mode. One stable counting sort turns each mode's into those of the
    /// mode before.
    fn with_rotations(self, sizes: &[usize], mut census: Option<&mut Census>) -> Vec<Self> {
        let mut all = vec![self];
        for mode in (0..sizes.len()).rev() {
            let last = &all[all.len() - 1];
            if let Some(census) = &mut census {
                census.count_fibres(last, mode);
            }
            if mode > 0 {
                all.push(last.rotated(mode, sizes, census.as_mut().map(|census| &mut census.company)));
            }
        }
        all[1..].reverse();
        all
    }

    /// `tags` has a byte for each entry, and is sorted along.
    fn rotated(&self, mode: usize, sizes: &[usize], tags: Option<&mut Vec<u8>>) -> Self {
        let mut rotated = Self::empty(mode, sizes);
        rotated.words = vec![0; self.len() * rotated.stride];
        for entry in self.words.chunks_exact(self.stride) {
            rotated.starts[self.fields[mode].of(entry) + 1] += 1;
        }
        rotated.total_starts();
        let (mut next, mut cell) = (rotated.starts.clone(), Cell::default());
        let mut sorted_tags = vec![0; tags.as_ref().map_or(0, |tags| tags.len())];
        for index in 0..self.starts.len() - 1 {
            for entry in self.range(index) {
                self.read(index, entry, &mut cell);
                let place = &mut next[cell[mode] as usize];
                rotated.write(*place as usize, &cell);
                if let Some(tags) = &tags {
                    sorted_tags[*place as usize] = tags[entry];
                }
                *place += 1;
            }
        }
        if let Some(tags) = tags {
            *tags = sorted_tags;
        }
        rotated
    }

    pub fn len(&self) -> usize {
        self.words.len() / self.stride
    }

    /// The numbers of a slice's entries.
    #[inline]
    pub fn range(&self, index: usize) -> Range<usize> {
        self.starts[index] as usize..self.starts[index + 1] as usize
    }

    #[inline]
    pub fn entries(&self, range: Range<usize>) -> std::slice::ChunksExact<'_, u32> {
        self.words[range.start * self.stride..range.end * self.stride].chunks_exact(self.stride)
    }

    pub fn sieve(&self) -> Sieve<'_> {
        Sieve { slices: self, words: &[], kept: Vec::new(), len: None }
    }

    /// The cell of an entry of the slice at `index`.
    #[inline]
    pub fn read(&self, index: usize, entry: usize, cell: &mut Cell) {
        let words = &self.words[entry * self.stride..][..self.stride];
        cell.iter_mut().zip(&self.fields).for_each(|(index, field)| *index = field.of(words) as u32);
        cell[self.mode] = index as u32;
    }

    /// The cell of any entry.
    pub fn cell(&self, entry: usize) -> Cell {
        let mut cell = Cell::default();
        self.read(self.starts.partition_point(|&start| start as usize <= entry) - 1, entry, &mut cell);
        cell
    }

    /// Visits the entries of each fibre along `mode`, which must be the mode before this one.
    pub fn each_fibre(&self, mode: usize, mut visit: impl FnMut(Range<usize>)) {
        // The fibre's own index is the entry's last field.
        let Field { word, shift, .. } = self.fields[mode];
        let (entry, leading) = (|entry: usize| &self.words[entry * self.stride..], (1 << shift) - 1);
        let same =
            |a: &[u32], b: &[u32]| (a[word] ^ b[word]) & leading == 0 && (0..word).all(|at| a[at] == b[at]);
        for index in 0..self.starts.len() - 1 {
            let Range { mut start, end } = self.range(index);
            while start < end {
                let next = (start + 1..end).find(|&other| !same(entry(start), entry(other))).unwrap_or(end);
                visit(start..next);
                start = next;
            }
        }
    }
}

/// The entries of one slice that pass some tests. Whether one passes is as good as random, so they
/// are sifted without a branch.
pub(super) struct Sieve<'a> {
    slices: &'a Slices,
    words: &'a [u32],
    /// Where each entry that has passed begins among the words.
    kept: Vec<u32>,
    /// How many have; `None` before the first test.
    len: Option<usize>,
}

impl Sieve<'_> {
    #[inline(always)]
    pub fn load(&mut self, index: usize) {
        let (entries, stride) = (self.slices.range(index), self.slices.stride);
        (self.words, self.len) = (&self.slices.words[entries.start * stride..entries.end * stride], None);
        if self.kept.len() < entries.len() {
            self.kept = vec![0; 2 * entries.len()];
        }
    }

    #[inline(always)]
    pub fn retain(&mut self, test: impl Fn(&[u32]) -> bool) {
        let (words, kept, mut passed) = (self.words, &mut self.kept[..], 0);
        match self.len {
            None => {
                let mut at = 0;
                while at < words.len() {
                    kept[passed] = at as u32;
                    passed += usize::from(test(&words[at..]));
                    at += self.slices.stride;
                }
            }
            Some(len) => {
                for place in 0..len {
                    let at = kept[place];
                    kept[passed] = at;
                    passed += usize::from(test(&words[at as usize..]));
                }
            }
        }
        self.len = Some(passed);
    }

    #[inline(always)]
    pub fn for_each(&mut self, mut visit: impl FnMut(&[u32])) {
        if self.len.is_none() {
            self.retain(|_| true);
        }
        self.kept[..self.len.unwrap_or(0)].iter().for_each(|&at| visit(&self.words[at as usize..]));
    }
}
