//! What the words of a header or a label suggest.

use crate::data::text::words;

/// Whether a name of a few words ends in one of these.
fn ends_in(name: &str, endings: &str) -> bool {
    let words = words(name);
    words.len() <= 3
        && !is_question(name)
        && words.last().is_some_and(|last| endings.split(' ').any(|word| word == last))
}

fn starts_with(name: &str, beginnings: &str) -> bool {
    let words = words(name);
    words.len() <= 3 && words.first().is_some_and(|first| beginnings.split(' ').any(|word| word == first))
}

pub(super) fn is_id(name: &str) -> bool {
    name == "#"
        || ends_in(name, "id uuid guid index idx no nr userid itemid movieid eventid rowid")
        || starts_with(name, "id")
}

/// An id of the row itself, and not of something that takes part in it.
pub(super) fn is_row_id(name: &str) -> bool {
    is_id(name) && (words(name).len() < 2 || is_event(name))
}

pub(super) fn is_event(name: &str) -> bool {
    starts_with(name, "event row record log entry line request")
}

/// What a row of a grid usually stands for.
pub(super) fn is_subject(name: &str) -> bool {
    is_id(name)
        || ends_in(
            name,
            "name plot site sample station quadrat patient subject respondent participant student",
        )
        || ends_in(name, "record case person user customer")
}

/// A number that describes a row, and counts nothing in it.
pub(super) fn is_attribute(name: &str) -> bool {
    is_coordinate(name) || ends_in(name, "age year") || starts_with(name, "age year")
}

/// A number for a place, whose ranges mean nothing to a reader.
pub(super) fn is_coordinate(name: &str) -> bool {
    ends_in(name, "zip zipcode postcode latitude longitude lat lon")
}

pub(super) fn is_time(name: &str) -> bool {
    ends_in(name, "time timestamp ts date datetime at epoch") || starts_with(name, "time timestamp date")
}

pub(super) fn is_value(name: &str) -> bool {
    ends_in(
        name,
        "rating score count weight value amount quantity qty stars n freq frequency plays abundance",
    )
}

pub(super) fn is_remark(name: &str) -> bool {
    ends_in(name, "comment comments note notes remark remarks description feedback")
}

pub(super) fn is_total(text: &str) -> bool {
    let totals = "total totals sum sums summe gesamt insgesamt totaal totale totales somme suma итого всего 合計 合计 总计";
    ends_in(text, totals) || starts_with(text, totals)
}

/// Any other figure about the rows above.
pub(super) fn is_summary(text: &str) -> bool {
    text == "%"
        || words(text).len() == 1 && ends_in(text, "all count mean average avg percent frequency prevalence")
}

pub(super) fn is_question(name: &str) -> bool {
    name.contains(['?', '？'])
}

/// A word that heads columns far more often than it fills them.
pub(super) fn is_heading(text: &str) -> bool {
    let headings = "source target from to subject predicate object head relation tail user item items id name row \
        column person group day date time place products basket transaction";
    headings.split(' ').any(|word| word.eq_ignore_ascii_case(text))
}

/// A way to give no answer to a question of yes or no.
pub(super) fn is_non_answer(text: &str) -> bool {
    let phrases = "don t know|dont know|do not know|i don t know|not sure|unsure|unknown|prefer not to say|\
        prefer not to answer|no answer|not applicable|refused";
    let text = words(text).join(" ");
    phrases.split('|').any(|phrase| phrase == text)
}

/// Whether columns so named could be the two ends of an edge.
pub(super) fn are_ends(one: &str, other: &str) -> bool {
    let stem = |name: &str| -> Vec<String> {
        let ends = "source target src dst from to sender receiver recipient head tail subject object a b i j u v ego alter";
        let words = words(&name.replace(|char: char| char.is_ascii_digit(), " "));
        words.into_iter().filter(|word| !ends.split(' ').any(|end| end == word)).collect()
    };
    stem(one) == stem(other)
}
