//! Bits in labelled grids.

use shared::text::escaped;

#[derive(Default)]
pub struct Cell {
    /// `None` for a cell that is not filled in yet.
    value: Option<bool>,
    classes: String,
    /// For `data-is` and `data-edit`; see [`crate::Page`].
    keys: String,
    edit: Option<String>,
}

impl Cell {
    pub fn new(value: bool) -> Self {
        Self { value: Some(value), ..Self::default() }
    }

    /// A cell that ought to be `wanted`.
    pub fn judged(value: bool, wanted: bool) -> Self {
        let mark = if wanted { "missed" } else { "false" };
        Self::new(value).class(mark, value != wanted).is(mark, value != wanted)
    }

    pub fn lit(self, is_lit: bool) -> Self {
        self.class("lit", is_lit)
    }

    /// Gives it a key by which words and formulas light it up.
    pub fn is(mut self, key: &str, applies: bool) -> Self {
        if applies {
            self.keys += &format!(" {key}");
        }
        self
    }

    pub fn editing(self, edit: String) -> Self {
        Self { edit: Some(edit), ..self }
    }

    fn class(mut self, class: &str, applies: bool) -> Self {
        if applies {
            self.classes += &format!(" {class}");
        }
        self
    }
}

/// The labels along one side.
#[derive(Clone, Default)]
pub struct Axis {
    pub labels: Vec<String>,
    /// If there are any, the labels repeat under each.
    pub bands: Vec<String>,
    pub is_numbered: bool,
    /// Whether a click on a column's number chooses it.
    pub is_choosable: bool,
}

impl From<Vec<String>> for Axis {
    fn from(labels: Vec<String>) -> Self {
        Self { labels, ..Self::default() }
    }
}

impl Axis {
    fn len(&self) -> usize {
        self.labels.len() * self.bands.len().max(1)
    }

    fn name(&self, index: usize) -> String {
        let (band, label) =
            (self.bands.get(index / self.labels.len()), &self.labels[index % self.labels.len()]);
        band.map_or_else(|| label.clone(), |band| format!("{band} {label}"))
    }

    /// Rows of headings, after a corner that is `indent` columns wide.
    fn headings(&self, indent: usize) -> String {
        let row = |cells: String| format!(r#"<tr><td class="corner" colspan="{indent}"></td>{cells}</tr>"#);
        let band = |band: &String| {
            format!(r#"<th class="band" colspan="{}">{}</th>"#, self.labels.len(), escaped(band))
        };
        let bands = (!self.bands.is_empty()).then(|| row(self.bands.iter().map(band).collect()));
        let labels = self.labels.iter().any(|label| !label.is_empty()).then(|| row(self.upright()));
        let number = |column: usize| match self.is_choosable {
            true => format!(
                r#"<th class="number"><button type="button" data-edit="column {column}" tabindex="{}" aria-label="{}: {}">{1}</button></th>"#,
                -i32::from(column > 0),
                column + 1,
                escaped(&self.name(column))
            ),
            false => format!(r#"<th class="number">{}</th>"#, column + 1),
        };
        let numbers = self.is_numbered.then(|| row((0..self.len()).map(number).collect()));
        [bands, labels, numbers].into_iter().flatten().collect()
    }

    fn upright(&self) -> String {
        let heading = |label: &String| {
            format!(r#"<th class="upright" scope="col"><span>{}</span></th>"#, escaped(label))
        };
        self.labels.iter().cycle().take(self.len()).map(heading).collect()
    }
}

pub struct Grid<'a> {
    /// All its cells have this key.
    pub key: &'a str,
    pub caption: String,
    pub rows: Vec<String>,
    pub columns: Axis,
    pub cell: &'a dyn Fn(usize, usize) -> Cell,
}

impl Grid<'_> {
    pub fn html(&self) -> String {
        let row = |row: usize| format!("<tr>{}{}</tr>", side(&self.rows[row], 1), self.cells(row));
        table(&self.caption, &(self.columns.headings(1) + &String::from_iter((0..self.rows.len()).map(row))))
    }

    fn cells(&self, row: usize) -> String {
        let draw = |column: usize| {
            let Cell { value, classes, keys, edit } = (self.cell)(row, column);
            let digit = value.map_or("", |value| if value { "1" } else { "0" });
            // One stop of the Tab key for each grid; the arrow keys move within it.
            let button = |edit: String| {
                let parts =
                    [&self.caption, &self.rows[row], &self.columns.name(column)].map(|part| escaped(part));
                let name = Vec::from_iter(parts.into_iter().filter(|part| !part.is_empty())).join(", ");
                let stop = -i32::from((row, column) != (0, 0));
                format!(
                    r#"<button type="button" data-edit="{edit}" tabindex="{stop}" aria-label="{digit} in {name}">{digit}</button>"#
                )
            };
            let (on, content) =
                (if value == Some(true) { " on" } else { "" }, edit.map_or(digit.into(), button));
            format!(r#"<td class="bit{on}{classes}" data-is="{}{keys}">{content}</td>"#, self.key)
        };
        (0..self.columns.len()).map(draw).collect()
    }
}

/// As a times table: the first factor beside the product's rows, and the second above its columns.
pub fn multiplication([left, top, product]: [&Grid; 3]) -> String {
    let (indent, gap) = (left.columns.len() + 2, r#"<td class="gap"></td>"#);
    let mut rows = top.columns.headings(indent);
    for row in 0..top.rows.len() {
        let label = format!("{}, {}", top.caption, top.rows[row]);
        rows += &format!("<tr>{}{}</tr>", side(&label, indent), top.cells(row));
    }
    let numbers: String =
        (1..=left.columns.len()).map(|number| format!(r#"<th class="number">{number}</th>"#)).collect();
    rows += &format!(
        r#"<tr class="middle">{}{numbers}{gap}<th class="title" colspan="{}">{}</th></tr>"#,
        side(&left.caption, 1),
        product.columns.len(),
        escaped(&product.caption)
    );
    for row in 0..left.rows.len() {
        rows +=
            &format!("<tr>{}{}{gap}{}</tr>", side(&left.rows[row], 1), left.cells(row), product.cells(row));
    }
    table("", &rows)
}

fn side(label: &str, span: usize) -> String {
    match label {
        "" => r#"<td class="corner"></td>"#.into(),
        _ => format!(r#"<th class="beside" scope="row" colspan="{span}">{}</th>"#, escaped(label)),
    }
}

fn table(caption: &str, rows: &str) -> String {
    let caption =
        if caption.is_empty() { String::new() } else { format!("<caption>{}</caption>", escaped(caption)) };
    format!(r#"<table class="bits">{caption}{rows}</table>"#)
}
