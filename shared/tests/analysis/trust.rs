//! Hidden cells, predictions, and new rows.

use shared::bits::{BitTensor, Cells};
use shared::formats::{Data, Recipe};
use shared::network::Kind;
use shared::network::generate;
use shared::predict::Forecast;
use shared::random::Random;
use shared::run::{Report, Request};
use shared::sparse::{SparseCells, Tensor};
use shared::story::Placement;
use shared::{Control, Estimator};

use crate::patterns::{table, tell};
use crate::run;

fn noise(shape: &[usize], density: f64) -> Data<'static> {
    let mut random = Random::new(3);
    Cells::from(BitTensor::from_fn(shape, |_| random.chance(density))).into()
}

#[test]
fn a_holdout_tells_structure_from_memorised_noise() {
    let recipe = generate::Recipe {
        noise: 0.02,
        balanced: true,
        ..generate::Recipe::new(Kind::Tt, &[12, 13, 14], 3, 1)
    };
    let report = run(&recipe.generate().unwrap().cells.into(), r#""rank": 3, "holdout": 0.1"#);
    let holdout = report.holdout.unwrap();
    assert!(
        (170..270).contains(&holdout.cells) && holdout.precision > Some(0.9) && holdout.recall > Some(0.9),
        "{holdout:?}"
    );

    let report =
        run(&noise(&[40, 40], 0.3), r#""network": "matrix", "rank": 30, "holdout": 0.2, "effort": 0.1"#);
    assert!(
        report.verdict().unwrap().precision > Some(0.8) && report.holdout.unwrap().precision < Some(0.45),
        "{:?}",
        report.holdout
    );
}

#[test]
fn a_holdout_of_sparse_data_lists_no_zeros() {
    let mut random = Random::new(1);
    let block = (0..8000u64)
        .filter(|_| random.chance(0.5))
        .map(|at| (at / 400 * 100_000 + at / 20 % 20) * 100_000 + at % 20);
    let data: Data =
        Tensor::from(SparseCells::new(&[100_000; 3], block.collect(), Vec::new()).unwrap()).into();
    let holdout = run(&data, r#""network": "cp", "rank": 1, "weight": 4, "holdout": 0.1"#).holdout.unwrap();
    assert!(holdout.recall == Some(1.0) && (700..900).contains(&holdout.claimed), "{holdout:?}");
    assert!((holdout.precision.unwrap() - 0.5).abs() < 0.06);
}

#[test]
fn an_exact_cover_is_not_led_around_the_hidden_cells() {
    let data: Data =
        Cells::from(BitTensor::from_fn(&[2000, 600], |at| at / 600 < 40 && at % 600 < 30)).into();
    let report = run(&data, r#""network": "matrix", "rank": "exact", "holdout": 0.1"#);
    assert_eq!(
        (report.document.network.rank(), report.holdout.unwrap().recall, report.lower_bound),
        (1, Some(1.0), None)
    );
    for share in ["0", "0.6", "-1", "\"a\""] {
        assert!(
            serde_json::from_str::<Request>(&format!(r#"{{"holdout": {share}}}"#))
                .unwrap_err()
                .to_string()
                .contains("holdout")
        );
    }
}

fn forecast<'a>(data: &'a Data, threads: usize) -> Forecast<'a> {
    Estimator::new().forecast(data, Control::new().threads(threads)).unwrap()
}

#[test]
fn a_hole_is_the_likeliest_cell_and_a_stray_the_most_surprising() {
    let is_one =
        |[row, column]: [usize; 2]| (row / 10 == column / 8) != [[3, 4], [25, 1]].contains(&[row, column]);
    let data: Data = Cells::from(BitTensor::from_fn(&[30, 24], |at| is_one([at / 24, at % 24]))).into();
    let scores = forecast(&data, 2);
    let (hole, stray) = (scores.likeliest(2), scores.most_surprising(2));
    assert_eq!(
        (&hole[0].labels[..], &stray[0].labels[..]),
        (&["4", "5"].map(String::from)[..], &["26", "2"].map(String::from)[..])
    );
    // Some networks fit the hole and the stray themselves, so neither is certain.
    assert!(hole[0].score > 0.5 && hole[1].score < 0.2, "{hole:?}");
    assert!(stray[0].score + 0.25 < stray[1].score, "{stray:?}");
    assert_eq!(scores.npy(), forecast(&data, 1).npy());
}

#[test]
fn nobody_is_predicted_to_give_two_answers_or_to_meet_themselves() {
    let mut random = Random::new(2);
    let rows = (0..120).map(|row| {
        format!(
            "r{row},{},{}\n",
            ["red", "blue"][random.below(2)],
            if row == 0 { "no" } else { ["yes", "no"][row / 100] }
        )
    });
    let mut recipe = Recipe::default();
    recipe.roles.push("colour=category".parse().unwrap());
    let text = ["who,colour,votes\n".to_owned()].into_iter().chain(rows).collect::<String>();
    let survey = shared::formats::open(text.as_bytes(), "", &recipe).0.unwrap();
    assert!(forecast(&survey, 2).likeliest(10).iter().all(|guess| guess.labels[1] == "votes"));

    let cliques: Data =
        Cells::from(BitTensor::from_fn(&[24, 24], |at| at / 24 / 8 == at % 24 / 8 && at / 24 != at % 24))
            .into();
    assert!(forecast(&cliques, 2).likeliest(30).iter().all(|guess| guess.labels[0] != guess.labels[1]));
}

#[test]
fn blank_data_and_an_interrupt_still_give_scores() {
    for data in [
        noise(&[3, 4], 0.0),
        noise(&[3, 4], 1.0),
        Cells::new(BitTensor::zeros(&[2, 2]), Some(BitTensor::zeros(&[2, 2]))).into(),
    ] {
        let hasty = Estimator::new().forecast(&data, Control::new().threads(1).cancel_when(|| true)).unwrap();
        assert!(hasty.is_hasty());
        for scores in [hasty, forecast(&data, 1)] {
            let guesses = [scores.likeliest(20), scores.most_surprising(20)].concat();
            assert!(
                guesses.len() >= 4 && guesses.iter().all(|guess| (0.0..=1.0).contains(&guess.score)),
                "{guesses:?}"
            );
        }
    }
}

fn place(report: &Report, text: &str) -> Result<Placement, String> {
    tell(report, None, |story| story.place(text.as_bytes(), "new.csv", None)).map_err(|refusal| refusal.text)
}

fn seats(placement: &Placement) -> Vec<String> {
    let row = |row: &shared::story::Newcomer| {
        format!("{}:{}", row.label, row.patterns.iter().map(|seat| &*seat.0).collect::<String>())
    };
    placement.rows.iter().map(row).collect()
}

#[test]
fn new_rows_are_matched_by_label_whatever_the_order_of_their_columns() {
    let trees = "site,oak,elm,ash,fir,yew\na,1,1,1,0,0\nb,1,1,1,0,0\nc,1,1,1,1,1\nd,0,0,0,1,1\ne,0,0,0,1,1\n";
    let report = run(&table(trees), r#""network": "matrix", "rank": 2"#);
    let placed =
        place(&report, "YEW,palm,site,ash,fir,oak\n0,1,p,1,0,1\n1,0,q,1,1,1\n0,1,r,0,0,0\n1,0,s,0,,0\n")
            .unwrap();
    assert_eq!(seats(&placed), ["p:1", "q:12", "r:", "s:2"]);
    assert_eq!(placed.rows[0].patterns[0], ("1".into(), 2, 2));
    assert!(placed.notes[1].contains("“palm”") && placed.notes[2].contains("“elm”"), "{:?}", placed.notes);
    assert_eq!(seats(&place(&report, "site,oak,elm,ash,fir,yew\nz,1,1,0,0,0\n").unwrap()), ["z:1"]);
    assert!(place(&report, "site,cat,dog\nx,1,0\ny,0,1\n").unwrap_err().contains("such as “oak”"));
}

#[test]
fn a_log_of_newcomers_is_placed_in_a_tree() {
    let rows = |who: &str, kind: usize| {
        (0..9).map(|at| format!("{who},room{kind}{},day{kind}{}\n", at / 3, at % 3)).collect::<String>()
    };
    let log: String = (0..7).map(|who| rows(&format!("e{who}"), who / 4)).collect();
    let report = run(&table(&format!("who,room,day\n{log}")), r#""network": "ht", "rank": 2"#);
    let swapped: String = (rows("ann", 1) + &rows("bo", 0))
        .lines()
        .map(|row| Vec::from_iter(row.rsplit(',')).join(",") + "\n")
        .collect();
    assert_eq!(
        seats(&place(&report, &format!("day,room,who\n{swapped}day00,room00,cy\n")).unwrap()),
        ["ann:2", "bo:1", "cy:"]
    );
}

#[test]
fn placing_is_as_good_as_trying_every_set_of_patterns() {
    let data = noise(&[30, 16], 0.4);
    let text: String = (0..480)
        .map(|at| {
            format!(
                "{}{}",
                u8::from(data.tensor.get(at) == Some(true)),
                if at % 16 == 15 { '\n' } else { ' ' }
            )
        })
        .collect();
    let report = run(&data, r#""network": "matrix", "rank": 7, "weight": 2, "effort": 0.1"#);
    let masks =
        tell(&report, None, |story| {
            Vec::from_iter((0..story.tiling.len()).map(|pattern| {
                story.tiling.sides(pattern)[1].iter().map(|column| 1u32 << column).sum::<u32>()
            }))
        });
    for (row, placed) in (0..).zip(place(&report, &text).unwrap().rows) {
        let ones: u32 =
            (0..16).map(|column| u32::from(data.tensor.get(16 * row + column) == Some(true)) << column).sum();
        let cost = |set: usize| {
            let covered = masks
                .iter()
                .enumerate()
                .filter(|(pattern, _)| set >> pattern & 1 == 1)
                .fold(0, |covered, (_, mask)| covered | mask);
            2 * (ones & !covered).count_ones() + (covered & !ones).count_ones()
        };
        let chosen = placed.patterns.iter().map(|seat| 1 << (seat.0.parse::<usize>().unwrap() - 1)).sum();
        assert_eq!(Some(cost(chosen)), (0..1 << masks.len()).map(cost).min());
    }
}
