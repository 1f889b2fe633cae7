//! A workbook of one sheet, with no formula. The libraries hold every cell, or need a file to stream to, which
//! a browser's worker lacks.

use std::io::{Cursor, Write};

use zip::write::SimpleFileOptions;

use crate::data::Error;

/// Excel's: rows, columns, and the characters of a cell.
const LIMITS: [usize; 3] = [1 << 20, 1 << 14, (1 << 15) - 1];
/// It keeps no more of a number.
const DIGITS: usize = 15;
const SCHEMAS: &str = "http://schemas.openxmlformats.org";
const TYPES: &str = "application/vnd.openxmlformats";

pub(super) fn check(
    rows: usize,
    columns: usize,
    texts: impl Iterator<Item = impl AsRef<str>>,
) -> Result<(), Error> {
    let chars = texts.map(|text| text.as_ref().encode_utf16().count()).max().unwrap_or(0);
    let sizes =
        [rows, columns, chars].into_iter().zip(LIMITS).zip(["rows", "columns", "characters in a cell"]);
    match sizes.into_iter().find(|((size, limit), _)| size > limit) {
        Some(((size, limit), what)) => Err(Error::TooLarge(format!(
            "{size} {what} are above a workbook's limit of {limit}; save the table as CSV"
        ))),
        None => Ok(()),
    }
}

/// The texts of a sheet. Its cells hold only their places, which leaves a third as much to compress.
#[derive(Default)]
pub(super) struct Strings {
    xml: String,
    count: usize,
}

impl Strings {
    /// A text is a number only if that gives the same text back, so `007` and `1.10` stay as they are.
    pub fn cell(&mut self, text: &str, out: &mut Vec<u8>) {
        let is_same = |number: f64| number.is_finite() && number.to_string() == text && text != "-0";
        let xml = match text {
            "" => "<c/>".to_owned(),
            _ if text.bytes().filter(u8::is_ascii_digit).count() <= DIGITS
                && text.parse().is_ok_and(is_same) =>
            {
                format!("<c><v>{text}</v></c>")
            }
            _ => {
                self.xml += &format!(r#"<si><t xml:space="preserve">{}</t></si>"#, escaped(text));
                self.count += 1;
                format!(r#"<c t="s"><v>{}</v></c>"#, self.count - 1)
            }
        };
        out.extend(xml.bytes());
    }
}

/// What XML cannot hold is written as `_x0001_`, so a text that looks like that is escaped too.
fn escaped(text: &str) -> String {
    let is_code = |at: usize| matches!(text.as_bytes().get(at + 1..at + 7), Some([b'x', digits @ .., b'_']) if digits.iter().all(u8::is_ascii_hexdigit));
    let mut coded = String::with_capacity(text.len());
    for (at, char) in text.char_indices() {
        match char < ' ' && !"\t\n\r".contains(char)
            || matches!(char, '\u{fffe}' | '\u{ffff}')
            || char == '_' && is_code(at)
        {
            true => coded += &format!("_x{:04X}_", u32::from(char)),
            false => coded.push(char),
        }
    }
    quick_xml::escape::escape(coded).replace('\r', "&#13;")
}

pub(super) fn row(out: &mut Vec<u8>, cells: impl FnOnce(&mut Vec<u8>)) {
    out.extend_from_slice(b"<row>");
    cells(out);
    out.extend_from_slice(b"</row>");
}

pub(super) fn workbook(strings: &Strings, rows: impl Iterator<Item = Vec<u8>>) -> Result<Vec<u8>, Error> {
    let relations = |targets: &[(&str, &str)]| {
        let relation = |(id, (kind, target)): (u32, &(&str, &str))| {
            format!(
                r#"<Relationship Id="rId{id}" Type="{SCHEMAS}/officeDocument/2006/relationships/{kind}" Target="{target}"/>"#
            )
        };
        let all = String::from_iter((1..).zip(targets).map(relation));
        format!(r#"<Relationships xmlns="{SCHEMAS}/package/2006/relationships">{all}</Relationships>"#)
    };
    let parts = [
        (
            "[Content_Types].xml",
            format!(
                r#"<Types xmlns="{SCHEMAS}/package/2006/content-types"><Default Extension="rels" ContentType="{TYPES}-package.relationships+xml"/><Override PartName="/xl/workbook.xml" ContentType="{TYPES}-officedocument.spreadsheetml.sheet.main+xml"/><Override PartName="/xl/worksheets/sheet1.xml" ContentType="{TYPES}-officedocument.spreadsheetml.worksheet+xml"/><Override PartName="/xl/sharedStrings.xml" ContentType="{TYPES}-officedocument.spreadsheetml.sharedStrings+xml"/></Types>"#
            ),
        ),
        ("_rels/.rels", relations(&[("officeDocument", "xl/workbook.xml")])),
        (
            "xl/_rels/workbook.xml.rels",
            relations(&[("worksheet", "worksheets/sheet1.xml"), ("sharedStrings", "sharedStrings.xml")]),
        ),
        (
            "xl/sharedStrings.xml",
            format!(r#"<sst xmlns="{SCHEMAS}/spreadsheetml/2006/main">{}</sst>"#, strings.xml),
        ),
        (
            "xl/workbook.xml",
            format!(
                r#"<workbook xmlns="{SCHEMAS}/spreadsheetml/2006/main" xmlns:r="{SCHEMAS}/officeDocument/2006/relationships"><sheets><sheet name="Table" sheetId="1" r:id="rId1"/></sheets></workbook>"#
            ),
        ),
        (
            "xl/worksheets/sheet1.xml",
            format!(r#"<worksheet xmlns="{SCHEMAS}/spreadsheetml/2006/main"><sheetData>"#),
        ),
    ];
    let write = || -> zip::result::ZipResult<Vec<u8>> {
        let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
        for (name, xml) in parts {
            archive.start_file(name, SimpleFileOptions::default().compression_level(Some(2)))?;
            write!(archive, r#"<?xml version="1.0" encoding="UTF-8" standalone="yes"?>{xml}"#)?;
        }
        for chunk in rows {
            archive.write_all(&chunk)?;
        }
        archive.write_all(b"</sheetData></worksheet>")?;
        Ok(archive.finish()?.into_inner())
    };
    write().map_err(|_| {
        Error::TooLarge("the sheet is above a workbook's limit of 4 GB; save the table as CSV".into())
    })
}
