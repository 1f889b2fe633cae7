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
use crate::tiling::Tiling;

pub struct Story<'a> {
    pub report: &'a Report,
    /// Of the network's shape.
    pub data: Option<&'a Data<'a>>,
    pub reconstruction: &'a Reconstruction<'a>,
    pub tiling: &'a Tiling,
    pub modes: Vec<Mode>,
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
    /// Recounted if the data is at hand.
    pub fit: Option<Fit>,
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
        Ok(Self { report, data, reconstruction, tiling, modes: report.document.modes() })
    }

    pub fn overview(&self, voice: Voice) -> Overview {
        let (report, (fresh, covered)) = (self.report, self.tiling.coverage());
        let known = self.data.map_or(report.document.known(), |data| data.tensor.count_known());
        let fit = self.fit(covered);
        let verdict = fit.map(|fit| Verdict::new(&report.document.network, fit, known));
        Overview {
            headline: headline(report, Some(self.tiling), fit, voice),
            gloss: verdict::gloss(report),
            concern: verdict.and_then(|verdict| verdict::concern(report, self.tiling, &verdict, known)),
            holdout: holdout_sentence(report),
            fit,
            known,
            cards: self.cards(&fresh, covered),
            first_line: self.tiling.first_line(),
            is_whole: self.tiling.is_whole(),
        }
    }

    /// A result of the first release gives only its errors. If no cell is missing, they and the cells
    /// that the network covers decide the rest.
    fn fit(&self, covered: u64) -> Option<Fit> {
        let (report, document) = (self.report, &self.report.document);
        let recounted = self.data.and_then(|data| self.reconstruction.fit(&data.tensor).ok());
        let derived = || {
            let is_complete = document.known() == crate::limits::cells(&document.network.shape());
            let ones = document.input.as_ref().filter(|_| is_complete)?.ones;
            let twice =
                ones.checked_add(covered)?.checked_sub(document.errors).filter(|twice| twice % 2 == 0)?;
            let fit = (twice / 2 <= ones.min(covered)).then(|| Fit::new(ones, twice / 2, covered))?;
            fit.is_possible(document.known()).then_some(fit)
        };
        recounted
            .map(|fit| Fit { weight: report.weight(), ..fit })
            .or(report.verdict().map(|verdict| verdict.fit))
            .or_else(derived)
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
