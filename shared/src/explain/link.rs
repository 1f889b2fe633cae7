//! State in a URL's query, such as `network=tt&rank=3&paper.patience=5`.
//!
//! Keys are the JSON fields of the state, and those at their default are left out. A default can
//! therefore never change without a new version, which would come as a `v` key.

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use crate::data::text::{number, shortened};
use crate::settings::{Limits, Request};

/// What a sentence puts after a link, and a mail program takes for a part of it.
pub const PUNCTUATION: [char; 7] = ['.', ',', ';', ':', '!', ')', ']'];

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Query(Vec<(String, String)>);

impl Query {
    pub fn parse(query: &str) -> Self {
        Self(form_urlencoded::parse(query.trim_start_matches('?').as_bytes()).into_owned().collect())
    }

    pub fn get(&self, key: &str) -> Option<&str> {
        self.0.iter().find(|(other, _)| other == key).map(|(_, value)| value.as_str())
    }

    pub fn with(mut self, key: &str, value: impl ToString) -> Self {
        self.0.retain(|(other, _)| other != key);
        self.0.push((key.to_owned(), value.to_string()));
        self
    }

    /// As [`with_state`](Self::with_state). Each pair of columns to keep apart has a key of its own.
    pub fn with_request(self, request: &Request, default: &Request) -> Self {
        let mut query = self.with_state("", request, default);
        query.0.retain(|(key, _)| key != "apart");
        query.0.extend(request.limits.apart.iter().map(|pair| ("apart".into(), pair.clone())));
        query
    }

    /// As [`state`](Self::state), with the keys that a request has only when they are set.
    pub fn request(&self, default: &Request) -> Result<Request, String> {
        let mut request = self.state("", default)?;
        let count = |key| {
            self.get(key).map(str::parse).transpose().map_err(|_| format!("The link's {key} is no number"))
        };
        request.limits = Limits {
            most_per_row: count("most_per_row")?,
            least_rows: count("least_rows")?,
            apart: self.0.iter().filter(|(key, _)| key == "apart").map(|(_, pair)| pair.clone()).collect(),
        };
        let densities =
            |text: &str| text.split_once(',').and_then(|(low, high)| Some([number(low)?, number(high)?]));
        request.start_densities = (self.get("start_densities"))
            .map(|text| densities(text).ok_or("The link's start_densities are not two numbers"))
            .transpose()?;
        request.keep = self.get("keep").map(str::parse).transpose()?;
        Ok(request)
    }

    /// Adds the fields in which `state` differs from `default`, each key after `prefix`.
    pub fn with_state<T: Serialize>(self, prefix: &str, state: &T, default: &T) -> Self {
        let defaults = leaves(prefix, json(default));
        let changed = leaves(prefix, json(state)).into_iter().filter(|leaf| !defaults.contains(leaf));
        changed.fold(self, |query, (key, value)| query.with(&key, text(&value)))
    }

    /// `default`, with the fields that the query gives. Other keys are ignored.
    pub fn state<T: Serialize + DeserializeOwned>(&self, prefix: &str, default: &T) -> Result<T, String> {
        let mut state = json(default);
        self.fill(prefix, &mut state);
        serde_json::from_value(state)
            .map_err(|error| format!("The link has a setting that cannot be used: {error}"))
    }

    /// Leaves out the keys that make `is_usable` false, and says which they were.
    pub fn salvage(&self, is_usable: &dyn Fn(&Self) -> bool) -> (Self, Option<String>) {
        if is_usable(self) {
            return (self.clone(), None);
        }
        let (mut kept, mut spoilt) = (Self::default(), Vec::new());
        for (key, value) in &self.0 {
            let mut tried = kept.clone();
            tried.0.push((key.clone(), value.clone()));
            match is_usable(&tried) {
                true => kept = tried,
                false => spoilt.push(format!("“{}”", shortened(&format!("{key}={value}"), 60))),
            }
        }
        (kept, Some(format!("The link’s {} cannot be used, and was left out", spoilt.join(" and "))))
    }

    fn fill(&self, prefix: &str, state: &mut Value) {
        let scalar = |text: &str| match (serde_json::from_str(text), number(text)) {
            (Ok(value), _) => value,
            (_, Some(number)) => Value::from(number),
            _ => Value::from(Some(text).filter(|text| !text.is_empty())),
        };
        for (name, field) in state.as_object_mut().into_iter().flatten() {
            let key = format!("{prefix}{name}");
            match (self.get(&key), &*field) {
                (_, Value::Object(_)) => self.fill(&format!("{key}."), field),
                (Some(text), Value::Array(_)) => *field = text.split(',').map(scalar).collect(),
                (Some(text), Value::String(_)) => *field = text.into(),
                (Some(text), _) => *field = scalar(text),
                (None, _) => {}
            }
        }
    }
}

impl std::fmt::Display for Query {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str(
            &form_urlencoded::Serializer::new(String::new())
                .extend_pairs(&self.0)
                .finish()
                .replace("%2C", ","),
        )
    }
}

/// One field of a state, as a link would spell it; empty if it is null.
pub fn field(state: &impl Serialize, key: &str) -> String {
    leaves("", json(state))
        .iter()
        .find(|(other, value)| other == key && !value.is_null())
        .map(|(_, value)| text(value))
        .unwrap_or_default()
}

fn json(state: &impl Serialize) -> Value {
    serde_json::to_value(state).unwrap_or_default()
}

fn leaves(prefix: &str, state: Value) -> Vec<(String, Value)> {
    let Value::Object(fields) = state else { return vec![(prefix.trim_end_matches('.').to_owned(), state)] };
    fields.into_iter().flat_map(|(name, field)| leaves(&format!("{prefix}{name}."), field)).collect()
}

fn text(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Array(items) => items.iter().map(text).collect::<Vec<_>>().join(","),
        other => other.to_string().trim_end_matches(".0").to_owned(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::settings::{Ranks, Settings, SolverKind};

    #[test]
    fn settings_survive_a_link() {
        let default = Settings::default();
        let mut settings = Settings {
            rank: Ranks::Fixed(vec![2, 3]),
            solver: SolverKind::QpuSim,
            seed: u64::MAX,
            time_limit: Some(1.5),
            ..default.clone()
        };
        settings.paper.patience = 5;
        let link = Query::default().with("sample", "a&b").with_state("", &settings, &default).to_string();
        assert_eq!(
            link,
            "sample=a%26b&paper.patience=5&rank=2,3&seed=18446744073709551615&solver=qpu-sim&time_limit=1.5"
        );
        assert_eq!(Query::parse(&link).state("", &default), Ok(settings));
        assert!(Query::parse("?solver=magic").state("", &default).unwrap_err().contains("magic"));
    }

    #[test]
    fn a_spoilt_setting_leaves_the_others() {
        let is_usable = |query: &Query| query.state("", &Settings::default()).is_ok();
        let (kept, fault) = Query::parse("seed=4&solver=magic&rank=2").salvage(&is_usable);
        assert_eq!(kept.to_string(), "seed=4&rank=2");
        assert!(fault.unwrap().contains("“solver=magic”"));
    }
}
