use serde::{Deserialize, Serialize};

use super::reconstruction::{Form, Reconstruction};
use crate::bits::{BitTensor, Cells, words};
use crate::blocks::Blocks;
use crate::network::Network;
use crate::sparse::{Tensor, TooLarge, coordinates};

const MAX_LEADERS: usize = 40;

/// What one component of a bond stands for.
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

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Group {
    pub size: usize,
    /// The indices with the most covered cells, first.
    pub leaders: Vec<usize>,
}

impl Pattern {
    /// Whether it is a single fibre, such as "everyone who bought milk, and milk". That lowers the
    /// cost, and tells nobody anything.
    pub fn is_line(&self) -> bool {
        self.groups.iter().filter(|group| group.size > 1).count() <= 1
    }
}

impl Reconstruction<'_> {
    /// As [`patterns`], for the network that this reconstructs. A block's leaders are its members
    /// with the most ones.
    pub fn patterns(
        &self,
        network: &Network,
        bond: &str,
        data: Option<&Tensor>,
    ) -> Result<Vec<Pattern>, TooLarge> {
        match &self.0 {
            Form::Cells(_) => Ok(patterns(network, bond, data.map(Tensor::dense).transpose()?.as_deref())),
            Form::Blocks(blocks) => Ok(of_blocks(blocks, &network.shape(), data)),
        }
    }
}

fn of_blocks(blocks: &Blocks, shape: &[usize], data: Option<&Tensor>) -> Vec<Pattern> {
    let rank = blocks.sides.len();
    // For each block: the ones of each member, and the ones and the missing cells that it alone covers.
    let mut ones: Vec<Vec<Vec<u64>>> =
        blocks.sides.iter().map(|sides| sides.iter().map(|side| vec![0; side.len()]).collect()).collect();
    let (mut only_ones, mut only_missing, mut cell) = (vec![0; rank], vec![0; rank], vec![0; shape.len()]);
    let alone = |pattern: &[u64]| {
        words::positions(pattern).next().filter(|_| words::positions(pattern).nth(1).is_none())
    };
    if let Some(data) = data {
        blocks.each_pattern(data.ones(), |at, pattern| {
            coordinates(at, shape, &mut cell);
            for block in words::positions(pattern) {
                for ((ones, side), &index) in ones[block].iter_mut().zip(&blocks.sides[block]).zip(&cell) {
                    ones[side.partition_point(|&member| (member as usize) < index)] += 1;
                }
            }
            alone(pattern).into_iter().for_each(|block| only_ones[block] += 1);
        });
        blocks.each_pattern(data.missing(), |_, pattern| {
            alone(pattern).into_iter().for_each(|block| only_missing[block] += 1)
        });
    }
    let describe = |block: usize| {
        let group = |(side, ones): (&Vec<u32>, &Vec<u64>)| {
            Group::of(ones.iter().zip(side).map(|(&ones, &index)| (ones, index as usize)).collect())
        };
        Pattern {
            groups: blocks.sides[block].iter().zip(&ones[block]).map(group).collect(),
            cells: blocks.volume(block),
            ones: data.map(|_| ones[block][0].iter().sum()),
            only_ones: data.map(|_| only_ones[block]),
            errors: data.map(|_| {
                blocks.volume_outside(block, |other| other != block) - only_ones[block] - only_missing[block]
            }),
        }
    };
    (0..rank).map(describe).collect()
}

/// A pattern for each component of the bond. Together they cover what the network does.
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
