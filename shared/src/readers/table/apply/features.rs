//! The columns of a matrix, from flags, categories and lists.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::answers::{self, Answers};
use super::levels::{Levels, NONE, Vocabulary};
use crate::data::Mode;
use crate::data::recipe::Role;
use crate::readers::codes::not_boolean;
use crate::readers::table::cells::Allowance;
use crate::readers::table::column::Column;
use crate::readers::table::frame::Body;
use crate::readers::table::items::Splitter;
use crate::readers::table::plan::Part;
use crate::readers::values::Value;
use crate::readers::{Reader, Remark, refuse};

pub(super) struct Features<'b> {
    pub mode: Mode,
    pub len: usize,
    groups: Vec<Group<'b>>,
}

/// The features that one column gives.
struct Group<'b> {
    column: &'b Column<'b>,
    labels: Vec<String>,
    /// For each code, and for a blank.
    marks: Vec<Mark>,
    blank: Mark,
}

/// The features of a group that are 1, or `None` if all are missing.
type Mark = Option<SmallVec<[u32; 4]>>;

impl<'b> Features<'b> {
    pub fn new(parts: &[Part<'b>], body: &Body, reader: &mut Reader) -> Result<Self, Remark> {
        let flags: Vec<&Column> =
            parts.iter().filter(|part| part.role == Role::Flag).map(|part| part.column).collect();
        let mut answers = answers::of_flags(&flags, body, reader)?.into_iter();
        let mut groups = Vec::new();
        for part in parts {
            groups.push(match part.role {
                Role::Category => Group::of_category(part, body, reader)?,
                Role::List => Group::of_list(part, body, reader)?,
                _ => Group::of_flag(part.column, answers.next().expect("one for each flag")),
            });
        }
        name_columns(&mut groups, parts)?;
        let labels: Vec<String> = groups.iter().flat_map(|group| group.labels.iter().cloned()).collect();
        let name = match parts {
            [only] if only.role != Role::Flag && !only.column.title.is_empty() => only.column.title.clone(),
            _ => "column".into(),
        };
        let is_labelled = body.has_header || flags.len() < parts.len();
        Ok(Self { len: labels.len(), mode: Mode { name, labels: is_labelled.then_some(labels) }, groups })
    }

    /// How many cells [`each`](Self::each) gives.
    pub fn count_listed(&self) -> u64 {
        let count = |group: &Group| {
            let size = |mark: &Mark| mark.as_ref().map_or(group.labels.len(), SmallVec::len) as u64;
            let filled: u64 = group
                .marks
                .iter()
                .zip(&group.column.counts)
                .map(|(mark, &count)| size(mark) * u64::from(count))
                .sum();
            filled + size(&group.blank) * group.column.blanks() as u64
        };
        self.groups.iter().map(count).sum()
    }

    /// Gives the row and the feature of each cell that is 1 or missing.
    pub fn each(&self, mut visit: impl FnMut(usize, usize, Option<bool>)) {
        let mut start = 0;
        for Group { column, labels, marks, blank } in &self.groups {
            let mut give = |row: usize, mark: &Mark| match mark {
                Some(ones) => ones.iter().for_each(|&one| visit(row, start + one as usize, Some(true))),
                None => (start..start + labels.len()).for_each(|feature| visit(row, feature, None)),
            };
            column.cells().for_each(|(row, code)| give(row, &marks[code]));
            if blank.is_none() {
                column.blank_rows().for_each(|row| give(row, blank));
            }
            start += labels.len();
        }
    }
}

impl<'b> Group<'b> {
    fn of_flag(column: &'b Column<'b>, Answers { of, blank }: Answers) -> Self {
        let mark = |answer: Option<bool>| answer.map(|is_one| is_one.then_some(0).into_iter().collect());
        Self {
            column,
            labels: vec![column.name()],
            marks: of.into_iter().map(mark).collect(),
            blank: mark(blank),
        }
    }

    fn of_category(
        &Part { column, width, .. }: &Part<'b>,
        body: &Body,
        reader: &mut Reader,
    ) -> Result<Self, Remark> {
        let vocabulary = Vocabulary::by_column(&[column], |_, value| value == Value::Missing);
        let place = |text: &str| {
            body.cell(column.first_row(column.texts().position(|other| other == text).unwrap_or(0)), column)
        };
        let levels = Levels::new(&vocabulary.texts, &column.quoted(), width, place, reader)?;
        let mark = |index: u32| (index != NONE).then(|| SmallVec::from_slice(&[index]));
        let marks = vocabulary.indices(&levels).into_iter().flatten().map(mark).collect();
        let blank = body.table.known.blank_is_zero.then(SmallVec::new);
        Ok(Self { column, labels: levels.labels, marks, blank })
    }

