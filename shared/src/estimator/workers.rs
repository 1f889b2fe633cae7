//! How large a pool is worth its memory.

use super::Estimator;
use crate::columns::solve::Crew;
use crate::data::network::Kind;
use crate::data::{Data, limits};
use crate::settings::{Aim, Model, Strategy};

/// What a fit may hold at its peak: for each cell of a tree's data, for each index of a listed cell, and for each index of a mode.
const CELL_BYTES: u64 = 4;
const LISTED_BYTES: u64 = 60;
const INDEX_BYTES: u64 = 512;

impl Estimator {
    /// The most workers that should share a [fit](Self::fit_in) or a [forecast](Self::forecast_in). Each has its
    /// own copy of everything, and of the `bytes` that it takes to read the data.
    pub fn workers(&self, data: &Data, bytes: u64) -> usize {
        let shape = data.tensor.shape();
        let Ok(request) = self.check(shape) else { return 1 };
        let settings = &request.settings;
        if request.exact || settings.strategy == Strategy::Paper || settings.solver.uses_qpu() {
            return 1;
        }
        let search = match request.model {
            Model::Tree(kind) if kind != Kind::Matrix && request.aim != Aim::Groups => {
                limits::cells(shape).saturating_mul(CELL_BYTES)
            }
            _ => data.tensor.count_listed().saturating_mul(shape.len() as u64 * LISTED_BYTES),
        };
        let indices: u64 = shape.iter().map(|&size| size as u64).sum();
        limits::workers(search.saturating_add(indices * INDEX_BYTES).saturating_add(bytes)).min(Crew::WIDEST)
    }
}
