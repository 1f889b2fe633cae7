//! Sparse data from the file to the result, and the result's formats.

use std::sync::atomic::Ordering::Relaxed;

use shared::formats::export::{Export, data_file};
use shared::formats::{Data, Dataset, Recipe, open};
use shared::insight::{Reconstruction, Shade, Slice, SliceChoice};
use shared::link::Query;
use shared::network::{Kind, generate};
use shared::run::{Document, Ending, Report, Request};
use shared::{Control, Fitted};

use crate::{request, run};

/// Among 2^63 cells: a block of 2 × 2 × 2 with a missing cell and a zero, and a one in the last cell.
fn vast() -> Data<'static> {
    let lines =
        "1 1 1 1\n1 1 9 1\n1 5 1 1\n1 5 9 1\n7 1 1 1\n7 1 9 1\n7 5 1 NaN\n2097152 2097152 2097152 1\n";
    open(lines.as_bytes(), "vast.tns", &Recipe::default()).0.unwrap()
}

const BLOCK: &str = r#""network": "cp", "rank": 1, "weight": 2"#;

#[test]
fn the_largest_tensor_is_solved_shared_viewed_and_exported() {
    let data = vast();
    let report = run(&data, BLOCK);
    let (document, fit) = (&report.document, report.fit.unwrap());
    assert_eq!((document.format, fit.missed, fit.false_ones, document.known()), (2, 1, 1, (1 << 63) - 1));

    let shared = Report::parse(report.clone().with_data(Some(&data)).to_json().as_bytes()).unwrap();
    assert_eq!(shared.data().as_ref(), Some(&data));
    assert_eq!(shared.with_data(None), report);
    assert_eq!(open(&data_file(&data.tensor), "", &Recipe::default()).0.unwrap().tensor, data.tensor);

    let choice = SliceChoice { rows: vec![0], columns: vec![1], fixed: vec![0, 0, 8], sorted: true };
    let (slice, shades) = Slice::of(
        &choice,
        Some(&data.tensor),
        Some((&document.network, &Reconstruction::new(&document.network))),
    );
    assert_eq!((&slice.rows[..2], &slice.columns[..2], slice.thinned), (&[0, 6][..], &[0, 4][..], true));
    assert_eq!(
        shades[slice.columns.len()..][..3],
        [Shade::One, Shade::FalseOne, Shade::Zero].map(|shade| shade as u8)
    );

    let fitted = Fitted::from(report.clone());
    let export = |kind: Export| fitted.export(kind, Some(&data)).map(|csv| String::from_utf8(csv).unwrap());
    assert!(
        export(Export::Disagreements).unwrap().ends_with("network\n7,5,9,0,1\n2097152,2097152,2097152,1,0\n")
    );
    assert!(export(Export::Predictions).unwrap().ends_with("prediction\n7,5,1,1\n"));
    assert!(
        export(Export::Reconstruction)
            .unwrap_err()
            .to_string()
            .contains("limit of 2 billion cells; the network cp")
    );
}

