//! Patterns are true blocks, and what is said of them is so.

use shared::Estimator;
use shared::bits::{BitTensor, Cells};
use shared::figures::{self, Mosaic, View};
use shared::formats::{self, Data, Recipe};
use shared::insight::Reconstruction;
use shared::network::generate;
use shared::network::{Kind, Network};
use shared::run::{Annotations, Report};
use shared::samples::Sample;
use shared::story::{Overview, Remedy, Story, Voice};
use shared::tiling::{Coverage, Tiling};

use crate::run;

pub fn tell<T>(report: &Report, data: Option<&Data>, ask: impl FnOnce(&Story) -> T) -> T {
    let reconstruction = Reconstruction::new(&report.document.network);
    let tiling = Tiling::new(&report.document.network, &reconstruction);
    ask(&Story::new(report, data, &reconstruction, &tiling).unwrap())
}

fn overview(report: &Report, data: Option<&Data>) -> Overview {
    tell(report, data, |story| story.overview(Voice::Owner))
}

pub fn table(text: &str) -> Data<'static> {
    formats::open(text.as_bytes(), "table.csv", &Recipe::default()).0.unwrap()
}

/// The same six people use the warehouses at weekends and the canteens on weekdays.
fn badges() -> Data<'static> {
    let mut log = "employee,room,day\n".to_owned();
    for (who, room, day) in
        (0..6).flat_map(|who| (0..3).flat_map(move |room| (1..=28).map(move |day| (who, room, day))))
    {
        let kind = if matches!(day % 7, 1 | 2) { "warehouse" } else { "canteen" };
        log += &format!("<b>e{who},{kind} {},2025-03-{day:02}\n", ["north", "south", "east"][room]);
    }
    table(&(log + "guest,lobby,2025-03-04\n"))
}

fn planted(kind: Kind, shape: &[usize], rank: usize, seed: u64) -> Network {
    generate::Recipe { balanced: true, ..generate::Recipe::new(kind, shape, rank, seed) }
        .generate()
        .unwrap()
        .network
}

/// The cells of a tiling's first patterns, found by testing every cell.
fn union(tiling: &Tiling, shape: &[usize], patterns: usize) -> BitTensor {
    let blank = BitTensor::zeros(shape);
    BitTensor::from_fn(shape, |at| {
        let cell = blank.coordinates(at);
        (0..patterns).any(|pattern| {
            tiling.sides(pattern).iter().zip(&cell).all(|(side, &index)| side.contains(&(index as u32)))
        })
    })
}

#[test]
fn the_patterns_of_every_network_add_up_to_it() {
    let trees = [Kind::Tt, Kind::Tucker, Kind::Ht]
        .map(|kind| [&[7, 9, 8][..], &[3, 70, 2], &[5, 4, 3, 6], &[2, 3, 130]].map(|shape| (kind, shape)));
    for (seed, (kind, shape)) in (0..).zip(trees.into_iter().flatten().chain([(Kind::Matrix, &[20, 90][..])]))
    {
        let network = planted(kind, shape, 3, seed);
        let tiling = Tiling::new(&network, &Reconstruction::new(&network));
        assert!(tiling.is_whole() && tiling.len() <= 27, "{kind} {shape:?}: {}", tiling.len());
        assert_eq!(union(&tiling, shape, tiling.len()), network.contract(), "{kind} {shape:?}");
        let Coverage { fresh, covered, .. } = tiling.coverage();
        assert_eq!(covered, network.contract().count_ones());
        assert_eq!(fresh[0] + fresh[1], union(&tiling, shape, 2).count_ones());
    }
}

