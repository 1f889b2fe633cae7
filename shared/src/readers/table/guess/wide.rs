//! Roles in a table whose rows are things, and whose columns say something of each.

use crate::data::text;
use rustc_hash::FxHashSet;

use super::choices::Choices;
use super::traits::{self, counts_rows, is_category, is_mostly_answers};
use crate::data::recipe::Role;
use crate::readers::codes::is_sentinel;
use crate::readers::table::column::{Column, Kind};
use crate::readers::table::items::{holds_paths, is_list};
use crate::readers::table::names;
use crate::readers::table::plan::{Part, Reason};
use crate::readers::values::Value;

pub(super) fn roles<'b>(choices: &Choices<'b>) -> Vec<Part<'b>> {
    if choices.body.table.known.labelled_grid {
        return choices.parts(|column| {
            if column.position == 0 { (Role::Label, Reason::Names) } else { (Role::Flag, Reason::Answers) }
        });
    }
    let mut open = choices.open();
    let label =
        (!choices.has(Role::Label) && !choices.has(Role::Mode)).then(|| label(choices, &open)).flatten();
    open.retain(|column| Some(column.position) != label);
    let company = Company::new(choices, &open);
    choices.parts(|column| {
        if Some(column.position) == label { (Role::Label, Reason::Names) } else { company.role(column) }
    })
}

/// The position of the column that names the rows.
fn label(choices: &Choices, open: &[&Column]) -> Option<usize> {
    let flags: FxHashSet<usize> = traits::flags(open).iter().map(|column| column.position).collect();
    let is_own_tick = |column: &Column| column.kind == Kind::Text && flags.contains(&column.position);
    let may_name =
        |column: &&&Column| !is_own_tick(column) && !is_list(column) && choices.width(column).is_none();
    let first = open
        .first()
        .filter(|first| choices.columns.len() > 1 && first.position == choices.columns[0].position);
    let first = first.filter(may_name).filter(|first| holds_labels(first, choices));
    let mut others = open
        .iter()
        .filter(may_name)
        .filter(|column| column.is_unique() && !names::is_question(&column.title));
    let is_name = |column: &&&Column| {
        column.kind == Kind::Text && !is_mostly_answers(column) && !names::is_remark(&column.title)
            || column.kind == Kind::Numbers && names::is_id(&column.title)
    };
    let best = first.filter(|first| first.is_unique() && first.kind != Kind::Times && !is_counter(first));
    let has_roles = open.len() < choices.columns.len();
    let has_only_categories =
        || !choices.numeric && !open.iter().any(|column| column.spells_no() || is_list(column));
    // Beside categories, a first column that repeats is one more of them.
    let repeating = first.filter(|first| {
        first.is_nearly_unique()
            || !(first.is_constant() && first.height > 3
                || choices.body.table.known.instances
                || flags.is_empty() && is_category(first) && (has_roles || has_only_categories()))
    });
    best.or_else(|| others.find(is_name)).or(repeating).map(|column| column.position)
}

/// pandas writes its row numbers in a first column, under no name of the user's.
fn is_counter(column: &Column) -> bool {
    let is_unnamed =
        column.title.is_empty() || column.title.starts_with("Unnamed: ") || column.title == "index";
    is_unnamed && column.position == 0 && column.filled() > 2 && column.text(0) == "0" && counts_rows(column)
}

fn holds_labels(first: &Column, choices: &Choices) -> bool {
    let has_title = choices.body.has_header;
    let is_index = choices.body.table.known.index.contains(&first.position);
    let is_expected = is_index || has_title && (first.title.is_empty() || names::is_id(&first.title));
    let odd = first.count(|value| value == Value::Text || !choices.numeric && !value.is_boolean());
    let has_answers = first.numbers().any(|number| number == 0.0 || number == 1.0);
    // Text among zeros and ones is a mistake in the data, and so is a code among them.
    let has_slip = has_answers
        && (first.kind == Kind::Text
            || !has_title && !first.is_unique() && first.numbers().any(|number| number == 0.0));
    let is_plain = odd * 2 > first.height && !(has_slip && first.is_numeric());
    is_plain
        || first.is_unique() && (is_expected || odd > 0 && !has_slip)
        || first.kind == Kind::Numbers && is_numeric_id(first, choices)
}

/// Under a threshold, any number could be a count.
fn is_numeric_id(first: &Column, choices: &Choices) -> bool {
    let largest = choices.columns[1..].iter().flat_map(|column| column.numbers()).fold(1.0, f64::max);
    let stands_above = first.is_unique()
        && first.height > 2
        && first.numbers().is_sorted()
        && first.numbers().all(|number| number > 2.0 * largest && number.fract() == 0.0);
    names::is_subject(&first.title) || stands_above || first.height > 3 && counts_rows(first)
}

