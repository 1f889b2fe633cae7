use std::borrow::Cow;

use ndarray::{ArrayBase, Dimension};

use crate::data::bits::{BitTensor, Cells};
use crate::data::sparse::Tensor;
use crate::data::{Data, Dataset, Error, limits};

/// What the front door takes: an ndarray of `bool`, or of `Option<bool>` where `None` is a missing cell;
/// or the [`Data`] that a file gave.
pub trait AsData {
    fn as_data(&self) -> Result<Cow<'_, Data<'_>>, Error>;
}

impl<S: ndarray::Data<Elem: Copy + Into<Option<bool>>>, D: Dimension> AsData for ArrayBase<S, D> {
    fn as_data(&self) -> Result<Cow<'_, Data<'_>>, Error> {
        limits::check_sparse_shape(self.shape()).map_err(Error::Data)?;
        limits::check_size(self.shape()).map_err(Error::TooLarge)?;
        let [mut ones, mut missing] = [(); 2].map(|()| BitTensor::zeros(self.shape()));
        for (at, &cell) in self.iter().enumerate() {
            match cell.into() {
                Some(one) => ones.set(at, one),
                None => missing.set(at, true),
            }
        }
        Ok(Cow::Owned(Cells::new(ones, Some(missing.negated())).into()))
    }
}

impl AsData for Data<'_> {
    fn as_data(&self) -> Result<Cow<'_, Data<'_>>, Error> {
        Ok(Cow::Borrowed(self))
    }
}

impl AsData for Dataset {
    fn as_data(&self) -> Result<Cow<'_, Data<'_>>, Error> {
        Ok(Cow::Owned(self.into()))
    }
}

impl AsData for Cells {
    fn as_data(&self) -> Result<Cow<'_, Data<'_>>, Error> {
        Ok(Cow::Owned(Tensor::from(self).into()))
    }
}

impl<T: AsData> AsData for &T {
    fn as_data(&self) -> Result<Cow<'_, Data<'_>>, Error> {
        T::as_data(self)
    }
}
