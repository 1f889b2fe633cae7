//! The lesson's grids and formulas as HTML.

use shared::lesson::{COLUMNS, Exercise, RANK, SIZE};

#[derive(Default)]
pub struct Cell {
    pub on: bool,
    /// `lit` or `wrong`.
    pub class: &'static str,
    /// What a click does; see [`apply`].
    pub edit: Option<String>,
}

impl Cell {
    pub fn new(on: bool) -> Self {
        Self { on, ..Self::default() }
    }

    pub fn marked(self, class: &'static str, marked: bool) -> Self {
        if marked { Self { class, ..self } } else { self }
    }

    /// A cell of the student's tensor, by its place in the unfolding.
    pub fn of_tensor(exercise: Exercise, row: usize, column: usize) -> Self {
        Self {
            edit: Some(format!("tensor {}", row * COLUMNS + column)),
            ..Self::new(exercise.cell(row, column))
        }
    }
}

pub fn apply(action: &str, exercise: &mut Exercise) {
    match action.split_once(' ').and_then(|(kind, index)| Some((kind, index.parse::<usize>().ok()?))) {
        Some(("tensor", cell)) => exercise.tensor ^= 1 << cell,
        Some(("factor", bit)) => exercise.factor ^= 1 << bit,
        Some(("column", column)) => exercise.column = column,
        _ => exercise.seed = exercise.seed.wrapping_add(1),
    }
}

pub fn grid(caption: &str, rows: usize, columns: usize, cell: impl Fn(usize, usize) -> Cell) -> String {
    headed_grid(caption, "", rows, columns, cell)
}

/// `header` is a first row's HTML.
pub fn headed_grid(
    caption: &str,
    header: &str,
    rows: usize,
    columns: usize,
    cell: impl Fn(usize, usize) -> Cell,
) -> String {
    let draw = |row: usize, column: usize| {
        let Cell { on, class, edit } = cell(row, column);
        let (digit, class) = (u8::from(on), format!("{class}{}", if on { " on" } else { "" }));
        match edit {
            Some(edit) => format!(
                r#"<td class="{class}"><button type="button" data-edit="{edit}" aria-label="{digit} in {caption}, row {}, column {}">{digit}</button></td>"#,
                row + 1,
                column + 1
            ),
            None => format!(r#"<td class="{class}">{digit}</td>"#),
        }
    };
    let body: String = (0..rows)
        .map(|row| format!("<tr>{}</tr>", (0..columns).map(|column| draw(row, column)).collect::<String>()))
        .collect();
    format!(
        r#"<div class="bits" tabindex="0" role="group" aria-label="{caption}"><table><caption>{caption}</caption>{header}{body}</table></div>"#
    )
}

/// The student's fixed factor, with the components in `lit` marked.
pub fn factor(exercise: Exercise, lit: u64) -> String {
    let cell = |row, component| Cell {
        edit: Some(format!("factor {}", row * RANK + component)),
        ..Cell::new(bit(exercise.pattern(row), component))
    };
    grid("A", SIZE, RANK, |row, component| cell(row, component).marked("lit", bit(lit, component)))
}

pub fn row(parts: &[String]) -> String {
    format!(r#"<div class="row">{}</div>"#, parts.concat())
}

pub fn sign(sign: &str) -> String {
    format!(r#"<span class="sign">{sign}</span>"#)
}

pub fn formula(html: impl AsRef<str>) -> String {
    format!(r#"<p class="formula">{}</p>"#, html.as_ref().replace('-', "−"))
}

pub fn picture(svg: &str) -> String {
    format!(r#"<div class="drawing" inert>{svg}</div>"#)
}

/// A value for each state, with the current one lit and the lowest in bold.
pub fn scores(names: &str, what: &str, bits: usize, values: &[i64], current: usize) -> String {
    let entry = |(state, value): (usize, &i64)| {
        let class = format!(
            "{}{}",
            if state == current { "lit" } else { "" },
            if Some(value) == values.iter().min() { " best" } else { "" }
        );
        format!(r#"<li class="{class}"><small>{}</small>{value}</li>"#, digits(state as u64, bits).concat())
    };
    format!(
        r#"<p class="hint">{what} for each value of {names}; the lowest is underlined.</p><ul class="scores">{}</ul>"#,
        values.iter().enumerate().map(entry).collect::<String>()
    )
}

/// The lowest bit first.
pub fn digits(word: u64, bits: usize) -> Vec<String> {
    (0..bits).map(|at| (word >> at & 1).to_string()).collect()
}

pub fn bit(word: u64, at: usize) -> bool {
    word >> at & 1 == 1
}
