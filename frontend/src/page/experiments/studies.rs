use shared::experiment::Study;

/// A study's name, and what it does.
pub fn describe(study: Study) -> (&'static str, &'static str) {
    match study {
        Study::Rank => (
            "Rank, 2 to 8",
            "The five algorithms as the rank grows, on tensors of order 4 and size 4. High ranks take thousands of reads for each QUBO, so on the simulated QPU this is slow.",
        ),
        Study::Size => ("Size, 4 to 12", "The five algorithms as the modes grow, on tensors of order 4."),
        Study::Order => ("Order, 4 to 10", "The five algorithms as the order grows, up to a million cells."),
        Study::Solvers => (
            "Solvers",
            "Annealing and steepest descent, one QUBO at a time and packed, against the QPU, exact enumeration and tabu search, on tensors of order 4 and size 12.",
        ),
        Study::Strategies => (
            "Strategies",
            "The paper’s splitting from the top, against refining the whole network, on tensors of order 4 and size 12.",
        ),
    }
}
