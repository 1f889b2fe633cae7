use ndarray::ArrayD;
use serde::{Deserialize, Serialize};

use super::Descriptor;
use super::bits::Cells;
use super::recipe::Recipe;
use super::sparse::{Tensor, TooLarge};
use super::text;

/// Cells with their names.
#[derive(Clone, Debug, PartialEq)]
pub struct Dataset {
    pub name: String,
    pub cells: Cells,
    pub modes: Vec<Mode>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Mode {
    pub name: String,
    /// One for each index, where the file has them.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub labels: Option<Vec<String>>,
}

impl Mode {
    /// The mode at this position, with neither a name of its own nor labels.
    pub fn unnamed(position: usize) -> Self {
        Self { name: format!("mode {}", position + 1), labels: None }
    }

    /// For showing. A text may be of any length, and a page repeats it for each pattern and each line.
    pub fn abridged(mut self) -> Self {
        const CHARS: usize = 300;
        let texts = self.labels.iter_mut().flatten().chain([&mut self.name]);
        texts.filter(|text| text.len() > CHARS).for_each(|text| *text = text::elided(text, CHARS));
        self
    }

    /// An index's label, or else its position counted from 1.
    pub fn label(&self, index: usize) -> String {
        self.labels
            .as_ref()
            .and_then(|labels| labels.get(index).cloned())
            .unwrap_or_else(|| (index + 1).to_string())
    }
}

/// The part of a label such as `colour=red` that names its column.
pub(crate) fn question(label: &str) -> Option<&str> {
    label.split_once('=').map(|(question, _)| question)
}

/// As [`Dataset`], but the cells may be a list of ones, or borrowed.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Data<'a> {
    pub name: String,
    pub tensor: Tensor<'a>,
    pub modes: Vec<Mode>,
    /// What reads its file in the same way again, with the reader's guesses written out.
    pub recipe: Option<Recipe>,
    pub(crate) descriptors: Vec<Descriptor>,
}

impl Data<'_> {
    /// With a bit for every cell.
    pub fn into_dataset(self) -> Result<Dataset, TooLarge> {
        Ok(Dataset { name: self.name, cells: self.tensor.into_dense()?, modes: self.modes })
    }
}

impl<'a> From<Tensor<'a>> for Data<'a> {
    fn from(tensor: Tensor<'a>) -> Self {
        let modes = (0..tensor.shape().len()).map(Mode::unnamed).collect();
        Self { name: String::new(), modes, tensor, recipe: None, descriptors: Vec::new() }
    }
}

impl From<Cells> for Data<'_> {
    fn from(cells: Cells) -> Self {
        Tensor::from(cells).into()
    }
}

impl From<Dataset> for Data<'_> {
    fn from(Dataset { name, cells, modes }: Dataset) -> Self {
        Self { name, modes, ..cells.into() }
    }
}

impl<'a> From<&'a Dataset> for Data<'a> {
    fn from(Dataset { name, cells, modes }: &'a Dataset) -> Self {
        Self { name: name.clone(), modes: modes.clone(), ..Tensor::from(cells).into() }
    }
}

impl From<Cells> for Dataset {
    fn from(cells: Cells) -> Self {
        Self { name: String::new(), modes: (0..cells.shape().len()).map(Mode::unnamed).collect(), cells }
    }
}

impl From<&ArrayD<bool>> for Dataset {
    fn from(array: &ArrayD<bool>) -> Self {
        Cells::from(array).into()
    }
}