/// What the columns of one table say about each other.
struct Company<'c, 'b> {
    choices: &'c Choices<'b>,
    flags: FxHashSet<usize>,
    totals: Option<usize>,
    /// Whether a column of other numbers is an outsider, and not part of a grid of counts.
    skips_numbers: bool,
    /// Whether the answers are words or ticks, so that no column of numbers is a miscoded one of them.
    in_words: bool,
    takes_categories: bool,
    is_form: bool,
    /// Whether there are only categories to read, so that a few numbers are codes for more of them.
    is_survey: bool,
    /// Whether there is nothing but answers and numbers.
    is_pure: bool,
    is_mostly_numbers: bool,
    largest_count: f64,
    /// The largest number of the median column.
    usual_top: f64,
    /// Whether no column has a zero, as counts would.
    is_scale: bool,
}

impl<'c, 'b> Company<'c, 'b> {
    fn new(choices: &'c Choices<'b>, open: &[&'b Column<'b>]) -> Self {
        let flags = traits::flags(open);
        let totals = open
            .split_last()
            .filter(|(last, others)| !choices.picked && holds_totals(last, others))
            .map(|(last, _)| last.position);
        let is_count = |column: &&&Column| {
            column.kind == Kind::Numbers && outsider(column).is_none() && Some(column.position) != totals
        };
        let counts = open.iter().filter(is_count).count();
        let in_words = !flags.is_empty()
            && flags.iter().filter(|flag| flag.numbers().next().is_none()).count() * 2 > flags.len();
        let categories =
            open.iter().filter(|column| column.kind == Kind::Text && is_category(column)).count();
        let has_features =
            choices.columns.iter().any(|column| choices.role(column).is_some_and(Role::is_feature));
        let is_form = traits::is_form(&choices.columns);
        let is_mixed = has_features
            || categories > 0 && choices.body.table.known.instances
            || categories >= counts.max(2)
            || is_form;
        // A single flag among categories is a question like the rest.
        let has_data = has_features
            || !flags.is_empty() && (is_form || flags.len() > 1 || categories == 0)
            || open.iter().any(|column| is_list(column))
            || choices.numeric && counts > 0;
        let varying = open.iter().filter(|column| !column.is_constant());
        let numeric = open.iter().filter(|column| column.kind == Kind::Numbers);
        let mut tops: Vec<f64> = numeric.map(|column| column.numbers().fold(1.0, f64::max)).collect();
        tops.sort_unstable_by(f64::total_cmp);
        Self {
            usual_top: tops.get(tops.len().saturating_sub(1) / 2).copied().unwrap_or(1.0),
            is_scale: !open.iter().any(|column| column.kind == Kind::Numbers && column.spells_no()),
            choices,
            totals,
            skips_numbers: in_words || is_mixed || !choices.picked && counts <= flags.len(),
            in_words,
            is_survey: !has_data && !choices.body.table.known.instances,
            is_form,
            takes_categories: choices.picked
                || is_form && flags.is_empty() && !has_features
                || !has_data
                || choices.body.table.known.instances && categories > 2 * flags.len(),
            is_pure: open.iter().all(|column| column.is_numeric()),
            largest_count: varying.flat_map(|column| column.numbers()).fold(1.0, f64::max),
            is_mostly_numbers: open.iter().filter(|column| column.is_numeric()).count() * 4
                >= open.len().max(4) * 3,
            flags: flags.iter().map(|flag| flag.position).collect(),
        }
    }

    fn role(&self, column: &Column) -> (Role, Reason) {
        let skip = |reason| (Role::Skip, reason);
        match column.kind {
            _ if self.choices.width(column).is_some() => (Role::Category, Reason::Chosen),
            _ if Some(column.position) == self.totals => skip(Reason::Totals),
            Kind::Blank if !self.is_pure || names::is_remark(&column.title) => skip(Reason::Empty),
            Kind::Answers if traits::is_remark(column) => skip(Reason::Text),
            Kind::Blank | Kind::Answers => (Role::Flag, Reason::Answers),
            Kind::Numbers if self.flags.contains(&column.position) && !self.choices.numeric => {
                (Role::Flag, Reason::Answers)
            }
            Kind::Numbers => self.role_of_numbers(column),
            Kind::Times => skip(Reason::Time),
            Kind::Text if self.flags.contains(&column.position) => (
                Role::Flag,
                if column.booleans == 0 || column.only_text().is_some() && !column.spells_no() {
                    Reason::OwnText
                } else {
                    Reason::Answers
                },
            ),
            Kind::Text if self.has_slips(column) => (Role::Flag, Reason::MostlyAnswers),
            Kind::Text if column.is_constant() => skip(Reason::Constant),
            Kind::Text if self.is_mostly_numbers && is_list(column) && holds_paths(column) => {
                skip(Reason::Describes)
            }
            Kind::Text if is_list(column) => (Role::List, Reason::Several),
            Kind::Text if is_category(column) => self.role_of_category(column),
            Kind::Text if names::is_id(&column.title) => skip(Reason::Id),
            Kind::Text => skip(Reason::Text),
        }
    }

