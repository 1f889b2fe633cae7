//! Text formats that list cells by their indices: Matrix Market, FROSTT and the Tensor Toolbox's.

use smallvec::SmallVec;

use super::dense::Dense;
use super::sparse::{Sparse, check_listed};
use super::values::Value;
use super::{Reader, Remark, refuse};
use crate::data::recipe::Structure;
use crate::data::text::quoted;
use crate::data::{Data, limits};

/// A line that is neither blank nor a comment. Files have millions, so the usual ones stay off the heap.
#[derive(Clone)]
struct Line<'a> {
    number: usize,
    fields: SmallVec<[&'a str; 8]>,
}

type Indices = SmallVec<[usize; 8]>;

fn lines(text: &str) -> impl Iterator<Item = Line<'_>> + Clone {
    let numbered = text.lines().enumerate();
    numbered
        .map(|(index, line)| Line { number: index + 1, fields: fields(line) })
        .filter(|line| !line.fields.is_empty())
}

fn fields(line: &str) -> SmallVec<[&str; 8]> {
    if line.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b' ' | b'\t' | b'.')) {
        return line.split_ascii_whitespace().collect();
    }
    let line = line.split(['#', '%']).next().unwrap_or("");
    // With spaces or semicolons between the fields, a comma is a decimal one.
    let commas = !line.trim().contains([' ', '\t', ';']) || line.contains(", ");
    let fields = line.split(|char: char| char.is_whitespace() || char == ';' || commas && char == ',');
    fields.filter(|field| !field.is_empty()).collect()
}

impl Line<'_> {
    fn expect(&self, fields: usize) -> Result<&Self, Remark> {
        if self.fields.len() != fields {
            refuse!("line {} has {} numbers where {fields} are expected", self.number, self.fields.len());
        }
        Ok(self)
    }

    fn whole_numbers(&self, count: usize) -> Result<Indices, Remark> {
        let mut numbers = Indices::new();
        for field in self.fields.iter().take(count) {
            numbers.push(field.parse().or_else(|_| match Value::of(field) {
                Value::Number(number) if number >= 0.0 && number.fract() == 0.0 => Ok(number as usize),
                _ => refuse!("line {}: {} is not a whole number from 0 up", self.number, quoted(field)),
            })?);
        }
        Ok(numbers)
    }

    fn value(&self, field: usize) -> Result<f64, Remark> {
        match Some(Value::of(self.fields[field]))
            .filter(|&value| value != Value::Dash)
            .and_then(Value::as_number)
        {
            Some(number) => Ok(number),
            None => refuse!("line {}: {} is not a number", self.number, quoted(self.fields[field])),
        }
    }

    /// Enters the cell at `indices`, which count from `base`.
    fn enter(&self, cells: &mut Sparse, indices: &[usize], base: usize, value: f64) -> Result<(), Remark> {
        let indices: Indices = indices.iter().map(|index| index.wrapping_sub(base)).collect();
        Ok(cells
            .set(&indices, value)
            .map_err(|outside| format!("line {}: the cell {outside}", self.number))?)
    }
}

fn next_line<'a>(lines: &mut impl Iterator<Item = Line<'a>>) -> Result<Line<'a>, Remark> {
    lines.next().ok_or_else(|| Remark::new("the file is truncated: it ends within its header"))
}

fn check_count(found: usize, stated: usize) -> Result<(), Remark> {
    if found != stated {
        refuse!(
            "the header announces {stated} entries but {found} follow{}",
            if found < stated { "; the file is truncated" } else { "" }
        );
    }
    Ok(())
}

/// The entries that are not 0, where a line's value comes after so many indices.
fn count_listed<'a>(lines: impl Iterator<Item = Line<'a>>, order: usize) -> u64 {
    lines.filter(|line| line.fields.len() <= order || !matches!(line.value(order), Ok(0.0))).count() as u64
}

/// Refuses Matrix Market whose header alone shows that it has too many cells or ones.
pub(super) fn check_header(start: &str) -> Result<(), String> {
    let banner = start.lines().next().unwrap_or_default().to_lowercase();
    // The last line may be cut short.
    let sizes =
        lines(start).next().filter(|_| lines(start).nth(1).is_some() && banner.starts_with("%%matrixmarket"));
    match sizes.and_then(|line| line.whole_numbers(3).ok()).as_deref() {
        Some(shape @ [_, _]) if banner.contains("array") => limits::check_dense(shape),
        Some(&[rows, columns, ones]) if banner.contains("pattern") => {
            check_listed(&[rows, columns], ones as u64, || Ok(ones as u64)).map_err(|limit| limit.text)
        }
        _ => Ok(()),
    }
}

