use std::collections::BTreeSet;

use lesson::{Outline, Request, Tutor, topic_of_step};
use shared::lesson::Exercise;

use crate::*;

#[test]
fn every_frame_is_set_without_a_fault_for_any_edit() {
    let mut tutor = Tutor::default();
    for exercise in exercises(5) {
        for topic in topics() {
            let frames = frames(&mut tutor, &topic, exercise);
            for page in &frames {
                let html = html(page);
                // The security policy forbids inline styles.
                for fault in
                    ["notice fault", "story.md lacks", "{{", "$", "NaN", " style=", "<mtext>lit", "<merror"]
                {
                    let around = html.find(fault).map(|at| String::from_iter(html[at..].chars().take(300)));
                    assert_eq!(around, None, "in {topic}, for {exercise:?}");
                }
                assert!(!page.scene.contains(r#"<div class="caption"></div>"#), "{topic} has no caption");
                assert_eq!((&page.prose, &page.question), (&frames[0].prose, &frames[0].question), "{topic}");
            }
        }
    }
}

#[test]
fn a_term_is_explained_where_it_first_appears() {
    let (mut tutor, mut explained) = (Tutor::default(), BTreeSet::new());
    for topic in topics() {
        for html in frames(&mut tutor, &topic, Exercise::default()).iter().map(html) {
            for (at, tag) in html.match_indices(r#"<button type="button" class="term""#) {
                let meaning = attribute(&html[at + tag.len()..], "data-tip")[0].to_owned();
                let is_bold = html[..at].ends_with("<strong>");
                assert!(!explained.insert(meaning.clone()) || is_bold, "{topic} uses too early: {meaning}");
            }
        }
    }
    assert_eq!(explained.len(), file("glossary").matches("\n## ").count(), "a term is never used");
}

#[test]
fn whatever_can_be_pointed_at_lights_something() {
    let mut tutor = Tutor::default();
    for topic in topics() {
        let frames = frames(&mut tutor, &topic, Exercise::default());
        let all: String = frames.iter().map(html).collect();
        let keys: BTreeSet<&str> =
            attribute(&all, "data-is").into_iter().flat_map(str::split_whitespace).collect();
        let pointers = attribute(&all, "data-lights");
        assert!(!pointers.is_empty() || topic == "limits", "{topic}");
        for key in pointers.into_iter().flat_map(str::split_whitespace) {
            assert!(keys.contains(key), "nothing in {topic} is {key}");
        }
    }
}

#[test]
fn a_numbered_step_keeps_its_topic() {
    let numbered =
        "tensor product unfolding column hubo qubo anneal chains packing alternation train adder limits";
    assert_eq!(Vec::from_iter((1..=13).map(topic_of_step)).join(" "), numbered);
    assert!(numbered.split(' ').all(|topic| topics().contains(&topic.to_owned())));
    assert_eq!([0, 99].map(topic_of_step), ["tensor", "limits"]);
}

fn edited(change: impl Fn(&mut Request)) -> lesson::Page {
    let mut request = request("tensor", Exercise::default());
    change(&mut request);
    Tutor::default().page(&request).unwrap()
}

#[test]
fn a_teachers_slip_is_named_where_it_stands() {
    let page = edited(|request| {
        request.files.topic = "# Mine\n\n{{onse}}\n\n$\\frak$ and $\\lit{a}$\n\n{{ones}} ones".into()
    });
    for expected in [
        "{{onse}} is neither in story.md nor among this topic’s values (ones, ",
        r"“\frak” cannot be set",
        "needs keys",
        "27 ones",
    ] {
        assert!(page.prose.contains(expected), "{expected} in {}", page.prose);
    }
    let page = edited(|request| request.files.story = request.files.story.replace("- day-2:", "- dya-2:"));
    assert!(page.scene.contains("story.md lacks “day-2”"));
    assert!(Outline::parse("- [Mine](../mine.md)").unwrap_err().contains("../mine.md"));
    assert!(Outline::parse("<!doctype html>").unwrap_err().contains("no topic"));
}

#[test]
fn a_teachers_text_stays_text() {
    let mut tutor = Tutor::default();
    for topic in topics() {
        let mut request = request(&topic, Exercise::default());
        request.files.story = request.files.story.replace(": ", ": =<img>\"");
        request.files.glossary = request.files.glossary.replace(".\n", "\"><img>\n");
        request.files.topic.insert_str(0, "<img> [a](javascript:b) $\\text{<img>}$\n\n<img>\n\n");
        let page = tutor.page(&Request { frame: usize::MAX, ..request }).unwrap();
        assert!(!html(&page).contains("<img") && !html(&page).contains("javascript"), "{topic}");
        assert!(!page.diary.contains("\n=") && !page.diary.contains(",\"="), "{}", page.diary);
    }
}

#[test]
fn files_saved_on_windows_read_the_same() {
    let saved = |text: &str| format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let page = edited(|Request { files, .. }| {
        [&mut files.story, &mut files.glossary, &mut files.topic]
            .into_iter()
            .for_each(|text| *text = saved(text))
    });
    assert_eq!(page, edited(|_| {}));
    assert_eq!(Outline::parse(&saved(&file("outline"))), Outline::parse(&file("outline")));
}

#[test]
fn a_topic_without_a_scene_has_its_words() {
    let page = edited(|request| {
        (request.topic, request.files.topic) = ("homework".into(), "# At home\n\nAsk {{person-1}}.".into())
    });
    assert_eq!((&*page.title, page.prose.trim(), page.frames), ("At home", "<p>Ask Ana.</p>", 1));
}
