//! A random tensor, written in each format, reads back the same.

use proptest::prelude::*;
use shared::bits::{BitTensor, Cells};
use shared::formats::export;
use shared::random::Random;
use shared::run::Document;

use crate::writers::*;
use crate::{labels, read};

/// Its first row is all ones and so is its last cell, so that no format loses a line, and it has a zero.
fn random_cells(shape: &[usize], missing: bool, seed: u64) -> Cells {
    let (mut random, len) = (Random::new(seed), shape.iter().product::<usize>());
    let kept = |at: usize| at < len / shape[0] || at >= len - 2;
    let ones = BitTensor::from_fn(shape, |at| at != len - 2 && (kept(at) || random.chance(0.5)));
    Cells::new(ones, missing.then(|| BitTensor::from_fn(shape, |at| kept(at) || random.chance(0.8))))
}

fn listed(cells: &Cells, separator: &str, keep: impl Fn(f64) -> bool) -> Vec<String> {
    let indices = |at| {
        cells
            .ones()
            .coordinates(at)
            .iter()
            .map(|index| format!("{}{separator}", index + 1))
            .collect::<String>()
    };
    (0..cells.ones().len())
        .filter(|&at| keep(number(cells, at)))
        .map(|at| format!("{}{}\n", indices(at), number(cells, at)))
        .collect()
}

fn files(cells: &Cells) -> Vec<(&'static str, Vec<u8>)> {
    let (shape, entries) = (cells.shape(), listed(cells, " ", |value| value != 0.0));
    let sizes: String = shape.iter().map(|size| format!("{size} ")).collect();
    let names: String = (0..shape.len()).map(|mode| format!("mode {mode},")).collect();
    let mut files = vec![
        ("c.npy", export::npy(cells)),
        ("fortran.npy", npy("'>f8'", true, shape, &column_major(cells))),
        (
            "two.npz",
            zip(&[("counts.npy", npy("'|u1'", false, &[40, 40], &[7; 1600])), ("x.npy", export::npy(cells))]),
        ),
        ("x.mat", mat(cells)),
        ("x.tns", entries.concat().into()),
        (
            "toolbox.txt",
            format!("sptensor\n{}\n{sizes}\n{}\n{}", shape.len(), entries.len(), entries.concat()).into(),
        ),
        ("long.csv", format!("{names}value\n{}", listed(cells, ",", |_| true).concat()).into()),
    ];
    if shape.len() == 2 {
        files.push((
            "x.mtx",
            format!(
                "%%MatrixMarket matrix coordinate real general\n{sizes}{}\n{}",
                entries.len(),
                entries.concat()
            )
            .into(),
        ));
    }
    files
}

proptest! {
    #[test]
    fn tensors(shape in prop::collection::vec(3..7usize, 2..5), missing: bool, seed: u64) {
        let cells = random_cells(&shape, missing, seed);
        for (name, bytes) in files(&cells) {
            prop_assert_eq!(&read(&bytes, name, "").map_err(|refusal| TestCaseError::fail(format!("{name}: {refusal}")))?.cells, &cells, "{}", name);
            prop_assert_eq!(&read(gzip(&bytes), &format!("{name}.gz"), "").unwrap().cells, &cells);
        }
    }

    #[test]
    fn grids(rows in 3..9usize, columns in 3..9usize, style: [u8; 4], [missing, header, labelled, title]: [bool; 4], seed: u64) {
        let cells = random_cells(&[rows, columns], missing, seed);
        let words = [["0", "1", "NA"], ["no", "YES", "n/a"], ["False", "True", "?"], ["0.0", "1.0", "nan"], ["f", "t", "NaN"]][usize::from(style[0]) % 5];
        let row = |row: usize| labelled.then(|| format!("é{row}")).into_iter().chain((0..columns).map(|column| words[cells.get(row * columns + column).map_or(2, usize::from)].to_owned())).collect();
        let names = header.then(|| labelled.then(|| "site".to_owned()).into_iter().chain((0..columns).map(|column| format!("c{column}"))).collect());
        let table: Vec<Vec<String>> = title.then(|| vec!["Survey".to_owned()]).into_iter().chain(names).chain((0..rows).map(row)).collect();
        let (separator, ending) = ([",", ";", "\t", " ", " , "][usize::from(style[1]) % 5], ["\n", "\r\n", "\r", "\n\n"][usize::from(style[2]) % 4]);
        let text: String = table.iter().map(|row| row.join(separator) + ending).collect();
        let bytes: Vec<u8> = match style[3] % 5 {
            0 => text.into(),
            1 => format!("\u{feff}{text}").into(),
            2 => format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
            3 => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            _ => xlsx(&[sheet(&table)]),
        };
        let dataset = read(bytes, "x", "").map_err(TestCaseError::fail)?;
        prop_assert_eq!(&dataset.cells, &cells);
        prop_assert_eq!((labels(&dataset, 0).starts_with("é0|é1"), labels(&dataset, 1).starts_with("c0|c1")), (labelled, header));
    }

    #[test]
    fn baskets(rows in 4..9usize, columns in 3..9usize, seed: u64) {
        let cells = random_cells(&[rows, columns], false, seed);
        let basket = |row: usize| (0..columns).filter(|column| cells.ones().get(row * columns + column)).map(|column| format!("{} ", 5 * column + 2)).collect::<String>() + "\n";
        prop_assert_eq!(read((0..rows).map(basket).collect::<String>(), "x.dat", "").unwrap().cells, cells);
    }

    #[test]
    fn damaged_files_never_panic(seed: u64) {
        let mut random = Random::new(seed);
        let others = [("x.xlsx", xlsx(&[sheet(&vec![vec!["1".into(); 3]; 3])])), ("x.json", include_bytes!("../../../tests/fixtures/result-format-1.json").to_vec())];
        for (name, mut bytes) in files(&random_cells(&[3, 4], true, seed)).into_iter().chain(others) {
            for _ in 0..=random.below(3) {
                let at = random.below(bytes.len());
                bytes[at] = [random.word() as u8, b'9', b',', b'\n', b'"', 0xff][random.below(6)];
            }
            bytes.truncate(bytes.len() - random.below(2) * random.below(bytes.len()));
            let refusal = if name == "x.json" { Document::parse(&bytes).map(|result| result.network.contract()).err() } else { read(bytes, name, "").err() };
            prop_assert!(refusal.is_none_or(|line| !line.contains('\n')));
        }
    }
}
