//! The workbench's state in its address, so that a link needs no server.

use frontend::Source;
use leptos::prelude::*;
use leptos::task::spawn_local;
use shared::link::Query;
use shared::network::Kind;
use shared::network::generate::Recipe;
use shared::run::{Aim, Request};
use shared::samples::Sample;

use super::WorkbenchState;
use crate::model::Data;
use crate::route;
use crate::widgets::Notice;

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

pub fn query(workbench: WorkbenchState) -> Query {
    let query = match workbench.data.get().map(|data| data.source) {
        Some(Source::Sample(id)) => Query::default().with("sample", id),
        Some(Source::Planted(recipe)) => {
            Query::default().with("sample", "generated").with_state("data.", &recipe, &default_recipe())
        }
        _ => Query::default(),
    };
    let aim = Some(workbench.request.read().aim).filter(|&aim| aim != Aim::Rebuild);
    let query = aim.into_iter().fold(query, |query, aim| query.with("aim", aim));
    let base = base_request(&query);
    workbench
        .job
        .id
        .get()
        .iter()
        .fold(query.with_state("", &workbench.request.get(), &base), |query, id| query.with("job", id))
}

/// Sets the workbench up as the address says.
pub fn restore(workbench: WorkbenchState, follows_job: bool) {
    if let Err(reason) = take_up(workbench, &route::query(), follows_job) {
        workbench.notice.set(Some(Notice::Fault(reason)));
    }
}

fn take_up(workbench: WorkbenchState, query: &Query, follows_job: bool) -> Result<(), String> {
    if *query == Query::default() {
        return Ok(());
    }
    if let Some(aim) = query.get("aim").filter(|aim| aim.parse::<Aim>().is_err()) {
        return Err(format!("The link has a setting that cannot be used: there is no aim {aim:?}"));
    }
    workbench.request.set(query.state("", &base_request(query))?);
    match query.get("sample") {
        Some("generated") => {
            workbench.load(Data::new(Source::Planted(query.state("data.", &default_recipe())?), None))
        }
        Some(id) => workbench.load(Data::new(Source::Sample(id.into()), None)),
        None => {}
    }
    if let Some(id) = query.get("job").filter(|_| follows_job) {
        workbench.job.id.set(Some(id.to_owned()));
        spawn_local(workbench.follow(id.to_owned()));
    }
    Ok(())
}
