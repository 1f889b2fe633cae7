//! The colours and the frame that all figures have.

pub(super) const PAPER: &str = "#FFFFFF";
pub(super) const INK: &str = "#1F2430";
pub(super) const MUTED: &str = "#5B6472";
pub(super) const RULE: &str = "#D9DDE3";
/// Okabe and Ito's colours, which colour-blind readers can tell apart.
pub(super) const PALETTE: [&str; 7] =
    ["#0072B2", "#E69F00", "#009E73", "#CC79A7", "#D55E00", "#56B4E9", MUTED];

/// Okabe and Ito's colours and four more, all of which stand out on white and on black.
pub(super) const COLOURS: [&str; 10] = [
    PALETTE[0], PALETTE[1], PALETTE[2], PALETTE[3], PALETTE[4], PALETTE[5], "#8C6BD6", "#A6A62B", "#E0527A",
    "#2AB5B0",
];
/// The patterns that have a colour and a number in a figure. Any more would be confetti, and share [`TAN`].
pub(super) const NUMBERED: usize = 2 * COLOURS.len();
const TAN: &str = "#BFA888";
/// For what is in no pattern.
pub(super) const GREY: &str = "#8A93A1";
/// The radius of a pattern's number.
pub(super) const BADGE: f64 = 9.0;

pub fn pattern_colour(pattern: usize) -> &'static str {
    if pattern < NUMBERED { COLOURS[pattern % COLOURS.len()] } else { TAN }
}

/// A pattern's number in a ring of its colour. Without `numbers`, that is its place.
pub(super) fn badge(pattern: usize, numbers: &[usize], [x, y]: [f64; 2]) -> String {
    format!(
        r#"<g data-pattern="{pattern}"><circle cx="{x:.1}" cy="{y:.1}" r="{BADGE}" fill="{PAPER}" stroke="{}" stroke-width="2"/><text x="{x:.1}" y="{:.1}" font-size="11" text-anchor="middle" font-weight="700" fill="{INK}">{}</text></g>"#,
        pattern_colour(pattern),
        y + 4.0,
        numbers.get(pattern).copied().unwrap_or(pattern + 1)
    )
}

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
