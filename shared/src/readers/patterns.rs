//! A CSV of patterns, as `export --as patterns` writes it or as a person does.

use super::Reader;
use crate::data::recipe::Recipe;
use crate::data::text::folded;

const FORM: &str = "a start is a result, or a CSV with the columns pattern, mode and label";

/// For each member: its pattern, its mode if the file names one, and its label.
pub(crate) fn read(bytes: &[u8]) -> Result<Vec<[String; 3]>, String> {
    let text =
        Reader::new(&Recipe::default()).decode(bytes).map_err(|_| format!("it is not text; {FORM}"))?;
    let text = text.trim_start_matches('\u{feff}').trim_start();
    let (hint, text) = text.strip_prefix("sep=").and_then(|rest| rest.split_once('\n')).unwrap_or(("", text));
    let signs = [hint, text.lines().next().unwrap_or_default()].concat();
    let separator = signs.bytes().find(|sign| b",;\t".contains(sign)).unwrap_or(b',');
    let mut reader =
        csv::ReaderBuilder::new().delimiter(separator).flexible(true).from_reader(text.as_bytes());
    let header = Vec::from_iter(reader.headers().into_iter().flatten().map(|name| folded(name.trim())));
    let places = ["pattern", "mode", "label"].map(|name| header.iter().position(|own| own == name));
    if places[0].is_none() || places[2].is_none() {
        return Err(FORM.into());
    }
    let mut members = Vec::new();
    for (record, number) in reader.records().zip(2..) {
        let record = record.map_err(|fault| fault.to_string())?;
        let [pattern, mode, label] =
            places.map(|place| unguarded(place.and_then(|place| record.get(place)).unwrap_or_default()));
        match [pattern, mode, label].map(|text| text.trim().is_empty()) {
            [true, true, true] => {}
            [true, ..] => return Err(format!("row {number} names no pattern")),
            _ => members.push([pattern.trim(), mode.trim(), label].map(str::to_owned)),
        }
    }
    if members.is_empty() { Err("it lists no pattern".into()) } else { Ok(members) }
}

/// Without the mark that keeps a spreadsheet from running it.
fn unguarded(text: &str) -> &str {
    let is_formula =
        |rest: &&str| rest.starts_with(['\t', '\r']) || rest.trim_start().starts_with(['=', '+', '-', '@']);
    text.strip_prefix('\'').filter(is_formula).unwrap_or(text)
}
