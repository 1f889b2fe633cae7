//! A pattern in words.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::runs::Scale;
use super::wording::RESPONSE;
use super::{Naming, Story, groups};
use crate::data::Mode;
use crate::data::nouns::{several, things};
use crate::data::sparse::Tensor;
use crate::data::text::{and_more, elided, grouped, quoted, shortened, unaccented, whole_share};
use crate::result::matching::Lookup;
use crate::result::tiling::{Coverage, Fill};

/// A card names a side's members up to about this many characters.
const NAMED_CHARS: usize = 170;
const NAMED: usize = NAMED_CHARS / 2;
const FEW_RANGES: usize = 3;
/// Row numbers, ids and dates say less, and get fewer.
const RANGE_CHARS: usize = 60;
const LABEL_CHARS: usize = 90;
/// The members of a side that is opened in full. The patterns' CSV has them all.
const LISTED: usize = 10_000;
/// In a title, one label stands for itself.
const TITLE_LABEL_CHARS: usize = 40;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Card {
    pub key: String,
    #[serde(default)]
    pub number: usize,
    /// `30 employees × 3 rooms × weekends, 85% filled`
    pub title: String,
    /// What its fill compares with.
    pub contrast: Option<String>,
    pub sides: Vec<Side>,
    /// The share of the network's cells that it covers together with those before it.
    pub covered: f64,
    /// Only a group has one.
    #[serde(default)]
    pub standing: Option<Standing>,
    /// The side that says what the pattern is, where the other only says who has it.
    #[serde(default)]
    pub items: Option<usize>,
    /// What sets its rows apart, beyond chance.
    #[serde(default)]
    pub who: Vec<String>,
}

impl Card {
    /// Its items, or else its title.
    pub fn heading(&self) -> String {
        self.items.and_then(|mode| self.sides.get(mode)).map_or_else(|| self.title.clone(), Side::in_words)
    }

    /// Its title, unless that is its heading.
    pub fn counts(&self) -> Option<&str> {
        self.items.map(|_| self.title.as_str())
    }

    /// The sides that are worth naming below the heading.
    pub fn other_sides(&self) -> impl Iterator<Item = &Side> {
        let sides = self.sides.iter().enumerate();
        sides.filter(|&(mode, side)| self.items != Some(mode) && !side.is_ids).map(|(_, side)| side)
    }

    /// The pattern under which it is shown.
    pub fn parent(&self) -> Option<usize> {
        Some(self.standing.as_ref()?.parent.as_ref()?.0)
    }
}

/// How a group stands against chance.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Standing {
    /// `4.2 times what the totals predict`
    pub lift: String,
    /// `Came back in 9 of 10 resamples`
    pub sureness: String,
    pub is_steady: bool,
    /// The earlier pattern, counted from 0, under which it is shown, and what it adds to that.
    pub parent: Option<(usize, String)>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Side {
    pub mode: String,
    pub size: usize,
    /// Its most telling members, or those with the most ones, or its first ranges.
    pub members: String,
    /// How many that leaves out.
    pub more: usize,
    /// For times: the percentage of members in each step, and the labels of the ends.
    pub timeline: Option<(Vec<u8>, [String; 2])>,
    /// Whether it is only the numbers or ids of those who have the items.
    #[serde(default)]
    pub is_ids: bool,
}

impl Side {
    /// `tea, milk, and 3 more`
    pub fn in_words(&self) -> String {
        and_more(&self.members, self.more as u64)
    }
}

