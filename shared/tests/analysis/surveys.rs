//! Who is in a pattern, what its labels read as, and the table that comes back.

use shared::figures::{self, Mosaic, View};
use shared::formats::export::TableFormat;
use shared::formats::{self, Data, Recipe};
use shared::random::Random;
use shared::run::Report;
use shared::samples::Sample;
use shared::story::{Overview, Voice};
use shared::{Estimator, Fitted};

use crate::estimator;

fn recipe(roles: &str) -> Recipe {
    let mut recipe = Recipe::default();
    recipe.roles.extend(roles.split_whitespace().map(|role| role.parse().unwrap()));
    recipe
}

fn blocks(csv: &str, roles: &str, rank: usize) -> (Data<'static>, Fitted) {
    let data = formats::open(csv.as_bytes(), "x.csv", &recipe(roles)).0.unwrap();
    let fitted = estimator(&format!(r#""network": "cp", "rank": {rank}"#)).fit(&data).unwrap();
    (data, fitted)
}

fn overview(fitted: &Fitted, data: Option<&Data>) -> Overview {
    fitted.story(data).unwrap().overview(Voice::Guest)
}

/// The first `tea` rows take tea and milk, and the others beer and nuts.
fn survey(header: &str, rows: usize, tea: usize, mut described: impl FnMut(usize) -> String) -> String {
    let line = |row| format!("r{row},{},{}\n", if row < tea { "1,1,0,0" } else { "0,0,1,1" }, described(row));
    format!("id,tea,milk,beer,nuts,{header}\n{}", String::from_iter((0..rows).map(line)))
}

fn table(csv: &str, fitted: &Fitted) -> String {
    let (data, _, table) = fitted.report().open_table(csv.as_bytes(), "x.csv", None).unwrap();
    let bytes = fitted.story(Some(&data)).unwrap().table(table.as_ref(), TableFormat::Csv).unwrap();
    String::from_utf8(bytes).unwrap().replace('\u{feff}', "")
}

#[test]
fn a_difference_is_told_and_chance_is_not() {
    let (mut told, noise) = (0, Vec::from_iter((0..20).map(|column| format!("noise {column}"))).join(","));
    for seed in 0..30 {
        let mut random = Random::new(seed);
        let csv = survey(&format!("region,{noise}"), 300, 100, |row| {
            let region =
                if row < 62 || (100..148).contains(&row) { "South" } else { ["West", "East"][row % 2] };
            (0..20).fold(region.to_owned(), |line, _| format!("{line},v{}", random.below(5)))
        });
        let (data, fitted) = blocks(&csv, "", 2);
        let cards = overview(&fitted, Some(&data)).cards;
        assert_eq!(cards[1].who[0], "62% have region “South”, against 24% of the others.");
        assert_eq!(cards, overview(&fitted, None).cards);
        told += usize::from(cards.iter().any(|card| card.who.len() > 1));
    }
    // Taken one by one at 5%, nearly every file would have such a sentence.
    assert!(told <= 1, "{told}");
}

#[test]
fn leaving_early_sets_nobody_apart() {
    let sex = |row: usize| if row < 250 { ["woman", "man"][row % 2] } else { "" }.to_owned();
    let (data, fitted) = blocks(&survey("sex", 600, 200, sex), "", 2);
    let overview = overview(&fitted, Some(&data));
    assert!(overview.describing.len() == 1 && overview.cards.iter().all(|card| card.who.is_empty()));
}

#[test]
fn without_its_data_a_result_tells_nothing_of_a_handful() {
    let faith = |row: usize| if row == 30 { "Jedi" } else { ["none", "some"][row % 2] }.to_owned();
    let csv = survey("faith", 60, 20, faith) + "x,1,0,0,1,some\ny,1,0,0,1,some\n";
    let (data, fitted) = blocks(&csv, "", 3);
    let small = fitted.patterns().iter().position(|pattern| pattern.members(0).len() == 2).unwrap();
    let has_figures = |fitted: &Fitted, data: Option<&Data>| {
        let breakdown = fitted.story(data).unwrap().breakdown(0).unwrap();
        (breakdown.values.len(), !breakdown.patterns[0].is_empty(), !breakdown.patterns[small].is_empty())
    };
    assert!(!fitted.to_json().contains("Jedi") && !fitted.to_json().contains("descriptors"));
    assert_eq!(has_figures(&fitted, None), (2, true, false));
    let with_data = Fitted::from_json(fitted.report().clone().with_data(Some(&data)).to_json()).unwrap();
    assert_eq!(has_figures(&with_data, with_data.report().data().as_ref()), (3, true, true));
    assert_eq!(with_data.into_report().with_data(None).to_json(), fitted.to_json());
}

#[test]
fn earlier_releases_find_no_role_that_they_lack() {
    let (data, fitted) = blocks(&survey("age", 60, 20, |row| (20 + row / 2).to_string()), "", 2);
    assert!(!fitted.to_json().contains(r#""describe""#));
    assert_eq!(Report::parse(fitted.to_json().as_bytes()).unwrap().reading, data.recipe);
    assert!(data.recipe.unwrap().flags().contains("age=describe"));
}

#[test]
fn an_earlier_result_takes_a_describing_column() {
    let csv = survey("site", 60, 20, |row| if row < 20 { "Oslo" } else { "Rome" }.into());
    let (_, fitted) = blocks(&csv, "site=skip nuts=skip", 2);
    assert!(fitted.story(None).unwrap().profiles_csv().is_err());
    let (data, _) =
        fitted.report().open_data(csv.as_bytes(), "x.csv", Some(&recipe("site=describe"))).unwrap();
    assert_eq!(data.tensor.shape(), [60, 3]);
    assert!(
        overview(&fitted, Some(&data)).cards.iter().all(|card| card.who[0].starts_with("100% have site"))
    );
}

#[test]
fn in_a_long_table_a_column_describes_the_mode_that_it_follows_from() {
    let line = |at: usize| {
        let (customer, product) = (at / 6, at % 6 + at / 6 % 2 * 6);
        format!(
            "p{product},c{customer},{},{}\n",
            ["Peru", "Chad"][customer / 20],
            ["food", "toys"][product % 2]
        )
    };
    let csv = format!("product,customer,country,aisle\n{}", String::from_iter((0..240).map(line)));
    let (data, fitted) = blocks(&csv, "product,customer=mode", 2);
    let profiles = String::from_utf8(fitted.story(Some(&data)).unwrap().profiles_csv().unwrap().0).unwrap();
    assert!(profiles.contains("1,country,Peru,0.500000,0.500000\n"), "{profiles}");
    let story = fitted.story(Some(&data)).unwrap();
    assert!(
        story.breakdown(0).unwrap().caption.contains("customers")
            && story.breakdown(1).unwrap().caption.contains("products")
    );
    let back = table(&format!("{csv}p0,c1,Peru,food\np0,new,Peru,food\n"), &fitted);
    assert!(back.contains("aisle,pattern 1,pattern 2\np0,c0,Peru,food,1,0\n"), "{back}");
    assert!(back.ends_with("toys,0,1\np0,c1,Peru,food,0,0\np0,new,Peru,food,,\n"), "{back}");
}

#[test]
fn a_difference_says_which_mode_it_counts() {
    let line = |at: usize| {
        let (customer, kind) = (at / 6, at / 120);
        let country = ["Peru", "Chad"][kind ^ usize::from(customer % 20 < 3)];
        format!("day {},c{customer},p{},{country}\n", at % 3, at % 2 + 2 * kind)
    };
    let csv = format!("day,customer,product,country\n{}", String::from_iter((0..240).map(line)));
    let (data, fitted) = blocks(&csv, "day,customer,product=mode country=describe", 2);
    let (who, slide) = (
        overview(&fitted, Some(&data)).cards.remove(0).who,
        figures::slide(&fitted.story(None).unwrap(), None),
    );
    assert!(who[0].starts_with("85% of its customers have country"), "{who:?}");
    assert!(slide.contains("Who: its customers"), "{slide}");
}

#[test]
fn every_line_of_a_file_comes_back() {
    for (csv, wanted) in [
        (
            "Drinks\n\nname,a,b\nAna,1,1\nBo,0,0\nCy,1,1\nTotal,2,2\n",
            "Drinks,,,\nname,a,b,pattern 1\nAna,1,1,1\nBo,0,0,0\nCy,1,1,1\nTotal,2,2,\n",
        ),
        ("a,b\nAna,1,1\nBo,0,0\nCy,1,1\n", ",a,b,pattern 1\nAna,1,1,1\nBo,0,0,0\nCy,1,1,1\n"),
        (
            "tea,milk\nrum\n\ntea,milk,jam\nmilk,tea\n",
            "column 1,column 2,column 3,pattern 1\ntea,milk,,1\nrum,,,0\n,,,0\ntea,milk,jam,1\nmilk,tea,,1\n",
        ),
        (
            r#"[{"id": "x", "has": ["a", "b"]}, {"id": "y", "has": ["c"]}, {"id": "z", "has": ["a", "b"]}]"#,
            "id,has,pattern 1\nx,\"a; b\",1\ny,c,0\nz,\"a; b\",1\n",
        ),
    ] {
        assert_eq!(table(csv, &blocks(csv, "", 1).1), wanted);
    }
}

#[test]
fn a_card_leads_with_its_items_and_counts_responses() {
    let header =
        ["tea", "milk", "beer"].map(|drink| format!("Which of these do you drink every day? [{drink}]"));
    let line = |row: usize| {
        format!("2025-03-01 10:{row:02}:00,{}\n", if row < 20 { "Yes,Yes,No" } else { "No,No,No" })
    };
    let csv = format!("Timestamp,{}\n{}", header.join(","), String::from_iter((0..58).map(line)));
    let (data, mut fitted) = blocks(&csv, "", 1);
    let card = overview(&fitted, Some(&data)).cards.remove(0);
    assert_eq!(
        (&*card.heading(), card.counts()),
        ("tea, milk", Some("20 responses × 2 questions, 100% filled"))
    );
    assert_eq!(card.other_sides().count(), 0);

    let mut annotations = fitted.report().annotations();
    annotations.renamed.insert(header[0].clone(), "<chai>".into());
    annotations.names.insert(card.key, "Breakfast".into());
    fitted.annotate(annotations);
    let fitted = Fitted::from_json(fitted.to_json()).unwrap();
    let story = fitted.story(Some(&data)).unwrap();
    for svg in [figures::slide(&story, None), Mosaic::of(&story, &View::default()).draw().svg] {
        assert!(
            svg.contains(">&lt;chai&gt;<")
                && svg.contains(">Breakfast<")
                && svg.matches("every day?").count() == 1,
            "{svg}"
        );
    }
    assert!(String::from_utf8(story.patterns_csv()).unwrap().contains(&header[0]));
}

#[test]
fn numbered_rows_are_ids_whatever_their_word() {
    let line = |row: usize| format!("participant {row},{}\n", if row < 9 { "1,1,0" } else { "0,0,0" });
    let (data, fitted) = blocks(&format!("who,Q1,Q2,Q3\n{}", String::from_iter((0..30).map(line))), "", 1);
    assert_eq!(overview(&fitted, Some(&data)).cards[0].heading(), "Q1, Q2");
}

#[test]
fn a_row_shows_where_it_departs() {
    let csv = survey("city", 40, 20, |row| ["Oslo", "Rome"][row % 2].into()) + "Zoë,1,1,1,NA,Oslo\n";
    let (data, fitted) = blocks(&csv.replace("r3,1,1,0,0", "r3,1,0,0,0"), "", 2);
    let story = fitted.story(Some(&data)).unwrap();
    let (rows, count) = story.find_rows("zoe");
    assert_eq!((count, &*rows[0].title, &*rows[0].described[0]), (1, "Zoë (row 41)", "city: Oslo"));
    assert!(rows[0].patterns.iter().any(|(_, words)| words == "Has all 1. 1 unknown."), "{rows:?}");
    let (rows, count) = story.find_rows("r3");
    let departure = rows[0].patterns.first().map_or(&rows[0].beyond, |(_, words)| words);
    assert!(
        count == 11
            && ["Has 1 of 2, and lacks milk.", "It is in no pattern. It has tea."].contains(&&**departure),
        "{rows:?}"
    );
    assert_eq!(story.find_rows("41").0[0].title, "Zoë (row 41)");
}

#[test]
fn the_matrix_draws_identical_rows_once() {
    let (data, fitted) = blocks(&survey("x", 300, 100, |_| String::new()), "", 2);
    let drawing = Mosaic::of(&fitted.story(Some(&data)).unwrap(), &View::default()).draw();
    assert!(
        drawing.svg.contains(">r0 ×100<") && drawing.caption.contains("the 300 rows make 2"),
        "{}",
        drawing.svg
    );
}

#[test]
fn the_sample_survey_has_somebody_to_tell_of() {
    let sample = Sample::find("developers").unwrap();
    let fitted = Estimator::from(sample.suggested()).fit(&sample.data()).unwrap();
    let overview = overview(&fitted, None);
    assert!(overview.describing.len() == 6 && overview.cards.iter().any(|card| !card.who.is_empty()));
}
