use serde::{Deserialize, Serialize};
use strum::VariantArray;

use crate::bits::{BitTensor, Cells};
use crate::network::Network;

/// Beyond this many lines on a side, evenly spaced ones stand for the rest.
const MAX_LINES: usize = 2048;

/// Which cells to show as a matrix.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SliceChoice {
    /// The modes that run down, and across.
    pub rows: Vec<usize>,
    pub columns: Vec<usize>,
    /// An index for every mode, used for those on neither side.
    pub fixed: Vec<usize>,
    /// Puts lines of equal factor rows together, so that blocks appear.
    pub sorted: bool,
}

/// A cell, by what the data and the network say of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, VariantArray)]
#[repr(u8)]
pub enum Shade {
    Zero,
    One,
    /// 1 in the data, 0 in the network.
    MissedOne,
    FalseOne,
    /// Missing in the data, with the network's value.
    MissingZero,
    MissingOne,
}

/// The lines of a slice as they are shown, each numbered in row-major order over its side's modes.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Slice {
    pub rows: Vec<usize>,
    pub columns: Vec<usize>,
    /// Whether lines were left out.
    pub thinned: bool,
}

impl Slice {
    /// The slice, and a [`Shade`] for each of its cells. Takes the data, a network with its
    /// contraction, or both; what is absent agrees with what is there.
    pub fn new(
        choice: &SliceChoice,
        data: Option<&Cells>,
        model: Option<(&Network, &BitTensor)>,
    ) -> (Self, Vec<u8>) {
        let Some(tensor) = model.map(|(_, tensor)| tensor).or(data.map(Cells::ones)) else {
            return (Self { rows: Vec::new(), columns: Vec::new(), thinned: false }, Vec::new());
        };
        let shape = tensor.shape();
        let others =
            (0..shape.len()).filter(|mode| !choice.rows.contains(mode) && !choice.columns.contains(mode));
        let base: usize =
            others.map(|mode| choice.fixed[mode].min(shape[mode] - 1) * tensor.stride(mode)).sum();
        let mut thinned = false;
        // Each line with its offset among the cells.
        let mut sides = [&choice.rows, &choice.columns].map(|modes| {
            let lines: usize = modes.iter().map(|&mode| shape[mode]).product();
            thinned |= lines > MAX_LINES;
            let offset = |line: usize| {
                modes
                    .iter()
                    .rev()
                    .fold((0, line), |(offset, rest), &mode| {
                        (offset + rest % shape[mode] * tensor.stride(mode), rest / shape[mode])
                    })
                    .0
            };
            (0..lines).step_by(lines.div_ceil(MAX_LINES)).map(|line| (line, offset(line))).collect::<Vec<_>>()
        });
        if let Some((network, _)) = model.filter(|_| choice.sorted) {
            for (side, modes) in [&choice.rows, &choice.columns].into_iter().enumerate() {
                let across = sides[1 - side].clone();
                // Several modes on a side have no one factor; their lines in the network serve instead.
                let factor = (modes.len() == 1).then(|| &network.modes[modes[0]]).and_then(|label| {
                    let node = &network.nodes[*network.nodes_on(label).first()?];
                    Some(node.bits.unfold(&[node.axis(label)?]))
                });
                sides[side].sort_by_cached_key(|&(line, offset)| {
                    std::cmp::Reverse(match &factor {
                        Some(factor) => {
                            (0..factor.columns()).map(|column| factor.get(line, column)).collect::<Vec<_>>()
                        }
                        None => across.iter().map(|(_, other)| tensor.get(base + offset + other)).collect(),
                    })
                });
            }
        }
        let shade = |at: usize| match (data.map_or(Some(tensor.get(at)), |data| data.get(at)), tensor.get(at))
        {
            (Some(false), false) => Shade::Zero,
            (Some(true), true) => Shade::One,
            (Some(true), false) => Shade::MissedOne,
            (Some(false), true) => Shade::FalseOne,
            (None, false) => Shade::MissingZero,
            (None, true) => Shade::MissingOne,
        };
        let shades = sides[0]
            .iter()
            .flat_map(|(_, row)| sides[1].iter().map(move |(_, column)| shade(base + row + column) as u8))
            .collect();
        let [rows, columns] = sides.map(|lines| lines.into_iter().map(|(line, _)| line).collect());
        (Self { rows, columns, thinned }, shades)
    }
}
