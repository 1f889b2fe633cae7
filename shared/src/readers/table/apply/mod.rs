//! Following a plan: from columns with roles to a tensor.

mod answers;
mod baskets;
mod features;
mod levels;
mod long;
mod matrix;
mod refusals;

use super::frame::Body;
use super::plan::Plan;
use crate::data::Data;
use crate::data::recipe::Structure;
use crate::readers::{Reader, Remark};

pub(super) fn tensor(body: &Body, plan: &Plan, reader: &mut Reader) -> Result<Data<'static>, Remark> {
    match plan.structure {
        Structure::Grid => matrix::matrix(body, plan, reader),
        Structure::Baskets => baskets::baskets(body, plan, reader),
        Structure::Sets => baskets::sets(body, plan, reader),
        _ => long::tensor(body, plan, reader),
    }
}
