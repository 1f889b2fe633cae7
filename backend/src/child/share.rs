//! What a link to a share shows in a chat or a feed, before it is opened.

use shared::Fitted;
use shared::figures::{Mosaic, View, slide};
use shared::run::Report;
use shared::story::{Voice, headline};
use shared::text::{self, counted};
use shared::tiling::Tiling;

use super::parent::Parent;
use super::protocol::PREVIEW;
use crate::raster;
use crate::storage::Preview;

/// The size that Open Graph's readers expect.
pub const PICTURE_SIZE: [usize; 2] = [1200, 630];

/// First without its patterns, since finding those may take more than this process is allowed.
pub(super) fn describe(json: Vec<u8>, parent: &Parent) -> Result<(), String> {
    let report = Report::parse(&json)?;
    drop(json);
    let store = |tiling| {
        parent.store(PREVIEW, &serde_json::to_vec(&in_words(&report, tiling)).unwrap_or_default(), true)
    };
    store(None)?;
    store(Some(&glance(&report)))
}

fn glance(report: &Report) -> Tiling {
    Tiling::as_stored(report).unwrap_or_else(|| Tiling::at_a_glance(&report.document.network))
}

fn in_words(report: &Report, tiling: Option<&Tiling>) -> Preview {
    let (document, fit) = (&report.document, report.verdict().map(|verdict| verdict.fit));
    let verdict = headline(report, tiling, fit, Voice::Guest);
    let note =
        report.note.as_ref().map(|note| format!(" “{}”", text::shortened(note, 160))).unwrap_or_default();
    let shape = text::shape(&document.network.shape());
    let errors = if report.groups.is_some() {
        String::new()
    } else {
        format!(" with {}", counted(document.errors, "error"))
    };
    Preview {
        title: text::shortened(document.title.as_deref().unwrap_or("A Boolean tensor network"), 120),
        summary: format!("{verdict}{note} A {shape} tensor,{errors} as reported."),
    }
}

pub(super) fn draw(json: Vec<u8>, parent: &Parent) -> Result<(), String> {
    let report = Report::parse(&json)?;
    drop(json);
    let picture = match report.groups {
        Some(_) => summary(&report.into())?,
        None => mosaic(&report).map_err(|error| error.to_string())?,
    };
    parent.store(PREVIEW, &picture, true)
}

fn summary(fitted: &Fitted) -> Result<Vec<u8>, String> {
    let data = fitted.report().data();
    raster::png(&slide(&fitted.story(data.as_ref())?, None), PICTURE_SIZE)
}

fn mosaic(report: &Report) -> Result<Vec<u8>, png::EncodingError> {
    let (tiling, modes, data) = (glance(report), report.document.abridged_modes(), report.data());
    let mosaic = Mosaic::new(&tiling, &modes, data.as_ref().map(|data| &data.tensor), &View::default());
    let ([width, height], mut bytes) = (PICTURE_SIZE, Vec::new());
    let mut encoder = png::Encoder::new(&mut bytes, width as u32, height as u32);
    encoder.set_color(png::ColorType::Rgb);
    encoder.write_header()?.write_image_data(&mosaic.pixels(width, height))?;
    Ok(bytes)
}
