//! What sets each pattern's rows apart, where that is beyond chance.

use std::borrow::Cow;
use std::cmp::Reverse;

use serde::{Deserialize, Serialize};

use super::Story;
use crate::data::Error;
use crate::data::nouns::things;
use crate::data::text::{counted, grouped, shortened, whole_share};
use crate::explain::export::Sheet;
use crate::result::{HANDFUL, Profile};

/// If no column had to do with any pattern, at most this share of results would say that one has.
const FALSE_ALARMS: f64 = 0.01;
/// A difference is worth a sentence from so many points on, or from the second if one share is twice the other.
const NOTABLE: [f64; 2] = [0.05, 0.01];
const SENTENCES: usize = 3;
/// What a page's table has room for. The CSV has them all.
const MOST_PATTERNS: usize = 200;
const MOST_VALUES: usize = 30;

/// All patterns against one describing column.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Breakdown {
    pub values: Vec<String>,
    /// The share of all rows with each value.
    pub all: Vec<f64>,
    /// For each pattern, the share of its rows with each value, and whether that is beyond chance. Empty if
    /// its figures are withheld.
    pub patterns: Vec<Vec<(f64, bool)>>,
    pub caption: String,
}

/// A value that a pattern's rows have more often than the others do, or less often.
pub(crate) struct Difference {
    pub pattern: usize,
    profile: usize,
    place: usize,
    /// The mode that the column describes.
    pub mode: usize,
    pub column: String,
    pub value: String,
    /// Inside, and among the others.
    pub shares: [f64; 2],
    /// Whether those leave the blanks out, as one side has many more.
    pub is_among_answers: bool,
    log_chance: f64,
}

impl Difference {
    fn sentence(&self, story: &Story) -> String {
        let whose = match story.items() == Some(1) && self.mode == 0 {
            true => String::new(),
            false => format!(" of its {}", things(&story.shown[self.mode].name)),
        };
        let ([inside, others], value) = (self.shares.map(whole_share), shortened(&self.value, 60));
        let what = match shortened(&self.column, 90) {
            column if self.column.contains(['?', '？']) => format!("answer “{value}” to “{column}”"),
            column => format!("have {column} “{value}”"),
        };
        let base = if self.is_among_answers { "Leaving blanks out, " } else { "" };
        format!("{base}{inside}{whose} {what}, against {others} of the others.")
    }
}

