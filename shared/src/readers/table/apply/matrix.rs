//! A row of the table for each row of a matrix.

use super::features::Features;
use super::levels::Indices;
use crate::data::bits::{BitTensor, Cells};
use crate::data::limits::{self, MAX_CELLS, MAX_LISTED};
use crate::data::recipe::{Role, Structure};
use crate::data::{Data, Mode};
use crate::readers::sparse::{BEYOND_LIMIT, Listing};
use crate::readers::table::cells::Row;
use crate::readers::table::frame::Body;
use crate::readers::table::plan::{Part, Plan};
use crate::readers::table::remedies::any_text_offer;
use crate::readers::{Reader, Remark, refuse};

pub(super) fn matrix(
    body: &Body,
    plan: &Plan,
    reader: &mut Reader,
) -> Result<(Data<'static>, Indices), Remark> {
    let (labels, parts) = (plan.with_role(|role| role == Role::Label), plan.with_role(Role::is_feature));
    if parts.is_empty() {
        let refusal = Remark::new("no column says yes or no, or holds categories or lists").see("--role");
        // The lists of sets end at different rows, and have no gaps.
        let refusal =
            match body.has_header && body.columns.iter().all(|column| column.is_unique_and_gapless()) {
                true => refusal.offer_sets(),
                false => any_text_offer(refusal, body.columns.iter()),
            };
        return Err(
            refusal.offer("Each row is one cell of a tensor", |change| change.layout = Structure::Long)
        );
    }
    let features = Features::new(&parts, body, reader)?;
    let are_flags = parts.iter().all(|part| part.role == Role::Flag);
    // In a bare grid of ticks, a line of blanks is a row of zeros.
    let is_bare = are_flags && labels.is_empty() && !parts.iter().any(|part| part.column.spells_no());
    let blank = if is_bare { &body.blank[..] } else { &[] };
    let row_of = |row: usize| {
        if blank.is_empty() {
            row
        } else {
            row + blank.partition_point(|blank| blank.line() < body.rows[row].line())
        }
    };

    let (shape, listed) = ([body.rows.len() + blank.len(), features.len], features.count_listed());
    let cells = limits::cells(&shape);
    // A listed cell takes 64 bits.
    let data = if cells <= MAX_CELLS && (are_flags || cells / 64 < listed) {
        limits::check_size(&shape)?;
        let (mut ones, mut missing) = (BitTensor::zeros(&shape), None);
        features.each(|row, feature, cell| {
            let bits = if cell.is_some() {
                &mut ones
            } else {
                missing.get_or_insert_with(|| BitTensor::zeros(&shape))
            };
            bits.set(row_of(row) * shape[1] + feature, true);
        });
        Cells::new(ones, missing.as_ref().map(BitTensor::negated)).into()
    } else {
        if listed > MAX_LISTED {
            refuse!("the table {BEYOND_LIMIT}");
        }
        let mut listing = Listing::new(&shape)?;
        features.each(|row, feature, cell| {
            listing.set(row_of(row) as u64 * shape[1] as u64 + feature as u64, cell)
        });
        listing.finish(reader)
    };
    let modes = vec![row_mode("row", &labels, &body.rows), features.mode];
    Ok((Data { modes, ..data }, vec![(0..body.rows.len()).map(|row| row_of(row) as u32).collect()]))
}

/// Several columns of labels are joined.
pub(super) fn row_mode(unnamed: &str, labels: &[Part], rows: &[Row]) -> Mode {
    let joined = |texts: &mut dyn Iterator<Item = &str>| {
        texts.filter(|text| !text.is_empty()).collect::<Vec<_>>().join(", ")
    };
    let name = joined(&mut labels.iter().map(|part| part.column.title.as_str()));
    let label = |row: &Row| joined(&mut labels.iter().map(|part| row.get(part.column.position)));
    Mode {
        name: if name.is_empty() { unnamed.to_owned() } else { name },
        labels: (!labels.is_empty()).then(|| rows.iter().map(label).collect()),
    }
}
