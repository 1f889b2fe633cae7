//! Tables as people write them.

use crate::{labels, read, spelled};

/// Each case is a text, its options, its cells, and its first mode's labels.
fn check(cases: &[(&str, &str, &str, &str)]) {
    for &(text, options, cells, first_labels) in cases {
        let dataset = read(text, "x.txt", options).unwrap_or_else(|refusal| panic!("{text:?}: {refusal}"));
        assert_eq!(
            (spelled(&dataset).as_str(), labels(&dataset, 0).as_str()),
            (cells, first_labels),
            "{text:?}"
        );
    }
}

#[test]
fn grids() {
    check(&[
        ("2 3\n1 0 1\n0 1 1\n", "", "2x3 101011", ""),
        ("2 2\n1 0\n0 1\n", "", "2x2 1001", ""),
        ("101\n0?1\n", "", "2x3 1010?1", ""),
        ("```csv\n１,0\n0,1\n```\n", "", "2x2 1001", ""),
        ("-1 1\n1 -1\n", "", "2x2 0110", ""),
        ("1,0;0,0\n0,0;1,0\n", "", "2x2 1001", ""),
        ("1,0 0,0\n0,0 1,0\n", "", "2x2 1001", ""),
        ("x,y\n0,1\n1,1\n", "", "2x2 0111", ""),
        ("0,1,2\n0,1,1\n1,1,0\n", "", "2x3 011110", ""),
        (",0,1\n0,1,1\n1,0,1\n", "", "2x2 1101", "0|1"),
        ("a b\n1 1 0\n2 NA 1\n", "", "2x2 10?1", "1|2"),
        ("id,2019,2020\n7,1,0\n9,0,1\n", "", "2x2 1001", "7|9"),
        ("who,a,b\nann,✓,\nbo,,\ncy,x,X\n", "", "3x2 100011", "ann|bo|cy"),
        ("who\ta\tb\nann\tx\nbo\ncy\t\tx\n", "", "3x2 100001", "ann|bo|cy"),
        ("x,,x\n,,\n,x,\n", "", "3x3 101000010", ""),
        ("who,a,b\nann,1,\nbo,0,1\n", "", "2x2 1?01", "ann|bo"),
        (
            "# a note, with commas, here\ntag,a,b\n#rust,1,0\ngo,0,1\n#zig,1,1\n",
            "",
            "3x2 100111",
            "#rust|go|#zig",
        ),
        ("1,0,1\n#0,0,0\n0,1,1\n", "", "2x3 101011", ""),
        ("My own survey\n\nwho,a,b\n\"Lee, Ann\",y,n\nBo,n,y\n\nSource: me\n", "", "2x2 1001", "Lee, Ann|Bo"),
        ("sep=;\na;b\n1;0\na;b\n0;1\n", "", "2x2 1001", ""),
        ("who,a,b,c\nann,0.2,7,1\nbo,3,0,0.5\n", r#""threshold": 0.5"#, "2x3 011100", "ann|bo"),
        (
            "who,age,a,b,c\nann,31,1,0,1\nbo,45,0,1,1\n",
            r#""columns": ["who", "B", "3"]"#,
            "2x2 0110",
            "ann|bo",
        ),
        ("1 0 1 1\n0 0 1 0\n", r#""shape": [2, 2, 2], "modes": ["3", "1", "2"]"#, "2x2x2 11010100", ""),
    ]);
}

#[test]
fn long_tables() {
    check(&[
        ("b,x1\na,x2\nb,x2\n", "", "2x2 1101", "b|a"),
        ("10 2\n9 2\n10 3\n", "", "2x2 1011", "9|10"),
        ("source,target\nann,bo\ncy,di\n", "", "2x2 1001", "ann|cy"),
        ("g,t,on\ng1,liver,1\ng1,lung,0\ng2,lung,NA\n", "", "2x2 100?", "g1|g2"),
        ("g,t,level\ng1,liver,5.5\ng1,lung,0.1\ng2,lung,9\n", r#""threshold": 1"#, "2x2 1001", "g1|g2"),
        (",who,where\n0,ann,gym\n1,bo,pub\n2,ann,pub\n", "", "2x2 1101", "ann|bo"),
        ("day,who\n13/01/2024,a\n02/01/2024,b\n", "", "2x2 0110", "2024-01-02|2024-01-13"),
        ("day,who\n1/13/24,a\n1/2/24,b\n", "", "2x2 0110", "2024-01-02|2024-01-13"),
        ("day;who\n13 Jan 2024;a\n2.1.2024;b\nJanuary 13, 2024;b\n", "", "2x2 0111", "2024-01-02|2024-01-13"),
        (
            "day,who\n03/01/2024,a\n02/01/2024,b\n",
            r#""dates": "month-first""#,
            "2x2 0110",
            "2024-02-01|2024-03-01",
        ),
        (
            "at,who\n2024-01-02T09:59:00Z,a\n2024-01-02 9:05 AM,b\n2024-01-02 10:00,a\n",
            r#""bins": [{"column": "at", "width": 3600}]"#,
            "2x2 1110",
            "2024-01-02 09:00:00|2024-01-02 10:00:00",
        ),
        (
            "who,age\na,31\nb,39\na,40\n",
            r#""columns": ["age", "who"], "bins": [{"column": "2", "width": 10}]"#,
            "2x2 1110",
            "30|40",
        ),
        ("9007199254740993 5\n9007199254740992 6\n", "", "2x2 0110", "9007199254740992|9007199254740993"),
        ("who,where\nAnn,cafe\u{301}\nann,gym\nｂo,café\nbo,gym\n", "", "2x2 1111", "Ann|ｂo"),
        ("ANN,GYM\nann,pub\nbo,pub\n", "", "2x2 1101", "ANN|bo"),
        ("who,where\nAnn,gym\nann,pub\nAnn,pub\n", r#""keep_case": true"#, "2x2 1101", "Ann|ann"),
        ("milk,tea\ntea\n", r#""layout": "baskets""#, "2x2 1101", ""),
    ]);
}

#[test]
fn legacy_code_pages_keep_their_letters() {
    assert_eq!(
        labels(&read(b"Stadt;a;b\nK\xf6ln;1;0\nM\xfcnchen;0;1\n", "x.csv", "").unwrap(), 0),
        "Köln|München"
    );
    assert_eq!(
        labels(&read(b"\xe4\xe0;1;0\nb;0;1\n", "x.csv", r#""encoding": "windows-1251""#).unwrap(), 0),
        "да|b"
    );
}
