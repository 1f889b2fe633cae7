//! Bounds on the lists of a document from outside, checked before any of it is kept.
//!
//! A number takes two bytes of JSON, and up to a hundred once it is parsed.

use std::fmt;

use serde::de::{DeserializeSeed, Deserializer, Error, MapAccess, SeqAccess, Visitor};

use crate::data::limits::{MAX_BLOCKS, MAX_MODE_SIZE};

/// The most values within each field, at any depth, apart from those that have a line of their own.
/// Each is well above what a run writes. A field without a line is never kept, so it may hold anything.
const BOUNDS: [(&str, usize); 29] = [
    ("network", 1 << 13),
    ("settings", 1 << 8),
    ("request", 1 << 8),
    ("reading", 1 << 18),
    ("input", 1 << 10),
    ("input.modes.labels", 4 * MAX_MODE_SIZE),
    ("trace", 1 << 20),
    ("ranks", 8 * MAX_BLOCKS),
    ("patterns", 16 * MAX_BLOCKS),
    ("compared", 1 << 19),
    ("qpu", 1 << 8),
    ("qpu.log", 1 << 25),
    ("qpu.picture", 1 << 18),
    ("qpu_use", 5 << 20),
    ("solved", 1 << 8),
    ("fit", 1 << 8),
    ("groups", 1 << 23),
    ("totals", 1 << 8),
    ("profiles", 1 << 20),
    ("descriptors", 1 << 16),
    ("describing", 1 << 16),
    ("renamed", 1 << 13),
    ("aim", 1 << 8),
    ("limits", 1 << 11),
    ("revision", 2 * MAX_BLOCKS),
    ("holdout", 1 << 8),
    ("ending", 1 << 8),
    ("sparse_data", 1 << 8),
    ("input.data", 1 << 8),
];

pub(super) fn check(json: &[u8]) -> serde_json::Result<()> {
    let walk = Walk { counts: &mut [0; BOUNDS.len()], path: Some(""), bound: None };
    walk.deserialize(&mut serde_json::Deserializer::from_slice(json))
}

struct Walk<'a> {
    counts: &'a mut [usize; BOUNDS.len()],
    /// The keys that lead here, as long as some bound lies at or below them.
    path: Option<&'static str>,
    /// The one that this value counts against.
    bound: Option<usize>,
}

impl Walk<'_> {
    fn below(&mut self, path: Option<&'static str>) -> Walk<'_> {
        let own = path
            .filter(|_| path != self.path)
            .and_then(|path| BOUNDS.iter().position(|bound| bound.0 == path));
        Walk { counts: self.counts, path, bound: own.or(self.bound) }
    }
}

impl<'de> DeserializeSeed<'de> for Walk<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        if let Some(bound) = self.bound {
            let (field, most) = BOUNDS[bound];
            self.counts[bound] += 1;
            if self.counts[bound] > most {
                return Err(D::Error::custom(format!(
                    "its field {field} is above the limit of {most} values"
                )));
            }
        } else if self.path.is_none() {
            return deserializer.deserialize_ignored_any(self);
        }
        deserializer.deserialize_any(self)
    }
}

/// Writes the visits of values that hold no others.
macro_rules! pass {
    ($($visit:ident($($kind:ty)?)),*) => {$(
        fn $visit<E>(self $(, _: $kind)?) -> Result<(), E> {
            Ok(())
        }
    )*};
}

impl<'de> Visitor<'de> for Walk<'_> {
    type Value = ();

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("JSON")
    }

    pass!(visit_unit(), visit_bool(bool), visit_i64(i64), visit_u64(u64), visit_f64(f64), visit_str(&str));

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut list: A) -> Result<(), A::Error> {
        while list.next_element_seed(self.below(self.path))?.is_some() {}
        Ok(())
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut object: A) -> Result<(), A::Error> {
        while let Some(key) = object.next_key::<String>()? {
            object.next_value_seed(self.below(self.path.and_then(|path| longer(path, &key))))?;
        }
        Ok(())
    }
}

/// The path with one more key, if that is on the way to a bound.
fn longer(path: &str, key: &str) -> Option<&'static str> {
    BOUNDS.iter().find_map(|&(field, _)| {
        let rest = if path.is_empty() { field } else { field.strip_prefix(path)?.strip_prefix('.')? };
        (rest.split('.').next() == Some(key)).then(|| &field[..field.len() - rest.len() + key.len()])
    })
}
