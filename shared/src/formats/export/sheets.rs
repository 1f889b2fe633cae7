//! Labelled CSV files.

use crate::bits::{BitTensor, Cells};
use crate::formats::Mode;
use crate::network::Node;
use crate::run::Document;

/// More rows than this are of no use as text.
const MAX_ROWS: u64 = 20_000_000;

/// A CSV file in which no cell is taken for a formula.
pub struct Sheet(csv::Writer<Vec<u8>>);

impl Sheet {
    pub fn new(header: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        // Excel reads UTF-8 only after a byte-order mark.
        let mut sheet = Self(csv::Writer::from_writer("\u{feff}".into()));
        sheet.row(header);
        sheet
    }

    pub fn row(&mut self, cells: impl IntoIterator<Item = impl AsRef<str>>) {
        let cells = cells.into_iter().map(|cell| {
            let text = cell.as_ref();
            let formula =
                text.starts_with(['\t', '\r']) || text.trim_start().starts_with(['=', '+', '-', '@']);
            format!("{}{text}", if formula { "'" } else { "" })
        });
        self.0.write_record(cells).expect("rows as wide as the header");
    }

    pub fn finish(self) -> Vec<u8> {
        self.0.into_inner().unwrap_or_default()
    }
}

/// A grid for each matrix, and a list of its ones for each other node.
pub(super) fn factors(document: &Document) -> Vec<(String, Vec<u8>)> {
    let file = |(position, node): (usize, &Node)| {
        let mut indices = node.indices.clone();
        indices.sort_by_key(|label| document.network.mode(label).is_none());
        let Node { indices, bits } = node.clone().arranged(&indices);
        let axes: Vec<Mode> = indices.iter().map(|label| document.axis(label)).collect();
        let sheet = match (&axes[..], bits.shape()) {
            ([rows, columns], &[height, width]) => {
                let names = (0..width).map(|column| format!("{} {}", columns.name, columns.label(column)));
                let mut sheet = Sheet::new([rows.name.clone()].into_iter().chain(names));
                for row in 0..height {
                    sheet.row(
                        [rows.label(row)]
                            .into_iter()
                            .chain((0..width).map(|column| digit(bits.get(row * width + column)))),
                    );
                }
                sheet
            }
            _ => listed(&axes, &bits, &[("value", &bits)]),
        };
        (format!("node{position}.csv"), sheet.finish())
    };
    document.network.nodes.iter().enumerate().map(file).collect()
}

pub(super) fn disagreements(document: &Document, input: &Cells) -> Result<Vec<u8>, String> {
    let network = document.network.contract();
    cells(document, &input.disagreements(&network), &[("data", input.ones()), ("network", &network)])
}

pub(super) fn predictions(document: &Document, input: &Cells) -> Result<Vec<u8>, String> {
    let missing = input.known().map_or_else(|| BitTensor::zeros(input.shape()), BitTensor::negated);
    cells(document, &missing, &[("prediction", &document.network.contract())])
}

fn cells(document: &Document, chosen: &BitTensor, values: &[(&str, &BitTensor)]) -> Result<Vec<u8>, String> {
    if chosen.count_ones() > MAX_ROWS {
        return Err(format!(
            "{} rows are above the limit of {MAX_ROWS}; export the reconstruction instead",
            chosen.count_ones()
        ));
    }
    Ok(listed(&document.modes(), chosen, values).finish())
}

/// A row for each one of `chosen`, with its labels and its value in each of `values`.
fn listed(axes: &[Mode], chosen: &BitTensor, values: &[(&str, &BitTensor)]) -> Sheet {
    let mut sheet =
        Sheet::new(axes.iter().map(|axis| axis.name.as_str()).chain(values.iter().map(|&(name, _)| name)));
    for at in chosen.positions() {
        let labels = axes.iter().zip(chosen.coordinates(at)).map(|(axis, index)| axis.label(index));
        sheet.row(labels.chain(values.iter().map(|(_, tensor)| digit(tensor.get(at)))));
    }
    sheet
}

fn digit(bit: bool) -> String {
    u8::from(bit).to_string()
}
