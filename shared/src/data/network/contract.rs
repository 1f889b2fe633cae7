//! Multiplying a network out.

use std::cmp::Reverse;

use super::{Network, Node};
use crate::data::bits::BitTensor;
use crate::data::limits::MAX_RANK;

impl Network {
    /// The tensor that the network stands for.
    pub fn contract(&self) -> BitTensor {
        let is_beyond_joins = self.nodes.len() > 2 || self.rank() > MAX_RANK;
        if let Some(factors) = is_beyond_joins.then(|| self.factors()).flatten() {
            return super::cp::multiply_out(&factors);
        }
        let mut rest = self.clone();
        while rest.nodes.len() > 1 {
            if let Some(bond) = rest.awkward_bond() {
                return rest.contract_by_slices(bond);
            }
            let (host, guest, bond) = rest.cheapest_pair();
            let joined = rest.arranged_for_joining(join(&rest.nodes[host], &rest.nodes[guest], bond));
            rest.nodes[host] = joined;
            rest.nodes.remove(guest);
        }
        rest.nodes.remove(0).arranged(&self.modes).bits
    }

    /// The network that is left with a bond held at one component.
    pub fn sliced(&self, bond: &str, component: usize) -> Self {
        Self {
            modes: self.modes.clone(),
            nodes: self.nodes.iter().map(|node| node.sliced(bond, component)).collect(),
        }
    }

    /// A bond that joins more than two nodes, or a pair that another bond joins too.
    fn awkward_bond(&self) -> Option<&str> {
        let bonds = self.bonds();
        let ends: Vec<Vec<usize>> = bonds.iter().map(|bond| self.nodes_on(bond)).collect();
        (0..bonds.len()).find(|&at| ends[at].len() != 2 || ends[..at].contains(&ends[at])).map(|at| bonds[at])
    }

    fn contract_by_slices(&self, bond: &str) -> BitTensor {
        let slices =
            (0..self.size(bond).unwrap_or(0)).map(|component| self.sliced(bond, component).contract());
        slices.fold(BitTensor::zeros(&self.shape()), |union, slice| union.combine(&slice, |a, b| a | b))
    }

    /// The two nodes with the smallest product, the larger first, and the bond between them if any.
    fn cheapest_pair(&self) -> (usize, usize, Option<&str>) {
        let len = |node: usize| self.nodes[node].bits.len() as u64;
        let pairs = self.bonds().into_iter().map(|bond| {
            let mut ends = self.nodes_on(bond);
            ends.sort_by_key(|&node| Reverse(len(node)));
            let size = self.size(bond).unwrap_or(1) as u64;
            // Late axes go first among equals: their short runs are slowest, and best done while small.
            let lateness = Reverse(self.nodes[ends[0]].axis(bond));
            (
                ((len(ends[0]) / size).saturating_mul(len(ends[1]) / size), lateness),
                (ends[0], ends[1], Some(bond)),
            )
        });
        pairs.min().map_or((0, 1, None), |(_, pair)| pair)
    }

    /// Keeps modes in order while nodes are small, so that the last product needs no costly shuffle.
    fn arranged_for_joining(&self, node: Node) -> Node {
        let modes: Vec<usize> = node.indices.iter().filter_map(|label| self.mode(label)).collect();
        if modes.is_sorted() && modes.len() + 1 != node.indices.len() {
            return node;
        }
        let mut indices = node.indices.clone();
        indices.sort_by_key(|label| self.mode(label));
        node.arranged(&indices)
    }
}

/// Puts the guest's other indices in the place of the host's bond; without a bond, in front.
pub(crate) fn join(host: &Node, guest: &Node, bond: Option<&str>) -> Node {
    let (mut indices, mut shape) = (host.indices.clone(), host.bits.shape().to_vec());
    let kept = (0..guest.indices.len()).filter(|&axis| Some(guest.indices[axis].as_str()) != bond);
    let (product, place) = match bond.and_then(|bond| host.axis(bond).zip(guest.axis(bond))) {
        Some((axis, guest_axis)) => {
            (host.bits.mode_product(axis, &guest.bits.fibres(guest_axis)), axis..axis + 1)
        }
        None => {
            let cells: Vec<u64> = (0..guest.bits.len()).map(|at| guest.bits.get(at).into()).collect();
            (host.bits.clone().reshaped(&[1, host.bits.len()]).mode_product(0, &cells), 0..0)
        }
    };
    indices.splice(place.clone(), kept.clone().map(|axis| guest.indices[axis].clone()));
    shape.splice(place, kept.map(|axis| guest.bits.shape()[axis]));
    Node { indices, bits: product.reshaped(&shape) }
}
