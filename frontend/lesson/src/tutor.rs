//! Puts a topic's words and its scene together.

use shared::formats::export::Sheet;
use shared::lesson::{COLUMNS, Exercise, SIZE};

use crate::messages::{Page, Question, Request};
use crate::scenes::{self, Scene, Stage};
use crate::words::{Glossary, Sections, Story, Typesetter};
use crate::working::Working;

/// Keeps the working of the last exercise, so that moving on costs only the drawing.
#[derive(Default)]
pub struct Tutor {
    working: Option<Working>,
}

impl Tutor {
    pub fn page(&mut self, Request { topic, frame, exercise, files }: &Request) -> Result<Page, String> {
        let exercise = Exercise { column: exercise.column % COLUMNS, ..*exercise };
        let working = match self.working.take().filter(|working| working.lesson.exercise == exercise) {
            Some(working) => working,
            None => Working::new(exercise)?,
        };
        let (working, story) = (&*self.working.insert(working), &Story::parse(&files.story));
        let (frames, scene) = match scenes::find(topic) {
            Some((frames, draw)) => {
                let frames = frames(working).max(1);
                (frames, draw(&Stage { working, story, frame: (*frame).min(frames - 1) }))
            }
            None => (1, Scene::new(String::new())),
        };

        let (sections, glossary) = (Sections::parse(&files.topic), &Glossary::parse(&files.glossary));
        let typesetter = Typesetter { glossary, story, values: &scene.values };
        let section = |name: &str| sections.get(name).map(|markdown| typesetter.html(markdown));
        let caption: String = scene.captions().filter_map(|name| section(&name)).collect();
        let question = section("question").zip(scene.answer).map(|(text, answer)| Question {
            text,
            hint: section("hint").unwrap_or_default(),
            reason: section("reason").unwrap_or_default(),
            answer,
        });
        Ok(Page {
            title: sections.title.unwrap_or(topic).to_owned(),
            prose: typesetter.html(sections.opening),
            scene: format!(r#"{}<div class="caption">{caption}</div>{}"#, scene.picture, scene.beneath),
            frames,
            question,
            diary: diary(exercise, story),
        })
    }
}

/// A row for each cell, so that a label without ones is not lost.
fn diary(exercise: Exercise, story: &Story) -> String {
    let mut sheet = Sheet::new(["person", "day", "place", "visited"].map(|key| story.label(key)));
    for (person, column) in (0..SIZE).flat_map(|person| (0..COLUMNS).map(move |column| (person, column))) {
        let [person_name, day, place] = story.cell([person, column / SIZE, column % SIZE]);
        sheet.row([person_name, day, place, u8::from(exercise.cell(person, column)).to_string()]);
    }
    String::from_utf8_lossy(&sheet.finish()).into_owned()
}
