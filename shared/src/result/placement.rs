//! The patterns that the rows of other data join.

use super::Report;
use super::matching::{Matching, Presence};
use super::tiling::{Placer, Seat, Tiling};
use crate::data::cost::Costs;
use crate::data::sparse::{coordinates, position};
use crate::data::{Data, Error, limits};

impl Report {
    /// For each row that is wanted, at the costs of this result's search or by each group's rule, and within its limit.
    pub(crate) fn place_rows(
        &self,
        tiling: &Tiling,
        data: &Data,
        matching: &Matching,
        is_wanted: &dyn Fn(usize) -> bool,
    ) -> Result<Vec<Vec<Seat>>, Error> {
        let (shape, sizes) = (&tiling.blocks.shape, data.tensor.shape());
        let is_strict = self.asked().is_some_and(|request| request.is_strict());
        let costs = match is_strict {
            true => Costs::forbidding_false_ones(limits::cells(&shape[1..])),
            false => Costs::weighing(self.weight().clamp(1e-9, 1e9)),
        };
        let mut placer =
            Placer::new(tiling, costs, |mode, index| matching.presence[mode][index] != Presence::Missing)
                .map_err(Error::TooLarge)?;
        let (mut rows, mut cell) = (vec![Vec::new(); sizes[matching.axes[0]]], vec![0; sizes.len()]);
        for (at, is_one) in
            data.tensor.ones().map(|at| (at, true)).chain(data.tensor.missing().map(|at| (at, false)))
        {
            coordinates(at, sizes, &mut cell);
            let rest: Option<Vec<usize>> =
                (1..shape.len()).map(|mode| matching.indices[mode][cell[matching.axes[mode]]]).collect();
            rows[cell[matching.axes[0]]].extend(rest.map(|rest| (position(rest, &shape[1..]), is_one)));
        }
        let most =
            self.request.as_ref().and_then(|request| request.limits.most_per_row).unwrap_or(usize::MAX);
        let place = |(row, mut cells): (usize, Vec<(u64, bool)>)| {
            cells.retain(|_| is_wanted(row));
            if self.groups.is_none() {
                return placer.place(cells.into_iter(), most);
            }
            let all = cells.iter().filter(|&&(_, is_one)| is_one).count() as u64;
            let admits = |seat: &Seat| {
                self.group(seat.pattern).is_some_and(|group| group.admission.admits(seat.ones, all))
            };
            let mut seats = Vec::from_iter(placer.offers(cells.into_iter()).into_iter().filter(admits));
            let merit = |seat: &Seat| seat.ones as f64 * seat.ones as f64 / seat.known as f64;
            seats.sort_by(|a, b| merit(b).total_cmp(&merit(a)));
            seats.truncate(most);
            seats.sort_by_key(|seat| seat.pattern);
            seats
        };
        Ok(rows.into_iter().enumerate().map(place).collect())
    }
}
