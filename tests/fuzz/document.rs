//! The result document, and all that the page draws from one.
#![no_main]

use shared::figures::{self, Chart, chip, diagram};
use shared::formats::export::Export;
use shared::{Fitted, limits};

libfuzzer_sys::fuzz_target!(|json: &[u8]| {
    let Ok(fitted) = Fitted::from_json(json) else { return };
    assert!(Fitted::from_json(fitted.to_json()).is_ok());
    let report = fitted.report();
    drop((report.verdict().map(|verdict| verdict.to_string()), report.structure(), report.caveats()));
    let (document, data) = (&report.document, report.data());
    diagram(&document.network, &document.modes());
    let qpu_charts = Chart::of_qpu_use(report).into_iter().map(|(chart, _)| chart);
    for chart in qpu_charts
        .chain(Chart::errors_by_rank(document))
        .chain(Chart::description_by_rank(document))
        .chain([Chart::errors_over_time(&document.trace)])
    {
        chart.svg();
    }
    document.qpu.iter().flat_map(|qpu| &qpu.picture).for_each(|picture| drop(chip(picture)));
    if limits::cells(&document.network.shape()) < 1 << 16 {
        drop((fitted.patterns(), fitted.factors(), fitted.reconstruct()));
        let story = fitted.story(data.as_ref()).unwrap();
        drop((
            figures::report(&story),
            story.patterns_csv(),
            story.search("1"),
            story.place(b"a,b\n1,0\n", "", None),
        ));
        for export in [Export::Nodes, Export::Reconstruction, Export::Factors, Export::Disagreements] {
            drop(fitted.export(export, data.as_ref()));
        }
    }
});
