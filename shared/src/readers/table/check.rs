//! Signs that a guess has failed, which only the finished reading shows.

use super::column::Kind;
use super::names;
use super::plan::{Part, Plan, Reason};
use crate::data::Data;
use crate::data::recipe::{Role, Structure};
use crate::data::text::counted;
use crate::readers::Remark;

pub(super) fn doubt(data: &Data, plan: &Plan) -> Option<Remark> {
    let (ones, shape) = (data.tensor.count_ones(), data.tensor.shape());
    let is_lost =
        |reason| !matches!(reason, Reason::Chosen | Reason::Describes | Reason::Filters | Reason::Empty);
    let lost = plan.parts.iter().filter(|part| !part.role.is_fitted() && is_lost(part.reason)).count();
    let used = plan.with_role(Role::is_feature).len();
    let twos = shape.iter().filter(|&&size| size == 2).count();
    let has = |reason| plan.parts.iter().any(|part| part.reason == reason);
    let is_number = |part: &Part| {
        part.reason == Reason::Axis
            && part.column.kind == Kind::Numbers
            && !names::is_subject(&part.column.title)
    };
    let (sign, option) = match plan.structure {
        _ if ones == 0 => ("no cell is 1".into(), "--yes and --threshold"),
        Structure::Grid if ones == data.tensor.count_known() => {
            ("no cell is 0".into(), "--no and --threshold")
        }
        _ if ones == data.tensor.count_known() => ("no cell is 0".into(), "--role"),
        Structure::Grid if lost > 2 && lost > 2 * used => {
            (format!("it takes {} and leaves out {lost}", counted(used as u64, "column")), "--role")
        }
        Structure::Long if has(Reason::Axis) && twos > 2 => {
            (format!("{twos} of its modes have only two labels"), "--layout")
        }
        Structure::Long
            if has(Reason::Spare) && !has(Reason::Follows) && plan.parts.iter().any(is_number) =>
        {
            ("no two columns plainly say who and what".into(), "--columns")
        }
        _ => return None,
    };
    Some(Remark::new(format!("This reading is in doubt: {sign}.")).see(option))
}
