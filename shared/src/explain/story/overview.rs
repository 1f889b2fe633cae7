//! The verdict and the cards together, checked against the data if there is time.

use serde::{Deserialize, Serialize};

use super::verdict::{self, Concern, Voice, headline, holdout_sentence};
use super::{Card, Story};
use crate::data::cost::Fit;
use crate::data::nouns::several;
use crate::data::sparse::Tensor;
use crate::result::Verdict;
use crate::result::tiling::Coverage;

/// All that is said before anybody asks.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Overview {
    pub headline: String,
    /// What the headline's words mean.
    pub gloss: String,
    /// Which question the result answers.
    #[serde(default)]
    pub question: String,
    /// Where nothing beats chance: what is merely common, a line for each mode.
    #[serde(default)]
    pub common: Vec<String>,
    /// That the totals would explain the patterns of a rebuilt result.
    #[serde(default)]
    pub warning: Option<String>,
    pub concern: Option<Concern>,
    pub holdout: Option<String>,
    /// The labels that the data and the result do not share, a sentence for each kind.
    #[serde(default)]
    pub mismatches: Vec<String>,
    pub fit: Option<Fit>,
    /// Whether that was counted against the data. That takes the data, and a count that ends in seconds.
    pub is_recounted: bool,
    pub known: u64,
    /// The patterns in the order of their numbers, and then the single lines.
    pub cards: Vec<Card>,
    pub first_line: usize,
    /// Whether the cards' union is all that the network covers.
    pub is_whole: bool,
    /// The describing columns, each with its number, the most telling first.
    #[serde(default)]
    pub describing: Vec<(usize, String)>,
    /// The words that several labels share, and that the cards leave out.
    #[serde(default)]
    pub stems: Vec<String>,
    /// `550 responses × 7 questions`
    #[serde(default)]
    pub extent: String,
}

impl Story<'_> {
    pub fn overview(&self, voice: Voice) -> Overview {
        let (report, coverage) = (self.report, self.tiling.coverage());
        let tensor = self.tensor().filter(|tensor| self.tiling.can_compare(tensor));
        let recounted = self.recount(&coverage, tensor);
        let known = self.tensor().map_or(report.document.known(), Tensor::count_known);
        let fit =
            recounted.or(report.verdict().map(|verdict| verdict.fit)).or_else(|| self.derived_fit(&coverage));
        let verdict = fit.map(|fit| Verdict::new(&report.document.network, fit, known));
        let ((who, describing), sizes) = (self.who(), self.shown.iter().zip(&self.tiling.blocks.shape));
        Overview {
            describing,
            stems: self.stems.iter().flat_map(|stems| stems.texts.clone()).collect(),
            extent: Vec::from_iter(sizes.map(|(mode, &size)| several(size, &mode.name))).join(" × "),
            headline: headline(report, Some(self.tiling), fit, voice),
            gloss: verdict::gloss(report),
            question: verdict::question(report).into(),
            common: self.common(),
            warning: report.warning_on_totals(),
            concern: verdict.and_then(|verdict| verdict::concern(report, self.tiling, &verdict, known)),
            holdout: holdout_sentence(report),
            mismatches: self.alignment.notes.clone(),
            fit,
            is_recounted: recounted.is_some(),
            known,
            cards: self.cards(&coverage, tensor, who),
            first_line: self.tiling.first_line(),
            is_whole: self.tiling.is_whole(),
        }
    }

    /// `compared` is the data, if there is time to compare it with the patterns. A tree needs no such time.
    fn recount(&self, coverage: &Coverage, compared: Option<&Tensor>) -> Option<Fit> {
        let fit = match self.reconstruction.cells() {
            Some(_) => self.reconstruction.fit(self.tensor()?).ok()?,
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
        let is_complete = document.known() == crate::data::limits::cells(&document.network.shape());
        let ones = document.input.as_ref().filter(|_| is_complete && is_exact)?.ones;
        let twice = ones.checked_add(covered)?.checked_sub(document.errors).filter(|twice| twice % 2 == 0)?;
        let fit = (twice / 2 <= ones.min(covered)).then(|| Fit::new(ones, twice / 2, covered))?;
        fit.is_possible(document.known()).then_some(fit)
    }
}
