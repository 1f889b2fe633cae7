//! Taking up the patterns of a start.

use super::cover::{Block, Cover};
use super::editor::CoverEditor;
use super::rules::Rules;
use crate::columns::solve::{Context, Halt};
use crate::data::blocks::volume;

/// To lose one of them costs this share of the first cover's errors, or of its bits, over their number. So
/// replacing a tenth of them must gain a fortieth.
const LOYALTY: f64 = 0.25;

impl CoverEditor<'_> {
    /// Gives them the rows that fit them now, within the limits, and then lets each adapt where that pays.
    pub(super) fn take_up(&mut self, rules: &Rules, context: &mut Context) -> Result<(), Halt> {
        // Halted half-way, its blocks could be outside the limits.
        let slots = self.seat_rows(rules, context).inspect_err(|_| self.cover = Cover::new(self.listing))?;
        let (fit, costs) = (self.fit(), self.aim.costs);
        let errors = costs.missed as f64 * fit.missed as f64 + costs.false_one as f64 * fit.false_ones as f64;
        let whole = if self.aim.shortest { self.description_bits() } else { errors };
        self.loyalty = (LOYALTY * whole / slots.len() as f64).max(0.5);
        self.update_prices();
        for slot in slots {
            self.attempt(|editor| editor.settle(slot, context).map(|_| true))?;
        }
        Ok(())
    }

    /// Returns the slots that they were given.
    fn seat_rows(&mut self, rules: &Rules, context: &mut Context) -> Result<Vec<usize>, Halt> {
        let mut order = Vec::from_iter(rules.origins.iter().enumerate());
        order.sort_by_key(|(_, origin)| std::cmp::Reverse((origin.is_kept, volume(&origin.sides[1..]))));
        let mut slots = Vec::new();
        for (place, origin) in order {
            let mut sides = origin.sides.clone();
            sides[0].retain(|&row| self.cover.seats(row) < rules.most_per_row);
            slots.push(self.insert(
                Block { origin: rules.has_start.then_some((place, true)), ..Block::new(sides) },
                context,
            )?);
        }
        // The second pass finds the rows that later blocks have made idle.
        for &slot in slots.iter().chain(slots.iter().rev()) {
            self.fit_sides(slot, [0], None, context)?;
            self.offer(slot, context)?;
        }
        for &slot in &slots {
            if self.cover.get(slot).is_some() && rules.has_clash(&self.cover, slot) {
                self.fit_sides(slot, 1..self.listing.order(), None, context)?;
            }
        }
        while let Some((slot, _)) =
            self.weakest().filter(|&(_, worth)| self.cover.rank > self.aim.most_blocks || worth == f64::MIN)
        {
            self.remove(slot, context)?;
        }
        Ok(slots)
    }
}
