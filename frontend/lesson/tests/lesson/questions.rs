//! Each answer, worked out again as a student would.

use lesson::Tutor;
use shared::lesson::Exercise;

use crate::*;

fn answer(tutor: &mut Tutor, topic: &str, exercise: Exercise) -> f64 {
    tutor.page(&request(topic, exercise)).unwrap().question.unwrap().answer
}

#[test]
fn answers_follow_the_students_tensor() {
    let mut tutor = Tutor::default();
    for exercise in exercises(20) {
        let column = |column: usize| {
            [0, 1, 2, 3].map(|person| exercise.tensor >> (16 * person + column % 16) & 1 == 1)
        };
        let ones = |column: [bool; 4]| column.iter().filter(|&&one| one).count();
        let errors = |at: usize, y: u16| {
            (0..4).filter(|&i| (exercise.factor >> (3 * i) & y != 0) != column(at)[i]).count()
        };
        let distinct = std::collections::BTreeSet::from_iter((0..16).map(column)).len();
        for (topic, expected) in [
            ("tensor", [1, 5, 9, 13].into_iter().filter(|&at| column(at)[2]).count()),
            ("unfolding", ones(column(9))),
            ("errors", (0..16).map(column).map(ones).sum()),
            ("column", (0..8).map(|y| errors(8, y)).min().unwrap()),
            ("hubo", errors(exercise.column, 0b110)),
            ("qubo", ones(column(exercise.column))),
            ("packing", distinct),
            ("tucker", 3 * 8 + 8),
        ] {
            assert_eq!(answer(&mut tutor, topic, exercise), expected as f64, "{topic}, {exercise:?}");
        }
    }
}

#[test]
fn the_class_plan_has_the_right_answers() {
    let manual =
        std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/teaching.md")).unwrap();
    let mut tutor = Tutor::default();
    let answers = topics()
        .into_iter()
        .map(|topic| format!("`{topic}` {}", answer(&mut tutor, &topic, Exercise::default())));
    let answers = Vec::from_iter(answers).join(", ");
    assert!(manual.contains(&answers), "{answers}");
}

#[test]
fn a_reply_is_read_as_people_write_it() {
    let ask = |topic| Tutor::default().page(&request(topic, Exercise::default())).unwrap().question.unwrap();
    let (whole, percent) = (ask("tensor"), ask("quantum"));
    assert_eq!(
        [" 3 ", "3.0", "3.4", "−3", "", "three", "nan"].map(|reply| whole.accepts(reply)),
        [Some(true), Some(true), Some(false), Some(false), None, None, None]
    );
    assert_eq!(
        ["12.5", "12,5 %", "13", "6.25"].map(|reply| percent.accepts(reply).unwrap()),
        [true, true, true, false]
    );
}

#[test]
fn alternation_shows_errors_falling() {
    let last = frames(&mut Tutor::default(), "alternation", Exercise::default()).pop().unwrap().scene;
    let history = last.split("so far: ").nth(1).unwrap().split('<').next().unwrap();
    let mut errors: Vec<u64> = history.split(" → ").map(|errors| errors.parse().unwrap()).collect();
    errors.dedup();
    assert!(errors.len() >= 3 && errors.is_sorted_by(|a, b| a > b), "{history}");
}
