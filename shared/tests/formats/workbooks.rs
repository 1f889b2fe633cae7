//! Sheets, merged cells and formulas. `tests/integration` reads what other libraries write.

use crate::writers::{sheet, xlsx, zip};
use crate::{described, read, refuses, spelled};

#[test]
fn a_workbooks_grid_beats_its_longer_notes() {
    let rows = |text: &str| {
        sheet(&text.lines().map(|line| line.split(',').map(String::from).collect()).collect::<Vec<_>>())
    };
    let workbook =
        xlsx(&[rows("name,means\na,apples\nb,bread\nc,cheese\nd,dates"), rows("who,a,b\nann,1,0\nbo,0,1")]);
    assert_eq!(spelled(&read(&workbook, "x.xlsx", "").unwrap()), "2x2 1001");
    assert_eq!(read(&workbook, "x.xlsx", r#""variable": "sheet0""#).unwrap().cells.shape(), [4, 4]);
    let distant = xlsx(&[vec![("A1".into(), "x".into()), ("XFD1048576".into(), "x".into())]]);
    assert_eq!(spelled(&read(distant, "x.xlsx", "").unwrap()), "2x2 1001");
}

fn ods(tables: &str) -> Vec<u8> {
    let hiding =
        r#"<style:style style:name="h"><style:table-properties table:display="false"/></style:style>"#;
    zip(&[(
        "content.xml",
        format!("<office:document-content>{hiding}{tables}</office:document-content>").into_bytes(),
    )])
}

fn table(attributes: &str, rows: &[&str]) -> String {
    let cell = |cell: &str| match cell.split_once('@') {
        Some(("", attributes)) => format!("<table:table-cell {attributes}/>"),
        Some((text, attributes)) => {
            format!("<table:table-cell {attributes}><text:p>{text}</text:p></table:table-cell>")
        }
        None => format!("<table:table-cell><text:p>{cell}</text:p></table:table-cell>"),
    };
    let row = |row: &&str| {
        let (cells, attributes) = row.split_once(" * ").unwrap_or((row, ""));
        format!(
            "<table:table-row {attributes}>{}</table:table-row>",
            cells.split(',').map(cell).collect::<String>()
        )
    };
    format!("<table:table {attributes}>{}</table:table>", rows.iter().map(row).collect::<String>())
}

#[test]
fn merged_cells_repeat_but_a_merged_title_is_a_title() {
    let rows = [
        r#"Visits@table:number-columns-spanned="2","#,
        "who,where",
        r#"A &amp; B@table:number-rows-spanned="2",gym"#,
        ",pub",
        "cy,pub",
        r#"@table:number-columns-repeated="1024" * table:number-rows-repeated="1048000""#,
    ];
    assert_eq!(
        described(&read(ods(&table("", &rows)), "x.ods", "").unwrap()),
        "2x2 1101 / A & B|cy / gym|pub"
    );
}

#[test]
fn hidden_sheets_come_last() {
    let hidden = table(r#"table:name="old" table:style-name="h""#, &["1,0,1", "0,1,1", "1,1,1"]);
    let workbook = ods(&(hidden + &table(r#"table:name="new""#, &["1,0", "0,1"])));
    assert_eq!(spelled(&read(&workbook, "x.ods", "").unwrap()), "2x2 1001");
    assert_eq!(spelled(&read(&workbook, "x.ods", r#""variable": "old""#).unwrap()), "3x3 101011111");
}

#[test]
fn formulas_need_their_values() {
    let rows = ["1,0", r#"0,@table:formula="of:=[.A1]""#];
    refuses(ods(&table("", &rows)), "x.ods", "", &["line 2, column 2", "formula"]);
}

#[test]
fn repeats_cannot_outgrow_the_limit() {
    let repeated = r#"1@table:number-columns-repeated="16000" * table:number-rows-repeated="1000000""#;
    let merged = r#"a,1@table:number-columns-spanned="16000" table:number-rows-spanned="1000000""#;
    for row in [repeated, merged] {
        refuses(ods(&table("", &[row])), "x.ods", "", &["limit of 1 GB"]);
    }
}
