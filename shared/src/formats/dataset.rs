use ndarray::ArrayD;
use serde::{Deserialize, Serialize};

use super::{Refusal, refuse};
use crate::bits::Cells;
use crate::{limits, text};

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

    /// An index's label, or else its position counted from 1.
    pub fn label(&self, index: usize) -> String {
        self.labels
            .as_ref()
            .and_then(|labels| labels.get(index).cloned())
            .unwrap_or_else(|| (index + 1).to_string())
    }
}

impl Dataset {
    pub(super) fn reshaped(self, shape: &[usize]) -> Result<Self, Refusal> {
        limits::check_size(shape)?;
        let (wanted, found) = (shape.iter().product::<usize>(), self.cells.ones().len());
        if wanted != found {
            refuse!(
                "--shape {} has {wanted} cells, but the file's {} has {found}",
                text::shape(shape),
                text::shape(self.cells.shape())
            );
        }
        Ok(self.cells.rearranged(|tensor| tensor.clone().reshaped(shape)).into())
    }

    pub(super) fn permuted(self, axes: &[usize]) -> Self {
        let modes = axes.iter().map(|&axis| self.modes[axis].clone()).collect();
        Self { name: self.name, cells: self.cells.rearranged(|tensor| tensor.permuted(axes)), modes }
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
