//! Tensor networks, and the algorithms that find them.

mod contract;
mod cp;
pub mod generate;
mod node;
mod tidy;
mod topology;
mod validate;

pub(crate) use contract::join;
pub use node::Node;
use serde::{Deserialize, Serialize};
pub(crate) use topology::labels;
pub use topology::{Kind, Leg, Topology, Variant};

use super::cost::Fit;

/// Boolean tensors joined by labelled indices. An index that is not a mode is a bond, and is
/// summed with OR, however many nodes it joins.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Network {
    /// The labels of the input's axes, in order.
    pub modes: Vec<String>,
    pub nodes: Vec<Node>,
}

impl Network {
    /// The size of an index.
    pub fn size(&self, label: &str) -> Option<usize> {
        self.nodes.iter().find_map(|node| node.size(label))
    }

    /// The shape of the tensor that the network stands for.
    pub fn shape(&self) -> Vec<usize> {
        self.modes.iter().filter_map(|mode| self.size(mode)).collect()
    }

    /// The position of a label among the modes; `None` for a bond.
    pub fn mode(&self, label: &str) -> Option<usize> {
        self.modes.iter().position(|mode| mode == label)
    }

    /// The positions of the modes as the nodes take them: along a train, or across a hierarchy's leaves.
    pub fn mode_order(&self) -> Vec<usize> {
        self.nodes.iter().flat_map(|node| &node.indices).filter_map(|label| self.mode(label)).collect()
    }

    /// The bonds' labels, in order of first appearance.
    pub fn bonds(&self) -> Vec<&str> {
        let mut bonds = Vec::new();
        for label in self.nodes.iter().flat_map(|node| &node.indices) {
            if self.mode(label).is_none() && !bonds.contains(&label.as_str()) {
                bonds.push(label.as_str());
            }
        }
        bonds
    }

    /// The positions of the nodes that have this index.
    pub fn nodes_on(&self, label: &str) -> Vec<usize> {
        (0..self.nodes.len()).filter(|&node| self.nodes[node].axis(label).is_some()).collect()
    }

    /// The cells of all nodes together.
    pub fn bits(&self) -> u64 {
        self.nodes.iter().map(|node| node.bits.len() as u64).sum()
    }

    /// The bits that name data of `known` cells, given this network and how it fits them.
    pub fn description_bits(&self, fit: &Fit, known: u64) -> f64 {
        fit.bits_with(self.nodes.iter().map(|node| [node.bits.count_ones(), node.bits.len() as u64]), known)
    }
}

#[cfg(test)]
mod tests;