#[test]
fn of_too_many_patterns_the_largest_lie_inside_and_say_what_they_cover() {
    // Parity needs a block for each of its ones.
    let parity: Data = Cells::from(BitTensor::from_fn(&[2; 10], |at| at.count_ones() % 2 == 1)).into();
    let report = run(&parity, r#""rank": 2, "effort": 5"#);
    let (network, said) = (&report.document.network, overview(&report, Some(&parity)));
    let tiling = Tiling::new(network, &Reconstruction::new(network));
    let (listed, cells) = (union(&tiling, &[2; 10], tiling.len()), network.contract());
    assert_eq!((report.document.errors, said.is_whole), (0, false));
    assert_eq!(listed.combine(&cells, |listed, cells| listed & !cells).count_ones(), 0);
    assert_eq!(said.cards.last().unwrap().covered, listed.count_ones() as f64 / 512.0);
    assert!(said.headline.starts_with("The network explains all of your 512 ones"));
}

#[test]
fn a_glance_at_a_large_tree_gives_true_blocks() {
    let (shape, network) = ([130, 90, 100], planted(Kind::Tucker, &[130, 90, 100], 2, 4));
    let (tiling, cells) = (Tiling::at_a_glance(&network), network.contract());
    assert!(!tiling.is_whole() && !tiling.is_empty());
    assert_eq!(union(&tiling, &shape, 1).combine(&cells, |listed, cells| listed & !cells).count_ones(), 0);
}

#[test]
fn weekends_and_weekdays_do_not_merge_in_any_network() {
    let data = badges();
    for network in ["cp", "tt", "tucker", "ht"] {
        let report = run(&data, &format!(r#""network": "{network}", "rank": 2"#));
        let said = overview(&report, Some(&data));
        assert_eq!(
            said.headline,
            "2 patterns explain over 99% of your 505 events, and all of what they claim is true."
        );
        assert_eq!(
            Vec::from_iter(said.cards.iter().map(|card| &card.title)),
            [
                "6 employees × 3 rooms × weekdays, 100% filled",
                "6 employees × 3 rooms × weekends, 100% filled"
            ]
        );
        assert!(
            said.cards[1].sides[1].members.starts_with("warehouse")
                && said.cards[1].sides[2].timeline.is_some()
        );
        assert_eq!(said.cards[0].contrast.as_deref(), Some("For the other employees: 0%"));
        assert_eq!(tell(&report, None, |story| story.search("WAREHOUSE s")), [(1, "warehouse south".into())]);
    }
}

#[test]
fn names_and_fills_travel_without_the_data_and_stay_text() {
    let data = badges();
    let mut report = run(&data, r#""network": "tt", "rank": 2"#);
    let mut annotations = Annotations::default();
    annotations.note = "<script>note</script>".into();
    annotations.names.insert(overview(&report, None).cards[1].key.clone(), "=<i>Weekend shift".into());
    report.annotate(annotations);
    let report = Report::parse(report.to_json().as_bytes()).unwrap();
    assert_eq!(overview(&report, None).cards[1].title, overview(&report, Some(&data)).cards[1].title);

    let csv = String::from_utf8(tell(&report, None, |story| story.patterns_csv())).unwrap();
    assert!(
        csv.starts_with("\u{feff}pattern,mode,label\n1,employee,<b>e0\n")
            && csv.contains("\n2: =<i>Weekend shift,day,2025-03-02\n")
    );
    assert_eq!(csv.lines().count(), 1 + 2 * (6 + 3) + 28);
    let html = tell(&report, Some(&data), figures::report);
    assert!(
        html.contains("=&lt;i&gt;Weekend shift")
            && html.contains("&lt;script&gt;note")
            && html.contains("&lt;b&gt;e0")
    );
    assert!(!["<script", "<b>", "<i>", " src=", " href="].iter().any(|markup| html.contains(markup)));
}

#[test]
fn a_poor_fit_says_so_and_names_a_remedy() {
    // Two thin blocks, and a small full one that is all that weight 1 can see.
    let mut random = shared::random::Random::new(1);
    let is_one = |at: usize| {
        at / 200 < 2 && at % 200 < 3
            || (at / 200 / 50 == at % 200 / 50 && at / 200 >= 100 && random.chance(0.15))
    };
    let data: Data = Cells::from(BitTensor::from_fn(&[200, 200], is_one)).into();
    let poor = overview(&run(&data, r#""network": "matrix", "rank": 1"#), Some(&data)).concern.unwrap();
    assert!(
        poor.text.starts_with("This is a poor fit") && poor.remedy == Some(Remedy::Automatic),
        "{poor:?}"
    );
    let remedied = overview(&run(&data, r#""network": "auto""#), Some(&data));
    assert!(remedied.fit.unwrap().missed < 20 && remedied.concern.unwrap().text.contains("tendencies"));
}

#[test]
fn an_exact_result_is_not_called_chance() {
    let data = Sample::find("southern-women").unwrap().data();
    let report = run(&data, r#""network": "matrix", "rank": "exact""#);
    assert!(report.verdict().unwrap().description > 1.0);
    assert_eq!((report.verdict().unwrap().warning(), overview(&report, Some(&data)).concern), (None, None));
}

#[test]
fn a_result_that_gives_only_its_errors_gets_its_verdict_by_arithmetic() {
    let data = Sample::find("southern-women").unwrap().data();
    let report = run(&data, r#""network": "matrix", "rank": 2"#);
    let old = Report::from(report.document.clone());
    assert!(report.fit.unwrap().false_ones > 0 && old.fit.is_none());
    assert_eq!(overview(&old, None).fit.unwrap(), report.fit.unwrap());
}

#[test]
fn a_stored_name_still_finds_its_pattern() {
    let report = Report::parse(include_bytes!("../../../tests/fixtures/result-named.json")).unwrap();
    assert!(
        String::from_utf8(tell(&report, None, |story| story.patterns_csv()))
            .unwrap()
            .contains("\n2: Weekend shift,room,")
    );
}

#[test]
fn the_real_samples_tell_their_stories() {
    for (id, label, words) in
        [("les-miserables", "Enjolras", "Courfeyrac"), ("la-guardia", "ExpressJet", "Saturdays")]
    {
        let (sample, data) = (Sample::find(id).unwrap(), Sample::find(id).unwrap().data());
        let report = Estimator::from(sample.request()).fit(&data).unwrap().into_report();
        let (said, hits) = (overview(&report, Some(&data)), tell(&report, None, |story| story.search(label)));
        assert_eq!(said.concern, None);
        assert!(
            hits.iter().any(|&(pattern, _)| format!("{:?}", said.cards[pattern]).contains(words)),
            "{id}"
        );
    }
}

#[test]
fn the_mosaic_gathers_scattered_blocks_and_zooms_to_labels() {
    // Three interleaved blocks, in a corner of a hundred million cells.
    let rows = (0..30).flat_map(|who| {
        (0..30).filter(move |what| what % 3 == who % 3).map(move |what| format!("u{who},i{what}\n"))
    });
    let strays = (100..10_100).map(|stray| format!("u{stray},i{stray}\n"));
    let data = table(&["user,item\n".to_owned()].into_iter().chain(rows).chain(strays).collect::<String>());
    let report = run(&data, r#""network": "cp", "rank": 3"#);
    let draw = |view: &View| {
        tell(&report, Some(&data), |story| {
            Mosaic::new(story.tiling, &story.modes, Some(&data.tensor), view).draw()
        })
    };
    let mut view = View::default();
    let whole = draw(&view);
    let groups = Vec::from_iter(
        whole.bands[0][..30].iter().map(|(_, label)| label[1..].parse::<usize>().unwrap() % 3),
    );
    assert_eq!(groups.chunk_by(|a, b| a == b).count(), 3);
    assert!(whole.bands[0][29].0 > 0.8 && whole.svg.contains(">10,000 others<") && whole.svg.len() < 100_000);
    view.window = [[0.0, 0.2], [0.9, 0.9001]];
    let zoomed = draw(&view);
    assert!(
        zoomed.bands.iter().all(|bands| bands.len() < 10)
            && zoomed.svg.contains(&format!(">{}<", zoomed.bands[1][0].1))
    );
}
