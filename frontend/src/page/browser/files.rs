//! Choosing files, downloads and the clipboard.

use std::time::Duration;

use leptos::prelude::*;
use wasm_bindgen::{JsCast, JsValue};
use wasm_bindgen_futures::JsFuture;
use web_sys::{
    Blob, CanvasRenderingContext2d, DragEvent, File, HtmlAnchorElement, HtmlCanvasElement, HtmlImageElement,
    HtmlInputElement, Url,
};

pub use crate::model::blobs::{blob, bytes};

const SVG: &str = "image/svg+xml";
/// Pixels of a PNG for each of its SVG.
const PNG_SCALE: u32 = 3;

/// Hands over what was dropped: a file, or a folder as one.
pub fn dropped(event: &DragEvent, take: impl FnOnce(File) + 'static) {
    event.prevent_default();
    let Some(transfer) = event.data_transfer() else { return };
    let Some(file) = transfer.files().and_then(|files| files.get(0)) else { return };
    let entry = transfer.items().get(0).and_then(|item| item.webkit_get_as_entry().ok().flatten());
    match entry.filter(|entry| entry.is_directory()) {
        // A folder that cannot be listed cannot be read either, and the reader says so.
        Some(entry) => {
            leptos::task::spawn_local(async move { take(super::folder::packed(entry).await.unwrap_or(file)) })
        }
        None => take(file),
    }
}

/// Opens the browser's dialog for choosing a file.
pub fn choose(take: impl Fn(File) + 'static) {
    let Ok(input) = document().create_element("input").map(JsCast::unchecked_into::<HtmlInputElement>) else {
        return;
    };
    let chosen = input.clone();
    let close = super::handler(move |_| {
        chosen.remove();
        chosen.files().and_then(|files| files.get(0)).into_iter().for_each(&take)
    });
    input.set_type("file");
    input.set_hidden(true);
    for event in ["change", "cancel"] {
        drop(input.add_event_listener_with_callback(event, &close));
    }
    // On iOS, an input that is not in the document may never hear of the choice.
    document().body().map(|body| body.append_child(&input));
    input.click();
}

/// Saves under a name made of `title`'s letters and digits.
pub fn download(blob: &Blob, title: &str, extension: &str) {
    let words: Vec<&str> =
        title.split(|char: char| !char.is_alphanumeric()).filter(|word| !word.is_empty()).take(12).collect();
    let (Ok(url), Ok(link)) = (Url::create_object_url_with_blob(blob), document().create_element("a")) else {
        return;
    };
    let link: HtmlAnchorElement = link.unchecked_into();
    link.set_href(&url);
    link.set_download(&format!("{}.{extension}", words.join("-").to_lowercase()));
    link.click();
    set_timeout(move || drop(Url::revoke_object_url(&url)), Duration::from_secs(60));
}

pub fn download_bytes(bytes: &[u8], title: &str, extension: &str) {
    download(
        &blob(bytes, if extension == "svg" { SVG } else { "application/octet-stream" }),
        title,
        extension,
    );
}

pub async fn download_png(svg: &str, title: String) -> Result<(), JsValue> {
    let (image, url) =
        (HtmlImageElement::new()?, Url::create_object_url_with_blob(&blob(svg.as_bytes(), SVG))?);
    image.set_src(&url);
    JsFuture::from(image.decode()).await?;
    let canvas: HtmlCanvasElement = document().create_element("canvas")?.unchecked_into();
    canvas.set_width(image.natural_width() * PNG_SCALE);
    canvas.set_height(image.natural_height() * PNG_SCALE);
    drawing_context(&canvas)?.draw_image_with_html_image_element_and_dw_and_dh(
        &image,
        0.0,
        0.0,
        canvas.width().into(),
        canvas.height().into(),
    )?;
    Url::revoke_object_url(&url)?;
    canvas.to_blob(&super::handler(move |png| download(png.unchecked_ref(), &title, "png")))
}

pub fn drawing_context(canvas: &HtmlCanvasElement) -> Result<CanvasRenderingContext2d, JsValue> {
    Ok(canvas.get_context("2d")?.ok_or(JsValue::NULL)?.unchecked_into())
}

/// False where the browser allows no copying, as on a page without HTTPS.
pub async fn copy(text: &str) -> bool {
    let clipboard = window().navigator().clipboard();
    !clipboard.is_undefined() && JsFuture::from(clipboard.write_text(text)).await.is_ok()
}
