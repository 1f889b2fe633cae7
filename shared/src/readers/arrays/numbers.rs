//! Raw machine numbers of any width and byte order.

use crate::data::bits::Cells;
use crate::data::text::quoted;
use crate::data::{Data, limits};
use crate::readers::dense::Dense;
use crate::readers::sparse::{Sparse, check_listed};
use crate::readers::{Reader, Remark, refuse};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Unsigned,
    Signed,
    Float,
}

#[derive(Clone, Copy)]
pub(super) struct Numbers<'a> {
    pub bytes: &'a [u8],
    pub kind: Kind,
    /// 1, 2, 4 or 8 bytes.
    pub width: usize,
    pub big_endian: bool,
}

impl<'a> Numbers<'a> {
    /// `descr` is NumPy's name of the type, such as `<f8`.
    pub fn of_dtype(descr: &str, bytes: &'a [u8]) -> Result<Self, Remark> {
        let (kind, width) = match descr.trim_start_matches(['<', '>', '|', '=']).as_bytes() {
            b"b1" | b"?" => (Kind::Unsigned, b'1'),
            [b'u', width @ (b'1' | b'2' | b'4' | b'8')] => (Kind::Unsigned, *width),
            [b'i', width @ (b'1' | b'2' | b'4' | b'8')] => (Kind::Signed, *width),
            [b'f', width @ (b'2' | b'4' | b'8')] => (Kind::Float, *width),
            [b'O', ..] => refuse!(
                "the array holds pickled Python objects, which are never loaded; save it with dtype bool"
            ),
            [b'c', ..] => refuse!("the array is complex; save its real part"),
            _ => {
                refuse!("the dtype {} is not read; save the array with dtype bool or float64", quoted(descr))
            }
        };
        Ok(Self { bytes, kind, width: usize::from(width - b'0'), big_endian: descr.starts_with('>') })
    }

    pub fn len(&self) -> usize {
        self.bytes.len() / self.width
    }

    #[inline]
    pub fn get(&self, index: usize) -> f64 {
        let bytes = &self.bytes[index * self.width..][..self.width];
        let push = |raw: u64, byte: &u8| raw << 8 | u64::from(*byte);
        let raw = if self.big_endian { bytes.iter().fold(0, push) } else { bytes.iter().rev().fold(0, push) };
        let unused = 64 - 8 * self.width;
        match (self.kind, self.width) {
            (Kind::Unsigned, _) => raw as f64,
            (Kind::Signed, _) => ((raw << unused) as i64 >> unused) as f64,
            (Kind::Float, 2) => half::f16::from_bits(raw as u16).to_f64(),
            (Kind::Float, 4) => f32::from_bits(raw as u32).into(),
            (Kind::Float, _) => f64::from_bits(raw),
        }
    }

    /// A number that serves as a size or an index; a negative one is out of every range.
    pub fn index(&self, index: usize) -> usize {
        Some(self.get(index)).filter(|&number| number >= 0.0).map_or(usize::MAX, |number| number as usize)
    }

    pub fn indices(&self) -> Vec<usize> {
        (0..self.len()).map(|index| self.index(index)).collect()
    }

    pub fn count_nonzero(&self) -> u64 {
        (0..self.len()).filter(|&index| self.get(index) != 0.0).count() as u64
    }

    /// The cells of a dense array; in Fortran order, the first index runs fastest.
    pub fn dense(&self, shape: &[usize], fortran: bool, reader: &mut Reader) -> Result<Cells, Remark> {
        limits::check_size(shape)?;
        let len: usize = shape.iter().product();
        if self.len() < len {
            refuse!("the file is truncated: it holds {} of {len} cells; copy or save it again", self.len());
        }
        let mut cells = Dense::new(&stored(shape, fortran), &reader.recipe)?;
        Self { bytes: &self.bytes[..len * self.width], ..*self }.fill(&mut cells, 0);
        Ok(restored(cells.finish(reader, |at| format!("cell {}", at + 1))?, fortran))
    }

    /// Sets the cells from `first` on. The usual types have a loop of their own, which is ten times as quick.
    pub fn fill(&self, cells: &mut Dense, first: usize) {
        let (fours, eights) = (self.bytes.as_chunks().0, self.bytes.as_chunks().0);
        fearless_simd::dispatch!(crate::data::simd::level(), _simd => match (self.kind, self.width, self.big_endian) {
            (_, 1, _) if cells.set_bits(first, self.bytes) => {}
            (Kind::Unsigned, 1, _) => cells.set_run(first, self.bytes, f64::from),
            (Kind::Signed, 4, false) => cells.set_run(first, fours, |bytes| i32::from_le_bytes(bytes).into()),
            (Kind::Signed, 8, false) => cells.set_run(first, eights, |bytes| i64::from_le_bytes(bytes) as f64),
            (Kind::Float, 4, false) => cells.set_run(first, fours, |bytes| f32::from_le_bytes(bytes).into()),
            (Kind::Float, 8, false) => cells.set_run(first, eights, f64::from_le_bytes),
            _ => (0..self.len()).for_each(|at| cells.set(first + at, self.get(at))),
        })
    }

    /// The cells of a compressed sparse matrix, with these values. `starts` gives the first entry of
    /// each line along the axis `major`, and `indices` each entry's place in its line.
    pub fn compressed(
        &self,
        shape: &[usize],
        major: usize,
        starts: Numbers,
        indices: Numbers,
        reader: &mut Reader,
    ) -> Result<Data<'static>, Remark> {
        let mut cells = Sparse::new(shape, reader)?;
        let starts = starts.indices();
        if shape.len() != 2
            || starts.len() != shape[major] + 1
            || !starts.is_sorted()
            || starts[shape[major]] > self.len().min(indices.len())
        {
            refuse!("the sparse matrix is damaged: its parts do not fit together");
        }
        check_listed(shape, starts[shape[major]] as u64, || Ok(self.count_nonzero()))?;
        for (line, entries) in starts.windows(2).enumerate() {
            for entry in entries[0]..entries[1] {
                let mut place = [indices.index(entry); 2];
                place[major] = line;
                cells
                    .set(&place, self.get(entry))
                    .map_err(|outside| format!("entry {} {outside}", entry + 1))?;
            }
        }
        Ok(cells.finish(reader))
    }
}

/// The shape in which the last index runs fastest.
pub(super) fn stored(shape: &[usize], fortran: bool) -> Vec<usize> {
    if fortran { shape.iter().rev().copied().collect() } else { shape.to_vec() }
}

/// From cells of the [`stored`] shape.
pub(super) fn restored(cells: Cells, fortran: bool) -> Cells {
    let axes = Vec::from_iter((0..cells.shape().len()).rev());
    if fortran { cells.rearranged(|tensor| tensor.permuted(&axes)) } else { cells }
}
