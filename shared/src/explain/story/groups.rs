//! A result of groups in words: what beats chance, and how sure that is.

use super::Story;
use super::verdict::Concern;
use crate::data::nouns::several;
use crate::data::text::{and_more, counted, elided, grouped, rounded, whole_share};
use crate::result::{Group, Groups, Report};

/// The members that are named as what a pattern adds to its parent, in each mode.
const ADDED: usize = 4;
const LABEL_CHARS: usize = 60;

pub(super) const GLOSS: &str = "The totals are what busy rows and popular columns alone would give. Each pattern stands out more than anything that the same search found in shuffled copies with those totals.";

/// `7 patterns beat chance in your 43,367 items, typically with 9.6 times what the totals predict. 6 of them hold up …`
pub(super) fn headline(report: &Report, groups: &Groups, ones: &str) -> String {
    let tested = || groups.found.iter().filter(|group| !group.by_hand);
    match groups.found.len() - tested().count() {
        0 => findings(report, groups, &groups.found.iter().collect::<Vec<_>>(), ones),
        all if all == groups.found.len() => format!(
            "{} set by hand, and none shown to beat chance in {ones}.",
            counted(all as u64, "pattern")
        ),
        some => format!(
            "{} Set by hand: {} more.",
            findings(report, groups, &tested().collect::<Vec<_>>(), ones),
            grouped(some as u64)
        ),
    }
}

fn findings(report: &Report, groups: &Groups, found: &[&Group], ones: &str) -> String {
    let mut lifts =
        Vec::from_iter(found.iter().filter(|group| group.parent.is_none()).map(|group| group.lift()));
    lifts.sort_by(f64::total_cmp);
    let Some(&typical) = lifts.get(lifts.len() / 2) else {
        return match report.ended_too_soon() {
            _ if report.edits() > 0 => format!("No pattern that beats chance is left in {ones}."),
            true => format!("No pattern had been found yet in {ones}."),
            false => format!("Nothing beats chance in {ones}: shuffled copies show as much."),
        };
    };
    let (count, finer) = (found.len() as u64, (found.len() - lifts.len()) as u64);
    let within = if finer > 0 { format!(" and {}", counted(finer, "finer one")) } else { String::new() };
    let (verb, typically) = if count > 1 { ("beat", "typically ") } else { ("beats", "") };
    let sureness = match found.iter().filter(|group| groups.is_steady(group)).count() as u64 {
        _ if groups.resamples == 0 => {
            return format!(
                "{}{within} {verb} chance in {ones} so far.",
                counted(lifts.len() as u64, "pattern")
            );
        }
        0 if count == 1 => "It does not hold up well".into(),
        0 => "None holds up well".into(),
        1 if count == 1 => "It holds up".into(),
        1 => "One holds up".into(),
        steady if steady == count => "All hold up".into(),
        steady => format!("{} of them hold up", grouped(steady)),
    };
    format!(
        "{}{within} {verb} chance in {ones}, {typically}with {}. {sureness} on resampled data.",
        counted(lifts.len() as u64, "pattern"),
        lift(typical)
    )
}

pub(super) fn concern(groups: &Groups) -> Option<Concern> {
    let is_shaky = groups.resamples > 0
        && !groups.found.is_empty()
        && !groups.found.iter().any(|group| groups.is_steady(group));
    let text =
        "Take these as hints: with a third of the data left out, each is often lost. More data would tell.";
    is_shaky.then(|| Concern { text: text.into(), remedy: None })
}

/// To two digits: a third would be noise.
pub(crate) fn times(lift: f64) -> String {
    if lift < 9.95 { format!("{lift:.1}") } else { rounded(lift.round()) }
}

pub(super) fn lift(lift: f64) -> String {
    format!("{} times what the totals predict", times(lift))
}

