//! The workbench's state in its address, so that a link needs no server.

use frontend::Source;
use leptos::prelude::*;
use leptos::task::spawn_local;
use shared::link::Query;
use shared::network::Kind;
use shared::network::generate::Recipe;
use shared::run::Request;
use shared::samples::Sample;

use super::Bench;
use crate::model::Data;
use crate::route;
use crate::widgets::Notice;

pub fn default_recipe() -> Recipe {
    Recipe { noise: 0.01, balanced: true, ..Recipe::new(Kind::Tt, &[8; 4], 3, 0) }
}

/// A link gives only the settings that differ from these.
fn base_request(query: &Query) -> Request {
    query.get("sample").and_then(Sample::find).map(Sample::request).unwrap_or_default()
}

pub fn query(bench: Bench) -> Query {
    let query = match bench.data.get().map(|data| data.source) {
        Some(Source::Sample(id)) => Query::default().with("sample", id),
        Some(Source::Planted(recipe)) => {
            Query::default().with("sample", "generated").with_state("data.", &recipe, &default_recipe())
        }
        _ => Query::default(),
    };
    let base = base_request(&query);
    bench
        .job
        .id
        .get()
        .iter()
        .fold(query.with_state("", &bench.request.get(), &base), |query, id| query.with("job", id))
}

/// Sets the bench up as the address says.
pub fn restore(bench: Bench, follows_job: bool) {
    if let Err(reason) = take_up(bench, &route::query(), follows_job) {
        bench.notice.set(Some(Notice::Fault(reason)));
    }
}

fn take_up(bench: Bench, query: &Query, follows_job: bool) -> Result<(), String> {
    if *query == Query::default() {
        return Ok(());
    }
    bench.request.set(query.state("", &base_request(query))?);
    match query.get("sample") {
        Some("generated") => {
            bench.load(Data::new(Source::Planted(query.state("data.", &default_recipe())?), None))
        }
        Some(id) => bench.load(Data::new(Source::Sample(id.into()), None)),
        None => {}
    }
    if let Some(id) = query.get("job").filter(|_| follows_job) {
        bench.job.id.set(Some(id.to_owned()));
        spawn_local(bench.follow(id.to_owned()));
    }
    Ok(())
}
