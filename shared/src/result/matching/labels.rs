//! Which label is which, even in a result whose release cut long ones short.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use crate::data::question;
use crate::data::text::{folded, shortened};

/// Up to format 2, what stood before each of these marks was cut to so many characters: a column's name
/// before its value, and a question before the answer in a second header row.
const CUTS: [(&str, usize); 2] = [("=", 60), (": ", 200)];
/// A name may hold such a mark itself, so this many are tried.
const MARKS: usize = 8;

/// A column's name, as the labels of its values began with it in those results.
pub(crate) fn cut_question(name: &str) -> String {
    shortened(name, CUTS[0].1)
}

/// For each new label, the old one that it is, or else differs from only in case. Repeats pair up in order.
pub(super) fn pair(old: &[String], new: &[String]) -> Vec<Option<usize>> {
    if old == new {
        return (0..old.len()).map(Some).collect();
    }
    let (mut found, mut is_taken) = (vec![None; new.len()], vec![false; old.len()]);
    let namesakes = namesakes(new);
    let keys: [fn(&str) -> Cow<str>; 2] = [|label| label.into(), |label| folded(label).into()];
    for key in keys {
        // Each with the first of its indices that may still be free.
        let mut holders: FxHashMap<Cow<str>, (Vec<usize>, usize)> = FxHashMap::default();
        for index in (0..old.len()).filter(|&index| !is_taken[index]) {
            holders.entry(key(&old[index])).or_default().0.push(index);
        }
        for (label, found) in new.iter().zip(&mut found).filter(|(_, found)| found.is_none()) {
            let mut take = |spelling: &str, place: Option<&(usize, usize)>| {
                let (indices, next) = holders.get_mut(&*key(spelling).into_owned())?;
                let own = place.filter(|&&(_, count)| count == indices.len()).map(|&(nth, _)| indices[nth]);
                *next += indices[*next..].iter().take_while(|&&index| is_taken[index]).count();
                let index = own.filter(|&index| !is_taken[index]).or(indices.get(*next).copied())?;
                is_taken[index] = true;
                Some(index)
            };
            let place = question(label).and_then(|question| namesakes.get(question));
            *found = take(label, None).or_else(|| cut_spellings(label).find_map(|cut| take(&cut, place)));
        }
    }
    found
}

fn cut_spellings(label: &str) -> impl Iterator<Item = String> {
    CUTS.into_iter().flat_map(move |(mark, chars)| {
        label
            .match_indices(mark)
            .take(MARKS)
            .map(move |(at, _)| shortened(&label[..at], chars) + &label[at..])
    })
}

/// For each question, its place among those that were cut to the same, and their number. Only that tells
/// their answers apart in an old result, when a file lacks some.
fn namesakes(labels: &[String]) -> FxHashMap<&str, (usize, usize)> {
    let (mut places, mut counts) = (FxHashMap::default(), FxHashMap::<String, usize>::default());
    for question in labels.iter().filter_map(|label| question(label)) {
        places.entry(question).or_insert_with(|| {
            let count = counts.entry(cut_question(question)).or_default();
            (std::mem::replace(count, *count + 1), 0)
        });
    }
    places.iter_mut().for_each(|(question, (_, count))| *count = counts[&cut_question(question)]);
    places
}

#[cfg(test)]
mod tests {
    use super::*;

    fn paired<const N: usize>(old: &[impl ToString], new: [impl ToString; N]) -> Vec<Option<usize>> {
        pair(&Vec::from_iter(old.iter().map(ToString::to_string)), &new.map(|label| label.to_string()))
    }

    #[test]
    fn repeats_pair_in_order_and_an_exact_label_comes_before_one_in_another_case() {
        assert_eq!(paired(&["a", "b", "a"], ["b", "a", "a", "a"]), [Some(1), Some(0), Some(2), None]);
        assert_eq!(paired(&["tea", "Milk"], ["TEA", "tea", "milk"]), [None, Some(0), Some(1)]);
    }

    #[test]
    fn labels_that_were_cut_find_their_own_question() {
        let stem = "x".repeat(59);
        let old = ["no", "yes", "no", "yes"].map(|answer| format!("{stem}…={answer}"));
        assert_eq!(
            paired(&old, [format!("{stem} first=no"), format!("{stem} second=yes")]),
            [Some(0), Some(3)]
        );
        let (old, new) = (format!("{}…: tea", "y".repeat(199)), format!("{}: tea", "y".repeat(300)));
        assert_eq!(paired(&["other", &old], [new]), [Some(1)]);
    }
}
