use crate::data::random::Random;

/// A set of cells to draw from.
pub(super) struct Pool {
    cells: Vec<u32>,
    /// Where each member is among them.
    places: Vec<u32>,
}

impl Pool {
    /// Every cell below `count`.
    pub fn full(count: usize) -> Self {
        Self { cells: (0..count as u32).collect(), places: (0..count as u32).collect() }
    }

    pub fn empty(count: usize) -> Self {
        Self { cells: Vec::new(), places: vec![0; count] }
    }

    pub fn cells(&self) -> &[u32] {
        &self.cells
    }

    pub fn insert(&mut self, cell: u32) {
        self.places[cell as usize] = self.cells.len() as u32;
        self.cells.push(cell);
    }

    pub fn remove(&mut self, cell: u32) {
        let place = self.places[cell as usize];
        self.cells.swap_remove(place as usize);
        if let Some(&moved) = self.cells.get(place as usize) {
            self.places[moved as usize] = place;
        }
    }

    pub fn draw(&self, random: &mut Random) -> Option<u32> {
        self.cells.get(random.below(self.cells.len())).copied()
    }
}
