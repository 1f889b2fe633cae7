//! The shapes of networks, before they hold any bits.

use std::ops::Range;

use serde::{Deserialize, Serialize};
use strum::{Display, EnumString, VariantArray, VariantNames};

use super::{Network, Node};
use crate::data::bits::BitTensor;

#[derive(
    Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, Display, EnumString, VariantArray, VariantNames,
)]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
pub enum Kind {
    Matrix,
    Tt,
    Tucker,
    Ht,
}

impl Kind {
    pub fn bonds(self, order: usize) -> usize {
        match self {
            Self::Matrix | Self::Tt => order - 1,
            Self::Tucker => order,
            Self::Ht => 2 * order - 2,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Matrix => "Matrix product",
            Self::Tt => "Tensor train",
            Self::Tucker => "Tucker",
            Self::Ht => "Hierarchical Tucker",
        }
    }
}

/// Whether a train or a Tucker network is split in halves, or a mode at a time.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, Display, EnumString, VariantArray, VariantNames,
)]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
pub enum Variant {
    Recursive,
    Iterative,
}

/// An index of a node. Telling the two apart by label, never by size, is what lets a mode be as
/// small as a bond.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Leg {
    Mode(usize),
    Bond(usize),
}

impl Leg {
    pub fn label(self) -> String {
        match self {
            Self::Mode(mode) => format!("i{mode}"),
            Self::Bond(bond) => format!("r{bond}"),
        }
    }
}

/// A tree of nodes, with the size of every leg.
#[derive(Clone, Debug)]
pub struct Topology {
    pub kind: Kind,
    pub shape: Vec<usize>,
    /// A train's bonds run left to right, Tucker's follow the modes, and a hierarchy's are numbered
    /// depth first, the left child before the right.
    pub ranks: Vec<usize>,
    pub nodes: Vec<Vec<Leg>>,
}

impl Topology {
    /// Takes one rank for all bonds, or one for each.
    pub fn new(kind: Kind, shape: &[usize], ranks: &[usize]) -> Self {
        let order = shape.len();
        let mut nodes = Vec::new();
        match kind {
            Kind::Matrix | Kind::Tt => nodes.extend((0..order).map(|mode| {
                let (left, right) = (mode.checked_sub(1), (mode + 1 < order).then_some(mode));
                [left.map(Leg::Bond), Some(Leg::Mode(mode)), right.map(Leg::Bond)]
                    .into_iter()
                    .flatten()
                    .collect()
            })),
            Kind::Tucker => {
                nodes.extend((0..order).map(|mode| vec![Leg::Mode(mode), Leg::Bond(mode)]));
                nodes.push((0..order).map(Leg::Bond).collect());
            }
            Kind::Ht => add_subtree(&mut nodes, 0..order, None),
        }
        let ranks = ranks.iter().copied().cycle().take(kind.bonds(order)).collect();
        Self { kind, shape: shape.to_vec(), ranks, nodes }
    }

    /// Lowers each rank to the smaller side of its unfolding, which loses nothing.
    pub fn capped(mut self) -> Self {
        for bond in 0..self.ranks.len() {
            self.ranks[bond] = self.ranks[bond].min(self.smaller_side(bond));
        }
        self
    }

    /// The cells on the side of a bond that has fewer.
    pub fn smaller_side(&self, bond: usize) -> usize {
        let cells = |node| self.modes_behind(bond, node).into_iter().map(|mode| self.shape[mode]).product();
        self.ends(bond).map(cells).into_iter().min().unwrap_or(1)
    }

    pub fn size(&self, leg: Leg) -> usize {
        match leg {
            Leg::Mode(mode) => self.shape[mode],
            Leg::Bond(bond) => self.ranks[bond],
        }
    }

    pub fn sizes(&self, legs: &[Leg]) -> Vec<usize> {
        legs.iter().map(|&leg| self.size(leg)).collect()
    }

    /// The two nodes of a bond, the earlier first.
    pub fn ends(&self, bond: usize) -> [usize; 2] {
        let mut ends = (0..self.nodes.len()).filter(|&node| self.nodes[node].contains(&Leg::Bond(bond)));
        [(); 2].map(|()| ends.next().expect("a bond joins two nodes"))
    }

    pub fn across(&self, bond: usize, node: usize) -> usize {
        self.ends(bond).iter().sum::<usize>() - node
    }

    /// The nodes that stay with `node` when its `bond` is cut.
    pub fn nodes_behind(&self, bond: usize, node: usize) -> Vec<usize> {
        let further = self.nodes[node].iter().flat_map(|&leg| match leg {
            Leg::Bond(next) if next != bond => self.nodes_behind(next, self.across(next, node)),
            _ => Vec::new(),
        });
        further.chain([node]).collect()
    }

    /// The modes of those nodes, the farthest first.
    pub fn modes_behind(&self, bond: usize, node: usize) -> Vec<usize> {
        let legs = self.nodes_behind(bond, node).into_iter().flat_map(|node| &self.nodes[node]);
        legs.filter_map(|&leg| if let Leg::Mode(mode) = leg { Some(mode) } else { None }).collect()
    }

    /// The network with these bits in its nodes.
    pub fn network(&self, bits: impl IntoIterator<Item = BitTensor>) -> Network {
        let nodes =
            self.nodes.iter().zip(bits).map(|(legs, bits)| Node { indices: labels(legs), bits }).collect();
        Network { modes: (0..self.shape.len()).map(|mode| Leg::Mode(mode).label()).collect(), nodes }
    }

    /// A network of lower ranks, with empty components added to reach these.
    pub fn padded(&self, network: &Network) -> Network {
        self.network(self.nodes.iter().zip(&network.nodes).map(|(legs, node)| {
            let mut bits = BitTensor::zeros(&self.sizes(legs));
            for at in node.bits.positions() {
                let index = node
                    .bits
                    .coordinates(at)
                    .into_iter()
                    .zip(bits.shape())
                    .fold(0, |at, (index, size)| at * size + index);
                bits.set(index, true);
            }
            bits
        }))
    }

    pub fn zeros(&self) -> Network {
        self.network(self.nodes.iter().map(|legs| BitTensor::zeros(&self.sizes(legs))))
    }
}

pub(crate) fn labels(legs: &[Leg]) -> Vec<String> {
    legs.iter().map(|leg| leg.label()).collect()
}

/// Adds nodes depth first. Each node but the root hangs from the bond numbered one below itself.
fn add_subtree(nodes: &mut Vec<Vec<Leg>>, modes: Range<usize>, parent: Option<Leg>) {
    if modes.len() == 1 {
        return nodes.push([Leg::Mode(modes.start)].into_iter().chain(parent).collect());
    }
    let (node, middle) = (nodes.len(), modes.start + modes.len() / 2);
    nodes.push(Vec::from_iter(parent));
    for half in [modes.start..middle, middle..modes.end] {
        let bond = Leg::Bond(nodes.len() - 1);
        nodes[node].push(bond);
        add_subtree(nodes, half, Some(bond));
    }
}
