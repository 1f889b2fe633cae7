//! Each refusal names its cause, and the option that settles it.

use crate::refuses;
use crate::writers::{gzip, npy, zip};

#[test]
fn text() {
    let cases: [(&str, &[&str]); 18] = [
        (" \n\n", &["empty"]),
        ("1,0,1\n0,1\n1,1,0\n", &["line 2", "2 cells"]),
        ("a,b,c\n1,0,1\n0,maybe,1\n1,1,0\n", &["line 3, column 2", "maybe"]),
        ("1,0,1\n0,2,1\n1,1,0\n", &["line 2, column 2", "--threshold"]),
        ("inf,0,1\n0,1,1\n1,1,0\n", &["line 1, column 1", "inf"]),
        ("1,oops,1\n0,1,1\n1,1,0\n", &["line 1, column 2", "oops"]),
        ("a,b,c\n#DIV/0!,0,1\n0,1,1\n1,1,0\n", &["line 2, column 1"]),
        ("a,b,c\nkg,m,s\n1,0,1\n0,1,1\n1,1,0\n", &["line 2", "kg"]),
        ("site,oak,elm\n", &["empty below its header"]),
        ("who,a,b\nann,1,0\nbo\x1b,0,1\ncy,1,1\n", &["line 3", "control character"]),
        ("3 3\n1 0 1\n0 1 1\n", &["line 1", "3 × 3"]),
        ("0.31 0.72\n0.15 0.98\n", &["--threshold", "--bin"]),
        ("ann,gym\nbo,pub\n", &["--header"]),
        ("day,who\n03/01/2024,a\n02/01/2024,b\n", &["line 2", "--dates"]),
        ("who,where\nann,gym\nann,\nbo,gym\n", &["line 3", "blank"]),
        ("who,a,b\n\"ann,1,0\nbo,0,1\n", &["line 2", "quotation"]),
        ("%%MatrixMarket matrix coordinate pattern general\n2 2 3\n1 1\n", &["truncated"]),
        ("%%MatrixMarket matrix coordinate pattern general\n2 2 1\n3 1\n", &["line 3", "outside"]),
    ];
    cases.into_iter().for_each(|(text, words)| refuses(text, "x.csv", "", words));
    refuses("a,b\n1,0\n0,1\n", "x.csv", r#""columns": ["c"]"#, &["no column \"c\"", "\"a\", \"b\""]);
    refuses(b"who,a,b\nR\xc3\xa9my,1,0\nZo\xc3\xab\xff,0,1\n", "x.csv", "", &["line 3", "--encoding"]);
    let visits: String = (0..12)
        .map(|row| {
            format!("p{},d{},{}\n", row % 3, row / 3, if row == 7 { "yse" } else { ["no", "yes"][row % 2] })
        })
        .collect();
    refuses(visits, "x.csv", "", &["line 8, column 3", "yse"]);
    refuses("1 0\n0 1\n", "x.csv", r#""shape": [3, 2]"#, &["6 cells", "has 4"]);
    refuses(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "x.png", "", &["not a format"]);
}

#[test]
fn arrays() {
    refuses(npy("'|O'", false, &[2, 2], b"pickle"), "x.npy", "", &["pickled"]);
    refuses(npy("[('a', '<i4')]", false, &[2, 2], &[0; 16]), "x.npy", "", &["structured"]);
    refuses(npy("'|u1'", false, &[2, 2], &[0, 1, 5, 9]), "x.npy", "", &["5, 9", "--threshold"]);
    refuses(npy("'|b1'", false, &[4], &[0; 4]), "x.npy", "", &["dimension", "--shape"]);
    refuses(npy("'|b1'", false, &[2, 2], &[0; 3]), "x.npy", "", &["truncated"]);
    refuses(npy("'|b1'", false, &[2, 0], &[]), "x.npy", "", &["empty"]);
    refuses(&gzip(b"1 0\n0 1\n")[..15], "x.gz", "", &["damaged or truncated"]);
    refuses([&[b' '; 124][..], b"\x00\x02IM"].concat(), "x.mat", "", &["7.3", "-v7"]);
    refuses([0; 200], "x.mat", "", &["v4", "-v7"]);
}

#[test]
fn limits() {
    refuses(npy("'|b1'", false, &[1 << 40, 1 << 40], &[]), "x.npy", "", &["limit of 2 billion"]);
    refuses(npy("'|b1'", false, &[1; 33], &[1]), "x.npy", "", &["limit of 32"]);
    refuses("1 1 1 1\n90000 90000 90000 1\n", "x.tns", "", &["limit of 2 billion"]);
    refuses("1 20000000 1\n", "x.tns", "", &["limit of 16777216"]);
    refuses(
        (2..60_000).map(|row| format!("{row},{row}\n")).collect::<String>(),
        "x.csv",
        "",
        &["limit", "--bin"],
    );
    refuses(gzip(&vec![0; 1 << 22]).repeat(520), "x.gz", "", &["limit of 2.1 GB"]);
}

#[test]
fn a_limit_is_named_as_soon_as_a_header_shows_it() {
    let array = npy("'|b1'", false, &[2001, 1000, 1000], &[]);
    let list = b"%%MatrixMarket matrix coordinate pattern general\n99999 99999 100000001\n1 1\n".to_vec();
    for (start, name, limit) in [(array, "x.npy", "2 billion"), (list, "x.mtx", "100 million")] {
        assert!(shared::formats::check_start(&start, &Default::default()).unwrap_err().contains(limit));
        refuses(zip(&[(name, start)]), "x.zip", "", &[limit]);
    }
    let small = npy("'|b1'", false, &[2000, 1000, 1000], &[]);
    assert_eq!(shared::formats::check_start(&small, &Default::default()), Ok(()));
}
