//! Numbers and names as people read them.

use unicode_normalization::UnicodeNormalization;

/// `1,048,576`
pub fn grouped(number: u64) -> String {
    match number {
        0..1000 => number.to_string(),
        _ => format!("{},{:03}", grouped(number / 1000), number % 1000),
    }
}

/// `1 error`, `2 errors`
pub fn counted(number: u64, noun: &str) -> String {
    format!("{} {noun}{}", grouped(number), if number == 1 { "" } else { "s" })
}

/// `tea, milk, and 3 more`
pub(crate) fn and_more(named: &str, more: u64) -> String {
    if more == 0 { named.to_owned() } else { format!("{named}, and {} more", grouped(more)) }
}

/// About three significant digits, without an exponent or trailing zeros.
pub fn rounded(number: f64) -> String {
    match number.abs() {
        size if size < 1e-9 => "0".into(),
        size if size >= 999.5 => {
            format!("{}{}", if number < 0.0 { "-" } else { "" }, grouped(size.round() as u64))
        }
        size => {
            let text = format!("{number:.*}", (2.0 - libm::log10(size).floor()).max(0.0) as usize);
            if text.contains('.') {
                text.trim_end_matches('0').trim_end_matches('.').to_owned()
            } else {
                text
            }
        }
    }
}

/// A finite number such as `-1.5`, `.5` or `+2e3`. The standard parser would bring the page 10 kB of tables, beside JSON's.
pub fn number(text: &str) -> Option<f64> {
    let (sign, [whole, fraction], exponent) = number_parts(text)?;
    serde_json::from_str(&format!("{sign}0.{whole}{fraction}e{}", i64::from(exponent) + whole.len() as i64))
        .ok()
}

/// Its minus if it has one, its digits before and after the point, and its exponent.
pub(crate) fn number_parts(text: &str) -> Option<(&str, [&str; 2], i32)> {
    let (sign, rest) =
        text.strip_prefix('-').map_or(("", text.strip_prefix('+').unwrap_or(text)), |rest| ("-", rest));
    let (digits, exponent) = rest.split_once(['e', 'E']).unwrap_or((rest, "0"));
    let digits: [&str; 2] = digits.split_once('.').unwrap_or((digits, "")).into();
    let is_number =
        digits != ["", ""] && digits.iter().flat_map(|part| part.bytes()).all(|byte| byte.is_ascii_digit());
    is_number.then_some((sign, digits, exponent.parse().ok()?))
}

pub fn percent(share: f64) -> String {
    format!("{}%", rounded(100.0 * share))
}

/// As [`percent`], but only the whole reads as 100%.
pub fn share(share: f64) -> String {
    match percent(share) {
        whole if whole == "100%" && share < 1.0 => "over 99.9%".into(),
        text => text,
    }
}

/// A share for a sentence: whole percents, but never rounded to none or to all.
pub fn whole_share(share: f64) -> String {
    match 100.0 * share {
        percent if percent >= 99.5 && share < 1.0 => "over 99%".into(),
        percent if percent > 0.0 && percent < 0.001 => "under 0.001%".into(),
        percent if percent > 0.0 && percent < 0.95 => {
            format!("{percent:.*}%", -libm::log10(percent).floor() as usize)
        }
        percent => format!("{percent:.0}%"),
    }
}

pub fn duration(seconds: f64) -> String {
    if seconds < 0.9995 {
        format!("{} ms", rounded(seconds * 1000.0))
    } else {
        format!("{} s", rounded(seconds))
    }
}

/// `4 × 5 × 6`
pub fn shape(shape: &[usize]) -> String {
    shape.iter().map(usize::to_string).collect::<Vec<_>>().join(" × ")
}

/// At most `chars` characters, on one line.
pub fn shortened(text: &str, chars: usize) -> String {
    let plain = text.chars().map(|char| if char.is_control() { ' ' } else { char });
    if text.chars().nth(chars).is_none() {
        plain.collect()
    } else {
        plain.take(chars.saturating_sub(1)).chain(['…']).collect()
    }
}

