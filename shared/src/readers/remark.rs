use std::fmt;

use serde::{Deserialize, Serialize};

use crate::data::Error;
use crate::data::recipe::{Recipe, Structure};
use crate::data::text::quoted;

/// What the reader tells its user: a notice, or why a file was refused. The text names no option,
/// so that the page can show each offer as a button, and the terminal as flags.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Remark {
    pub text: String,
    pub offers: Vec<Offer>,
    /// An option whose value only the user can know.
    #[serde(skip)]
    option: Option<&'static str>,
}

/// Another reading of the file.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Offer {
    pub label: String,
    /// For [`Recipe::amend`].
    pub change: Recipe,
}

impl Remark {
    pub(super) fn new(text: impl Into<String>) -> Self {
        Self { text: text.into(), ..Self::default() }
    }

    pub(super) fn offer(mut self, label: impl Into<String>, edit: impl FnOnce(&mut Recipe)) -> Self {
        let mut change = Recipe::default();
        edit(&mut change);
        self.offers.push(Offer { label: label.into(), change });
        self
    }

    /// `shown` is the spelling as the offer's label has it.
    pub(super) fn offer_missing(self, shown: &str, spelling: &str) -> Self {
        self.offer(format!("{shown} means missing"), |change| change.missing = vec![spelling.to_owned()])
    }

    pub(super) fn offer_variable(self, name: &str) -> Self {
        self.offer(format!("Read {}", quoted(name)), |change| change.variable = Some(name.to_owned()))
    }

    pub(super) fn offer_baskets(self) -> Self {
        self.offer("Each line lists items", |change| change.layout = Structure::Baskets)
    }

    pub(super) fn offer_sets(self) -> Self {
        self.offer("Each column lists a set", |change| change.layout = Structure::Sets)
    }

    pub(super) fn see(self, option: &'static str) -> Self {
        Self { option: Some(option), ..self }
    }

    pub(super) fn and(self, more: &str) -> Self {
        Self { text: self.text + more, ..self }
    }

    pub(super) fn after(self, place: &str) -> Self {
        Self { text: format!("{place}{}", self.text), ..self }
    }
}

impl From<String> for Remark {
    fn from(text: String) -> Self {
        Self::new(text)
    }
}

impl From<&str> for Remark {
    fn from(text: &str) -> Self {
        Self::new(text)
    }
}

/// On one line, for a terminal.
impl fmt::Display for Remark {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let offers = self.offers.iter().map(|offer| format!(" [{}: {}]", offer.label, offer.change.flags()));
        let option = self.option.map(|option| format!(" [see {option}]"));
        let line: String = [self.text.clone()].into_iter().chain(offers).chain(option).collect();
        formatter.write_str(&line.replace(char::is_control, " "))
    }
}

impl std::error::Error for Remark {}

impl From<Remark> for Error {
    fn from(refusal: Remark) -> Self {
        Self::Data(refusal.to_string())
    }
}

/// Returns a [`Remark`] with a formatted message, as an error.
macro_rules! refuse {
    ($($message:tt)*) => { return Err($crate::readers::Remark::new(format!($($message)*))) };
}
pub(super) use refuse;
