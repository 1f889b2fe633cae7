//! A tile for each value of a few bits.

use shared::text::escaped;

#[derive(Default)]
pub struct Tile {
    /// `None` until the student has stepped to it.
    pub text: Option<String>,
    pub is_current: bool,
    pub is_best: bool,
    /// A chance from 0 to 1, drawn as a bar.
    pub chance: Option<f64>,
    pub keys: String,
}

pub fn tiles(caption: &str, bits: usize, tile: impl Fn(usize) -> Tile) -> String {
    let draw = |state: usize| {
        let Tile { text, is_current, is_best, chance, keys } = tile(state);
        let classes =
            [(is_current, "lit"), (is_best, "best")].map(|(applies, class)| if applies { class } else { "" });
        let bar =
            chance.map(|chance| format!(r#"<progress value="{chance:.3}" aria-hidden="true"></progress>"#));
        format!(
            r#"<li class="{}" data-is="tiles {} {keys}"><small>{}</small>{}{}</li>"#,
            classes.join(" "),
            classes[1],
            digits(state as u64, bits).concat(),
            text.as_deref().unwrap_or("?"),
            bar.unwrap_or_default()
        )
    };
    let tiles: String = (0..1 << bits).map(draw).collect();
    format!(r#"<div><p class="hint">{}</p><ul class="tiles">{tiles}</ul></div>"#, escaped(caption))
}

/// The lowest bit first.
pub fn digits(word: u64, bits: usize) -> Vec<String> {
    (0..bits).map(|at| u8::from(bit(word, at)).to_string()).collect()
}

pub fn bit(word: u64, at: usize) -> bool {
    word >> at & 1 == 1
}
