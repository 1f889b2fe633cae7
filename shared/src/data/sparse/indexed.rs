//! Listed cells, found by their index in any mode.

use serde::{Deserialize, Serialize};

use super::coordinates;

#[derive(Serialize, Deserialize)]
pub(crate) struct IndexedCells {
    order: usize,
    /// Each cell's indices, cell after cell.
    indices: Vec<u32>,
    /// For each mode, the cells sorted by their index in it, and where each index's begin.
    sorted: Vec<(Vec<u32>, Vec<u32>)>,
}

impl IndexedCells {
    pub fn new(positions: impl Iterator<Item = u64>, shape: &[usize]) -> Self {
        let (mut indices, mut cell) = (Vec::new(), vec![0; shape.len()]);
        for at in positions {
            coordinates(at, shape, &mut cell);
            indices.extend(cell.iter().map(|&index| index as u32));
        }
        Self::from_indices(indices, shape)
    }

    /// Takes each cell's indices, cell after cell. The cells are numbered in that order.
    pub fn from_indices(indices: Vec<u32>, shape: &[usize]) -> Self {
        let order = shape.len();
        let sort = |(mode, &size): (usize, &usize)| {
            // By counting: comparing 100 million cells would take half a minute.
            let (along, mut starts) = (indices.iter().skip(mode).step_by(order), vec![0u32; size + 1]);
            along.clone().for_each(|&index| starts[index as usize + 1] += 1);
            (0..size).for_each(|index| starts[index + 1] += starts[index]);
            let (mut cells, mut next) = (vec![0; indices.len() / order], starts.clone());
            for (cell, &index) in along.enumerate() {
                cells[next[index as usize] as usize] = cell as u32;
                next[index as usize] += 1;
            }
            (cells, starts)
        };
        Self { order, sorted: shape.iter().enumerate().map(sort).collect(), indices }
    }

    pub fn len(&self) -> usize {
        self.indices.len() / self.order
    }

    #[inline]
    pub fn get(&self, cell: usize) -> &[u32] {
        &self.indices[cell * self.order..][..self.order]
    }

    pub fn iter(&self) -> impl Iterator<Item = &[u32]> {
        self.indices.chunks_exact(self.order)
    }

    pub fn slice(&self, mode: usize, index: usize) -> impl Iterator<Item = &[u32]> {
        self.numbers(mode, index).iter().map(|&cell| self.get(cell as usize))
    }

    /// Those of a slice's cells, in ascending order.
    #[inline]
    pub fn numbers(&self, mode: usize, index: usize) -> &[u32] {
        let (cells, starts) = &self.sorted[mode];
        &cells[starts[index] as usize..starts[index + 1] as usize]
    }
}
