//! Many disjoint embeddings of one rank's QUBO on a chip.
//!
//! `docs/records/packing.csv` has their numbers on the recorded graphs of real chips, dead qubits included.
//! With `BOOLWEAVE_CORPUS` set, `scripts/native.sh cargo test real_chips -- --nocapture` prints them.

mod cliques;
mod crossings;
mod floor;
mod routes;

use std::sync::{Arc, Mutex, PoisonError};

pub use floor::Embedding;
use floor::{Floor, embeds};

use super::Graph;
use crate::columns::qubo::Qubo;

/// No chip holds the 254 variables of the next even rank, and its shape is slow to build.
const MAX_RANK: usize = 13;
const CACHED_PACKINGS: usize = 16;

#[derive(Debug)]
pub struct Packing {
    pub shape: Qubo,
    pub slots: Vec<Embedding>,
}

impl Packing {
    /// The packing of this rank on this graph, found once and then cached.
    pub fn of(graph: &Graph, rank: usize) -> Result<Arc<Self>, String> {
        static CACHE: Mutex<Vec<(Graph, usize, Arc<Packing>)>> = Mutex::new(Vec::new());
        let cache = || CACHE.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((.., packing)) =
            cache().iter().find(|(other, other_rank, _)| *other_rank == rank && other == graph)
        {
            return Ok(packing.clone());
        }
        let Some(packing) = Self::find(graph, rank).map(Arc::new) else {
            let fits = (1..rank.min(MAX_RANK + 1))
                .rev()
                .find(|&rank| Self::find(graph, rank).is_some())
                .unwrap_or(0);
            return Err(format!(
                "rank {rank} does not fit on this {} chip, which takes ranks up to {fits}",
                graph.lattice().chip
            ));
        };
        packing.verify(graph)?;
        let mut cache = cache();
        cache.insert(0, (graph.clone(), rank, packing.clone()));
        cache.truncate(CACHED_PACKINGS);
        Ok(packing)
    }

    fn find(graph: &Graph, rank: usize) -> Option<Self> {
        let shape = (rank <= MAX_RANK).then(|| Qubo::shape(rank))?;
        let mut floor = Floor { graph, free: graph.working().to_vec(), slots: Vec::new() };
        // Up to rank 3 the shape is a clique, which may need no chains at all.
        let clique = shape.variables() <= 4;
        if clique {
            cliques::pack(&mut floor, shape.variables());
        }
        crossings::pack(&mut floor, &shape);
        if clique {
            routes::pack(&mut floor, shape.variables());
        }
        (!floor.slots.is_empty()).then_some(Self { shape, slots: floor.slots })
    }

    /// Checks that chains are alive, connected and disjoint, and that each coupling has a coupler.
    pub fn verify(&self, graph: &Graph) -> Result<(), String> {
        let mut free = graph.working().to_vec();
        for (slot, chains) in self.slots.iter().enumerate() {
            let holds = chains.len() == self.shape.variables()
                && chains.iter().flatten().all(|&qubit| free.get_mut(qubit).is_some_and(std::mem::take))
                && chains.iter().all(|chain| graph.is_connected(chain))
                && embeds(graph, &self.shape, chains);
            if !holds {
                return Err(format!("embedding {slot} is not valid on this chip"));
            }
        }
        Ok(())
    }
}
