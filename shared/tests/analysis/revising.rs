//! Starting from a result, editing it, comparing two, and reviewing exceptions.

use shared::formats::Data;
use shared::link::Query;
use shared::random::Random;
use shared::run::{Aim, Keep, Request};
use shared::story::Voice;
use shared::{Edit, Estimator, Fitted, Start};

use crate::patterns::table;
use crate::{estimator, request};

/// Each user has one of four roles of five permissions, the first role most often. `extra` are more lines.
fn grants(users: impl Iterator<Item = usize>, extra: &str) -> Data<'static> {
    let mut log = "user,permission\n".to_owned();
    for user in users {
        let role = [0, 0, 0, 0, 1, 1, 1, 2, 2, 3][user % 10];
        log.extend((0..5).map(|nth| format!("u{user},{}{nth}\n", ["a", "b", "c", "d"][role])));
    }
    table(&(log + extra))
}

fn first_quarter(fields: &str) -> Fitted {
    let mut fitted = estimator(fields).effort(0.1).seed(9).fit(&grants(0..100, "")).unwrap();
    let (mut annotations, cards) =
        (fitted.report().annotations(), fitted.story(None).unwrap().overview(Voice::Owner).cards);
    annotations
        .names
        .extend(cards.into_iter().map(|card| (card.key, format!("role {}", &card.sides[1].members[..1]))));
    fitted.annotate(annotations);
    fitted
}

/// Each pattern's number, name and columns, in the order of the numbers.
fn roles(fitted: &Fitted) -> Vec<(usize, String, String)> {
    let mut roles = Vec::from_iter(fitted.patterns().iter().map(|pattern| {
        let mut columns = pattern.labels(1);
        columns.sort();
        (pattern.number(), pattern.name().unwrap_or_default().to_owned(), columns.join(" "))
    }));
    roles.sort();
    roles
}

fn lines(csv: &[u8]) -> Vec<&str> {
    std::str::from_utf8(csv).unwrap().lines().skip(1).collect()
}

const RANK_4: &str = r#""network": "matrix", "rank": 4"#;

#[test]
fn patterns_keep_their_numbers_and_names_when_rows_come_and_go() {
    // The smallest role becomes the largest, and the order of the file changes.
    let later = grants((30..100).rev().chain((109..700).step_by(10)), "u31,z\n");
    for fields in [RANK_4, r#""network": "auto""#, r#""aim": "groups""#] {
        let earlier = first_quarter(fields);
        let fitted = Estimator::new().start(&earlier).fit(&later).unwrap();
        let fitted = Fitted::from_json(fitted.to_json()).unwrap();
        assert_eq!((roles(&fitted), roles(&earlier).len()), (roles(&earlier), 4), "{fields}");
        assert_eq!(fitted.errors(), 1, "{fields}");
        assert_eq!(fitted.report().request.as_ref().unwrap().settings.seed, 9);
        let changes = fitted.changes_since(&earlier).unwrap();
        let count = |change: &str| lines(&changes.csv).iter().filter(|line| line.contains(change)).count();
        assert_eq!(
            [count(",joined,user,"), count(",left,user,"), lines(&changes.csv).len()],
            [60, 30, 90],
            "{fields}"
        );
    }
}

#[test]
fn a_pattern_that_goes_leaves_a_gap_and_a_new_one_gets_a_new_number() {
    let newcomers = String::from_iter((0..60).map(|at| format!("n{},e{}\n", at / 3, at % 3)));
    let later = grants((0..100).filter(|user| !(4..7).contains(&(user % 10))), &newcomers);
    for fields in [RANK_4, r#""network": "matrix", "rank": "exact""#] {
        let earlier = first_quarter(fields);
        let fitted = Estimator::new().start(&earlier).fit(&later).unwrap();
        assert_eq!(Vec::from_iter(fitted.patterns().iter().map(|pattern| pattern.number())), [1, 3, 4, 5]);
        let (changes, story) = (fitted.changes_since(&earlier).unwrap(), fitted.story(Some(&later)).unwrap());
        assert!(
            ["2: role b,gone,permission,b0", "5,new,permission,e2"]
                .iter()
                .all(|line| lines(&changes.csv).contains(line))
        );
        assert!(lines(&story.patterns_csv()).contains(&"4: role d,permission,d0"));
        let table = story.table(None, shared::formats::export::TableFormat::Csv).unwrap();
        assert!(String::from_utf8(table).unwrap().contains("pattern 1,pattern 3,pattern 4,pattern 5"));
    }
}

#[test]
fn results_without_a_common_past_are_matched_by_their_members() {
    let later =
        estimator(RANK_4).effort(0.1).fit(&grants((0..100).chain((109..700).step_by(10)), "")).unwrap();
    let changes = later.changes_since(&first_quarter(RANK_4)).unwrap();
    assert!(
        lines(&changes.csv).iter().all(|line| line.starts_with("1,joined,user,"))
            && lines(&changes.csv).len() == 60
    );
    assert!(changes.notes[1].contains("1 was 4"), "{:?}", changes.notes);
    assert!(lines(&later.changes_since(&later).unwrap().csv).is_empty());
}

