//! The annealer's benchmark, which runs natively and in a browser.

use shared::bits::BitMatrix;
use shared::qubo::Qubo;
use shared::random::Random;
use shared::solve::{Annealer, Meter, Sampler};

#[cfg_attr(target_arch = "wasm32", wasm_bindgen::prelude::wasm_bindgen)]
pub struct Anneal {
    qubos: Vec<Qubo>,
    samples: Vec<BitMatrix>,
}

#[cfg_attr(target_arch = "wasm32", wasm_bindgen::prelude::wasm_bindgen)]
impl Anneal {
    pub fn parse(qubos: &str) -> Self {
        Self { qubos: serde_json::from_str(qubos).expect("a list of QUBOs"), samples: Vec::new() }
    }

    /// The part to time.
    pub fn run(&mut self, reads: usize, sweeps: usize) {
        let mut meter = Meter::new(Random::new(1), &|| false);
        self.samples =
            Annealer { reads, sweeps }.sample(&self.qubos, &mut meter).expect("nothing interrupts it");
    }

    /// As JSON, the energy of each read of each QUBO.
    pub fn energies(&self) -> String {
        let energies = |(qubo, states): (&Qubo, &BitMatrix)| {
            (0..states.columns()).map(|read| qubo.energy(|variable| states.get(variable, read))).collect()
        };
        serde_json::to_string(&self.qubos.iter().zip(&self.samples).map(energies).collect::<Vec<Vec<i64>>>())
            .expect("lists of numbers")
    }
}