/// As [`shortened`], for a label. One such as `question=answer` keeps its end, where it differs from others.
pub fn elided(label: &str, chars: usize) -> String {
    let (length, tail) = (label.chars().count(), chars / 2);
    if length <= chars || !label.contains('=') {
        return shortened(label, chars);
    }
    shortened(label, chars - tail) + &shortened(&String::from_iter(label.chars().skip(length - tail)), tail)
}

/// One word of a POSIX shell's command line.
pub fn shell_word(text: &str) -> String {
    let is_plain = |char: char| char.is_alphanumeric() || "_-+=.,:/@%".contains(char);
    if !text.is_empty() && text.chars().all(is_plain) {
        text.to_owned()
    } else {
        format!("'{}'", text.replace('\'', r"'\''"))
    }
}

/// Text for HTML or SVG, in an element or in a quoted attribute.
pub fn escaped(text: &str) -> String {
    let text = text.replace(|char: char| char.is_control() || matches!(char, '\u{fffe}' | '\u{ffff}'), " ");
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
        .replace('\'', "&#39;")
}

/// A user's text, shortened and quoted for a one-line message.
pub(crate) fn quoted(text: &str) -> String {
    format!("\"{}\"", shortened(text, 40))
}

/// A text without its letter case and Unicode form.
pub(crate) fn folded(text: &str) -> String {
    if text.is_ascii() { text.to_ascii_lowercase() } else { text.nfkc().collect::<String>().to_lowercase() }
}

/// As [`folded`], and without accents, as people type what they look for.
pub(crate) fn unaccented(text: &str) -> String {
    let text = folded(text);
    if text.is_ascii() {
        text
    } else {
        text.nfd().filter(|char| !('\u{300}'..='\u{36f}').contains(char)).nfc().collect()
    }
}

/// In lower case: `RespondentID` and `respondent_id` have the same two.
pub(crate) fn words(name: &str) -> Vec<String> {
    let (mut spaced, mut after_lower) = (String::new(), false);
    for char in name.chars().take(200) {
        if after_lower && char.is_uppercase() {
            spaced.push(' ');
        }
        after_lower = char.is_lowercase();
        spaced.push(if char.is_alphanumeric() { char } else { ' ' });
    }
    spaced.split_whitespace().map(str::to_lowercase).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_read_well() {
        assert_eq!(
            [0.0, 0.001_234_5, 12.04, 100.0, 999.7, 1_234_567.8, -2.5].map(rounded),
            ["0", "0.00123", "12", "100", "1,000", "1,234,568", "-2.5"]
        );
        assert_eq!(
            [counted(1, "call"), counted(1002, "call"), duration(0.25)],
            ["1 call", "1,002 calls", "250 ms"]
        );
    }

    #[test]
    fn numbers_are_read_as_the_standard_parser_reads_them() {
        for text in [
            "0",
            "-0",
            "007",
            "+1.",
            ".5",
            "-0.1e-3",
            "1E9",
            "0.30000000000000004",
            "1e-400",
            "",
            ".",
            "-",
            "+-1",
            "1e",
            "1 ",
            "1.2.3",
            "0x1",
        ] {
            assert_eq!(number(text).map(f64::to_bits), text.parse().ok().map(f64::to_bits), "{text}");
        }
        assert_eq!(["inf", "NaN", "1e999"].map(number), [None; 3]);
    }

    #[test]
    fn a_share_is_never_rounded_to_none_or_all() {
        let shares = [0.0, 1e-9, 0.000_347, 0.005, 0.806, 0.9999, 1.0].map(whole_share);
        assert_eq!(shares, ["0%", "under 0.001%", "0.03%", "0.5%", "81%", "over 99%", "100%"]);
    }

    #[test]
    fn a_long_label_keeps_its_answer() {
        let labels = ["Which of these do you drink?=tea", "Which of these do you drink?", "a=b"];
        assert_eq!(labels.map(|label| elided(label, 16)), ["Which o…ink?=tea", "Which of these …", "a=b"]);
    }

    #[test]
    fn markup_is_escaped() {
        assert_eq!(escaped("<a b='\"'>&\0"), "&lt;a b=&#39;&quot;&#39;&gt;&amp; ");
    }
}
