//! The formats of particular fields, and folders.

use shared::formats::folder_entry;

use crate::writers::{gzip, zip};
use crate::{described, read, refuses};

fn reads(bytes: impl AsRef<[u8]>, name: &str, options: &str, wanted: &str) {
    let shown = String::from_utf8_lossy(bytes.as_ref()).into_owned();
    assert_eq!(
        read(bytes, name, options).map(|dataset| described(&dataset)).as_deref(),
        Ok(wanted),
        "{shown}"
    );
}

fn folder(files: &[(&str, Vec<u8>)]) -> Vec<u8> {
    let packed = |(path, bytes): &(&str, Vec<u8>)| {
        let [before, after] = folder_entry(path, bytes.len() as u64);
        [before, bytes.clone(), after].concat()
    };
    files.iter().flat_map(packed).collect()
}

#[test]
fn gene_sets_and_mutations() {
    let sets = "ONE\tna\tB\tA\nTWO\t\tB\t\t\nNONE\tempty, so far\n";
    reads(sets, "x.gmt", "", "3x2 110100 / ONE|TWO|NONE / A|B");
    reads("ONE\thttp://a\tB\tA\nTWO\thttp://b\tB\n", "x.txt", "", "2x2 1101 / ONE|TWO / A|B");
    refuses("ONE na A B\n", "x.gmt", "", &["line 1", "tabs"]);
    let calls = "#version 2.4\nHugo_Symbol\tCenter\tVariant_Classification\tTumor_Sample_Barcode\nTP53\t\tSilent\ts1\nKRAS\tx\tMissense\ts2\nTP53\t\tMissense\ts2\n";
    reads(calls, "x.maf", "", "2x2 1101 / TP53|KRAS / s1|s2");
    let missense = r#""where": [{"column": "Variant_Classification", "values": ["Missense"]}]"#;
    reads(calls, "data_mutations.txt", missense, "2x1 11 / KRAS|TP53 / s2");
    reads(
        "@CONVERTED_FROM_TEXT\n@ITEM=1=rye bread\n@ITEM=2=jam\n1 2\n2\n",
        "x.txt",
        "",
        "2x2 1110 /  / jam|rye bread",
    );
}

#[test]
fn biom() {
    let biom = |kind: &str, shape: &str, data: &str| {
        let [rows, columns] = [["o1", "o2"], ["mud", "sand"]]
            .map(|ids| ids.map(|id| format!(r#"{{"id": "{id}", "metadata": null}}"#)).join(","));
        format!(
            r#"{{"rows": [{rows}], "columns": [{columns}], "matrix_type": "{kind}", "shape": {shape}, "data": {data}}}"#
        )
    };
    let wanted = "2x2 0110 / o1|o2 / mud|sand";
    reads(
        biom("sparse", "[2, 2]", "[[0, 1, 5.0], [1, 0, 3], [1, 1, 1]]"),
        "x.biom",
        r#""threshold": 2"#,
        wanted,
    );
    reads(biom("dense", "[2, 2]", "[[0, 5], [3, 0]]"), "x.json", "", wanted);
    refuses(biom("sparse", "[2, 2]", "[[2, 0, 1]]"), "x.biom", "", &["entry 1", "outside"]);
    refuses(biom("sparse", "[2, 3]", "[]"), "x.biom", "", &["2 × 3", "2 columns"]);
    refuses(biom("dense", "[2, 2]", "[[0, 1]]"), "x.biom", "", &["2 rows"]);
    refuses(b"\x89HDF\r\n", "x.biom", "", &["BIOM 2", "--to-json"]);
}

#[test]
fn a_matrix_takes_the_labels_beside_it() {
    let matrix = b"%%MatrixMarket matrix coordinate integer general\n2 2 2\n1 2 4\n2 1 1\n".to_vec();
    let (genes, cells) = (b"E1\tACTB\nE2\tCD4\n".to_vec(), b"AA-1\nCC-1\n".to_vec());
    let long = "very_long_".repeat(20);
    let paths =
        ["matrix.mtx.gz", "features.tsv.gz", "barcodes.tsv.gz"].map(|name| format!("{long}/GSM1_{name}"));
    let new = Vec::from_iter(
        paths.iter().map(String::as_str).zip([&matrix, &genes, &cells].map(|bytes| gzip(bytes))),
    );
    let old = [
        ("genes.tsv", genes),
        ("barcodes.tsv", cells),
        ("matrix.mtx", matrix),
        ("summary.html", b"<html>".to_vec()),
    ];
    for bytes in [zip(&new), folder(&new), gzip(&folder(&old)), zip(&old)] {
        reads(bytes, "x", "", "2x2 0110 / ACTB|CD4 / AA-1|CC-1");
    }
    let short = [old[0].clone(), ("barcodes.tsv", b"AA-1\n".to_vec()), old[2].clone()];
    refuses(folder(&short), "x", "", &["2 cells", "1 lines"]);
    refuses(&folder(&old)[..1540], "x", "", &["truncated"]);
    let two =
        [("a.csv", b"1,0\n0,1\n".to_vec()), ("b.csv", b"1,1\n0,1\n".to_vec()), ("c.txt", b"Notes".to_vec())];
    refuses(folder(&two), "x", "", &["3 files", "--variable a.csv] [Read \"b.csv\": --variable b.csv] [see"]);
}

#[test]
fn json_in_every_layout() {
    let layouts = [
        r#"{"a": {"ann": 1, "bo": 0, "cy": 1}, "b": {"ann": 0, "bo": 1, "cy": 1}}"#,
        r#"{"ann": {"a": true, "b": false}, "bo": {"a": false, "b": true}, "cy": {"a": true, "b": true}}"#,
        r#"{"ann": {"a": true}, "bo": {"b": true}, "cy": {"a": true, "b": true}}"#,
        r#"{"columns": ["a", "b"], "index": ["ann", "bo", "cy"], "data": [[1, 0], [0, 1], [1, 1]]}"#,
        r#"{"who": {"0": "ann", "1": "bo", "2": "cy"}, "a": {"0": 1, "1": 0, "2": 1}, "b": {"0": 0, "1": 1, "2": 1}}"#,
        r#"{"who": ["ann", "bo", "cy"], "a": [1, 0, 1], "b": [0, 1, 1]}"#,
        r#"{"ann": ["a"], "bo": ["b"], "cy": ["a", "b"]}"#,
        r#"{"version": 2, "users": {"ann": ["a"], "bo": ["b"], "cy": ["a", "b"]}}"#,
        r#"{"who": {"0": "ann", "1": "bo", "2": "cy", "3": "cy"}, "item": {"0": "a", "1": "b", "2": "a", "3": "b"}}"#,
    ];
    layouts.into_iter().for_each(|json| reads(json, "x.json", "", "3x2 100111 / ann|bo|cy / a|b"));
    reads(r#"{"u": [3, 7], "v": [7, 9], "w": []}"#, "x.json", "", "3x3 110011000 / u|v|w / 3|7|9");
    refuses(r#"{"u": ["a"], "u": ["b", "c"]}"#, "x.json", "", &["\"u\" comes twice"]);
    refuses(r#"{"columns": ["a", "b"], "data": [[1, 0], [1]]}"#, "x.json", "", &["record 2"]);
}

#[test]
fn what_only_poses_as_a_workbook_is_named() {
    refuses("<html><table><tr><td>1</td></tr></table></html>", "x.xls", "", &["HTML", "save it as"]);
    refuses(zip(&[("xl/workbook.bin", vec![0])]), "x.xlsb", "", &[".xlsb", "save it as"]);
}
