//! LaTeX as MathML, with parts that light up cells.

use math_core::{LatexToMathML, MathCoreConfig, MathDisplay};
use shared::text::escaped;

/// `\lit{keys}{part}` makes a part light up the cells that have one of the keys.
const LIT: &str = r"\lit{";

/// A browser never breaks a formula, so each line of one is an element of its own, and they flow.
pub fn flowing(latex: &str) -> Result<String, String> {
    let lines = latex.lines().filter(|line| !line.trim().is_empty()).enumerate();
    // The empty group makes a sign at the start of a line join two terms.
    let parts = lines.map(|(at, line)| mathml(&format!("{}{line}", if at == 0 { "" } else { "{}" })));
    Ok(format!(r#"<span class="formula">{}</span>"#, parts.collect::<Result<String, _>>()?))
}

pub fn mathml(latex: &str) -> Result<String, String> {
    let fault = |cause: &dyn std::fmt::Display| format!("The formula “{latex}” cannot be set: {cause}");
    // The converter has no command for attributes, so a part goes through it as a group that begins with a mark.
    let mut pieces = latex.split(LIT);
    let (mut marked, mut keys) = (pieces.next().unwrap_or_default().to_owned(), Vec::new());
    for piece in pieces {
        let (key, rest) = piece.split_once("}{").ok_or_else(|| fault(&r"\lit needs keys and a part"))?;
        marked += &format!(r"{{\text{{lit{}}}{{}}{rest}", keys.len());
        keys.push(key);
    }
    let converter = LatexToMathML::new(MathCoreConfig::default()).expect("there are no macros to parse");
    let mut mathml = converter
        .convert_with_local_state(&marked, MathDisplay::Inline)
        .map_err(|error| fault(&error))?
        .mathml;
    for (number, key) in keys.into_iter().enumerate() {
        let part = format!(r#"<mrow data-lights="{}" tabindex="0">"#, escaped(key));
        mathml = mathml.replace(&format!("<mrow><mtext>lit{number}</mtext><mrow></mrow>"), &part);
    }
    Ok(mathml)
}
