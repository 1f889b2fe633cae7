//! Looking for each pattern again, in part of the data.

use super::background::Background;
use super::broad::Split;
use super::faces::{ALIKE, jaccard};
use super::observations::Observations;
use super::terms::Heir;
use super::tight::{Block, Fitter};
use crate::columns::solve::{Halt, Meter};
use crate::data::blocks::{Sides, volume};

/// Enough for a block that chance made to lose its members.
const TURNS: usize = 2;

/// What the search found in all of the data, and how.
pub(super) struct Findings<'a> {
    pub communities: &'a [Sides],
    /// The strongest first.
    pub blocks: &'a [Block],
    pub heirs: &'a [Heir],
    /// That of the split, if one beat chance.
    pub resolution: Option<f64>,
    /// Whether blocks stand in for communities, and so may come back as those.
    pub is_one_level: bool,
    /// The gain that a block had to exceed.
    pub bar: f64,
}

impl Findings<'_> {
    pub fn proposed(&self) -> impl Iterator<Item = &Sides> {
        self.communities.iter().chain(self.blocks.iter().map(|block| &block.sides))
    }

    /// Whether each community, each block and then each heir comes back in one resample. That is split afresh. A block is
    /// also fitted again from its members, among the stronger ones, and must clear the bar for all of the data.
    pub fn returns(&self, seen: &Observations, meter: &mut Meter) -> Result<Vec<bool>, Halt> {
        let part = seen.resampled(&mut meter.random);
        let background = Background::new(&part);
        let kept = |mode: usize, sides: &Sides| {
            Vec::from_iter(sides[mode].iter().copied().filter(|&index| !part.slice(mode, index).is_empty()))
        };
        let split =
            self.resolution.map(|resolution| Split::new(&background, resolution, meter)).transpose()?;
        let fresh = Vec::from_iter(
            split.iter().flat_map(|split| split.communities(&part)).map(|sides| kept(0, &sides)),
        );
        let is_split_off = |sides: &Sides| {
            let rows = kept(0, sides);
            fresh.iter().any(|fresh| jaccard(&rows, fresh) >= ALIKE)
        };
        let mut returns = Vec::from_iter(self.communities.iter().map(is_split_off));
        let mut fitter = Fitter::new(background);
        let is_refitted = |fitter: &mut Fitter, block: &Block, meter: &mut Meter| {
            let is_alike = |again: &Block| {
                (0..seen.order())
                    .all(|mode| jaccard(&kept(mode, &block.sides), &kept(mode, &again.sides)) >= ALIKE)
            };
            let again = fitter.settle(block.clone(), TURNS, meter)?;
            Ok::<_, Halt>(again.is_some_and(|again| again.gain > self.bar && is_alike(&again)))
        };
        // One that stands for a proposed pattern comes back as that does.
        let mut heirs = Vec::new();
        for Heir { sides, replaces, .. } in self.heirs {
            let block = (replaces.is_none() && volume(sides) > 0).then(|| fitter.start(sides.clone()));
            heirs.push(match block {
                Some(block) => is_split_off(sides) || is_refitted(&mut fitter, &block, meter)?,
                None => false,
            });
        }
        for block in self.blocks {
            returns.push(
                is_refitted(&mut fitter, block, meter)? || self.is_one_level && is_split_off(&block.sides),
            );
            fitter.lay(block, meter)?;
        }
        returns.extend(heirs);
        Ok(returns)
    }
}
