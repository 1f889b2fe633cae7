//! Scenes of bits in grids.

use shared::lesson::{COLUMNS, Lesson, Product, RANK, SIZE};

use super::drawing::*;

fn slices(lesson: &Lesson, lit: usize) -> String {
    let slice = |j: usize| {
        grid(&format!("slice j = {}", j + 1), SIZE, SIZE, |i, k| {
            Cell::of_tensor(lesson.exercise, i, j * SIZE + k).marked("lit", j == lit)
        })
    };
    row(&Vec::from_iter((0..SIZE).map(slice)))
}

pub fn tensor(lesson: &Lesson, frame: usize) -> String {
    let in_slice =
        (0..COLUMNS).filter(|cell| lesson.exercise.cell(cell / SIZE, frame * SIZE + cell % SIZE)).count();
    let all = lesson.exercise.tensor.count_ones();
    slices(lesson, frame)
        + &formula(format!(
            "X<sub>ijk</sub> ∈ {{0, 1}}, 4 × 4 × 4, with {all} ones; slice j = {} has {in_slice} of them",
            frame + 1
        ))
}

pub fn product(lesson: &Lesson, frame: usize) -> String {
    let Product { rows, columns, .. } = &lesson.alternation[0];
    let (lit, so_far) = (if frame < RANK { 1 << frame } else { 0 }, (2 << frame) - 1);
    let b = grid("B", RANK, COLUMNS, |component, column| {
        Cell::new(bit(columns[column], component)).marked("lit", component == frame)
    });
    let caption = if frame < RANK { format!("after rectangle {}", frame + 1) } else { "A ∘ B".into() };
    let product = grid(&caption, SIZE, COLUMNS, |i, j| {
        Cell::new(rows[i] & columns[j] & so_far != 0).marked("lit", rows[i] & columns[j] & lit != 0)
    });
    let (i, j) = (1, lesson.exercise.column);
    let terms: Vec<String> =
        (0..RANK).map(|k| format!("({} ∧ {})", rows[i] >> k & 1, columns[j] >> k & 1)).collect();
    let example = format!(
        "(A ∘ B)<sub>{},{}</sub> = {} = {}",
        i + 1,
        j + 1,
        terms.join(" ∨ "),
        u8::from(rows[i] & columns[j] != 0)
    );
    row(&[factor(lesson.exercise, lit), sign("∘"), b])
        + &row(&[sign("="), product])
        + &formula(format!(
            "(A ∘ B)<sub>ij</sub> = ⋁<sub>k</sub> A<sub>ik</sub> ∧ B<sub>kj</sub><br>{example}"
        ))
}

pub fn unfolding(lesson: &Lesson, frame: usize) -> String {
    let matrix = grid("M", SIZE, COLUMNS, |i, column| {
        Cell::of_tensor(lesson.exercise, i, column).marked("lit", column / SIZE == frame)
    });
    let place =
        format!("slice j = {} becomes columns {} to {}", frame + 1, frame * SIZE + 1, (frame + 1) * SIZE);
    slices(lesson, frame)
        + &row(&[matrix])
        + &formula(format!("M<sub>i, 4(j-1)+k</sub> = X<sub>ijk</sub>; {place}"))
}

pub fn column(lesson: &Lesson, frame: usize) -> String {
    let (exercise, answer) = (lesson.exercise, frame as u64);
    let pick = |column: usize| {
        format!(
            r#"<th><button type="button" data-edit="column {column}" aria-label="Column {0}">{0}</button></th>"#,
            column + 1
        )
    };
    let header = format!("<tr>{}</tr>", (0..COLUMNS).map(pick).collect::<String>());
    let matrix = headed_grid("M", &header, SIZE, COLUMNS, |i, j| {
        Cell::of_tensor(exercise, i, j).marked("lit", j == exercise.column)
    });
    let (covered, wanted) = (|i| exercise.pattern(i) & answer != 0, |i| exercise.cell(i, exercise.column));
    let attempt = [
        factor(exercise, answer),
        sign("∘"),
        grid("y", RANK, 1, |component, _| Cell::new(bit(answer, component))),
        sign("="),
        grid("A ∘ y", SIZE, 1, |i, _| Cell::new(covered(i)).marked("wrong", covered(i) != wanted(i))),
        sign("≈"),
        grid("m", SIZE, 1, |i, _| Cell::new(wanted(i))),
    ];
    let distance =
        formula(format!("y = ({}): d(m, A ∘ y) = {}", digits(answer, RANK).join(", "), lesson.costs[frame]));
    row(&[matrix]) + &row(&attempt) + &distance + &scores("y₁y₂y₃", "The errors", RANK, &lesson.costs, frame)
}

pub fn alternation(lesson: &Lesson, frame: usize) -> String {
    let (Product { rows, columns, errors }, new_b) = (&lesson.alternation[frame], frame.is_multiple_of(2));
    let a = grid("A", SIZE, RANK, |i, k| Cell::new(bit(rows[i], k)).marked("lit", !new_b));
    let b = grid("B", RANK, COLUMNS, |k, j| Cell::new(bit(columns[j], k)).marked("lit", new_b));
    let covered = |i: usize, j: usize| rows[i] & columns[j] != 0;
    let product = grid("A ∘ B, with its errors marked", SIZE, COLUMNS, |i, j| {
        Cell::new(covered(i, j)).marked("wrong", covered(i, j) != lesson.exercise.cell(i, j))
    });
    let update = if new_b {
        "B ← argmin<sub>Y</sub> d(M, A ∘ Y)"
    } else {
        "A ← argmin<sub>Y</sub> d(M, Y ∘ B)"
    };
    let history: Vec<String> =
        lesson.alternation[..=frame].iter().map(|step| step.errors.to_string()).collect();
    row(&[a, sign("∘"), b])
        + &row(&[sign("="), product])
        + &formula(format!("{update}, leaving d = {errors}<br>errors so far: {}", history.join(" → ")))
}
