//! Trying each remedy before it is offered.

use super::{Offer, Remark};
use crate::data::Data;
use crate::data::recipe::Recipe;

/// Of a second refusal's offers, so many are tried.
const SECOND_STEPS: usize = 2;

/// Reads a file in some way, with no trials of its own.
pub(super) type Attempt<'a> = dyn FnMut(&Recipe) -> Result<Data<'static>, Remark> + 'a;

impl Remark {
    /// Drops the offers, among those that `is_open` picks, that are refused or leave no ones.
    pub(super) fn keep_working(
        &mut self,
        recipe: &Recipe,
        is_open: impl Fn(&Offer) -> bool,
        read: &mut Attempt,
    ) {
        self.offers.retain(|offer| !is_open(offer) || attempt(offer, recipe, read).unwrap_or(false));
    }

    /// As [`keep_working`](Self::keep_working), for a refusal. A file may have two faults, so if no offer mends
    /// it alone, each is joined with the offers that it leads to.
    pub(super) fn keep_remedies(&mut self, recipe: &Recipe, read: &mut Attempt) {
        let tried = Vec::from_iter(self.offers.drain(..).map(|offer| (attempt(&offer, recipe, read), offer)));
        let is_mended = tried.iter().any(|(outcome, _)| *outcome == Ok(true));
        for (outcome, offer) in tried {
            match outcome {
                Ok(true) => self.offers.push(offer),
                Err(second) if !is_mended => {
                    let joined = second.offers.into_iter().take(SECOND_STEPS).map(|next| offer.then(next));
                    self.offers.extend(joined.filter(|both| attempt(both, recipe, read) == Ok(true)));
                }
                _ => {}
            }
        }
    }
}

impl Offer {
    fn then(&self, next: Self) -> Self {
        let mut change = self.change.clone();
        change.amend(next.change);
        Self { label: format!("{}. {}", self.label, next.label), change }
    }
}

/// Whether it leaves any ones.
fn attempt(offer: &Offer, recipe: &Recipe, read: &mut Attempt) -> Result<bool, Remark> {
    let mut amended = Recipe { modes: Vec::new(), ..recipe.clone() };
    amended.amend(offer.change.clone());
    read(&amended).map(|data| data.tensor.count_ones() > 0)
}
