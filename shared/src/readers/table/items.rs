//! The answers in a cell that lists several.

use rustc_hash::{FxHashMap, FxHashSet};

use super::cells::ITEM_SEPARATOR;
use super::column::{Column, Kind};
use crate::readers::values::Value;

/// An answer may well hold a comma, and hardly any of the others.
const SEPARATORS: [&str; 9] = [GIVEN, ";", "|", "\n", "::", "；", "、", "，", ","];
/// [`ITEM_SEPARATOR`], where the file's format marks the items.
const GIVEN: &str = "\u{1f}";
const CONJUNCTIONS: [&str; 14] =
    ["and", "or", "&", "und", "oder", "et", "ou", "y", "e", "o", "en", "och", "og", "и"];
const SAMPLED_SPELLINGS: usize = 2000;

/// How the cells of one column are cut.
pub(super) struct Splitter<'t> {
    separator: Option<&'static str>,
    /// The pieces after a comma that is part of an answer.
    continuations: FxHashSet<&'t str>,
}

impl<'t> Splitter<'t> {
    /// Any phrase has spaces, so they separate only in a column that `is_told` to be a list, or within brackets.
    pub fn of(column: &Column<'t>, is_told: bool) -> Self {
        let texts = || column.texts().take(5 * SAMPLED_SPELLINGS);
        let uses = SEPARATORS.map(|separator| texts().filter(|text| text.contains(separator)).count());
        // One stray semicolon in a typed answer is not the column's separator.
        let most = uses.into_iter().max().unwrap_or(0);
        let mut used = SEPARATORS.into_iter().zip(uses).filter(|&(_, uses)| uses > 0);
        let separator = used.find(|&(separator, uses)| uses * 4 >= most || separator == GIVEN);
        let plain = |separator| Self { separator, continuations: FxHashSet::default() };
        match separator.map(|(separator, _)| separator) {
            Some(",") => {
                Self { continuations: continuations(&plain(Some(",")).sample(column)), ..plain(Some(",")) }
            }
            None if texts().all(|text| text.starts_with('[')) => plain(Some(" ")),
            None if is_told && are_free_words(&plain(Some(" ")).sample(column)) => plain(Some(" ")),
            separator => plain(separator),
        }
    }

    pub fn splits(&self) -> bool {
        self.separator.is_some()
    }

    fn sample(&self, column: &Column<'t>) -> Vec<Vec<&'t str>> {
        let given = column.spelled().filter(|&(_, value)| value != Value::Missing);
        given.take(SAMPLED_SPELLINGS).map(|(text, _)| self.items(text)).collect()
    }

    /// Brackets keep an answer whole, and a list may be written as Python or JSON would.
    pub fn items<'a>(&self, text: &'a str) -> Vec<&'a str> {
        let is_given = self.separator == Some(GIVEN);
        let inside = text
            .strip_prefix(['[', '{'])
            .and_then(|rest| rest.strip_suffix([']', '}']))
            .filter(|_| !is_given);
        let (list, separator) = (inside.unwrap_or(text), self.separator.unwrap_or(GIVEN));
        let depth = |text: &str| text.matches('(').count() as isize - text.matches(')').count() as isize;
        let has_brackets = !is_given && list.contains('(') && depth(list) == 0;
        let (mut spans, mut start, mut open) = (Vec::<(usize, usize)>::new(), 0, 0);
        for piece in list.split(separator) {
            match spans.last_mut().filter(|_| open > 0 || self.continuations.contains(piece.trim())) {
                Some((_, end)) => *end = start + piece.len(),
                None => spans.push((start, start + piece.len())),
            }
            open += if has_brackets { depth(piece) } else { 0 };
            start += piece.len() + separator.len();
        }
        let quotes: &[char] = if inside.is_some() { &['\'', '"'] } else { &[] };
        let items = spans.into_iter().map(|(start, end)| list[start..end].trim().trim_matches(quotes));
        items.filter(|item| !item.is_empty()).collect()
    }

    /// Whether each cell is a row of numbers by position, and not a set of them.
    pub fn holds_vectors(&self, column: &Column<'t>) -> bool {
        let cells = self.sample(column);
        let values = || cells.iter().flatten().map(|item| Value::of(item));
        let repeats = |cell: &Vec<&str>| FxHashSet::from_iter(cell).len() < cell.len();
        let is_even = cells.iter().all(|cell| cell.len() == cells[0].len() && cell.len() > 1);
        let are_answers = || values().all(Value::is_boolean);
        values().all(|value| matches!(value, Value::Number(_) | Value::Word(_) | Value::Missing))
            && match cells.iter().filter(|cell| repeats(cell)).count() {
                0 => is_even && !cells.is_empty() && are_answers(),
                repeating => are_answers() || is_even && repeating * 4 >= cells.len(),
            }
    }
}

