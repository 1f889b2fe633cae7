//! Reading without a recipe, and exporting without a fitted result.

use serde::{Deserialize, Serialize};
use strum::{Display, EnumString, VariantArray, VariantNames};

use crate::data::Dataset;
use crate::data::bits::Cells;
use crate::data::recipe::{Bin, DateOrder, Grouping, Header, Recipe, Structure};
use crate::data::sparse::Tensor;
use crate::estimator::Fitted;
use crate::explain::export::Export;
use crate::readers::{Notes, Remark, open_packed};
use crate::result::{Document, Report};

/// As [`open_packed`], with its messages as lines of text.
#[deprecated(note = "use `formats::open`")]
pub fn read(bytes: &[u8], name: &str, options: &ReadOptions) -> (Result<Dataset, Refusal>, Findings) {
    let (dataset, notes) = open_packed(bytes, name, &options.clone().into());
    (dataset.map_err(|remark| Refusal(remark.to_string())), notes.into())
}

/// The user's corrections to how a file is read. Its JSON is a [`Recipe`]'s too.
#[deprecated(note = "use `Recipe`")]
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct ReadOptions {
    /// The array or sheet to read, by name or position from 1.
    pub variable: Option<String>,
    /// The columns to use, in order, by name or position from 1.
    pub columns: Vec<String>,
    pub bins: Vec<Bin>,
    /// Numbers above this are 1, and the others 0.
    pub threshold: Option<f64>,
    /// Reshapes the cells, or gives a list of coordinates its full size.
    pub shape: Option<Vec<usize>>,
    /// The new order of the modes, by name or position from 1.
    pub modes: Vec<String>,
    pub header: Header,
    pub layout: Layout,
    pub dates: DateOrder,
    /// Keeps labels apart that differ only in letter case or in the form of their letters.
    pub keep_case: bool,
    /// A WHATWG label, such as `windows-1252`.
    pub encoding: Option<String>,
}

#[deprecated(note = "use `Structure`")]
#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    Serialize,
    Deserialize,
    Display,
    EnumString,
    VariantArray,
    VariantNames,
)]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
pub enum Layout {
    #[default]
    Auto,
    Grid,
    Long,
    Baskets,
    /// FROSTT's `.tns`.
    Coordinates,
}

impl From<ReadOptions> for Recipe {
    fn from(options: ReadOptions) -> Self {
        let ReadOptions {
            variable,
            columns,
            threshold,
            shape,
            modes,
            header,
            dates,
            keep_case,
            encoding,
            ..
        } = options;
        Self {
            bins: options.bins.into_iter().map(Grouping::from).collect(),
            layout: match options.layout {
                Layout::Auto => Structure::Auto,
                Layout::Grid => Structure::Grid,
                Layout::Long => Structure::Long,
                Layout::Baskets => Structure::Baskets,
                Layout::Coordinates => Structure::Coordinates,
            },
            variable,
            columns,
            threshold,
            shape,
            modes,
            header,
            dates,
            keep_case,
            encoding,
            ..Self::default()
        }
    }
}

/// Why a file was refused: one line, with the place and what to do.
#[deprecated(note = "use `Remark`")]
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Refusal(pub String);

impl From<String> for Refusal {
    fn from(message: String) -> Self {
        Self(message)
    }
}

/// [`Notes`] as a terminal shows them.
#[deprecated(note = "use `Notes`")]
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Findings {
    pub format: String,
    pub notices: Vec<String>,
    /// The arrays or sheets that `variable` can choose.
    pub variables: Vec<String>,
    /// The names that `columns` and `bins` can use.
    pub columns: Vec<String>,
}

impl From<Notes> for Findings {
    fn from(Notes { format, notices, variables, excerpt }: Notes) -> Self {
        let columns = excerpt.into_iter().flat_map(|excerpt| excerpt.columns).map(|column| column.name);
        Self {
            format,
            notices: notices.iter().map(Remark::to_string).collect(),
            variables,
            columns: columns.collect(),
        }
    }
}

impl Export {
    #[deprecated(note = "use `Fitted::export`")]
    pub fn write(self, document: &Document, input: Option<&Cells>) -> Result<Vec<u8>, String> {
        self.write_with(document, input.map(Tensor::from).as_ref())
    }

    /// Cells have no labels, so they must be in the result's order.
    #[deprecated(note = "use `Fitted::export`")]
    pub fn write_with(self, document: &Document, input: Option<&Tensor>) -> Result<Vec<u8>, String> {
        Ok(Fitted::from(Report::from(document.clone())).export_aligned(self, input)?)
    }
}
