//! Two walks: from a cover that knew no limits, and from the start's roles or none.

use async_trait::async_trait;

use super::set::RoleSet;
use super::table::Table;
use super::walk::Walk;
use crate::columns::solve::{Context, Crew, Halt};
use crate::data::Data;
use crate::data::blocks::Sides;
use crate::data::cost::Fit;
use crate::data::network::Network;
use crate::data::text::counted;
use crate::search::driver::terms::name;
use crate::search::driver::{Pace, Rounds, Search, Status};
use crate::settings::request::most_blocks;

pub(super) const LANES: usize = 2;
const ROUNDS: Rounds = Rounds { parts: 16, least: 100_000, most: 20_000_000 };
/// In any case, for each one, and at most.
const PATIENCE: [f64; 3] = [3e8, 1e4, 3e9];
/// The share of that for a start without limits, whose first covers are near the best.
const BRIEF: f64 = 0.1;
/// To lose one of the start's roles is as bad as this share of a role more.
const LOSS: f64 = 0.25;

pub(super) struct RoleSearch<'a> {
    table: &'a Table<'a>,
    free: Vec<Sides>,
    walks: Vec<Walk<'a>>,
    bound: usize,
}

impl<'a> RoleSearch<'a> {
    pub fn new(table: &'a Table<'a>, free: Vec<Sides>, bound: usize) -> Self {
        Self { table, free, walks: Vec::new(), bound }
    }

    fn best(&self) -> Option<&RoleSet<'a>> {
        let covers = self.walks.iter().flat_map(|walk| &walk.best);
        covers
            .filter(|set| set.len <= most_blocks(self.table.shape))
            .min_by(|a, b| score(a).total_cmp(&score(b)))
    }

    /// Why it has no cover.
    pub fn failure(&self, data: &Data) -> Option<String> {
        let Table { terms, rows, shape, .. } = self.table;
        let stuck = self.walks.iter().filter_map(|walk| {
            let row = walk.set.uncovered.iter().max_by_key(|&&row| walk.set.rows[row as usize].weight)?;
            Some(name((0, rows[*row as usize].members[0]), data)).filter(|_| terms.most_per_row < usize::MAX)
        });
        self.best().is_none().then(|| match stuck.min() {
            _ if self.walks.iter().any(|walk| walk.best.is_some()) => {
                format!("it takes more than {} patterns", most_blocks(shape))
            }
            Some(row) => {
                format!("{row} seems to need more than {}", counted(terms.most_per_row as u64, "pattern"))
            }
            None => format!("some pattern is always needed by fewer than {} rows", terms.least_rows),
        })
    }
}

fn score(set: &RoleSet) -> f64 {
    set.len as f64 - LOSS * set.count_old() as f64
}

/// Puts each of the start's roles back that can take the place of a new one.
fn restore(set: &mut RoleSet, context: &mut Context) -> Result<(), Halt> {
    for (place, old) in set.table.terms.precedents.iter().enumerate().filter(|(_, old)| old.has_columns()) {
        if set.roles().any(|(_, role)| role.precedent == Some(place)) {
            continue;
        }
        let (role, before) = (set.table.role(old.sides.clone(), Some(place), &mut set.work), set.len);
        if set.table.permits(&role) {
            let added = set.exchange(&[], [role]);
            set.prune(false);
            if set.len > before {
                set.try_exchange(&added, Vec::new());
            }
        }
        context.meter.spend(std::mem::take(&mut set.work) + 50 * set.len)?;
    }
    Ok(())
}

#[async_trait(?Send)]
impl Search for RoleSearch<'_> {
    fn start(&mut self, context: &mut Context) -> Result<(), Halt> {
        let (table, mut lists) = (self.table, [Vec::new(), Vec::new()]);
        let old = table.terms.precedents.iter().enumerate().filter(|(_, old)| old.has_columns());
        let old = old.map(|(place, old)| (old.sides.clone(), Some(place)));
        for (sides, precedent) in old.chain(self.free.drain(..).map(|sides| (sides, None))) {
            let mut work = 0;
            let role = table.role(sides, precedent, &mut work);
            if role.is_kept || table.permits(&role) {
                lists[0].extend((role.is_kept || precedent.is_none()).then(|| role.clone()));
                lists[1].extend(precedent.map(|_| role));
            }
            context.meter.spend(work)?;
        }
        for roles in lists {
            let mut set = RoleSet::new(table);
            for few in roles.chunks(256) {
                set.exchange(&[], few.iter().cloned());
                context.meter.spend(std::mem::take(&mut set.work))?;
            }
            if set.uncovered.is_empty() {
                restore(&mut set, context)?;
            }
            self.walks.push(Walk::new(set));
        }
        Ok(())
    }

    async fn round(&mut self, crew: &mut Crew) -> Result<(), Halt> {
        let work = ROUNDS.grant(crew.work());
        crew.repeat(
            &mut self.walks,
            |_| work,
            |walk, _, context| walk.step(&mut context.meter).map(|()| true),
        )
    }

    fn cost(&self) -> f64 {
        self.best().map_or(f64::INFINITY, score)
    }

    fn network(&self) -> Network {
        Network::of_sides(self.table.shape, &self.best().map(RoleSet::blocks).unwrap_or_default())
    }

    fn pace(&self) -> Pace {
        let share = if self.table.terms.has_limits() { 1.0 } else { BRIEF };
        Pace::Work(share * (PATIENCE[0] + PATIENCE[1] * self.table.ones as f64).min(PATIENCE[2]))
    }

    fn tidy(&mut self, context: &mut Context) -> Result<(), Halt> {
        // Under a limit on a role's rows, each row's choice is part of the answer.
        for set in self
            .walks
            .iter_mut()
            .flat_map(|walk| &mut walk.best)
            .filter(|set| set.table.terms.least_rows == 1)
        {
            let (mut tidied, terms) = (set.clone(), set.table.terms);
            restore(&mut tidied, context)?;
            if terms.kept().next().is_some() {
                tidied.make_way_for_kept();
            }
            tidied.choose_as_before();
            if tidied.uncovered.is_empty() {
                *set = tidied;
            }
        }
        Ok(())
    }

    fn status(&self) -> Status {
        let (ones, best, bound) = (self.table.ones, self.best(), self.bound);
        let covered = best.map_or(0, |_| ones);
        let is_unsettled = !self.walks.iter().all(Walk::has_set_out);
        Status {
            stage: Some(best.map_or("Meeting the limits".into(), |best| {
                format!("Rank {}, and at least {bound}", best.len)
            })),
            fit: Some(Fit::new(ones, covered, covered)),
            lower_bound: Some(bound),
            is_unsettled,
            is_done: Some(!is_unsettled && best.is_some_and(|best| best.len <= bound)),
            ..Status::default()
        }
    }
}