    /// A blank lists nothing.
    fn of_list(&Part { column, .. }: &Part<'b>, body: &Body, reader: &mut Reader) -> Result<Self, Remark> {
        let (splitter, mut texts, mut seen) = (Splitter::of(column, true), Vec::new(), FxHashMap::default());
        if splitter.holds_vectors(column) {
            return Self::of_vectors(column, &splitter, body, reader);
        }
        let mut arrival = |item: &'b str| {
            *seen.entry(item).or_insert_with(|| {
                texts.push(item);
                texts.len() as u32 - 1
            })
        };
        let mark = |(text, value)| {
            (value != Value::Missing).then(|| splitter.items(text).into_iter().map(&mut arrival).collect())
        };
        let mut marks: Vec<Mark> = column.spelled().map(mark).collect();
        let Levels { labels, of } = Levels::of_text(&texts, &column.quoted(), reader);
        marks.iter_mut().flatten().flatten().for_each(|item| *item = of[*item as usize]);
        Ok(Self { column, labels, marks, blank: (!body.table.told.missing.has("")).then(SmallVec::new) })
    }

    /// Each place in a cell such as `[0, 1, 1]` is a feature.
    fn of_vectors(
        column: &'b Column<'b>,
        splitter: &Splitter,
        body: &Body,
        reader: &mut Reader,
    ) -> Result<Self, Remark> {
        let (threshold, mut length, mut marks) = (reader.recipe.threshold, None, Vec::new());
        for (code, (text, value)) in column.spelled().enumerate() {
            let place = || body.cell(column.first_row(code), column);
            let number = |item: &str| Value::of(item).as_number().filter(|number| !number.is_nan());
            let Some(numbers) = splitter.items(text).into_iter().map(number).collect::<Option<Vec<f64>>>()
            else {
                if value != Value::Missing {
                    refuse!("{}: the list has a gap; give each of its places a column of its own", place());
                }
                marks.push(None);
                continue;
            };
            let wanted = *length.get_or_insert(numbers.len());
            if wanted != numbers.len() {
                refuse!("{} lists {} numbers where the first row has {wanted}", place(), numbers.len());
            }
            if let Some(&odd) =
                numbers.iter().find(|number| threshold.is_none() && ![0.0, 1.0].contains(*number))
            {
                return Err(not_boolean(&[odd], true, &place()));
            }
            let ones = (0..).zip(numbers).filter(|&(_, number)| number > threshold.unwrap_or(0.0));
            marks.push(Some(ones.map(|(place, _)| place).collect()));
        }
        let labels = (1..=length.unwrap_or(0)).map(|place| place.to_string()).collect();
        Ok(Self { column, labels, marks, blank: None })
    }
}

/// A category's labels begin with its column's name. A list's stand alone, unless another column has one of them too.
fn name_columns(groups: &mut [Group], parts: &[Part]) -> Result<(), Remark> {
    // A name is repeated for each value, so a small file could ask for any amount of memory.
    let mut allowance = Allowance::default();
    let mut prefix = |group: &mut Group| {
        let name = group.column.name();
        allowance.spend(group.labels.len() as u64, name.len())?;
        group.labels.iter_mut().for_each(|label| *label = format!("{name}={label}"));
        Ok::<_, Remark>(())
    };
    let places = |role: Role| (0..parts.len()).filter(move |&place| parts[place].role == role);
    places(Role::Category).try_for_each(|place| prefix(&mut groups[place]))?;
    if places(Role::List).next().is_none() {
        return Ok(());
    }
    let mut uses: FxHashMap<String, usize> = FxHashMap::default();
    groups
        .iter()
        .flat_map(|group| &group.labels)
        .for_each(|label| *uses.entry(label.clone()).or_default() += 1);
    for place in places(Role::List) {
        if groups[place].labels.iter().any(|label| uses[label] > 1) {
            prefix(&mut groups[place])?;
        }
    }
    Ok(())
}
