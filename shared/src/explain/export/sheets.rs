//! Labelled CSV files.

use crate::data::bits::BitTensor;
use crate::data::network::Node;
use crate::data::sparse::{Tensor, coordinates};
use crate::data::text::number_parts;
use crate::data::{Error, Mode, limits};
use crate::estimator::Fitted;

/// More rows than this are of no use as text.
const MAX_ROWS: u64 = 20_000_000;

/// A larger factor is nearly all zeros, and is listed by its ones.
const MAX_GRID_CELLS: usize = 1 << 26;

/// A CSV file in which no cell is taken for a formula.
pub struct Sheet(Vec<u8>);

impl Sheet {
    pub fn new(header: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        // Excel reads UTF-8 only after a byte-order mark.
        let mut sheet = Self("\u{feff}".into());
        sheet.row(header);
        sheet
    }

    pub fn row(&mut self, cells: impl IntoIterator<Item = impl AsRef<str>>) {
        let start = self.0.len();
        cells.into_iter().for_each(|cell| csv_cell(cell.as_ref(), &mut self.0));
        self.0.truncate(start.max(self.0.len() - 1));
        // Readers pass over an empty line.
        self.0.extend(if self.0.len() == start { &b"\"\"\n"[..] } else { b"\n" });
    }

    pub fn finish(self) -> Vec<u8> {
        self.0
    }
}

/// With the comma after it.
pub(super) fn csv_cell(text: &str, out: &mut Vec<u8>) {
    let guard = formula_guard(text);
    match text.bytes().any(|byte| matches!(byte, b',' | b';' | b'"' | b'\n' | b'\r' | b'\t')) {
        true => out.extend(format!("\"{guard}{}\"", text.replace('"', "\"\"")).bytes()),
        false => out.extend(guard.bytes().chain(text.bytes())),
    }
    out.push(b',');
}

/// What goes before a text so that no spreadsheet runs it. A number, or a sign alone, is no formula.
fn formula_guard(text: &str) -> &'static str {
    let is_plain = || {
        text.strip_prefix(['+', '-']).is_some_and(|rest| {
            rest.is_empty()
                || rest.ends_with(|char: char| char.is_ascii_digit())
                    && number_parts(&text.replace(',', ".")).is_some()
        })
    };
    let is_formula = text.starts_with(['\t', '\r']) || text.trim_start().starts_with(['=', '+', '-', '@']);
    if is_formula && !is_plain() { "'" } else { "" }
}

/// A file for each node. The bond of blocks is written as their patterns, in the order of their numbers.
pub(super) fn factors(fitted: &Fitted) -> Vec<(String, Vec<u8>)> {
    let (document, network) = (&fitted.report().document, fitted.network());
    let file = |(position, node): (usize, &Node)| {
        let mut indices = node.indices.clone();
        indices.sort_by_key(|label| network.mode(label).is_none());
        let (axes, bits) = match network.mode(&indices[0]).filter(|_| network.is_cp()) {
            Some(mode) => {
                let labels = Some(fitted.report().titles(fitted.tiling()));
                let patterns = Mode { name: "pattern".into(), labels };
                (vec![document.axis(&indices[0]), patterns], fitted.tiling().factor(mode))
            }
            None => {
                let axes = indices.iter().map(|label| document.axis(label)).collect();
                (axes, node.clone().arranged(&indices).bits)
            }
        };
        (format!("node{position}.csv"), node_sheet(&axes, &bits).finish())
    };
    network.nodes.iter().enumerate().map(file).collect()
}

/// A grid for a matrix, and a list of its ones for any other node.
fn node_sheet(axes: &[Mode], bits: &BitTensor) -> Sheet {
    match (axes, bits.shape()) {
        ([rows, columns], &[height, width]) if bits.len() <= MAX_GRID_CELLS => {
            let names = (0..width).map(|column| format!("{} {}", columns.name, columns.label(column)));
            let mut sheet = Sheet::new([rows.name.clone()].into_iter().chain(names));
            for row in 0..height {
                let cells = (0..width).map(|column| digit(bits.get(row * width + column)));
                sheet.row([rows.label(row)].into_iter().chain(cells));
            }
            sheet
        }
        (_, shape) => listed(axes, shape, ["value"], bits.positions().map(|at| (at as u64, [true]))),
    }
}

pub(super) fn disagreements(fitted: &Fitted, input: &Tensor) -> Result<Vec<u8>, Error> {
    let (document, covered) = (&fitted.report().document, fitted.reconstruction());
    check_rows(covered.fit(input)?.errors())?;
    let wrong = covered.disagreements(input)?;
    let values =
        wrong.into_iter().map(|at| (at, input.get(at) == Some(true))).map(|(at, one)| (at, [one, !one]));
    Ok(listed(&document.modes(), input.shape(), ["data", "network"], values).finish())
}

pub(super) fn predictions(fitted: &Fitted, input: &Tensor) -> Result<Vec<u8>, Error> {
    check_rows(limits::cells(input.shape()) - input.count_known())?;
    let covered = fitted.reconstruction().covers(input.missing());
    let values = input.missing().zip(covered).map(|(at, covered)| (at, [covered]));
    Ok(listed(&fitted.report().document.modes(), input.shape(), ["prediction"], values).finish())
}

fn check_rows(rows: u64) -> Result<(), Error> {
    if rows > MAX_ROWS {
        return Err(Error::TooLarge(format!(
            "{rows} rows are above the limit of {MAX_ROWS}; export the factors or the reconstruction instead"
        )));
    }
    Ok(())
}

/// A row for each cell, given by its position, with its labels and its values.
fn listed<const N: usize>(
    axes: &[Mode],
    shape: &[usize],
    names: [&str; N],
    cells: impl Iterator<Item = (u64, [bool; N])>,
) -> Sheet {
    let (mut sheet, mut cell) =
        (Sheet::new(axes.iter().map(|axis| axis.name.as_str()).chain(names)), vec![0; shape.len()]);
    for (at, values) in cells {
        coordinates(at, shape, &mut cell);
        sheet.row(axes.iter().zip(&cell).map(|(axis, &index)| axis.label(index)).chain(values.map(digit)));
    }
    sheet
}

fn digit(bit: bool) -> String {
    u8::from(bit).to_string()
}
