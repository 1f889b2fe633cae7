//! The tensor, and its unfolding.

use shared::lesson::{COLUMNS, SIZE};

use super::stage::{DAY, PERSON, PLACE, Scene, Stage};
use crate::drawing::{Axis, Cell};

pub fn tensor(stage: &Stage) -> Scene {
    // The cell that the caption follows through the days, and the line that the question asks about.
    const FOLLOWED: [usize; 2] = [1, 2];
    const ASKED: [usize; 2] = [2, 1];
    let (exercise, today) = (stage.exercise(), stage.frame);
    let picture = stage.slices(&|person, column| {
        let (day, place) = (column / SIZE, column % SIZE);
        (stage.visit(person, column).lit(day == today))
            .is("i", person == FOLLOWED[0])
            .is("j", day == today)
            .is("k", place == FOLLOWED[1])
            .is("cell", day == today && [person, place] == FOLLOWED)
            .is("asked", [person, place] == ASKED)
    });
    let goes = |[person, place]: [usize; 2], day: usize| exercise.cell(person, day * SIZE + place);
    let in_slice = (0..COLUMNS).filter(|cell| goes([cell / SIZE, cell % SIZE], today)).count();
    Scene::new(picture)
        .with("ones", exercise.tensor.count_ones())
        .with("j", today + 1)
        .with("today", stage.story.name(DAY, today))
        .with("in-slice", in_slice)
        .with("value", u8::from(goes(FOLLOWED, today)))
        .case(if goes(FOLLOWED, today) { "goes" } else { "stays away" })
        .with("days", stage.list(DAY, |day| goes(ASKED, day)))
        .answered((0..SIZE).filter(|&day| goes(ASKED, day)).count() as f64)
}

pub fn unfolding(stage: &Stage) -> Scene {
    const ASKED: usize = 9;
    let (exercise, today) = (stage.exercise(), stage.frame);
    let marked = |cell: Cell, column: usize| {
        cell.lit(column / SIZE == today).is("j", column / SIZE == today).is("asked", column == ASKED)
    };
    let matrix = stage.unfolded(Axis { is_numbered: true, ..stage.outings() }, &|person, column| {
        let cell = if column / SIZE <= today { stage.visit(person, column) } else { Cell::default() };
        marked(cell, column).is("placed", column / SIZE == today)
    });
    let slices = stage.slices(&|person, column| {
        marked(stage.visit(person, column), column).is("slice", column / SIZE == today)
    });
    Scene::new(slices + &matrix)
        .with("j", today + 1)
        .with("today", stage.story.name(DAY, today))
        .with("first", today * SIZE + 1)
        .with("last", (today + 1) * SIZE)
        .with("asked-day", stage.story.name(DAY, ASKED / SIZE))
        .with("asked-place", stage.story.name(PLACE, ASKED % SIZE))
        .with("visitors", stage.list(PERSON, |person| exercise.cell(person, ASKED)))
        .answered((0..SIZE).filter(|&person| exercise.cell(person, ASKED)).count() as f64)
}
