//! Whole networks for the student's tensor, as the workbench would find them.

use shared::bits::Cells;
use shared::lesson::{COLUMNS, Exercise, SIZE};
use shared::network::{Kind, Topology};
use shared::run::{Document, Model};
use shared::{Control, Estimator};

/// Low enough to save bits on so small a tensor.
const TREE_RANK: usize = 2;
/// A click waits for these searches, and 64 cells need little.
const EFFORT: f64 = 0.2;

pub fn trees(exercise: Exercise) -> [Document; 2] {
    [Kind::Tucker, Kind::Ht].map(|kind| {
        let found = find(exercise.cells(), Model::Tree(kind), TREE_RANK);
        // A result drops the components that it does not need, but the words speak of one rank.
        Document { network: Topology::new(kind, &[SIZE; 3], &[TREE_RANK]).padded(&found.network), ..found }
    })
}

/// A block for each column of the unfolding is always enough.
pub fn blocks(exercise: Exercise) -> Vec<Document> {
    let mut found: Vec<Document> = Vec::new();
    while found.len() < COLUMNS && found.last().is_none_or(|last| last.errors > 0) {
        found.push(find(exercise.cells(), Model::Cp, found.len() + 1));
    }
    found
}

fn find(cells: Cells, model: Model, rank: usize) -> Document {
    let estimator = Estimator::new().network(model).rank(rank).effort(EFFORT);
    let fitted = estimator.fit_with(&cells, Control::new().threads(1));
    fitted.expect("the settings suit the shape").into_report().document
}
