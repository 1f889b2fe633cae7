//! Names follow their patterns, and a search finds what a card shows.

use shared::run::{Annotations, Report};
use shared::story::{LooseName, Voice};

use crate::patterns::{table, tell};
use crate::run;

/// Each block is a range of people and one of dishes.
fn dinners(blocks: &[[usize; 4]]) -> Report {
    let mut log = "person,dish\n".to_owned();
    for &[first, last, from, to] in blocks {
        (first..last).for_each(|who| log.extend((from..to).map(|dish| format!("p{who},Crème {dish}\n"))));
    }
    run(&table(&log), &format!(r#""network": "cp", "rank": {}"#, blocks.len()))
}

fn named(mut report: Report, names: &[&str]) -> Vec<LooseName> {
    let mut annotations = Annotations::default();
    let name = |(pattern, name): (usize, &&str)| {
        (tell(&report, None, |story| story.tiling.key(pattern)), name.to_string())
    };
    annotations.names = names.iter().enumerate().map(name).collect();
    report.annotate(annotations);
    tell(&report, None, |story| story.loose_names())
}

fn homes(report: &Report, names: &[LooseName]) -> Vec<Option<usize>> {
    tell(report, None, |story| {
        let number =
            |key: String| (0..story.tiling.len()).find(|&pattern| story.tiling.key(pattern) == key).unwrap();
        story.homes(names).into_iter().map(|home| home.map(number)).collect()
    })
}

#[test]
fn a_name_passes_to_the_pattern_most_like_its_own_or_to_none() {
    let first = dinners(&[[0, 300, 0, 5], [300, 400, 5, 9], [400, 410, 9, 12]]);
    let names = named(first.clone(), &["large", "middling", "small"]);
    assert_eq!(names[2].had, "dish: Crème 9, Crème 10, Crème 11");
    assert_eq!(homes(&first, &names), [Some(0), Some(1), Some(2)]);
    // Other sizes, in another order. The small one's people now eat something else.
    let second = dinners(&[[400, 410, 20, 23], [280, 480, 5, 10], [0, 150, 0, 4]]);
    assert_eq!(homes(&second, &names), [Some(1), Some(0), None]);
    // A pattern takes one name.
    let merged = dinners(&[[0, 400, 0, 9], [500, 510, 30, 33]]);
    assert_eq!(homes(&merged, &[names[0].clone(), names[0].clone()]), [Some(0), None]);
}

#[test]
fn a_search_passes_over_accents_and_reads_titles() {
    tell(&dinners(&[[0, 30, 0, 5], [30, 40, 5, 9]]), None, |story| {
        let cards = story.overview(Voice::Owner).cards;
        let found = |text| Vec::from_iter(story.search_cards(text, &cards).into_iter().map(|hit| hit.0));
        assert_eq!(
            ["CREME 6", "crème 1", "4 dishes", "soup"].map(found),
            [vec![1], vec![0], vec![1], vec![]]
        );
    });
}

#[test]
fn a_report_says_how_its_run_ended() {
    use shared::run::Ending;
    let mut report = dinners(&[[0, 30, 0, 5], [30, 40, 5, 9]]);
    for (ending, words) in
        [(Ending::Budget, "budget ran out"), (Ending::Failed("<lost>".into()), "failed (&lt;lost&gt;)")]
    {
        report.document.ending = ending;
        assert!(tell(&report, None, shared::figures::report).contains(words));
    }
}
