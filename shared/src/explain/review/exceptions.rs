//! What the patterns miss or over-grant, the most surprising first.
//!
//! An exception is surprising if few of the row's *peers* share it. Those are the other rows of one of its patterns,
//! whichever makes it look most usual.

use rustc_hash::FxHashMap;

use super::{Review, ReviewTable, few};
use crate::data::bits::words;
use crate::data::blocks::Blocks;
use crate::data::sparse::{Tensor, coordinates};
use crate::data::text::{counted, grouped};
use crate::data::{Data, Error, Reconstruction, limits};
use crate::estimator::Fitted;
use crate::explain::export::Sheet;
use crate::result::matching::{Matching, Presence};

const SHOWN: usize = 50;
/// Nobody reviews more, and each takes a hundred bytes.
const MAX_EXCEPTIONS: u64 = 5_000_000;
const KINDS: [&str; 2] = ["missed", "over-granted"];

struct Exception {
    /// Its row, and its position within that.
    lines: [u64; 2],
    /// Among the [`KINDS`].
    kind: usize,
    /// Without one, the peers are all other rows.
    pattern: Option<usize>,
    /// The peers with the same exception, and all whose cell is known.
    alike: u64,
    peers: u64,
    /// In bits.
    surprise: f64,
}

impl Fitted {
    /// Of the result's own data, or of a later file. That is matched by label: its new rows join the patterns that
    /// fit them, its new columns are in none, and what it lacks is left out.
    pub fn exceptions(&self, data: &Data) -> Result<Review, Error> {
        let unfit = |fault| Error::Mismatch(format!("the data does not fit the result: {fault}"));
        let mut matching = self.report().matching(data).map_err(unfit)?;
        // A column that is gone must not keep a new row out of a pattern.
        matching
            .presence
            .iter_mut()
            .flatten()
            .filter(|own| **own == Presence::Denied)
            .for_each(|own| *own = Presence::Missing);
        let (blocks, newcomers) = self.blocks_on(data, &matching)?;
        let errors = blocks.fit(&data.tensor).errors();
        if errors > MAX_EXCEPTIONS {
            return Err(Error::TooLarge(format!(
                "{} exceptions are above the limit of 5 million",
                grouped(errors)
            )));
        }
        let mut exceptions = judged(&blocks, &data.tensor)?;
        exceptions.sort_by(|a, b| b.surprise.total_cmp(&a.surprise).then(a.lines.cmp(&b.lines)));
        let mut review = review(&exceptions, data, &self.report().titles(self.tiling()));
        review.notes.extend(
            (newcomers > 0)
                .then(|| format!("{} joined whichever patterns fit.", counted(newcomers, "new row"))),
        );
        review.notes.extend(matching.lost_columns(&self.report().document.modes(), &self.tiling().blocks));
        Ok(review)
    }

    /// The patterns in the data's indices, and the number of rows that they were new to.
    fn blocks_on(&self, data: &Data, matching: &Matching) -> Result<(Blocks, u64), Error> {
        let (report, tiling, axis) = (self.report(), self.tiling(), matching.axes[0]);
        if !tiling.is_whole() {
            return Err(Error::TooLarge(
                "this tree has too many patterns to list; export its disagreements".into(),
            ));
        }
        let mut sides = Vec::from_iter(report.precedents(tiling, matching).into_iter().map(|old| old.sides));
        let is_new = |&row: &usize| matching.indices[0].get(row).is_none_or(Option::is_none);
        let new = Vec::from_iter((0..data.tensor.shape()[axis]).filter(is_new));
        if !new.is_empty() {
            let seats = report.place_rows(tiling, data, matching, &|row| is_new(&row))?;
            new.iter().for_each(|&row| {
                seats[row].iter().for_each(|seat| sides[seat.pattern][axis].push(row as u32))
            });
            sides.iter_mut().for_each(|sides| sides[axis].sort_unstable());
        }
        Ok((Blocks::new(data.tensor.shape(), sides), new.len() as u64))
    }
}

