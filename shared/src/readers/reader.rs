//! The state of one reading, which each format adds its methods to.

use super::{Notes, Remark, UserTable};
use crate::data::recipe::Recipe;

pub(super) struct Reader {
    pub recipe: Recipe,
    pub notes: Notes,
    /// The bytes decompressed so far.
    pub inflated: u64,
    /// Whether the recipe's `variable` has found its use.
    pub chose_variable: bool,
    /// Whether the file was text.
    pub decoded: bool,
    /// Whether it has gone into a zip of files.
    pub in_archive: bool,
    /// Whether it only tries out an offer, so that its own offers need no trying.
    pub is_trial: bool,
    pub keeps_table: bool,
    /// If it was to be kept, and its rows stand for anything.
    pub table: Option<UserTable>,
}

impl Reader {
    pub fn new(recipe: &Recipe) -> Self {
        let (notes, inflated, chose_variable, decoded, in_archive, is_trial, keeps_table, table) =
            Default::default();
        Self {
            recipe: recipe.clone(),
            notes,
            inflated,
            chose_variable,
            decoded,
            in_archive,
            is_trial,
            keeps_table,
            table,
        }
    }

    pub fn trial(recipe: &Recipe) -> Self {
        Self { is_trial: true, ..Self::new(recipe) }
    }

    pub fn notice(&mut self, notice: impl Into<Remark>) {
        self.notes.notices.push(notice.into());
    }

    /// Says that something in the recipe had nothing to act on. The first release took such options,
    /// so they are not refused.
    pub fn unused(&mut self, what: &str, option: &'static str, why: &str) {
        self.notice(Remark::new(format!("{what} changed nothing, as {why}.")).see(option));
    }
}
