//! The page and its files, which are built into the binary.

use std::sync::Arc;

use axum::Router;
use axum::extract::State;
use axum::http::{HeaderMap, StatusCode, Uri, header};
use axum::response::{Html, IntoResponse, Redirect, Response};
use axum::routing::get;
use shared::link::PUNCTUATION;
use shared::text::escaped;

use super::app::{App, Shared};
use super::headers::text;
use super::id::Id;
use super::refusal::Refusal;
use super::shares;
use crate::child::PICTURE_SIZE;
use crate::storage::Preview;

struct Asset {
    path: &'static str,
    plain: &'static [u8],
    gzip: &'static [u8],
    brotli: &'static [u8],
}

const PAGES: [&str; 5] = ["/", "/learn", "/learn/", "/experiments", "/experiments/"];

static ASSETS: &[Asset] = include!(concat!(env!("OUT_DIR"), "/assets.rs"));

pub(super) fn routes() -> Router<Arc<App>> {
    let router = PAGES
        .into_iter()
        .fold(Router::new(), |router, path| router.route(path, get(async move || page(path, None))));
    router
        .route("/r/{id}", get(shared_result))
        .route("/r/{id}/preview.png", get(shares::picture))
        .fallback(asset)
}

/// The page itself says that a share is gone, so it is served either way.
async fn shared_result(
    State(app): Shared,
    id: Result<Id, Refusal>,
    headers: HeaderMap,
) -> Result<Response, Refusal> {
    let preview = match id {
        Ok(Id(id)) => {
            let image = format!("{}/r/{id}/preview.png", shares::address(&app, &headers));
            app.storage.share_preview(&id).await?.map(|preview| (preview, image))
        }
        Err(_) => None,
    };
    let status = if preview.is_some() { StatusCode::OK } else { StatusCode::NOT_FOUND };
    Ok((status, [("x-robots-tag", "noindex")], page("/r/", preview)).into_response())
}

/// `index.html` for a path, marked as coming from a server. All its links are relative, so that it
/// also works behind a proxy's sub-path. A preview comes with the address of its image.
fn page(path: &str, preview: Option<(Preview, String)>) -> Response {
    let index = String::from_utf8_lossy(find("index.html").map_or(&[], |index| index.plain));
    let base = if path.matches('/').count() > 1 { "../" } else { "./" };
    let mut html = index.replacen(
        r#"<base href="./">"#,
        &format!(r#"<base href="{base}"><meta name="boolweave-server">"#),
        1,
    );
    if let Some((Preview { title, summary }, image)) = preview {
        let [width, height] = PICTURE_SIZE.map(|pixels| pixels.to_string());
        let properties = [
            ("title", &title),
            ("description", &summary),
            ("image", &image),
            ("image:width", &width),
            ("image:height", &height),
        ];
        let properties = properties
            .map(|(name, text)| format!(r#"<meta property="og:{name}" content="{}">"#, escaped(text)));
        let card = r#"<meta name="twitter:card" content="summary_large_image">"#;
        let tags = format!("{}{card}<title>{} · ", properties.concat(), escaped(&title));
        html = html.replacen("<title>", &tags, 1);
    }
    ([(header::CACHE_CONTROL, "no-cache")], Html(html)).into_response()
}

async fn asset(uri: Uri, headers: HeaderMap) -> Result<Response, Refusal> {
    let Some(asset) = find(uri.path().trim_start_matches('/')) else {
        return Ok(
            Redirect::temporary(&meant(&uri).ok_or_else(|| Refusal::not_found("page"))?).into_response()
        );
    };
    let kind = match asset.path.rsplit('.').next() {
        Some("wasm") => "application/wasm",
        Some("js") => "text/javascript",
        Some("css") => "text/css",
        Some("md") => "text/markdown; charset=utf-8",
        Some("svg") => "image/svg+xml",
        _ => "text/html; charset=utf-8",
    };
    // The folder's name holds a hash of everything in it. The lesson's words lie outside it, to be edited.
    let caching =
        if asset.path.starts_with("app-") { "public, max-age=31536000, immutable" } else { "no-cache" };
    let accepts = |name: &str| {
        text(&headers, "accept-encoding")
            .is_some_and(|list| list.split(',').any(|entry| entry.trim() == name))
    };
    let packed = [("br", asset.brotli), ("gzip", asset.gzip)].into_iter().find(|(name, _)| accepts(name));
    let headers =
        [(header::CONTENT_TYPE, kind), (header::CACHE_CONTROL, caching), (header::VARY, "accept-encoding")];
    Ok((
        headers,
        packed.map(|(name, _)| [(header::CONTENT_ENCODING, name)]),
        packed.map_or(asset.plain, |(_, bytes)| bytes),
    )
        .into_response())
}

/// The page that an address with a slash or a full stop too many is meant to be. It is relative, as a
/// proxy may have taken a part off.
fn meant(uri: &Uri) -> Option<String> {
    let path = uri.path().trim_end_matches(|char| char == '/' || PUNCTUATION.contains(&char));
    let is_share = path.strip_prefix("/r/").is_some_and(|id| !id.contains('/'));
    let root = "../".repeat(uri.path().matches('/').count().checked_sub(1)?);
    let query = uri.query().map(|query| format!("?{query}")).unwrap_or_default();
    (is_share || PAGES.contains(&path)).then(|| format!("{root}.{path}{query}"))
}

fn find(path: &str) -> Option<&'static Asset> {
    ASSETS.iter().find(|asset| asset.path == path)
}
