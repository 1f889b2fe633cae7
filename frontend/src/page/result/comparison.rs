use std::sync::Arc;

use frontend::Task;
use leptos::prelude::*;
use shared::figures::{Chart, Point, Series, Style, diagram};
use shared::run::Verdict;
use shared::text::{duration, grouped, rounded, share};

use super::review::{awaited, review};
use crate::browser::engine::Engine;
use crate::model::Run;
use crate::widgets::ChartFigure;

const NAMES: [&str; 2] = ["This run", "The past run"];

/// Two runs side by side.
#[component]
pub fn Comparison(runs: [Arc<Run>; 2], #[prop(into)] close: Callback<()>) -> impl IntoView {
    type Measure = fn(&Run) -> String;
    let rows: [(&str, Measure); 9] = [
        ("Data", Run::title),
        ("Settings", Run::method),
        ("Ones explained", |run| judged(run, |verdict| Some(verdict.explained))),
        ("Covered cells that are ones", |run| judged(run, |verdict| verdict.precision)),
        ("Description", |run| judged(run, |verdict| Some(verdict.description))),
        ("Errors", |run| grouped(run.report.document.errors)),
        ("Compression", |run| {
            run.report.compression().map_or("–".into(), |times| format!("{}×", rounded(times)))
        }),
        ("Time", |run| duration(run.report.document.seconds)),
        ("QPU time", |run| {
            run.report.document.qpu.as_ref().map_or("none".into(), |qpu| {
                duration(qpu.access_seconds) + if qpu.simulated { " (simulated)" } else { "" }
            })
        }),
    ];
    let series = runs.iter().zip(NAMES).map(|(run, name)| {
        let points = run
            .report
            .document
            .trace
            .iter()
            .map(|point| Point::new(point.seconds, point.errors as f64))
            .collect();
        Series { name: name.into(), style: Style::Steps, points }
    });
    let chart = Chart {
        logarithmic: true,
        ..Chart::new("Errors over both runs", "Seconds", "Errors", series.collect())
    };
    let cells = |value: Measure| runs.each_ref().map(|run| view! { <td>{value(run)}</td> });
    let diagrams = runs.each_ref().map(|run| view! {
        <td>
            <div class="drawing" inert inner_html=diagram(&run.report.document.network, &run.report.document.abridged_modes())></div>
        </td>
    });
    let ([run, past], engine) = (&runs, Engine::inspector());
    let answer = engine.about_file(
        Task::Changes(past.record.peek().annotations.clone()),
        None,
        Some(past.blob.clone()),
        run,
    );
    let name = run.file_name("changes");
    let changes = awaited(answer, Box::new(move |answer| review(answer, name.clone())));
    view! {
        <section class="card" data-testid="comparison">
            <div class="heading">
                <h2>"Two runs side by side"</h2>
                <button type="button" class="quiet" on:click=move |_| close.run(())>
                    "Close"
                </button>
            </div>
            <div data-testid="changes"><h3>"From the past run’s patterns to this one’s"</h3>{changes}</div>
            <table class="versus">
                <thead>
                    <tr>
                        <td></td>
                        {NAMES.map(|name| view! { <th scope="col">{name}</th> })}
                    </tr>
                </thead>
                <tbody>
                    {rows
                        .map(|(name, value)| {
                            view! {
                                <tr>
                                    <th scope="row">{name}</th>
                                    {cells(value)}
                                </tr>
                            }
                        })} <tr>
                        <th scope="row">"Network"</th>
                        {diagrams}
                    </tr>
                </tbody>
            </table>
            <div class="charts">
                <ChartFigure chart />
            </div>
        </section>
    }
    .into_any()
}

fn judged(run: &Run, figure: fn(Verdict) -> Option<f64>) -> String {
    run.report.verdict().and_then(figure).map_or("–".into(), share)
}
