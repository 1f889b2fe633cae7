//! Sparse counts with their labels, as biologists keep them.

mod biom;
mod tenx;

pub(super) use biom::is_biom;
pub(super) use tenx::companions;
