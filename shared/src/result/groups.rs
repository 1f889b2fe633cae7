//! How a result stands against chance.

use serde::{Deserialize, Serialize};

use crate::data::network::Network;

/// The data as busy rows and popular columns would explain it, with no pattern at all.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ByTotals {
    /// The ones that they predict among the cells that the network covers.
    pub expected: u64,
    /// The bits that name them, and then the data.
    pub description_bits: u64,
}

/// What a search for groups measured. The network's blocks are the groups, in this order.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Groups {
    pub found: Vec<Group>,
    /// The resamples of the data in which each was looked for again. 0 if the search ended before that.
    pub resamples: u32,
    /// Where none was found: for each mode, the indices that are fullest, each with its share of ones.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub common: Vec<Vec<(u32, f64)>>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Group {
    /// An earlier group, counted from 0, that this one refines or nearly repeats. That one has no parent.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub parent: Option<usize>,
    /// Its known cells, and the ones among them. Where two modes are one set, the diagonal is left out.
    pub cells: u64,
    pub ones: u64,
    /// The ones that the totals predict there.
    pub expected: f64,
    /// The resamples in which it came back.
    pub returns: u32,
    /// For each mode, the members that most exceed what the totals predict, in that order.
    pub telling: Vec<Vec<u32>>,
    pub admission: Admission,
    /// Whether it is listed only because a person kept or edited it.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub by_hand: bool,
}

/// What a new row needs to join a group. Of such rules, it is one that best tells the group's rows from the others.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Admission {
    /// So many ones on the group's other sides, which must be this share of all its ones.
    pub ones: u64,
    pub share: f64,
}

impl Admission {
    pub(crate) fn admits(self, inside: u64, all: u64) -> bool {
        inside >= self.ones && inside as f64 / all as f64 >= self.share
    }
}

impl Group {
    /// Of each mode.
    pub(crate) const MAX_TELLING: usize = 40;

    /// Its ones, over those that the totals predict.
    pub fn lift(&self) -> f64 {
        self.ones as f64 / self.expected
    }
}

impl Groups {
    /// Whether a group came back in four of five resamples, or more.
    pub fn is_steady(&self, group: &Group) -> bool {
        self.resamples > 0 && 5 * u64::from(group.returns) >= 4 * u64::from(self.resamples)
    }

    pub(crate) fn fits(&self, network: &Network) -> bool {
        let shape = network.shape();
        let is_inside =
            |mode: usize, index: u32| shape.get(mode).is_some_and(|&size| (index as usize) < size);
        let is_sound = |(number, group): (usize, &Group)| {
            group.parent.is_none_or(|parent| parent < number && self.found[parent].parent.is_none())
                && group.ones <= group.cells
                && group.expected > 0.0
                && group.returns <= self.resamples
                && group.telling.iter().all(|side| side.len() <= Group::MAX_TELLING)
        };
        network.is_cp()
            && network.rank() == self.found.len().max(1)
            && self.found.iter().enumerate().all(is_sound)
            && self.common.iter().enumerate().all(|(mode, common)| {
                common.len() <= Group::MAX_TELLING && common.iter().all(|&(index, _)| is_inside(mode, index))
            })
    }
}