pub(super) fn has_toolbox_header(text: &str) -> bool {
    let mut lines = lines(text);
    let is_kind =
        |field: &str| ["sptensor", "tensor", "ktensor", "matrix"].contains(&field.to_lowercase().as_str());
    lines.next().is_some_and(|line| line.fields.len() == 1 && is_kind(line.fields[0]))
        && lines.next().is_some_and(|line| line.fields.len() == 1 && line.whole_numbers(1).is_ok())
}

/// Whether a first line of three numbers gives the rows, the columns and the number of the entries
/// below it. In a `.mtx` file, a wrong number of entries is a fault and no sign of another format.
pub(super) fn has_size_line(text: &str, is_mtx: bool) -> bool {
    let mut lines = lines(text);
    let sizes = lines.next().and_then(|first| first.expect(3).and_then(|first| first.whole_numbers(3)).ok());
    let Some(&[rows @ (2..), columns @ (2..), entries @ (1..)]) = sizes.as_deref() else { return false };
    let is_entry = |line: Line| match (line.fields.len(), line.whole_numbers(2).as_deref()) {
        (2 | 3, Ok(&[row, column])) => (1..=rows).contains(&row) && (1..=columns).contains(&column),
        _ => false,
    };
    is_mtx
        || lines.by_ref().take(entries).map_while(|line| is_entry(line).then_some(())).count() == entries
            && lines.next().is_none()
}

