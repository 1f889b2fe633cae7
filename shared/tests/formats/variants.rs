//! One grid and one long table, saved in the many ways that people save them.

use crate::writers::{sheet, xlsx};
use crate::{described, read};

const GRID: &str = "café,oak,elm,ash\nKöln,1,0,1\nBonn,0,1,1\nMünster,1,1,0\nUlm,1,0,0";
const LONG: &str =
    "person,café,day\nZoë,Köln,2025-01-02\nBo,Bonn,2025-01-03\nZoë,Bonn,2025-01-02\nAl,Köln,2025-01-03";

type Rows = Vec<Vec<String>>;

/// The table itself, with a constant column at either end, with totals, and with a title.
fn arrangements(table: &str, totals: &str) -> Vec<Rows> {
    let cells = |line: &str| line.split(',').map(String::from).collect::<Vec<_>>();
    let rows: Rows = table.lines().map(cells).collect();
    let with_constant = |first: bool, value: &str| {
        let add = |(index, row): (usize, &Vec<String>)| {
            let mut row = row.clone();
            row.insert(if first { 0 } else { row.len() }, if index == 0 { "source" } else { value }.into());
            row
        };
        rows.iter().enumerate().map(add).collect()
    };
    let mut all: Vec<Rows> = [true, false]
        .into_iter()
        .flat_map(|first| ["field", "2025"].map(|value| with_constant(first, value)))
        .collect();
    all.push([rows.clone(), vec![cells(totals)]].concat());
    all.push([vec![cells("Survey of May"), Vec::new()], rows.clone()].concat());
    all.push(rows);
    all
}

fn savings(rows: &Rows) -> Vec<Vec<u8>> {
    let mut files = vec![xlsx(&[sheet(rows)])];
    for (separator, quote, ending) in [
        (",", "", "\n"),
        (";", "", "\r\n"),
        ("\t", "", "\r"),
        ("|", "", "\n"),
        (",", "\"", "\r\n"),
        (" ", "\"", "\n"),
    ] {
        let line = |row: &Vec<String>| {
            Vec::from_iter(row.iter().map(|cell| format!("{quote}{cell}{quote}"))).join(separator) + ending
        };
        let text: String = rows.iter().map(line).collect();
        files.push(text.chars().map(|char| char as u8).collect());
        files.push(format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect());
        files.push(text.into_bytes());
    }
    files
}

#[test]
fn every_way_gives_the_same_tensor() {
    for (table, totals) in
        [(GRID, "Total,3,2,2"), (GRID, ",3,2,2"), (GRID, "Mean,0.75,0.5,0.5"), (LONG, "Total,4,")]
    {
        let wanted = described(&read(table, "x.csv", "").unwrap());
        for rows in arrangements(table, totals) {
            for (way, file) in savings(&rows).into_iter().enumerate() {
                assert_eq!(
                    read(file, "x", "").map(|dataset| described(&dataset)).as_ref(),
                    Ok(&wanted),
                    "way {way} of {rows:?}"
                );
            }
        }
    }
}
