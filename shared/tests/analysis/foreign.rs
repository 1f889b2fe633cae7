//! Results from elsewhere, which may ask for any amount of memory or drawing.

use serde_json::{Value, json};
use shared::bits::{BitTensor, Cells};
use shared::figures::{self, Chart, Style};
use shared::formats::{Data, Dataset};
use shared::insight::Reconstruction;
use shared::network::{Network, Node};
use shared::random::Random;
use shared::run::Report;
use shared::sparse::SparseCells;
use shared::story::{Overview, Story, Voice};
use shared::tiling::Tiling;

/// A result that has every optional field, each list with an entry.
fn complete() -> Value {
    let mut result: Value =
        serde_json::from_str(include_str!("../../../tests/fixtures/result-format-1.json")).unwrap();
    let fit = json!({"ones": 1, "missed": 0, "false": 0, "weight": 1});
    result["settings"]["rank"] = json!([2, 2]);
    result["request"] = result["settings"].clone();
    result["reading"] = json!({"missing": ["x"], "shape": [1], "roles": [{"columns": "a", "role": "skip"}]});
    result["ranks"] = json!([{"rank": 1, "errors": 0, "description_bits": 1}]);
    result["patterns"] = json!([{"key": "0"}]);
    result["compared"] = json!({"finished": true, "candidates": [
        {"network": "cp", "rank": 1, "mode_order": [0], "fit": fit, "description_bits": 1}]});
    result["qpu"] = json!({"calls": 0, "access_seconds": 0, "simulated": true, "picture": {
        "lattice": {"chip": "chimera", "size": 16}, "dead_qubits": [9], "problems": [[[0, 4]]], "breaks": [[0]], "reads": 1}});
    result["qpu_use"] = json!({"slots": [1]});
    result["describing"] = json!([0]);
    result["profiles"] = json!([{"column": "c", "mode": 0, "values": ["v"], "all": [1], "inside": [[1]]}]);
    result
}

fn parse(result: &Value) -> Result<Report, String> {
    Report::parse(result.to_string().as_bytes())
}

/// The JSON pointer of each list, following the first entries.
fn lists(value: &Value, pointer: String) -> Vec<String> {
    match value {
        Value::Array(list) if !list.is_empty() => {
            [lists(&list[0], format!("{pointer}/0")), vec![pointer]].concat()
        }
        Value::Object(fields) => {
            fields.iter().flat_map(|(key, value)| lists(value, format!("{pointer}/{key}"))).collect()
        }
        _ => Vec::new(),
    }
}

#[test]
fn every_list_is_bounded() {
    let (sound, marker) = (complete(), "the list");
    parse(&sound).unwrap();
    let pointers = lists(&sound, String::new());
    assert!(pointers.len() > 18, "{pointers:?}");
    for pointer in pointers {
        let mut result = sound.clone();
        let entry = std::mem::replace(result.pointer_mut(&pointer).unwrap(), marker.into())[0].to_string();
        let long = format!("[{}{entry}]", format!("{entry},").repeat((16 << 20) / (entry.len() + 1)));
        let fault = Report::parse(result.to_string().replace(&format!("{marker:?}"), &long).as_bytes()).err();
        let cause = if pointer.ends_with("labels") { "labels do not fit" } else { "above the limit of" };
        assert!(fault.as_ref().is_some_and(|fault| fault.contains(cause)), "{pointer}: {fault:?}");
    }
}

#[test]
fn what_is_never_kept_may_be_long_and_is_never_quoted_whole() {
    let mut result = complete();
    result["mine"] = vec![0; 300_000].into();
    parse(&result).unwrap();
    result["settings"]["x".repeat(100_000)] = 0.into();
    assert!(parse(&result).unwrap_err().len() < 1000);
}

#[test]
fn a_picture_must_fit_on_its_chip() {
    for problems in [json!([vec![[0, 4]; 2]]), json!([[[2048]]]), json!([[[9]]])] {
        let mut result = complete();
        result["qpu"]["picture"]["problems"] = problems;
        assert!(parse(&result).unwrap_err().contains("uses a qubit twice, or one that the chip lacks"));
    }
}

#[test]
fn a_long_series_is_drawn_thinned_with_its_peak() {
    let chart = |peak: f64| {
        let points = (0..300_000).map(|x| (f64::from(x), if x == 123_457 { peak } else { f64::from(x % 7) }));
        Chart::single("", "", "", Style::Steps, points).svg()
    };
    assert!(chart(0.0).len() < 300_000);
    assert!(chart(900.0).contains("800") && !chart(0.0).contains("800"));
}

/// A result with blocks that each take this share of every mode.
fn blocks(shape: &[usize], rank: usize, share: f64) -> Report {
    let (mut random, modes) =
        (Random::new(1), Vec::from_iter((0..shape.len()).map(|mode| format!("i{mode}"))));
    let node = |(mode, &size): (&String, &usize)| Node {
        indices: vec![mode.clone(), "r".into()],
        bits: BitTensor::from_fn(&[size, rank], |_| random.chance(share)),
    };
    let network = Network { nodes: modes.iter().zip(shape).map(node).collect(), modes };
    parse(&json!({"format": 2, "errors": 0, "network": network})).unwrap()
}

fn told(report: &Report, data: Option<&Data>) -> (Overview, String) {
    let (network, covered) = (&report.document.network, Reconstruction::new(&report.document.network));
    let tiling = Tiling::new(network, &covered);
    let story = Story::new(report, data, &covered, &tiling).unwrap();
    (story.overview(Voice::Guest), figures::report(&story))
}

#[test]
fn blocks_that_overlap_in_too_many_ways_are_estimated_and_not_called_recounted() {
    let (shape, share) = ([400; 6], 0.5f64);
    let report = blocks(&shape, 64, share);
    let tensor = SparseCells::new(&shape, vec![0], Vec::new()).unwrap().into();
    let mut data = Data::from(Dataset::from(Cells::from(BitTensor::zeros(&[1; 6]))));
    data.tensor = tensor;
    let (overview, html) = told(&report, Some(&data));
    assert!(!overview.is_recounted && overview.fit.is_none() && html.contains("as reported"));

    let coverage = Tiling::at_a_glance(&report.document.network).coverage();
    let expected = 400f64.powi(6) * (1.0 - (1.0 - share.powi(6)).powi(64));
    assert!(!coverage.is_exact && (coverage.covered as f64 / expected - 1.0).abs() < 0.05);
}

#[test]
fn data_that_meets_too_many_patterns_gets_no_fills() {
    let mut report = blocks(&[1000, 1000], 4096, 0.9);
    let data = Data::from(Dataset::from(Cells::from(BitTensor::zeros(&[1000, 1000]).negated())));
    report.record_fills(&Tiling::at_a_glance(&report.document.network), &data);
    let (overview, _) = told(&report, Some(&data));
    assert!(report.patterns.is_empty() && !overview.cards[0].title.contains("filled"));
}

#[test]
fn long_names_and_labels_are_not_repeated_whole() {
    let mut result = serde_json::to_value(blocks(&[3, 40], 60, 0.4)).unwrap();
    let long = "x".repeat(100_000);
    result["input"] = json!({"known": 120, "ones": 0, "modes": [{"name": long, "labels": [long, long, long]}, {"name": long}]});
    let (overview, html) = told(&parse(&result).unwrap(), None);
    assert!(
        overview.cards.len() > 30 && serde_json::to_string(&overview).unwrap().len() + html.len() < 400_000
    );
}
