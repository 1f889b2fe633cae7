//! Two results' patterns, matched.

use super::{Review, ReviewTable, few};
use crate::data::nouns::things;
use crate::data::sparse::{SparseCells, Tensor};
use crate::data::text::{counted, grouped};
use crate::data::{Data, Error, Mode};
use crate::estimator::Fitted;
use crate::explain::export::Sheet;
use crate::result::succession::predecessors;

const SHOWN: usize = 200;

/// The labels of each mode.
type Members = Vec<Vec<String>>;

/// A pattern of either result.
struct Change {
    title: String,
    /// Its number in the earlier result, where that is another.
    was: Option<usize>,
    /// `joined` and `left`, or else `new` or `gone`.
    members: Vec<(&'static str, Members)>,
}

impl Fitted {
    /// Matches this result's patterns with an earlier one's by their labels, and tells who joined and left each, and
    /// which are new or gone. The CSV has `pattern,change,mode,label`.
    pub fn changes_since(&self, earlier: &Fitted) -> Result<Review, Error> {
        let (old, new, blocks) = (earlier.report(), self.report(), &self.tiling().blocks);
        let cells = SparseCells::new(&blocks.shape, Vec::new(), Vec::new())
            .expect("a result's shape is within the limits");
        let frame = Data { modes: new.document.modes(), ..Tensor::from(cells).into() };
        let matching = old.matching(&frame).map_err(|fault| {
            Error::Mismatch(format!("the later result is not of the earlier one's data: {fault}"))
        })?;
        let (precedents, places, old_modes) =
            (old.precedents(earlier.tiling(), &matching), matching.places(), old.document.modes());
        // Only a result with a past has numbers that mean the same.
        let is_own =
            |number: u32, block: usize| new.revision.is_some() && number as usize == new.number(block);
        let has_past = |block: usize| {
            precedents
                .iter()
                .any(|old| is_own(old.number, block) && old.sides[1..] == blocks.sides[block][1..])
        };
        let is_sequel = 2 * (0..blocks.sides.len()).filter(|&block| has_past(block)).count()
            >= blocks.sides.len().min(precedents.len());
        let found = predecessors(&precedents, blocks, |old, block| is_sequel && is_own(old.number, block));

        let labels = |mode: &Mode, indices: &mut dyn Iterator<Item = &u32>| {
            Vec::from_iter(indices.map(|&index| mode.label(index as usize)))
        };
        let joined = |block: usize, had: Option<usize>| -> Members {
            let side = |(mode, side): (usize, &Vec<u32>)| {
                let is_new = |index: &&u32| {
                    had.is_none_or(|had| precedents[had].sides[mode].binary_search(index).is_err())
                };
                labels(&frame.modes[mode], &mut side.iter().filter(is_new))
            };
            blocks.sides[block].iter().enumerate().map(side).collect()
        };
        let left = |had: usize, block: Option<usize>| -> Members {
            let mut members = vec![Vec::new(); places.len()];
            for (mode, (side, &axis)) in earlier.tiling().sides(had).iter().zip(&matching.axes).enumerate() {
                let stays = |index: u32| {
                    block
                        .zip(places[mode][index as usize])
                        .is_some_and(|(block, place)| blocks.factors[axis].get(place as usize, block))
                };
                members[axis] = labels(&old_modes[mode], &mut side.iter().filter(|&&index| !stays(index)));
            }
            members
        };
        let now =
            new.titles(self.tiling()).into_iter().zip(&found).enumerate().map(|(block, (title, &had))| {
                Change {
                    title,
                    was: had.map(|had| old.number(had)).filter(|&number| number != new.number(block)),
                    members: match had {
                        Some(own) => vec![("joined", joined(block, had)), ("left", left(own, Some(block)))],
                        None => vec![("new", joined(block, None))],
                    },
                }
            });
        let gone = old
            .titles(earlier.tiling())
            .into_iter()
            .enumerate()
            .filter(|(had, _)| !found.contains(&Some(*had)));
        let gone =
            gone.map(|(had, title)| Change { title, was: None, members: vec![("gone", left(had, None))] });
        Ok(review(&Vec::from_iter(now.chain(gone)), &frame.modes))
    }
}

fn review(changes: &[Change], modes: &[Mode]) -> Review {
    let (mut sheet, mut rows) = (Sheet::new(["pattern", "change", "mode", "label"]), Vec::new());
    let (mut moved, mut same) = ([0; 2], 0);
    for Change { title, was, members } in changes {
        let mut row = vec![
            title.clone(),
            was.map_or(String::new(), |number| format!("was {number}")),
            String::new(),
            String::new(),
        ];
        for (change, members) in members {
            let lists = modes.iter().zip(members).filter(|(_, labels)| !labels.is_empty());
            lists.clone().for_each(|(mode, labels)| {
                labels.iter().for_each(|label| sheet.row([title, *change, &mode.name, label]))
            });
            let lists = lists
                .map(|(mode, labels)| format!("{}: {}", things(&mode.name), few(labels.iter().cloned())));
            let is_loss = usize::from(["left", "gone"].contains(change));
            row[2 + is_loss] = Vec::from_iter(lists).join("; ");
            match *change {
                "new" | "gone" => row[1] = (*change).into(),
                _ => moved[is_loss] += members.iter().map(Vec::len).sum::<usize>() as u64,
            }
        }
        same += u64::from(row[2..].iter().all(String::is_empty));
        rows.extend(row[1..].iter().any(|cell| !cell.is_empty()).then_some(row));
    }
    let count = |kind: &str| changes.iter().filter(|change| change.members[0].0 == kind).count() as u64;
    let mut notes = vec![format!(
        "{} matched, {} of them unchanged: {} joined one, and {} left. New: {}. Gone: {}.",
        counted(count("joined"), "pattern"),
        grouped(same),
        counted(moved[0], "member"),
        grouped(moved[1]),
        grouped(count("new")),
        grouped(count("gone"))
    )];
    let renumbered = Vec::from_iter(
        changes.iter().filter_map(|change| Some(format!("{} was {}", change.title, change.was?))),
    );
    notes.extend(
        (!renumbered.is_empty())
            .then(|| format!("Matched under another number: {}.", few(renumbered.into_iter()))),
    );
    let table =
        ReviewTable::new("What changed", &["Pattern", "Match", "Joined", "Left"], SHOWN, rows.into_iter());
    Review { notes, tables: table.into_iter().collect(), csv: sheet.finish() }
}
