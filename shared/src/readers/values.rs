//! What a cell's text says.

use std::iter::empty;

use crate::data::recipe::Recipe;
use crate::data::text::folded;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Value {
    Number(f64),
    /// Yes, no, true, false, or their first letters.
    Word(bool),
    /// One of a pair such as present and absent. Its column decides whether it is an answer or a name.
    Paired(bool),
    /// A mark whose absence means 0.
    Tick,
    /// 0 in a table that has no other way to say so.
    Dash,
    Missing,
    Text,
}

#[rustfmt::skip]
const PAIRED_YES: [&str; 28] = [
    "checked", "present", "selected", "on", "positive", "pos", "detected", "quoted", "presence", "ja", "j", "oui",
    "sí", "si", "sì", "sim", "tak", "да", "是", "はい", "wahr", "vrai", "verdadero", "+", "○", "◯", "〇", "⭕",
];
#[rustfmt::skip]
const PAIRED_NO: [&str; 27] = [
    "unchecked", "absent", "not selected", "unselected", "off", "negative", "neg", "not detected", "not quoted",
    "absence", "nein", "nee", "nej", "nei", "non", "não", "nao", "nie", "нет", "否", "いいえ", "falsch", "faux",
    "falso", "✗", "❌", "☐",
];
/// Among the values for yes, it stands for any.
pub(super) const ANY_TEXT: &str = "*";
/// In bytes.
const LONGEST_WORD: usize = 12;

impl Value {
    pub fn of(text: &str) -> Self {
        match text.as_bytes() {
            b"0" => Self::Number(0.0),
            b"1" => Self::Number(1.0),
            // Logs have dates by the million.
            [b'0'..=b'9', b'0'..=b'9', b'0'..=b'9', b'0'..=b'9', b'-', ..] => Self::Text,
            [b'0'..=b'9', ..] => number(text).map_or(Self::Text, Self::Number),
            _ => Self::word(text).or_else(|| number(text).map(Self::Number)).unwrap_or(Self::Text),
        }
    }

    fn word(text: &str) -> Option<Self> {
        if text.len() > LONGEST_WORD || text.bytes().any(|byte| byte.is_ascii_digit()) {
            return None;
        }
        Some(match text.to_lowercase().as_str() {
            "０" => Self::Number(0.0),
            "１" => Self::Number(1.0),
            "true" | "t" | "yes" | "y" => Self::Word(true),
            "false" | "f" | "no" | "n" => Self::Word(false),
            "x" | "×" | "✓" | "✔" | "✔\u{fe0f}" | "☑" | "☒" | "✅" | "√" => Self::Tick,
            "-" | "−" | "–" | "—" | "." | "·" => Self::Dash,
            "nan" | "-nan" | "na" | "n/a" | "#n/a" | "<na>" | "null" | "?" => Self::Missing,
            word if PAIRED_YES.contains(&word) => Self::Paired(true),
            word if PAIRED_NO.contains(&word) => Self::Paired(false),
            _ => return None,
        })
    }

    /// Whether it can stand in a Boolean grid without a threshold.
    pub fn is_boolean(self) -> bool {
        self.as_number().is_some_and(|number| number.is_nan() || [0.0, 1.0, -1.0].contains(&number))
    }

    /// NaN stands for missing.
    pub fn as_number(self) -> Option<f64> {
        match self {
            Self::Number(number) => Some(number),
            Self::Word(value) | Self::Paired(value) => Some(value.into()),
            Self::Tick => Some(1.0),
            Self::Dash => Some(0.0),
            Self::Missing => Some(f64::NAN),
            Self::Text => None,
        }
    }
}

/// A finite number with a decimal point or comma. `1,000` could be either one or a thousand, and
/// so is no number.
pub(super) fn number(text: &str) -> Option<f64> {
    if let Ok(whole) = text.parse::<u32>() {
        return Some(whole.into());
    }
    let number = match text.split_once(',') {
        _ if text.starts_with('−') => return number(text.trim_start_matches('−')).map(|number| -number),
        Some((whole, fraction)) if fraction.len() == 3 && whole != "0" => return None,
        Some((whole, fraction)) => format!("{whole}.{fraction}").parse(),
        None => text.parse(),
    };
    number.ok().filter(|number: &f64| number.is_finite())
}

