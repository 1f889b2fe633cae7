//! Counting the things that a mode names.

use super::text::{grouped, shortened, words};

const IRREGULAR: [(&str, &str); 6] = [
    ("person", "people"),
    ("people", "people"),
    ("woman", "women"),
    ("man", "men"),
    ("child", "children"),
    ("staff", "staff"),
];
/// Names of columns that are not nouns.
const NO_NOUNS: [&str; 8] = ["who", "what", "where", "when", "which", "from", "with", "and"];

/// `30 employees` for a column `EmployeeID`, and `30 of mode 1` where the name is no plain noun.
pub(crate) fn several(count: usize, name: &str) -> String {
    match plural(name) {
        Some(plural) => format!("{} {plural}", grouped(count as u64)),
        None => format!("{} of {}", grouped(count as u64), quoted(name)),
    }
}

/// `employees`, or `values of “q1”`.
pub(crate) fn things(name: &str) -> String {
    plural(name).unwrap_or_else(|| format!("values of {}", quoted(name)))
}

/// Whether things can be counted in it.
pub(crate) fn is_noun(name: &str) -> bool {
    plural(name).is_some()
}

fn quoted(name: &str) -> String {
    if name.starts_with("mode ") { shortened(name, 30) } else { format!("“{}”", shortened(name, 30)) }
}

fn plural(name: &str) -> Option<String> {
    let mut words = words(name);
    if words.len() > 1
        && words.last().is_some_and(|last| ["id", "name", "code", "no"].contains(&last.as_str()))
    {
        words.pop();
    }
    let is_plain = |word: &String| {
        word.len() > 2
            && word.bytes().all(|byte| byte.is_ascii_lowercase())
            && !NO_NOUNS.contains(&word.as_str())
    };
    if words.len() > 2 || !words.iter().all(is_plain) || name.contains(|char: char| char.is_ascii_digit()) {
        return None;
    }
    let last = words.pop()?;
    let ends = |endings: &[&str]| endings.iter().any(|ending| last.ends_with(ending));
    words.push(match IRREGULAR.iter().find(|(one, _)| *one == last) {
        Some((_, many)) => (*many).to_owned(),
        None if ends(&["ss", "us", "x", "ch", "sh"]) => last + "es",
        None if ends(&["s"]) => last,
        None if ends(&["y"]) && !ends(&["ay", "ey", "oy"]) => format!("{}ies", &last[..last.len() - 1]),
        None => last + "s",
    });
    Some(words.join(" "))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_become_plurals_only_where_that_is_safe() {
        let names = ["EmployeeID", "city", "day", "class", "woman", "items", "who", "mode 1", "i", "Größe"];
        assert_eq!(
            names.map(|name| several(3, name)),
            [
                "3 employees",
                "3 cities",
                "3 days",
                "3 classes",
                "3 women",
                "3 items",
                "3 of “who”",
                "3 of mode 1",
                "3 of “i”",
                "3 of “Größe”"
            ]
        );
    }
}
