//! What a change to one setting does to the others.

use leptos::prelude::*;
use shared::run::{Aim, Model, Rank, Ranks, Request};

use crate::result::open_up;
use crate::widgets::Binding;
use crate::workbench::WorkbenchState;

impl WorkbenchState {
    /// A setting, by the key that it has in a link.
    pub(super) fn setting(self, key: &'static str) -> Binding {
        Binding::through(
            self.request.into(),
            move |changed| self.adjust(&|request| request.clone_from(&changed)),
            key,
        )
    }

    /// As on the command line, a network, a rank or a weight of one's own is for rebuilding. Groups can take a rank.
    pub(super) fn adjust(self, edit: &dyn Fn(&mut Request)) {
        let (before, mut request) = (self.request.get_untracked(), self.request.get_untracked());
        edit(&mut request);
        let is_edited = (before.model, before.rank()) != (request.model, request.rank());
        let is_given = request.model != Model::Auto || request.rank() != Rank::Settings(Ranks::Auto);
        if request.setting_to_rebuild().is_some() || request.aim == Aim::Auto && is_edited && is_given {
            request.aim = Aim::Rebuild;
        }
        if request != before {
            self.choose(request);
        }
    }

    /// Gives up the settings that the aim cannot take.
    pub(super) fn set_aim(self, aim: Aim) {
        let mut request = self.request.get_untracked();
        request.aim = aim;
        if aim != Aim::Rebuild && request.setting_to_rebuild().is_some() {
            open_up(&mut request, aim);
        }
        self.choose(request);
    }
}
