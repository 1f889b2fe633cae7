//! The terms, and finding them in a text.

use super::Sections;

pub struct Glossary<'a> {
    /// Each spelling with its term's position, the longest first.
    spellings: Vec<(&'a str, usize)>,
    meanings: Vec<String>,
}

impl<'a> Glossary<'a> {
    /// A `##` heading lists a term's spellings, and its meaning stands beneath.
    pub fn parse(markdown: &'a str) -> Self {
        let (mut spellings, mut meanings) = (Vec::new(), Vec::new());
        for (term, (heading, meaning)) in Sections::parse(markdown).named.into_iter().enumerate() {
            spellings.extend(
                heading.split(',').map(str::trim).filter(|own| !own.is_empty()).map(|own| (own, term)),
            );
            meanings.push(Vec::from_iter(meaning.split_whitespace()).join(" "));
        }
        spellings.sort_by_key(|(spelling, _)| std::cmp::Reverse(spelling.len()));
        Self { spellings, meanings }
    }

    pub fn meaning(&self, term: usize) -> &str {
        &self.meanings[term]
    }

    /// The text in pieces, each with the term that it spells, if any.
    pub fn split<'t>(&self, text: &'t str) -> Vec<(&'t str, Option<usize>)> {
        let is_in_word = |char: Option<char>| char.is_some_and(|char| char.is_alphanumeric() || char == '-');
        let (mut pieces, mut done) = (Vec::new(), 0);
        for (at, _) in text.char_indices() {
            let is_spelt = |(spelling, _): &&(&str, usize)| {
                text[at..].split_at_checked(spelling.len()).is_some_and(|(word, rest)| {
                    word.eq_ignore_ascii_case(spelling) && !is_in_word(rest.chars().next())
                })
            };
            if at >= done
                && !is_in_word(text[..at].chars().next_back())
                && let Some(&(spelling, term)) = self.spellings.iter().find(is_spelt)
            {
                pieces.extend([(&text[done..at], None), (&text[at..at + spelling.len()], Some(term))]);
                done = at + spelling.len();
            }
        }
        pieces.push((&text[done..], None));
        pieces
    }
}