impl Story<'_> {
    /// Counted from the data if that has describing columns, and else as the result holds them.
    pub(crate) fn profiles(&self) -> Cow<'_, [Profile]> {
        match self.described_data() {
            Some(data) => Profile::all_of(self.tiling, data).into(),
            None => Cow::from(&self.report.profiles),
        }
    }

    /// A pattern's counts, and its rows and the other rows. A result from elsewhere may contradict itself.
    fn counts<'p>(&self, profile: &'p Profile, pattern: usize) -> Option<(&'p [u32], [u32; 2])> {
        let counts = profile.inside.get(pattern).filter(|_| pattern < self.tiling.len())?.as_ref()?;
        let rows = self.tiling.sides(pattern)[profile.mode].len() as u32;
        let sizes = [rows, self.tiling.blocks.shape[profile.mode] as u32 - rows];
        let (inside, all) = (counts.iter().sum::<u32>(), profile.all.iter().sum::<u32>());
        (inside <= sizes[0] && all - inside <= sizes[1]).then_some((counts, sizes))
    }

    /// Those beyond chance, by Fisher's exact test with Bonferroni's correction, and the comparisons that were
    /// made. Each pattern's surest come first, and what its rows have before what they lack.
    pub(crate) fn differences(&self, profiles: &[Profile]) -> (Vec<Difference>, u64) {
        let (mut found, mut comparisons) = (Vec::new(), 0);
        for (nth, profile) in profiles.iter().enumerate().filter(|(_, profile)| profile.values.len() > 1) {
            for pattern in 0..profile.inside.len() {
                let Some((counts, sizes)) = self.counts(profile, pattern) else { continue };
                // Of two values, one says what the other does.
                comparisons += if counts.len() == 2 { 1 } else { counts.len() as u64 };
                // Whoever left a survey early is in no pattern and has no age, so blanks are not tested.
                let inside: u32 = counts.iter().sum();
                let answers = [inside, profile.all.iter().sum::<u32>() - inside];
                let [own, others] = shares(answers, sizes);
                let is_among_answers = (own - others).abs() > NOTABLE[0];
                for (place, (&count, &all)) in counts.iter().zip(&profile.all).enumerate() {
                    let rows = [count, all - count];
                    let said = shares(rows, if is_among_answers { answers } else { sizes });
                    if is_notable(said) && is_notable(shares(rows, answers)) {
                        found.push((nth, pattern, place, said, is_among_answers, log_chance(rows, answers)));
                    }
                }
            }
        }
        found.retain(|&(.., log_chance)| log_chance < libm::log(FALSE_ALARMS / comparisons as f64));
        let difference = |(profile, pattern, place, shares, is_among_answers, log_chance)| {
            let own: &Profile = &profiles[profile];
            let (column, value) = (self.column_name(&own.column), String::clone(&own.values[place]));
            Difference {
                pattern,
                profile,
                place,
                mode: own.mode,
                column,
                value,
                shares,
                is_among_answers,
                log_chance,
            }
        };
        let mut found = Vec::from_iter(found.into_iter().map(difference));
        let rank = |found: &Difference| (found.pattern, found.shares[0] < found.shares[1]);
        found.sort_by(|a, b| rank(a).cmp(&rank(b)).then(a.log_chance.total_cmp(&b.log_chance)));
        (found, comparisons)
    }

    /// The sentences of each pattern, at most one for a column; and the columns, the most telling first.
    pub(super) fn who(&self) -> (Vec<Vec<String>>, Vec<(usize, String)>) {
        let (profiles, mut sentences) = (self.profiles(), vec![Vec::new(); self.tiling.len()]);
        let (differences, mut evidence) = (self.differences(&profiles).0, vec![0.0f64; profiles.len()]);
        for of_pattern in differences.chunk_by(|a, b| a.pattern == b.pattern) {
            let mut is_told = vec![false; profiles.len()];
            let firsts =
                of_pattern.iter().filter(|found| !std::mem::replace(&mut is_told[found.profile], true));
            sentences[of_pattern[0].pattern].extend(firsts.take(SENTENCES).map(|found| found.sentence(self)));
            of_pattern
                .iter()
                .for_each(|found| evidence[found.profile] = evidence[found.profile].min(found.log_chance));
        }
        let mut columns =
            Vec::from_iter(profiles.iter().map(|profile| self.column_name(&profile.column)).enumerate());
        columns.sort_by(|a, b| evidence[a.0].total_cmp(&evidence[b.0]));
        (sentences, columns)
    }

    /// `column` is the number that [`Overview::describing`](super::Overview::describing) gives it.
    pub fn breakdown(&self, column: usize) -> Option<Breakdown> {
        let profiles = self.profiles();
        let (profile, (mut differences, comparisons)) = (profiles.get(column)?, self.differences(&profiles));
        differences.retain(|found| found.profile == column);
        let mut places = Vec::from_iter(0..profile.values.len());
        places.sort_by_key(|&place| {
            (differences.iter().all(|found| found.place != place), Reverse(profile.all[place]))
        });
        places.truncate(MOST_VALUES);
        places.sort_unstable();
        let size = self.tiling.blocks.shape[profile.mode] as f64;
        let row = |pattern: usize| {
            let Some((counts, [rows, _])) = self.counts(profile, pattern) else { return Vec::new() };
            let is_found =
                |place| differences.iter().any(|found| (found.pattern, found.place) == (pattern, place));
            places
                .iter()
                .map(|&place| (f64::from(counts[place]) / f64::from(rows), is_found(place)))
                .collect()
        };
        let patterns = Vec::from_iter((0..self.tiling.len().min(MOST_PATTERNS)).map(row));
        let (rows, shown) =
            (things(&self.shown[profile.mode].name), places.iter().map(|&place| profile.all[place]));
        let rest = size - shown.map(f64::from).sum::<f64>();
        let sentences = [
            Some(format!("The share of each pattern’s {rows} with each value.")),
            Some(format!(
                "{} beyond chance, allowing for the {} of all patterns and columns.",
                if differences.is_empty() {
                    "No difference here is"
                } else {
                    "Arrows mark the differences that are"
                },
                counted(comparisons, "comparison")
            )),
            (rest > 0.0).then(|| {
                format!("{} of all {rows} are blank or have a rarer value.", whole_share(rest / size))
            }),
            patterns.iter().any(Vec::is_empty).then(|| withheld(&rows)),
            (self.tiling.len() > MOST_PATTERNS)
                .then(|| format!("The first {} patterns are shown.", grouped(MOST_PATTERNS as u64))),
        ];
        Some(Breakdown {
            values: places.iter().map(|&place| shortened(&profile.values[place], 60)).collect(),
            all: places.iter().map(|&place| f64::from(profile.all[place]) / size).collect(),
            patterns,
            caption: Vec::from_iter(sentences.into_iter().flatten()).join(" "),
        })
    }

    /// The share of each pattern's rows, and of the others, with each value of each describing column. With it
    /// comes a note if some patterns have no figures.
    pub fn profiles_csv(&self) -> Result<(Vec<u8>, Option<String>), Error> {
        let (profiles, mut sheet) =
            (self.profiles(), Sheet::new(["pattern", "column", "value", "inside", "outside"]));
        if profiles.is_empty() && self.described_data().is_none() {
            return Err(Error::Data("the profiles need a column that describes the rows".into()));
        }
        let (rest, mut note) =
            (if self.described_data().is_some() { "(blank)" } else { "(blank or rare)" }, None);
        for (pattern, title) in self.report.titles(self.tiling).iter().enumerate() {
            for profile in profiles.iter() {
                let Some((counts, sizes)) = self.counts(profile, pattern) else {
                    note.get_or_insert_with(|| withheld("rows"));
                    continue;
                };
                let rows =
                    Vec::from_iter(counts.iter().zip(&profile.all).map(|(&count, all)| [count, all - count]));
                let blanks = [0, 1].map(|side| sizes[side] - rows.iter().map(|rows| rows[side]).sum::<u32>());
                let values = profile.values.iter().map(String::as_str).zip(rows);
                for (value, rows) in values.chain((blanks != [0; 2]).then_some((rest, blanks))) {
                    let [inside, outside] = shares(rows, sizes)
                        .map(|share| if share.is_nan() { String::new() } else { format!("{share:.6}") });
                    sheet.row([title, &self.column_name(&profile.column), value, &inside, &outside]);
                }
            }
        }
        Ok((sheet.finish(), note))
    }
}

