//! Keeping groups apart when the rank is given and the weight is not.
//!
//! With too few blocks for the data, a high weight fuses neighbouring groups into one block. That
//! saves a few bits, and shows a group that does not exist. So blocks are also found at a weight
//! halfway to 1, where fusing does not pay, and are then only widened, weight by weight.

use super::selection::{Selection, Stop};
use super::weights;
use crate::data::blocks::Blocks;
use crate::search::{Budget, Plan, Trial};
use crate::settings::Ranks;

/// The sharp blocks win with this share of the bits that the leader saves: if it fuses some of them,
/// and in any case.
const SAVING: [f64; 2] = [0.9, 0.99];
/// A block lies within another that holds this share of its cells.
const WITHIN: f64 = 0.5;
/// Two blocks are apart in a mode where they have less than this share of the smaller side in common.
const APART: f64 = 0.2;

impl Selection<'_, '_> {
    /// Tells whether sharp blocks have taken the lead. Any further search would fuse them again.
    pub fn prefer_sharp_blocks(&mut self, leader: &Trial) -> Result<bool, Stop> {
        let plan = &leader.found.plan;
        let weight = weights::nearest(plan.weight.sqrt());
        let has_given_rank = plan.tree.is_none() && self.settings.rank != Ranks::Auto;
        if !(has_given_rank && self.chooses_weight() && self.input.form.is_sparse() && weight < plan.weight) {
            return Ok(false);
        }
        let budget = self.scouting(1.0, None);
        let mut sharp = self.try_plan(&Plan { weight, ..plan.clone() }, budget)?;
        while let Some(weight) = weights::above(sharp.found.plan.weight).filter(|&next| next <= plan.weight) {
            let budget = Budget { only_refits: true, ..self.scouting(0.0, Some(&sharp.found.network)) };
            let wider = self.try_plan(&Plan { weight, ..plan.clone() }, budget)?;
            if wider.score >= sharp.score {
                break;
            }
            sharp = wider;
        }
        let [wholes, parts] = [leader, &sharp].map(|trial| Blocks::of(&trial.found.network));
        let fuses = wholes.zip(parts).is_some_and(|(wholes, parts)| fuses(&wholes, &parts));
        let is_preferred = self.saves(&sharp, if fuses { SAVING[0] } else { SAVING[1] });
        if is_preferred {
            self.set_leader(sharp);
        }
        Ok(is_preferred)
    }
}

/// Whether one of `wholes` holds two of `parts` that are apart in two modes, and so claims the empty
/// cells between them.
fn fuses(wholes: &Blocks, parts: &Blocks) -> bool {
    let modes = || 0..parts.factors.len();
    // The share of a part's side that a block has too.
    let shared = |part: usize, blocks: &Blocks, block: usize, mode: usize| {
        let side = &parts.sides[part][mode];
        side.iter().filter(|&&index| blocks.factors[mode].get(index as usize, block)).count() as f64
            / side.len() as f64
    };
    let are_apart = |a, b| {
        modes().filter(|&mode| shared(a, parts, b, mode).max(shared(b, parts, a, mode)) < APART).count() >= 2
    };
    (0..wholes.sides.len()).any(|whole| {
        let is_within =
            |&part: &usize| modes().map(|mode| shared(part, wholes, whole, mode)).product::<f64>() >= WITHIN;
        let within: Vec<usize> = (0..parts.sides.len()).filter(is_within).collect();
        within.iter().any(|&a| within.iter().any(|&b| a < b && are_apart(a, b)))
    })
}
