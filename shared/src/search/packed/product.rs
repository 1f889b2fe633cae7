//! Networks of two nodes, as pairs of matrices with a row per component.

use super::densest_lines;
use crate::data::bits::{BitMatrix, Cells, words};
use crate::data::cost::Fit;
use crate::data::network::{Network, Topology};

impl Topology {
    pub(crate) fn product(&self, [rows, columns]: &[BitMatrix; 2]) -> Network {
        self.network([rows.transposed().to_tensor(), columns.to_tensor()])
    }

    /// A product whose idle components take the densest lines of what it leaves uncovered; or else the
    /// input's densest lines, if those cost less.
    pub(crate) fn filled_with_lines(&self, network: &Network, cells: &Cells, weight: f64) -> Network {
        let (mut factors, rank) = (self.padded(network).components(), self.ranks[0]);
        let is_idle =
            |&component: &usize| factors.iter().any(|factor| words::count(factor.row(component)) == 0);
        let idle = Vec::from_iter((0..rank).filter(is_idle));
        if !idle.is_empty() {
            let uncovered = cells.ones().combine(&network.contract(), |one, covered| one & !covered);
            for (factor, lines) in factors.iter_mut().zip(densest_lines(&uncovered.unfold(&[0]), idle.len()))
            {
                idle.iter().enumerate().for_each(|(line, &component)| {
                    factor.row_mut(component).copy_from_slice(lines.row(line))
                });
            }
        }
        let [own, lines] =
            [factors, densest_lines(&cells.ones().unfold(&[0]), rank)].map(|factors| self.product(&factors));
        let cost = |network: &Network| Fit { weight, ..Fit::of_cells(cells, &network.contract()) }.cost();
        if cost(&lines) < cost(&own) { lines } else { own }
    }
}

impl Network {
    /// The inverse of [`Topology::product`].
    pub(crate) fn components(&self) -> [BitMatrix; 2] {
        [self.nodes[0].bits.unfold(&[1]), self.nodes[1].bits.unfold(&[0])]
    }
}
