//! Going through JSON without building it.

use std::fmt;

use serde::de::{Deserializer, Error, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;

use crate::readers::{Remark, cause};

pub(in crate::readers) fn invalid(error: serde_json::Error) -> Remark {
    Remark::new(format!("the JSON is not valid: {}", cause(error)))
}

/// A number keeps its spelling, and null is a blank.
pub(in crate::readers) fn text(value: &RawValue) -> String {
    match value.get() {
        "null" => String::new(),
        string if string.starts_with('"') => {
            serde_json::from_str(string).unwrap_or_else(|_| string.to_owned())
        }
        other => other.to_owned(),
    }
}

pub(in crate::readers) fn each_item<'a>(
    array: &'a RawValue,
    mut visit: impl FnMut(&'a RawValue) -> Result<(), Remark>,
) -> Result<(), Remark> {
    each_member(array, |_, item| visit(item))
}

/// Visits an object's members or an array's items in their order, and keeps none of them.
pub(super) fn each_member<'a>(
    value: &'a RawValue,
    visit: impl FnMut(&str, &'a RawValue) -> Result<(), Remark>,
) -> Result<(), Remark> {
    let mut walk = Walk { visit, refusal: None };
    let outcome = value.deserialize_any(&mut walk);
    walk.refusal.map_or_else(|| outcome.map_err(invalid), Err)
}

struct Walk<F> {
    visit: F,
    refusal: Option<Remark>,
}

impl<F> Walk<F> {
    fn stop<E: Error>(&mut self, refusal: Remark) -> E {
        self.refusal = Some(refusal);
        E::custom("refused")
    }
}

impl<'a, F: FnMut(&str, &'a RawValue) -> Result<(), Remark>> Visitor<'a> for &mut Walk<F> {
    type Value = ();

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("an object or an array")
    }

    fn visit_seq<A: SeqAccess<'a>>(self, mut items: A) -> Result<(), A::Error> {
        while let Some(item) = items.next_element()? {
            (self.visit)("", item).map_err(|refusal| self.stop(refusal))?;
        }
        Ok(())
    }

    fn visit_map<A: MapAccess<'a>>(self, mut members: A) -> Result<(), A::Error> {
        while let Some((key, member)) = members.next_entry::<String, _>()? {
            (self.visit)(&key, member).map_err(|refusal| self.stop(refusal))?;
        }
        Ok(())
    }
}
