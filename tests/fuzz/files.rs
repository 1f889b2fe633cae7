//! Every file reader. The first byte picks the file's name and the options, and `FUZZ_FORMAT` a format to dwell on.
#![no_main]

use std::io::{Cursor, Write};

use shared::formats::{self, Recipe};

const OPTIONS: [&str; 19] = [
    "",
    r#""threshold": 0.5"#,
    r#""columns": ["2", "1"], "bins": [{"column": "1", "width": 3600}]"#,
    r#""layout": "grid", "header": "yes""#,
    r#""layout": "long", "header": "no", "modes": ["2", "1"]"#,
    r#""layout": "baskets""#,
    r#""shape": [2, 3, 2], "variable": "1""#,
    r#""layout": "sets""#,
    r#""missing": ["", "3", "-"]"#,
    r#""same_set": ["1,2"], "undirected": true"#,
    r#""roles": [{"columns": "1", "role": "label"}]"#,
    r#""roles": [{"columns": "2-3", "role": "category"}, {"columns": "3", "role": "list"}]"#,
    r#""roles": [{"columns": "1", "role": "mode"}, {"columns": "2", "role": "flag"}]"#,
    r#""roles": [{"columns": "1", "role": "value"}], "bins": [{"column": "2", "width": "month"}]"#,
    r#""columns": ["1-3"], "bins": [{"column": "2", "width": "weekday"}], "missing": [""]"#,
    r#""yes": ["1", "Yes", "a"]"#,
    r#""yes": ["*"], "no": ["-"]"#,
    r#""no": ["2"], "threshold": 1"#,
    r#""where": [{"column": "2", "values": ["a", "1", ""]}]"#,
];

/// Puts what is inside a container into one, as no mutation would keep its checksums and tables right.
fn wrapped(format: &str, bytes: &[u8]) -> std::io::Result<Vec<u8>> {
    Ok(match format {
        "ods" => {
            let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
            let stored =
                zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
            archive.start_file("content.xml", stored)?;
            archive.write_all(bytes)?;
            archive.finish()?.into_inner()
        }
        "xls" => {
            let mut file = cfb::CompoundFile::create(Cursor::new(Vec::new()))?;
            file.create_stream("Workbook")?.write_all(bytes)?;
            file.into_inner().into_inner()
        }
        // Files with a mark between them, under the names that belong together.
        "tenx" | "parts" => {
            let (names, mark): (&[&str], &[u8]) = match format {
                "tenx" => (&["matrix.mtx", "features.tsv", "barcodes.tsv"], b"\0"),
                _ => (&["k=a/0.parquet", "k=b%20/1.parquet"], b"NEXT"),
            };
            let (mut folder, mut rest) = (Vec::new(), bytes);
            for name in names {
                let end = rest.windows(mark.len()).position(|window| window == mark).unwrap_or(rest.len());
                let [before, after] = formats::folder_entry(name, end as u64);
                folder.extend([&before, &rest[..end], &after].concat());
                rest = rest.get(end + mark.len()..).unwrap_or_default();
            }
            folder
        }
        _ => bytes.to_vec(),
    })
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&choice, bytes)) = input.split_first() else { return };
    let format = std::env::var("FUZZ_FORMAT").unwrap_or_default();
    let options = OPTIONS.get(usize::from(choice >> 2)).unwrap_or(&"");
    let recipe: Recipe = serde_json::from_str(&format!("{{{options}}}")).unwrap();
    let name = match format.as_str() {
        "" | "files" => ["x", "x.tns", "x.dat", "x.mat"][usize::from(choice & 3)].to_owned(),
        format => format!("x.{format}"),
    };
    let bytes = wrapped(&format, bytes).unwrap();
    let (data, notes) = formats::open(&bytes, &name, &recipe);
    for remark in data.as_ref().err().into_iter().chain(&notes.notices) {
        assert!(!remark.to_string().contains('\n'));
    }
    let Ok(data) = data else { return };
    assert_eq!(data.modes.len(), data.tensor.shape().len());
    for (mode, &size) in data.modes.iter().zip(data.tensor.shape()) {
        assert!(mode.labels.as_ref().is_none_or(|labels| labels.len() == size));
    }
    if let Some(recorded) = data.recipe.as_ref().filter(|_| notes.excerpt.is_some()) {
        let again = formats::open(&bytes, &name, recorded)
            .0
            .unwrap_or_else(|refusal| panic!("{}: {refusal}", recorded.flags()));
        assert!(
            again.tensor == data.tensor && again.modes == data.modes,
            "{} reads otherwise",
            recorded.flags()
        );
    }
});
