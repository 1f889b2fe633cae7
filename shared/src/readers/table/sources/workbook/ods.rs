//! OpenDocument's `.ods`. calamine would expand every repeated row before a limit could be checked.

use quick_xml::escape::resolve_predefined_entity;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};
use rustc_hash::FxHashSet;

use super::sheet::{Draft, Sheet, damaged};
use crate::readers::Remark;
use crate::readers::table::cells::Allowance;

/// One element of a row, which may stand for many cells.
struct Cell {
    column: u32,
    repeats: u32,
    /// Its further rows and columns, if it is merged.
    span: (u32, u32),
    /// `None` for a formula without a value.
    text: Option<String>,
}

/// `content` is the archive's `content.xml`.
pub(in crate::readers) fn ods(content: &[u8]) -> Result<Vec<Sheet>, Remark> {
    let mut xml = Reader::from_str(str::from_utf8(content).map_err(damaged)?);
    xml.config_mut().expand_empty_elements = true;
    let (mut sheets, mut allowance) = (Vec::new(), Allowance::default());
    let (mut style, mut hiding) = (String::new(), FxHashSet::default());
    loop {
        match xml.read_event().map_err(damaged)? {
            Event::Start(tag) => match tag.local_name().as_ref() {
                "style" => style = attribute(&tag, "name").unwrap_or_default(),
                "table-properties" if attribute(&tag, "display").as_deref() == Some("false") => {
                    _ = hiding.insert(style.clone())
                }
                "table" => {
                    allowance.spend(1, size_of::<Sheet>())?;
                    let hidden = attribute(&tag, "style-name").is_some_and(|style| hiding.contains(&style));
                    let draft = sheet(&mut xml, &mut allowance)?;
                    sheets.push(draft.finish(
                        attribute(&tag, "name").unwrap_or_default(),
                        hidden,
                        &mut allowance,
                    )?);
                }
                _ => {}
            },
            Event::Eof => return Ok(sheets),
            _ => {}
        }
    }
}

fn attribute(tag: &BytesStart, name: &str) -> Option<String> {
    let found = tag
        .attributes()
        .with_checks(false)
        .map_while(Result::ok)
        .find(|attribute| attribute.key.local_name().as_ref() == name)?;
    Some(found.normalized_value(XmlVersion::Implicit1_0).ok()?.into_owned())
}

fn count(tag: &BytesStart, name: &str) -> u32 {
    attribute(tag, name).and_then(|count| count.parse().ok()).unwrap_or(1).max(1)
}

/// The next event within an element that must still be closed.
fn next<'a>(xml: &mut Reader<&'a [u8]>) -> Result<Event<'a>, Remark> {
    match xml.read_event().map_err(damaged)? {
        Event::Eof => Err(damaged("it is truncated")),
        event => Ok(event),
    }
}

fn sheet(xml: &mut Reader<&[u8]>, allowance: &mut Allowance) -> Result<Draft, Remark> {
    let (mut draft, mut row) = (Draft::default(), 0u32);
    loop {
        match next(xml)? {
            Event::Start(tag) if tag.local_name().as_ref() == "table-row" => {
                let rows = row..row.saturating_add(count(&tag, "number-rows-repeated"));
                for Cell { column, repeats, span, text } in cells(xml)? {
                    let Some(text) = text else {
                        draft.lacks_value((row, column));
                        continue;
                    };
                    allowance.check(
                        rows.len() as u64 * u64::from(repeats),
                        text.len() + size_of::<(u32, u32)>(),
                    )?;
                    for place in rows.clone().flat_map(|row| {
                        (column..column.saturating_add(repeats)).map(move |column| (row, column))
                    }) {
                        draft.set(place, &text, allowance)?;
                    }
                    draft.merged.extend((span != (0, 0)).then(|| {
                        ((row, column), (row.saturating_add(span.0), column.saturating_add(span.1)))
                    }));
                }
                row = rows.end;
            }
            Event::End(tag) if tag.local_name().as_ref() == "table" => return Ok(draft),
            _ => {}
        }
    }
}

/// The cells of a row that are not blank.
fn cells(xml: &mut Reader<&[u8]>) -> Result<Vec<Cell>, Remark> {
    let (mut cells, mut column) = (Vec::new(), 0u32);
    loop {
        match next(xml)? {
            Event::Start(tag) if matches!(tag.local_name().as_ref(), "table-cell" | "covered-table-cell") => {
                let (repeats, shown) = (count(&tag, "number-columns-repeated"), paragraphs(xml)?);
                let stored = ["value", "boolean-value", "date-value", "string-value"]
                    .into_iter()
                    .find_map(|name| attribute(&tag, name));
                let is_valueless = attribute(&tag, "formula").is_some()
                    && attribute(&tag, "value-type").is_none()
                    && shown.is_none();
                // A number is written as the other formats would give it.
                let plain = |text: String| {
                    text.parse::<f64>()
                        .ok()
                        .filter(|_| attribute(&tag, "value").is_some())
                        .map_or(text, |number| number.to_string())
                };
                let text = stored.map(plain).filter(|text| !text.is_empty()).or(shown).unwrap_or_default();
                if is_valueless || !text.trim().is_empty() {
                    let span =
                        (count(&tag, "number-rows-spanned") - 1, count(&tag, "number-columns-spanned") - 1);
                    cells.push(Cell { column, repeats, span, text: (!is_valueless).then_some(text) });
                }
                column = column.saturating_add(repeats);
            }
            Event::End(tag) if tag.local_name().as_ref() == "table-row" => return Ok(cells),
            _ => {}
        }
    }
}

/// The text up to the end of a cell, without its comments and drawings, if it has a paragraph.
fn paragraphs(xml: &mut Reader<&[u8]>) -> Result<Option<String>, Remark> {
    let (mut text, mut depth) = (None::<String>, 0usize);
    loop {
        match (next(xml)?, &mut text) {
            (Event::Start(tag), _) if depth == 0 && tag.local_name().as_ref() != "p" => {
                _ = xml.read_to_end(tag.name()).map_err(damaged)?
            }
            (Event::Start(tag), text) => {
                let gap = match tag.local_name().as_ref() {
                    "p" | "line-break" => "\n",
                    "s" | "tab" => " ",
                    _ => "",
                };
                text.get_or_insert_default().push_str(gap);
                depth += 1;
            }
            (Event::End(_), _) if depth == 0 => return Ok(text),
            (Event::End(_), _) => depth -= 1,
            (Event::Text(part), Some(text)) if depth > 0 => text.push_str(&part),
            (Event::CData(part), Some(text)) if depth > 0 => text.push_str(&part),
            (Event::GeneralRef(name), Some(text)) => match name.resolve_char_ref().map_err(damaged)? {
                Some(char) => text.push(char),
                None => text.push_str(resolve_predefined_entity(&name).unwrap_or_default()),
            },
            _ => {}
        }
    }
}
