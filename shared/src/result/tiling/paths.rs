//! A tree's own blocks. With every bond held at one component, each mode is left with a set of
//! indices, and the tree is the union of all such products.

use crate::data::blocks::Sides;
use crate::data::network::Network;
use crate::data::random::Random;

/// Draws paths in proportion to their cells, and returns the distinct ones. There can be far too many to list.
pub(super) fn draw(network: &Network, draws: usize) -> Vec<Sides> {
    let (root, mut random) = (Branch::new(network, 0, None), Random::new(0));
    let path = |_| {
        let mut sides = vec![Vec::new(); network.modes.len()];
        root.descend(0, &mut sides, &mut random);
        sides
    };
    let mut paths = Vec::from_iter((0..if root.total(0) > 0.0 { draws } else { 0 }).map(path));
    paths.sort_unstable();
    paths.dedup();
    paths
}

/// A node with all that hangs from it.
struct Branch<'a> {
    network: &'a Network,
    node: usize,
    /// By the axis that they hang on.
    children: Vec<(usize, Branch<'a>)>,
    /// For each component of the bond above: the node's ones, with a running sum of the cells below them.
    ones: Vec<Vec<(usize, f64)>>,
}

impl<'a> Branch<'a> {
    fn new(network: &'a Network, node: usize, above: Option<&str>) -> Self {
        let (own, bits) = (&network.nodes[node], &network.nodes[node].bits);
        let child = |(axis, label): (usize, &String)| {
            let below = network
                .nodes_on(label)
                .into_iter()
                .find(|&other| other != node && Some(&**label) != above)?;
            Some((axis, Self::new(network, below, Some(label))))
        };
        let children: Vec<_> = own.indices.iter().enumerate().filter_map(child).collect();
        let up = above.and_then(|bond| own.axis(bond));
        let mut ones = vec![Vec::<(usize, f64)>::new(); up.map_or(1, |axis| bits.shape()[axis])];
        for at in bits.positions() {
            let place = bits.coordinates(at);
            let cells: f64 = children.iter().map(|(axis, child)| child.total(place[*axis])).product();
            let list = &mut ones[up.map_or(0, |axis| place[axis])];
            let before = list.last().map_or(0.0, |&(_, sum)| sum);
            list.extend((cells > 0.0).then_some((at, before + cells)));
        }
        Self { network, node, children, ones }
    }

    fn total(&self, component: usize) -> f64 {
        self.ones[component].last().map_or(0.0, |&(_, sum)| sum)
    }

    fn descend(&self, component: usize, sides: &mut Sides, random: &mut Random) {
        let (node, ones) = (&self.network.nodes[self.node], &self.ones[component]);
        let lot = random.between(0.0, self.total(component));
        let (at, _) = ones[ones.partition_point(|&(_, sum)| sum <= lot).min(ones.len() - 1)];
        let place = node.bits.coordinates(at);
        let modes = node
            .indices
            .iter()
            .enumerate()
            .filter_map(|(axis, label)| Some((axis, self.network.mode(label)?)));
        for (nth, (axis, mode)) in modes.enumerate() {
            // A node with several modes is a product only along one of them.
            let (stride, own) = (node.bits.stride(axis), place[axis]);
            let is_member = |&index: &usize| {
                index == own || nth == 0 && node.bits.get(at - own * stride + index * stride)
            };
            sides[mode] = (0..node.bits.shape()[axis]).filter(is_member).map(|index| index as u32).collect();
        }
        self.children.iter().for_each(|(axis, child)| child.descend(place[*axis], sides, random));
    }
}
