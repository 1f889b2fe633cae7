//! INI files as Python's `configparser` reads them, which is how Ocean reads `dwave.conf`.
//!
//! No crate has its rules for indentation, comments and `%`, and a near miss corrupts a token. No
//! message quotes the file, since any line of it may hold one.

use std::collections::{BTreeMap, BTreeSet};

pub(super) type Section = BTreeMap<String, String>;

const DEFAULTS: &str = "defaults";
/// How deep `%(key)s` may nest.
const MAX_DEPTH: usize = 10;

#[derive(Default)]
pub(super) struct Ini {
    sections: BTreeMap<String, Section>,
    first: Option<String>,
}

impl Ini {
    /// Adds one file's sections. Its keys override those of earlier files.
    pub fn read(&mut self, text: &str) -> Result<(), String> {
        let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n");
        let (mut seen, mut section, mut key, mut depth) = (BTreeSet::new(), None::<&str>, None::<String>, 0);
        for (number, line) in (1..).zip(text.split(['\n', '\r'])) {
            let (content, indent) =
                (line.trim(), line.chars().take_while(|char| char.is_whitespace()).count());
            if content.starts_with(['#', ';']) {
                continue;
            }
            let open =
                section.zip(key.as_ref()).and_then(|(name, key)| self.sections.get_mut(name)?.get_mut(key));
            match open {
                Some(value) if content.is_empty() || indent > depth => {
                    value.extend(["\n", content]);
                    continue;
                }
                _ if content.is_empty() => continue,
                _ => depth = indent,
            }
            let header = content.strip_prefix('[').and_then(|rest| rest.rsplit_once(']'));
            if let Some((name, _)) = header.filter(|(name, _)| !name.is_empty()) {
                if name != DEFAULTS {
                    if !seen.insert((name, None)) {
                        return Err(format!("line {number} repeats a section"));
                    }
                    self.first.get_or_insert(name.to_owned());
                }
                self.sections.entry(name.to_owned()).or_default();
                (section, key) = (Some(name), None);
                continue;
            }
            let name = section.ok_or_else(|| format!("line {number} comes before any [section]"))?;
            let (own, value) = content
                .split_once(['=', ':'])
                .filter(|(key, _)| !key.is_empty())
                .ok_or_else(|| format!("line {number} is neither a [section] nor a key = value"))?;
            let own = own.trim_end().to_lowercase();
            if !seen.insert((name, Some(own.clone()))) {
                return Err(format!("line {number} repeats a key of its section"));
            }
            self.sections.entry(name.to_owned()).or_default().insert(own.clone(), value.trim().to_owned());
            key = Some(own);
        }
        for value in self.sections.values_mut().flat_map(Section::values_mut) {
            value.truncate(value.trim_end().len());
        }
        Ok(())
    }

    /// A profile over the defaults: the one `wanted`, or the one that the defaults name, or the first.
    pub fn profile(&self, wanted: Option<String>) -> Result<Section, String> {
        let mut keys = self.sections.get(DEFAULTS).cloned().unwrap_or_default();
        let name = wanted.or_else(|| keys.get("profile").or(self.first.as_ref()).cloned());
        // Ocean takes the defaults by themselves as they are written, with every %.
        let Some(name) = name.filter(|name| !name.is_empty()) else { return Ok(keys) };
        if name != DEFAULTS {
            keys.extend(
                self.sections.get(&name).ok_or_else(|| format!("there is no profile {name:?}"))?.clone(),
            );
        }
        let expand = |(key, value): (&String, &String)| match expanded(value, &keys, 1) {
            Some(value) => Ok((key.clone(), value)),
            None => Err(format!("a value of the profile {name:?} has a % that names no key; write it as %%")),
        };
        keys.iter().map(expand).collect()
    }
}

/// With `%%` as `%`, and `%(key)s` as that key's value.
fn expanded(mut value: &str, keys: &Section, depth: usize) -> Option<String> {
    let mut whole = String::new();
    while let Some((before, after)) = value.split_once('%') {
        if depth > MAX_DEPTH {
            return None;
        }
        whole.push_str(before);
        if let Some(rest) = after.strip_prefix('%') {
            whole.push('%');
            value = rest;
        } else {
            let (key, rest) = after.strip_prefix('(')?.split_once(')')?;
            whole.push_str(&expanded(keys.get(&key.to_lowercase())?, keys, depth + 1)?);
            value = rest.strip_prefix('s')?;
        }
    }
    Some(whole + value)
}
