//! Raw machine numbers of any width and byte order.

use crate::data::bits::{BitTensor, Cells};
use crate::data::{Data, limits};
use crate::readers::dense::{Dense, pack_bytes};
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

impl Numbers<'_> {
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
        let mut axes: Vec<usize> = (0..shape.len()).collect();
        if fortran {
            axes.reverse();
        }
        let stored: Vec<usize> = axes.iter().map(|&axis| shape[axis]).collect();
        let bytes = &self.bytes[..len * self.width];
        let cells = if self.width == 1
            && reader.recipe.threshold.is_none()
            && [&reader.recipe.missing, &reader.recipe.yes, &reader.recipe.no]
                .iter()
                .all(|values| values.is_empty())
            && bytes.iter().fold(0, |any, byte| any | byte) <= 1
        {
            BitTensor::from_words(&stored, bytes.chunks(64).map(pack_bytes).collect()).into()
        } else {
            let mut cells = Dense::new(&stored, &reader.recipe)?;
            (0..len).for_each(|at| cells.set(at, self.get(at)));
            cells.finish(reader, |at| format!("cell {}", at + 1))?
        };
        Ok(if fortran { cells.rearranged(|tensor| tensor.permuted(&axes)) } else { cells })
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