#[test]
fn written_patterns_are_matched_by_label_and_the_rest_is_fitted_around_the_kept() {
    let start = Start::read("Pattern;Mode;Label\r\nHalf;permissions;A0\r\nHalf;;a1\r\nHalf;;typo\r\n7: Odd;;b0\r\n7;;c0\r\n7;;d0\r\n".as_bytes()).unwrap();
    for fields in
        [r#""network": "matrix", "rank": 6"#, r#""network": "auto""#, r#""network": "cp", "rank": "exact""#]
    {
        let fitted = estimator(fields)
            .effort(0.1)
            .start(start.clone())
            .keep(Keep::All)
            .fit(&grants(0..100, ""))
            .unwrap();
        let columns =
            Vec::from_iter(roles(&fitted).into_iter().map(|(_, name, columns)| format!("{name} {columns}")));
        assert_eq!(columns[..2], ["Odd b0 c0 d0", "Half a0 a1"]);
        assert!(columns.contains(&" a2 a3 a4".into()) && fitted.errors() == 0, "{fields}: {columns:?}");
        assert_eq!([0, 1].map(|pattern| fitted.patterns()[pattern].members(0).len()), [0, 40], "{fields}");
        assert!(
            ["\"typo\"", "no row: pattern 7"].iter().all(|words| fitted
                .report()
                .caveats()
                .concat()
                .contains(words))
        );
    }
    let refusal = |csv: &str| {
        Start::read(csv.as_bytes())
            .and_then(|start| Estimator::new().start(start).fit(&grants(0..9, "")))
            .unwrap_err()
            .to_string()
    };
    let cases = [
        ("a,b\n1,2", "the columns pattern, mode and label"),
        ("pattern,label\n,a0", "row 2 names no pattern"),
        ("pattern,label\n1,x", "none of the start's labels"),
        ("pattern,mode,label\n1,shoe,a0", "no mode \"shoe\""),
        ("pattern,mode,label\n1,user,u1", "names none of its permissions"),
    ];
    cases.into_iter().for_each(|(csv, words)| assert!(refusal(csv).contains(words), "{}", refusal(csv)));
}

#[test]
fn the_patterns_export_is_a_start_whatever_its_labels() {
    let data = table("user,=cmd,\"a,b\",-x\nann,1,1,0\nbo,1,1,0\ncy,0,0,1\n");
    let earlier = Estimator::new().rank(2).fit(&data).unwrap();
    let start = Start::read(&earlier.story(None).unwrap().patterns_csv()).unwrap();
    assert_eq!(
        roles(&Estimator::new().start(start).keep(Keep::All).rank(2).fit(&data).unwrap()),
        roles(&earlier)
    );
    assert_eq!(Estimator::new().rank(2).weight(1.0).apart("a,b", "=cmd").fit(&data).unwrap().errors(), 1);
}

#[test]
fn a_faint_group_stays_though_a_fresh_run_may_miss_it() {
    let (mut random, mut log) = (Random::new(1), String::new());
    for basket in 0..2000 {
        log.extend((0..4).map(|_| format!("u{basket},item{}\n", random.below(80))));
    }
    // Pairs of every strength around the least that can be found.
    for (pair, _) in (0..30).flat_map(|pair| (0..25 + pair).map(move |nth| (pair, nth))) {
        let basket = random.below(2000);
        log += &format!("u{basket},item{}\nu{basket},item{}\n", 2 * pair, 2 * pair + 1);
    }
    let groups = || Estimator::new().aim(Aim::Groups);
    let earlier = groups().fit(&grants(0..0, &log)).unwrap();
    let drifted = |nth: usize| {
        let lines = log.split_inclusive('\n').enumerate().filter(|(line, _)| line % 101 != nth);
        grants(0..0, &String::from_iter(lines.map(|(_, line)| line)))
    };
    let lacks_one = |later: Fitted| {
        let later = roles(&later);
        roles(&earlier).iter().any(|role| later.iter().all(|other| other.2 != role.2))
    };
    assert!((0..5).any(|nth| lacks_one(groups().fit(&drifted(nth)).unwrap())));
    assert!(!(0..5).any(|nth| lacks_one(groups().start(&earlier).fit(&drifted(nth)).unwrap())));
}

#[test]
fn a_group_that_is_gone_from_the_data_is_gone_unless_it_is_kept() {
    let (earlier, mut random) = (first_quarter(r#""aim": "groups""#), Random::new(1));
    let noise = (0..500)
        .map(|at| format!("u{},{}{}\n", at / 5, ["a", "b", "c", "d"][random.below(4)], random.below(5)));
    let noise = grants(0..0, &String::from_iter(noise));
    assert!(Estimator::new().start(&earlier).fit(&noise).unwrap().patterns().is_empty());
    let kept = Estimator::new().start(&earlier).keep([2]).fit(&noise).unwrap();
    assert_eq!(roles(&kept), roles(&earlier)[1..2]);
    assert!(kept.story(None).unwrap().overview(Voice::Owner).headline.contains("none shown to beat chance"));
    // Another aim takes no rank and no weight from the start.
    assert!(Estimator::new().start(&first_quarter(RANK_4)).aim(Aim::Groups).fit(&noise).is_ok());
}

#[test]
fn an_edit_is_recounted_kept_and_owned_up_to() {
    let data = grants(0..100, "");
    for fields in [RANK_4, r#""aim": "groups""#] {
        let earlier = first_quarter(fields);
        let number =
            |name: &str| earlier.patterns().iter().find(|own| own.name() == Some(name)).unwrap().number();
        let [a, b, c, d] = ["role a", "role b", "role c", "role d"].map(number);
        let index = |mode, label| earlier.story(None).unwrap().find_member(mode, label).unwrap();
        let edits = [
            (Edit::Drop(b), 150),
            (Edit::Merge(c, d), 300),
            (Edit::Add { pattern: a, mode: 1, index: index(1, "B0") }, 340),
            (Edit::Remove { pattern: a, mode: 0, index: index(0, "u0") }, 344),
        ];
        let edited =
            edits.into_iter().fold(Fitted::from(earlier.report().clone()), |fitted, (edit, errors)| {
                let edited = Fitted::from_json(fitted.edit(edit, &data).unwrap().to_json()).unwrap();
                assert_eq!(edited.errors(), errors, "{fields}: {edit:?}");
                edited
            });
        assert!(
            edited
                .story(None)
                .unwrap()
                .overview(Voice::Owner)
                .headline
                .ends_with("Edited by hand: 4 changes.")
        );
        assert!(edited.edit(Edit::Drop(b), &data).unwrap_err().to_string().contains("no pattern"));
        let refitted = Estimator::new().start(&edited).fit(&data).unwrap();
        assert!(roles(&edited).iter().all(|role| roles(&refitted).contains(role)), "{fields}");
        assert!(refitted.patterns().iter().all(|pattern| ![b, d].contains(&pattern.number())));
    }
    let limited = estimator(RANK_4).apart("a0", "b0").fit(&data).unwrap();
    assert!(limited.edit(Edit::Merge(1, 2), &data).unwrap_err().to_string().contains("must stay apart"));
}

#[test]
fn exceptions_on_a_later_file_come_rarest_first() {
    // Ten users have left and ten are new. Of these one lacks a permission, which a whole team has gained.
    let team =
        String::from_iter((10..110).filter(|user| user % 10 == 9).map(|user| format!("u{user},fresh\n")));
    let later = grants(10..110, &(team + "u10,d0\nnew,b0\nnew,b1\nnew,b2\nnew,b3\n"));
    let review = first_quarter(RANK_4).exceptions(&later).unwrap();
    let lines = lines(&review.csv);
    assert_eq!(lines.len(), 12);
    assert!(
        lines[0].starts_with("u10,d0,missed,1: role a,0,39,")
            && lines[1].starts_with("new,b4,over-granted,2: role b,0,30,"),
        "{lines:?}"
    );
    assert!(
        lines[2..]
            .iter()
            .all(|line| line.contains(",fresh,missed,4: role d,9,9,") && line.ends_with(",1,10"))
    );
    assert_eq!(Vec::from_iter(review.tables.iter().map(|table| table.rows.len())), [12, 3]);
}

#[test]
fn limits_survive_a_link_and_stand_beside_a_results_request() {
    let asked = request(
        r#""network": "cp", "most_per_row": 2, "least_rows": 3, "apart": ["a0,b0", "c0,d0"], "keep": [1, 4]"#,
    );
    let link = Query::default().with_request(&asked, &Request::default()).to_string();
    assert_eq!(Query::parse(&link).request(&Request::default()), Ok(asked.clone()));
    let json =
        Estimator::from(asked).start(&first_quarter(RANK_4)).fit(&grants(0..100, "")).unwrap().to_json();
    let document: serde_json::Value = serde_json::from_str(&json).unwrap();
    // Earlier releases refuse a request with a key that they lack.
    assert!(
        ["most_per_row", "least_rows", "apart", "keep"]
            .iter()
            .all(|key| document["request"].get(key).is_none())
    );
    assert_eq!((&document["limits"]["most_per_row"], &document["format"]), (&2.into(), &1.into()));
    assert!(Fitted::from_json(json.replace(r#""highest":4"#, r#""highest":3"#)).is_err());
}
