//! What a cell's text says.

use super::{Recipe, Remark};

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

const PAIRED_YES: [&str; 24] = [
    "checked",
    "present",
    "selected",
    "on",
    "positive",
    "pos",
    "detected",
    "quoted",
    "presence",
    "ja",
    "j",
    "oui",
    "sí",
    "si",
    "sì",
    "sim",
    "tak",
    "да",
    "是",
    "はい",
    "wahr",
    "vrai",
    "verdadero",
    "+",
];
const PAIRED_NO: [&str; 27] = [
    "unchecked",
    "absent",
    "not selected",
    "unselected",
    "off",
    "negative",
    "neg",
    "not detected",
    "not quoted",
    "absence",
    "nein",
    "nee",
    "nej",
    "nei",
    "non",
    "não",
    "nao",
    "nie",
    "нет",
    "否",
    "いいえ",
    "falsch",
    "faux",
    "falso",
    "✗",
    "❌",
    "☐",
];
/// In bytes.
const LONGEST_WORD: usize = 12;

impl Value {
    pub fn of(text: &str) -> Self {
        match text.as_bytes() {
            b"0" => Self::Number(0.0),
            b"1" => Self::Number(1.0),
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
            "-" | "−" | "–" | "—" => Self::Dash,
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

/// The user's own spellings of a missing cell.
#[derive(Clone, Default)]
pub(super) struct MissingCodes {
    words: Vec<String>,
    numbers: Vec<f64>,
}

impl MissingCodes {
    pub fn new(recipe: &Recipe) -> Self {
        let words: Vec<String> = recipe.missing.iter().map(|word| word.trim().to_lowercase()).collect();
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
            && (self.words.contains(&text.to_lowercase())
                || number(text).is_some_and(|number| self.has_number(number)))
    }
}

/// The refusal of `numbers`, which are distinct and neither 0 nor 1, with the ways to read them.
pub(super) fn not_boolean(numbers: &[f64], place: &str) -> Remark {
    let listed: Vec<String> = numbers.iter().take(3).map(|&number| short(number)).collect();
    let mut refusal = Remark::new(format!(
        "there are numbers other than 0 and 1 ({}), first at {place}",
        listed.join(", ")
    ));
    let threshold = if numbers.iter().all(|number| (0.0..1.0).contains(number)) { 0.5 } else { 0.0 };
    let counts = format!("numbers above {threshold} mean yes");
    let code = missing_code(numbers);
    match code.map(short) {
        Some(code) if numbers.len() == 1 => {
            refusal = refusal.offer_missing(&code, &code);
        }
        Some(code) => {
            refusal = refusal.offer(format!("{code} means missing, and other {counts}"), |change| {
                (change.missing, change.threshold) = (vec![code.clone()], Some(threshold));
            });
        }
        None => {}
    }
    // A threshold would make an answer of a code that says there was none.
    if code.is_some_and(is_sentinel) {
        return refusal.see("--threshold");
    }
    refusal.offer(format!("All {counts}"), |change| change.threshold = Some(threshold))
}

/// Of distinct numbers other than 0 and 1, one that may well stand for a missing cell.
pub(super) fn missing_code(numbers: &[f64]) -> Option<f64> {
    let stands_apart = |&code: &f64| {
        let apart =
            |&other: &f64| other == code || if code < 0.0 { other >= 0.0 } else { other < code / 2.0 };
        is_sentinel(code) && numbers.iter().all(apart)
    };
    let are_few = numbers.len() <= 2 && numbers.iter().all(|number| number.fract() == 0.0);
    numbers
        .iter()
        .copied()
        .find(stands_apart)
        .or_else(|| numbers.iter().copied().reduce(f64::max).filter(|_| are_few))
}

pub(super) fn is_sentinel(number: f64) -> bool {
    [-1.0, -9.0, -99.0, -999.0, -9999.0, 99.0, 999.0, 9999.0].contains(&number)
}

pub(super) fn short(number: f64) -> String {
    Some(number.to_string()).filter(|plain| plain.len() < 12).unwrap_or_else(|| format!("{number:.4e}"))
}
