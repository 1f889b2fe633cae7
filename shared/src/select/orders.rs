//! Which orders of the modes get a search.

use super::chooses_order;
use super::cuts::{Cuts, MAX_ENUMERATED_ORDER, Ranked};
use super::selection::{Selection, Stop};
use crate::columns::solve::Crew;
use crate::data::random::Random;
use crate::search::{Found, Plan, Trial};
use crate::settings::Ranks;

/// The orders that get a trial, at each of many ranks and at a given one.
const ORDERS: [usize; 2] = [2, 8];
/// The starts for each component of a cut's factorization, likewise. Above order 6 there are too many cuts for the second.
const TRIES: [usize; 2] = [3, 30];
/// The share of the effort for a neighbouring order, and the allowances for all of them.
const NEIGHBOUR_EFFORT: f64 = 0.15;
const NEIGHBOURS_ALLOWANCE: f64 = 1.5;
/// Cuts are factored at no higher rank.
const MAX_CUT_RANK: usize = 12;

/// The share of the effort for an order that a closer look prefers, and the highest rank that gets one.
const CLOSER_EFFORT: f64 = 0.25;
const MAX_CLOSER_RANK: usize = 8;

impl<'a> Selection<'_, 'a> {
    pub fn cuts(&self, plan: &Plan, is_thorough: bool) -> Result<Cuts<'a>, Stop> {
        let cells = self.input.dense()?;
        let tries = TRIES[usize::from(is_thorough && cells.shape().len() <= MAX_ENUMERATED_ORDER)];
        Ok(Cuts::new(cells, plan.rank().unwrap_or(1).min(MAX_CUT_RANK), plan.costs(self.input), tries))
    }

    /// Small modes fit noise, which blurs what cuts say of their places. So at a given rank, the best
    /// order's neighbours get trials of their own, until none gains or their time is up.
    pub async fn try_neighbouring_orders(&mut self) -> Result<(), Stop> {
        let end = self.work() as f64 + NEIGHBOURS_ALLOWANCE * self.allowance();
        let mut tried = Vec::new();
        while let Some(Trial { found: Found { plan, fit, .. }, .. }) = self.leader() {
            if !chooses_order(self.request, &plan) || fit.errors() == 0 || self.work() as f64 >= end {
                break;
            }
            tried.push(plan.order.clone());
            let mut open = neighbours(&plan.order).map(|order| Plan { order, ..plan.clone() });
            let Some(next) = open.find(|next| !tried.contains(&next.order) && self.suits(next)) else {
                break;
            };
            tried.push(next.order.clone());
            let budget = self.scouting(NEIGHBOUR_EFFORT, None);
            self.try_plan(&next, budget).await?;
        }
        Ok(())
    }

    /// Once the rank is known, its cuts are worth a closer look than each rank got on the way.
    pub async fn reorder_leader(&mut self) -> Result<(), Stop> {
        let Some(leader) = self.leader() else {
            return Ok(());
        };
        let plan = &leader.found.plan;
        let is_affordable = plan.tree.is_some() && plan.order.len() <= MAX_ENUMERATED_ORDER;
        let Some(..=MAX_CLOSER_RANK) = plan.rank().filter(|_| is_affordable) else { return Ok(()) };
        let mut cuts = self.cuts(plan, true)?;
        for Ranked { order, .. } in
            self.orders(plan, &mut cuts).await?.into_iter().take_while(|other| other.order != plan.order)
        {
            let (plan, budget) = (Plan { order, ..plan.clone() }, self.scouting(CLOSER_EFFORT, None));
            if self.suits(&plan) {
                self.try_plan(&plan, budget).await?;
            }
        }
        Ok(())
    }

    /// The most promising orders, if the order is open and matters.
    pub async fn orders(&mut self, plan: &Plan, cuts: &mut Cuts<'_>) -> Result<Vec<Ranked>, Stop> {
        let Some(kind) = plan.tree.filter(|_| chooses_order(self.request, plan)) else {
            return Ok(Vec::new());
        };
        cuts.random = Random::new(self.next_seed());
        let mut crew = self.driver.solvers.classical(Crew::WIDEST);
        let ranked = cuts.rank_orders(kind, &mut crew).await;
        self.driver.dismiss(crew);
        let wanted = ORDERS[usize::from(self.settings.rank != Ranks::Auto)];
        Ok(ranked?.into_iter().take(wanted).collect())
    }
}

/// The orders that exchange two modes next to each other, and then those that move one mode further.
fn neighbours(order: &[usize]) -> impl Iterator<Item = Vec<usize>> + '_ {
    let moves =
        (1..order.len()).flat_map(|by| (by..order.len()).flat_map(move |to| [[to - by, to], [to, to - by]]));
    moves.map(|[from, to]| {
        let mut moved = order.to_vec();
        let mode = moved.remove(from);
        moved.insert(to, mode);
        moved
    })
}