    /// Such a column is refused with its place, where leaving it out would hide the mistake.
    fn has_slips(&self, column: &Column) -> bool {
        let numbers = column.count(|value| matches!(value, Value::Number(_)));
        !names::is_remark(&column.title)
            && (is_mostly_answers(column)
                || column.only_text().is_some_and(|text| Value::of(text) == Value::Dash)
                || self.choices.numeric && numbers * 2 >= column.filled())
    }

    fn role_of_category(&self, column: &Column) -> (Role, Reason) {
        let is_taken = self.takes_categories
            && (self.choices.picked || names::is_question(&column.title) || !self.is_form);
        (if is_taken { Role::Category } else { Role::Skip }, Reason::Few)
    }

    /// Whether its least number is far above those of nearly all other columns, as a year's or an age's is.
    fn stands_apart(&self, column: &Column) -> bool {
        let least = column.numbers().fold(f64::MAX, f64::min);
        let are_years =
            column.numbers().all(|number| (1800.0..2100.0).contains(&number) && number.fract() == 0.0);
        least > 2.0 * self.usual_top
            && (are_years || self.usual_top <= 10.0 && self.is_scale)
            && column.distinct() > 1
    }

    fn role_of_numbers(&self, column: &Column) -> (Role, Reason) {
        let Choices { numeric, picked, .. } = *self.choices;
        let is_far_above = || column.numbers().all(|number| number > 2.0 * self.largest_count);
        let is_coded = !self.in_words
            && (is_mostly_answers(column)
                || column.numbers().all(|number| is_sentinel(number) || number == 0.0 || number == 1.0));
        match outsider(column).filter(|_| !picked) {
            None if !picked && self.stands_apart(column) => (Role::Skip, Reason::Measurement),
            Some(reason) => (Role::Skip, reason),
            None if column.is_constant() && !picked && (!numeric && self.skips_numbers || is_far_above()) => {
                (Role::Skip, Reason::Constant)
            }
            None if numeric => (Role::Flag, Reason::Counts),
            None if is_coded || !self.skips_numbers => (Role::Flag, Reason::MostlyAnswers),
            None if (names::is_question(&column.title) || self.is_survey && column.distinct() <= 10)
                && is_category(column) =>
            {
                self.role_of_category(column)
            }
            None => (Role::Skip, Reason::Measurement),
        }
    }
}

/// Why a column of numbers is no count of anything, if it is not.
fn outsider(column: &Column) -> Option<Reason> {
    match &column.title {
        _ if traits::is_timestamp(column) => Some(Reason::Time),
        title
            if names::is_id(title) && !text::words(title).ends_with(&["no".into()])
                || column.height > 7 && counts_rows(column)
                || is_counter(column) =>
        {
            Some(Reason::Id)
        }
        title if names::is_attribute(title) => Some(Reason::Measurement),
        title if names::is_total(title) && text::words(title).len() == 1 => Some(Reason::Totals),
        _ => None,
    }
}

/// Whether a last column holds the sum of each row.
fn holds_totals(last: &Column, others: &[&Column]) -> bool {
    let summed: Vec<&&Column> =
        others.iter().filter(|column| column.is_numeric() && outsider(column).is_none()).collect();
    let is_named = names::is_total(&last.title);
    if summed.len() < 2 || !last.is_numeric() || !is_named && (last.kind != Kind::Numbers || last.height < 4)
    {
        return false;
    }
    let mut rest = vec![0.0; last.height];
    for (column, sign) in summed.into_iter().map(|column| (*column, -1.0)).chain([(last, 1.0)]) {
        for (row, code) in column.cells() {
            rest[row] +=
                sign * column.values[code].as_number().filter(|number| !number.is_nan()).unwrap_or(0.0);
        }
    }
    rest.iter().all(|rest| rest.abs() < 1e-6)
}
