//! The limits and the start of a fit, in its data's indices.

use crate::data::blocks::Sides;
use crate::data::text::{counted, quoted};
use crate::data::{Data, Error};
use crate::result::matching::Lookup;
use crate::result::start::{Precedent, Precedents};
use crate::result::{Revision, Start};
use crate::settings::{Keep, Ranks, Request};

/// An index, after its mode.
pub(crate) type Column = (usize, u32);

pub(crate) struct Terms {
    pub most_per_row: usize,
    pub least_rows: usize,
    pub apart: Vec<[Column; 2]>,
    /// Those of the start, of which some may have lost all their members.
    pub precedents: Vec<Precedent>,
    /// `None` without a start.
    pub past: Option<Revision>,
}

impl Terms {
    /// `None` if there are none. It refuses what no search could meet.
    pub fn new(request: &Request, start: Option<&Start>, data: &Data) -> Result<Option<Self>, Error> {
        let (limits, refuse) = (&request.limits, |why: String| Err(Error::Settings(why)));
        match start {
            None if request.keep.is_some() => return refuse("patterns can only be kept from a start".into()),
            None if limits.is_none() => return Ok(None),
            Some(_) if !request.model.takes_lists() => {
                return refuse(format!("a start is for the networks matrix and cp, not {}", request.model));
            }
            _ => {}
        }
        let matched = start.map(|start| start.matched(data)).transpose()?;
        let (mut precedents, past) =
            matched.map_or((Vec::new(), None), |Precedents { patterns, past }| (patterns, Some(past)));
        if let Some(Keep::Numbers(numbers)) = &request.keep {
            let is_known = |&&number: &&usize| precedents.iter().any(|old| old.number as usize == number);
            if let Some(number) = numbers.iter().find(|number| !is_known(number)) {
                return refuse(format!("the start has no pattern {number} to keep"));
            }
        }
        for old in &mut precedents {
            old.is_kept = old.has_columns()
                && request.keep.as_ref().map_or(old.is_kept, |keep| match keep {
                    Keep::All => true,
                    Keep::Numbers(numbers) => numbers.contains(&(old.number as usize)),
                });
        }
        let lookup = (!limits.apart.is_empty()).then(|| Lookup::new(&data.modes, data.tensor.shape()));
        let apart = lookup.iter().flat_map(|lookup| limits.apart.iter().map(|pair| find_pair(pair, lookup)));
        let terms = Self {
            most_per_row: limits.most_per_row.unwrap_or(usize::MAX),
            least_rows: limits.least_rows.unwrap_or(1),
            apart: apart.collect::<Result<_, _>>().map_err(Error::Settings)?,
            precedents,
            past,
        };
        if let Some((old, pair)) = terms.kept().find_map(|old| Some((old, terms.clash(&old.sides)?))) {
            return refuse(format!(
                "pattern {} is kept, but holds {}",
                old.number,
                clash_in_words(pair, data)
            ));
        }
        match (&request.settings.rank, terms.kept().count()) {
            (Ranks::Fixed(rank), kept) if kept > rank[0] => refuse(format!(
                "{kept} patterns are kept, but the rank is {}; raise it, or keep fewer",
                rank[0]
            )),
            _ => Ok(Some(terms)),
        }
    }

    pub fn kept(&self) -> impl Iterator<Item = &Precedent> {
        self.precedents.iter().filter(|old| old.is_kept)
    }

    /// The kept patterns' members of a mode. They count even where they have no ones.
    pub fn kept_members(&self, mode: usize) -> impl Iterator<Item = usize> {
        self.kept()
            .filter(move |_| mode > 0)
            .flat_map(move |old| &old.sides[mode])
            .map(|&index| index as usize)
    }

    pub fn has_limits(&self) -> bool {
        self.most_per_row < usize::MAX || self.least_rows > 1 || !self.apart.is_empty()
    }

    /// Two columns of a pattern that must stay apart. Its sides are sorted.
    pub fn clash(&self, sides: &[Vec<u32>]) -> Option<[Column; 2]> {
        let holds = |&(mode, index): &Column| sides[mode].binary_search(&index).is_ok();
        self.apart.iter().copied().find(|pair| pair.iter().all(holds))
    }

    /// The first limit that these patterns break, given their numbers.
    pub fn breach(&self, patterns: &[Sides], numbers: &[u32], data: &Data) -> Option<String> {
        let mut seats = vec![0; data.tensor.shape()[0]];
        for (sides, number) in patterns.iter().zip(numbers) {
            if let Some(pair) = self.clash(sides) {
                return Some(format!("pattern {number} would hold {}", clash_in_words(pair, data)));
            }
            if self.least_rows > sides[0].len().max(1) {
                let (rows, least) = (counted(sides[0].len() as u64, "row"), self.least_rows);
                return Some(format!("pattern {number} would have {rows}, and a pattern must have {least}"));
            }
            sides[0].iter().for_each(|&row| seats[row as usize] += 1);
        }
        let row = seats.iter().position(|&seats| seats > self.most_per_row)?;
        let (name, most) = (name((0, row as u32), data), self.most_per_row);
        Some(format!("{name} would be in {} patterns, and a row may join {most}", seats[row]))
    }
}

/// `"ana"`, or `row 7` without labels.
pub(crate) fn name((mode, index): Column, data: &Data) -> String {
    match (&data.modes[mode].labels, mode) {
        (Some(labels), _) => quoted(&labels[index as usize]),
        (None, 0) => format!("row {}", index + 1),
        (None, _) => format!("column {}", index + 1),
    }
}

pub(crate) fn clash_in_words([one, other]: [Column; 2], data: &Data) -> String {
    format!("both {} and {}, which must stay apart", name(one, data), name(other, data))
}

fn find_pair(text: &str, lookup: &Lookup) -> Result<[Column; 2], String> {
    let halves = || text.match_indices(',').map(|(at, _)| [&text[..at], &text[at + 1..]]);
    match halves().find_map(|[one, other]| Some([lookup.column(one)?, lookup.column(other)?])) {
        Some([one, other]) if one == other => {
            Err(format!("{} names one column twice, which cannot stay apart from itself", quoted(text)))
        }
        Some(pair) => Ok(pair),
        None => Err(match halves().flatten().find(|label| lookup.column(label).is_none()) {
            Some(label) => format!("the data has no column {} to keep apart", quoted(label)),
            None => format!("columns to keep apart come in pairs such as A,B, and {} is none", quoted(text)),
        }),
    }
}