/// Values that the user lists. They match a cell in any letter case, and a number in any spelling.
#[derive(Clone, Default)]
pub(super) struct Listed {
    words: Vec<String>,
    numbers: Vec<f64>,
}

impl Listed {
    /// A command line cuts its lists at every comma. Neighbours that together spell one of `texts` are joined again.
    pub fn new<'t>(values: &[String], texts: impl Iterator<Item = &'t str>) -> Self {
        let pieces: Vec<String> = values.iter().map(|value| key(value)).collect();
        let all = pieces.join(",");
        let texts = texts.take_while(|_| pieces.len() > 1).filter(|text| text.contains(','));
        let wholes: Vec<String> = texts.map(key).filter(|text| all.contains(text)).collect();
        let (mut words, mut rest) = (Vec::new(), &pieces[..]);
        while !rest.is_empty() {
            let is_whole = |&count: &usize| wholes.contains(&rest[..count].join(","));
            let count = (2..=rest.len()).filter(|_| !wholes.is_empty()).rfind(is_whole).unwrap_or(1);
            words.push(rest[..count].join(","));
            rest = &rest[count..];
        }
        Self { numbers: words.iter().filter_map(|word| number(word)).collect(), words }
    }

    pub fn is_empty(&self) -> bool {
        self.words.is_empty()
    }

    pub fn has_number(&self, number: f64) -> bool {
        self.numbers.contains(&number)
    }

    /// As [`Value::of`], but missing if it is one of these.
    pub fn value(&self, text: &str) -> Value {
        if self.has(text) { Value::Missing } else { Value::of(text) }
    }

    pub fn has(&self, text: &str) -> bool {
        !self.is_empty()
            && (self.words.contains(&key(text)) || number(text).is_some_and(|number| self.has_number(number)))
    }

    /// A list of each value alone, with its spelling.
    pub fn each(&self) -> impl Iterator<Item = (&str, Self)> {
        self.words.iter().map(|word| (word.as_str(), Self::new(std::slice::from_ref(word), empty())))
    }
}

fn key(text: &str) -> String {
    match text.contains(',') {
        true => folded(text).split(',').map(str::trim).collect::<Vec<_>>().join(","),
        false => folded(text.trim()),
    }
}

/// What the user says of the cells' values.
#[derive(Default)]
pub(super) struct Told {
    pub missing: Listed,
    pub yes: Listed,
    pub no: Listed,
    pub has_threshold: bool,
}

impl Told {
    /// `texts` are the spellings of a table, or none for an array.
    pub fn new<'t>(recipe: &Recipe, texts: impl Iterator<Item = &'t str> + Clone) -> Self {
        let [yes, no] = [&recipe.yes, &recipe.no].map(|values| Listed::new(values, texts.clone()));
        Self {
            missing: Listed::new(&recipe.missing, empty()),
            yes,
            no,
            has_threshold: recipe.threshold.is_some(),
        }
    }

    /// Whether any value is named as a yes or as a no.
    pub fn is_given(&self) -> bool {
        !(self.yes.is_empty() && self.no.is_empty())
    }

    /// What a number in an array comes to. NaN stands for missing.
    #[inline]
    pub fn recoded(&self, number: f64) -> f64 {
        match (self.yes.is_empty(), self.no.is_empty()) {
            _ if number.is_nan() || self.missing.has_number(number) => f64::NAN,
            (true, true) => number,
            _ if self.no.has_number(number) => 0.0,
            _ if self.yes.has_number(number) => 1.0,
            _ if self.yes.has(ANY_TEXT) => (number != 0.0).into(),
            (false, false) => f64::NAN,
            (lacks_yes, _) => lacks_yes.into(),
        }
    }
}
