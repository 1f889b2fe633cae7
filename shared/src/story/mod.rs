//! A result in plain words, for someone who has never heard of a bond. The page, the report, the
//! terminal and a link's preview all tell it from here.

mod cards;
mod newcomers;
pub(crate) mod nouns;
mod runs;
mod verdict;

pub use cards::{Card, Side};
pub use newcomers::{Newcomer, Placement};
use serde::{Deserialize, Serialize};
pub use verdict::{Concern, Remedy, Voice, headline, holdout_sentence};

use crate::cost::Fit;
use crate::formats::export::Sheet;
use crate::formats::{Data, Mode};
use crate::insight::Reconstruction;
use crate::run::{Report, Verdict};
use crate::sparse::Tensor;
use crate::tiling::{Coverage, Tiling};

pub struct Story<'a> {
    pub report: &'a Report,
    /// Of the network's shape.
    pub data: Option<&'a Data<'a>>,
    pub reconstruction: &'a Reconstruction<'a>,
    pub tiling: &'a Tiling,
    pub modes: Vec<Mode>,
    /// The same, [abridged](Mode::abridged).
    pub(crate) shown: Vec<Mode>,
}

/// All that is said before anybody asks.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Overview {
    pub headline: String,
    /// What the headline's words mean.
    pub gloss: String,
    pub concern: Option<Concern>,
    pub holdout: Option<String>,
    pub fit: Option<Fit>,
    /// Whether that was counted against the data. That takes the data, and a count that ends in seconds.
    pub is_recounted: bool,
    pub known: u64,
    /// The patterns, the largest first, and then the single lines.
    pub cards: Vec<Card>,
    pub first_line: usize,
    /// Whether the cards' union is all that the network covers.
    pub is_whole: bool,
}

impl<'a> Story<'a> {
    /// `tiling` and `reconstruction` are those of the report's network.
    pub fn new(
        report: &'a Report,
        data: Option<&'a Data<'a>>,
        reconstruction: &'a Reconstruction<'a>,
        tiling: &'a Tiling,
    ) -> Result<Self, String> {
        if data.is_some_and(|data| data.tensor.shape() != report.document.network.shape()) {
            return Err("the data does not have the network's shape".into());
        }
        let (modes, shown) = (report.document.modes(), report.document.abridged_modes());
        Ok(Self { report, data, reconstruction, tiling, modes, shown })
    }

    pub fn overview(&self, voice: Voice) -> Overview {
        let (report, coverage) = (self.report, self.tiling.coverage());
        let tensor = self.data.map(|data| &data.tensor).filter(|tensor| self.tiling.can_compare(tensor));
        let recounted = self.recount(&coverage, tensor);
        let known = self.data.map_or(report.document.known(), |data| data.tensor.count_known());
        let fit =
            recounted.or(report.verdict().map(|verdict| verdict.fit)).or_else(|| self.derived_fit(&coverage));
        let verdict = fit.map(|fit| Verdict::new(&report.document.network, fit, known));
        Overview {
            headline: headline(report, Some(self.tiling), fit, voice),
            gloss: verdict::gloss(report),
            concern: verdict.and_then(|verdict| verdict::concern(report, self.tiling, &verdict, known)),
            holdout: holdout_sentence(report),
            fit,
            is_recounted: recounted.is_some(),
            known,
            cards: self.cards(&coverage, tensor),
            first_line: self.tiling.first_line(),
            is_whole: self.tiling.is_whole(),
        }
    }

    /// `compared` is the data, if there is time to compare it with the patterns. A tree needs no such time.
    fn recount(&self, coverage: &Coverage, compared: Option<&Tensor>) -> Option<Fit> {
        let fit = match self.reconstruction.cells() {
            Some(_) => self.reconstruction.fit(&self.data?.tensor).ok()?,
            None => {
                self.tiling.blocks.fit_covering(coverage.covered, compared.filter(|_| coverage.is_exact)?)
            }
        };
        Some(Fit { weight: self.report.weight(), ..fit })
    }

    /// A result of the first release gives only its errors. If no cell is missing, they and the cells
    /// that the network covers decide the rest.
    fn derived_fit(&self, &Coverage { covered, is_exact, .. }: &Coverage) -> Option<Fit> {
        let document = &self.report.document;
        let is_complete = document.known() == crate::limits::cells(&document.network.shape());
        let ones = document.input.as_ref().filter(|_| is_complete && is_exact)?.ones;
        let twice = ones.checked_add(covered)?.checked_sub(document.errors).filter(|twice| twice % 2 == 0)?;
        let fit = (twice / 2 <= ones.min(covered)).then(|| Fit::new(ones, twice / 2, covered))?;
        fit.is_possible(document.known()).then_some(fit)
    }

    /// A row for each member of each pattern.
    pub fn patterns_csv(&self) -> Vec<u8> {
        let mut sheet = Sheet::new(["pattern", "mode", "label"]);
        for (pattern, title) in self.titles().iter().enumerate() {
            for (mode, side) in self.modes.iter().zip(self.tiling.sides(pattern)) {
                side.iter().for_each(|&index| sheet.row([title, &mode.name, &mode.label(index as usize)]));
            }
        }
        sheet.finish()
    }

    /// Each pattern's number, with its name if it has one.
    fn titles(&self) -> Vec<String> {
        let names = self.report.annotations().names;
        let title = |pattern: usize| match names.get(&self.tiling.key(pattern)) {
            Some(name) => format!("{}: {name}", pattern + 1),
            None => (pattern + 1).to_string(),
        };
        (0..self.tiling.len()).map(title).collect()
    }
}
