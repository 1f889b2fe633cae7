//! The paper's network algorithms: unfold, factor, and do the same to each factor.

use super::cuts::CutOrder;
use crate::columns::factor::{Factors, Merged, PackedMatrix, Side};
use crate::data::bits::Cells;
use crate::data::cost::Costs;
use crate::data::network::join;
use crate::data::network::labels;
use crate::data::network::{Leg, Network, Node, Topology, Variant};

/// A tensor being split into a network. Each wave cuts every piece that is not yet a node, so the
/// matrices of a wave can share a solver's calls.
pub struct TopDown<'a> {
    topology: &'a Topology,
    plan: CutOrder,
    input: &'a Cells,
    costs: Costs,
    pieces: Vec<Piece>,
}

/// A tensor that will become these nodes of the plan's tree.
struct Piece {
    nodes: Vec<usize>,
    legs: Vec<Leg>,
    /// `None` for the input itself.
    cells: Option<Cells>,
}

/// One piece, unfolded at a bond.
pub struct Split {
    pub matrix: Merged,
    pub rank: usize,
    piece: usize,
    bond: usize,
    halves: [Piece; 2],
}

impl<'a> TopDown<'a> {
    pub fn new(input: &'a Cells, topology: &'a Topology, variant: Variant) -> Self {
        let plan = CutOrder::new(topology, variant);
        let legs = (0..topology.shape.len()).map(Leg::Mode).collect();
        let whole = Piece { nodes: (0..plan.tree.nodes.len()).collect(), legs, cells: None };
        Self { topology, plan, input, costs: Costs::EQUAL, pieces: vec![whole] }
    }

    /// Every split weighs its own matrix's ones and zeros so.
    pub(crate) fn weighted(self, costs: Costs) -> Self {
        Self { costs, ..self }
    }

    /// The share of the cuts that are made.
    pub fn progress(&self) -> f64 {
        (self.pieces.len() - 1) as f64 / self.plan.cuts.len() as f64
    }

    /// The matrices to factor next; none once the network is whole.
    pub fn wave(&self) -> Vec<Split> {
        (0..self.pieces.len()).filter_map(|piece| self.split(piece)).collect()
    }

    fn split(&self, position: usize) -> Option<Split> {
        let (tree, piece) = (&self.plan.tree, &self.pieces[position]);
        let &bond = self
            .plan
            .cuts
            .iter()
            .find(|&&bond| tree.ends(bond).iter().all(|end| piece.nodes.contains(end)))?;
        let mut halves = tree.ends(bond).map(|end| {
            let mut nodes = tree.nodes_behind(bond, end);
            nodes.retain(|node| piece.nodes.contains(node));
            let legs = piece
                .legs
                .iter()
                .copied()
                .filter(|leg| nodes.iter().any(|&node| tree.nodes[node].contains(leg)));
            Piece { legs: legs.collect(), nodes, cells: None }
        });
        // Few long rows pack better than many short ones.
        halves.sort_by_key(|half| tree.sizes(&half.legs).iter().product::<usize>());
        let row_axes: Vec<usize> =
            (0..piece.legs.len()).filter(|&axis| halves[0].legs.contains(&piece.legs[axis])).collect();
        let matrix = Merged::new(PackedMatrix::unfold(self.cells(piece), &row_axes).weighted(self.costs));
        Some(Split { matrix, rank: tree.ranks[bond], piece: position, bond, halves })
    }

    /// Replaces the split's piece by its two factors.
    pub fn apply(&mut self, split: &Split, factors: &Factors) {
        let [rows, columns] = Side::BOTH.map(|side| {
            let half = &split.halves[side];
            let legs = [&[Leg::Bond(split.bond)], &half.legs[..]].concat();
            let bits =
                split.matrix.components(factors, side).to_tensor().reshaped(&self.plan.tree.sizes(&legs));
            Piece { nodes: half.nodes.clone(), legs, cells: Some(bits.into()) }
        });
        self.pieces[split.piece] = rows;
        self.pieces.push(columns);
    }

    /// The pieces as they stand, which multiply out to the current approximation.
    pub fn partial(&self) -> Network {
        let node =
            |piece: &Piece| Node { indices: labels(&piece.legs), bits: self.cells(piece).ones().clone() };
        Network { nodes: self.pieces.iter().map(node).collect(), ..self.topology.network([]) }
    }

    /// The network, once no wave is left.
    pub fn finish(self) -> Network {
        self.network()
    }

    pub(super) fn network(&self) -> Network {
        let mut network = self.partial();
        let mut nodes = Vec::from_iter(self.pieces.iter().zip(network.nodes));
        nodes.sort_by_key(|(piece, _)| piece.nodes[0]);
        network.nodes = nodes.into_iter().map(|(_, node)| node).collect();
        for bond in
            (self.topology.ranks.len()..self.plan.tree.ranks.len()).rev().map(|bond| Leg::Bond(bond).label())
        {
            let ends = network.nodes_on(&bond);
            let guest = network.nodes.remove(ends[1]);
            network.nodes[ends[0]] = join(&network.nodes[ends[0]], &guest, Some(&bond));
        }
        let arranged = network
            .nodes
            .into_iter()
            .zip(&self.topology.nodes)
            .map(|(node, legs)| node.arranged(&labels(legs)).bits);
        self.topology.network(arranged)
    }

    fn cells<'b>(&'b self, piece: &'b Piece) -> &'b Cells {
        piece.cells.as_ref().unwrap_or(self.input)
    }
}
