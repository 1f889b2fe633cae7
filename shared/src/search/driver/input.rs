//! The data of a fit, in whichever forms its searches ask for.

use std::borrow::Cow;
use std::sync::OnceLock;

use super::Terms;
use crate::columns::solve::Interrupt;
use crate::data::bits::Cells;
use crate::data::limits::{self, MAX_CELLS, MAX_LISTED};
use crate::data::sparse::Tensor;
use crate::data::{Data, Error};
use crate::search::blocks::Listing;

/// Above this many cells for each listed one, lists are quicker to search than packed bits.
const SPARSE: u64 = 16;
/// Up to this many cells, packed bits are cheap however few are ones.
const SMALL: u64 = 1 << 23;

/// All that the choice of a search needs to know of the data.
#[derive(Clone, Copy)]
pub(crate) struct Form<'a> {
    pub shape: &'a [usize],
    /// The ones and the missing cells.
    pub listed: u64,
}

impl<'a> Form<'a> {
    pub fn of(tensor: &'a Tensor) -> Self {
        Self { shape: tensor.shape(), listed: tensor.count_listed() }
    }

    pub fn cells(self) -> u64 {
        limits::cells(self.shape)
    }

    pub fn is_sparse(self) -> bool {
        self.cells() > SPARSE * self.listed
    }

    /// Whether packing every cell keeps time and memory in proportion to the ones.
    pub fn suits_packing(self) -> bool {
        self.cells() <= SMALL || !self.is_sparse() && self.cells() <= MAX_CELLS
    }
}

pub(crate) struct SearchInput<'a> {
    /// With the cells that a holdout hides. Only for telling whether two modes are one set.
    pub data: &'a Data<'a>,
    pub tensor: &'a Tensor<'a>,
    pub form: Form<'a>,
    pub ones: u64,
    pub known: u64,
    pub terms: Option<&'a Terms>,
    dense: OnceLock<Result<Cow<'a, Cells>, Error>>,
    listing: OnceLock<Option<Listing>>,
}

impl<'a> SearchInput<'a> {
    pub fn new(data: &'a Data<'a>, tensor: &'a Tensor<'a>, terms: Option<&'a Terms>) -> Self {
        let (form, ones, known) = (Form::of(tensor), tensor.count_ones(), tensor.count_known());
        Self { data, tensor, form, ones, known, terms, dense: OnceLock::new(), listing: OnceLock::new() }
    }

    pub fn dense(&self) -> Result<&Cells, Error> {
        self.dense.get_or_init(|| Ok(self.tensor.dense()?)).as_deref().map_err(Error::clone)
    }

    /// `None` if it is interrupted.
    pub fn listing(&self, interrupt: &Interrupt) -> Result<Option<&Listing>, Error> {
        if self.form.listed > MAX_LISTED {
            return Err(Error::TooLarge("the ones and missing cells are above the limit of 100 million for cp; choose the network tt, tucker or ht".into()));
        }
        Ok(self.listing.get_or_init(|| Listing::new(self.tensor, self.terms, interrupt)).as_ref())
    }
}
