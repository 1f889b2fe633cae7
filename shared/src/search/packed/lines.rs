//! Lines of a tensor, which are the simplest baseline, as a tree.

use crate::data::bits::BitTensor;
use crate::data::network::{Leg, Network, Topology};

impl Topology {
    /// How many lines the tree can hold, whichever they are.
    pub(crate) fn room_for_lines(&self) -> usize {
        let narrow = (0..self.ranks.len()).filter(|&bond| self.ranks[bond] < self.smaller_side(bond));
        narrow.map(|bond| self.ranks[bond]).min().unwrap_or(usize::MAX)
    }

    /// The network whose ones are the cells of these lines, each a list of places. A bond has a component
    /// for each line, or else for each cell of its smaller side.
    pub(crate) fn of_lines(&self, lines: &[Vec<Vec<usize>>]) -> Network {
        let size = |modes: &Vec<usize>| modes.iter().map(|&mode| self.shape[mode]).product::<usize>();
        let smaller_side = |bond: usize| {
            let [first, second] = self.ends(bond).map(|node| self.modes_behind(bond, node));
            std::cmp::min_by_key(first, second, size)
        };
        let sides = Vec::from_iter((0..self.ranks.len()).map(smaller_side));
        self.network(self.nodes.iter().map(|legs| {
            let mut bits = BitTensor::zeros(&self.sizes(legs));
            for (line, places) in lines.iter().enumerate() {
                for place in places {
                    let index = |leg: Leg| match leg {
                        Leg::Mode(mode) => place[mode],
                        Leg::Bond(bond) if self.ranks[bond] >= lines.len() => line,
                        Leg::Bond(bond) => {
                            sides[bond].iter().fold(0, |at, &mode| at * self.shape[mode] + place[mode])
                        }
                    };
                    bits.set(legs.iter().fold(0, |at, &leg| at * self.size(leg) + index(leg)), true);
                }
            }
            bits
        }))
    }
}
