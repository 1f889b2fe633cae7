use std::fmt;
use std::sync::OnceLock;

use ndarray::{Array2, ArrayD};

use super::clock::{self, Clock};
use super::{AsData, Pattern};
use crate::data::network::Network;
use crate::data::sparse::TooLarge;
use crate::data::{Data, Error, Reconstruction, limits};
use crate::result::matching::{Matching, Rows};
use crate::result::tiling::Tiling;
use crate::result::{Annotations, Ending, Report};

/// A larger tree's patterns take a noticeable time to find, so they wait until they are looked at.
const EAGER_CELLS: u64 = 1 << 22;
/// A larger tree is not multiplied out again to be compared with the totals.
const COMPARED_CELLS: u64 = 1 << 27;

/// A network, with all that is known of it. It holds no cell of its data.
#[non_exhaustive]
pub struct Fitted {
    report: Report,
    reconstruction: OnceLock<Reconstruction<'static>>,
    tiling: OnceLock<Tiling>,
    patterns: OnceLock<Vec<Pattern>>,
}

impl Fitted {
    /// The known cells in which the network differs from its data.
    pub fn errors(&self) -> u64 {
        self.report.document.errors
    }

    /// Why the search stopped.
    pub fn ending(&self) -> &Ending {
        &self.report.document.ending
    }

    /// Groups with the strongest first, and otherwise the largest first and single lines last. The page and the exports list them in this order. After a start or an edit, they are in the order of their [numbers](Pattern::number).
    pub fn patterns(&self) -> &[Pattern] {
        self.patterns.get_or_init(|| Pattern::all(&self.report, self.tiling()))
    }

    /// For each mode, index by pattern: column p of each is pattern p, and together they give the reconstruction.
    ///
    /// For `matrix` and `cp` these are the network. A tree has them too, unless its patterns are too many to list.
    pub fn factors(&self) -> Result<Vec<Array2<bool>>, Error> {
        let tiling = self.tiling();
        if !tiling.is_whole() {
            return Err(Error::TooLarge(
                "this tree has too many patterns to list; take its nodes, or fit the network cp".into(),
            ));
        }
        let factor = |(mode, &size): (usize, &usize)| {
            let (shape, members) = (checked_shape(size, tiling)?, &tiling.blocks.factors[mode]);
            Ok(Array2::from_shape_fn(shape, |(index, pattern)| members.get(index, pattern)))
        };
        self.network().shape().iter().enumerate().map(factor).collect()
    }

    /// The arrays of any network, each with its axes in the order of its [node](Self::network)'s indices.
    pub fn nodes(&self) -> Vec<ArrayD<bool>> {
        self.network().nodes.iter().map(|node| (&node.bits).into()).collect()
    }

    /// The network multiplied out.
    pub fn reconstruct(&self) -> Result<ArrayD<bool>, Error> {
        TooLarge::check(&self.network().shape())?;
        Ok((&self.network().contract()).into())
    }

    /// Row by pattern: the patterns that each new index of the first mode joins. The other modes are matched
    /// by label, or else must have the result's sizes.
    pub fn transform(&self, rows: &impl AsData) -> Result<Array2<bool>, Error> {
        let (data, tiling) = (rows.as_data()?, self.tiling());
        let matching =
            Matching::new(&self.report.document.modes(), &self.network().shape(), &data, Rows::New)
                .map_err(|fault| Error::Mismatch(format!("the data does not fit the result: {fault}")))?;
        let mut joined = Array2::default(checked_shape(data.tensor.shape()[matching.axes[0]], tiling)?);
        for (row, seats) in
            self.report.place_rows(tiling, &data, &matching, &|_| true)?.into_iter().enumerate()
        {
            seats.into_iter().for_each(|seat| joined[[row, seat.pattern]] = true);
        }
        Ok(joined)
    }

    /// Reads a result document of any format, such as the page or the command line saved.
    pub fn from_json(json: impl AsRef<[u8]>) -> Result<Self, Error> {
        Report::parse(json.as_ref()).map(Self::from).map_err(Error::Document)
    }

    pub fn to_json(&self) -> String {
        self.report.to_json()
    }

    pub fn network(&self) -> &Network {
        &self.report.document.network
    }

    /// The fields of the result document.
    pub fn report(&self) -> &Report {
        &self.report
    }

    pub fn into_report(self) -> Report {
        self.report
    }

    /// Replaces the note, and the names of the patterns.
    pub fn annotate(&mut self, annotations: Annotations) {
        self.report.annotate(annotations);
        self.patterns.take();
    }

    /// What the network covers, which for blocks is never multiplied out.
    pub fn reconstruction(&self) -> &Reconstruction<'static> {
        self.reconstruction.get_or_init(|| Reconstruction::new(self.network()))
    }

    pub(crate) fn tiling(&self) -> &Tiling {
        self.tiling.get_or_init(|| Tiling::of(&self.report, self.reconstruction()))
    }

    /// Records what the totals predict, and how full each pattern is, for blocks and for small trees with
    /// labels. It keeps to the time limit of the search that has just ended.
    pub(crate) fn compared_with(self, data: &Data, time_limit: Option<f64>) -> Self {
        let (mut report, clock) = (self.report, Clock::default());
        let left = time_limit.map(|limit| clock::overtime(limit, clock::FILLS) - report.document.seconds);
        let seconds = clock.start(left);
        let is_late = || left.is_some_and(|left| seconds() >= left);
        let (network, has_labels) =
            (&report.document.network, data.modes.iter().any(|mode| mode.labels.is_some()));
        let has_fills = network.is_cp()
            || !data.descriptors.is_empty() && limits::cells(data.tensor.shape()) <= COMPARED_CELLS
            || has_labels && limits::cells(data.tensor.shape()) <= EAGER_CELLS;
        if !has_fills && limits::cells(data.tensor.shape()) > COMPARED_CELLS {
            return report.into();
        }
        let reconstruction = Reconstruction::new(network);
        let tiling = has_fills.then(|| Tiling::of(&report, &reconstruction));
        tiling.iter().for_each(|tiling| report.record_fills_until(tiling, data, &is_late));
        report.record_totals(&reconstruction, data, &is_late);
        let tiling = tiling.map_or_else(OnceLock::new, OnceLock::from);
        Self { tiling, reconstruction: reconstruction.into(), ..report.into() }
    }
}

/// The shape of an array of index by pattern, unless that is too large.
fn checked_shape(indices: usize, tiling: &Tiling) -> Result<[usize; 2], Error> {
    let shape = [indices, tiling.len()];
    limits::check_dense(&shape).map(|()| shape).map_err(Error::TooLarge)
}

impl From<Report> for Fitted {
    fn from(report: Report) -> Self {
        Self { report, reconstruction: OnceLock::new(), tiling: OnceLock::new(), patterns: OnceLock::new() }
    }
}

impl Clone for Fitted {
    fn clone(&self) -> Self {
        self.report.clone().into()
    }
}

impl PartialEq for Fitted {
    fn eq(&self, other: &Self) -> bool {
        self.report == other.report
    }
}

impl fmt::Debug for Fitted {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_tuple("Fitted").field(&self.report).finish()
    }
}
