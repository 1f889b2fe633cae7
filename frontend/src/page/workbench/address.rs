//! The workbench's state in its address, so that a link needs no server.

use frontend::Source;
use leptos::prelude::*;
use shared::link::Query;
use shared::network::Kind;
use shared::network::generate::Recipe;
use shared::run::{Aim, Request};
use shared::samples::Sample;

use super::WorkbenchState;
use crate::route;
use crate::widgets::Notice;
use crate::work::{Record, StartFile, Work};

pub fn default_recipe() -> Recipe {
    Recipe { noise: 0.01, balanced: true, ..Recipe::new(Kind::Tt, &[8; 4], 3, 0) }
}

/// A link gives only the settings that differ from these.
fn base_request(query: &Query) -> Request {
    match query.get("aim").and_then(|aim| aim.parse().ok()) {
        None | Some(Aim::Rebuild) => {
            query.get("sample").and_then(Sample::find).map(Sample::request).unwrap_or_default()
        }
        Some(aim) => Request::aimed(aim),
    }
}

pub fn query(work: &Work) -> Query {
    let query = match &work.source {
        Some(Source::Sample(id)) => Query::default().with("sample", id),
        Some(Source::Planted(recipe)) => {
            Query::default().with("sample", "generated").with_state("data.", recipe, &default_recipe())
        }
        _ => Query::default(),
    };
    let request = work.request();
    // An empty address would leave everything automatic.
    let needs_aim = request.aim != Aim::Rebuild || query == Query::default() && request == Request::default();
    let query = if needs_aim { query.with("aim", request.aim) } else { query };
    let base = base_request(&query);
    let shared = work.start.iter().filter(|start| start.key.is_none());
    let query =
        shared.fold(query.with_request(&request, &base), |query, start| query.with("start", &start.name));
    work.job.iter().fold(query, |query, id| query.with("job", id))
}

/// Shows the work that the address describes, under this record unless its job has one.
pub fn restore(workbench: WorkbenchState, blank: Record) {
    let (query, fault) = route::query(&|query| described(query).is_some());
    let known = query.get("job").and_then(|id| Record::find(&|work| work.job.as_deref() == Some(id)));
    if let Some(work) = described(&query).filter(|_| known.is_none() && query != Query::default()) {
        blank.change(|blank| *blank = work);
    }
    workbench.show(known.unwrap_or(blank));
    workbench.notice.set(fault.map(Notice::Fault));
}

fn described(query: &Query) -> Option<Work> {
    query.get("aim").map(str::parse::<Aim>).transpose().ok()?;
    let recipe = query.state("data.", &default_recipe()).ok()?;
    let source = match query.get("sample") {
        Some("generated") => Some(Source::Planted(recipe)),
        id => id.map(|id| Source::Sample(id.into())),
    };
    let (request, job) = (query.request(&base_request(query)).ok()?, query.get("job").map(str::to_owned));
    let start = query.get("start").map(|id| StartFile { name: id.into(), key: None });
    Some(Work { source, start, request: Some(request), has_chosen: job.is_none(), job, ..Work::default() })
}
