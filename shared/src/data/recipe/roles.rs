//! What a recipe says of single columns: their roles, and how they are grouped.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};
use strum::{Display, EnumString, VariantArray, VariantNames};

use super::Bin;
use crate::data::text::quoted;

/// What a column of a table is for.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, Display, EnumString, VariantArray, VariantNames,
)]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case", ascii_case_insensitive)]
#[non_exhaustive]
pub enum Role {
    /// Names each row.
    Label,
    /// Says yes or no, and gives one column of the matrix.
    Flag,
    /// Holds one of a few values, and gives a column for each.
    Category,
    /// Holds several answers in a cell, and gives a column for each answer.
    List,
    /// Is an axis of a long table.
    Mode,
    /// Gives the cells of a long table.
    Value,
    Skip,
    /// Is not fitted, and each pattern is profiled by it.
    Describe,
}

impl Role {
    /// Whether it gives columns of a matrix.
    pub(crate) fn is_feature(self) -> bool {
        matches!(self, Self::Flag | Self::Category | Self::List)
    }

    /// Whether it has a part in the tensor.
    pub(crate) fn is_fitted(self) -> bool {
        !matches!(self, Self::Skip | Self::Describe)
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Assignment {
    /// With commas between them.
    pub columns: String,
    pub role: Role,
}

impl FromStr for Assignment {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let read = || {
            let (columns, role) = text.rsplit_once('=').filter(|(columns, _)| !columns.trim().is_empty())?;
            Some(Self { columns: columns.trim().to_owned(), role: role.trim().parse().ok()? })
        };
        let roles = <Role as VariantNames>::VARIANTS.join(", ");
        read().ok_or_else(|| {
            format!("{} is not COLUMNS=ROLE, such as 5-20=flag; the roles are {roles}", quoted(text))
        })
    }
}

impl fmt::Display for Assignment {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}={}", self.columns, self.role)
    }
}

/// Groups a numeric or time column, as a [`Bin`] does, or by the calendar.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Grouping {
    pub column: String,
    pub width: Width,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Width {
    /// The hour of the day.
    Hour,
    /// The day of the week.
    Weekday,
    /// The calendar month, such as 2025-03.
    Month,
    /// For times, in seconds.
    #[serde(untagged)]
    Fixed(f64),
}

const PERIODS: [(&str, Width); 3] =
    [("hour", Width::Hour), ("weekday", Width::Weekday), ("month", Width::Month)];

impl From<Bin> for Grouping {
    fn from(Bin { column, width }: Bin) -> Self {
        Self { column, width: Width::Fixed(width) }
    }
}

impl FromStr for Grouping {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let by_calendar = text.rsplit_once('=').and_then(|(column, period)| {
            let &(_, width) = PERIODS.iter().find(|(name, _)| name.eq_ignore_ascii_case(period.trim()))?;
            Some(Self { column: column.trim().to_owned(), width })
        });
        let by_width = || {
            text.parse::<Bin>()
                .map(Self::from)
                .map_err(|fault| fault + ", time=hour, time=weekday or time=month")
        };
        by_calendar.map_or_else(by_width, Ok)
    }
}

impl fmt::Display for Grouping {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let width = match self.width {
            Width::Fixed(width) if width % 86_400.0 == 0.0 => format!("{}d", width / 86_400.0),
            Width::Fixed(width) if width % 3600.0 == 0.0 => format!("{}h", width / 3600.0),
            Width::Fixed(width) => width.to_string(),
            period => PERIODS.iter().filter(|(_, other)| *other == period).map(|(name, _)| *name).collect(),
        };
        write!(formatter, "{}={width}", self.column)
    }
}
