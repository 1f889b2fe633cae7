//! One row of the data: its patterns, and where it departs from them.

use serde::{Deserialize, Serialize};

use super::Story;
use crate::data::bits::words;
use crate::data::blocks::{each_cell, volume};
use crate::data::limits;
use crate::data::sparse::{Tensor, coordinates, position};
use crate::data::text::{and_more, elided, grouped, unaccented};

const MOST_ROWS: usize = 3;
const MOST_PATTERNS: usize = 30;
/// The cells that a list names.
const NAMED: usize = 12;
/// Of a pattern's cells in one row, so many are searched for zeros to name.
const SEARCHED: usize = 10_000;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct FoundRow {
    pub title: String,
    /// `Age: 30 to 44`, for each describing column.
    pub described: Vec<String>,
    /// Each of its patterns, counted from 0, with what the row has and lacks of it.
    pub patterns: Vec<(usize, String)>,
    /// What it has beyond its patterns.
    pub beyond: String,
}

impl Story<'_> {
    /// The first indices of the first mode whose label is this text, or else holds it, and how many there are.
    /// A number that is no label counts the rows from 1.
    pub fn find_rows(&self, text: &str) -> (Vec<FoundRow>, usize) {
        let (text, labels) = (unaccented(text.trim()), self.modes[0].labels.iter().flatten());
        let (mut same, mut holding) = (Vec::new(), Vec::new());
        for (row, label) in
            labels.map(|label| unaccented(label)).enumerate().filter(|(_, label)| label.contains(&text))
        {
            if label == text { &mut same } else { &mut holding }.push(row);
        }
        let numbered =
            text.parse::<usize>().ok().filter(|number| (1..=self.tiling.blocks.shape[0]).contains(number));
        let rows = if same.is_empty() { Vec::from_iter(numbered.map(|number| number - 1)) } else { same };
        let others = holding.into_iter().filter(|row| rows.first() != Some(row));
        let rows = Vec::from_iter(rows.iter().copied().chain(others));
        (rows.iter().take(MOST_ROWS).map(|&row| self.row(row)).collect(), rows.len())
    }

    fn row(&self, row: usize) -> FoundRow {
        let blocks = &self.tiling.blocks;
        let descriptors = self.described_data().into_iter().flat_map(|data| &data.descriptors);
        let described = descriptors.filter(|descriptor| descriptor.mode == 0).filter_map(|descriptor| {
            Some(format!("{}: {}", elided(&self.column_name(&descriptor.column), 60), descriptor.value(row)?))
        });
        let patterns = Vec::from_iter(words::positions(blocks.factors[0].row(row)).take(MOST_PATTERNS));
        let (departures, beyond) = match self.tensor() {
            Some(tensor) => self.departures(tensor, row, &patterns),
            None => (Vec::new(), "Where it departs from its patterns needs the data.".into()),
        };
        let number = format!("Row {}", grouped(row as u64 + 1));
        FoundRow {
            title: match &self.modes[0].labels {
                Some(labels) => format!("{} ({})", elided(&labels[row], 90), number.to_lowercase()),
                None => number,
            },
            described: described.collect(),
            patterns: patterns
                .into_iter()
                .zip(departures.into_iter().chain(std::iter::repeat(String::new())))
                .collect(),
            beyond,
        }
    }

    fn departures(&self, tensor: &Tensor, row: usize, patterns: &[usize]) -> (Vec<String>, String) {
        let (blocks, shape) = (&self.tiling.blocks, tensor.shape());
        let (length, mut cell, mut holders) =
            (limits::cells(&shape[1..]), vec![0; shape.len()], vec![0; blocks.factors[0].stride()]);
        let (mut counts, mut extra, mut extras) = (vec![[0; 2]; patterns.len()], Vec::new(), 0);
        for (kind, cells) in [tensor.ones(), tensor.missing()].into_iter().enumerate() {
            for at in
                cells.skip_while(|at| at / length < row as u64).take_while(|at| at / length == row as u64)
            {
                coordinates(at, shape, &mut cell);
                blocks.read_pattern(&cell, &mut holders);
                patterns
                    .iter()
                    .zip(&mut counts)
                    .for_each(|(&pattern, counts)| counts[kind] += u64::from(words::get(&holders, pattern)));
                if kind == 0 && holders.iter().all(|&word| word == 0) {
                    extra.extend((extras < NAMED as u64).then(|| self.cell_name(&cell[1..])));
                    extras += 1;
                }
            }
        }
        let departure = |(&pattern, [ones, missing]): (&usize, [u64; 2])| {
            let (sides, mut lacked, mut searched) =
                (&self.tiling.sides(pattern)[1..], Vec::new(), 0..SEARCHED);
            each_cell(sides, &mut |rest| {
                let at = row as u64 * length + position(rest.iter().copied(), &shape[1..]);
                lacked.extend((tensor.get(at) == Some(false)).then(|| self.cell_name(rest)));
                lacked.len() < NAMED && searched.next().is_some()
            });
            let known = volume(sides) - missing;
            let unknown = if missing > 0 { format!(" {} unknown.", grouped(missing)) } else { String::new() };
            match known - ones {
                0 => format!("Has all {}.{unknown}", grouped(known)),
                zeros => format!(
                    "Has {} of {}, and lacks {}.{unknown}",
                    grouped(ones),
                    grouped(known),
                    listed(lacked, zeros)
                ),
            }
        };
        let beyond = match (patterns.is_empty(), extras) {
            (true, 0) => "It is in no pattern, and has no ones.".into(),
            (true, _) => format!("It is in no pattern. It has {}.", listed(extra, extras)),
            (false, 0) => "It has nothing beyond its patterns.".into(),
            (false, _) => format!("Beyond its patterns, it has {}.", listed(extra, extras)),
        };
        (patterns.iter().zip(counts).map(departure).collect(), beyond)
    }

    /// By its indices in all modes but the first.
    fn cell_name(&self, rest: &[usize]) -> String {
        let name = |(mode, &index): (&crate::data::Mode, &usize)| match mode.labels {
            Some(_) => elided(&mode.label(index), 60),
            None => format!("{} no. {}", mode.name, index + 1),
        };
        Vec::from_iter(self.shown[1..].iter().zip(rest).map(name)).join(" × ")
    }
}

fn listed(named: Vec<String>, all: u64) -> String {
    if named.is_empty() { grouped(all) } else { and_more(&named.join(" · "), all - named.len() as u64) }
}
