use std::io::Write;

use shared::bits::Cells;

pub fn number(cells: &Cells, at: usize) -> f64 {
    cells.get(at).map_or(f64::NAN, f64::from)
}

pub fn npy(descr: &str, fortran: bool, shape: &[usize], data: &[u8]) -> Vec<u8> {
    let sizes: String = shape.iter().map(|size| format!("{size},")).collect();
    let header = format!(
        "{{'descr': {descr}, 'fortran_order': {}, 'shape': ({sizes})}}\n",
        if fortran { "True" } else { "False" }
    );
    [b"\x93NUMPY\x01\x00", &(header.len() as u16).to_le_bytes()[..], header.as_bytes(), data].concat()
}

/// Big-endian doubles, the first index running fastest.
pub fn column_major(cells: &Cells) -> Vec<u8> {
    let reversed = cells.rearranged(|tensor| tensor.permuted(&Vec::from_iter((0..tensor.order()).rev())));
    (0..cells.ones().len()).flat_map(|at| number(&reversed, at).to_be_bytes()).collect()
}

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

pub fn zip(files: &[(&str, Vec<u8>)]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, bytes) in files {
        archive.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// A big-endian, compressed MATLAB file.
pub fn mat(cells: &Cells) -> Vec<u8> {
    let element = |kind: u32, data: &[u8]| {
        [
            &kind.to_be_bytes()[..],
            &(data.len() as u32).to_be_bytes(),
            data,
            &[0; 8][..data.len().wrapping_neg() % 8],
        ]
        .concat()
    };
    let shape: Vec<u8> = cells.shape().iter().flat_map(|&size| (size as i32).to_be_bytes()).collect();
    let array = [
        element(6, &[0, 0, 0, 6, 0, 0, 0, 0]),
        element(5, &shape),
        element(1, b"X"),
        element(9, &column_major(cells)),
    ]
    .concat();
    let mut encoder = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(&element(14, &array)).unwrap();
    let packed = encoder.finish().unwrap();
    [&[b' '; 124][..], b"\x01\x00MI", &15u32.to_be_bytes(), &(packed.len() as u32).to_be_bytes(), &packed]
        .concat()
}

/// A workbook whose sheets hold cells as (reference, text).
pub fn xlsx(sheets: &[Vec<(String, String)>]) -> Vec<u8> {
    let each = |line: &dyn Fn(usize) -> String| (0..sheets.len()).map(line).collect::<String>();
    let office = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let listed = each(&|at| format!(r#"<sheet name="Sheet{at}" sheetId="{at}" r:id="s{at}"/>"#));
    let linked = each(&|at| {
        format!(r#"<Relationship Id="s{at}" Type="{office}/worksheet" Target="worksheets/{at}.xml"/>"#)
    });
    let mut files = vec![
        (
            "_rels/.rels".to_owned(),
            format!(
                r#"<Relationships><Relationship Id="w" Type="{office}/officeDocument" Target="xl/workbook.xml"/></Relationships>"#
            ),
        ),
        (
            "xl/workbook.xml".into(),
            format!(r#"<workbook xmlns:r="{office}"><sheets>{listed}</sheets></workbook>"#),
        ),
        ("xl/_rels/workbook.xml.rels".into(), format!("<Relationships>{linked}</Relationships>")),
    ];
    for (at, cells) in sheets.iter().enumerate() {
        let cells: String = cells
            .iter()
            .map(|(place, text)| {
                format!(r#"<row><c r="{place}" t="inlineStr"><is><t>{text}</t></is></c></row>"#)
            })
            .collect();
        files.push((
            format!("xl/worksheets/{at}.xml"),
            format!("<worksheet><sheetData>{cells}</sheetData></worksheet>"),
        ));
    }
    zip(&files.iter().map(|(name, text)| (name.as_str(), text.clone().into_bytes())).collect::<Vec<_>>())
}

pub fn sheet(rows: &[Vec<String>]) -> Vec<(String, String)> {
    let cells = |(row, cells): (usize, &Vec<String>)| {
        cells
            .iter()
            .zip('B'..)
            .map(|(text, column)| (format!("{column}{}", row + 2), text.clone()))
            .collect::<Vec<_>>()
    };
    rows.iter().enumerate().flat_map(cells).collect()
}
