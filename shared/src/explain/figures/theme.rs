//! The colours and the frame that all figures have.

pub(super) const PAPER: &str = "#FFFFFF";
pub(super) const INK: &str = "#1F2430";
pub(super) const MUTED: &str = "#5B6472";
pub(super) const RULE: &str = "#D9DDE3";
/// Okabe and Ito's colours, which colour-blind readers can tell apart.
pub(super) const PALETTE: [&str; 7] =
    ["#0072B2", "#E69F00", "#009E73", "#CC79A7", "#D55E00", "#56B4E9", MUTED];

pub(super) fn rgb(hex: &str) -> [u8; 3] {
    let [_, red, green, blue] = u32::from_str_radix(&hex[1..], 16).unwrap_or(0).to_be_bytes();
    [red, green, blue]
}

pub(super) fn svg(width: f64, height: f64, role: &str, label: &str, body: &str) -> String {
    let label = crate::data::text::escaped(label);
    format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" width="{width}" height="{height}" font-family="sans-serif" role="{role}" aria-label="{label}"><rect width="{width}" height="{height}" fill="{PAPER}"/>{body}</svg>"#
    )
}
