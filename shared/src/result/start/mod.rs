//! The patterns that a run begins from, and how they meet its data.

mod written;

use std::sync::Arc;

pub(crate) use written::Line;

use super::matching::{Matching, Rows};
use super::tiling::Tiling;
use super::{Report, Revision};
use crate::data::blocks::Sides;
use crate::data::totals::surprise;
use crate::data::{Data, Error, Reconstruction};
use crate::settings::{Aim, Model, Rank, Ranks, Request, SolverKind, Weight};

/// An earlier result, or patterns that a person wrote. Either is matched with the data by label.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Start(pub(crate) Arc<Source>);

#[derive(Debug, PartialEq)]
pub(crate) enum Source {
    Result(Box<Report>),
    Written(Vec<Line>),
}

/// A pattern of a start or of an earlier result, in the indices of other data.
#[derive(Clone)]
pub(crate) struct Precedent {
    pub number: u32,
    pub name: Option<String>,
    pub is_kept: bool,
    /// That of a group which a search found, on its own data.
    pub evidence: Option<f64>,
    /// Any may be empty.
    pub sides: Sides,
}

pub(crate) struct Precedents {
    pub patterns: Vec<Precedent>,
    /// Its notes say which labels the data lacks.
    pub past: Revision,
}

impl Precedent {
    pub fn has_columns(&self) -> bool {
        self.sides[1..].iter().all(|side| !side.is_empty())
    }
}

impl Start {
    /// `None` for written patterns.
    pub fn report(&self) -> Option<&Report> {
        match &*self.0 {
            Source::Result(report) => Some(report),
            Source::Written(_) => None,
        }
    }

    pub(crate) fn matched(&self, data: &Data) -> Result<Precedents, Error> {
        let unfit = |fault| Error::Mismatch(format!("the data does not fit the start: {fault}"));
        let report = match &*self.0 {
            Source::Written(lines) => return written::matched(lines, data).map_err(unfit),
            Source::Result(report) if report.document.network.is_cp() => report,
            Source::Result(_) => {
                return Err(Error::Settings(
                    "only a result of the network matrix or cp can be a start".into(),
                ));
            }
        };
        let tiling = Tiling::of(report, &Reconstruction::new(&report.document.network));
        let matching = report.matching(data).map_err(unfit)?;
        let mut past = report.past(&tiling);
        past.notes = matching.lost_columns(&report.document.modes(), &tiling.blocks);
        Ok(Precedents { patterns: report.precedents(&tiling, &matching), past })
    }
}

impl From<Report> for Start {
    fn from(report: Report) -> Self {
        Self(Arc::new(Source::Result(Box::new(report.with_data(None)))))
    }
}

impl Report {
    /// The settings of a run that goes on from this one: its own, with the aim and the weight that it chose.
    /// D-Wave costs money, so that solver must be asked for again.
    pub fn sequel(&self) -> Request {
        let rank = || Ranks::Fixed(vec![self.document.network.rank()]);
        let mut request = self.asked().unwrap_or_else(|| Request::new(Model::Cp, rank()));
        if !request.model.takes_lists() {
            request.model = Model::Auto;
        }
        if request.settings.solver == SolverKind::Dwave {
            request.settings.solver = SolverKind::Auto;
        }
        request.aim = if self.groups.is_some() { Aim::Groups } else { Aim::Rebuild };
        if self.groups.is_none() && request.rank() != Rank::Exact {
            request.objective.weight = Weight::Fixed(self.weight());
        }
        request
    }

    /// With its own rows if the data has any of those, and otherwise with all rows taken for new.
    pub(crate) fn matching(&self, data: &Data) -> Result<Matching, String> {
        let with = |rows| Matching::new(&self.document.modes(), &self.document.network.shape(), data, rows);
        with(Rows::Own).or_else(|_| with(Rows::New))
    }

    /// Its numbers and its edits, even if it has no revision yet.
    pub(crate) fn past(&self, tiling: &Tiling) -> Revision {
        let count = tiling.len() as u32;
        let first = || Revision { numbers: (1..=count).collect(), highest: count, ..Revision::default() };
        self.revision.clone().unwrap_or_else(first)
    }

    pub(crate) fn precedents(&self, tiling: &Tiling, matching: &Matching) -> Vec<Precedent> {
        let (annotations, places) = (self.annotations(), matching.places());
        let precedent = |pattern: usize| {
            let (key, mut sides) = (tiling.key(pattern), vec![Vec::new(); places.len()]);
            for ((side, places), &axis) in tiling.sides(pattern).iter().zip(&places).zip(&matching.axes) {
                sides[axis] = side.iter().filter_map(|&index| places[index as usize]).collect();
                sides[axis].sort_unstable();
            }
            let (name, is_kept) = (annotations.names.get(&key).cloned(), annotations.kept.contains(&key));
            let evidence = self
                .group(pattern)
                .filter(|group| !group.by_hand && group.returns > 0)
                .map(|group| surprise(group.ones as f64, group.expected, group.cells as f64));
            Precedent { number: self.number(pattern) as u32, name, is_kept, evidence, sides }
        };
        (0..tiling.len()).map(precedent).collect()
    }
}
