//! Beyond the example: higher ranks, and the workbench.

use std::ops::Range;

use shared::figures::{Chart, Pen, Plot};
use shared::lesson::SIZE;
use shared::network::Network;
use shared::text::{escaped, grouped};

use super::stage::{DAY, PERSON, PLACE, Scene, Stage};
use crate::drawing::{Cell, chart};

pub const RANKS: Range<u32> = 2..17;
/// About the most variables, all coupled, that today's largest chips hold.
const LARGEST_CLIQUE: u64 = 180;

pub fn limits(stage: &Stage) -> Scene {
    let rank = RANKS.start + stage.frame as u32;
    let additions = |rank: u32| u64::from(rank) << (rank - 1);
    let variables = |rank: u32| (1 << rank.div_ceil(2)) + (1 << (rank / 2)) - 2;
    let line = |name, value: &dyn Fn(u32) -> u64| {
        stage.line(name, RANKS.map(|rank| (rank.into(), value(rank) as f64)))
    };
    let mark = Some((rank.into(), stage.label("now")));
    let mut plot = Plot::from(Chart {
        logarithmic: true,
        whole_x: true,
        mark,
        ..stage.chart(["growth", "rank-axis", "count-axis"])
    });
    plot.add(line("additions", &additions), Pen::Colour(0));
    plot.add(line("variables", &variables), Pen::Colour(2));
    plot.add(line("chip-holds", &|_| LARGEST_CLIQUE), Pen::Curve(4));
    let too_high = RANKS.into_iter().find(|&rank| variables(rank) > LARGEST_CLIQUE).unwrap_or(RANKS.end);
    Scene::new(chart(&plot))
        .case(if rank < too_high { "fits" } else { "too large" })
        .with("r", rank)
        .with("half", rank.div_ceil(2))
        .with("other-half", rank / 2)
        .with("answers", grouped(1 << rank))
        .with("addition-count", grouped(additions(rank)))
        .with("variable-count", variables(rank))
        .with("capacity", LARGEST_CLIQUE)
        .with("last-fitting", variables(too_high - 1))
        .with("first-too-large", variables(too_high))
        .answered(too_high.into())
}

pub fn blocks(stage: &Stage) -> Scene {
    let (found, exercise) = (stage.working.blocks(), stage.exercise());
    let (network, errors) = (&found[stage.frame].network, found[stage.frame].errors);
    let blocks = sides(network);
    let key = |block: usize| format!("block-{}", block + 1);
    let slices = stage.slices(&|person, column| {
        let holds = |sides: &[Vec<bool>; 3]| {
            sides[PERSON][person] && sides[DAY][column / SIZE] && sides[PLACE][column % SIZE]
        };
        let cell = Cell::judged(blocks.iter().any(holds), exercise.cell(person, column));
        blocks.iter().enumerate().fold(cell, |cell, (block, sides)| cell.is(&key(block), holds(sides)))
    });
    let item = |(block, sides): (usize, &[Vec<bool>; 3])| {
        let names = [PERSON, DAY, PLACE].map(|mode| escaped(&stage.list(mode, |index| sides[mode][index])));
        format!(r#"<li><span data-lights="{}" tabindex="0">{}</span></li>"#, key(block), names.join(" × "))
    };
    let list =
        format!(r#"<ol class="blocks">{}</ol>"#, String::from_iter(blocks.iter().enumerate().map(item)));

    let errors_by_count =
        [exercise.tensor.count_ones().into()].into_iter().chain(found.iter().map(|own| own.errors));
    let series = vec![stage.line(
        "errors-axis",
        (0..).zip(errors_by_count).map(|(count, errors)| (f64::from(count), errors as f64)),
    )];
    let mark = Some(((stage.frame + 1) as f64, stage.label("now")));
    let plot = Plot::from(Chart {
        series,
        whole_x: true,
        mark,
        ..stage.chart(["errors-by-blocks", "blocks-axis", "errors-axis"])
    });
    Scene::new(list + &slices + &stage.key_to_errors())
        .above(chart(&plot))
        .with("blocks", stage.count(stage.frame as u64 + 1, "block"))
        .with("errors", stage.count(errors, "error"))
        .with("ones", exercise.tensor.count_ones())
        .with("left", found[0].errors)
        .answered(f64::from(exercise.tensor.count_ones()) - found[0].errors as f64)
}

/// For each block that is not empty, and each mode, which indices it has.
fn sides(network: &Network) -> Vec<[Vec<bool>; 3]> {
    let bond = network.bonds()[0];
    let side = |block: usize, mode: usize| {
        let members = network.nodes[network.nodes_on(&network.modes[mode])[0]].sliced(bond, block).bits;
        Vec::from_iter((0..SIZE).map(|index| members.get(index)))
    };
    let blocks = (0..network.rank()).map(|block| [PERSON, DAY, PLACE].map(|mode| side(block, mode)));
    blocks.filter(|sides| sides.iter().all(|side| side.contains(&true))).collect()
}
