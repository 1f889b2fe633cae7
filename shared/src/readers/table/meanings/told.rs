//! The user's own values for yes and no, and the columns that they are meant for.

use std::collections::{BTreeMap, BTreeSet};

use super::marks;
use crate::data::text::folded;
use crate::readers::Remark;
use crate::readers::quotation::words;
use crate::readers::table::column::Column;
use crate::readers::table::names;
use crate::readers::values::{ANY_TEXT, Listed, Told, Value};

/// A column with more is no scale.
const MOST_NUMBERS: usize = 12;
const MOST_WORDS: usize = 50;

impl Told {
    pub(in crate::readers::table) fn meaning(&self, column: &Column, text: &str, value: Value) -> Value {
        let is_any = self.yes.has(ANY_TEXT);
        match value {
            _ if column.is_among(text, &self.no) => Value::Word(false),
            _ if !is_any && column.is_among(text, &self.yes) => Value::Word(true),
            _ if value == Value::Missing || names::is_non_answer(text) => Value::Missing,
            _ if is_any && value.as_number() == Some(0.0) => Value::Word(false),
            _ if is_any => Value::Tick,
            _ if self.yes.is_empty() || self.no.is_empty() => Value::Word(self.yes.is_empty()),
            _ => Value::Missing,
        }
    }

    pub(super) fn settle(&self, columns: &mut [Column]) -> Vec<Remark> {
        let meant = match () {
            () if self.yes.has(ANY_TEXT) => with_any_text(columns),
            () if self.is_given() => self.on_the_scale(columns),
            () => Vec::new(),
        };
        for &place in &meant {
            columns[place].reread(|column, text, value| Some(self.meaning(column, text, value)));
            columns[place].is_told = true;
        }
        // A threshold is for the numbers behind value labels, unless those say yes and no.
        let is_labelled =
            |column: &&mut Column| !column.is_told && !column.values.iter().all(|value| value.is_boolean());
        for column in columns.iter_mut().filter(|_| self.has_threshold).filter(is_labelled) {
            column.reread(|column, text, value| {
                column.number_behind(text).filter(|_| value != Value::Missing).map(Value::Number)
            });
        }
        let meant: Vec<&Column> = meant.iter().map(|&place| &columns[place]).collect();
        self.account(&meant).into_iter().chain(self.unmet(columns)).collect()
    }

    /// The columns that have one of the values, and those that have only their other answers.
    fn on_the_scale(&self, columns: &[Column]) -> Vec<usize> {
        let is_numeric = |column: &Column| column.numbers().count() * 2 > column.distinct();
        let may_answer = |column: &Column| {
            let is_key = names::is_subject(&column.title) || names::is_heading(&column.title);
            column.distinct() <= if is_numeric(column) { MOST_NUMBERS } else { MOST_WORDS }
                && !(is_key && is_numeric(column) || names::is_remark(&column.title))
                && !(column.position == columns[0].position && column.is_unique() && column.height > 2)
        };
        let is_named =
            |column: &Column, text: &str| column.is_among(text, &self.yes) || column.is_among(text, &self.no);
        let holds = |column: &Column| column.texts().any(|text| is_named(column, text));
        let holders: Vec<&Column> =
            columns.iter().filter(|column| may_answer(column) && holds(column)).collect();
        let mut uses: BTreeMap<String, usize> = BTreeMap::new();
        holders
            .iter()
            .flat_map(|column| column.texts())
            .for_each(|text| *uses.entry(folded(text)).or_default() += 1);
        // A region from 1 to 9 has a 1 too, but few of its cells are among the other columns' answers.
        let shares_numbers = |column: &Column| {
            let is_usual = |text: &str| is_named(column, text) || uses[&folded(text)] * 2 >= holders.len();
            let cells = column.spelled().zip(&column.counts);
            let usual = cells.filter(|&((text, value), _)| value == Value::Missing || is_usual(text));
            usual.map(|(_, &count)| count as usize).sum::<usize>() * 3 >= column.filled() * 2
        };
        let is_meant = |column: &Column| match holds(column) {
            true => !is_numeric(column) || shares_numbers(column),
            false => column
                .spelled()
                .all(|(text, value)| value == Value::Missing || uses.contains_key(&folded(text))),
        };
        let candidates =
            (0..columns.len()).filter(|&place| columns[place].filled() > 0 && may_answer(&columns[place]));
        candidates.filter(|&place| !holders.is_empty() && is_meant(&columns[place])).collect()
    }

    /// What became of the values that were not named.
    fn account(&self, meant: &[&Column]) -> Option<Remark> {
        let (opposite, name) = match (self.yes.is_empty(), self.no.is_empty()) {
            _ if self.yes.has(ANY_TEXT) => return None,
            (true, _) => (Value::Word(true), "yes"),
            (_, true) => (Value::Word(false), "no"),
            _ => (Value::Missing, "missing"),
        };
        let spelled = meant.iter().flat_map(|column| column.spelled());
        let others: BTreeSet<&str> =
            spelled.filter(|&(_, value)| value == opposite).map(|(text, _)| text).collect();
        (!others.is_empty()).then(|| format!("Read as {name}: {}.", words(others)).into())
    }

    fn unmet(&self, columns: &[Column]) -> Option<Remark> {
        let is_met = |value: &Listed| {
            columns.iter().any(|column| column.texts().any(|text| column.is_among(text, value)))
        };
        let values = self.yes.each().chain(self.no.each());
        let unmet: Vec<&str> = values
            .filter(|(word, value)| *word != ANY_TEXT && !is_met(value))
            .map(|(word, _)| word)
            .collect();
        (!unmet.is_empty()).then(|| {
            Remark::new(format!("No cell says {}, so that changed nothing.", words(unmet)))
                .see("--yes and --no")
        })
    }
}

/// All columns after those that describe the rows. Such a column is full, and shares no value with one that has blanks.
fn with_any_text(columns: &[Column]) -> Vec<usize> {
    let ticked = || columns.iter().skip(1).filter(|column| column.blanks() > 0);
    let marks: BTreeSet<u32> =
        ticked().flat_map(|column| column.ids.iter().take(MOST_WORDS).copied()).collect();
    let describes =
        |column: &&Column| column.blanks() == 0 && !column.ids.iter().any(|id| marks.contains(id));
    match marks::identifiers(&Vec::from_iter(columns)) {
        run if !run.is_empty() => run.collect(),
        _ if marks.is_empty() => (1..columns.len()).collect(),
        _ => (columns.iter().take_while(describes).count()..columns.len()).collect(),
    }
}
