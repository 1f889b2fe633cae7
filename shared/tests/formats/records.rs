//! The formats that name their own columns, and bitmaps and zips.

use crate::writers::{gzip, zip};
use crate::{check, described, read, refuses, spelled};

#[test]
fn contexts() {
    check(&[
        ("B\n\n2\n3\n\n1\n0\nx\ny\nz\nX..\n?x.\n", "", "2x3 100?10 / 1|0 / x|y|z"),
        ("B\r\nbirds\r\n2\r\n1\r\n\r\nemu\r\nowl\r\nflies\r\n.\r\nX\r\n", "", "2x1 01 / emu|owl / flies"),
    ]);
    refuses("B\n\n2\n1\n\na\nb\nx\nX\n", "x.cxt", "", &["truncated"]);
    refuses("B\n\n9999999999\n9999999999\n\na\n", "x.cxt", "", &["lines, but 1 follow"]);
    refuses("B\n\n1\n2\n\na\nx\ny\nXo\n", "x.cxt", "", &["line 9", "\"o\""]);
}

#[test]
fn arff() {
    let head = "% pets\n@RELATION r\n@attribute 'is wet' {no,yes}\n@attribute b numeric\n@attribute c {t,f}\n@data\n";
    check(&[
        (&format!("{head}yes,0,t\n'no', ?, f % none\nno,1,t,{{2}}\n"), "", "3x3 1010?0011 /  / is wet|b|c"),
        (&format!("{head}{{0 yes}}\n{{2 f, 1 ?}}\n{{1 1}}, {{2}}\n"), "", "3x3 1010?0011 /  / is wet|b|c"),
        (
            "@relation r\n@attribute jam {t}\n@attribute tea {t}\n@data\nt,?\n?,?\n",
            "",
            "2x2 1000 /  / jam|tea",
        ),
        (
            "@relation r\n@attribute sky {sun,rain}\n@attribute air {hot,cold}\n@data\nsun,hot\nrain,hot\nsun,cold\n",
            "",
            "3x4 101001101001 /  / sky=sun|sky=rain|air=hot|air=cold",
        ),
    ]);
    refuses(format!("{head}yes,0\n"), "x", "", &["line 7 has 2 values"]);
    refuses(format!("{head}{{3 t}}\n"), "x", "", &["line 7", "count from 0"]);
    refuses(format!("{head}{{0 yes\n"), "x", "", &["line 7", "never closed"]);
}

#[test]
fn json() {
    let [one, two] =
        [r#"{"id": "a", "x": true, "in": {"y": 0}}"#, r#"{"in": {"y": 1}, "x": null, "id": "b"}"#];
    for text in [
        format!("[{one}, {two}]"),
        format!("{one}\n{two}\n"),
        format!(r#"{{"count": 2, "data": [{one}, {two}]}}"#),
    ] {
        check(&[(&text, "", "2x2 10?1 / a|b / x|in.y")]);
    }
    check(&[
        ("```json\n// mine\n[[1, 0], [0, 1]]\n```\n", "", "2x2 1001 /  /"),
        (r#"[["jam", "tea"], ["tea"], ["oats", "jam", "tea"]]"#, "", "3x3 101001111 /  / jam|oats|tea"),
        (
            r#"[{"who": "a", "tags": ["x, y", "z"]}, {"who": "b", "tags": ["z"]}, {"who": "c", "tags": []}]"#,
            "",
            "3x2 110100 / a|b|c / x, y|z",
        ),
        (
            r#"[{"who": "a", "v": 1.1}, {"who": "a", "v": 1.10}, {"who": "b", "v": 1.1}]"#,
            "",
            "2x2 1110 / a|b / 1.1|1.10",
        ),
    ]);
    refuses(format!("[{one}, {two}"), "x.json", "", &["not valid", "line 1"]);
    refuses(format!("[{one}, 3]"), "x.json", "", &["record 2"]);
    refuses(r#"{"x": [{"a": 1}], "y": [{"b": 0}]}"#, "x.json", "", &["not one table"]);
    refuses("[[[1]]]", "x.json", "", &["more than two dimensions"]);
    refuses(include_bytes!("../../../tests/fixtures/result-format-1.json"), "x.json", "", &["result"]);
}

#[test]
fn bitmaps() {
    for file in [&b"P1\n# mine\n9 2\n100000001\n0 1 0 0 0 0 0 0 0\n"[..], b"P4 9 2\n\x80\xff\x40\x00"] {
        assert_eq!(spelled(&read(file, "x", "").unwrap()), "2x9 100000001010000000");
    }
    check(&[("P1 1 1 0\nP2 0 1 1\n", "", "2x3 110011 / P1|P2")]);
    refuses(b"P4 9 2\n\x80", "x.pbm", "", &["truncated"]);
    refuses(b"P4 90000 90000\n\0", "x.pbm", "", &["limit of 2 billion"]);
}

#[test]
fn zips() {
    let table = |cells: &str| format!("who,a,b\nann,{cells}\nbo,0,1\n").into_bytes();
    let one = zip(&[
        ("d/README.txt", b"hello".to_vec()),
        ("__MACOSX/d/._t", vec![0]),
        ("d/t.csv.gz", gzip(&table("1,0"))),
    ]);
    assert_eq!(described(&read(&one, "x.zip", "").unwrap()), "2x2 1001 / ann|bo / a|b");
    let two = zip(&[("a.csv", table("1,0")), ("b.csv", table("1,1"))]);
    refuses(&two, "x.zip", "", &["2 files", "--variable b.csv"]);
    assert_eq!(spelled(&read(&two, "x.zip", r#""variable": "b.csv""#).unwrap()), "2x2 1101");
    refuses(zip(&[("in.zip", one)]), "x.zip", "", &["within a zip"]);
}

#[test]
fn repeated_entries_are_summed() {
    let head = "%%MatrixMarket matrix coordinate real symmetric\n2 2 3\n";
    check(&[
        (&format!("{head}2 1 1\n2 1 1\n1 1 1\n"), r#""threshold": 1"#, "2x2 0110 /  /"),
        (&format!("{head}2 1 1\n2 1 -1\n1 1 1\n"), "", "2x2 1000 /  /"),
        (&format!("{head}2 1 9\n2 2 1\n1 1 1\n"), r#""missing": ["9"]"#, "2x2 1??1 /  /"),
    ]);
}
