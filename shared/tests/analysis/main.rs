//! Weights, CP, sparse data and automatic choices, through the engine's front door.

mod automatic;
mod chip;
mod cores;
mod exact;
mod experiments;
mod floors;
mod foreign;
mod front_door;
mod groups;
mod high_ranks;
mod limits;
mod names;
mod patterns;
mod planted;
mod released;
mod results;
mod revising;
mod surveys;
mod trust;
mod weights;

use shared::formats::Data;
use shared::insight::Reconstruction;
use shared::run::{Report, Request};
use shared::{Control, Estimator};

/// A request from the inside of its JSON.
fn request(fields: &str) -> Request {
    serde_json::from_str(&format!("{{{fields}}}")).unwrap()
}

fn estimator(fields: &str) -> Estimator {
    request(fields).into()
}

/// Fits, and checks what must hold of every result.
fn checked(data: &Data, fields: &str, control: Control) -> Report {
    let report = estimator(fields).fit_with(data, control).unwrap().into_report();
    let (fit, counted) =
        (report.fit.unwrap(), Reconstruction::new(&report.document.network).fit(&data.tensor).unwrap());
    assert_eq!(
        (fit.ones, fit.missed, fit.false_ones),
        (counted.ones, counted.missed, counted.false_ones),
        "{fields}"
    );
    assert_eq!(report.document.errors, fit.errors());
    assert_eq!(Report::parse(report.to_json().as_bytes()).as_ref(), Ok(&report));
    report
}

fn run(data: &Data, fields: &str) -> Report {
    checked(data, fields, Control::new().threads(2))
}