fn withheld(rows: &str) -> String {
    format!(
        "Some patterns have no figures: they are too many, or without the data would tell of {HANDFUL} {rows} or fewer."
    )
}

fn shares(parts: [u32; 2], wholes: [u32; 2]) -> [f64; 2] {
    [0, 1].map(|side| f64::from(parts[side]) / f64::from(wholes[side]))
}

fn is_notable([one, other]: [f64; 2]) -> bool {
    (one - other).abs() >= NOTABLE[usize::from(one.max(other) >= 2.0 * one.min(other))]
}

/// The logarithm of twice the chance that so many rows with a value, or a more uneven split, fall on two sides
/// of these sizes.
fn log_chance(rows: [u32; 2], sizes: [u32; 2]) -> f64 {
    let [inside, outside] = shares(rows, sizes);
    let side = usize::from(inside < outside);
    let [mut richer, mut poorer, n, m] =
        [rows[side], rows[1 - side], sizes[side], sizes[1 - side]].map(f64::from);
    let choose = |n: f64, k: f64| libm::lgamma(n + 1.0) - libm::lgamma(k + 1.0) - libm::lgamma(n - k + 1.0);
    let first = choose(n, richer) + choose(m, poorer) - choose(n + m, richer + poorer);
    let (mut term, mut sum) = (1.0, 0.0);
    while term > 1e-9 {
        sum += term;
        term *= (n - richer) * poorer / ((richer + 1.0) * (m - poorer + 1.0));
        (richer, poorer) = (richer + 1.0, poorer - 1.0);
    }
    first + libm::log(2.0 * sum)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_chance_is_twice_the_hypergeometric_tail() {
        // Fisher's tea: all four cups right is 1 of 70 ways, and three or more is 17.
        for (rows, ways) in [([4, 0], 1.0), ([3, 1], 17.0), ([1, 3], 17.0)] {
            assert!((libm::exp(log_chance(rows, [4, 4])) - 2.0 * ways / 70.0).abs() < 1e-12);
        }
    }
}
