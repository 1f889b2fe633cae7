//! Hiding cells from a search, and testing its network on them.

use crate::data::bits::{BitTensor, Cells};
use crate::data::blocks::Blocks;
use crate::data::cost::Fit;
use crate::data::network::Network;
use crate::data::random::Random;
use crate::data::sparse::{SparseCells, Tensor};
use crate::data::{Data, Reconstruction, limits};
use crate::result::Holdout;
use crate::search::Form;
use crate::settings::{Request, Share};

/// Up to this many cells, even sparse data can afford to list the hidden ones as missing.
const FEW_CELLS: u64 = 1 << 20;
/// The most cells that are gone through one by one. Beyond, the hidden ones are counted as their share.
const VISITED_CELLS: u64 = 1 << 27;
/// The same under a time limit, which those would overstep by seconds.
const VISITED_IN_TIME: u64 = 1 << 22;

pub(super) struct HiddenCells<'a> {
    whole: &'a Tensor<'a>,
    /// What the search gets.
    pub seen: Tensor<'static>,
    mask: HoldoutMask,
    /// Whether hidden cells are missing in `seen`. In large sparse data they are 0, as nearly all of them
    /// are in truth, since listing them would take far more than the ones do.
    marks_missing: bool,
    most_visited: u64,
}

/// Decides by a cell's position alone, so that no list of hidden cells is needed.
#[derive(Clone, Copy)]
struct HoldoutMask {
    share: Share,
    salt: u64,
}

impl HoldoutMask {
    fn hides(self, at: u64) -> bool {
        // SplitMix64.
        let mut word = at.wrapping_mul(0x9E37_79B9_7F4A_7C15).wrapping_add(self.salt);
        word = (word ^ word >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        word = (word ^ word >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        word ^ word >> 31 < (self.share.get() * u64::MAX as f64) as u64
    }

    fn count(self, positions: impl Iterator<Item = u64>) -> u64 {
        positions.filter(|&at| self.hides(at)).count() as u64
    }

    fn expected(self, cells: u64) -> u64 {
        (self.share.get() * cells as f64).round() as u64
    }
}

impl<'a> HiddenCells<'a> {
    /// `None` if the request hides nothing.
    pub fn new(data: &'a Data<'a>, request: &Request) -> Result<Option<Self>, String> {
        let Some(share) = request.objective.holdout else { return Ok(None) };
        let (whole, mask) =
            (&data.tensor, HoldoutMask { share, salt: Random::new(request.settings.seed).word() });
        let (shape, cells) = (whole.shape(), limits::cells(whole.shape()));
        // A search that may cover no zero would go around each one that was made a zero.
        let is_strict = request.is_strict();
        if is_strict && cells > VISITED_CELLS {
            return Err("a holdout without false ones is limited to 134 million cells; allow false ones, or hide none".into());
        }
        let marks_missing = is_strict || cells <= FEW_CELLS || !Form::of(whole).is_sparse();
        let seen = if marks_missing {
            let dense = whole.dense().map_err(|limit| limit.to_string())?;
            let known = BitTensor::from_fn(shape, |at| dense.get(at).is_some() && !mask.hides(at as u64));
            Cells::new(dense.ones().clone(), Some(known)).into()
        } else {
            let ones = whole.ones().filter(|&at| !mask.hides(at)).collect();
            SparseCells::new(shape, ones, whole.missing().collect()).expect("the cells of a tensor").into()
        };
        let most_visited = request.settings.time_limit.map_or(VISITED_CELLS, |_| VISITED_IN_TIME);
        Ok(Some(Self { whole, seen, mask, marks_missing, most_visited }))
    }

    /// From a network's fit on what it saw: its fit on all of the data, and on the hidden cells.
    pub fn test(&self, network: &Network, seen: Fit) -> (Fit, Holdout) {
        let (Self { whole, mask, .. }, covered) = (self, Reconstruction::new(network));
        let hidden_ones = covered.covers(whole.ones().filter(|&at| mask.hides(at)));
        let (ones, found) =
            (hidden_ones.len() as u64, hidden_ones.iter().filter(|&&found| found).count() as u64);
        let fit = match self.marks_missing {
            true => covered.fit(whole).expect("a tree's data can be packed"),
            // The search took the hidden ones for zeros, so the others need no second count.
            false => Fit::new(seen.ones + ones, seen.explained() + found, seen.covered()),
        };
        let fit = Fit { weight: seen.weight, ..fit };
        let (cells, claimed) = match self.marks_missing {
            true => (whole.count_known() - self.seen.count_known(), fit.covered() - seen.covered()),
            false => {
                let claimed = found + self.hidden_false_ones(network, &covered, fit);
                (mask.expected(whole.count_known()).max(ones).max(claimed), claimed)
            }
        };
        let ratio = |of: u64| (of > 0).then(|| found as f64 / of as f64);
        let (precision, recall) = (ratio(claimed), ratio(ones));
        (fit, Holdout { share: mask.share, cells, ones, claimed, found, precision, recall })
    }

    fn hidden_false_ones(&self, network: &Network, covered: &Reconstruction, fit: Fit) -> u64 {
        let is_zero = |at: u64| self.whole.get(at) == Some(false);
        match (covered.cells(), Blocks::of(network)) {
            (Some(cells), _) => {
                self.mask.count(cells.positions().map(|at| at as u64).filter(|&at| is_zero(at)))
            }
            (_, Some(blocks)) if fit.covered() <= self.most_visited => {
                let mut count = 0;
                blocks.each_covered(|at| count += u64::from(self.mask.hides(at) && is_zero(at)));
                count
            }
            _ => self.mask.expected(fit.false_ones),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn under_a_time_limit_millions_of_covered_cells_are_not_visited() {
        let shape = [100_000; 2];
        let ones = (0..3000).map(|index| index * 100_001).collect();
        let data: Data = Tensor::from(SparseCells::new(&shape, ones, Vec::new()).unwrap()).into();
        let network = Network::of_blocks(&shape, 1, |_, _| 0..2100);
        let covered = Reconstruction::new(&network);
        let [visited, expected] = ["null", "60"].map(|limit| {
            let request =
                serde_json::from_str(&format!(r#"{{"holdout": 0.1, "time_limit": {limit}}}"#)).unwrap();
            let hidden = HiddenCells::new(&data, &request).unwrap().unwrap();
            let (fit, holdout) = hidden.test(&network, covered.fit(&hidden.seen).unwrap());
            assert_eq!(fit, covered.fit(&data.tensor).unwrap());
            holdout.claimed - holdout.found
        });
        assert_eq!(expected, 2100 * 2099 / 10);
        assert!((1..2000).contains(&visited.abs_diff(expected)), "{visited}");
    }
}
