//! A table of cases, with each number spelled as its label or its date.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::readers::Remark;
use crate::readers::table::cells::{Allowance, Table};
use crate::readers::table::dates::{self, CLOCK, DATE, DAY, MOMENT};

/// The spelling of an answer that its file declares to be none.
pub(super) const MISSING: &str = "NA";

#[derive(Default)]
pub(super) struct Variable {
    pub name: String,
    pub label: String,
    /// By the bits of each number.
    pub value_labels: FxHashMap<u64, String>,
    /// How its numbers tell the time, if they do.
    pub clock: Option<Clock>,
}

#[derive(Clone, Copy)]
pub(super) enum Clock {
    /// So many seconds each, and so many from their start to 1970.
    Since {
        unit: f64,
        start: f64,
    },
    OfDay,
    /// Months since 1960.
    Months,
}

/// A table that is filled case by case.
pub(super) struct Cases {
    pub table: Table,
    pub variables: Vec<Variable>,
    pub allowance: Allowance,
}

impl Cases {
    pub fn text(&mut self, column: usize, text: &str) -> Result<(), Remark> {
        self.allowance.spend(1, text.len()).map(|()| self.table.push_cell(column, text))
    }

    pub fn number(&mut self, column: usize, number: f64) -> Result<(), Remark> {
        let variable = &self.variables[column];
        let label =
            variable.value_labels.get(&(number + 0.0).to_bits()).filter(|label| !label.trim().is_empty());
        let text = match (label, variable.clock) {
            (Some(label), _) => label.clone(),
            (None, Some(Clock::Since { unit, start })) => {
                let seconds = number * unit - start;
                dates::label(seconds, if seconds % DAY == 0.0 { DATE } else { MOMENT })
            }
            (None, Some(Clock::OfDay)) if (0.0..DAY).contains(&number) => dates::label(number, CLOCK),
            (None, Some(Clock::Months)) => {
                format!("{}-{:02}", 1960.0 + (number / 12.0).floor(), number.rem_euclid(12.0) + 1.0)
            }
            _ => number.to_string(),
        };
        self.text(column, &text)
    }

    pub fn end_case(&mut self) -> Result<(), Remark> {
        let number = self.table.rows().len() + 1;
        self.table.end_row(number, 0);
        self.allowance.spend(self.variables.len() as u64, 0)
    }

    /// A column is called by its label, where that tells it from the others, and answers to its name too.
    pub fn finish(self) -> Table {
        let Self { mut table, variables, .. } = self;
        let mut seen = FxHashSet::default();
        let repeated: FxHashSet<&String> =
            variables.iter().map(|variable| &variable.label).filter(|&label| !seen.insert(label)).collect();
        let title = |Variable { name, label, .. }: &Variable| {
            if label.trim().is_empty() || repeated.contains(label) { name.clone() } else { label.clone() }
        };
        table.known.names = Some(variables.iter().map(title).collect());
        table.known.records = true;
        for (position, Variable { name, value_labels, .. }) in variables.into_iter().enumerate() {
            let codes =
                value_labels.into_iter().map(|(bits, label)| (label.trim().to_owned(), f64::from_bits(bits)));
            table.known.codes.insert(position, codes.collect());
            table.known.aliases.push(name);
        }
        table
    }
}
