//! A result's own data, put in the result's order.

use super::{Matching, Presence, Rows};
use crate::data::bits::{BitTensor, Cells};
use crate::data::limits::{self, MAX_CELLS};
use crate::data::sparse::{SparseCells, Tensor, coordinates, position};
use crate::data::{Data, Descriptor, Mode};

/// How some data answers to a result.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Alignment {
    /// With the result's shape and labels. `None` if the data is in that order as it is.
    pub rearranged: Option<Data<'static>>,
    /// What does not match, a sentence each.
    pub notes: Vec<String>,
}

impl Alignment {
    /// The data to compare with the result, given that which was aligned.
    pub fn or<'a>(&'a self, data: &'a Data<'a>) -> &'a Data<'a> {
        self.rearranged.as_ref().unwrap_or(data)
    }
}

pub(crate) fn align(modes: &[Mode], shape: &[usize], data: &Data) -> Result<Alignment, String> {
    if data.modes == modes && data.tensor.shape() == shape {
        return Ok(Alignment::default());
    }
    let mut matching = Matching::new(modes, shape, data, Rows::Own)?;
    let is_in_order = |indices: &Vec<Option<usize>>| indices.iter().copied().eq((0..indices.len()).map(Some));
    if data.tensor.shape() == shape && matching.axes.is_sorted() && matching.indices.iter().all(is_in_order) {
        return Ok(Alignment::default());
    }
    // A list could not hold the missing cells of whole lines.
    if limits::cells(shape) > MAX_CELLS {
        let missing =
            matching.presence.iter_mut().flatten().filter(|presence| **presence == Presence::Missing);
        missing.for_each(|presence| *presence = Presence::Denied);
    }
    let tensor = matching.rearrange(&data.tensor, shape).ok_or("the result's shape is above the limit")?;
    Ok(Alignment {
        rearranged: Some(Data {
            name: data.name.clone(),
            tensor,
            modes: modes.to_vec(),
            recipe: data.recipe.clone(),
            descriptors: data
                .descriptors
                .iter()
                .filter_map(|own| matching.rearrange_codes(own, shape))
                .collect(),
        }),
        notes: matching.mismatches(modes, data, &[Presence::Missing, Presence::Denied]),
    })
}

impl Matching {
    fn rearrange_codes(&self, descriptor: &Descriptor, shape: &[usize]) -> Option<Descriptor> {
        let mode = self.axes.iter().position(|&axis| axis == descriptor.mode)?;
        let mut codes = vec![Descriptor::BLANK; shape[mode]];
        for (index, &code) in self.indices[mode].iter().zip(&descriptor.codes) {
            index.iter().for_each(|&index| codes[index] = code);
        }
        Some(Descriptor { column: descriptor.column.clone(), mode, values: descriptor.values.clone(), codes })
    }

    fn rearrange(&self, tensor: &Tensor, shape: &[usize]) -> Option<Tensor<'static>> {
        let [ones, missing] = [tensor.ones(), tensor.missing()].map(|cells| {
            let (mut from, mut to) = (vec![0; shape.len()], vec![0; shape.len()]);
            cells.filter_map(move |at| {
                coordinates(at, tensor.shape(), &mut from);
                for (mode, index) in to.iter_mut().enumerate() {
                    *index = self.indices[mode][from[self.axes[mode]]]?;
                }
                Some(position(to.iter().copied(), shape))
            })
        });
        let lacks_lines = self.presence.iter().flatten().any(|&presence| presence == Presence::Missing);
        if limits::cells(shape) > MAX_CELLS || matches!(tensor, Tensor::Sparse(_)) && !lacks_lines {
            return SparseCells::new(shape, ones.collect(), missing.collect()).map(Into::into);
        }
        let [ones, mut missing] = [ones, missing].map(|cells| {
            let mut bits = BitTensor::zeros(shape);
            cells.for_each(|at| bits.set(at as usize, true));
            bits
        });
        for (mode, presence) in self.presence.iter().enumerate() {
            let run: usize = shape[mode + 1..].iter().product();
            for index in (0..shape[mode]).filter(|&index| presence[index] == Presence::Missing) {
                for start in (index * run..ones.len()).step_by(shape[mode] * run) {
                    (start..start + run).for_each(|at| missing.set(at, true));
                }
            }
        }
        Some(Cells::new(ones, (missing.count_ones() > 0).then(|| missing.negated())).into())
    }
}
