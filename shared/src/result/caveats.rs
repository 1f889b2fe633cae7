//! A report's network in words: what it is, and what limits its worth.

use super::{Ending, Report};
use crate::data::limits::MAX_AUTOMATIC_RANK;
use crate::data::text::{counted, shortened, whole_share};
use crate::data::totals::pays_its_name;
use crate::settings::{Model, Ranks};

impl Report {
    /// The kind of network, its rank, and what else was not as by default, in a few words.
    pub fn structure(&self) -> String {
        let (network, modes) = (&self.document.network, self.document.modes());
        if self.fit.is_some_and(|fit| fit.covered() == 0) {
            return if self.groups.is_some() { "No groups" } else { "The empty network" }.into();
        }
        let order = network.mode_order();
        let names =
            || order.iter().map(|&mode| shortened(&modes[mode].name, 20)).collect::<Vec<_>>().join(" → ");
        let is_strict = self.request.as_ref().is_some_and(|request| request.objective.no_false_ones);
        let parts = [
            Some(
                self.groups
                    .as_ref()
                    .map_or(self.model().map_or("A network", Model::name), |_| "Groups")
                    .to_owned(),
            ),
            Some(format!("rank {}{}", network.rank(), self.standing_of_rank())),
            self.fit
                .filter(|fit| fit.weight != 1.0 && !is_strict)
                .map(|fit| format!("weight {}", fit.weight)),
            is_strict.then(|| "no false ones".into()),
            (!order.is_sorted()).then(|| format!("in the order {}", names())),
        ];
        let limits = self.request.iter().flat_map(|request| request.limits.in_words());
        let edited = (self.edits() > 0).then(|| "edited".into());
        parts.into_iter().flatten().chain(limits).chain(edited).collect::<Vec<_>>().join(", ")
    }

    fn standing_of_rank(&self) -> String {
        match self.lower_bound {
            Some(_) if self.is_proven() => " (proven the lowest)".into(),
            Some(bound) => format!(" (lower bound {bound})"),
            None if self.document.suggested_rank().is_some() => " (suggested)".into(),
            None => String::new(),
        }
    }

    /// What limits the worth of this network, or explains why it was chosen, a sentence each.
    pub fn caveats(&self) -> Vec<String> {
        let (lines, rank) = (self.document.network.single_lines(), self.document.network.rank());
        let mostly_lines = (2 * lines > rank).then(|| {
            format!("Single lines of the data make {lines} of the {}. They say what is common, not what goes together.", counted(rank as u64, "block"))
        });
        let too_soon = self.ended_too_soon().then(|| {
            "The search was stopped before it found anything, so this says nothing about the data.".into()
        });
        [self.caveat_on_choice(), self.caveat_on_groups(), too_soon, self.caveat_on_bound(), mostly_lines]
            .into_iter()
            .flatten()
            .chain(self.revision.iter().flat_map(|revision| &revision.notes).map(|note| shortened(note, 500)))
            .collect()
    }

    /// Why the search ended early, unless that was as asked.
    pub fn interruption(&self) -> Option<String> {
        let kept = "This is the best network so far";
        Some(match &self.document.ending {
            Ending::Done | Ending::TimeLimit => return None,
            Ending::Cancelled => format!("Cancelled. {kept}; a full run may find a better one."),
            Ending::Budget => format!("The QPU budget ran out. {kept}; raise the budget to go further."),
            Ending::Failed(reason) => format!("The solver failed ({}). {kept}.", shortened(reason, 300)),
        })
    }

    /// The share of ones that the totals predict among the covered cells.
    pub(crate) fn expected_share(&self) -> Option<f64> {
        let covered = self.fit?.covered();
        self.totals.filter(|_| covered > 0).map(|totals| (totals.expected as f64 / covered as f64).min(1.0))
    }

    /// For a rebuilt result that is longer than the description by the totals alone, and whose patterns tell
    /// less beyond those than it takes to name them.
    pub fn warning_on_totals(&self) -> Option<String> {
        let (fit, share) = (self.verdict().filter(|_| self.groups.is_none())?.fit, self.expected_share()?);
        let (network, known) = (&self.document.network, self.document.known());
        let is_longer = network.description_bits(&fit, known) >= self.totals?.description_bits as f64;
        let is_explained = is_longer && !pays_its_name(network, fit, share, known);
        is_explained.then(|| {
            format!(
                "These patterns may only show what is common, as patterns in shuffled data do: they are {} filled, where the totals alone predict {}, and chance can make up the rest.",
                whole_share(fit.explained() as f64 / fit.covered() as f64),
                whole_share(share)
            )
        })
    }

    fn caveat_on_groups(&self) -> Option<String> {
        let (found, asked) = (self.groups.as_ref()?.found.len(), self.request.as_ref()?);
        let Ranks::Fixed(ranks) = &asked.settings.rank else { return None };
        let most = *ranks
            .first()
            .filter(|&&most| (1..most).contains(&found) && self.document.ending == Ending::Done)?;
        Some(format!("The rank allows {most} patterns, but no more than these beat chance."))
    }

    /// Whether the network is empty only because its search was cut short.
    pub(crate) fn ended_too_soon(&self) -> bool {
        self.document.ending != Ending::Done
            && self.fit.is_some_and(|fit| fit.ones > 0 && fit.covered() == 0)
            && self.compared.as_ref().is_none_or(|compared| !compared.finished)
    }

    fn caveat_on_bound(&self) -> Option<String> {
        let (bound, rank) = (
            self.lower_bound.filter(|_| self.fit.is_some_and(|fit| fit.ones > 0))?,
            self.document.network.rank(),
        );
        let is_limited = self.request.as_ref().is_some_and(|request| !request.limits.is_none());
        let within = if is_limited { " within the limits" } else { "" };
        Some(match self.document.errors {
            0 if self.is_proven() => {
                format!("The rank is proven: with fewer blocks than {rank}{within}, there are always errors.")
            }
            0 => format!(
                "The lowest rank without errors{within} is from {bound} to {rank}. A longer search may narrow that."
            ),
            _ if self.ended_too_soon() => return None,
            _ => format!(
                "No cover without errors was found within the limit of {rank} blocks; one needs at least {bound}. These are the largest blocks of a larger cover."
            ),
        })
    }

    fn caveat_on_choice(&self) -> Option<String> {
        let (compared, is_empty) = (self.compared.as_ref()?, self.fit?.covered() == 0);
        let chooses_rank = self.request.as_ref()?.settings.rank == Ranks::Auto;
        match self.document.network.rank() {
            _ if !compared.finished => Some("The comparison did not finish, so this network is no recommendation.".into()),
            _ if !chooses_rank || self.fit?.ones == 0 => None,
            _ if is_empty => Some("No network that was tried describes the data more briefly than none: its ones look like noise.".into()),
            MAX_AUTOMATIC_RANK => Some(format!("An automatic rank stops at {MAX_AUTOMATIC_RANK}; a higher one may explain more.")),
            _ => None,
        }
    }
}