impl Story<'_> {
    pub(super) fn cards(
        &self,
        Coverage { fresh, covered, .. }: &Coverage,
        tensor: Option<&Tensor>,
        mut who: Vec<Vec<String>>,
    ) -> Vec<Card> {
        let shape = &self.tiling.blocks.shape;
        let (scales, items) = (Vec::from_iter((0..shape.len()).map(|mode| self.scale(mode))), self.items());
        let is_ids = |mode: usize| {
            items == Some(1 - mode.min(1))
                && self.naming(mode) < Naming::Words
                && !scales[mode].as_ref().is_some_and(Scale::is_time)
        };
        let fills = tensor.map(|tensor| self.tiling.fills(tensor));
        let strengths =
            tensor.filter(|_| self.report.groups.is_none()).map(|tensor| self.tiling.strengths(tensor));
        let recorded: BTreeMap<&str, Fill> = self
            .report
            .patterns
            .iter()
            .filter_map(|record| Some((record.key.as_str(), record.fill?)))
            .collect();
        let mut so_far = 0u64;
        let card = |pattern: usize| {
            let key = self.tiling.key(pattern);
            let fill = fills.as_ref().map(|fills| fills[pattern]).or(recorded.get(key.as_str()).copied());
            let [inside, others] = fill.unwrap_or_default().densities();
            // A group's own count leaves out a diagonal that cannot have ones.
            let group = self.report.group(pattern);
            let inside = group.map(|group| group.ones as f64 / group.cells.max(1) as f64).or(inside);
            let sets = Vec::from_iter((0..shape.len()).map(|mode| Members {
                mode: &self.shown[mode],
                size: shape[mode],
                scale: scales[mode].as_ref(),
                indices: &self.tiling.sides(pattern)[mode],
                foremost: match &strengths {
                    Some(strengths) => {
                        strongest(&self.tiling.sides(pattern)[mode], &strengths[pattern][mode])
                    }
                    None => self.by_telling(pattern, mode).take(NAMED).collect(),
                },
                is_group: group.is_some(),
            }));
            let filled = inside.map(|inside| format!(", {} filled", whole_share(inside))).unwrap_or_default();
            so_far = so_far.saturating_add(fresh[pattern]);
            Card {
                key,
                number: self.report.number(pattern),
                title: Vec::from_iter(sets.iter().map(Members::in_brief)).join(" × ") + &filled,
                contrast: others.map(|others| {
                    format!("For the other {}: {}", things(&self.shown[0].name), whole_share(others))
                }),
                sides: (0..sets.len())
                    .map(|mode| Side { is_ids: is_ids(mode), ..sets[mode].side(sets[..mode].last()) })
                    .collect(),
                items,
                who: std::mem::take(&mut who[pattern]),
                covered: so_far as f64 / (*covered).max(1) as f64,
                standing: self.report.groups.as_ref().zip(group).map(|(all, group)| Standing {
                    lift: groups::lift(group.lift()),
                    sureness: groups::sureness(all, group),
                    is_steady: all.is_steady(group),
                    parent: group.parent.map(|parent| (parent, self.addition(pattern, parent))),
                }),
            }
        };
        (0..self.tiling.len()).map(card).collect()
    }

    /// When a form was sent says nothing of its answers.
    pub(super) fn scale(&self, mode: usize) -> Option<Scale<'_>> {
        let shown = Some(&self.shown[mode]).filter(|shown| shown.name != RESPONSE)?;
        Scale::of(shown, self.tiling.blocks.shape[mode])
    }

    /// The labels of a pattern, for each mode, as many as a page can list.
    pub fn members(&self, pattern: usize) -> Vec<Vec<String>> {
        let labels = |(mode, labels): (usize, &Mode)| {
            self.by_telling(pattern, mode).take(LISTED).map(|index| labels.label(index as usize)).collect()
        };
        self.shown.iter().enumerate().filter(|_| pattern < self.tiling.len()).map(labels).collect()
    }

    /// The index of a mode that a person means: by its label as it is stored or shown, or by a part that only one has.
    pub fn find_member(&self, mode: usize, text: &str) -> Result<usize, String> {
        let shape = &self.tiling.blocks.shape;
        let labels = self.modes.get(mode).ok_or("there is no such mode")?.labels.iter().flatten();
        let named = [&self.modes, &self.shown]
            .into_iter()
            .find_map(|modes| Lookup::new(modes, shape).index(mode, text));
        let wanted = unaccented(text.trim());
        let mut holding = labels.enumerate().filter(|(_, label)| unaccented(label).contains(&wanted));
        match (named, holding.next(), holding.next()) {
            (Some(index), ..) => Ok(index as usize),
            (_, Some((index, _)), None) => Ok(index),
            (_, Some((_, one)), Some((_, other))) => Err(format!(
                "{} could be {}, or {}; type more of it",
                quoted(text),
                quoted(one),
                quoted(other)
            )),
            _ => Err(format!("none of the {} is {}", things(&self.shown[mode].name), quoted(text))),
        }
    }

    /// The patterns with a label that holds this text, each with such a label. A number must match whole.
    /// Letter case and accents do not count.
    pub fn search(&self, text: &str) -> Vec<(usize, String)> {
        let text = unaccented(text.trim());
        let is_number = text.bytes().all(|byte| byte.is_ascii_digit());
        let hits = |(mode, &size): (usize, &usize)| {
            let is_hit = |label: String| {
                label == text || !(is_number && label.parse::<f64>().is_ok()) && label.contains(&text)
            };
            let is_found = |index: usize| {
                let [stored, shown] = [&self.modes, &self.shown].map(|modes| modes[mode].label(index));
                is_hit(unaccented(&stored)) || stored != shown && is_hit(unaccented(&shown))
            };
            Vec::from_iter((0..size).map(is_found))
        };
        let hits = Vec::from_iter(self.tiling.blocks.shape.iter().enumerate().map(hits));
        let found = |pattern: usize| {
            self.tiling.sides(pattern).iter().zip(&hits).zip(&self.shown).find_map(|((side, hits), mode)| {
                let &index = side.iter().find(|&&index| hits[index as usize])?;
                Some((pattern, elided(&mode.label(index as usize), LABEL_CHARS)))
            })
        };
        (0..self.tiling.len()).filter_map(found).collect()
    }

    /// As [`search`](Self::search), and then, with no label, those whose name or title holds the text.
    pub fn search_cards(&self, text: &str, cards: &[Card]) -> Vec<(usize, String)> {
        let (mut hits, names) = (BTreeMap::from_iter(self.search(text)), self.report.annotations().names);
        let text = unaccented(text.trim());
        // The numbers in a title are only counts.
        let is_number = text.bytes().all(|byte| byte.is_ascii_digit());
        for (pattern, card) in cards.iter().enumerate() {
            let words = [names.get(&card.key), Some(&card.title).filter(|_| !is_number)];
            if words.into_iter().flatten().any(|words| unaccented(words).contains(&text)) {
                hits.entry(pattern).or_default();
            }
        }
        hits.into_iter().collect()
    }
}

