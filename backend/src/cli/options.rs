//! Options that several commands share.

use std::str::FromStr;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use shared::formats::{Assignment, DateOrder, Filter, Grouping, Header, Recipe, Structure, parse_shape};
use shared::run::{self, ModeOrder, Share, Weight};
use strum::VariantNames;

use super::failure::Failure;
use crate::dwave::Profile;

/// Parses one of an enum's names, and lists them in the help.
pub(super) fn choice<T: VariantNames + FromStr<Err = strum::ParseError> + Clone + Send + Sync + 'static>()
-> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(T::VARIANTS).try_map(|name| name.parse::<T>())
}

/// A list that clap takes as one value.
pub(super) type Shape = Vec<usize>;

#[derive(clap::Args)]
pub(super) struct Objective {
    /// What a missed one costs, where a false one costs 1 [default: 1 if the network and the rank are given, else auto]
    #[arg(long, value_name = "W|auto", allow_negative_numbers = true)]
    weight: Option<Weight>,
    /// Never covers a zero
    #[arg(long)]
    no_false_ones: bool,
    /// The order in which a train or a hierarchy takes the modes [default: given if the network and the rank are, else auto]
    #[arg(long, value_parser = choice::<ModeOrder>())]
    mode_order: Option<ModeOrder>,
    /// Hides this share of the cells from the search, and reports precision and recall on them
    #[arg(long, value_name = "SHARE", allow_negative_numbers = true)]
    holdout: Option<Share>,
}

impl Objective {
    /// Changes what was given, and leaves the rest.
    pub fn apply_to(&self, objective: &mut run::Objective) {
        objective.weight = self.weight.unwrap_or(objective.weight);
        objective.no_false_ones |= self.no_false_ones;
        objective.mode_order = self.mode_order.unwrap_or(objective.mode_order);
        objective.holdout = self.holdout.or(objective.holdout);
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Reading")]
pub(super) struct Reading {
    /// The array, sheet or zipped file to read [default: the largest Boolean one]
    #[arg(long, value_name = "NAME")]
    variable: Option<String>,
    /// The columns to use, in order, by name, position from 1, or range such as 5-20
    #[arg(long, value_delimiter = ',', value_name = "A,B,…")]
    columns: Vec<String>,
    /// What columns are for: label, flag, category, list, mode, value, describe or skip. May be repeated [default: guessed]
    #[arg(long = "role", value_name = "COLUMNS=ROLE")]
    roles: Vec<Assignment>,
    /// Groups a numeric or time column, by a width that may end in s, m, h, d or w, or by hour, weekday or month
    #[arg(long = "bin", value_name = "COLUMN=WIDTH")]
    bins: Vec<Grouping>,
    /// Reads numbers above T as 1, and the others as 0
    #[arg(long, value_name = "T", allow_negative_numbers = true)]
    threshold: Option<f64>,
    /// More spellings of a missing cell, such as -99; '' stands for a blank
    #[arg(long, value_delimiter = ',', value_name = "V1,V2,…", allow_hyphen_values = true)]
    missing: Vec<String>,
    /// The values that mean yes, such as Agree; other filled cells mean no. '*' is any text
    #[arg(long, value_delimiter = ',', value_name = "V1,V2,…", allow_hyphen_values = true)]
    yes: Vec<String>,
    /// The values that mean no; other filled cells mean yes, or with --yes are missing
    #[arg(long, value_delimiter = ',', value_name = "V1,V2,…", allow_hyphen_values = true)]
    no: Vec<String>,
    /// Keeps only the rows with one of these values in a column. May be repeated
    #[arg(long = "where", value_name = "COLUMN=V1,V2")]
    filters: Vec<Filter>,
    /// Two columns name the same things, so their modes get the same labels
    #[arg(long, value_name = "A,B")]
    same_set: Vec<String>,
    /// Each row also counts with those two columns swapped
    #[arg(long)]
    undirected: bool,
    /// Reshapes the cells, or gives a .tns file its full size
    #[arg(long, value_parser = parse_shape, value_name = "N1,N2,…")]
    shape: Option<Shape>,
    /// Reorders the modes, by name or position from 1
    #[arg(long, value_delimiter = ',', value_name = "A,B,…")]
    modes: Vec<String>,
    /// Whether a table's first row names its columns
    #[arg(long, value_parser = choice::<Header>(), default_value = "auto")]
    header: Header,
    /// What kind of table it is
    #[arg(long, value_parser = choice::<Structure>(), default_value = "auto")]
    layout: Structure,
    /// How to read 01/02/2024
    #[arg(long, value_parser = choice::<DateOrder>(), default_value = "auto")]
    dates: DateOrder,
    /// Keeps labels apart that differ only in letter case
    #[arg(long)]
    keep_case: bool,
    /// Such as windows-1252 [default: detected]
    #[arg(long)]
    encoding: Option<String>,
}

impl From<Reading> for Recipe {
    fn from(reading: Reading) -> Self {
        let mut recipe = Self::default();
        Reading {
            variable: recipe.variable,
            columns: recipe.columns,
            roles: recipe.roles,
            bins: recipe.bins,
            threshold: recipe.threshold,
            missing: recipe.missing,
            yes: recipe.yes,
            no: recipe.no,
            filters: recipe.filters,
            same_set: recipe.same_set,
            undirected: recipe.undirected,
            shape: recipe.shape,
            modes: recipe.modes,
            header: recipe.header,
            layout: recipe.layout,
            dates: recipe.dates,
            keep_case: recipe.keep_case,
            encoding: recipe.encoding,
        } = reading;
        recipe
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "QPU")]
pub(super) struct Dwave {
    /// The most QPU seconds to spend [default: 10 on D-Wave, else no limit]
    #[arg(long, value_name = "SECONDS")]
    qpu_budget: Option<f64>,
    /// The D-Wave solver [default: dwave.conf's, or the one with the most qubits]
    #[arg(long, value_name = "NAME")]
    dwave_solver: Option<String>,
}

impl Dwave {
    pub fn budget(&self, real: bool) -> Option<f64> {
        self.qpu_budget.or(real.then_some(shared::api::DEFAULT_BUDGET))
    }

    pub fn profile(self) -> Result<Profile, Failure> {
        Ok(Profile::load()?.overridden(None, self.dwave_solver))
    }
}
