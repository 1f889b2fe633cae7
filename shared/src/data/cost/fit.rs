use serde::{Deserialize, Serialize};

use super::description_bits;
use crate::data::bits::{BitTensor, Cells, words};

/// How a network's mistakes divide.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Fit {
    /// Of the data.
    pub ones: u64,
    /// The ones that the network leaves uncovered.
    pub missed: u64,
    /// The zeros that it covers.
    #[serde(rename = "false")]
    pub false_ones: u64,
    /// What a missed one cost in the search, a false one costing 1.
    pub weight: f64,
}

impl Fit {
    /// For a network that covers `covered` known cells, `explained` of them ones.
    pub(crate) fn new(ones: u64, explained: u64, covered: u64) -> Self {
        Self { ones, missed: ones - explained, false_ones: covered - explained, weight: 1.0 }
    }

    /// For a network that multiplies out to `reconstruction`.
    pub(crate) fn of_cells(cells: &Cells, reconstruction: &BitTensor) -> Self {
        let covered =
            |tensor: &BitTensor| words::count_each(tensor.words(), reconstruction.words(), |a, b| a & b);
        Self::new(
            cells.ones().count_ones(),
            covered(cells.ones()),
            covered(cells.known().unwrap_or(reconstruction)),
        )
    }

    pub fn errors(&self) -> u64 {
        self.missed + self.false_ones
    }

    /// The ones that the network covers.
    pub fn explained(&self) -> u64 {
        self.ones - self.missed
    }

    /// The known cells that it covers.
    pub fn covered(&self) -> u64 {
        self.explained() + self.false_ones
    }

    /// What a search at this weight lowers.
    pub fn cost(&self) -> f64 {
        self.weight * self.missed as f64 + self.false_ones as f64
    }

    /// Whether these counts are possible among `known` cells.
    pub(crate) fn is_possible(&self, known: u64) -> bool {
        self.missed <= self.ones && self.ones.checked_add(self.false_ones).is_some_and(|cells| cells <= known)
    }

    /// The bits that name the data, given a network whose nodes have these ones and cells.
    pub(crate) fn bits_with(&self, nodes: impl IntoIterator<Item = [u64; 2]>, known: u64) -> f64 {
        description_bits(nodes, [self.explained(), self.covered()], [self.missed, known - self.covered()])
    }

    /// The shares of ones among the covered cells and among the rest, kept off 0 and 1.
    pub(crate) fn densities(&self, known: u64) -> [f64; 2] {
        let share = |ones: u64, cells: u64| (ones as f64 + 0.5) / (cells as f64 + 1.0);
        [share(self.explained(), self.covered()), share(self.missed, known - self.covered())]
    }
}
