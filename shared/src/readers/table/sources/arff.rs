//! Weka's ARFF, with dense rows or sparse ones.

use std::borrow::Cow;

use crate::data::text::quoted;
use crate::readers::table::cells::{Allowance, Known, Table};
use crate::readers::values::Value;
use crate::readers::{Remark, refuse};

struct Attribute {
    name: String,
    /// A nominal attribute's values. A sparse row leaves the first out, as it does a number's 0.
    values: Vec<String>,
}

impl Attribute {
    /// What a sparse row leaves out, unless that says no and so can stay blank.
    fn unlisted(&self) -> Option<&str> {
        self.values.first().map(String::as_str).filter(|first| Value::of(first).as_number() != Some(0.0))
    }
}

fn content(text: &str) -> impl Iterator<Item = (usize, &str)> {
    (1..).zip(text.lines().map(str::trim)).filter(|(_, line)| !line.is_empty() && !line.starts_with('%'))
}

/// What follows a keyword, in any letter case.
fn after<'a>(keyword: &str, line: &'a str) -> Option<&'a str> {
    let (start, rest) = line.split_at_checked(keyword.len())?;
    (start.eq_ignore_ascii_case(keyword) && !rest.starts_with(char::is_alphanumeric)).then(|| rest.trim())
}

pub(super) fn is_arff(text: &str) -> bool {
    content(text).take(2).any(|(_, line)| {
        after("@relation", line).or(after("@attribute", line)).is_some_and(|rest| !rest.starts_with(','))
    })
}

pub(super) fn table(text: &str) -> Result<Table, Remark> {
    let (mut lines, mut attributes, mut allowance) = (content(text), Vec::new(), Allowance::default());
    loop {
        let Some((number, line)) = lines.next() else {
            refuse!("the file is truncated: it ends before its @data line")
        };
        if after("@data", line).is_some() {
            break;
        } else if let Some(declaration) = after("@attribute", line) {
            allowance.spend(1 + line.matches(',').count() as u64, size_of::<Attribute>())?;
            attributes.push(attribute(declaration).map_err(|fault| format!("line {number} {fault}"))?);
        } else if after("@relation", line).is_none() {
            refuse!("line {number}: {} is neither @relation, @attribute nor @data", quoted(line));
        }
    }
    let unlisted: Vec<(usize, &str)> = attributes
        .iter()
        .enumerate()
        .filter_map(|(column, attribute)| Some((column, attribute.unlisted()?)))
        .collect();
    let mut table = Table::default();
    for (number, line) in lines {
        let cells = match line.strip_prefix('{') {
            Some(entries) => {
                allowance.spend(unlisted.len() as u64, size_of::<u32>())?;
                sparse_row(entries, attributes.len(), &unlisted)
            }
            None => dense_row(line, attributes.len()),
        };
        for (column, text) in cells.map_err(|fault| format!("line {number} {fault}"))? {
            // Weka's baskets declare one value, and write "?" for an item that is absent.
            if text != "?" || attributes[column].values.len() != 1 {
                table.push_cell(column, &text);
            }
        }
        table.end_row(number, 0);
    }
    let names = attributes.into_iter().map(|attribute| attribute.name).collect();
    table.known = Known { names: Some(names), instances: true, blank_is_zero: true, ..Known::default() };
    Ok(table)
}

fn attribute(declaration: &str) -> Result<Attribute, String> {
    let (name, kind) = word(declaration, |char| char.is_whitespace() || char == '{')?;
    if after("relational", kind).is_some() {
        return Err("declares a relational attribute, which is not read; flatten it in Weka".into());
    }
    let values = match kind.strip_prefix('{') {
        Some(list) => fields(list.rsplit_once('}').ok_or("opens a list of values that is never closed")?.0)?,
        None if kind.is_empty() => return Err("gives its attribute no type".into()),
        None => Vec::new(),
    };
    Ok(Attribute { name: name.into_owned(), values: values.into_iter().map(Cow::into_owned).collect() })
}

type Cells<'a> = Vec<(usize, Cow<'a, str>)>;

fn dense_row(line: &str, width: usize) -> Result<Cells<'_>, String> {
    let mut fields = fields(line)?;
    // An instance's weight, such as {5}.
    fields.pop_if(|last| last.starts_with('{') && line.ends_with('}'));
    if fields.len() != width {
        return Err(format!("has {} values where there are {width} attributes", fields.len()));
    }
    Ok(fields.into_iter().enumerate().collect())
}

fn sparse_row<'a>(
    mut rest: &'a str,
    width: usize,
    unlisted: &[(usize, &'a str)],
) -> Result<Cells<'a>, String> {
    let mut cells = Cells::new();
    while !rest.trim_start().starts_with('}') {
        let (index, after_index) = word(rest.trim_start(), char::is_whitespace)?;
        if index.is_empty() {
            return Err("opens a sparse row that is never closed".into());
        }
        let column = index.parse().ok().filter(|&column| column < width);
        let column = column.ok_or_else(|| {
            format!("has the index {}, but attributes count from 0 and there are {width}", quoted(&index))
        })?;
        let (value, after_value) = word(after_index, |char| char == ',' || char == '}')?;
        cells.push((column, value));
        rest = after_value.strip_prefix(',').unwrap_or(after_value);
    }
    cells.sort_by_key(|&(column, _)| column);
    if cells.windows(2).any(|pair| pair[0].0 == pair[1].0) {
        return Err("gives one attribute twice".into());
    }
    cells.extend(unlisted.iter().map(|&(column, text)| (column, text.into())));
    cells.sort_by_key(|&(column, _)| column);
    cells.dedup_by_key(|&mut (column, _)| column);
    Ok(cells)
}

/// Values with commas or tabs between them, up to a comment.
fn fields(mut rest: &str) -> Result<Vec<Cow<'_, str>>, String> {
    let (mut fields, has_commas) = (Vec::new(), rest.contains(','));
    loop {
        let (field, after_field) = word(rest.trim_start(), |char| {
            char == '%' || if has_commas { char == ',' } else { char.is_whitespace() }
        })?;
        fields.push(field);
        if after_field.is_empty() || after_field.starts_with('%') {
            return Ok(fields);
        }
        rest = after_field.strip_prefix(',').unwrap_or(after_field);
    }
}

/// A word that is quoted or runs up to its end, and what follows it.
fn word(text: &str, ends: impl Fn(char) -> bool) -> Result<(Cow<'_, str>, &str), String> {
    let Some(quote) = text.chars().next().filter(|first| ['\'', '"'].contains(first)) else {
        let (word, rest) = text.split_at(text.find(ends).unwrap_or(text.len()));
        return Ok((word.trim().into(), rest.trim_start()));
    };
    let (mut word, mut chars) = (String::new(), text[1..].chars());
    while let Some(char) = chars.next() {
        match char {
            '\\' => {
                word.extend(chars.next().map(|escaped| if "nrt".contains(escaped) { ' ' } else { escaped }))
            }
            _ if char == quote => return Ok((word.into(), chars.as_str().trim_start())),
            _ => word.push(char),
        }
    }
    Err("opens a quotation mark that is never closed".into())
}
