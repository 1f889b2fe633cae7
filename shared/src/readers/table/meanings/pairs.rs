//! Columns that hold two values, and share them with others.

use std::collections::BTreeMap;

use super::polarity;
use crate::data::text::{folded, quoted};
use crate::readers::Remark;
use crate::readers::table::column::Column;
use crate::readers::table::names;
use crate::readers::values::Value;

/// Two answers may come in several letter cases, and beside missing ones.
const MOST_SPELLINGS: usize = 8;

pub(in crate::readers::table) struct Pair<'t> {
    /// As the table first spells them, in the order of their lower case.
    pub words: [&'t str; 2],
    /// Among the columns that were searched, those that have both and no other.
    pub places: Vec<usize>,
}

/// A column's answers in lower case, with their spellings, if it has only a few.
fn answers<'t>(column: &Column<'t>) -> BTreeMap<String, &'t str> {
    let spelled = column.spelled().take_while(|_| column.distinct() <= MOST_SPELLINGS);
    let given = spelled.filter(|&(text, value)| value != Value::Missing && !names::is_non_answer(text));
    given.fold(BTreeMap::new(), |mut answers, (text, _)| {
        answers.entry(folded(text)).or_insert(text);
        answers
    })
}

/// The pairs that are not yes and no already.
pub(in crate::readers::table) fn pairs<'c, 't: 'c>(
    columns: impl Iterator<Item = &'c Column<'t>>,
) -> Vec<Pair<'t>> {
    let mut pairs: BTreeMap<Vec<String>, Pair> = BTreeMap::new();
    let is_open = |column: &Column| {
        let is_full =
            column.values.iter().all(|value| *value == Value::Paired(true) || *value == Value::Tick);
        column.height > 2
            && column.distinct() <= MOST_SPELLINGS
            && (!column.values.iter().all(|value| value.is_boolean()) || is_full && column.blanks() == 0)
    };
    for (place, column) in columns.enumerate().filter(|(_, column)| is_open(column)) {
        let (keys, words): (Vec<String>, Vec<&str>) = answers(column).into_iter().unzip();
        if let &[one, other] = &words[..] {
            pairs.entry(keys).or_insert(Pair { words: [one, other], places: Vec::new() }).places.push(place);
        }
    }
    pairs.into_values().collect()
}

pub(super) fn settle(columns: &mut [&mut Column]) -> Vec<Remark> {
    let pairs = pairs(columns.iter().map(|column| &**column));
    let (mut meanings, mut notices, mut left) = (BTreeMap::new(), Vec::new(), Vec::new());
    for pair in &pairs {
        let keys = pair.words.map(folded);
        let Some(yes) = yes_of(pair, &keys, columns[pair.places[0]]) else {
            left.push(pair);
            continue;
        };
        let (said, denied) = (pair.words[yes], pair.words[1 - yes]);
        let notice = Remark::new(format!("{} was read as yes, and {} as no.", quoted(said), quoted(denied)));
        notices.push(notice.offer("The other way round", |change| change.yes = vec![denied.to_owned()]));
        meanings.extend([(keys[yes].clone(), true), (keys[1 - yes].clone(), false)]);
    }
    for column in
        columns.iter_mut().filter(|column| !meanings.is_empty() && column.distinct() <= MOST_SPELLINGS)
    {
        let meaning = |text: &str| meanings.get(&folded(text)).copied();
        let unknown = answers(column).keys().filter(|word| meaning(word).is_none()).count();
        // A third word beside both is then refused by name.
        if unknown == 0
            || [true, false].iter().all(|&side| column.texts().any(|text| meaning(text) == Some(side)))
        {
            column
                .reread(|_, text, value| meaning(text).filter(|_| value != Value::Missing).map(Value::Word));
        }
    }
    notices.extend(settle_fillers(columns, &left));
    notices
}

fn yes_of(pair: &Pair, keys: &[String; 2], column: &Column) -> Option<usize> {
    if pair.words.iter().all(|word| matches!(Value::of(word), Value::Number(_))) {
        return None;
    }
    let is_shared = pair.places.len() > 1;
    let by_words = polarity::yes_of([&keys[0], &keys[1]]).filter(|&(_, is_plain)| is_plain || is_shared);
    by_words.map(|(yes, _)| yes).or_else(|| match pair.words.map(|word| column.number_behind(word)) {
        [Some(0.0), Some(1.0)] if is_shared => Some(1),
        [Some(1.0), Some(0.0)] if is_shared => Some(0),
        _ => None,
    })
}

/// Each column has a word of its own for yes, and all have the same for no.
fn settle_fillers(columns: &mut [&mut Column], pairs: &[&Pair]) -> Option<Remark> {
    let mut uses: BTreeMap<String, (&str, Vec<&Pair>)> = BTreeMap::new();
    for &pair in pairs {
        let is_own = |word: &str| word.chars().count() > 1 && word.contains(char::is_alphabetic);
        for (shared, own) in [(pair.words[0], pair.words[1]), (pair.words[1], pair.words[0])] {
            if is_own(own) {
                uses.entry(folded(shared)).or_insert((shared, Vec::new())).1.push(pair);
            }
        }
    }
    let (key, (filler, pairs)) = uses.into_iter().max_by_key(|(_, (_, pairs))| pairs.len())?;
    if pairs.len() < if polarity::is_no(&key) { 2 } else { 3 } || Value::of(filler).as_number() == Some(1.0) {
        return None;
    }
    for column in columns {
        let answers = answers(column);
        let is_sharing =
            answers.len() == 1 || pairs.iter().any(|pair| answers.values().copied().eq(pair.words));
        if answers.contains_key(&key) && is_sharing {
            column.reread(|_, text, _| answers.get(&folded(text)).map(|_| Value::Word(folded(text) != key)));
        }
    }
    Some(format!("{} was read as no, and each column's own answer as yes.", quoted(filler)).into())
}
