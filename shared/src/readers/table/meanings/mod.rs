//! What a table's spellings mean in each other's company. A word alone says little: `×` is a tick beside
//! blanks and a no beside `✓`, and two words that many columns share are yes and no in any language.

mod marks;
mod numbers;
mod pairs;
mod polarity;
mod told;

pub(super) use pairs::{Pair, pairs};

use super::cells::{Row, Table};
use super::column::Column;
use crate::readers::Remark;
use crate::readers::values::Told;

/// The settled columns of some rows.
pub(super) fn columns<'t>(
    table: &'t Table,
    rows: &[Row<'t>],
    titled: &[usize],
) -> Result<Vec<Column<'t>>, Remark> {
    let mut columns = Column::all_of(table, rows, titled)?;
    settle(&mut columns, &table.told);
    Ok(columns)
}

/// Gives the spellings their values and the columns their kinds, and says what it took for granted.
pub(super) fn settle(columns: &mut [Column], told: &Told) -> Vec<Remark> {
    let mut notices = told.settle(columns);
    let mut open: Vec<&mut Column> = columns.iter_mut().filter(|column| !column.is_told).collect();
    notices.extend(marks::settle_crosses(&mut open));
    marks::settle_words(&mut open);
    notices.extend(numbers::settle(&mut open));
    notices.extend(pairs::settle(&mut open));
    notices.extend(marks::settle_identifiers(&mut open));
    columns.iter_mut().for_each(Column::classify);
    notices
}
