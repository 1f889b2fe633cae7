//! Where two readings are fair, the other is one offer away.

use shared::formats::{Remark, open, open_packed};

use crate::writers::npy;
use crate::{described, recipe, refuses, remarks, roles, says, table};

#[test]
fn an_offer_leads_to_the_other_reading() {
    let cases = [
        ("0 1 3\n1 3 0\n", "", "3 means missing", "2x3 01?1?0 /  / "),
        ("0 1 2\n1 2 0\n", r#""header": "no""#, "It is a grid, and 2 means missing", "2x3 01?1?0 /  / "),
        (
            "oak,elm\n0,4\n2,0\n2,3\n",
            "",
            "It is a grid of counts, and above 0 means yes",
            "3x2 011011 /  / oak|elm",
        ),
        ("0 4 -99\n2 0 0\n", "", "-99 means missing, and other numbers above 0 mean yes", "2x3 01?100 /  / "),
        ("0 4 99\n2 0 0\n", r#""threshold": 0"#, "99 means missing", "2x3 01?100 /  / "),
        ("a,b,c\n1,-,1\n0,1,0\n0,0,1\n", "", "\"-\" means missing", "3x3 1?1010001 /  / a|b|c"),
        (
            "from,to\nann,bo\nbo,cy\n",
            "",
            "Same people or things in both columns",
            "3x3 010001000 / ann|bo|cy / ann|bo|cy",
        ),
        (
            "name,hue,size\nfig,red,big\nyam,red,wee\npea,tan,wee\n",
            "",
            "Each row is one cell of a tensor",
            "3x2x2 100001000001 / fig|yam|pea / red|tan / big|wee",
        ),
        ("id,Pets\n1,cat dog\n2,dog\n3,cat\n", "", "Split them into answers", "3x2 110110 / 1|2|3 / cat|dog"),
        (
            "user,item,rating\na,x,5\na,y,2\nb,y,4\n",
            "",
            "Count rows with \"rating\" above 4",
            "2x2 1000 / a|b / x|y",
        ),
        (
            "u1 p q\nu2 q\nu3 q p r\n",
            "",
            "The first item names each line",
            "3x3 110010111 / u1|u2|u3 / p|q|r",
        ),
        (
            "who,at\nann,2025-03-01 09:15\nann,2025-03-01 09:45\nbo,2025-03-02 10:00\n",
            "",
            "Group by day",
            "2x2 1001 / ann|bo / 2025-03-01|2025-03-02",
        ),
        (
            "wet,dry\nfern,pine\nmoss,fern\nreed,\n",
            r#""header": "yes""#,
            "Each column lists a set",
            "4x2 11101001 / fern|moss|reed|pine / wet|dry",
        ),
    ];
    for (text, options, label, wanted) in cases {
        let remarks = remarks(text, options);
        let offer = remarks.iter().flat_map(|remark| &remark.offers).find(|offer| offer.label == label);
        let mut amended = recipe(options);
        amended.amend(
            offer
                .unwrap_or_else(|| {
                    panic!(
                        "{text:?} has no {label:?}: {:?}",
                        Vec::from_iter(remarks.iter().map(Remark::to_string))
                    )
                })
                .change
                .clone(),
        );
        assert_eq!(described(&open_packed(text.as_bytes(), "x", &amended).0.unwrap()), wanted, "{text:?}");
        assert!(remarks.iter().all(|remark| !remark.text.contains("--")), "{remarks:?}");
    }
}

#[test]
fn no_offer_makes_answers_of_a_code_for_missing() {
    let refusal = remarks("0 1 -99\n1 0 0\n", "").remove(0);
    assert_eq!(
        Vec::from_iter(refusal.offers.iter().map(|offer| offer.change.flags())),
        ["--missing=-99", "--role 3=skip"]
    );
}

#[test]
fn no_option_is_passed_over_in_silence() {
    let (array, long) =
        (npy("'|u1'", false, &[2, 2], &[0, 1, 1, 0]), b"who,where\nann,gym\nbo,gym\nann,pub\n".to_vec());
    let cases = [
        (&array, r#""columns": ["1"]"#, "--columns"),
        (&array, r#""header": "yes""#, "--header"),
        (&array, r#""encoding": "utf-8""#, "--encoding"),
        (&long, r#""variable": "x""#, "--variable"),
        (&long, r#""threshold": 1"#, "--threshold"),
        (&long, r#""dates": "day-first""#, "--dates"),
    ];
    for (bytes, options, flag) in cases {
        let lines = Vec::from_iter(remarks(bytes, options).iter().map(Remark::to_string));
        assert!(
            lines.iter().any(|line| line.contains("changed nothing") && line.contains(flag)),
            "{options}: {lines:?}"
        );
    }
    refuses(&array, "x.npy", &roles("1=label"), &["only the columns of a table"]);
}

#[test]
fn a_refused_table_still_has_its_rows() {
    for text in ["a,b\n1,0\n0,1,1\n1,1\n0,0\n1,1\n", "a,b\n\"1,0\n0,1\n", "a,b\n1,0\n0,7\n"] {
        let (data, notes) = open(text.as_bytes(), "x.csv", &recipe(""));
        assert!(data.is_err(), "{text:?}");
        assert!(notes.excerpt.unwrap().columns[0].cells.iter().any(|cell| cell.starts_with('1')), "{text:?}");
    }
}

#[test]
fn flags_are_safe_in_a_shell() {
    let recipe =
        recipe(r#""variable": "it's $x", "missing": ["", "n/a"], "bins": [{"column": "t", "width": 86400}]"#);
    assert_eq!(recipe.flags(), r"--variable 'it'\''s $x' --bin t=1d --missing ,n/a");
}

#[test]
#[allow(deprecated)]
fn the_released_reader_words_its_offers() {
    let (dataset, findings) = shared::formats::read(b"a,b\n1,0\n0,7\n", "x.csv", &Default::default());
    assert!(dataset.unwrap_err().0.contains("[7 means missing: --missing 7]"));
    assert_eq!(findings.columns, ["a", "b"]);
}

#[test]
fn every_offer_reads_and_leaves_ones() {
    let texts = [
        "otu,a,b,c\no1,0.2,0,0.1\no2,0,0.3,0.05\no3,0.1,0,0\n".to_owned(),
        "who,a,b,c\nann,yes,maybe,no\nbo,no,yes,later\ncy,yes,no,no\ndi,no,no,yes\n".into(),
        "id,a,b,c\n1,5,4,1\n2,1,5,2\n3,2,2,3\n".into(),
        "a,b\n1,0\n0,1\n1,1\n".into(),
        // Only a sample of this one is tried.
        table("who,a,b,c", 30_000, |row| format!("p{row},{},{},{}", row % 2, row % 3 % 2, row % 5 % 2)),
    ];
    let mut tried = 0;
    for text in &texts {
        for offer in remarks(text, "").into_iter().flat_map(|remark| remark.offers) {
            let ones = open(text.as_bytes(), "x", &offer.change).0.map(|data| data.tensor.count_ones());
            assert!(ones.as_ref().is_ok_and(|&ones| ones > 0), "{}: {ones:?}", offer.label);
            tried += 1;
        }
    }
    assert!(tried >= 8);
}

#[test]
fn two_faults_are_mended_by_one_offer() {
    says("who,a,b,c\nann,3,0,tbd\nbo,0,1,0\ncy,1,1,1\ndi,1,0,1\n", "", "--missing tbd --threshold 0");
}

#[test]
fn one_refusal_names_every_unknown_word() {
    let text = "who,a,b,c\nann,yes,maybe,no\nbo,no,yes,later\ncy,yes,no,no\ndi,soon,no,yes\n";
    refuses(
        text,
        "x.csv",
        "",
        &["\"maybe\", \"soon\" and \"later\" are neither", "--missing maybe,soon,later"],
    );
}

#[test]
fn a_reading_that_looks_failed_says_so() {
    says("who,a,b\nann,1,1\nbo,1,1\ncy,1,1\n", "", "in doubt: no cell is 0");
    says("who,what,has\nann,tea,0\nbo,jam,0\nann,jam,0\n", "", "in doubt: no cell is 1");
    says("i,j,k\n1,1,2\n2,1,1\n2,2,2\n", "", "3 of its modes have only two labels");
    let notes = table("who,a,b,c,d", 9, |row| format!("p{row},{},w{row} x,y{row} x,z{row} x", row % 2));
    says(notes, r#""layout": "grid""#, "it takes 1 column and leaves out 3");
}

#[test]
fn long_questions_are_told_apart() {
    let stem = "Which of these side dishes are typically served at your dinner? Please select all that apply";
    let text = table(&format!("id,a,b,c,{stem} - Corn,{stem} - Yams"), 9, |row| {
        format!("r{row},1,0,{},u{},v{}", row % 2, row % 3, row % 4)
    });
    says(&text, "", "- Corn\" and \"Which");
}

#[test]
fn columns_that_run_down_from_the_top_are_offered_as_sets() {
    let sets = "wet,dry,cold\nfern,pine,moss\nmoss,fern,yew\nreed,,\nrush,,\n";
    says(sets, r#""header": "yes", "layout": "grid""#, "[Each column lists a set: --layout sets]");
}
