//! What is taken away from a survey: its profiles, its table and its slide, read back with pandas.

use crate::harness::*;

/// Guests from the South have three dishes of their own. Nothing goes with a guest's age or sign.
const SURVEY: &str = r#"
import numpy as np, pandas as pd
random, n = np.random.default_rng(3), 600
region = random.choice(["South", "West", "North", "East", ""], n, p=[.3, .2, .2, .27, .03])
kind = np.where(random.random(n) < np.where(region == "South", .6, .12), 0, random.integers(1, 4, n))
table = pd.DataFrame({"Respondent ID": [f"{row:05}" for row in range(n)]})
for dish, name in enumerate("Grits Okra Yams Kale Tofu Beets Rolls Corn Peas Salad Soup Rice".split()):
    chance = np.where(kind == dish // 3, .9, .06)
    table[f"Which of these side dishes are typically served at your dinner? - {name}"] = np.where(random.random(n) < chance, "Yes", "No")
table["Region"], table["Age"], table["Sign"] = region, random.integers(18, 80, n), random.choice(list("abcdefgh"), n)
table["Comments"] = [f"remark {row}" for row in range(n)]
table.loc[:7, "Comments"] = ["=1+1", "-5", 'a, "b"\nc', "1.10", "<é>&_x0041_", "", "12345678901234567890", "@me"]
table.to_csv("survey.csv", index=False)
"#;
const READ: &str = r#"
import numpy as np, pandas as pd
read = lambda name: pd.read_csv(name, dtype=str, keep_default_na=False)
own, members = read("survey.csv"), read("patterns.csv")
rows = {int(p): own["Respondent ID"].isin(group.label) for p, group in members.groupby("pattern")}
assert len(rows) == 4
"#;

fn decomposed() -> Folder {
    let folder = Folder::new();
    folder.python(SURVEY);
    folder.run("decompose survey.csv --aim groups --out result.json");
    folder.run("export result.json --as patterns --out patterns.csv");
    folder
}

#[test]
fn profiles_are_what_pandas_counts_with_the_data_and_without() {
    let folder = decomposed();
    folder.run("export result.json --as profiles --data survey.csv --out with.csv");
    folder.run("export result.json --as profiles --out without.csv");
    let check = r#"
for name in ("with.csv", "without.csv"):
    profiles = read(name)
    assert list(profiles.columns) == ["pattern", "column", "value", "inside", "outside"]
    assert profiles.groupby("column").value.nunique().to_dict() == {"Age": 4, "Region": 5, "Sign": 8}
    for pattern, column, value, inside, outside in profiles.values:
        has = own.Age.astype(int).between(*map(int, value.split(" to "))) if column == "Age" else own[column] == ("" if "blank" in value else value)
        assert np.allclose([has[rows[int(pattern)]].mean(), has[~rows[int(pattern)]].mean()], [float(inside), float(outside)], atol=1e-6)
print(len(profiles))
"#;
    assert_eq!(folder.python(&[READ, check].concat()).trim(), "68");
}

#[test]
fn the_table_comes_back_whole_and_its_text_stays_text() {
    let folder = decomposed();
    folder.python("import pandas as pd; pd.read_csv('survey.csv', dtype=str, keep_default_na=False)[::-1].to_csv('survey.csv', index=False)");
    for name in ["table.csv", "table.xlsx"] {
        folder.run(&format!("export result.json --as table --data survey.csv --out {name}"));
    }
    let check = r#"
import openpyxl
cells = list(openpyxl.load_workbook("table.xlsx").active.rows)
assert {cell.data_type for row in cells for cell in row} <= {"s", "n"} and cells[1][14].data_type == "n"
names, *lines = [["" if cell.value is None else str(cell.value) for cell in row] for row in cells]
wanted = own.assign(**{f"pattern {p}": rows[p].astype(int).astype(str) for p in sorted(rows)})
assert names == list(wanted.columns) and lines == wanted.values.tolist()
assert read("table.csv").equals(wanted.replace({"=1+1": "'=1+1", "@me": "'@me"}))
print(len(lines))
"#;
    assert_eq!(folder.python(&[READ, check].concat()).trim(), "600");
    for (arguments, words) in
        [("--out t.csv", "give it with --data"), ("--data survey.csv --out t.ods", ".csv or .xlsx")]
    {
        let (code, said) = ending(&mut folder.command(&format!("export result.json --as table {arguments}")));
        assert!(code == 2 && said.contains(words), "{said}");
    }
}

#[test]
fn a_slide_says_its_stem_once_and_is_a_links_picture() {
    let folder = decomposed();
    folder.run("export result.json --as summary --data survey.csv --title <Dinner> --rename Region=Home --out slide.svg");
    let svg = folder.text("slide.svg");
    assert_eq!(svg.matches("Which of these side dishes are typically served at your dinner?").count(), 1);
    for words in
        [">Grits<", ">&lt;Dinner&gt;<", ">Home:<", ">South<", ">Lift<", r#"width="1280" height="720""#]
    {
        assert!(svg.contains(words), "{words}");
    }
    let (code, said) =
        ending(&mut folder.command("export result.json --as summary --rename Nothing=x --out slide.svg"));
    assert!(code == 2 && said.contains("one of the result's columns"), "{said}");

    folder.run("export result.json --as summary --out slide.png");
    let database = Database::sqlite();
    let server = Server::start(&database, "");
    let path = format!("/r/{}/preview.png", server.share(folder.read("result.json")).id());
    let preview = server.request(reqwest::Method::GET, &path).send().unwrap().bytes().unwrap();
    for (png, size) in [(&folder.read("slide.png")[..], [2560, 1440]), (&preview[..], [1200, 630])] {
        let mut reader = png::Decoder::new(std::io::Cursor::new(png)).read_info().unwrap();
        let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
        let frame = reader.next_frame(&mut pixels).unwrap();
        assert_eq!([frame.width, frame.height], size);
        // Only letters are this dark, and only the title is this high up.
        let ink = pixels[..pixels.len() / 14].iter().skip(2).step_by(4).filter(|&&blue| blue < 80).count();
        assert!(ink > 200, "{ink}");
    }
}
