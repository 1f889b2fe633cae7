//! Every count that is made without visiting the zeros, against one that visits every cell.

use proptest::prelude::*;
use proptest::strategy::Strategy;

use super::*;
use crate::columns::solve::{Auto, Context, Crew, alone};
use crate::data::Reconstruction;
use crate::data::bits::{BitTensor, Cells};
use crate::data::cost::{Costs, Fit};
use crate::data::network::Network;
use crate::data::random::Random;
use crate::data::sparse::{SparseCells, Tensor};
use crate::result::tiling::{Coverage, Tiling};

fn random_cells(shape: &[usize], missing: bool, random: &mut Random) -> Cells {
    let density = random.between(0.05, 0.7);
    let mut draw = |density| BitTensor::from_fn(shape, |_| random.chance(density));
    Cells::new(draw(density), missing.then(|| draw(0.8)))
}

fn cell_by_cell(network: &Network) -> BitTensor {
    let (factors, empty) = (network.factors().unwrap(), BitTensor::zeros(&network.shape()));
    BitTensor::from_fn(empty.shape(), |at| {
        let holds =
            |block| factors.iter().zip(empty.coordinates(at)).all(|(factor, index)| factor.get(index, block));
        (0..network.rank()).any(holds)
    })
}

fn crew(seed: u64) -> Crew<'static> {
    Crew::new(vec![Context::new(Auto::default(), seed), Context::new(Auto::default(), !seed)], 1)
}

fn aim(weight: f64, most_blocks: usize) -> Aim {
    Aim { costs: Costs::weighing(weight), most_blocks, shortest: false, no_false_ones: false }
}

fn shapes() -> impl Strategy<Value = Vec<usize>> {
    prop_oneof![
        prop::collection::vec(1..90usize, 2),
        prop::collection::vec(1..14usize, 3),
        prop::collection::vec(1..5usize, 4..7)
    ]
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(80))]

    #[test]
    fn a_search_keeps_true_counts(shape in shapes(), rank in 1..150usize, weight in 0.3..8.0, flags: [bool; 3], seed: u64) {
        let cells = random_cells(&shape, flags[0], &mut Random::new(seed));
        prop_assume!(cells.ones().count_ones() > 0);
        let (listing, mut crew) = (Listing::new(&(&cells).into(), None, &|| false).unwrap(), crew(seed));
        let steps = if flags[1] { Steps::Direct } else { Steps::BySolver };
        let mut search = BlockSearch::new(&listing, Aim { shortest: flags[2], ..aim(weight, rank) }, steps, None, u64::MAX);
        search.start(crew.first()).unwrap();
        for _ in 0..8 {
            let before = search.cost();
            alone(search.round(&mut crew)).unwrap();
            let (network, fit) = (search.network(), search.status().fit.unwrap());
            prop_assert_eq!(fit, Fit::of_cells(&cells, &cell_by_cell(&network)));
            prop_assert_eq!(search.status().description_bits, Some(network.description_bits(&fit, cells.count_known())));
            prop_assert!(search.cost() <= before && network.rank() <= rank);
        }
    }

    #[test]
    fn a_network_is_counted_as_if_multiplied_out(shape in shapes(), rank in 1..80usize, missing: bool, seed: u64) {
        let mut random = Random::new(seed);
        let (cells, density) = (random_cells(&shape, missing, &mut random), random.between(0.1, 0.6));
        let mut side = |&size: &usize| Vec::from_iter((0..size).filter(|_| random.chance(density)));
        let sides: Vec<Vec<_>> = (0..rank).map(|_| shape.iter().map(&mut side).collect()).collect();
        let network = Network::of_blocks(&shape, rank, |block, mode| sides[block][mode].iter().copied());
        let (whole, covered, dense) = (cell_by_cell(&network), Reconstruction::new(&network), Tensor::from(&cells));
        let listed = SparseCells::new(&shape, dense.ones().collect(), dense.missing().collect()).unwrap().into();

        prop_assert_eq!(&network.contract(), &whole);
        prop_assert_eq!(covered.fit(&listed), Ok(Fit::of_cells(&cells, &whole)));
        prop_assert!(covered.disagreements(&listed).unwrap().into_iter().eq(cells.disagreements(&whole).positions().map(|at| at as u64)));

        let tiling = Tiling::new(&network, &covered);
        let (fills, Coverage { fresh, covered: all, .. }) = (tiling.fills(&listed), tiling.coverage());
        let mut seen = BitTensor::zeros(&shape);
        for pattern in 0..tiling.len() {
            let holds = |&at: &usize| tiling.sides(pattern).iter().zip(whole.coordinates(at)).all(|(side, index)| side.contains(&(index as u32)));
            let inside = Vec::from_iter((0..whole.len()).filter(holds));
            let count = |counts: &dyn Fn(usize) -> bool| inside.iter().filter(|&&at| counts(at)).count() as u64;
            prop_assert_eq!(fills[pattern].ones, count(&|at| cells.ones().get(at)));
            prop_assert_eq!(fills[pattern].known, count(&|at| cells.known().is_none_or(|known| known.get(at))));
            prop_assert_eq!(fresh[pattern], count(&|at| !seen.get(at)));
            inside.iter().for_each(|&at| seen.set(at, true));
        }
        prop_assert_eq!((all, &seen), (whole.count_ones(), &whole));
    }
}

#[test]
fn solved_factors_cannot_be_bettered_by_any_one_bit() {
    for seed in 0..20 {
        let cells = random_cells(&[7, 6, 5], true, &mut Random::new(seed));
        let (listing, mut crew) = (Listing::new(&(&cells).into(), None, &|| false).unwrap(), crew(seed));
        let mut search = BlockSearch::new(&listing, aim(2.0, GROUP), Steps::BySolver, None, 1);
        search.start(crew.first()).unwrap();
        search.finish_factors(crew.first()).unwrap();
        let network = search.network();
        let cost =
            |network: &Network| Fit { weight: 2.0, ..Fit::of_cells(&cells, &network.contract()) }.cost();
        for (node, at) in
            (0..3).flat_map(|node| (0..network.nodes[node].bits.len()).map(move |at| (node, at)))
        {
            let mut other = network.clone();
            other.nodes[node].bits.set(at, !network.nodes[node].bits.get(at));
            assert!(cost(&other) >= cost(&network), "seed {seed}");
        }
    }
}

#[test]
fn slices_alone_give_a_cover_of_relations_and_their_merges_a_shorter_one() {
    // Six relations of three blocks each, which exclude each other, and a seventh that repeats the first.
    let is_one = |at: usize| (at / 7 / 48 / 2 + 5 * (at / 7 % 48 / 16)) % 6 == at % 7 % 6;
    let cells = Cells::from(BitTensor::from_fn(&[48, 48, 7], is_one));
    let (listing, mut crew) = (Listing::new(&(&cells).into(), None, &|| false).unwrap(), crew(0));
    let mut editor = editor::CoverEditor::new(&listing, aim(1.0, 21), Steps::Direct, None);
    crew.first().meter.spend(20_000_000).unwrap();
    assert!(by_slice::suits(&editor));
    alone(by_slice::refit(&mut editor, true, &mut crew)).unwrap();
    assert_eq!((editor.fit().errors(), editor.cover.rank), (0, 18));
}
