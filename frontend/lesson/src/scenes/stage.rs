//! What a scene is drawn from and what it gives, and the grids that many have.

use shared::figures::{Chart, Point, Series, Style};
use shared::lesson::{COLUMNS, Exercise, Lesson, RANK, SIZE};
use shared::text::{counted, escaped};

use crate::drawing::{Axis, Cell, Grid, Tile, bit, key, tiles};
use crate::words::Story;
use crate::working::Working;

pub const PERSON: usize = 0;
pub const DAY: usize = 1;
pub const PLACE: usize = 2;

pub struct Stage<'a> {
    pub working: &'a Working,
    pub story: &'a Story<'a>,
    pub frame: usize,
}

/// The values that a question and the opening use must not depend on the frame.
#[derive(Default)]
pub struct Scene {
    /// HTML above the caption, and below it.
    pub picture: String,
    pub beneath: String,
    pub values: Vec<(&'static str, String)>,
    pub answer: Option<f64>,
    cases: Vec<&'static str>,
}

impl Scene {
    pub fn new(picture: String) -> Self {
        Self { picture, ..Self::default() }
    }

    pub fn above(self, beneath: String) -> Self {
        Self { beneath, ..self }
    }

    pub fn with(mut self, name: &'static str, value: impl ToString) -> Self {
        self.values.push((name, value.to_string()));
        self
    }

    /// The words can tell it as `{{answer}}`.
    pub fn answered(self, answer: f64) -> Self {
        Self { answer: Some(answer), ..self.with("answer", answer.to_string().replace('-', "−")) }
    }

    /// Adds the section `Caption: case` to the caption.
    pub fn case(mut self, case: &'static str) -> Self {
        self.cases.push(case);
        self
    }

    /// The headings of the sections that make up the caption.
    pub fn captions(&self) -> impl Iterator<Item = String> {
        ["caption".to_owned()].into_iter().chain(self.cases.iter().map(|case| format!("caption: {case}")))
    }
}

impl Stage<'_> {
    pub fn lesson(&self) -> &Lesson {
        &self.working.lesson
    }

    pub fn exercise(&self) -> Exercise {
        self.working.lesson.exercise
    }

    pub fn label(&self, key: &str) -> String {
        self.story.label(key)
    }

    /// Such as "5 errors", with the story's noun.
    pub fn count(&self, number: u64, noun: &str) -> String {
        counted(number, &self.label(noun))
    }

    pub fn people(&self) -> Vec<String> {
        self.story.names(PERSON)
    }

    pub fn groups(&self) -> Vec<String> {
        self.story.numbered("group", RANK)
    }

    /// The columns of the unfolding.
    pub fn outings(&self) -> Axis {
        Axis { bands: self.story.names(DAY), ..self.story.names(PLACE).into() }
    }

    pub fn outing(&self, column: usize) -> String {
        let [_, day, place] = self.story.cell([0, column / SIZE, column % SIZE]);
        format!("{place} {} {day}", self.label("on"))
    }

    /// The names of the members of a set.
    pub fn list(&self, mode: usize, has: impl Fn(usize) -> bool) -> String {
        let names =
            Vec::from_iter((0..SIZE).filter(|&index| has(index)).map(|index| self.story.name(mode, index)));
        if names.is_empty() { self.label("none") } else { names.join(", ") }
    }

    /// A cell of the student's tensor, by its place in the unfolding.
    pub fn visit(&self, person: usize, column: usize) -> Cell {
        let is_one = self.exercise().cell(person, column);
        Cell::new(is_one).is("one", is_one).editing(format!("tensor {}", person * COLUMNS + column))
    }

    /// A cell of the student's factor.
    pub fn membership(&self, person: usize, group: usize) -> Cell {
        Cell::new(bit(self.exercise().pattern(person), group))
            .editing(format!("factor {}", person * RANK + group))
    }

    /// A grid for each day. `cell` takes a place in the unfolding.
    pub fn slices(&self, cell: &dyn Fn(usize, usize) -> Cell) -> String {
        let slice = |day: usize| {
            let (caption, columns) = (self.story.name(DAY, day), self.story.names(PLACE).into());
            let cell = &|person, place| cell(person, day * SIZE + place);
            Grid { key: "X", caption, rows: self.people(), columns, cell }.html()
        };
        format!(r#"<div class="slices">{}</div>"#, String::from_iter((0..SIZE).map(slice)))
    }

    pub fn unfolded(&self, columns: Axis, cell: &dyn Fn(usize, usize) -> Cell) -> String {
        Grid { key: "M", caption: self.label("matrix"), rows: self.people(), columns, cell }.html()
    }

    /// Who is in which group.
    pub fn left_factor<'c>(&self, cell: &'c dyn Fn(usize, usize) -> Cell) -> Grid<'c> {
        Grid { key: "A", caption: "A".into(), rows: self.people(), columns: self.groups().into(), cell }
    }

    /// Which group goes on which outing.
    pub fn right_factor<'c>(&self, cell: &'c dyn Fn(usize, usize) -> Cell) -> Grid<'c> {
        Grid { key: "B", caption: "B".into(), rows: self.groups(), columns: self.outings(), cell }
    }

    /// One column, without labels.
    pub fn vector(&self, key: &str, caption: &str, len: usize, cell: &dyn Fn(usize) -> Cell) -> String {
        let (rows, columns) = (vec![String::new(); len], vec![String::new()].into());
        Grid { key, caption: caption.into(), rows, columns, cell: &|row, _| cell(row) }.html()
    }

    pub fn key_to_errors(&self) -> String {
        key(["missed", "false"]
            .map(|mark| (format!(r#"<span class="swatch {mark}"></span>"#), self.label(mark))))
    }

    /// The values up to this frame's. The best are marked once all are known.
    pub fn tally(&self, caption: &str, values: &[i64], keys: &dyn Fn(usize) -> String) -> String {
        tiles(&self.label(caption), values.len().ilog2() as usize, |state| Tile {
            text: (state <= self.frame).then(|| values[state].to_string()),
            is_current: state == self.frame,
            is_best: self.frame + 1 == values.len() && Some(&values[state]) == values.iter().min(),
            keys: keys(state),
            ..Tile::default()
        })
    }

    /// A button that draws the random numbers anew.
    pub fn reseed(&self, label: &str) -> String {
        format!(r#"<p><button type="button" data-edit="seed">{}</button></p>"#, escaped(&self.label(label)))
    }

    /// An empty chart, from the keys of its title and its axes.
    pub fn chart(&self, keys: [&str; 3]) -> Chart {
        let [title, x_label, y_label] = keys.map(|key| self.label(key));
        Chart::new(&title, &x_label, &y_label, Vec::new())
    }

    pub fn line(&self, name: &str, points: impl IntoIterator<Item = (f64, f64)>) -> Series {
        let points = points.into_iter().map(|(x, y)| Point::new(x, y)).collect();
        Series { name: self.label(name), style: Style::Line, points }
    }
}
