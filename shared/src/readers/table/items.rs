//! The answers in a cell that lists several.

use super::cells::ITEM_SEPARATOR;
use super::column::Column;

/// An answer may well hold a comma, and hardly any of the others.
const SEPARATORS: [char; 5] = [ITEM_SEPARATOR, ';', '|', '\n', ','];
const SAMPLED_SPELLINGS: usize = 10_000;

pub(super) fn list_separator(column: &Column) -> Option<char> {
    let uses = |separator: char| {
        column.texts().take(SAMPLED_SPELLINGS).filter(|text| text.contains(separator)).count()
    };
    let uses = SEPARATORS.map(uses);
    // One stray semicolon in a typed answer is not the column's separator.
    let most = uses.into_iter().max().filter(|&most| most > 0)?;
    SEPARATORS
        .into_iter()
        .zip(uses)
        .find(|&(separator, uses)| uses * 4 >= most || separator == ITEM_SEPARATOR && uses > 0)
        .map(|(separator, _)| separator)
}

/// Brackets keep an answer whole, and a list may be written as Python or JSON would.
pub(super) fn list_items(text: &str, separator: Option<char>) -> impl Iterator<Item = &str> {
    let is_given = separator == Some(ITEM_SEPARATOR);
    let inside =
        text.strip_prefix(['[', '{']).and_then(|rest| rest.strip_suffix([']', '}'])).filter(|_| !is_given);
    let is_balanced = !is_given && text.matches('(').count() == text.matches(')').count();
    let mut depth = 0;
    let items = inside.unwrap_or(text).split(move |char: char| {
        depth += i32::from(is_balanced && char == '(') - i32::from(is_balanced && char == ')');
        Some(char) == separator && depth <= 0
    });
    let bare = move |item| {
        if inside.is_some() { str::trim(item).trim_matches(['\'', '"']) } else { str::trim(item) }
    };
    items.map(bare).filter(|item| !item.is_empty())
}
