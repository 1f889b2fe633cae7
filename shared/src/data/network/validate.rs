use super::Network;
use crate::data::limits::{self, MAX_BLOCKS, MAX_ORDER, MAX_RANK};

const MAX_LABEL_BYTES: usize = 1000;

impl Network {
    /// Checks that a network from outside is whole, and a tree that can be multiplied out.
    pub fn validate(&self) -> Result<(), String> {
        self.validate_indices()?;
        self.validate_tree()
    }

    /// As [`validate`](Self::validate), but a CP network passes too, at any size that lists of ones can have.
    pub(crate) fn validate_tree_or_cp(&self) -> Result<(), String> {
        self.validate_indices()?;
        if !self.is_cp() {
            return self.validate_tree();
        }
        if self.rank() > MAX_BLOCKS {
            return Err(format!("the bond is above the limit of size {MAX_BLOCKS}"));
        }
        limits::check_sparse_shape(&self.shape())
    }

    fn validate_indices(&self) -> Result<(), String> {
        if self.modes.len() > MAX_ORDER
            || self.nodes.len() > 2 * MAX_ORDER
            || self.nodes.iter().any(|node| node.indices.len() > MAX_ORDER)
        {
            return Err(format!("the network is above the limit of order {MAX_ORDER}"));
        }
        let mut labels = self.nodes.iter().flat_map(|node| &node.indices).chain(&self.modes);
        if labels.any(|label| label.len() > MAX_LABEL_BYTES) {
            return Err(format!("an index's label is above the limit of {MAX_LABEL_BYTES} bytes"));
        }
        for node in &self.nodes {
            for (axis, label) in node.indices.iter().enumerate() {
                if node.axis(label) != Some(axis) || node.size(label) != self.size(label) {
                    return Err(format!("index {label:?} is repeated in a node, or has two sizes"));
                }
            }
        }
        for (position, mode) in self.modes.iter().enumerate() {
            if self.nodes_on(mode).len() != 1 || self.mode(mode) != Some(position) {
                return Err(format!("mode {mode:?} must be listed once and lie on exactly one node"));
            }
        }
        Ok(())
    }

    fn validate_tree(&self) -> Result<(), String> {
        limits::check_shape(&self.shape())?;
        let bonds = self.bonds();
        if let Some(bond) = bonds.iter().find(|bond| self.size(bond) > Some(MAX_RANK)) {
            return Err(format!("bond {bond:?} is above the limit of size {MAX_RANK}"));
        }
        // In a tree, each bond joins two parts that were apart.
        let mut parts: Vec<usize> = (0..self.nodes.len()).collect();
        for bond in &bonds {
            let ends: Vec<usize> = self.nodes_on(bond).into_iter().map(|node| parts[node]).collect();
            let &[a, b] = ends.as_slice() else {
                return Err(format!("bond {bond:?} must join exactly two nodes"));
            };
            if a == b {
                return Err(format!("bond {bond:?} closes a loop"));
            }
            parts.iter_mut().filter(|part| **part == b).for_each(|part| *part = a);
        }
        if bonds.len() + 1 != self.nodes.len() {
            return Err("the nodes are not all connected".into());
        }
        Ok(())
    }
}
