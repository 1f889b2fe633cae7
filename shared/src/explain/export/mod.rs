//! A result as files for other tools.

mod forecast;
mod numpy;
mod qubos;
mod sheets;
mod table;
mod xlsx;

use std::io::{Cursor, Write};

pub use numpy::npy;
pub use qubos::qubos;
use serde::{Deserialize, Serialize};
pub use sheets::Sheet;
use strum::{Display, EnumString, VariantArray, VariantNames};
pub use table::TableFormat;

use crate::data::sparse::{Tensor, TooLarge, coordinates};
use crate::data::{Data, Error};
use crate::estimator::Fitted;

#[derive(
    Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, Display, EnumString, VariantArray, VariantNames,
)]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
pub enum Export {
    /// An `.npz` of the nodes, with their `einsum` string.
    Nodes,
    /// An `.npy` of the network multiplied out.
    Reconstruction,
    /// A zip of labelled CSVs, one for each node. For blocks, column p is pattern p.
    Factors,
    /// A CSV of the known cells that the network gets wrong.
    Disagreements,
    /// A CSV of the network's value for each missing cell.
    Predictions,
}

impl Export {
    pub fn extension(self) -> &'static str {
        match self {
            Self::Nodes => "npz",
            Self::Reconstruction => "npy",
            Self::Factors => "zip",
            Self::Disagreements | Self::Predictions => "csv",
        }
    }

    pub fn needs_input(self) -> bool {
        matches!(self, Self::Disagreements | Self::Predictions)
    }
}

impl Fitted {
    /// A file for other tools. Some kinds [need the data](Export::needs_input), which is matched by label.
    pub fn export(&self, kind: Export, data: Option<&Data>) -> Result<Vec<u8>, Error> {
        let alignment = data.map(|data| self.report().document.align(data)).transpose();
        let alignment = alignment.map_err(Error::Mismatch)?.unwrap_or_default();
        self.export_aligned(kind, data.map(|data| &alignment.or(data).tensor))
    }

    pub(crate) fn export_aligned(&self, kind: Export, input: Option<&Tensor>) -> Result<Vec<u8>, Error> {
        let network = self.network();
        let input = || match input {
            Some(input) if input.shape() == network.shape() => Ok(input),
            Some(_) => Err(Error::Mismatch("the data does not have the network's shape".into())),
            None => Err(Error::Data(format!(
                "the {kind} need the original data, which this result does not hold"
            ))),
        };
        match kind {
            Export::Nodes => Ok(zip(numpy::nodes(network))),
            Export::Reconstruction => match TooLarge::check(&network.shape()) {
                Ok(()) => Ok(npy(&network.contract().into())),
                Err(limit) => Err(Error::TooLarge(format!(
                    "the reconstruction cannot be written: {limit}, so export its factors"
                ))),
            },
            Export::Factors => Ok(zip(sheets::factors(self))),
            Export::Disagreements => sheets::disagreements(self, input()?),
            Export::Predictions => sheets::predictions(self, input()?),
        }
    }
}

/// A file that reads back as these cells: an `.npy`, or the Tensor Toolbox's list.
pub fn data_file(tensor: &Tensor) -> Vec<u8> {
    if let Tensor::Dense(cells) = tensor {
        return npy(cells);
    }
    let (shape, mut cell) = (tensor.shape(), vec![0; tensor.shape().len()]);
    let sizes: Vec<String> = shape.iter().map(usize::to_string).collect();
    let mut text = format!("sptensor\n{}\n{}\n{}\n", shape.len(), sizes.join(" "), tensor.count_listed());
    for (at, value) in tensor.ones().map(|at| (at, "1\n")).chain(tensor.missing().map(|at| (at, "nan\n"))) {
        coordinates(at, shape, &mut cell);
        text.extend(cell.iter().map(|index| format!("{} ", index + 1)).chain([value.into()]));
    }
    text.into()
}

fn zip(files: Vec<(String, Vec<u8>)>) -> Vec<u8> {
    let write = || -> zip::result::ZipResult<Vec<u8>> {
        let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
        for (name, bytes) in &files {
            archive.start_file(
                name,
                zip::write::SimpleFileOptions::default().large_file(bytes.len() > 1 << 30),
            )?;
            archive.write_all(bytes)?;
        }
        Ok(archive.finish()?.into_inner())
    };
    write().expect("writing distinct names to memory")
}
