//! The words that several labels share, such as a question before each of its answers.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::data::text::shortened;

/// Labels up to this many characters can be read as they are.
const SHORT: usize = 24;
/// Likewise for the question in `question=answer`, whose answer may say little alone.
const SHORT_QUESTION: usize = 32;
/// Words such as “Have you ever” are no stem unless punctuation ends them.
const LEAST_UNMARKED: usize = 16;
/// A longer label has no stem.
const LONGEST: usize = 1000;
/// What names a stem beside one of its labels.
const TAG_CHARS: usize = 28;
const FILLERS: [&str; 12] =
    ["the", "and", "you", "your", "are", "these", "following", "which", "what", "how", "for", "have"];

#[derive(Default)]
pub(crate) struct Stems {
    pub texts: Vec<String>,
    /// For each label, the place of its stem, and what is left of it. Empty if none has one.
    parts: Vec<Option<(usize, String)>>,
}

impl Stems {
    /// A stem has at least `least` characters.
    pub fn of(labels: &[String], least: usize) -> Self {
        let reversed = |text: &str| String::from_iter(text.chars().rev());
        let heads = shared_starts(&Vec::from_iter(labels.iter().map(String::as_str)), least, true);
        let backwards =
            Vec::from_iter(labels.iter().zip(&heads).map(|(label, &head)| reversed(&label[head..])));
        let tails =
            shared_starts(&Vec::from_iter(backwards.iter().map(String::as_str)), least.max(SHORT), false);
        let split = |at: usize| {
            let (head, rest) = labels[at].split_at(heads[at]);
            let (rest, tail) = rest.split_at(rest.len() - tails[at]);
            let rest = rest.strip_suffix(']').filter(|_| head.trim_end().ends_with('[')).unwrap_or(rest);
            ((head, tail), rest.trim_end_matches([':', '：']))
        };
        let mut uses = FxHashMap::<_, usize>::default();
        (0..labels.len()).for_each(|at| *uses.entry(split(at).0).or_default() += 1);
        let (mut texts, mut places) = (Vec::new(), FxHashMap::default());
        let mut part = |at: usize| {
            let (ends, rest) = split(at);
            (ends != ("", "") && uses[&ends] > 1 && !rest.is_empty()).then(|| {
                let place = places.entry(ends).or_insert_with(|| {
                    texts.push(wording(ends));
                    texts.len() - 1
                });
                (*place, rest.to_owned())
            })
        };
        let parts = (0..labels.len()).map(&mut part).collect();
        Self { texts, parts }
    }

    pub fn part(&self, label: usize) -> Option<(usize, &str)> {
        self.parts.get(label)?.as_ref().map(|(stem, rest)| (*stem, rest.as_str()))
    }

    /// Each label without its stem. One that could then be taken for another keeps the words that tell its
    /// stem from the others.
    pub fn shorten(&self, labels: &[String]) -> Vec<String> {
        let repeated = |labels: &[String]| {
            let mut seen = FxHashSet::default();
            FxHashSet::from_iter(labels.iter().filter(|&label| !seen.insert(label)).cloned())
        };
        let bare = |at: usize| self.part(at).map_or(&*labels[at], |(_, rest)| rest).to_owned();
        let mut short = Vec::from_iter((0..labels.len()).map(bare));
        let (clashes, tags) = (repeated(&short), self.tags());
        for (at, label) in short.iter_mut().enumerate() {
            let is_answer = labels[at].contains('=') && (self.texts.len() > 1 || self.parts.contains(&None));
            if let Some((stem, _)) = self.part(at).filter(|_| is_answer || clashes.contains(label)) {
                *label = format!("{}: {label}", tags[stem]);
            }
        }
        let clashes = repeated(&short);
        short
            .iter()
            .zip(labels)
            .map(|(short, whole)| if clashes.contains(short) { whole } else { short })
            .cloned()
            .collect()
    }

    fn tags(&self) -> Vec<String> {
        let words = |text| {
            let words = str::split(text, |char: char| char.is_whitespace() || "_?:,…".contains(char));
            words.filter(|word: &&str| !word.is_empty())
        };
        let mut uses = FxHashMap::<String, usize>::default();
        for text in &self.texts {
            let own = FxHashSet::from_iter(words(text).map(str::to_lowercase));
            own.into_iter().for_each(|word| *uses.entry(word).or_default() += 1);
        }
        let tag = |text| {
            let words = Vec::from_iter(words(text));
            let is_telling = |word: &&&str| {
                let is_filler = word.len() < 3 && word.chars().all(char::is_lowercase);
                !is_filler && !FILLERS.contains(&&*word.to_lowercase())
            };
            let rarest = words.iter().filter(is_telling).map(|word| uses[&word.to_lowercase()]).min();
            let is_rarest = |word: &&&str| Some(uses[&word.to_lowercase()]) == rarest;
            let own = Vec::from_iter(words.iter().filter(is_telling).filter(is_rarest).take(3).copied());
            let is_whole = str::chars(text).count() <= TAG_CHARS || own.is_empty();
            shortened(
                &if is_whole { text.trim_matches(['…', ' ']).to_owned() } else { own.join(" ") },
                TAG_CHARS,
            )
        };
        self.texts.iter().map(|text| tag(text.as_str())).collect()
    }
}

