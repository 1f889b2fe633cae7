//! Changing a result's patterns by hand.

use super::{AsData, Fitted};
use crate::data::blocks::Blocks;
use crate::data::cost::Fit;
use crate::data::{Data, Error};
use crate::result::tiling::key;
use crate::result::{Report, Revision};
use crate::search::{Terms, groups};

/// A pattern goes by the [number](super::Pattern::number) on its card. Modes and indices count from 0.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Edit {
    Drop(usize),
    /// The first takes all members of the second, which goes.
    Merge(usize, usize),
    Add {
        pattern: usize,
        mode: usize,
        index: usize,
    },
    Remove {
        pattern: usize,
        mode: usize,
        index: usize,
    },
}

impl Fitted {
    /// The result with one change, and its figures counted again on its data. A pattern that is changed is
    /// [kept](crate::run::Annotations::kept) from then on. A change that breaks one of the result's limits is refused.
    pub fn edit(&self, edit: Edit, data: &impl AsData) -> Result<Self, Error> {
        let (given, mut report, tiling) = (data.as_data()?, self.report().clone(), self.tiling());
        let refuse = |why: String| Error::Settings(why);
        if !self.network().is_cp() {
            return Err(refuse("only the patterns of the networks matrix and cp can be edited".into()));
        }
        let alignment = report.document.align(&given).map_err(Error::Mismatch)?;
        let (data, mut past, mut sides) =
            (alignment.or(&given), report.past(tiling), tiling.blocks.sides.clone());
        let place = |number: usize| {
            let found = past.numbers.iter().position(|&own| own as usize == number);
            found.ok_or_else(|| refuse(format!("there is no pattern {number}")))
        };
        let (changed, gone) = match edit {
            Edit::Drop(pattern) => (None, Some(place(pattern)?)),
            Edit::Merge(one, other) if one == other => {
                return Err(refuse("a pattern cannot be merged with itself".into()));
            }
            Edit::Merge(one, other) => {
                let (one, other) = (place(one)?, place(other)?);
                for (side, more) in sides[one].iter_mut().zip(tiling.sides(other)) {
                    side.extend(more);
                    side.sort_unstable();
                    side.dedup();
                }
                (Some(one), Some(other))
            }
            Edit::Add { pattern, mode, index } | Edit::Remove { pattern, mode, index } => {
                let is_known = data.tensor.shape().get(mode).is_some_and(|&size| index < size);
                let side = sides[place(pattern)?].get_mut(mode).filter(|_| is_known);
                let side =
                    side.ok_or_else(|| refuse(format!("the data has no index {index} in mode {mode}")))?;
                match (edit, side.binary_search(&(index as u32))) {
                    (Edit::Add { .. }, Err(at)) => side.insert(at, index as u32),
                    (Edit::Add { .. }, _) => {
                        return Err(refuse(format!("pattern {pattern} has that member already")));
                    }
                    (_, Err(_)) => return Err(refuse(format!("pattern {pattern} has no such member"))),
                    _ if side.len() == 1 => {
                        return Err(refuse(
                            "that is the last of its kind here; drop the pattern instead".into(),
                        ));
                    }
                    (_, Ok(at)) => _ = side.remove(at),
                }
                (Some(place(pattern)?), None)
            }
        };
        let mut annotations = report.annotations();
        let names = [changed, gone].map(|pattern| annotations.names.remove(&tiling.key(pattern?)));
        [changed, gone]
            .into_iter()
            .flatten()
            .for_each(|pattern| _ = annotations.kept.remove(&tiling.key(pattern)));
        if let Some(pattern) = changed {
            let key = key(&sides[pattern]);
            annotations.names.extend(names.into_iter().flatten().next().map(|name| (key.clone(), name)));
            annotations.kept.insert(key);
        }
        if let Some(found) = report.groups.as_mut().map(|groups| &mut groups.found) {
            changed
                .into_iter()
                .for_each(|pattern| found[pattern] = groups::measure_by_hand(data, &sides[pattern]));
            for group in found.iter_mut() {
                let parent = group.parent.filter(|&parent| ![changed, gone].contains(&Some(parent)));
                group.parent =
                    parent.map(|parent| parent - usize::from(gone.is_some_and(|gone| gone < parent)));
            }
            gone.into_iter().for_each(|pattern| drop(found.remove(pattern)));
        }
        if let Some(pattern) = gone {
            sides.remove(pattern);
            past.numbers.remove(pattern);
        }
        if let Some(terms) =
            report.request.as_ref().map(|request| Terms::new(request, None, data)).transpose()?.flatten()
        {
            terms.breach(&sides, &past.numbers, data).map_or(Ok(()), |breach| Err(refuse(breach)))?;
        }
        report.revision = Some(Revision { edits: past.edits.saturating_add(1), notes: Vec::new(), ..past });
        report.replace_blocks(&Blocks::new(data.tensor.shape(), sides), data);
        report.annotate(annotations);
        Ok(Self::from(report.in_lowest_format()).compared_with(data, None))
    }
}

impl Report {
    /// Forgets all that was true of the network that the search found.
    fn replace_blocks(&mut self, blocks: &Blocks, data: &Data) {
        let (fit, document) = (Fit { weight: self.weight(), ..blocks.fit(&data.tensor) }, &mut self.document);
        (document.network, document.errors, document.ranks) = (blocks.network(), fit.errors(), Vec::new());
        if let Some(input) = &mut document.input {
            (input.known, input.ones) = (data.tensor.count_known(), fit.ones);
        }
        (self.fit, self.compared, self.totals, self.lower_bound, self.holdout) =
            (Some(fit), None, None, None, None);
        (self.patterns, self.profiles) = Default::default();
    }
}
