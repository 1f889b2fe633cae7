//! Opening a file or a sample, and telling a result document from data.

use frontend::Source;
use leptos::prelude::*;
use leptos::task::spawn_local;
use shared::formats::Recipe;
use shared::run::{Model, Rank, Ranks, Request};
use shared::samples::Sample;
use web_sys::{Blob, File};

use super::WorkbenchState;
use crate::browser::files;
use crate::model::Run;
use crate::widgets::Notice;
use crate::work::{self, Record, Work};

/// A larger file is not taken for a result document, which the page itself parses.
const MAX_RESULT_BYTES: f64 = 400e6;

impl WorkbenchState {
    pub fn open_file(self, file: File) {
        spawn_local(async move { self.open(&file.name(), file.into()).await });
    }

    /// Opens data, or a result document.
    pub(super) async fn open(self, name: &str, file: Blob) {
        let file = work::copy_of(file).await;
        let Some(json) = result_in(&file).await else { return self.open_data(name, file) };
        match Run::from_elsewhere(Record::blank(), &json) {
            Ok(run) => {
                run.adopt();
                run.keep().await;
                self.show(run.record);
            }
            Err(reason) => self.notice.set(Some(Notice::Fault(reason))),
        }
    }

    pub fn open_data(self, name: &str, blob: Blob) {
        let (before, file) = (self.record.get_untracked().peek(), work::keep_file(blob));
        let is_namesake = before.file_name() == Some(name);
        let is_awaited = is_namesake && self.data.with_untracked(Option::is_none);
        if is_awaited && before.file.is_none_or(|lost| lost.bytes == file.bytes) {
            self.notice.set(None);
            return self.change(|work| work.file = Some(file));
        }
        let options = Box::new(if is_awaited { before.recipe() } else { Recipe::default() });
        // A sample's settings were chosen for the sample.
        let has_chosen =
            before.has_chosen && !matches!(before.source, Some(Source::Sample(_) | Source::Planted(_)));
        let work = Work {
            source: Some(Source::File { name: name.to_owned(), options }),
            file: Some(file),
            request: before.request.clone().filter(|_| has_chosen),
            start: before.start.clone().filter(|_| has_chosen),
            has_chosen,
            ..Work::default()
        };
        match is_namesake {
            true => self.go_on(Work { loose_names: before.loose_names.clone(), ..work }),
            false => self.begin(work),
        }
    }

    /// The lesson's tensor. It is too small to tell from noise, so an automatic run would find nothing.
    pub fn open_diary(self, csv: &str) {
        // Left to guess, the reader would pass over a last column that is all zeros.
        let roles = br#"{"header": "yes", "roles": [{"columns": "1-3", "role": "mode"}, {"columns": "4", "role": "value"}]}"#;
        let (name, options) =
            ("Diary from the lesson.csv".into(), serde_json::from_slice(roles).unwrap_or_default());
        let mut request = Request::new(Model::Cp, Ranks::Auto);
        request.set_rank(Rank::Exact);
        self.begin(Work {
            source: Some(Source::File { name, options }),
            file: Some(work::keep_file(files::blob(csv.as_bytes(), "text/csv"))),
            request: Some(request),
            ..Work::default()
        });
    }

    pub fn open_sample(self, sample: &Sample) {
        self.open_built_in(Source::Sample(sample.id.into()), sample.suggested());
    }

    /// Data that needs no file.
    pub fn open_built_in(self, source: Source, request: Request) {
        self.begin(Work { source: Some(source), request: Some(request), ..Work::default() });
    }
}

/// The file's bytes, if it is a result document.
async fn result_in(file: &Blob) -> Option<Vec<u8>> {
    let start = files::bytes(&file.slice_with_i32_and_i32(0, 64).ok()?).await.ok()?;
    let is_object = String::from_utf8_lossy(&start)
        .trim_start_matches(['\u{feff}', ' ', '\n', '\r', '\t'])
        .starts_with('{');
    if file.size() > MAX_RESULT_BYTES || !is_object {
        return None;
    }
    files::bytes(file).await.ok().filter(|json| is_result(json))
}

/// Records begin with a brace too, but their `format`, if they have one, is no small number beside a
/// network. A result that is damaged further on still counts, so that the fault is named.
fn is_result(json: &[u8]) -> bool {
    let start: String = String::from_utf8_lossy(&json[..json.len().min(64)]).split_whitespace().collect();
    let has = |key: &str| json.windows(key.len()).any(|text| text == key.as_bytes());
    let version = start.trim_start_matches('\u{feff}').strip_prefix(r#"{"format":"#);
    has(r#""format""#) && has(r#""nodes""#) && has(r#""network""#)
        || version.is_some_and(|rest| rest.starts_with(|char: char| char.is_ascii_digit()))
}
