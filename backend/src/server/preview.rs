//! What a link to a share shows in a chat or a feed, before it is opened.

use axum::extract::State;
use axum::http::header;
use axum::response::IntoResponse;
use shared::figures::{Mosaic, View};
use shared::run::Report;
use shared::story::{Voice, headline};
use shared::text::{self, counted};
use shared::tiling::Tiling;

use super::refusal::Id;
use super::{Refusal, Shared};
use crate::storage::Preview;

/// The size that Open Graph's readers expect.
pub(super) const IMAGE_SIZE: [usize; 2] = [1200, 630];

pub(super) fn in_words(report: &Report) -> Preview {
    let (document, fit) = (&report.document, report.verdict().map(|verdict| verdict.fit));
    let verdict = headline(report, Some(&Tiling::at_a_glance(&document.network)), fit, Voice::Guest);
    let note =
        report.note.as_ref().map(|note| format!(" “{}”", text::shortened(note, 160))).unwrap_or_default();
    let (shape, errors) = (text::shape(&document.network.shape()), counted(document.errors, "error"));
    Preview {
        title: text::shortened(document.title.as_deref().unwrap_or("A Boolean tensor network"), 120),
        summary: format!("{verdict}{note} A {shape} tensor, with {errors} as reported."),
    }
}

/// Drawn when it is asked for, so that older shares have one too.
pub(super) async fn image(State(app): Shared, Id(id): Id) -> Result<impl IntoResponse, Refusal> {
    let turn = app.easel.clone().acquire_owned().await.map_err(Refusal::unexpected)?;
    let json = app.storage.share(&id).await?.ok_or_else(|| Refusal::not_found("share"))?;
    let drawing = tokio::task::spawn_blocking(move || {
        // Held here, since the drawing goes on even if the visitor leaves.
        let _turn = turn;
        png(&Report::parse(&json)?).map_err(|error| error.to_string())
    });
    let png = drawing.await.map_err(Refusal::unexpected)?.map_err(Refusal::unexpected)?;
    let headers = [
        (header::CONTENT_TYPE.as_str(), "image/png"),
        ("x-robots-tag", "noindex"),
        // Other sites show it; that is what it is for.
        ("cross-origin-resource-policy", "cross-origin"),
    ];
    Ok((headers, png))
}

fn png(report: &Report) -> Result<Vec<u8>, png::EncodingError> {
    let (tiling, modes, data) =
        (Tiling::at_a_glance(&report.document.network), report.document.modes(), report.data());
    let mosaic = Mosaic::new(&tiling, &modes, data.as_ref().map(|data| &data.tensor), &View::default());
    let ([width, height], mut bytes) = (IMAGE_SIZE, Vec::new());
    let mut encoder = png::Encoder::new(&mut bytes, width as u32, height as u32);
    encoder.set_color(png::ColorType::Rgb);
    encoder.write_header()?.write_image_data(&mosaic.pixels(width, height))?;
    Ok(bytes)
}
