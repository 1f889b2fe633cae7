//! Bytes to a dataset, and a result to bytes. `docs/input-formats.md` has the rules.

mod arrays;
mod coordinates;
mod dataset;
mod encoding;
pub mod export;
mod inflate;
mod options;
mod sparse;
mod table;
mod values;

pub use dataset::{Data, Dataset, Mode};
pub use options::{Bin, DateOrder, Header, Layout, ReadOptions, parse_shape};
use serde::{Deserialize, Serialize};

use crate::limits;

/// Why a file was refused: one line, with the place and what to do.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Refusal(pub String);

impl From<String> for Refusal {
    fn from(message: String) -> Self {
        Self(message)
    }
}

/// Returns a [`Refusal`] with a formatted message.
macro_rules! refuse {
    ($($message:tt)*) => { return Err($crate::formats::Refusal(format!($($message)*))) };
}
use refuse;

/// What a reader found and decided, whether or not it then refused the file.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Findings {
    pub format: String,
    pub notices: Vec<String>,
    /// The arrays or sheets that `variable` can choose.
    pub variables: Vec<String>,
    /// The names that `columns` and `bins` can use.
    pub columns: Vec<String>,
}

/// Reads a user's file. `name` is only a hint: content decides the format. A file that lists its
/// cells stays a list.
pub fn load(bytes: &[u8], name: &str, options: &ReadOptions) -> (Result<Data<'static>, Refusal>, Findings) {
    let mut reader = Reader { options, findings: Findings::default(), inflated: 0 };
    let data = reader.file(bytes, &name.to_lowercase()).and_then(|data| reader.arrange(data));
    (data.map(|data| Data { name: name.to_owned(), ..data }), reader.findings)
}

/// As [`load`], with a bit for every cell.
pub fn read(bytes: &[u8], name: &str, options: &ReadOptions) -> (Result<Dataset, Refusal>, Findings) {
    let (data, findings) = load(bytes, name, options);
    let advice =
        if findings.columns.is_empty() { "" } else { ". Or pick fewer --columns, or group one with --bin" };
    (data.and_then(|data| data.into_dataset().map_err(|limit| Refusal(format!("{limit}{advice}")))), findings)
}

/// The state of one reading.
struct Reader<'a> {
    options: &'a ReadOptions,
    findings: Findings,
    /// The bytes decompressed so far.
    inflated: u64,
}

impl Reader<'_> {
    fn notice(&mut self, notice: impl Into<String>) {
        self.findings.notices.push(notice.into());
    }

    fn file(&mut self, bytes: &[u8], name: &str) -> Result<Data<'static>, Refusal> {
        limits::check_bytes(bytes.len() as u64)?;
        self.options.validate()?;
        if bytes.starts_with(b"\x1f\x8b") {
            let inner = self.inflate(bytes.len(), || flate2::read::MultiGzDecoder::new(bytes))?;
            return self.plain_file(&inner, name.trim_end_matches(".gz"));
        }
        self.plain_file(bytes, name)
    }

    fn plain_file(&mut self, bytes: &[u8], name: &str) -> Result<Data<'static>, Refusal> {
        let extension = name.rsplit_once('.').map_or("", |(_, extension)| extension);
        match bytes {
            [] => refuse!("the file is empty"),
            [0x93, b'N', b'U', b'M', b'P', b'Y', ..] => self.npy(bytes),
            [b'P', b'K', 3 | 5, 4 | 6, ..] => self.zip(bytes),
            [0x89, b'H', b'D', b'F', ..] => {
                refuse!("HDF5 files are not read; save the array as .npy, or from MATLAB with -v7")
            }
            [0xd0, 0xcf, 0x11, 0xe0, ..] => {
                refuse!("this is an old or password-protected Excel file; save it as .xlsx or CSV")
            }
            _ if arrays::is_mat(bytes) || extension == "mat" && bytes.contains(&0) => self.mat(bytes),
            _ => self.text(bytes, extension),
        }
    }

    fn zip(&mut self, bytes: &[u8]) -> Result<Data<'static>, Refusal> {
        let mut archive = inflate::Archive::open(bytes)?;
        if archive.names().iter().any(|name| name.starts_with("xl/")) {
            archive.check_size(self)?;
            self.xlsx(bytes)
        } else {
            self.npz(archive)
        }
    }

    fn text(&mut self, bytes: &[u8], extension: &str) -> Result<Data<'static>, Refusal> {
        let text = self.decode(bytes)?;
        let first_word = text.split_whitespace().next().unwrap_or("").to_lowercase();
        let layout = self.options.layout;
        match first_word.as_str() {
            "" => refuse!("the file is empty"),
            word if word.trim_start_matches('%') == "matrixmarket" => self.matrix_market(&text),
            word if word.starts_with(['{', '[']) && text.trim_end().ends_with(['}', ']']) => {
                refuse!("JSON is not read as data; save the tensor as .npy or CSV")
            }
            _ if layout == Layout::Auto && coordinates::has_toolbox_header(&text) => {
                self.tensor_toolbox(&text)
            }
            _ if layout == Layout::Coordinates || layout == Layout::Auto && extension == "tns" => {
                self.frostt(&text)
            }
            _ => self.delimited(&text, matches!(extension, "dat" | "fimi")),
        }
    }

    /// Applies `shape` and `modes`.
    fn arrange(&mut self, mut dataset: Data<'static>) -> Result<Data<'static>, Refusal> {
        if let Some(shape) = self.options.shape.as_deref().filter(|&shape| shape != dataset.tensor.shape()) {
            if dataset.modes.iter().any(|mode| mode.labels.is_some()) {
                self.notice("Reshaping dropped the labels.");
            }
            dataset = dataset.reshaped(shape)?;
        }
        limits::check_sparse_shape(dataset.tensor.shape())?;
        if dataset.tensor.count_known() == 0 {
            refuse!("every cell is missing");
        }
        if self.options.modes.is_empty() {
            return Ok(dataset);
        }
        let names: Vec<String> = dataset.modes.iter().map(|mode| mode.name.clone()).collect();
        let axes = self
            .options
            .modes
            .iter()
            .map(|mode| options::find("mode", mode, &names))
            .collect::<Result<Vec<_>, _>>()?;
        if axes.len() != names.len() || !(0..names.len()).all(|axis| axes.contains(&axis)) {
            refuse!("--modes must list each of the {} modes once", names.len());
        }
        Ok(dataset.permuted(&axes))
    }
}

/// A user's text, shortened and quoted for a one-line message.
fn quoted(text: &str) -> String {
    format!("\"{}\"", crate::text::shortened(text, 40))
}