fn judged(blocks: &Blocks, tensor: &Tensor) -> Result<Vec<Exception>, Error> {
    let (shape, seats) = (tensor.shape(), &blocks.factors[0]);
    let length = limits::cells(&shape[1..]);
    // For each position with an exception: the rows of those, of the ones, and of the missing cells.
    let mut columns = FxHashMap::<u64, [Vec<u32>; 3]>::default();
    for at in Reconstruction::new(&blocks.network()).disagreements(tensor)? {
        columns.entry(at % length).or_default()[0].push((at / length) as u32);
    }
    for (list, cells) in [(1, tensor.ones()), (2, tensor.missing())] {
        cells.for_each(|at| {
            columns
                .get_mut(&(at % length))
                .into_iter()
                .for_each(|lists| lists[list].push((at / length) as u32))
        });
    }
    let (mut exceptions, mut cell, mut holders) = (Vec::new(), vec![0; shape.len()], vec![0; seats.stride()]);
    for (place, [wrong, ones, missing]) in columns {
        let mut counts = FxHashMap::<usize, [u64; 2]>::default();
        for (list, rows) in [&ones, &missing].into_iter().enumerate() {
            let patterns = rows.iter().flat_map(|&row| words::positions(seats.row(row as usize)));
            patterns.for_each(|pattern| counts.entry(pattern).or_default()[list] += 1);
        }
        for row in wrong {
            let kind = usize::from(ones.binary_search(&row).is_err());
            coordinates(u64::from(row) * length + place, shape, &mut cell);
            blocks.read_pattern(&cell, &mut holders);
            let among = |pattern, rows: usize, [ones, missing]: [u64; 2], prior: f64| {
                let known = rows as u64 - missing;
                let (alike, peers) = ([ones, known - ones][kind] - 1, known - 1);
                let surprise = -libm::log2((alike as f64 + prior) / (peers as f64 + 1.0));
                Exception { lines: [row.into(), place], kind, pattern, alike, peers, surprise }
            };
            let overall = among(None, shape[0], [ones.len() as u64, missing.len() as u64], 0.5);
            // A few peers say little, so a missed one counts one more, who is like all the others.
            let prior = [libm::exp2(-overall.surprise), 0.5][kind];
            let patterns = words::positions([seats.row(row as usize), &holders][kind]).map(|pattern| {
                among(
                    Some(pattern),
                    blocks.sides[pattern][0].len(),
                    counts.get(&pattern).copied().unwrap_or_default(),
                    prior,
                )
            });
            exceptions.push(patterns.min_by(|a, b| a.surprise.total_cmp(&b.surprise)).unwrap_or(overall));
        }
    }
    Ok(exceptions)
}

fn review(exceptions: &[Exception], data: &Data, titles: &[String]) -> Review {
    let (shape, names) =
        (data.tensor.shape(), Vec::from_iter(data.modes.iter().map(|mode| mode.name.as_str())));
    let labels = |[row, place]: [u64; 2]| {
        let mut cell = vec![0; shape.len()];
        coordinates(place, shape, &mut cell);
        cell[0] = row as usize;
        Vec::from_iter(data.modes.iter().zip(cell).map(|(mode, index)| mode.label(index)))
    };
    let name = |exception: &Exception, side: usize| {
        let labels = labels(exception.lines);
        [&labels[..1], &labels[1..]][side].join(" × ")
    };
    // For the rows and for the columns: each one's exceptions, in the order of its most surprising.
    let lines = [0, 1].map(|side| {
        let (mut places, mut lists) = (FxHashMap::default(), Vec::<Vec<&Exception>>::new());
        for exception in exceptions {
            let place = *places.entry(exception.lines[side]).or_insert(lists.len());
            lists.resize(lists.len().max(place + 1), Vec::new());
            lists[place].push(exception);
        }
        (places, lists)
    });
    let heads = ["exception", "pattern", "peers alike", "peers", "surprise", "in this row", "in this column"];
    let mut sheet = Sheet::new(names.iter().chain(&heads));
    for own in exceptions {
        let [in_row, in_column] =
            [0, 1].map(|side| lines[side].1[lines[side].0[&own.lines[side]]].len().to_string());
        let pattern = own.pattern.map_or(String::new(), |pattern| titles[pattern].clone());
        let figures =
            [own.alike.to_string(), own.peers.to_string(), format!("{:.2}", own.surprise), in_row, in_column];
        sheet.row(labels(own.lines).into_iter().chain([KINDS[own.kind].into(), pattern]).chain(figures));
    }
    let table = |side: usize| {
        let row = |list: &Vec<&Exception>| {
            let [missed, over] = [0, 1].map(|kind| {
                let own = Vec::from_iter(list.iter().filter(|exception| exception.kind == kind));
                few(own.into_iter().map(|exception| name(exception, 1 - side)))
            });
            let Exception { alike, peers, pattern, .. } = *list[0];
            let among = pattern.map_or("the data".into(), |pattern| format!("pattern {}", titles[pattern]));
            let reason = format!("{} of {} in {among}", grouped(alike), counted(peers, "other"));
            vec![few([name(list[0], side)].into_iter()), missed, over, reason]
        };
        let heads = [
            &[&names[..1], &names[1..]][side].join(" × "),
            "Missed",
            "Over-granted",
            "Who shares the rarest",
        ];
        ReviewTable::new(["By row", "By column"][side], &heads, SHOWN, lines[side].1.iter().map(row))
    };
    let missed = exceptions.iter().filter(|exception| exception.kind == 0).count();
    let outcome = match exceptions.len() {
        0 => "There are no exceptions: the patterns give every row just what it has.".into(),
        all => format!(
            "The patterns miss {} and over-grant {}, in {} and {}.",
            counted(missed as u64, "one"),
            grouped((all - missed) as u64),
            counted(lines[0].1.len() as u64, "row"),
            counted(lines[1].1.len() as u64, "column")
        ),
    };
    Review { notes: vec![outcome], tables: (0..2).filter_map(table).collect(), csv: sheet.finish() }
}
