//! From a result to something to read, trust and use.

use reqwest::Method;
use serde_json::{Value, json};

use crate::harness::*;

const TREES: &str =
    "site,oak,elm,ash,fir,yew\na,1,1,1,0,0\nb,1,1,1,0,0\nc,1,1,1,1,1\nd,0,0,0,1,1\n=e,0,0,0,1,1\n";

#[test]
fn numpy_rebuilds_a_tree_from_its_patterns() {
    let folder = Folder::with_tensor(2);
    folder.run("decompose data.npy --network tucker --rank 3 --out result.json");
    folder.run("export result.json --as patterns --out patterns.csv");
    folder.run("export result.json --as reconstruction --out cells.npy");
    let program = "
import csv, collections, numpy as np
cells, sides = np.load('cells.npy'), collections.defaultdict(lambda: collections.defaultdict(list))
for row in csv.DictReader(open('patterns.csv', encoding='utf-8-sig')):
    sides[row['pattern']][row['mode']].append(int(row['label']) - 1)
union = np.zeros_like(cells)
for side in sides.values():
    union[np.ix_(*side.values())] = True
print(cells.any(), (union == cells).all())";
    assert_eq!(folder.python(program), "True True\n");
}

#[test]
fn a_report_and_new_rows_need_only_the_result() {
    let folder = Folder::new();
    std::fs::write(folder.path("trees.csv"), TREES).unwrap();
    std::fs::write(folder.path("new.csv"), "site,yew,fir,oak,elm,ash\n=f,1,1,0,0,0\ng,0,0,0,0,1\n").unwrap();
    folder.run("decompose trees.csv --network matrix --rank 2 --out result.json");
    folder.run("export result.json --as report --out report.html");
    let report = folder.text("report.html");
    assert!(
        report.contains("2 patterns explain all of the 15 ones")
            && report.contains("3 sites × 3 columns, 100% filled"),
        "{report}"
    );
    folder.run("apply result.json new.csv --out members.csv");
    assert_eq!(
        folder.text("members.csv"),
        "\u{feff}pattern,mode,label,ones,cells\n2,site,'=f,2,2\n,site,g,,\n"
    );
    for (arguments, words) in [
        (
            "export result.json --as report --data new.csv --out other.html",
            "none of its sites is one of the result's",
        ),
        ("apply result.json new.csv --out new.csv", "this is the input"),
        ("apply new.csv new.csv --out other.csv", "not a Boolweave result"),
        ("decompose trees.csv --holdout 1 --out other.json", "at most 0.5"),
        ("predict trees.csv --time-limit 0 --out other.csv", "time limit"),
    ] {
        let (status, message) = ending(&mut folder.command(arguments));
        assert!(status == 2 && message.contains(words), "{arguments}: {message}");
    }
}

#[test]
fn predictions_recover_hidden_cells_and_a_holdout_is_reported() {
    let folder = Folder::new();
    for (options, name) in [("", "whole"), ("--missing 0.2", "seen")] {
        folder.run(&format!(
            "generate --network tt --shape 12,10,11 --rank 3 --balanced {options} --out {name}.npy"
        ));
    }
    folder.run("predict seen.npy --out scores.npy");
    let program = "
import numpy as np
whole, hidden, scores = np.load('whole.npy'), np.isnan(np.load('seen.npy')), np.load('scores.npy')
print(scores.shape, 0 <= scores.min() <= scores.max() <= 1, ((scores > 0.5) == whole)[hidden].mean() > 0.95)";
    assert_eq!(folder.python(program), "(12, 10, 11) True True\n");
    folder.run("predict seen.npy --out scores.csv");
    let list = folder.text("scores.csv");
    assert!(
        list.starts_with("\u{feff}mode 1,mode 2,mode 3,data,score\n")
            && list.lines().nth(1).unwrap().contains(",missing,")
    );

    let (_, said) = ending(&mut folder.command("decompose whole.npy --holdout 0.1 --out result.json"));
    assert!(said.contains("(recall)") && said.contains("(precision)"), "{said}");
    let database = Database::sqlite();
    let server = Server::start(&database, "");
    let job = server.submit(&folder.read("whole.npy"), &json!({"network": "auto", "holdout": 0.1}));
    assert_eq!(
        present(&server.ended_job(&job.id())["result"]["holdout"]),
        &folder.json("result.json")["holdout"]
    );
}

#[test]
fn every_share_has_a_preview_with_a_verdict_and_an_image() {
    let database = Database::sqlite();
    let server = Server::start(&database, "");
    for name in ["result-format-1.json", "result-format-2.json", "result-named.json"] {
        let id = server.share(fixture(name)).id();
        server
            .get(&format!("/r/{id}"))
            .is(200, &format!(r#"/r/{id}/preview.png"><meta property="og:image:width" content="1200">"#));
        let image =
            server.request(Method::GET, &format!("/r/{id}/preview.png")).send().unwrap().bytes().unwrap();
        let mut reader = png::Decoder::new(std::io::Cursor::new(image)).read_info().unwrap();
        let mut pixels = vec![0; 1200 * 630 * 3];
        reader.next_frame(&mut pixels).unwrap();
        assert!(
            pixels.chunks(3).any(|pixel| pixel[0] < 128 && pixel[2] > 160),
            "{name} shows no first pattern"
        );
    }
    let mut named: Value = serde_json::from_slice(&fixture("result-named.json")).unwrap();
    named["note"] = "\"><b>look".into();
    server
        .get(&format!("/r/{}", server.share(named.to_string()).id()))
        .is(200, "and all of what they claim is true. “&quot;&gt;&lt;b&gt;look”");
    named["note"] = "x".repeat(2001).into();
    server.share(named.to_string()).is(400, "2,000 characters");
    server.get("/r/unknown/preview.png").is(404, "no such share");
}
