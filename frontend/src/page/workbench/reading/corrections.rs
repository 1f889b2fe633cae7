use frontend::Source;
use leptos::prelude::*;
use shared::formats::Recipe;

use crate::model::Data;
use crate::workbench::WorkbenchState;

/// The recipe of the file on the workbench, with those that it had before.
#[derive(Clone, Copy)]
pub struct Corrections {
    workbench: WorkbenchState,
    earlier: RwSignal<Vec<Recipe>>,
}

impl Corrections {
    pub fn new(workbench: WorkbenchState) -> Self {
        Self { workbench, earlier: RwSignal::default() }
    }

    pub fn recipe(self) -> Recipe {
        match self.workbench.data.get().map(|data| data.source) {
            Some(Source::File { options, .. }) => *options,
            _ => Recipe::default(),
        }
    }

    /// The recipe that a change starts from.
    pub fn draft(self) -> Recipe {
        let mut recipe = untrack(|| self.recipe());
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
        self.earlier.update(|earlier| earlier.push(untrack(|| self.recipe())));
        self.read(recipe);
    }

    pub fn can_undo(self) -> bool {
        self.earlier.with(|earlier| !earlier.is_empty())
    }

    pub fn undo(self) {
        self.earlier.try_update(Vec::pop).flatten().into_iter().for_each(|recipe| self.read(recipe));
    }

    fn read(self, recipe: Recipe) {
        if let Some(Data { source: Source::File { name, .. }, blob, .. }) =
            self.workbench.data.get_untracked()
        {
            self.workbench.load(Data::new(Source::File { name, options: Box::new(recipe) }, blob));
        }
    }
}
