//! Which of two words is the yes. Where they do not tell, the user is asked.

use crate::readers::values::Value;

/// Beyond those that are answers by themselves.
const YES: &str = "evet var igen kyllä ano áno da taip jah ναι так evo ya co có ใช่ כן نعم بله हाँ 예 네 有 有り あり 对 \
    verdadeiro vero waar sant prawda истина doğru igaz tosi sand ● ◉ ■ ◎";
const NO: &str = "hayır hayir yok nem ei ne όχι ні не tidak không ไม่ ไม่ใช่ לא لا خیر नहीं 아니오 아니요 无 無 無し なし 没有 错 \
    onwaar falskt falsk fałsz ложь yanlış hamis epätosi none never □";
/// What turns a word into its opposite, before it or after it.
const NEGATIONS: &str = "not no non un dis in im nicht kein keine niet geen nie ne não nao pas ikke inte ej ei nem \
    değil не нет 不 未 没 沒 无 無 非 tidak";

/// The place of the yes among two words in lower case, and whether each word shows it alone.
pub(super) fn yes_of(words: [&str; 2]) -> Option<(usize, bool)> {
    match words.map(leaning) {
        [Some(one), Some(other)] if one != other => Some((usize::from(other), true)),
        // A full circle is the yes beside an empty one.
        [Some(_), Some(_)] => words.iter().position(|word| ["●", "◉"].contains(word)).map(|yes| (yes, false)),
        _ if negates(words[0], words[1]) => Some((1, false)),
        _ if negates(words[1], words[0]) => Some((0, false)),
        [Some(one), None] if tells(words[0], words[1]) => Some((usize::from(!one), false)),
        [None, Some(other)] if tells(words[1], words[0]) => Some((usize::from(other), false)),
        _ => None,
    }
}

/// Whether a word says no by its form, as "not selected" does.
pub(super) fn is_no(word: &str) -> bool {
    leaning(word) == Some(false)
        || word
            .split_once(' ')
            .is_some_and(|(first, _)| NEGATIONS.split_whitespace().any(|other| other == first))
}

fn leaning(word: &str) -> Option<bool> {
    let is_in = |list: &str| list.split_whitespace().any(|other| other == word);
    match Value::of(word) {
        Value::Word(value) | Value::Paired(value) => Some(value),
        Value::Number(0.0) | Value::Dash => Some(false),
        // Beside O, an X is the no in Seoul and the yes in Berlin.
        Value::Tick => (word != "x").then_some(true),
        _ => (is_in(YES) || is_in(NO)).then(|| is_in(YES)),
    }
}

/// N is the no beside any other initial. Other initials are too often those of names: F and M, T and B.
fn tells(known: &str, other: &str) -> bool {
    match known {
        "f" => ["v", "w"].contains(&other),
        "n" => other.chars().count() == 1,
        _ => known.len() > 1 || !known.contains(char::is_alphabetic),
    }
}

fn negates(long: &str, short: &str) -> bool {
    let added = long.strip_suffix(short).or_else(|| long.strip_prefix(short));
    added.is_some_and(|added| {
        NEGATIONS.split_whitespace().any(|word| word == added.trim_matches([' ', '-', '_']))
    })
}
