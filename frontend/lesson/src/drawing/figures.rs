//! The engine's figures, and what holds a scene's pieces together.

use shared::figures::{Plot, lettered_diagram};
use shared::formats::Mode;
use shared::network::Network;
use shared::text::escaped;

pub fn row(parts: &[String]) -> String {
    format!(r#"<div class="row">{}</div>"#, parts.concat())
}

pub fn sign(sign: &str) -> String {
    format!(r#"<span class="sign">{sign}</span>"#)
}

pub fn picture(class: &str, svg: &str) -> String {
    format!(r#"<div class="drawing {class}">{svg}</div>"#)
}

/// Swatches as HTML, each with its name.
pub fn key(entries: impl IntoIterator<Item = (String, String)>) -> String {
    let entry = |(swatch, name): (String, String)| format!("<li>{swatch}{}</li>", escaped(&name));
    format!(r#"<ul class="key drawing">{}</ul>"#, String::from_iter(entries.into_iter().map(entry)))
}

pub fn chart(plot: &Plot) -> String {
    let legend = key(plot.legend().into_iter().map(|(name, pen)| (pen.swatch(), name)));
    let (title, svg) = (escaped(&plot.chart.title), picture("", &plot.live_svg(false)));
    format!(r#"<figure class="chart"><figcaption>{title}</figcaption>{legend}{svg}</figure>"#)
}

/// The workbench's diagram, so that a student meets the same notation there. Its parts have the keys
/// `node`, `bond` and `leg`. A node may have a letter, which is a key too.
pub fn network(network: &Network, modes: impl IntoIterator<Item = String>, letters: &[&str]) -> String {
    let modes = Vec::from_iter(modes.into_iter().map(|name| Mode { name, labels: None }));
    picture("network", &lettered_diagram(network, &modes, letters))
}
