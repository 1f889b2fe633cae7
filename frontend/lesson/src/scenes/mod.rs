//! Each topic's picture, the values for its words, and the answer to its question.

mod annealers;
mod chips;
mod factors;
mod networks;
mod outlook;
mod polynomials;
mod stage;
mod tensors;

use shared::lesson::{RANK, SIZE};
pub use stage::{Scene, Stage};

use crate::working::Working;

type Frames = fn(&Working) -> usize;
type Draw = fn(&Stage) -> Scene;

/// A topic that is not here has only its words.
pub fn find(topic: &str) -> Option<(Frames, Draw)> {
    Some(match topic {
        "tensor" => (|_| SIZE, tensors::tensor),
        "unfolding" => (|_| SIZE, tensors::unfolding),
        "product" => (|_| RANK + 1, factors::product),
        "errors" => (|_| SIZE, factors::errors),
        "column" => (|_| 1 << RANK, factors::column),
        "alternation" => (|working| working.descents()[0].len(), factors::alternation),
        "hubo" => (|_| 1 << RANK, polynomials::hubo),
        "qubo" => (|working| working.lesson.energies.len(), polynomials::qubo),
        "anneal" => (|working| working.lesson.anneal.len(), annealers::simulated),
        "quantum" => (|_| annealers::QUANTUM_FRAMES, annealers::quantum),
        "chains" => (|working| working.lesson.chains.len() + 1, chips::chains),
        "packing" => (|working| working.lesson.chip.problems.len(), chips::packing),
        "diagrams" => (|_| 3, networks::diagrams),
        "train" => (|working| working.lesson.splits.len(), networks::train),
        "tucker" => (|working| working.trees().len(), networks::tucker),
        "adder" => (|working| working.lesson.adder.nodes.len(), networks::adder),
        "limits" => (|_| outlook::RANKS.len(), outlook::limits),
        "blocks" => (|working| working.blocks().len(), outlook::blocks),
        _ => return None,
    })
}
