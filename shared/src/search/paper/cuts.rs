//! The paper's five algorithms differ only in which bonds they cut, and in what order.

use std::ops::Range;

use crate::data::network::{Kind, Leg, Topology, Variant};

/// Recursive Tucker turns iterative below this order: the paper's `min_rec_ord`.
const MIN_RECURSIVE_ORDER: usize = 4;

pub(super) struct CutOrder {
    /// The tree that the cuts produce. Recursive Tucker's has bonds within the core, which follow
    /// the real ones and are contracted at the end.
    pub tree: Topology,
    /// Each piece is cut at the first of these bonds that lies within it.
    pub cuts: Vec<usize>,
}

impl CutOrder {
    pub fn new(topology: &Topology, variant: Variant) -> Self {
        let mut plan = Self { tree: topology.clone(), cuts: Vec::new() };
        let modes = 0..topology.shape.len();
        match (topology.kind, variant) {
            (Kind::Tt, Variant::Recursive) => plan.halve_train(modes),
            (Kind::Tucker, Variant::Recursive) => {
                plan.tree.nodes.pop();
                plan.halve_core(modes, [None, None]);
            }
            _ => plan.cuts.extend(0..topology.ranks.len()),
        }
        plan
    }

    fn halve_train(&mut self, modes: Range<usize>) {
        if modes.len() > 1 {
            let middle = modes.start + modes.len().div_ceil(2);
            self.cuts.push(middle - 1);
            self.halve_train(modes.start..middle);
            self.halve_train(middle..modes.end);
        }
    }

    fn halve_core(&mut self, modes: Range<usize>, [left, right]: [Option<Leg>; 2]) {
        let bonds = left.iter().chain(&right).count();
        if bonds > 0 && modes.len() + bonds < MIN_RECURSIVE_ORDER {
            self.cuts.extend(modes.clone());
            return self.tree.nodes.push(left.into_iter().chain(modes.map(Leg::Bond)).chain(right).collect());
        }
        let (bond, middle) = (self.tree.ranks.len(), modes.start + modes.len().div_ceil(2));
        self.tree.ranks.push(self.tree.ranks[modes.clone()].iter().copied().max().unwrap_or(1));
        self.cuts.push(bond);
        self.halve_core(modes.start..middle, [left, Some(Leg::Bond(bond))]);
        self.halve_core(middle..modes.end, [Some(Leg::Bond(bond)), right]);
    }
}
