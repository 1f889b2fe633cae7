//! Finding what the user means by a name or a position.

use super::Remark;
use crate::data::text::quoted;

/// Finds a name, exactly or else in any letter case, or else a position from 1.
pub(super) fn find(what: &str, wanted: &str, names: &[String]) -> Result<usize, Remark> {
    let wanted = wanted.trim();
    let named = names.iter().position(|name| name == wanted);
    let named = named.or_else(|| names.iter().position(|name| name.to_lowercase() == wanted.to_lowercase()));
    let numbered = || wanted.parse::<usize>().ok()?.checked_sub(1).filter(|&position| position < names.len());
    named.or_else(numbered).ok_or_else(|| not_found(what, wanted, names.len(), names.iter().cloned()))
}

pub(super) fn not_found(
    what: &str,
    wanted: &str,
    count: usize,
    names: impl Iterator<Item = String>,
) -> Remark {
    let listed: Vec<String> = names.take(12).map(|name| quoted(&name)).collect();
    Remark::new(format!(
        "there is no {what} {}; give a position from 1 to {count}, or one of {}",
        quoted(wanted),
        listed.join(", ")
    ))
}
