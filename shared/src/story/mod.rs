//! A result in plain words, for someone who has never heard of a bond. The page, the report, the
//! terminal and a link's preview all tell it from here.

mod cards;
mod matching;
mod newcomers;
pub(crate) mod nouns;
mod overview;
mod runs;
mod verdict;

pub use cards::{Card, Side};
pub use newcomers::{Newcomer, Placement};
pub use overview::Overview;
pub use verdict::{Concern, Remedy, Voice, headline, holdout_sentence};

use crate::formats::export::Sheet;
use crate::formats::{Data, Mode};
use crate::insight::Reconstruction;
use crate::run::Report;
use crate::tiling::Tiling;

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
