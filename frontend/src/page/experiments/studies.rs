use shared::experiment::Study;

pub fn name(study: Study) -> &'static str {
    match study {
        Study::Rank => "Rank, 2 to 8",
        Study::Size => "Size, 4 to 12",
        Study::Order => "Order, 4 to 10",
        Study::Solvers => "Solvers",
        Study::Strategies => "Strategies",
    }
}

/// What a study does, on the paper's tensors or on a person's own data.
pub fn describe(study: Study, is_own: bool) -> String {
    let (what, paper, own) = match study {
        Study::Rank => ("The five algorithms as the rank grows", "on tensors of order 4 and size 4", ""),
        Study::Size => ("The five algorithms as the modes grow", "on tensors of order 4", ", cropped"),
        Study::Order => (
            "The five algorithms as the order grows",
            "up to a million cells",
            ", with its last modes merged",
        ),
        Study::Solvers => (
            "Annealing and steepest descent, one QUBO at a time and packed, against the QPU, exact enumeration and tabu search",
            "on tensors of order 4 and size 12",
            "",
        ),
        Study::Strategies => (
            "The paper’s splitting from the top, against refining the whole network",
            "on tensors of order 4 and size 12",
            "",
        ),
    };
    let slow = " High ranks take thousands of reads for each QUBO, so on the simulated QPU this is slow.";
    let slow = if study == Study::Rank { slow } else { "" };
    match is_own {
        true => format!(
            "{what}, on your own data{own}. The paper’s findings are about other tensors, and need not hold here.{slow}"
        ),
        false => format!("{what}, {paper}.{slow}"),
    }
}
