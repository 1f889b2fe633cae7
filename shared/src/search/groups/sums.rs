/// Sums by index, of which few are used at a time.
pub(super) struct Sums {
    values: Vec<f32>,
    touched: Vec<u32>,
}

impl Sums {
    pub fn new(size: usize) -> Self {
        Self { values: vec![0.0; size], touched: Vec::new() }
    }

    /// The amount must be above 0.
    #[inline]
    pub fn add(&mut self, index: u32, amount: f32) {
        let value = &mut self.values[index as usize];
        if *value == 0.0 {
            self.touched.push(index);
        }
        *value += amount;
    }

    #[inline]
    pub fn get(&self, index: u32) -> f32 {
        self.values[index as usize]
    }

    /// In the order of their first amounts. It must be run to its end.
    #[inline]
    pub fn drain(&mut self) -> impl Iterator<Item = (u32, f32)> {
        self.touched.drain(..).map(|index| (index, std::mem::take(&mut self.values[index as usize])))
    }
}
