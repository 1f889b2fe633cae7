use strum::VariantArray;

use super::*;
use crate::columns::qubo::{Hubo, Qubo};
use crate::columns::solve::{Meter, Sampler};

/// A full-size chip that has lost this share of its qubits, and a few couplers.
fn worn(chip: Chip, dead: f64) -> Graph {
    let (lattice, mut random) = (chip.full_size(), Random::new(1));
    let qubits: Vec<usize> =
        lattice.segments().map(|(qubit, _)| qubit).filter(|_| !random.chance(dead)).collect();
    let alive = |ends: &[usize; 2]| {
        ends.iter().all(|end| qubits.binary_search(end).is_ok()) && !random.chance(dead / 10.0)
    };
    Graph::new(lattice, &qubits, &lattice.couplers().into_iter().filter(alive).collect::<Vec<_>>()).unwrap()
}

#[test]
fn lattices_have_their_published_sizes() {
    let size = |chip: &Chip| (chip.full_size().segments().count(), chip.full_size().couplers().len());
    assert_eq!(
        Chip::VARIANTS.iter().map(size).collect::<Vec<_>>(),
        [(2048, 6016), (5640, 40_484), (4800, 45_864)]
    );
}

#[test]
fn every_rank_packs_on_a_worn_chip() {
    for (chip, dead, least) in
        [(Chip::Chimera, 0.005, [256, 1]), (Chip::Pegasus, 0.03, [1200, 4]), (Chip::Zephyr, 0.04, [895, 4])]
    {
        let graph = worn(chip, dead);
        let slots: Vec<usize> = (1..=8).map(|rank| Packing::of(&graph, rank).unwrap().slots.len()).collect();
        assert!(slots[2] >= least[0] && slots[7] >= least[1], "{chip}: {slots:?}");
        assert!(chip == Chip::Chimera || Packing::of(&graph, 10).is_ok());
    }
}

#[test]
fn verification_catches_each_kind_of_bad_embedding() {
    let graph = Graph::flawless(Lattice { chip: Chip::Chimera, size: 2 });
    let verify = |slots: Vec<Embedding>| Packing { shape: Qubo::shape(2), slots }.verify(&graph).is_ok();
    assert!(verify(vec![vec![vec![0], vec![4]], vec![vec![1, 5], vec![2]]]));
    assert!(!verify(vec![vec![vec![0], vec![1]]]), "no coupler");
    assert!(!verify(vec![vec![vec![0, 1], vec![4]]]), "a chain in pieces");
    assert!(!verify(vec![vec![vec![0], vec![4]], vec![vec![1], vec![4]]]), "a shared qubit");
    assert!(!verify(vec![vec![vec![0], vec![99]]]), "no such qubit");
}

#[test]
fn each_problem_is_scaled_alone_and_keeps_its_ground_state() {
    let account = Account::new(Box::new(SimulatedQpu::new(Chip::Chimera)), QpuSettings::default(), false);
    let mut random = Random::new(2);
    let mut hubo =
        |scale: i32| Hubo::new(3, (1..8).map(|pattern| (pattern, scale * (random.below(9) as i32 - 4))));
    let hubos: Vec<Hubo> = (0..100).map(|index| hubo([1, 100_000][index % 2])).collect();
    let reads = account
        .sampler(3, 200)
        .unwrap()
        .sample(&Vec::from_iter(hubos.iter().map(Qubo::new)), &mut Meter::new(random, &|| false))
        .unwrap();
    for (hubo, reads) in hubos.iter().zip(reads) {
        let found = reads.column_patterns().into_iter().map(|state| hubo.value(Qubo::answer(3, state))).min();
        assert_eq!(found, (0..8).map(|answer| hubo.value(answer)).min());
    }
    assert!((account.seconds() - 0.0686).abs() < 1e-9, "9.4 ms, and 296 µs a read");
}

#[test]
fn each_problem_meets_a_limit_of_its_chip_and_passes_none() {
    let mut random = Random::new(3);
    for (&chip, rank) in Chip::VARIANTS.iter().flat_map(|chip| [3, 6].map(|rank| (chip, rank))) {
        let qpu = SimulatedQpu::new(chip);
        let (properties, mut limits) = (qpu.properties(), qpu.limits());
        // Tighter than a real chip's, so that they decide.
        (limits.per_qubit, limits.per_group) =
            (limits.per_qubit.and(Some([-3.0, 2.0])), limits.per_group.and(Some([-2.0, 1.5])));
        let slot = &Packing::of(&properties.graph, rank).unwrap().slots[0];
        let hubo = Hubo::new(rank, (1..1 << rank).map(|pattern| (pattern, [-7, -2, 3, 5][random.below(4)])));
        let mut problem = Ising::default();
        problem.embed_within(
            &Qubo::new(&hubo),
            &Vec::from_iter(slot.iter().map(Vec::as_slice)),
            1.5,
            properties,
            &limits,
        );

        // D-Wave's definition of a Zephyr qubit's groups, from its coordinates (u, w, k, j, z).
        let coordinates = |qubit: usize| [qubit / 2400, qubit / 96 % 25, qubit / 12 % 2, qubit % 12];
        let is_first = |[u, _, j, z]: [usize; 4], [other_u, w, other_j, other_z]: [usize; 4]| match (
            u == other_u,
            j == other_j,
        ) {
            (false, _) => w == 2 * z + j,
            (true, true) => other_z + 1 == z,
            (true, false) => other_z + 1 == z + j,
        };
        let mut sums = std::collections::BTreeMap::new();
        for (&[a, b], coupling) in &problem.couplings {
            for (own, other) in [(a, b), (b, a)] {
                let group = chip == Chip::Zephyr && is_first(coordinates(own), coordinates(other));
                *sums.entry((own, group)).or_insert(0.0) += coupling;
            }
        }
        let share = |[low, high]: [f64; 2]| move |value: &f64| (value / low).max(value / high);
        let shares = (sums.values().map(share(limits.per_qubit.or(limits.per_group).unwrap())))
            .chain(problem.couplings.values().map(share([-2.0, 1.0])))
            .chain(problem.biases.values().map(share([-properties.max_bias, properties.max_bias])));
        assert!((shares.fold(0.0, f64::max) - 1.0).abs() < 1e-9, "{chip} at rank {rank}");
    }
}

#[test]
fn broken_chains_are_counted_and_voted_on() {
    let states = BitMatrix::from_column_patterns(5, &[0b00_111, 0b01_001, 0b11_011]);
    let (samples, qubits) =
        (Samples { states, occurrences: vec![5, 2, 1], access_seconds: 0.0 }, [10, 11, 12, 20, 21]);
    let unembed = |vote| reads::Reads::unembed(&samples, &qubits, &[&qubits[..3], &qubits[3..]], vote);
    assert_eq!(
        (unembed(true).states.column_patterns(), unembed(true).breaks),
        (vec![0b01, 0b10, 0b11], vec![3, 2])
    );
    assert_eq!(unembed(false).states.column_patterns(), [0b01]);
    // z₀ = 1 and z₁ = 0 is the best, and only the first read, which came five times, has it.
    assert_eq!(unembed(true).hits(&Qubo::new(&Hubo::new(2, [(0b01, 1), (0b10, -1)]))), 5);
}