#[test]
fn a_result_stays_in_format_1_whenever_that_can_say_it() {
    let read = |text: &str| open(text.as_bytes(), "x.tns", &Recipe::default()).0.unwrap();
    let diagonal: String = (1..=70).map(|at| format!("{at} {at} 1\n")).collect();
    let (cube, matrix, wide) = (read("1 1 1 1\n2 2 2 1\n"), read(&diagonal), read("1 1 1\n30000 30000 1\n"));
    let cases = [
        (&cube, r#""network": "ht", "rank": 2, "weight": 3, "mode_order": "auto""#, false, 1),
        (&cube, r#""network": "cp", "rank": 2"#, false, 2),
        (&matrix, r#""network": "cp", "rank": 64, "no_false_ones": true"#, true, 1),
        (&matrix, r#""network": "matrix", "rank": 70"#, false, 2),
        (&wide, r#""network": "matrix", "rank": 2"#, false, 1),
        (&wide, r#""network": "matrix", "rank": 2"#, true, 2),
    ];
    for (data, fields, with_data, format) in cases {
        let report =
            run(data, &format!(r#"{fields}, "effort": 0.01"#)).with_data(Some(data).filter(|_| with_data));
        let as_released = Document::parse(report.to_json().as_bytes());
        assert_eq!((report.document.format, as_released.is_ok()), (format, format == 1), "{fields}");
    }
}

#[test]
fn an_impossible_result_is_refused() {
    let data = vast();
    let sound = serde_json::to_value(run(&data, r#""network": "auto""#).with_data(Some(&data))).unwrap();
    let cases = [
        ("/fit/missed", "8", "its fit"),
        ("/fit/false", "18446744073709551615", "its fit"),
        ("/compared/candidates/0/mode_order/0", "3", "compared"),
        ("/sparse_data/ones", "\"gA==\"", "its data"),
        ("/sparse_data/ones", "\"//////////9/AQ==\"", "its data"),
        ("/format", "1", "limit of 2 billion"),
        ("/format", "3", "up to format 2"),
    ];
    for (place, value, words) in cases {
        let mut forged = sound.clone();
        *forged.pointer_mut(place).unwrap() = serde_json::from_str(value).unwrap();
        let fault = Report::parse(forged.to_string().as_bytes()).unwrap_err();
        assert!(fault.contains(words), "{place}: {fault}");
    }
}

#[test]
fn bad_requests_are_named() {
    let cases = [
        (r#""network": "tt""#, "the network cp"),
        (r#""network": "cp", "rank": 5000"#, "from 1 to 4096"),
        (r#""network": "cp", "rank": 1000"#, "the most is 953"),
        (r#""network": "cp", "rank": [2, 2]"#, "takes one"),
    ];
    for (fields, words) in cases {
        let fault = crate::estimator(fields).fit(&vast()).unwrap_err().to_string();
        assert!(fault.contains(words), "{fields}: {fault}");
    }
    let dense: Data =
        shared::bits::Cells::from(shared::bits::BitTensor::from_fn(&[30, 30], |at| at % 7 < 3)).into();
    let exact = crate::estimator(r#""network": "matrix", "rank": 25, "solver": "exact""#);
    assert!(exact.fit(&dense).unwrap_err().to_string().contains("exact solver"));
    for (json, words) in [
        (r#"{"weight": 0}"#, "1e-9 to 1e9"),
        (r#"{"network": "ring"}"#, "cp, tt"),
        (r#"{"wieght": 2}"#, "wieght"),
    ] {
        assert!(serde_json::from_str::<Request>(json).unwrap_err().to_string().contains(words), "{json}");
    }
}

#[test]
fn an_address_means_what_it_did_and_holds_the_new_settings() {
    let default = Request::default();
    assert_eq!(
        Query::parse("rank=auto").state("", &default),
        Ok(request(r#""network": "tt", "rank": "auto", "weight": 1"#))
    );
    for asked in [Request::automatic(), request(r#""network": "cp", "weight": 2.5, "no_false_ones": true"#)] {
        let link = Query::default().with_state("", &asked, &default).to_string();
        assert_eq!(Query::parse(&link).state("", &default), Ok(asked));
    }
}

#[test]
fn a_time_limit_ends_a_run_that_was_given_no_clock() {
    let recipe = generate::Recipe::new(Kind::Tt, &[9, 9, 9], 3, 1);
    let noisy = generate::Recipe { noise: 0.2, ..recipe }.generate().unwrap();
    let data = Dataset::from(noisy.cells);
    for network in ["tt", "cp"] {
        let report =
            run(&(&data).into(), &format!(r#""network": "{network}", "rank": 2, "time_limit": 0.05"#));
        assert_eq!(report.document.ending, Ending::TimeLimit);
    }
}

#[test]
fn nothing_that_reads_every_one_goes_on_long_past_the_time_limit() {
    let recipe = generate::Recipe { noise: 0.1, ..generate::Recipe::new(Kind::Tt, &[90, 90, 90], 3, 1) };
    let data = Dataset::from(recipe.generate().unwrap().cells);
    let (data, fields) = ((&data).into(), r#""network": "cp", "rank": 200, "time_limit": 60"#);
    // The clock stands still until the first progress, if it `waits`, and then reads an hour.
    let late = |waits: bool| {
        let waits = std::sync::atomic::AtomicBool::new(waits);
        let control = Control::new().threads(1).clock(|| if waits.load(Relaxed) { 1e-9 } else { 3600.0 });
        crate::checked(&data, fields, control.on_progress(|_, _| waits.store(false, Relaxed)))
    };
    // The ones are not even sorted.
    let report = late(false);
    assert!(
        report.fit.unwrap().covered() == 0 && report.caveats()[0].contains("says nothing about the data")
    );
    // They are, but the fills are not counted.
    let report = late(true);
    assert!(report.fit.unwrap().covered() > 0 && report.patterns.is_empty());
    assert!(!run(&data, r#""network": "cp", "rank": 200, "effort": 0"#).patterns.is_empty());
}
