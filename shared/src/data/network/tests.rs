use proptest::prelude::*;
use strum::VariantArray;

use super::generate::Recipe;
use super::*;
use crate::data::bits::BitTensor;
use crate::data::random::Random;

/// `einsum` by its definition: OR over every value of every bond.
fn naive_contraction(network: &Network) -> BitTensor {
    let labels: Vec<&str> = network.modes.iter().map(String::as_str).chain(network.bonds()).collect();
    let all = BitTensor::zeros(&labels.iter().map(|label| network.size(label).unwrap()).collect::<Vec<_>>());
    let mut tensor = BitTensor::zeros(&network.shape());
    let assignments = all.len() / tensor.len();
    for at in 0..all.len() {
        let values = all.coordinates(at);
        let value = |label: &String| values[labels.iter().position(|other| other == label).unwrap()];
        if network.nodes.iter().all(|node| {
            node.bits.get(
                node.indices
                    .iter()
                    .zip(node.bits.shape())
                    .fold(0, |at, (label, size)| at * size + value(label)),
            )
        }) {
            tensor.set(at / assignments, true);
        }
    }
    tensor
}

fn network(nodes: &[&str], seed: u64) -> Network {
    let mut random = Random::new(seed);
    let node = |indices: &&str| Node {
        indices: indices.chars().map(String::from).collect(),
        bits: BitTensor::from_fn(&vec![3; indices.len()], |_| random.chance(0.4)),
    };
    Network { modes: ["i", "j", "k"].map(String::from).into(), nodes: nodes.iter().map(node).collect() }
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(100))]

    #[test]
    fn contraction_matches_its_definition(kind in 1..4usize, shape in prop::collection::vec(1..4usize, 2..5), rank in 1..4usize, seed: u64) {
        let planted = Recipe::new(Kind::VARIANTS[kind], &shape, rank, seed).generate().unwrap().network;
        let tensor = naive_contraction(&planted);
        prop_assert_eq!(&planted.contract(), &tensor);
        prop_assert_eq!(planted.validate(), Ok(()));
        prop_assert_eq!(&serde_json::from_str::<Network>(&serde_json::to_string(&planted).unwrap()).unwrap(), &planted);
        prop_assert_eq!(&Topology::new(Kind::VARIANTS[kind], &shape, &[rank + 1]).padded(&planted).contract(), &tensor);
        prop_assert_eq!(planted.without_idle_components().contract(), tensor);
    }

    #[test]
    fn shared_bonds_and_rings_contract_too(seed: u64) {
        for nodes in [["ia", "ja", "ka"], ["iab", "bjc", "cka"], ["ia", "aj", "k"]] {
            prop_assert_eq!(network(&nodes, seed).contract(), naive_contraction(&network(&nodes, seed)));
        }
    }
}

#[test]
fn only_whole_trees_are_valid() {
    let faults = [
        (["ia", "ja", "ka"], "exactly two"),
        (["iab", "bjc", "cka"], "loop"),
        (["ia", "aj", "k"], "connected"),
        (["ia", "aib", "bk"], "mode"),
        (["iaa", "jb", "bk"], "repeated"),
    ];
    for (nodes, fault) in faults {
        assert!(network(&nodes, 0).validate().unwrap_err().contains(fault), "{nodes:?}");
    }
}

#[test]
fn the_generator_flips_at_least_one_cell_and_about_its_share() {
    let floor = |shape: &[usize]| {
        Recipe { noise: generate::PAPER_NOISE, ..Recipe::new(Kind::Ht, shape, 3, 1) }
            .generate()
            .unwrap()
            .noise_floor
    };
    assert_eq!(floor(&[2, 2]), 1);
    assert!((900..1200).contains(&floor(&[4; 10])));
}

#[test]
fn a_balanced_network_has_about_half_ones_and_no_idle_component() {
    for (kind, seed) in Kind::VARIANTS[1..].iter().flat_map(|&kind| (0..5).map(move |seed| (kind, seed))) {
        let network =
            Recipe { balanced: true, ..Recipe::new(kind, &[8; 4], 3, seed) }.generate().unwrap().network;
        assert!((1200..2900).contains(&network.contract().count_ones()), "{kind} {seed}");
        assert_eq!(network.clone().without_idle_components().bits(), network.bits(), "{kind} {seed}");
    }
}