pub(super) fn sureness(groups: &Groups, group: &Group) -> String {
    match groups.resamples {
        _ if group.by_hand => "Set by hand, and not shown to beat chance".into(),
        0 => "Not yet tested on resampled data".into(),
        all if groups.is_steady(group) => format!("Came back in {} of {all} resamples", group.returns),
        all => format!("Unsure: came back in only {} of {all} resamples", group.returns),
    }
}

impl Story<'_> {
    /// A pattern's members in one mode, with the most telling first if it is a group.
    pub(crate) fn by_telling(&self, pattern: usize, mode: usize) -> impl Iterator<Item = u32> {
        let side = &self.tiling.sides(pattern)[mode];
        let telling = self
            .report
            .group(pattern)
            .and_then(|group| group.telling.get(mode))
            .map_or(&[][..], Vec::as_slice);
        // A result from elsewhere may name any index, and any twice.
        let is_member = move |&(nth, index): &(usize, &u32)| {
            side.binary_search(index).is_ok() && !telling[..nth].contains(index)
        };
        let first = telling.iter().enumerate().filter(is_member).map(|(_, index)| index);
        first.chain(side.iter().filter(move |index| !telling.contains(index))).copied()
    }

    /// `Within pattern 1: 34 of its 120 respondents. It adds gravy · rolls.`
    pub(super) fn addition(&self, pattern: usize, parent: usize) -> String {
        let (mut parts, mut added, mut more) = (Vec::new(), Vec::new(), 0);
        for (mode, (own, wider)) in
            self.tiling.sides(pattern).iter().zip(self.tiling.sides(parent)).enumerate()
        {
            if mode > 0 && (own, wider) == (&self.tiling.sides(pattern)[0], &self.tiling.sides(parent)[0]) {
                continue;
            }
            let new = Vec::from_iter(
                self.by_telling(pattern, mode).filter(|index| wider.binary_search(index).is_err()),
            );
            if (1..wider.len()).contains(&(own.len() - new.len())) {
                let kept = grouped((own.len() - new.len()) as u64);
                parts.push(format!("{kept} of its {}", several(wider.len(), &self.shown[mode].name)));
            }
            // Further rows, and numbers without labels, say little by name.
            match self.shown[mode].labels.is_some() && (mode > 0 || new.len() <= ADDED) {
                true => {
                    added.extend(
                        new.iter()
                            .take(ADDED)
                            .map(|&index| elided(&self.shown[mode].label(index as usize), LABEL_CHARS)),
                    );
                    more += new.len().saturating_sub(ADDED);
                }
                false => more += if mode > 0 { new.len() } else { 0 },
            }
        }
        let part = if parts.is_empty() { "all of it".into() } else { parts.join(" and ") };
        let adds = match (added.join(" · "), more) {
            (named, 0) if named.is_empty() => String::new(),
            (named, _) if named.is_empty() => format!(" It adds {}.", counted(more as u64, "member")),
            (named, _) => format!(" It adds {}.", and_more(&named, more as u64)),
        };
        format!("Within pattern {}: {part}.{adds}", self.report.number(parent))
    }

    /// Where nothing beats chance, a line for each mode that has something to name. A matrix's rows have not.
    pub(crate) fn common(&self) -> Vec<String> {
        let (shape, groups) =
            (&self.tiling.blocks.shape, self.report.groups.iter().filter(|_| !self.report.ended_too_soon()));
        let rows = (shape.len() == 2)
            .then(|| usize::from(self.shown[0].labels.is_some() && self.shown[1].labels.is_none()));
        let line = |(mode, common): (usize, &Vec<(u32, f64)>)| {
            let named = |&(index, share): &(u32, f64)| {
                format!(
                    "{} ({})",
                    elided(&self.shown[mode].label(index as usize), 2 * LABEL_CHARS),
                    whole_share(share)
                )
            };
            (Some(mode) != rows && !common.is_empty()).then(|| {
                format!("{}: {}", self.shown[mode].name, Vec::from_iter(common.iter().map(named)).join(" · "))
            })
        };
        groups.flat_map(|groups| groups.common.iter().enumerate()).filter_map(line).collect()
    }
}
