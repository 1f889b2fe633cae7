//! The lesson's numbers, beyond those of [`shared::lesson`].

mod descents;
mod networks;
mod quantum;

use std::cell::OnceCell;

pub use quantum::QuantumAnneal;
use shared::lesson::{Exercise, Lesson, Product};
use shared::run::Document;

/// The slower parts are worked out when a topic first needs them, so that an edit shows at once.
pub struct Working {
    pub lesson: Lesson,
    descents: OnceCell<Vec<Vec<Product>>>,
    fewest_errors: OnceCell<u64>,
    quantum: OnceCell<QuantumAnneal>,
    trees: OnceCell<[Document; 2]>,
    blocks: OnceCell<Vec<Document>>,
}

impl Working {
    pub fn new(exercise: Exercise) -> Result<Self, String> {
        let lesson =
            exercise.work_out().map_err(|halt| format!("the lesson cannot be worked out: {halt:?}"))?;
        let (descents, fewest_errors, quantum, trees, blocks) = Default::default();
        Ok(Self { lesson, descents, fewest_errors, quantum, trees, blocks })
    }

    pub fn descents(&self) -> &[Vec<Product>] {
        self.descents.get_or_init(|| descents::from_guesses(self.lesson.exercise))
    }

    pub fn fewest_errors(&self) -> u64 {
        *self.fewest_errors.get_or_init(|| descents::fewest_errors(self.lesson.exercise))
    }

    pub fn quantum(&self) -> &QuantumAnneal {
        self.quantum.get_or_init(|| QuantumAnneal::new(&self.lesson.energies))
    }

    /// Tucker and Hierarchical Tucker.
    pub fn trees(&self) -> &[Document; 2] {
        self.trees.get_or_init(|| networks::trees(self.lesson.exercise))
    }

    /// One block, two, and so on until there are no errors.
    pub fn blocks(&self) -> &[Document] {
        self.blocks.get_or_init(|| networks::blocks(self.lesson.exercise))
    }
}
