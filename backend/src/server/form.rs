//! The multipart form of a new job.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use axum::http::HeaderMap;
use futures_util::StreamExt;
use multer::{Field, Multipart};
use serde::de::DeserializeOwned;
use shared::text::shortened;

use super::bodies::Intake;
use super::headers::text;
use super::refusal::Refusal;
use crate::child::{Origin, Spec, Work};
use crate::storage::{Content, Draft};

const MAX_FIELDS: usize = 100;
const MAX_SETTING_BYTES: usize = 64 << 10;
/// The parser keeps whatever it reads while it looks for the start of a field.
const MAX_UNPARSED_BYTES: usize = 2 << 20;
const DAMAGED: &str = "the multipart body is damaged or cut short";

struct Form {
    fields: Multipart<'static>,
    /// The bytes that the parser has taken since it last gave any.
    unparsed: Arc<AtomicUsize>,
}

pub(super) async fn read(
    headers: &HeaderMap,
    body: Intake,
    draft: impl Fn() -> Draft,
) -> Result<(Spec, Content), Refusal> {
    let (mut form, mut upload) = (Form::new(headers, body)?, Content::from(Vec::new()));
    let (mut work, mut file_name, mut reading, mut dwave_solver) =
        (None, String::new(), Default::default(), None);
    let mut origin = Origin::File;
    for _ in 0..MAX_FIELDS {
        let Some(mut field) = form.fields.next_field().await.map_err(unreadable)? else {
            let work = work.ok_or_else(|| Refusal::invalid("the field settings is missing"))?;
            return Ok((Spec { work, file_name, reading, dwave_solver, origin }, upload));
        };
        let [name, given_name] =
            [field.name(), field.file_name()].map(|name| shortened(name.unwrap_or_default(), 200));
        match name.as_str() {
            "file" | "result" => {
                (upload, file_name) = (form.file(&mut field, draft()).await?, given_name);
                origin = if name == "file" { Origin::File } else { Origin::Result };
            }
            "sample" => {
                origin =
                    Origin::Sample(shortened(&String::from_utf8_lossy(&form.setting(&mut field).await?), 200))
            }
            "settings" => work = Some(Work::Decompose(json(&name, form.setting(&mut field).await?)?)),
            "sweep" => work = Some(Work::Sweep(json(&name, form.setting(&mut field).await?)?)),
            "reading" => reading = json(&name, form.setting(&mut field).await?)?,
            "dwave_solver" => {
                let solver = String::from_utf8_lossy(&form.setting(&mut field).await?).into_owned();
                dwave_solver = Some(solver).filter(|name| !name.is_empty());
            }
            _ => {
                return Err(Refusal::invalid(format!(
                    "there is no field {name:?}; send file, settings, and perhaps reading"
                )));
            }
        }
    }
    Err(Refusal::invalid(format!("the form is above the limit of {MAX_FIELDS} fields")))
}

impl Form {
    fn new(headers: &HeaderMap, body: Intake) -> Result<Self, Refusal> {
        let boundary =
            multer::parse_boundary(text(headers, "content-type").unwrap_or_default()).map_err(|_| {
                Refusal::invalid("the body must be multipart/form-data, with the fields file and settings")
            })?;
        let unparsed = Arc::new(AtomicUsize::new(0));
        let counter = unparsed.clone();
        let body = body.map(move |chunk| {
            let before = counter.fetch_add(chunk.as_ref().map_or(0, |chunk| chunk.len()), Ordering::Relaxed);
            if before > MAX_UNPARSED_BYTES { Err(Refusal::invalid(DAMAGED)) } else { chunk }
        });
        Ok(Self { fields: Multipart::new(body, boundary), unparsed })
    }

    async fn chunk(&mut self, field: &mut Field<'_>) -> Result<Option<bytes::Bytes>, Refusal> {
        self.unparsed.store(0, Ordering::Relaxed);
        field.chunk().await.map_err(unreadable)
    }

    async fn file(&mut self, field: &mut Field<'_>, mut draft: Draft) -> Result<Content, Refusal> {
        while let Some(chunk) = self.chunk(field).await? {
            draft.append(&chunk).await?;
        }
        Ok(draft.finish().await?)
    }

    async fn setting(&mut self, field: &mut Field<'_>) -> Result<Vec<u8>, Refusal> {
        let mut bytes = Vec::new();
        while let Some(chunk) = self.chunk(field).await? {
            bytes.extend(chunk);
            if bytes.len() > MAX_SETTING_BYTES {
                let name = field.name().unwrap_or_default();
                return Err(Refusal::invalid(format!("the field {name} is above the limit of 64 kB")));
            }
        }
        Ok(bytes)
    }
}

fn json<T: DeserializeOwned>(name: &str, bytes: Vec<u8>) -> Result<T, Refusal> {
    serde_json::from_slice(&bytes)
        .map_err(|error| Refusal::invalid(format!("the field {name} is not valid: {error}")))
}

fn unreadable(error: multer::Error) -> Refusal {
    let own = match error {
        multer::Error::StreamReadFailed(cause) => cause.downcast().ok(),
        _ => None,
    };
    own.map_or_else(|| Refusal::invalid(DAMAGED), |refusal| *refusal)
}
