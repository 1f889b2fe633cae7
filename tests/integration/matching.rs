//! Data meets a result by its labels.

use std::fs;

use crate::harness::*;

/// Thirty people in three groups, each of which has its own two of six things.
fn grid(people: impl Iterator<Item = usize>, things: &[usize]) -> String {
    let row = |person: usize| {
        let has = |&thing: &usize| if thing / 2 == person % 3 || person == thing { ",1" } else { ",0" };
        format!("person {person}{}\n", String::from_iter(things.iter().map(has)))
    };
    let header = String::from_iter(things.iter().map(|thing| format!(",thing {thing}")));
    format!("name{header}\n{}", String::from_iter(people.map(row)))
}

/// What an export of `result.json` with this data says, and writes.
fn export(folder: &Folder, kind: &str, data: &str) -> (String, String) {
    fs::write(folder.path("data.csv"), data).unwrap();
    let output =
        folder.command(&format!("export result.json --as {kind} --data data.csv --out -")).output().unwrap();
    [output.stderr, output.stdout].map(|bytes| String::from_utf8_lossy(&bytes).into_owned()).into()
}

fn decomposed(data: &str) -> Folder {
    let folder = Folder::new();
    fs::write(folder.path("data.csv"), data).unwrap();
    folder.run("decompose data.csv --rank 3 --weight 1 --out result.json");
    folder
}

#[test]
fn a_file_that_was_sorted_gives_the_same_exports() {
    let (original, sorted) = (grid(0..30, &[0, 1, 2, 3, 4, 5]), grid((0..30).rev(), &[4, 2, 0, 1, 3, 5]));
    let folder = decomposed(&original);
    for kind in ["report", "patterns", "disagreements"] {
        let [first, second] = [&original, &sorted].map(|data| export(&folder, kind, data));
        assert!(first.1.contains("thing 3") && first == second, "{kind}: {second:?}");
    }
}

#[test]
fn what_does_not_match_is_named() {
    let folder = decomposed(&grid(0..30, &[0, 1, 2, 3, 4, 5]));
    let (said, report) = export(&folder, "report", &grid(1..31, &[0, 1, 2, 3, 4]));
    for words in ["left out: “person 30”", "as missing: “person 0”", "as missing: “thing 5”"] {
        assert!(said.contains(words) && report.contains(words), "{words}: {said}");
    }
    let (said, report) = export(&folder, "report", &grid(40..70, &[0, 1, 2, 3, 4, 5]));
    assert!(said.contains("none of its") && report.is_empty(), "{said}");
}

#[test]
fn rows_without_labels_that_have_moved_are_noticed() {
    let bare = |table: String| {
        String::from_iter(table.lines().map(|row| format!("{}\n", row.split_once(',').unwrap().1)))
    };
    let things = [0, 1, 2, 3, 4, 5];
    let folder = decomposed(&bare(grid(0..30, &things)));
    assert!(!export(&folder, "report", &bare(grid(0..30, &things))).0.contains("not the data"));
    let (said, report) = export(&folder, "report", &bare(grid((0..30).rev(), &things)));
    assert!(
        said.contains("must keep their order") && report.contains("not the data that was decomposed"),
        "{said}"
    );
}

#[test]
fn long_headers_stay_apart_and_a_result_that_cut_them_still_applies() {
    let stem = "How often do you use each of the following for your work: no";
    let (places, tools) = (["often", "rarely", "never"], ["never", "often", "rarely"]);
    let rows =
        (0..30).map(|person| format!("person {person},{},{}\n", places[person % 3], tools[person % 3]));
    let (folder, header) = (Folder::new(), format!("name,{stem}tebooks,{stem}tice boards\n"));
    fs::write(folder.path("data.csv"), header + &String::from_iter(rows)).unwrap();
    folder.run("decompose data.csv --role 2-3=category --rank 3 --weight 1 --out result.json");
    let mut result = folder.json("result.json");
    let labels = result["input"]["modes"][1]["labels"].as_array_mut().unwrap();
    assert!(labels.contains(&format!("{stem}tice boards=often").into()), "{labels:?}");
    // As format 2 had them.
    for label in labels {
        *label = format!("{}…={}", &stem[..59], label.as_str().unwrap().rsplit('=').next().unwrap()).into();
    }
    fs::write(folder.path("old.json"), result.to_string()).unwrap();
    let [new, old] = ["result", "old"]
        .map(|name| ending(&mut folder.command(&format!("apply {name}.json data.csv --out {name}.csv"))));
    assert!(new.1.contains("30 joined") && old.1.contains("30 joined"), "{new:?} {old:?}");
    // Only their order tells the old ones apart.
    assert!(old.1.contains("paired in this file's order") && !new.1.contains("paired"), "{new:?} {old:?}");
    assert_eq!(folder.text("old.csv"), folder.text("result.csv"));
}

#[test]
fn new_rows_may_come_as_a_list_of_pairs() {
    let folder = decomposed(&grid(0..30, &[0, 1, 2, 3, 4, 5]));
    let pairs = [("ann", 0), ("ann", 1), ("bo", 2), ("bo", 3)];
    let lines =
        |line: fn(&str, usize) -> String| String::from_iter(pairs.map(|(who, thing)| line(who, thing)));
    let lists = [
        format!("name,item\n{}", lines(|who, thing| format!("{who},thing {thing}\n"))),
        format!("item,customer\n{}", lines(|who, thing| format!("thing {thing},{who}\n"))),
        format!("name,item,has\nbo,thing 5,0\n{}", lines(|who, thing| format!("{who},thing {thing},1\n"))),
    ];
    for list in lists {
        fs::write(folder.path("new.csv"), &list).unwrap();
        let (status, said) = ending(&mut folder.command("apply result.json new.csv --out placed.csv"));
        assert!(status == 0 && said.contains("Of 2 new rows, 2 joined"), "{list}: {said}");
    }
}
