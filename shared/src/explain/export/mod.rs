//! A result as files for other tools.

mod numpy;
mod sheets;

use std::io::{Cursor, Write};

pub use numpy::npy;
pub(crate) use numpy::npy_of_floats;
use serde::{Deserialize, Serialize};
pub use sheets::Sheet;
use strum::{Display, EnumString, VariantArray, VariantNames};

use crate::data::bits::Cells;
use crate::data::sparse::{Tensor, TooLarge, coordinates};
use crate::result::Document;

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
    /// A zip of labelled CSVs, one for each node.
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

    pub fn write(self, document: &Document, input: Option<&Cells>) -> Result<Vec<u8>, String> {
        self.write_with(document, input.map(Tensor::from).as_ref())
    }

    /// As [`write`](Self::write), for a result of any format and data in either form. Cells have no
    /// labels, so they must be in the result's order, as [`Document::align`] gives them.
    pub fn write_with(self, document: &Document, input: Option<&Tensor>) -> Result<Vec<u8>, String> {
        let network = &document.network;
        let input = || match input {
            Some(input) if input.shape() == network.shape() => Ok(input),
            Some(_) => Err("the data does not have the network's shape".to_owned()),
            None => Err(format!("the {self} need the original data, which this result does not hold")),
        };
        match self {
            Self::Nodes => Ok(zip(numpy::nodes(network))),
            Self::Reconstruction => match TooLarge::check(&network.shape()) {
                Ok(()) => Ok(npy(&network.contract().into())),
                Err(limit) => {
                    Err(format!("the reconstruction cannot be written: {limit}, so export its factors"))
                }
            },
            Self::Factors => Ok(zip(sheets::factors(document))),
            Self::Disagreements => sheets::disagreements(document, input()?),
            Self::Predictions => sheets::predictions(document, input()?),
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
