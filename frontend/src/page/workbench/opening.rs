//! Opening a file or a sample, and telling a result document from data.

use frontend::Source;
use leptos::prelude::*;
use leptos::task::spawn_local;
use shared::run::{Aim, Model, Rank, Ranks, Request};
use shared::samples::Sample;
use web_sys::{Blob, File};

use super::WorkbenchState;
use crate::browser::files;
use crate::model::{Data, Run};
use crate::widgets::Notice;

/// A larger file is not taken for a result document, which the page itself parses.
const MAX_RESULT_BYTES: f64 = 400e6;
const DIARY: &str = "Diary from the lesson.csv";

impl WorkbenchState {
    /// Opens data, or a result document.
    pub fn open_file(self, file: File) {
        spawn_local(async move {
            let start = match file.slice_with_i32_and_i32(0, 64) {
                Ok(start) => files::bytes(&start).await.unwrap_or_default(),
                Err(_) => Vec::new(),
            };
            if file.size() > MAX_RESULT_BYTES
                || !String::from_utf8_lossy(&start)
                    .trim_start_matches(['\u{feff}', ' ', '\n', '\r', '\t'])
                    .starts_with('{')
            {
                return self.open_blob(&file.name(), file.into());
            }
            let json = files::bytes(&file).await;
            if json.as_ref().is_ok_and(|json| !is_result(json)) {
                return self.open_blob(&file.name(), file.into());
            }
            match json.and_then(|json| Run::from_elsewhere(&json)) {
                Ok(run) => self.show(run),
                Err(reason) => self.notice.set(Some(Notice::Fault(reason))),
            }
        });
    }

    pub fn open_blob(self, name: &str, blob: Blob) {
        // A sample's settings were chosen for the sample, and the diary's for the diary.
        let has_own_settings = |data: Data| match data.source {
            Source::File { name, .. } => name == DIARY,
            source => source != Source::Included,
        };
        if self.data.get_untracked().is_some_and(has_own_settings) {
            self.request.set(Request::aimed(Aim::Auto));
        }
        let awaited = self.awaited.write_value().take().filter(|(awaited, _)| awaited == name);
        let options = awaited.map(|(_, options)| options).unwrap_or_default();
        self.turn();
        self.load(Data::new(Source::File { name: name.to_owned(), options }, Some(blob)));
    }

    /// The lesson's tensor. It is too small to tell from noise, so an automatic run would find nothing.
    pub fn open_diary(self, csv: &str) {
        // Left to guess, the reader would pass over a last column that is all zeros.
        let roles = r#"{"header": "yes", "roles": [{"columns": "1-3", "role": "mode"}, {"columns": "4", "role": "value"}]}"#;
        let source =
            Source::File { name: DIARY.into(), options: serde_json::from_str(roles).unwrap_or_default() };
        self.turn();
        self.load(Data::new(source, Some(files::blob(csv.as_bytes(), "text/csv"))));
        let mut request = Request::new(Model::Cp, Ranks::Auto);
        request.set_rank(Rank::Exact);
        self.request.set(request);
    }

    pub fn open_sample(self, sample: &Sample) {
        self.turn();
        self.request.set(sample.suggested());
        self.load(Data::new(Source::Sample(sample.id.into()), None));
    }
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