/// Pieces that only ever follow one other piece, which never comes without them. Two real answers may be so
/// too, so the second must also read like the rest of a phrase.
fn continuations<'t>(cells: &[Vec<&'t str>]) -> FxHashSet<&'t str> {
    let (mut uses, mut links) = (FxHashMap::<&str, usize>::default(), FxHashMap::<_, usize>::default());
    cells.iter().flatten().for_each(|piece| *uses.entry(piece).or_default() += 1);
    let neighbours = || cells.iter().flat_map(|cell| cell.windows(2)).map(|pair| (pair[0], pair[1]));
    neighbours().for_each(|pair| *links.entry(pair).or_default() += 1);
    let is_capital = |piece: &str| piece.starts_with(char::is_uppercase);
    let are_capitals =
        cells.iter().filter_map(|cell| cell.first()).all(|piece| !piece.starts_with(char::is_lowercase))
            && neighbours().any(|(_, piece)| is_capital(piece));
    let goes_on = |piece: &str, count: usize| {
        are_capitals && piece.starts_with(char::is_lowercase)
            || count > 2 && piece.split(' ').rev().skip(1).any(|word| CONJUNCTIONS.contains(&word))
    };
    // "Yes, often" and "Yes, rarely" share their start.
    let mut followed = FxHashMap::<&str, usize>::default();
    let phrases = || links.iter().filter(|&(&(_, piece), &count)| goes_on(piece, count));
    phrases().for_each(|(&(before, _), &count)| *followed.entry(before).or_default() += count);
    let mut bound = FxHashMap::<&str, usize>::default();
    for (&(before, piece), &count) in phrases() {
        *bound.entry(piece).or_default() += if followed[before] == uses[before] { count } else { 0 };
    }
    bound.into_iter().filter(|&(piece, count)| count == uses[piece]).map(|(piece, _)| piece).collect()
}

/// Whether words are answers of their own: one comes both first and later, or each also stands alone.
fn are_free_words(cells: &[Vec<&str>]) -> bool {
    let several = || cells.iter().filter(|cell| cell.len() > 1);
    let later: FxHashSet<&str> = several().flat_map(|cell| cell[1..].iter().copied()).collect();
    let alone: FxHashSet<&str> = cells.iter().filter(|cell| cell.len() == 1).map(|cell| cell[0]).collect();
    several().any(|cell| later.contains(cell[0]) || cell.iter().all(|word| alone.contains(word)))
}

/// Whether the file's format gives a column's cells as lists.
pub(super) fn is_given_list(column: &Column) -> bool {
    column.texts().take(SAMPLED_SPELLINGS).any(|text| text.ends_with(ITEM_SEPARATOR))
}

pub(super) fn is_list(column: &Column) -> bool {
    lists_answers(column, false)
}

/// Whether a column's cells are made of answers that also occur in other company.
pub(super) fn lists_answers(column: &Column, with_spaces: bool) -> bool {
    let splitter = (column.kind == Kind::Text).then(|| Splitter::of(column, with_spaces));
    let Some(splitter) = splitter.filter(Splitter::splits) else { return false };
    let (cells, mut uses) = (splitter.sample(column), FxHashMap::<&str, usize>::default());
    cells.iter().flatten().for_each(|item| *uses.entry(item).or_default() += 1);
    let items: usize = cells.iter().map(Vec::len).sum();
    let recurring: usize = uses.values().filter(|&&uses| uses > 1).sum();
    let is_alone = cells.iter().any(|cell| cell.len() == 1 && uses[cell[0]] > 1);
    // "Lee, Ann" and "Paris, France" have parts that recur too, but always as many.
    let varies = cells.iter().any(|cell| cell.len() != cells[0].len());
    splitter.separator == Some(GIVEN)
        || splitter.holds_vectors(column)
        || varies
            && recurring * 2 >= items
            && (is_alone || cells.iter().any(|cell| cell.len() > 2))
            && uses.len() <= items * 3 / 4
}

/// Whether a list's cells are paths down a tree, as a taxonomy's are: what comes first never comes later.
pub(super) fn holds_paths(column: &Column) -> bool {
    let (cells, mut places) = (Splitter::of(column, false).sample(column), FxHashMap::default());
    let mut items = cells.iter().flat_map(|cell| cell.iter().enumerate());
    cells.len() > 2 && items.all(|(place, item)| *places.entry(item).or_insert(place) == place)
}
