//! The multipart form of a new job.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use axum::http::HeaderMap;
use futures_util::StreamExt;
use multer::{Field, Multipart};
use serde::de::DeserializeOwned;
use serde_json::Map;
use shared::run::Request;
use shared::text::shortened;

use super::bodies::Intake;
use super::headers::text;
use super::refusal::Refusal;
use crate::child::{Origin, Spec, StartSpec, Work};
use crate::storage::{Content, Draft};

const MAX_FIELDS: usize = 100;
const MAX_SETTING_BYTES: usize = 64 << 10;
/// The parser keeps whatever it reads while it looks for the start of a field.
const MAX_UNPARSED_BYTES: usize = 2 << 20;
const DAMAGED: &str = "the multipart body is damaged or cut short";
const TWICE: &str = "a job with a start takes one file and one start";

struct Form {
    fields: Multipart<'static>,
    /// The bytes that the parser has taken since it last gave any.
    unparsed: Arc<AtomicUsize>,
}

pub(super) async fn read(
    headers: &HeaderMap,
    body: Intake,
    new_draft: impl Fn() -> Draft,
) -> Result<(Spec, Content), Refusal> {
    let (mut form, mut draft, mut uploaded) = (Form::new(headers, body)?, new_draft(), 0);
    let (mut work, mut file_name, mut reading, mut dwave_solver) =
        (None, String::new(), Default::default(), None);
    let (mut origin, mut start, mut given) = (Origin::File, None::<Range<usize>>, Map::new());
    for _ in 0..MAX_FIELDS {
        let Some(mut field) = form.fields.next_field().await.map_err(unreadable)? else {
            let work = match (work, &start) {
                (Some(Work::Sweep(_)), Some(_)) => return Err(Refusal::invalid("a sweep takes no start")),
                (None, Some(_)) => Work::Decompose(Request::automatic()),
                (work, _) => work.ok_or_else(|| Refusal::invalid("the field settings is missing"))?,
            };
            let start = start.map(|bytes| StartSpec { bytes, given });
            return Ok((
                Spec { work, file_name, reading, dwave_solver, origin, start },
                draft.finish().await?,
            ));
        };
        let [name, given_name] =
            [field.name(), field.file_name()].map(|name| shortened(name.unwrap_or_default(), 200));
        match name.as_str() {
            "file" | "result" => {
                match &start {
                    None => (draft, uploaded) = (new_draft(), 0),
                    Some(start) if start.len() < uploaded => return Err(Refusal::invalid(TWICE)),
                    Some(_) => {}
                }
                uploaded += form.file(&mut field, &mut draft).await?;
                file_name = given_name;
                origin = if name == "file" { Origin::File } else { Origin::Result };
            }
            "start" if start.is_some() => return Err(Refusal::invalid(TWICE)),
            "start" => {
                let before = uploaded;
                uploaded += form.file(&mut field, &mut draft).await?;
                start = Some(before..uploaded);
            }
            "sample" => {
                origin =
                    Origin::Sample(shortened(&String::from_utf8_lossy(&form.setting(&mut field).await?), 200))
            }
            "settings" => {
                let bytes = form.setting(&mut field).await?;
                (work, given) = (Some(Work::Decompose(json(&name, bytes.clone())?)), json(&name, bytes)?);
            }
            "sweep" => work = Some(Work::Sweep(json(&name, form.setting(&mut field).await?)?)),
            "reading" => reading = json(&name, form.setting(&mut field).await?)?,
            "dwave_solver" => {
                let solver = String::from_utf8_lossy(&form.setting(&mut field).await?).into_owned();
                dwave_solver = Some(solver).filter(|name| !name.is_empty());
            }
            _ => {
                return Err(Refusal::invalid(format!(
                    "there is no field {name:?}; send file, settings, and perhaps reading and start"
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

    /// Returns its size.
    async fn file(&mut self, field: &mut Field<'_>, draft: &mut Draft) -> Result<usize, Refusal> {
        let mut size = 0;
        while let Some(chunk) = self.chunk(field).await? {
            draft.append(&chunk).await?;
            size += chunk.len();
        }
        Ok(size)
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
