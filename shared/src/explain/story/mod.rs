//! A result in plain words, for someone who has never heard of a bond. The page, the report, the
//! terminal and a link's preview all tell it from here.

#[cfg(feature = "figures")]
mod captions;
mod cards;
mod groups;
mod names;
mod newcomers;
mod overview;
mod rereading;
mod rows;
mod runs;
mod stems;
mod verdict;
mod who;
mod wording;

pub use cards::{Card, Side, Standing};
#[cfg(feature = "figures")]
pub(crate) use groups::times;
pub use names::LooseName;
pub use newcomers::{Newcomer, Placement};
pub use overview::Overview;
pub use rows::FoundRow;
use stems::Stems;
pub use verdict::{Concern, Remedy, Voice, headline, holdout_sentence};
pub use who::Breakdown;
#[cfg(feature = "figures")]
pub(crate) use who::Difference;
pub(crate) use wording::Naming;
pub use wording::without_stems;

use super::export::Sheet;
use crate::data::Error;
use crate::data::sparse::Tensor;
use crate::data::{Data, Mode, Reconstruction};
use crate::estimator::Fitted;
use crate::result::Report;
use crate::result::matching::Alignment;
use crate::result::tiling::Tiling;

pub struct Story<'a> {
    pub report: &'a Report,
    /// As it was given. It is compared with the result by its labels.
    pub data: Option<&'a Data<'a>>,
    pub reconstruction: &'a Reconstruction<'a>,
    pub tiling: &'a Tiling,
    pub modes: Vec<Mode>,
    /// The same, as `wording` shows them.
    pub(crate) shown: Vec<Mode>,
    pub(crate) stems: Vec<Stems>,
    alignment: Alignment,
}

impl<'a> Story<'a> {
    /// `tiling` and `reconstruction` are those of the report's network.
    pub fn new(
        report: &'a Report,
        data: Option<&'a Data<'a>>,
        reconstruction: &'a Reconstruction<'a>,
        tiling: &'a Tiling,
    ) -> Result<Self, String> {
        let alignment = data.map(|data| report.document.align(data)).transpose()?.unwrap_or_default();
        let modes = report.document.modes();
        let (shown, stems) = wording::shown(report, &modes);
        Ok(Self { report, data, reconstruction, tiling, modes, shown, stems, alignment })
    }

    /// The data's cells, in the result's order.
    pub fn tensor(&self) -> Option<&Tensor<'_>> {
        self.data.map(|data| &self.alignment.or(data).tensor)
    }

    /// The data in the result's order, if it has describing columns.
    fn described_data(&self) -> Option<&Data<'_>> {
        self.data.map(|data| self.alignment.or(data)).filter(|data| !data.descriptors.is_empty())
    }

    /// Those on the cards.
    pub(crate) fn numbers(&self) -> Vec<usize> {
        (0..self.tiling.len()).map(|pattern| self.report.number(pattern)).collect()
    }

    /// A row for each member of each pattern.
    pub fn patterns_csv(&self) -> Vec<u8> {
        let mut sheet = Sheet::new(["pattern", "mode", "label"]);
        for (pattern, title) in self.report.titles(self.tiling).iter().enumerate() {
            for (mode, side) in self.modes.iter().zip(self.tiling.sides(pattern)) {
                side.iter().for_each(|&index| sheet.row([title, &mode.name, &mode.label(index as usize)]));
            }
        }
        sheet.finish()
    }
}

impl Fitted {
    /// The result in plain words. With its data, it can say more.
    pub fn story<'a>(&'a self, data: Option<&'a Data<'a>>) -> Result<Story<'a>, Error> {
        Story::new(self.report(), data, self.reconstruction(), self.tiling()).map_err(Error::Mismatch)
    }
}
