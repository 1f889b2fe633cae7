//! Which columns are modes, by the table's shape and whatever their names.

use crate::{check, labels, read, says, table};

/// Each mode's name and size.
fn modes(text: &str, options: &str) -> String {
    let dataset = read(text, "x.csv", options).unwrap();
    let sizes = dataset.modes.iter().zip(dataset.cells.shape());
    Vec::from_iter(sizes.map(|(mode, size)| format!("{} {size}", mode.name))).join(", ")
}

/// A number below `size` that has nothing to do with the row's others.
fn draw(row: usize, column: usize, size: usize) -> usize {
    let mixed = (row as u64 * 31 + column as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    ((mixed ^ mixed >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9) >> 40) as usize % size
}

#[test]
fn a_column_that_follows_from_another_is_no_mode() {
    let lines = table("Beleg,Kunde,Land,Artikel,Bezeichnung,Menge,Preis", 400, |row| {
        let (receipt, article) = (row / 4, draw(row, 0, 30));
        let customer = if receipt % 9 == 0 { String::new() } else { format!("K{}", receipt % 20) };
        // A name was once mistyped.
        let name = if row == 0 { "Wrae".into() } else { format!("Ware {article}") };
        format!(
            "B{receipt},{customer},L{},A{article},{name},{},{article}.5",
            receipt % 4,
            1 + draw(row, 1, 6)
        )
    });
    assert_eq!(modes(&lines, ""), "Beleg 100, Artikel 30");
    says(&lines, "", "--columns Artikel,Land");
    let members = table("konto,abteilung,gruppe", 60, |row| {
        format!("k{},a{},g{}", row / 3, row / 3 % 4, draw(row, 0, 7))
    });
    assert_eq!(modes(&members, ""), "konto 20, gruppe 7");
    // Rows that are sorted agree with their neighbours, and no more.
    let sorted = table("konto,woche,tür", 3000, |row| {
        format!("k{},w{},t{}", draw(row, 0, 5), row / 1000, draw(row, 1, 40))
    });
    assert_eq!(modes(&sorted, ""), "konto 5, woche 3, tür 40");
    assert_eq!(modes(&members, r#""columns": ["1-3"]"#), "konto 20, abteilung 4, gruppe 7");
}

#[test]
fn a_listed_tensor_keeps_its_modes() {
    let cells = Vec::from_iter((0..243).filter(|&cell| draw(cell, 0, 4) == 0));
    let listed = table("a,b,c,d,e", cells.len(), |row| {
        [1, 3, 9, 27, 81].map(|stride| format!("s{stride}x{}", cells[row] / stride % 3)).join(",")
    });
    assert_eq!(modes(&listed, ""), "a 3, b 3, c 3, d 3, e 3");
    let counts = table(",hair,eye,sex,seen", 32, |row| {
        format!("{row},h{},e{},s{},{}", row % 4, row / 4 % 4, row / 16, draw(row, 0, 9))
    });
    assert_eq!(modes(&counts, r#""threshold": 3"#), "hair 4, eye 4, sex 2");
}

#[test]
fn of_many_columns_the_likeliest_pair_is_read() {
    let calls = table("gen,alt,probe,stelle,art,basen", 300, |row| {
        let [gene, base, sample, kind, other] =
            [(0, 40), (1, 14), (2, 25), (3, 15), (4, 16)].map(|(column, size)| draw(row, column, size));
        format!(
            "G{gene},b{base},P{sample},{},{},o{other}",
            1000 + draw(row, 5, 9000),
            if row % 7 == 0 { String::new() } else { format!("k{kind}") }
        )
    });
    assert_eq!(modes(&calls, ""), "gen 40, probe 25");
}

#[test]
fn an_id_is_no_mode() {
    for (name, prefix, repeated) in [("id", "", 1), ("Event", "E", 0), ("Event", "", 1), ("Vorgang", "v-", 2)]
    {
        let log = table(&format!("{name},who,door"), 40 + repeated, |row| {
            let row = row % 40;
            format!("{prefix}{},p{},d{}", 7 * row + 100, draw(row, 0, 6), draw(row, 1, 5))
        });
        assert_eq!(modes(&log, ""), "who 6, door 5", "{name}");
        says(&log, "", "it is an id");
    }
}

#[test]
fn a_survey_has_a_row_for_each_person() {
    let survey = table("id,age,city,smoker,hobbies,plan", 60, |row| {
        let hobbies = ["golf;chess", "chess", "golf;yoga;chess", "yoga"][draw(row, 0, 4)];
        format!(
            "{},{},c{},{},{hobbies},p{}",
            row + 1,
            20 + draw(row, 1, 40),
            draw(row, 2, 5),
            ["yes", "no"][draw(row, 3, 2)],
            draw(row, 4, 3)
        )
    });
    assert_eq!(modes(&survey, ""), "id 60, column 4");
}

#[test]
fn a_survey_of_categories_is_a_matrix_of_its_answers() {
    let answers = |row| {
        Vec::from_iter((0..5).map(|question| {
            ["rot", "blau", "grün"][draw(row, question, 3)].to_owned() + ["", "!", "er", "es", "e"][question]
        }))
        .join(",")
    };
    assert_eq!(
        modes(&table("nr,A,B,C,D,E", 80, |row| format!("{row},{}", answers(row))), ""),
        "nr 80, column 15"
    );
    let bare = read(table("A,B,C,D,E", 80, answers), "x.csv", "").unwrap();
    assert_eq!(bare.cells.shape(), [80, 15]);
    assert!(
        labels(&bare, 1)
            .split('|')
            .enumerate()
            .all(|(place, label)| label.starts_with(["A=", "B=", "C=", "D=", "E="][place / 3]))
    );
    check(&[(
        "name,hue,size\nfig,red,big\nyam,red,wee\npea,tan,wee\n",
        "",
        "3x4 101010010101 / fig|yam|pea / hue=red|hue=tan|size=big|size=wee",
    )]);
}

#[test]
fn habits_of_pandas_and_qualtrics() {
    let read = "3x2 100111 / ann|bo|cy / a|b";
    let imported = ["", "", "", "", ""].map(|_| r#""{""ImportId"":""x""}""#).join(",");
    let qualtrics = format!(
        "Status,Finished,ResponseId,a,b\nResponse Type,Finished,Response ID,a,b\n{imported}\n0,1,ann,1,0\n0,1,bo,0,1\n1,0,cy,1,1\n"
    );
    check(&[
        (",who,a,b\n0,ann,1,0\n1,bo,0,1\n2,cy,1,1\n", "", read),
        ("Unnamed: 0,who,a,b\n0,ann,1,0\n1,bo,0,1\n2,cy,1,1\n", "", read),
        (",a,b\n0,1,0\n1,0,1\n2,1,1\n", "", "3x2 100111 / 0|1|2 / a|b"),
        ("kind,g,g\ntrait,a,b\nwho,,\nann,1,0\nbo,0,1\ncy,1,1\n", "", read),
        (&qualtrics, "", read),
    ]);
}