impl Reader {
    pub(super) fn matrix_market(&mut self, text: &str) -> Result<Data<'static>, Remark> {
        self.notes.format = "Matrix Market".into();
        let (first, banner) =
            text.lines().enumerate().find(|(_, line)| !line.trim().is_empty()).unwrap_or_default();
        let banner = banner.to_lowercase();
        let has = |word: &str| banner.split_whitespace().any(|other| other == word);
        if has("complex") {
            refuse!("the matrix is complex; save its real part or its pattern");
        }
        if !has("matrix") || has("coordinate") == has("array") {
            refuse!(
                "line {} must begin \"%%MatrixMarket matrix coordinate\" or \"%%MatrixMarket matrix array\"",
                first + 1
            );
        }
        // The value across the diagonal, as a multiple of the listed one.
        let mirror = if has("skew-symmetric") {
            Some(-1.0)
        } else {
            (has("symmetric") || has("hermitian")).then_some(1.0)
        };
        let mut lines = lines(text).filter(|line| line.number > first + 1);
        let sizes = next_line(&mut lines)?.expect(if has("array") { 2 } else { 3 })?.whole_numbers(3)?;
        let (rows, columns) = (sizes[0], sizes[1]);
        if mirror.is_some() && rows != columns {
            refuse!("the matrix is said to be symmetric, but is {rows} × {columns}");
        }
        if has("array") {
            let top = move |column: usize| mirror.map_or(0, |sign| column + usize::from(sign < 0.0));
            let places = (0..columns).flat_map(|column| (top(column)..rows).map(move |row| (row, column)));
            let places = places.map(|(row, column)| {
                (row * columns + column, mirror.map(|sign| (column * columns + row, sign)))
            });
            return self.listed_values(&[rows, columns], lines, places);
        }
        self.matrix_entries(&sizes, lines, has("pattern"), mirror)
    }

    /// Matrix Market without its banner.
    pub(super) fn bare_matrix_market(&mut self, text: &str) -> Result<Data<'static>, Remark> {
        self.notes.format = "Matrix Market".into();
        let mut lines = lines(text).peekable();
        let first = next_line(&mut lines)?;
        let notice = format!("Line {} gives the rows, the columns and the number of entries.", first.number);
        self.notice(
            Remark::new(notice).offer("Read it as a row of data", |change| change.layout = Structure::Long),
        );
        let pattern = lines.peek().is_some_and(|line| line.fields.len() == 2);
        self.matrix_entries(&first.whole_numbers(3)?, lines, pattern, None)
    }

    /// `sizes` are the rows, the columns and the entries.
    fn matrix_entries<'t>(
        &mut self,
        sizes: &[usize],
        lines: impl Iterator<Item = Line<'t>> + Clone,
        pattern: bool,
        mirror: Option<f64>,
    ) -> Result<Data<'static>, Remark> {
        let count = || {
            let is_mirrored = |line: &Line| mirror.is_some() && line.fields.first() != line.fields.get(1);
            Ok(count_listed(
                lines.clone().chain(lines.clone().take_while(|_| mirror.is_some()).filter(is_mirrored)),
                2,
            ))
        };
        check_listed(&sizes[..2], (sizes[2] as u64).saturating_mul(1 + u64::from(mirror.is_some())), count)?;
        let (mut cells, mut entries) = (Sparse::new(&sizes[..2], self)?, 0);
        for line in lines {
            let indices = line.expect(if pattern { 2 } else { 3 })?.whole_numbers(2)?;
            let value = if pattern { 1.0 } else { line.value(2)? };
            line.enter(&mut cells, &indices, 1, value)?;
            if let Some(sign) = mirror.filter(|_| indices[0] != indices[1]) {
                line.enter(&mut cells, &[indices[1], indices[0]], 1, sign * value)?;
            }
            entries += 1;
        }
        check_count(entries, sizes[2])?;
        Ok(cells.finish(self))
    }

    /// A dense array whose values go to `places` in turn, and perhaps to a mirrored place too.
    fn listed_values<'t>(
        &mut self,
        shape: &[usize],
        lines: impl Iterator<Item = Line<'t>>,
        mut places: impl Iterator<Item = (usize, Option<(usize, f64)>)>,
    ) -> Result<Data<'static>, Remark> {
        let mut cells = Dense::new(shape, &self.recipe)?;
        for line in lines {
            for field in 0..line.fields.len() {
                let Some((at, mirror)) = places.next() else {
                    refuse!("line {} has more values than the header announces", line.number)
                };
                let value = line.value(field)?;
                cells.set(at, value);
                mirror.into_iter().for_each(|(at, sign)| cells.set(at, sign * value));
            }
        }
        if places.next().is_some() {
            refuse!("the file is truncated: it has fewer values than its header announces");
        }
        Ok(cells.finish(self, |at| format!("cell {}", at + 1))?.into())
    }

    pub(super) fn tensor_toolbox(&mut self, text: &str) -> Result<Data<'static>, Remark> {
        self.notes.format = "Tensor Toolbox".into();
        let mut lines = lines(text);
        let kind = next_line(&mut lines)?.fields[0].to_lowercase();
        let order = next_line(&mut lines)?.whole_numbers(1)?[0];
        let shape = next_line(&mut lines)?.expect(order)?.whole_numbers(order)?.into_vec();
        limits::check_sparse_size(&shape)?;
        match kind.as_str() {
            "sptensor" => {
                let stated = next_line(&mut lines)?.expect(1)?.whole_numbers(1)?[0];
                check_count(lines.count(), stated)?;
                self.entries(|| self::lines(text).skip(4), order, Some(shape))
            }
            "tensor" => {
                limits::check_size(&shape)?;
                let reversed: Vec<usize> = shape.iter().rev().copied().collect();
                let dataset =
                    self.listed_values(&reversed, lines, (0..shape.iter().product()).map(|at| (at, None)))?;
                Ok(dataset.tensor.permuted(&Vec::from_iter((0..order).rev())).into())
            }
            _ => refuse!("a Tensor Toolbox {kind} is not read; export it as a sptensor or a tensor"),
        }
    }

    pub(super) fn frostt(&mut self, text: &str) -> Result<Data<'static>, Remark> {
        self.notes.format = "FROSTT coordinates".into();
        let titles = lines(text).take_while(|line| line.value(0).is_err()).count();
        if titles > 0 {
            self.notice("The text above the first entry was skipped.");
        }
        let Some(first) = lines(text).nth(titles) else { refuse!("the file is empty of entries") };
        if first.fields.len() < 3 {
            refuse!("line {} needs at least two indices and a value", first.number);
        }
        self.entries(|| lines(text).skip(titles), first.fields.len() - 1, None)
    }

    /// Lines of `order` indices and a value. A first pass finds their base and extent.
    fn entries<'t, I: Iterator<Item = Line<'t>>>(
        &mut self,
        lines: impl Fn() -> I,
        order: usize,
        shape: Option<Vec<usize>>,
    ) -> Result<Data<'static>, Remark> {
        let (mut base, mut largest, mut entries) = (1, vec![0; order], 0);
        for line in lines() {
            entries += 1;
            for (largest, index) in largest.iter_mut().zip(line.expect(order + 1)?.whole_numbers(order)?) {
                (*largest, base) = (index.max(*largest), base.min(index));
            }
        }
        if base == 0 {
            self.notice("An index is 0, so indices were counted from 0.");
        }
        let given = self.recipe.shape.clone().filter(|shape| shape.len() == order);
        let shape = shape
            .or(given)
            .unwrap_or_else(|| largest.iter().map(|largest| largest.saturating_add(1 - base)).collect());
        check_listed(&shape, entries, || Ok(count_listed(lines(), order)))?;
        let mut cells = Sparse::new(&shape, self)?;
        for line in lines() {
            line.enter(&mut cells, &line.whole_numbers(order)?, base, line.value(order)?)?;
        }
        Ok(cells.finish(self))
    }
}
