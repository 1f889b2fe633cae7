//! Offers that both a notice and a refusal can make.

use super::column::{Column, Kind};
use super::dates::{self, DAY, HOUR};
use super::frame::Body;
use crate::data::recipe::{Role, Width};
use crate::readers::Remark;
use crate::readers::codes::short;
use crate::readers::values::ANY_TEXT;

const SAMPLED_TIMES: usize = 200;

/// The ways to group a column of times that suit the span which it covers.
pub(super) fn grouping_offers(remark: Remark, column: &Column, body: &Body, role: Option<Role>) -> Remark {
    let unit = column.numbers().next().and_then(dates::per_second).unwrap_or(1.0);
    let seconds = |code: usize| match column.kind {
        Kind::Times => dates::any_seconds(column.text(code)),
        _ => {
            column.values[code].as_number().map(|number| dates::from_serial(number).unwrap_or(number / unit))
        }
    };
    let codes = (0..column.distinct()).step_by(column.distinct() / SAMPLED_TIMES + 1);
    let times: Vec<f64> = codes.filter_map(seconds).filter(|time| !time.is_nan()).collect();
    let [first, last] = [f64::min, f64::max].map(|end| times.iter().copied().reduce(end).unwrap_or(0.0));
    let days = (last / DAY).floor() - (first / DAY).floor();
    let ways = [
        (days >= 1.0, "Group by day", Width::Fixed(DAY * unit)),
        (days < 14.0, "Group by hour", Width::Fixed(HOUR * unit)),
        (days >= 1.0, "Group by hour of the day", Width::Hour),
        (days >= 7.0, "Group by weekday", Width::Weekday),
        (days >= 60.0, "Group by month", Width::Month),
    ];
    let handle = body.handle(column);
    let remark = ways.into_iter().filter(|&(suits, ..)| suits).fold(remark, |remark, (_, label, width)| {
        remark.offer(label, |change| {
            change.group(&handle, width);
            role.into_iter().for_each(|role| change.assign(&handle, role));
        })
    });
    if role.is_some() { remark } else { skip_offer(remark, column, body) }
}

/// Makes a column the value: any count above 0, or the upper part of a scale.
pub(super) fn value_offer(remark: Remark, column: &Column, body: &Body) -> Remark {
    let mut numbers: Vec<f64> = column.numbers().collect();
    numbers.sort_unstable_by(f64::total_cmp);
    let middle = numbers.get(numbers.len().saturating_sub(1) / 2).copied().filter(|&middle| middle > 0.0);
    middle.into_iter().chain([0.0]).fold(remark, |remark, threshold| {
        remark.offer(format!("Count rows with {} above {}", column.quoted(), short(threshold)), |change| {
            change.assign(body.handle(column), Role::Value);
            change.threshold = Some(threshold);
        })
    })
}

pub(super) fn skip_offer(remark: Remark, column: &Column, body: &Body) -> Remark {
    remark.offer(format!("Leave out {}", column.quoted()), |change| {
        change.assign(body.handle(column), Role::Skip)
    })
}

/// Without blanks, every cell would be a yes.
pub(super) fn any_text_offer<'c, 't: 'c>(
    remark: Remark,
    mut columns: impl Iterator<Item = &'c Column<'t>>,
) -> Remark {
    match columns.any(|column| column.blanks() > 0 && column.filled() > 0) {
        true => remark.offer("Any text means yes", |change| change.yes = vec![ANY_TEXT.into()]),
        false => remark,
    }
}
