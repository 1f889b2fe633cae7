//! How to read a file.

mod filter;
mod options;
mod roles;

pub use filter::Filter;
pub use options::{Bin, DateOrder, Header, parse_shape};
pub use roles::{Assignment, Grouping, Role, Width};
use serde::{Deserialize, Serialize};
use strum::{Display, EnumString, VariantArray, VariantNames};

use super::text::shell_word;

/// What is left at its default, the reader guesses.
///
/// Columns are given by name, by position from 1 as a spreadsheet shows them, or as a range such as `5-20`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Recipe {
    /// The array, sheet or zipped file to read, by name or position from 1.
    pub variable: Option<String>,
    /// The columns to use, in order.
    pub columns: Vec<String>,
    /// A later one overrules an earlier one.
    pub roles: Vec<Assignment>,
    pub bins: Vec<Grouping>,
    /// Numbers above this are 1, and the others 0.
    pub threshold: Option<f64>,
    /// More spellings of a missing cell. An empty one stands for a blank.
    pub missing: Vec<String>,
    /// The values that mean yes; `*` is any text. Other filled cells mean no, or are missing if `no` is given too.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub yes: Vec<String>,
    /// The values that mean no.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub no: Vec<String>,
    /// A row must pass all of them.
    #[serde(rename = "where", skip_serializing_if = "Vec::is_empty")]
    pub filters: Vec<Filter>,
    /// Each lists columns that name the same things, with commas between them.
    pub same_set: Vec<String>,
    /// Each row also counts with the columns of each set swapped.
    pub undirected: bool,
    /// Reshapes the cells, or gives a list of coordinates its full size.
    pub shape: Option<Vec<usize>>,
    /// The new order of the modes, by name or position from 1.
    pub modes: Vec<String>,
    pub header: Header,
    pub layout: Structure,
    pub dates: DateOrder,
    /// Keeps labels apart that differ only in letter case or in the form of their letters.
    pub keep_case: bool,
    /// A WHATWG label, such as `windows-1252`.
    pub encoding: Option<String>,
}

impl Recipe {
    pub fn assign(&mut self, columns: impl Into<String>, role: Role) {
        let columns = columns.into();
        self.roles.retain(|earlier| earlier.columns != columns);
        self.roles.push(Assignment { columns, role });
    }

    pub(crate) fn group(&mut self, column: &str, width: Width) {
        self.bins.retain(|earlier| earlier.column != column);
        self.bins.push(Grouping { column: column.to_owned(), width });
    }

    /// Takes on whatever `change` does not leave at its default.
    pub fn amend(&mut self, change: Self) {
        fn take<T: Default + PartialEq>(field: &mut T, value: T) {
            if value != T::default() {
                *field = value;
            }
        }
        change.roles.into_iter().for_each(|Assignment { columns, role }| self.assign(columns, role));
        change.bins.iter().for_each(|bin| self.group(&bin.column, bin.width));
        self.missing.extend(change.missing);
        self.same_set.extend(change.same_set);
        self.filters.extend(change.filters);
        if !(change.yes.is_empty() && change.no.is_empty()) {
            (self.yes, self.no) = (change.yes, change.no);
        }
        take(&mut self.variable, change.variable);
        take(&mut self.columns, change.columns);
        take(&mut self.threshold, change.threshold);
        take(&mut self.undirected, change.undirected);
        take(&mut self.shape, change.shape);
        take(&mut self.modes, change.modes);
        take(&mut self.header, change.header);
        take(&mut self.layout, change.layout);
        take(&mut self.dates, change.dates);
        take(&mut self.keep_case, change.keep_case);
        take(&mut self.encoding, change.encoding);
    }

    /// The command line's options that say the same, quoted for a POSIX shell.
    pub fn flags(&self) -> String {
        fn given<T: Default + PartialEq + ToString>(value: T) -> Option<String> {
            (value != T::default()).then(|| value.to_string())
        }
        let list = |items: &[String]| (!items.is_empty()).then(|| items.join(","));
        let sizes = self.shape.as_ref().map(|shape| shape.iter().map(usize::to_string).collect::<Vec<_>>());
        let mut values = vec![
            ("variable", self.variable.clone()),
            ("encoding", self.encoding.clone()),
            ("layout", given(self.layout)),
            ("header", given(self.header)),
            ("columns", list(&self.columns)),
        ];
        values.extend(self.roles.iter().map(|role| ("role", Some(role.to_string()))));
        values.extend(self.bins.iter().map(|bin| ("bin", Some(bin.to_string()))));
        values.extend(self.same_set.iter().map(|set| ("same-set", Some(set.clone()))));
        values.extend(self.filters.iter().map(|filter| ("where", Some(filter.to_string()))));
        values.extend([
            ("yes", list(&self.yes)),
            ("no", list(&self.no)),
            ("missing", list(&self.missing)),
            ("threshold", self.threshold.map(|threshold| threshold.to_string())),
            ("dates", given(self.dates)),
            ("shape", sizes.and_then(|sizes| list(&sizes))),
            ("modes", list(&self.modes)),
        ]);
        let mut flags = Vec::new();
        for (name, value) in values {
            // Apart from its flag, such a value would be taken for another flag.
            let joint = |value: &str| if value.starts_with('-') { '=' } else { ' ' };
            flags.extend(value.map(|value| format!("--{name}{}{}", joint(&value), shell_word(&value))));
        }
        flags.extend(self.undirected.then(|| "--undirected".into()));
        flags.extend(self.keep_case.then(|| "--keep-case".into()));
        flags.join(" ")
    }
}

/// What the rows of a table stand for.
#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    Serialize,
    Deserialize,
    Display,
    EnumString,
    VariantArray,
    VariantNames,
)]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Structure {
    #[default]
    Auto,
    Grid,
    Long,
    Baskets,
    /// Each column lists the members of a set.
    Sets,
    /// FROSTT's `.tns`.
    Coordinates,
}
