//! The result document, and all that the page draws from one.
#![no_main]

use shared::figures::{self, Chart, chip, diagram};
use shared::formats::export::Export;
use shared::insight::Reconstruction;
use shared::limits;
use shared::run::Report;
use shared::story::Story;
use shared::tiling::Tiling;

libfuzzer_sys::fuzz_target!(|json: &[u8]| {
    let Ok(report) = Report::parse(json) else { return };
    assert!(Report::parse(report.to_json().as_bytes()).is_ok());
    drop((report.verdict().map(|verdict| verdict.to_string()), report.structure(), report.caveats()));
    let (document, data) = (&report.document, report.data().map(|data| data.tensor));
    diagram(&document.network, &document.modes());
    let qpu_charts = Chart::of_qpu_use(&report).into_iter().map(|(chart, _)| chart);
    for chart in qpu_charts
        .chain(Chart::errors_by_rank(document))
        .chain(Chart::description_by_rank(document))
        .chain([Chart::errors_over_time(&document.trace)])
    {
        chart.svg();
    }
    document.qpu.iter().flat_map(|qpu| &qpu.picture).for_each(|picture| drop(chip(picture)));
    if limits::cells(&document.network.shape()) < 1 << 16 {
        let (network, covered) = (&document.network, Reconstruction::new(&document.network));
        let (tiling, whole) = (Tiling::new(network, &covered), report.data());
        let story = Story::new(&report, whole.as_ref(), &covered, &tiling).unwrap();
        drop((
            figures::report(&story),
            story.patterns_csv(),
            story.search("1"),
            story.place(b"a,b\n1,0\n", "", None),
        ));
        for export in [Export::Nodes, Export::Reconstruction, Export::Factors, Export::Disagreements] {
            drop(export.write_with(document, data.as_ref()));
        }
    }
});
