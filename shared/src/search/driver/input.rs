//! The data of a run, in whichever forms its searches ask for.

use std::borrow::Cow;
use std::cell::OnceCell;

use crate::columns::solve::Interrupt;
use crate::data::bits::Cells;
use crate::data::limits::{self, MAX_CELLS, MAX_LISTED};
use crate::data::sparse::Tensor;
use crate::search::blocks::Listing;

/// Above this many cells for each listed one, lists are quicker to search than packed bits.
const SPARSE: u64 = 16;
/// Up to this many cells, packed bits are cheap however few are ones.
const SMALL: u64 = 1 << 23;

pub(crate) struct SearchInput<'a> {
    pub tensor: &'a Tensor<'a>,
    pub ones: u64,
    pub known: u64,
    /// The ones and the missing cells.
    pub listed: u64,
    dense: OnceCell<Cow<'a, Cells>>,
    listing: OnceCell<Option<Listing>>,
}

impl<'a> SearchInput<'a> {
    pub fn new(tensor: &'a Tensor<'a>) -> Self {
        let (ones, known, listed) = (tensor.count_ones(), tensor.count_known(), tensor.count_listed());
        Self { tensor, ones, known, listed, dense: OnceCell::new(), listing: OnceCell::new() }
    }

    pub fn shape(&self) -> &'a [usize] {
        self.tensor.shape()
    }

    pub fn cells(&self) -> u64 {
        limits::cells(self.shape())
    }

    pub fn is_sparse(&self) -> bool {
        self.cells() > SPARSE * self.listed
    }

    /// Whether packing every cell keeps time and memory in proportion to the ones.
    pub fn suits_packing(&self) -> bool {
        self.cells() <= SMALL || !self.is_sparse() && self.cells() <= MAX_CELLS
    }

    pub fn dense(&self) -> Result<&Cells, String> {
        match self.dense.get() {
            Some(cells) => Ok(cells),
            None => self
                .tensor
                .dense()
                .map(|cells| &**self.dense.get_or_init(|| cells))
                .map_err(|limit| limit.to_string()),
        }
    }

    /// `None` if it is interrupted.
    pub fn listing(&self, interrupt: &Interrupt) -> Result<Option<&Listing>, String> {
        if self.listed > MAX_LISTED {
            return Err("the ones and missing cells are above the limit of 100 million for cp; choose the network tt, tucker or ht".into());
        }
        Ok(self.listing.get_or_init(|| Listing::new(self.tensor, interrupt)).as_ref())
    }
}
