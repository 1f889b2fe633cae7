//! The patterns that the rows of other data join.

use super::Report;
use super::matching::{Matching, Presence};
use super::tiling::{Placer, Seat, Tiling};
use crate::data::cost::Costs;
use crate::data::sparse::{coordinates, position};
use crate::data::{Data, Error, limits};

impl Report {
    /// For each row, at the costs of this result's search, or by each group's rule.
    pub(crate) fn place_rows(
        &self,
        tiling: &Tiling,
        data: &Data,
        matching: &Matching,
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
        let place = |cells: Vec<(u64, bool)>| {
            if self.groups.is_none() {
                return placer.place(cells.into_iter());
            }
            let all = cells.iter().filter(|&&(_, is_one)| is_one).count() as u64;
            let admits = |seat: &Seat| {
                self.group(seat.pattern).is_some_and(|group| group.admission.admits(seat.ones, all))
            };
            placer.offers(cells.into_iter()).into_iter().filter(admits).collect()
        };
        Ok(rows.into_iter().map(place).collect())
    }
}
