//! The paper whose method this is.

pub const AUTHORS: &str = "Pelofske, Hahn, O’Malley, Djidjev and Alexandrov";
pub const TITLE: &str = "Quantum Annealing Algorithms for Boolean Tensor Networks";
pub const JOURNAL: &str = "Scientific Reports 12, 8539 (2022)";
pub const LINK: &str = "https://doi.org/10.1038/s41598-022-12611-9";
/// The authors' code, tensors and results.
pub const REPOSITORY: &str = "https://github.com/lanl/pyQBTNs";

/// As plain text.
pub fn reference() -> String {
    format!("{AUTHORS}, “{TITLE}”, {JOURNAL}, {LINK}")
}
