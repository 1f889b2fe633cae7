//! Listed cells, sorted by their index in one mode.

use std::ops::Range;

use crate::columns::solve::{Interrupt, go_on};
use crate::data::limits::MAX_ORDER;

/// A cell's index in each mode.
pub(super) type Cell = [u32; MAX_ORDER];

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

impl Slices {
    pub fn empty(mode: usize, sizes: &[usize], capacity: usize) -> Self {
        let (mut fields, mut word, mut used) = (vec![Field::default(); sizes.len()], 0, 0);
        for other in (mode + 1..sizes.len()).chain(0..mode) {
            let bits = (sizes[other].max(2) - 1).ilog2() + 1;
            if used + bits > u32::BITS {
                (word, used) = (word + 1, 0);
            }
            fields[other] = Field { word, shift: used, mask: (1 << bits) - 1 };
            used += bits;
        }
        Self {
            mode,
            starts: vec![0; sizes[mode] + 1],
            words: Vec::with_capacity(capacity * (word + 1)),
            stride: word + 1,
            fields,
        }
    }

    /// Cells must come in order. Until [`total_starts`](Self::total_starts), `starts` holds counts.
    pub fn push(&mut self, cell: &Cell) {
        self.starts[cell[self.mode] as usize + 1] += 1;
        self.words.resize(self.words.len() + self.stride, 0);
        self.write(self.len() - 1, cell);
    }

    pub fn total_starts(&mut self) {
        (1..self.starts.len()).for_each(|index| self.starts[index] += self.starts[index - 1]);
    }

    #[inline]
    fn write(&mut self, entry: usize, cell: &Cell) {
        let words = &mut self.words[entry * self.stride..][..self.stride];
        for (field, index) in self.fields.iter().zip(cell) {
            words[field.word] |= (index & field.mask) << field.shift;
        }
    }

    /// `tags` has a byte for each entry, and is sorted along.
    pub fn rotated(
        &self,
        mode: usize,
        sizes: &[usize],
        tags: Option<&mut Vec<u8>>,
        interrupt: &Interrupt,
    ) -> Option<Self> {
        let mut rotated = Self::empty(mode, sizes, 0);
        rotated.words = vec![0; self.len() * rotated.stride];
        for (number, entry) in self.words.chunks_exact(self.stride).enumerate() {
            go_on(number, interrupt)?;
            rotated.starts[self.fields[mode].of(entry) + 1] += 1;
        }
        rotated.total_starts();
        let (mut next, mut cell) = (rotated.starts.clone(), Cell::default());
        let mut sorted_tags = vec![0; tags.as_ref().map_or(0, |tags| tags.len())];
        for index in 0..self.starts.len() - 1 {
            for entry in self.range(index) {
                go_on(entry, interrupt)?;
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
        Some(rotated)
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
    pub fn each_fibre(
        &self,
        mode: usize,
        interrupt: &Interrupt,
        mut visit: impl FnMut(Range<usize>),
    ) -> Option<()> {
        // The fibre's own index is the entry's last field.
        let Field { word, shift, .. } = self.fields[mode];
        let (entry, leading) = (|entry: usize| &self.words[entry * self.stride..], (1 << shift) - 1);
        let same =
            |a: &[u32], b: &[u32]| (a[word] ^ b[word]) & leading == 0 && (0..word).all(|at| a[at] == b[at]);
        let mut fibres = 0..;
        for index in 0..self.starts.len() - 1 {
            let Range { mut start, end } = self.range(index);
            while start < end {
                let next = (start + 1..end).find(|&other| !same(entry(start), entry(other))).unwrap_or(end);
                go_on(fibres.next()?, interrupt)?;
                visit(start..next);
                start = next;
            }
        }
        Some(())
    }
}
