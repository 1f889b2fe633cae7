//! The result document, and all that the page draws from one.
#![no_main]

use shared::figures::{Chart, chip, diagram};
use shared::formats::export::Export;
use shared::run::Document;

libfuzzer_sys::fuzz_target!(|json: &[u8]| {
    let Ok(document) = Document::parse(json) else { return };
    assert!(Document::parse(document.to_json().as_bytes()).is_ok());
    diagram(&document.network, &document.modes());
    let qpu_charts = document.qpu.iter().flat_map(|qpu| Chart::of_qpu(qpu, &document.trace));
    for chart in
        qpu_charts.chain(Chart::errors_by_rank(&document)).chain([Chart::errors_over_time(&document.trace)])
    {
        chart.svg();
    }
    document.qpu.iter().flat_map(|qpu| &qpu.picture).for_each(|picture| drop(chip(picture)));
    if document.network.shape().iter().product::<usize>() < 1 << 16 {
        let data = document.dataset().map(|dataset| dataset.cells);
        for export in [Export::Nodes, Export::Reconstruction, Export::Factors, Export::Disagreements] {
            drop(export.write(&document, data.as_ref()));
        }
    }
});
