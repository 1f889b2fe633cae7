//! A program's own array, read as its file would be.

use super::numbers::{Numbers, restored, stored};
use crate::data::recipe::Recipe;
use crate::data::sparse::coordinates;
use crate::data::{Data, Mode, limits};
use crate::readers::dense::Dense;
use crate::readers::pipeline::validate;
use crate::readers::sparse::Sparse;
use crate::readers::{Notes, Reader, Remark, refuse};

/// Reads an array of numbers a piece at a time, so that it need never be copied whole. NaN is a missing cell.
#[non_exhaustive]
pub struct ArrayReader {
    reader: Reader,
    shape: Vec<usize>,
    cells: Form,
}

enum Form {
    Dense { cells: Dense, fortran: bool, filled: usize },
    Sparse(Sparse),
}

impl ArrayReader {
    /// The cells will come in turn, with the last index running fastest, or in Fortran's order the first.
    pub fn dense(shape: &[usize], fortran: bool, recipe: &Recipe) -> Result<Self, Remark> {
        Self::new(shape, recipe, |_| {
            Ok(Form::Dense { cells: Dense::new(&stored(shape, fortran), recipe)?, fortran, filled: 0 })
        })
    }

    /// The cells that are not listed are 0.
    pub fn sparse(shape: &[usize], recipe: &Recipe) -> Result<Self, Remark> {
        Self::new(shape, recipe, |reader| Sparse::new(shape, reader).map(Form::Sparse))
    }

    fn new(
        shape: &[usize],
        recipe: &Recipe,
        form: impl FnOnce(&Reader) -> Result<Form, Remark>,
    ) -> Result<Self, Remark> {
        validate(recipe)?;
        limits::check_sparse_size(shape)?;
        let reader = Reader::new(recipe);
        Ok(Self { cells: form(&reader)?, reader, shape: shape.to_vec() })
    }

    /// Takes the next numbers, of a type by NumPy's name, such as `<f8`. For a sparse array, `indices` has each
    /// one's index in every mode, from 0.
    pub fn push(&mut self, dtype: &str, numbers: &[u8], indices: &[usize]) -> Result<(), Remark> {
        let (numbers, order) = (Numbers::of_dtype(dtype, numbers)?, self.shape.len());
        match &mut self.cells {
            Form::Dense { filled, .. } if (*filled + numbers.len()) as u64 > limits::cells(&self.shape) => {
                refuse!("the array has more numbers than cells")
            }
            Form::Dense { cells, filled, .. } => {
                numbers.fill(cells, *filled);
                *filled += numbers.len();
            }
            Form::Sparse(_) if order == 0 || indices.len() != order * numbers.len() => {
                refuse!("each entry of a sparse array needs an index in every mode")
            }
            Form::Sparse(cells) => {
                for (entry, cell) in indices.chunks(order).enumerate() {
                    cells
                        .set(cell, numbers.get(entry))
                        .map_err(|fault| format!("the entry at {cell:?} {fault}"))?;
                }
            }
        }
        Ok(())
    }

    /// `modes` are none, or one for each axis.
    pub fn finish(self, modes: Vec<Mode>) -> (Result<Data<'static>, Remark>, Notes) {
        let Self { mut reader, shape, cells } = self;
        (
            cells.finish(&shape, &mut reader).and_then(|data| reader.complete(labelled(data, modes)?)),
            reader.notes,
        )
    }
}

impl Form {
    fn finish(self, shape: &[usize], reader: &mut Reader) -> Result<Data<'static>, Remark> {
        match self {
            Self::Sparse(cells) => Ok(cells.finish(reader)),
            Self::Dense { filled, .. } if (filled as u64) < limits::cells(shape) => {
                refuse!("the array has fewer numbers than cells")
            }
            Self::Dense { cells, fortran, .. } => {
                let place = |at: usize| {
                    let mut cell = vec![0; shape.len().max(1)];
                    coordinates(at as u64, &stored(shape, fortran), &mut cell);
                    format!("{:?}", stored(&cell, fortran))
                };
                Ok(restored(cells.finish(reader, place)?, fortran).into())
            }
        }
    }
}

fn labelled(data: Data<'static>, modes: Vec<Mode>) -> Result<Data<'static>, Remark> {
    let fits =
        |(mode, &size): (&Mode, &usize)| mode.labels.as_ref().is_none_or(|labels| labels.len() == size);
    match modes.len() {
        0 => Ok(data),
        order if order == data.modes.len() && modes.iter().zip(data.tensor.shape()).all(fits) => {
            Ok(Data { modes, ..data })
        }
        _ => refuse!("the labels do not fit the array's shape"),
    }
}
