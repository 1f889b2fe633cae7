//! Following a plan: from columns with roles to a tensor.

mod answers;
mod baskets;
mod descriptors;
mod features;
mod levels;
mod long;
mod matrix;
mod refusals;

use levels::Indices;
pub(super) use levels::NONE;

use super::frame::Body;
use super::plan::Plan;
use crate::data::Data;
use crate::data::recipe::{Role, Structure};
use crate::readers::{Reader, Remark};

pub(super) fn tensor(
    body: &Body,
    plan: &Plan,
    reader: &mut Reader,
) -> Result<(Data<'static>, Indices), Remark> {
    let are_wanted = reader.keeps_table || plan.parts.iter().any(|part| part.role == Role::Describe);
    let (mut data, indices) = match plan.structure {
        Structure::Grid => matrix::matrix(body, plan, reader)?,
        Structure::Baskets => baskets::baskets(body, plan, reader)?,
        Structure::Sets => (baskets::sets(body, plan, reader)?, Vec::new()),
        _ => long::tensor(body, plan, reader, are_wanted)?,
    };
    data.descriptors = descriptors::descriptors(&data, &indices, (body, plan), reader)?;
    Ok((data, indices))
}