/// One side of a pattern.
struct Members<'a> {
    mode: &'a Mode,
    size: usize,
    scale: Option<&'a Scale<'a>>,
    indices: &'a [u32],
    /// More members than a card has room for, in the order in which to name them.
    foremost: Vec<u32>,
    is_group: bool,
}

impl Members<'_> {
    fn in_brief(&self) -> String {
        let (name, count) = (&self.mode.name, self.indices.len());
        match (self.indices, self.scale) {
            (&[index], Some(scale)) if !scale.is_time() => {
                format!(
                    "{} {}{}",
                    shortened(name, 30),
                    if self.mode.labels.is_some() { "" } else { "no. " },
                    self.mode.label(index as usize)
                )
            }
            (&[index], _) => elided(&self.mode.label(index as usize), TITLE_LABEL_CHARS),
            _ if count == self.size => format!("all {}", several(count, name)),
            (_, scale) => {
                scale.and_then(|scale| scale.phrase(self.indices)).unwrap_or_else(|| several(count, name))
            }
        }
    }

    fn side(&self, before: Option<&Self>) -> Side {
        let count = self.indices.len();
        let is_echo = |before: &Self| {
            (before.size, before.indices, &before.mode.labels) == (self.size, self.indices, &self.mode.labels)
        };
        if count > 3 && count < self.size && before.is_some_and(is_echo) {
            return Side {
                mode: self.mode.name.clone(),
                size: count,
                members: "the same".into(),
                more: 0,
                timeline: None,
                is_ids: false,
            };
        }
        // Scattered numbers say less of a group than its most telling ones do.
        let ranges = self.scale.map(|scale| scale.ranges(self.indices)).filter(|ranges| {
            !self.is_group || ranges.len() <= FEW_RANGES || self.scale.is_some_and(Scale::is_time)
        });
        let parts = ranges.unwrap_or_else(|| {
            self.foremost.iter().map(|&index| (self.mode.label(index as usize), 1)).collect()
        });
        let (mut named, mut chars, mut more) = (Vec::new(), 0, count);
        for (text, members) in parts {
            chars += text.chars().count() + 2;
            // "And 1 more" would take the room of the label.
            if chars > self.scale.map_or(NAMED_CHARS, |_| RANGE_CHARS) && !named.is_empty() && more > members
            {
                break;
            }
            named.push(elided(&text, LABEL_CHARS));
            more -= members;
        }
        let joint = if named.iter().any(|label| label.contains([',', '?', '.'])) { " · " } else { ", " };
        let is_all = count == self.size && self.mode.labels.is_none();
        Side {
            mode: self.mode.name.clone(),
            size: count,
            members: if is_all { format!("all {}", grouped(count as u64)) } else { named.join(joint) },
            more,
            timeline: self.scale.and_then(|scale| scale.timeline(self.indices)),
            is_ids: false,
        }
    }
}

/// The members with the most ones.
fn strongest(side: &[u32], ones: &[u32]) -> Vec<u32> {
    let mut order = Vec::from_iter(0..side.len());
    order.sort_by_key(|&nth| Reverse(ones[nth]));
    order.into_iter().take(NAMED).map(|nth| side[nth]).collect()
}