/// For each text, the bytes of the start that saves most by being said once, or 0.
fn shared_starts(texts: &[&str], least: usize, has_questions: bool) -> Vec<usize> {
    let cuts = |text: &str| match text.find('=').filter(|_| has_questions) {
        _ if text.len() > LONGEST => Vec::new(),
        Some(at) => Vec::from_iter((text[..at].chars().count() > SHORT_QUESTION).then_some((at + 1, true))),
        None => Vec::from_iter(gaps(text).into_iter().filter(|&(at, is_marked)| {
            text[..at].chars().nth(if is_marked { least } else { least.max(LEAST_UNMARKED) } - 1).is_some()
        })),
    };
    let (cuts, mut uses) = (Vec::from_iter(texts.iter().map(|text| cuts(text))), FxHashMap::default());
    for (text, cuts) in texts.iter().zip(&cuts) {
        for &(at, _) in cuts {
            let (count, is_long): &mut (usize, bool) = uses.entry(&text[..at]).or_default();
            (*count, *is_long) = (*count + 1, *is_long || text.chars().nth(SHORT).is_some());
        }
    }
    let best = |(text, cuts): (&&str, &Vec<(usize, bool)>)| {
        let merit = |&(at, is_marked): &(usize, bool)| {
            let (count, is_long) = uses[&text[..at]];
            (is_long && count > if is_marked { 1 } else { 2 }).then_some((is_marked, count * at, at))
        };
        cuts.iter().filter_map(merit).max().map_or(0, |(.., at)| at)
    };
    texts.iter().zip(&cuts).map(best).collect()
}

/// Where each gap between two words ends, and whether punctuation marks it.
fn gaps(text: &str) -> Vec<(usize, bool)> {
    let (mut gaps, mut gap, mut chars) = (Vec::new(), None, text.char_indices().peekable());
    while let Some((at, char)) = chars.next() {
        // As in -5, e-mail and 12:30.
        let is_inside = "-.:".contains(char) && chars.peek().is_some_and(|(_, next)| next.is_alphanumeric());
        let word = || text[..at].rsplit([' ', '_']).next().unwrap_or_default();
        let is_abbreviation = char == '.' && word().len() <= 3 && word().starts_with(char::is_uppercase);
        let is_mark = "-–—.:?[|：？。".contains(char) && !is_inside && !is_abbreviation;
        match is_mark || char.is_whitespace() || char == '_' {
            true => gap = Some(is_mark || gap == Some(true)),
            false => gaps.extend(gap.take().map(|is_marked| (at, is_marked))),
        }
    }
    gaps
}

fn wording((head, tail): (&str, &str)) -> String {
    let trimmed =
        |text| str::trim_matches(text, |char: char| char.is_whitespace() || "-–—:=[|：_".contains(char));
    let is_open = |gap: &str, text: &str| {
        gap.trim().replace('_', "").is_empty() && !text.ends_with(['?', '.', '？', '。'])
    };
    match (trimmed(head), trimmed(tail)) {
        (start, "") if is_open(head.rsplit_once(start).map_or("", |(_, gap)| gap), start) => {
            format!("{start} …")
        }
        (start, "") => start.to_owned(),
        (start, end) => format!("{start} … {end}").trim_start().to_owned(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(labels: &[String]) -> (String, String) {
        let stems = Stems::of(labels, 12);
        (stems.texts.join("|"), stems.shorten(labels).join("|"))
    }

    fn under(stem: &str, rests: &str) -> Vec<String> {
        rests.split('|').map(|rest| stem.replace("{}", rest)).collect()
    }

    #[test]
    fn a_question_is_said_once_however_a_form_joins_it() {
        let rests = "St. Louis|St. Paul|Rome|Oslo|-5";
        for (form, stem) in [
            ("Where have you lived? Select all. - {}", "Where have you lived? Select all."),
            ("Where have you lived so far? [{}]", "Where have you lived so far?"),
            ("Where have you lived for a year or more?={}", "Where have you lived for a year or more?"),
            ("Please say how much you liked living in {}:", "Please say how much you liked living in …"),
            ("q7_places_lived_in_{}", "q7_places_lived_in …"),
            ("{} is a place where I have lived", "… is a place where I have lived"),
            (
                "请问您在过去的十年里曾经在以下哪些城市居住过？{}",
                "请问您在过去的十年里曾经在以下哪些城市居住过？",
            ),
        ] {
            assert_eq!(read(&under(form, rests)), (stem.into(), rests.into()));
        }
    }

    #[test]
    fn labels_stay_apart() {
        let [pies, sides] =
            ["Which of these pies do you serve? - {}", "Which of these side dishes do you serve? - {}"];
        let labels = [under(pies, "Apple|Other"), under(sides, "Corn|Other"), vec!["Corn".into()]].concat();
        assert_eq!(read(&labels).1, "Apple|pies: Other|side dishes: Corn|side dishes: Other|Corn");
    }

    #[test]
    fn short_labels_and_short_questions_are_left_alone() {
        for labels in [
            under("colour of the front door={}", "red|green|blue"),
            under("Have you ever {}", "run a marathon?|sung?|won?"),
        ] {
            assert_eq!(read(&labels), (String::new(), labels.join("|")));
        }
    }
}
