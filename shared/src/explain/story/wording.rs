//! Modes and labels as they are shown: renamed, without their stems, and counted in a survey's own nouns.
//! Data is matched by the stored ones, never by these.

use std::collections::BTreeMap;

use super::Story;
use super::stems::Stems;
use crate::data::nouns::is_noun;
use crate::data::recipe::{Role, Structure};
use crate::data::text::{shortened, words};
use crate::data::{Mode, question};
use crate::result::Report;

/// A larger mode holds things, and no questions.
const MOST_LABELS: usize = 3000;
/// The shortest stem among a table's columns, and among names, which often begin alike by accident.
const LEAST_STEM: [usize; 2] = [12, 24];
pub(super) const STEM_CHARS: usize = 300;
/// So many labels tell what a mode's are like.
const SAMPLED: usize = 100;
pub(super) const RESPONSE: &str = "response";

pub(super) fn shown(report: &Report, modes: &[Mode]) -> (Vec<Mode>, Vec<Stems>) {
    let (nouns, renamed) = (nouns(report, modes), &report.renamed);
    let show = |(place, mode): (usize, &Mode)| {
        let noun = nouns.get(place).copied().flatten().unwrap_or(&mode.name);
        let name = renamed.get(&mode.name).map_or(noun, String::as_str).to_owned();
        let Some(labels) = mode.labels.as_ref().filter(|labels| labels.len() <= MOST_LABELS) else {
            let rename = |label: &String| new_name(label, renamed).unwrap_or_else(|| label.clone());
            let labels = mode.labels.as_ref().map(|labels| labels.iter().map(rename).collect());
            return (Mode { name, labels }.abridged(), Stems::default());
        };
        let mut stems = stems_of(report, place, labels);
        for text in &mut stems.texts {
            *text = shortened(renamed.get(text).unwrap_or(text), STEM_CHARS);
        }
        let shown = labels.iter().zip(stems.shorten(labels));
        let labels = shown.map(|(label, short)| new_name(label, renamed).unwrap_or(short)).collect();
        (Mode { name, labels: Some(labels) }.abridged(), stems)
    };
    modes.iter().enumerate().map(show).unzip()
}

/// The stems of some labels that no result has yet, and the labels without them.
pub fn without_stems(labels: &[String]) -> (Vec<String>, Vec<String>) {
    if labels.len() > MOST_LABELS {
        return (Vec::new(), labels.to_vec());
    }
    let stems = Stems::of(labels, LEAST_STEM[1]);
    let short = stems.shorten(labels);
    (stems.texts, short)
}

fn stems_of(report: &Report, mode: usize, labels: &[String]) -> Stems {
    let is_grid = report.reading.as_ref().is_some_and(|recipe| recipe.layout == Structure::Grid);
    Stems::of(labels, LEAST_STEM[usize::from(!is_grid || mode == 0)])
}

fn new_name(label: &str, renamed: &BTreeMap<String, String>) -> Option<String> {
    let by_question = || {
        label.split_once('=').and_then(|(asked, answer)| Some(format!("{}={answer}", renamed.get(asked)?)))
    };
    renamed.get(label).cloned().or_else(by_question)
}

/// What to count the rows and the columns of a grid in, where their modes' names would not do.
fn nouns(report: &Report, modes: &[Mode]) -> [Option<&'static str>; 2] {
    let recipe =
        report.reading.as_ref().filter(|recipe| recipe.layout == Structure::Grid && recipe.modes.is_empty());
    let (Some(recipe), [rows, columns]) = (recipe, modes) else { return [None; 2] };
    let has = |role| recipe.roles.iter().any(|given| given.role == role);
    let is_named = |starts: &[&str]| {
        words(&rows.name).iter().any(|word| starts.iter().any(|start| word.starts_with(start)))
    };
    let is_stamped = is_named(&["time", "date", "submitted"]);
    let mut labels = columns.labels.iter().flatten().take(SAMPLED).chain([&columns.name]);
    let is_survey = labels.any(|label| label.contains(['?', '？']))
        || is_named(&["respon"])
        || rows.name == "Timestamp"
        || is_stamped && (has(Role::List) || has(Role::Category));
    if !is_survey {
        return [(!is_noun(&rows.name)).then_some("row"), None];
    }
    let has_own_noun = is_noun(&rows.name) && !is_stamped && !is_named(&["row", "respon", "email"]);
    let asked = if has(Role::Flag) { "question" } else { "answer" };
    [
        (!has_own_noun).then_some(RESPONSE),
        (columns.name == "column" || !is_noun(&columns.name)).then_some(asked),
    ]
}

fn before_number(label: &str) -> Option<&str> {
    Some(label.trim_end_matches(|char: char| char.is_ascii_digit())).filter(|word| word.len() < label.len())
}

/// How much a mode's labels tell a reader.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(crate) enum Naming {
    None,
    Ids,
    Words,
}

impl Story<'_> {
    pub(crate) fn naming(&self, mode: usize) -> Naming {
        let Some(labels) = &self.shown[mode].labels else { return Naming::None };
        // Rows such as `participant 1` and `participant 2`.
        let word = labels.first().and_then(|first| before_number(first)).filter(|_| mode == 0);
        let is_id = |label: &&String| {
            4 * label.bytes().filter(u8::is_ascii_digit).count() >= label.len()
                || label.contains('@')
                || word.is_some() && before_number(label) == word
        };
        let ids = labels.iter().take(SAMPLED).filter(is_id).count();
        let is_called_id = words(&self.modes[mode].name).ends_with(&["id".into()]);
        if is_called_id && self.shown[mode].name == RESPONSE || 2 * ids > labels.len().min(SAMPLED) {
            Naming::Ids
        } else {
            Naming::Words
        }
    }

    /// Of a matrix of things and their items, the mode of the items.
    pub(crate) fn items(&self) -> Option<usize> {
        let [rows, columns] = &self.modes[..] else { return None };
        match [0, 1].map(|mode| self.naming(mode)) {
            _ if rows.labels == columns.labels => None,
            [first, second] if second >= first => Some(1),
            [first, _] => (first == Naming::Words).then_some(0),
        }
    }

    /// What a describing column is shown as.
    pub(super) fn column_name(&self, own: &str) -> String {
        self.report.renamed.get(own).map_or(own, String::as_str).to_owned()
    }

    /// What [can be renamed](crate::result::Annotations::renamed): stems, describing columns, the columns that
    /// patterns have, the modes, and then the other columns.
    pub fn renamable(&self) -> Vec<String> {
        let columns =
            (0..self.modes.len()).filter(|&mode| self.items().map_or(mode > 0, |items| items == mode));
        let (mut stems, mut held, mut others) = (Vec::new(), Vec::new(), Vec::new());
        for mode in columns {
            let Some(labels) = &self.modes[mode].labels else { continue };
            if !self.stems[mode].texts.is_empty() {
                stems.extend(stems_of(self.report, mode, labels).texts);
            }
            for (index, label) in labels.iter().enumerate() {
                let is_held = self.tiling.blocks.factors[mode].row(index).iter().any(|&word| word != 0);
                if is_held { &mut held } else { &mut others }.push(question(label).unwrap_or(label));
            }
        }
        let profiles = self.profiles();
        let first = stems.iter().chain(profiles.iter().map(|profile| &profile.column)).map(String::as_str);
        let all = first.chain(held).chain(self.modes.iter().map(|mode| mode.name.as_str())).chain(others);
        let mut seen = rustc_hash::FxHashSet::default();
        all.filter(|name| seen.insert(*name)).take(MOST_LABELS).map(str::to_owned).collect()
    }
}
