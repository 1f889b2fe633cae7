//! Taking out of a network what does nothing, or is not allowed.

use super::{Leg, Network};
use crate::data::bits::{BitTensor, Cells, words};

impl Network {
    /// Drops each bond component whose slice is empty in some node, and so covers nothing.
    /// A bond keeps at least one component.
    pub fn without_idle_components(mut self) -> Self {
        while let Some((bond, busy)) = self.bonds().into_iter().find_map(|bond| self.busy_components(bond)) {
            self = self.with_components(&bond, &busy);
        }
        self
    }

    /// Clears the bits of one leaf that lead to a zero being covered, in the leaf where that loses least.
    pub(crate) fn without_false_ones(&self, cells: &Cells) -> Self {
        let zeros = cells.disagreements(&BitTensor::zeros(cells.shape()).negated());
        let cleared = |leaf: usize| {
            let node = &self.nodes[leaf];
            let axis = node
                .indices
                .iter()
                .position(|label| self.mode(label).is_some())
                .filter(|_| node.indices.len() == 2)?;
            let (mode, bond, mut network) =
                (self.mode(&node.indices[axis])?, &node.indices[1 - axis], self.clone());
            for component in 0..node.bits.shape()[1 - axis] {
                let wrong =
                    self.sliced(bond, component).contract().combine(&zeros, |a, b| a & b).unfold(&[mode]);
                for index in (0..wrong.rows()).filter(|&index| words::count(wrong.row(index)) > 0) {
                    let at = index * node.bits.stride(axis) + component * node.bits.stride(1 - axis);
                    network.nodes[leaf].bits.set(at, false);
                }
            }
            Some(network)
        };
        let options = (0..self.nodes.len()).filter_map(cleared);
        options.min_by_key(|network| cells.errors(&network.contract())).expect("a tree has leaves")
    }

    /// From a network for the tensor whose axis `k` is the data's `order[k]`, to one for the data.
    pub(crate) fn with_axes_restored(mut self, order: &[usize]) -> Self {
        for label in self.nodes.iter_mut().flat_map(|node| &mut node.indices) {
            if let Some(place) = self.modes.iter().position(|mode| mode == label) {
                *label = Leg::Mode(order[place]).label();
            }
        }
        self
    }

    pub(crate) fn with_components(mut self, bond: &str, components: &[usize]) -> Self {
        for node in &mut self.nodes {
            if let Some(axis) = node.axis(bond) {
                node.bits = node.bits.select(axis, components);
            }
        }
        self
    }

    /// The components to keep, if they are not all.
    fn busy_components(&self, bond: &str) -> Option<(String, Vec<usize>)> {
        let size = self.size(bond)?;
        let mut busy = Vec::from_iter(0..size);
        for node in &self.nodes {
            let Some(axis) = node.axis(bond) else { continue };
            let (stride, mut used) = (node.bits.stride(axis), vec![false; size]);
            node.bits.positions().for_each(|at| used[at / stride % size] = true);
            busy.retain(|&component| used[component]);
        }
        if busy.is_empty() {
            busy.push(0);
        }
        (busy.len() < size).then(|| (bond.to_owned(), busy))
    }
}
