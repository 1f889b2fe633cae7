//! Yes and no in any language, and in the user's own values.

use shared::formats::Filter;

use crate::writers::npy;
use crate::{check, read, recipe, refuses, roles, says, spelled, table};

const READ: &str = "4x3 101011100010 / ann|bo|cy|di / a|b|c";

fn grid(yes: &str, no: &str) -> String {
    format!("wer;a;b;c\nann;{yes};{no};{yes}\nbo;{no};{yes};{yes}\ncy;{yes};{no};{no}\ndi;{no};{yes};{no}\n")
}

#[test]
fn two_shared_words_are_yes_and_no() {
    let pairs = "✓/× ✔/x ☑/☒ ○/× ●/○ ✓/✘ Evet/Hayır S/N O/N Igen/Nem Kyllä/Ei VERDADEIRO/FALSO 有/无 예/아니오 \
        Aktiv/Inaktiv Owns/No Mentioned/Not_mentioned gewählt/nicht_gewählt 参加/不参加 Agree/Disagree 12/.";
    for pair in pairs.split_whitespace().map(|pair| pair.replace('_', " ")) {
        let (yes, no) = pair.split_once('/').unwrap();
        check(&[(&grid(yes, no), if yes == "12" { r#""threshold": 0"# } else { "" }, READ)]);
    }
    check(&[(
        "Evet;Hayır;Evet\nHayır;Evet;Evet\nEvet;Hayır;Hayır\nHayır;Evet;Hayır\n",
        "",
        "4x3 101011100010",
    )]);
    // Two people ticked in their own ways.
    check(&[("who,a,b\nann,✓,\nbo,,x\ncy,✓,x\n", "", "3x2 100111 / ann|bo|cy / a|b")]);
}

#[test]
fn where_the_words_do_not_tell_both_are_offered() {
    for (yes, no) in [("Ndiyo", "Hapana"), ("O", "X"), ("M", "F"), ("high", "low")] {
        refuses(grid(yes, no), "x.csv", "", &[&format!("--yes {yes}]"), &format!("--yes {no}]")]);
        check(&[
            (&grid(yes, no), &format!(r#""yes": ["{yes}"]"#), READ),
            (&grid(yes, no), &format!(r#""no": ["{no}"]"#), READ),
        ]);
    }
    refuses(
        grid("○", "×").replace("ann;○", "ann;△").replace("cy;○", "cy;△"),
        "x.csv",
        "",
        &["\"△\" is neither"],
    );
    refuses(grid("1", "2"), "x.csv", "", &["--yes 1]", "--threshold 1]"]);
    refuses(grid("1", "2").replace("ann;1", "ann;9"), "x.csv", "", &["--yes 1 --missing 9]"]);
}

#[test]
fn any_text_may_be_a_tick() {
    let own = "id;a;b;c\nann;Radio;ikke valgt;Avis\nbo;ikke valgt;Nett;Avis\ncy;Radio;ikke valgt;ikke valgt\ndi;ikke valgt;Nett;ikke valgt\n";
    let genes = "Orthogroup\ta\tb\tc\nann\tA_1, A_7\t\tC_1\nbo\t\tB_2\tC_2\ncy\tA_3\t\t\ndi\t\tB_4\t\n";
    let roary = "Gene,Non-unique Gene name,Annotation,Genome Fragment,a,b,c\nann,,kinase,1,A_1,,C_1\nbo,dnaA,ligase,1,,B_2,C_2\ncy,,kinase,1,A_3,,\ndi,,pump,1,,B_4,\n";
    let changes = "Case,a,b,c\nann,AMP,,MUT\nbo,,HOMDEL,AMP\ncy,MUT,,\ndi,,MUT,\n";
    let any = r#""yes": ["*"]"#;
    check(&[
        (own, "", READ),
        (genes, "", READ),
        (roary, "", READ),
        (&genes.replace('\n', "\tseen by eye\n"), "", READ),
        (roary, any, READ),
        (changes, any, READ),
        (changes, &roles("2-4=flag"), READ),
    ]);
    says(changes, "", "--yes '*'");
    let two = "Study,Case,a,b,c\nz,ann,AMP,,MUT\nz,bo,,MUT,AMP\nz,cy,MUT,,\nz,di,,AMP,\n";
    says(two, "", "--yes '*'");
    check(&[(two, any, READ), (two, &roles("3-5=flag"), READ)]);
}

#[test]
fn the_users_values_serve_codes_and_scales() {
    let scale = "who,a,b,c\nann,Agree,Neutral,\"Yes, fully\"\nbo,Disagree,agree,Agree\ncy,\"Yes, fully\",Neutral,Disagree\ndi,Neutral,Agree,Neutral\n";
    check(&[
        (scale, r#""yes": ["Agree", "Yes, fully"]"#, READ),
        // As a command line cuts it.
        (scale, r#""yes": ["Agree", "Yes", " fully"]"#, READ),
        (scale, r#""no": ["Neutral", "Disagree"]"#, READ),
        (
            scale,
            r#""yes": ["Agree", "Yes, fully"], "no": ["Disagree"]"#,
            "4x3 1?10111?0?1? / ann|bo|cy|di / a|b|c",
        ),
        (&grid("1.0", "2.0"), r#""yes": ["1"]"#, READ),
        (
            "who,what,said\nann,tea,1\nann,jam,2\nbo,jam,1\nbo,tea,2\n",
            r#""yes": ["1"]"#,
            "2x2 1001 / ann|bo / tea|jam",
        ),
    ]);
    says(scale, r#""yes": ["Agree", "Agre"]"#, "No cell says \"agre\"");
    says(scale, r#""yes": ["Agree"]"#, "\"Yes, fully\"");
    refuses(scale, "x.csv", r#""yes": ["a"], "no": ["a"]"#, &["both yes and no"]);
    // The id and the region have a 1 too.
    let coded = table("nr,region,a,b,c", 18, |row| {
        format!("{},{},{},{},{}", row + 1, row % 9 + 1, row % 2 + 1, row % 3 % 2 + 1, row / 9 + 1)
    });
    assert_eq!(crate::labels(&read(coded, "x.csv", r#""yes": ["1"]"#).unwrap(), 1), "a|b|c");
    let array = npy("'|u1'", false, &[2, 2], &[1, 2, 2, 9]);
    assert_eq!(spelled(&read(array, "x.npy", r#""yes": ["1"], "no": ["2"]"#).unwrap()), "2x2 100?");
}

#[test]
fn a_condition_keeps_some_rows() {
    let visits =
        "who,year,shop,item\nann,2024,A,tea\nann,2025,A,jam\nbo,2025,B,tea\ncy,2025,,rye\nbo,2025.0,A,jam\n";
    let only = |conditions: &[&str]| {
        let filters: Vec<Filter> = conditions.iter().map(|condition| condition.parse().unwrap()).collect();
        format!(r#""where": {}"#, serde_json::to_string(&filters).unwrap())
    };
    check(&[
        (visits, &only(&["year=2025", "3=a"]), "2x1 11 / ann|bo / jam"),
        (visits, &only(&["shop=", "year=2025"]), "1x1 1 / cy / rye"),
        ("who,ill,a,b\nann,yes,1,0\nbo,no,1,1\ncy,yes,0,1\n", &only(&["ill=yes"]), "2x2 1001 / ann|cy / a|b"),
    ]);
    refuses(visits, "x.csv", &only(&["shop=C"]), &["never says \"c\"; it has \"A\" and \"B\""]);
    refuses(visits, "x.csv", &only(&["shop=B", "year=2024"]), &["no row meets"]);
    refuses(visits, "x.csv", &only(&["town=B"]), &["no column \"town\""]);
    refuses(npy("'|u1'", false, &[2, 2], &[1, 0, 0, 1]), "x.npy", &only(&["1=1"]), &["only a table"]);
    assert_eq!(recipe(&only(&["shop=A B,C"])).flags(), "--where 'shop=A B,C'");
}

#[test]
fn a_recipe_without_them_is_written_as_it_was() {
    let written = serde_json::to_string(&recipe("")).unwrap();
    assert!(!["yes", "no\"", "where"].iter().any(|key| written.contains(key)), "{written}");
}

#[test]
fn numbers_in_their_dress() {
    let above = |threshold: f64| format!(r#""threshold": {threshold}"#);
    check(&[
        (&grid("12%", "0%"), &above(5.0), READ),
        (&grid("12,5 %", "1 %"), &above(12.0), READ),
        (&grid("2,363", "417"), &above(1000.0), READ),
        (&grid("7,742", "0,000"), &above(7.0), READ),
        (&grid("1.234,5", "3,5"), &above(1000.0), READ),
        ("plot,Anno,a,b,c\nann,2019,3,0,1\nbo,2020,0,9,2\ncy,2019,1,0,0\ndi,2021,0,4,0\n", &above(0.0), READ),
        ("otu,a,b,c,lineage\nann,1,0,1,B;F;L\nbo,0,1,1,B;F\ncy,1,0,0,B;P;E\ndi,0,1,0,B;F;L\n", "", READ),
        ("plot,a,b,c\n-,-,-,-\nann,1,0,1\nbo,0,1,1\ncy,1,0,0\ndi,0,1,0\n", "", READ),
    ]);
    says(grid("2,363", "417"), &above(0.0), "were read as 2363");
}

#[test]
fn lists_in_a_cell() {
    let listed = |[a, b, c]: [&str; 3], mark: &str| {
        format!("who;x\nann;{a}{mark}{c}\nbo;{b}{mark}{c}\ncy;{a}\ndi;{b}\ned;{a}{mark}{b}{mark}{c}\n")
    };
    let cases = [
        (["a", "b", "c"], " "),
        (["茶", "酒", "米"], "、"),
        (["a", "b", "c"], "::"),
        (["Tea", "Nuts, dried fruit", "Jam"], ", "),
        (["Tee", "Filme, Serien und Shows", "Brot"], ", "),
    ];
    for (items @ [a, b, c], mark) in cases {
        check(&[(
            &listed(items, mark),
            &roles("2=list"),
            &format!("5x3 110011100001111 / ann|bo|cy|di|ed / {a}|{c}|{b}"),
        )]);
    }
    check(&[
        (
            "name,x\nann,red wine\nbo,white wine\ncy,red wine\n",
            &roles("2=list"),
            "3x2 100110 / ann|bo|cy / red wine|white wine",
        ),
        (
            "who;x\nann;read, edit\nbo;read, edit, share\ncy;share\n",
            "",
            "3x3 110111001 / ann|bo|cy / read|edit|share",
        ),
        ("\"jam,tea\"\n\"tea\"\n\"rye,jam,tea\"\n\"jam\"\n", "", "4x3 110010111100 /  / jam|tea|rye"),
        (
            "\"jam,tea\"\n\"tea\"\n\"rye,jam,tea\"\n\"jam\"\n",
            r#""layout": "baskets""#,
            "4x3 110010111100 /  / jam|tea|rye",
        ),
        (
            "1::Up, Up (2009)::Fun|Sad\n2::It (1990)::Sad\n3::We (2000)::Fun|Odd|Sad\n",
            "",
            "3x3 110010111 / 1|2|3 / Fun|Sad|Odd",
        ),
    ]);
    for vector in ["\"[1, 0, 1]\"", "[1 0 1]", "1;0;1"] {
        let text = format!("who,bits\nann,{vector}\nbo,{}\ncy,{vector}\n", vector.replacen('1', "0", 1));
        check(&[(&text, "", "3x3 101001101 / ann|bo|cy / 1|2|3")]);
    }
    refuses("who,bits\nann,1;0;1\nbo,0;0\ncy,1;1;0\n", "x.csv", "", &["line 3", "2 numbers"]);
}
