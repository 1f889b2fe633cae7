//! The components of one bond. They are not a result's patterns, so this alone has code of its own.

use serde::{Deserialize, Serialize};

use crate::data::bits::{BitTensor, Cells, words};
use crate::data::network::Network;

const MAX_LEADERS: usize = 40;

/// What one component of a bond stands for.
#[deprecated(note = "use `Fitted::patterns`")]
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Pattern {
    /// For each mode, the indices that the component touches.
    pub groups: Vec<Group>,
    pub cells: u64,
    /// With the data: the ones that it covers, those that no other component does, and the zeros
    /// that it alone turns into errors.
    pub ones: Option<u64>,
    pub only_ones: Option<u64>,
    pub errors: Option<u64>,
}

#[deprecated(note = "use `Fitted::patterns`")]
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Group {
    pub size: usize,
    /// The indices with the most covered cells, first.
    pub leaders: Vec<usize>,
}

/// A pattern for each component of the bond. Together they cover what the network does.
#[deprecated(note = "use `Fitted::patterns`")]
pub fn patterns(network: &Network, bond: &str, data: Option<&Cells>) -> Vec<Pattern> {
    let covers =
        || (0..network.size(bond).unwrap_or(0)).map(|component| network.sliced(bond, component).contract());
    let nothing = BitTensor::zeros(&network.shape());
    let (_, shared) = covers().fold((nothing.clone(), nothing), |(once, twice), cover| {
        (once.combine(&cover, |a, b| a | b), once.combine(&cover, |a, b| a & b).combine(&twice, |a, b| a | b))
    });
    let both = |a: &BitTensor, b: &BitTensor| words::count_each(a.words(), b.words(), |a, b| a & b);
    let describe = |cover: BitTensor| {
        let alone = cover.combine(&shared, |cover, shared| cover & !shared);
        Pattern {
            groups: (0..cover.order()).map(|mode| group(&cover, mode)).collect(),
            cells: cover.count_ones(),
            ones: data.map(|data| both(&cover, data.ones())),
            only_ones: data.map(|data| both(&alone, data.ones())),
            errors: data.map(|data| both(&alone, &data.disagreements(&cover))),
        }
    };
    covers().map(describe).collect()
}

fn group(cover: &BitTensor, mode: usize) -> Group {
    let unfolding = cover.unfold(&[mode]);
    let cells = (0..unfolding.rows()).map(|index| (words::count(unfolding.row(index)), index));
    Group::of(cells.filter(|&(cells, _)| cells > 0).collect())
}

impl Group {
    /// Takes each member after the count that ranks it.
    fn of(mut members: Vec<(u64, usize)>) -> Self {
        members.sort_by_key(|&(count, _)| std::cmp::Reverse(count));
        Self {
            size: members.len(),
            leaders: members.iter().take(MAX_LEADERS).map(|&(_, index)| index).collect(),
        }
    }
}
