use frontend::Source;
use leptos::prelude::*;
use shared::formats::Recipe;

use crate::workbench::WorkbenchState;

const MAX_UNDONE: usize = 30;

/// The recipe of the file on the workbench, with those that it had before.
#[derive(Clone, Copy)]
pub struct Corrections {
    workbench: WorkbenchState,
    recipe: Memo<Recipe>,
}

impl Corrections {
    pub fn new(workbench: WorkbenchState) -> Self {
        Self { workbench, recipe: Memo::new(move |_| workbench.work().recipe()) }
    }

    pub fn recipe(self) -> Recipe {
        self.recipe.get()
    }

    /// The recipe that a change starts from.
    pub fn draft(self) -> Recipe {
        let mut recipe = self.recipe.get_untracked();
        // An order of the modes is for the tensor that it was chosen on.
        recipe.modes.clear();
        recipe
    }

    /// Reads the file again in another way.
    pub fn change(self, edit: impl FnOnce(&mut Recipe)) {
        let mut recipe = self.draft();
        edit(&mut recipe);
        self.replace(recipe);
    }

    pub fn replace(self, recipe: Recipe) {
        self.step(&|current, earlier| {
            earlier.push(std::mem::replace(current, recipe.clone()));
            earlier.drain(..earlier.len().saturating_sub(MAX_UNDONE));
        });
    }

    pub fn can_undo(self) -> bool {
        !self.workbench.work().earlier.is_empty()
    }

    pub fn undo(self) {
        self.step(&|current, earlier| earlier.pop().into_iter().for_each(|last| *current = last));
    }

    fn step(self, edit: &dyn Fn(&mut Recipe, &mut Vec<Recipe>)) {
        self.workbench.branch();
        self.workbench.notice.set(None);
        self.workbench.change(|work| {
            if let Some(Source::File { options, .. }) = &mut work.source {
                edit(options, &mut work.earlier);
            }
        });
    }
}
