//! Fitting text into a figure. No font is at hand, so widths are estimates for a wide sans serif.

use crate::data::text::escaped;

fn advance(char: char) -> f64 {
    match char {
        'i' | 'j' | 'l' | 'I' | ' ' | '.' | ',' | ':' | ';' | '\'' | '’' | '!' | '|' => 0.28,
        'f' | 'r' | 't' | '(' | ')' | '-' | '/' => 0.39,
        'm' | 'w' | 'M' | 'W' | '%' | '@' | '…' => 0.88,
        '\u{2e80}'.. => 1.0,
        _ if char.is_uppercase() => 0.68,
        _ => 0.59,
    }
}

pub(super) fn width(text: &str, size: f64) -> f64 {
    size * text.chars().map(advance).sum::<f64>()
}

/// The bytes of the start that fits.
fn fitting(text: &str, room: f64, size: f64) -> usize {
    let mut used = 0.0;
    let is_over = |&(_, char): &(usize, char)| {
        used += size * advance(char);
        used > room
    };
    text.char_indices().find(is_over).map_or(text.len(), |(at, _)| at)
}

/// Cut in the middle if need be, since labels may differ at either end.
pub(super) fn fitted(text: &str, room: f64, size: f64) -> String {
    if width(text, size) <= room {
        return text.to_owned();
    }
    let (room, backwards) = (room - width("…", size), String::from_iter(text.chars().rev()));
    let (head, tail) = (fitting(text, 0.65 * room, size), fitting(&backwards, 0.35 * room, size));
    format!("{}…{}", text[..head].trim_end(), text[text.len() - tail..].trim_start())
}

/// In at most so many lines.
pub(super) fn wrapped(mut text: &str, room: f64, size: f64, most: usize) -> Vec<String> {
    let mut lines = Vec::new();
    while lines.len() + 1 < most && width(text, size) > room {
        let end = fitting(text, room, size);
        let end = if text[end..].starts_with(' ') {
            end
        } else {
            text[..end].rfind([' ', '_']).filter(|&at| at > 0).unwrap_or(end)
        };
        // Latin letters break only between words.
        let is_inside = |char: char| char.is_ascii_alphanumeric();
        let end = match text[..end].ends_with(is_inside) && text[end..].starts_with(is_inside) {
            true => text[end..].find(' ').map_or(text.len(), |rest| end + rest),
            false => end,
        };
        lines.push(fitted(&text[..end], room, size));
        text = text[end..].trim_start();
    }
    lines.extend((!text.is_empty()).then(|| fitted(text, room, size)));
    lines
}

/// `style` is more attributes.
pub(super) fn text([x, y]: [f64; 2], size: f64, style: &str, words: &str) -> String {
    format!(r#"<text x="{x:.1}" y="{y:.1}" font-size="{size:.1}" {style}>{}</text>"#, escaped(words))
}
