//! Embeddings, and the qubits that they leave free.

use crate::columns::qpu::Graph;
use crate::columns::qubo::Qubo;

/// A chain of qubits for each variable of [`Qubo::shape`].
pub type Embedding = Vec<Vec<usize>>;

/// A chip being filled.
pub(super) struct Floor<'a> {
    pub graph: &'a Graph,
    pub free: Vec<bool>,
    pub slots: Vec<Embedding>,
}

impl Floor<'_> {
    pub fn place(&mut self, embedding: Embedding) {
        embedding.iter().flatten().for_each(|&qubit| self.free[qubit] = false);
        self.slots.push(embedding);
    }
}

pub(super) fn embeds(graph: &Graph, shape: &Qubo, chains: &Embedding) -> bool {
    shape.couplings.iter().all(|coupling| graph.touch(&chains[coupling.ends[0]], &chains[coupling.ends[1]]))
}
