//! What each column is taken for, by a guess or as told.

use shared::formats;

use crate::{check, read, recipe, refuses, roles, says, table};

#[test]
fn answers_among_other_columns() {
    check(&[
        (
            "dog,breed,kg,barks,digs\nRex,pug,8,1,0\nMo,lab,31,0,1\nAl,pug,9,1,1\n",
            "",
            "3x2 100111 / Rex|Mo|Al / barks|digs",
        ),
        ("a,b,site\n1,0,north\n0,1,south\n", "", "2x2 1001 / north|south / a|b"),
        ("land,who,a,b\nUK,ann,1,0\nUK,bo,0,1\nUK,cy,1,1\n", "", "3x2 100111 / ann|bo|cy / a|b"),
        (
            "who,a,b,Comments\nann,yes,no,\nbo,no,yes,\"late, sorry\"\ncy,yes,yes,\n",
            "",
            "3x2 100111 / ann|bo|cy / a|b",
        ),
        ("who,kids,a,b\nann,0,yes,no\nbo,1,no,yes\ncy,2,yes,yes\n", "", "3x2 100111 / ann|bo|cy / a|b"),
        ("who,a,b,sum\nann,1,0,1\nbo,0,1,1\ncy,1,0,1\n", "", "3x2 100110 / ann|bo|cy / a|b"),
        (
            "who,a,b,c,k\nann,1,0,0,1\nbo,0,1,0,1\ncy,1,1,0,2\ndi,0,0,1,1\n",
            "",
            "4x3 100010110001 / ann|bo|cy|di / a|b|c",
        ),
        ("who,a,b\nann,,\nbo,x,\ncy,,\ndi,,x\ned,,\n", "", "5x2 0010000100 / ann|bo|cy|di|ed / a|b"),
        ("id,sex,a,b\n7,F,1,0\n8,M,0,1\n9,F,1,1\n", "", "3x2 100111 / 7|8|9 / a|b"),
        ("who,a,b,notes\nann,1,0,checked\nbo,0,1,\ncy,1,1,\n", "", "3x2 100111 / ann|bo|cy / a|b"),
        ("who,note,a\nann,hi,1\nbo,late,0\ncy,ill,1\n", "", "3x1 101 / ann|bo|cy / a"),
        ("who,a,b\nann,Yes,Don't know\nbo,No,Yes\ncy,Yes,No\n", "", "3x2 1?0110 / ann|bo|cy / a|b"),
        ("who,a,b,c\nann,yes,x,no\nbo,no,,\ncy,yes,x,yes\n", "", "3x3 11000?111 / ann|bo|cy / a|b|c"),
    ]);
}

#[test]
fn pairs_of_words() {
    for (yes, no) in [
        ("Checked", "Unchecked"),
        ("present", "ABSENT"),
        ("ja", "nein"),
        ("+", "−"),
        ("sí", "no"),
        ("x", "-"),
    ] {
        let grid = format!("site;2019;2020\nbog;{yes};{no}\nfen;{no};{no}\nmoor;{yes};{yes}\n");
        check(&[(&grid, "", "3x2 100011 / bog|fen|moor / 2019|2020")]);
    }
    check(&[
        ("who,day,was\nann,mon,present\nann,tue,absent\nbo,tue,present\n", "", "2x2 1001 / ann|bo / mon|tue"),
        // Here they are languages.
        ("who,speaks\nann,ja\nann,si\nbo,en\nbo,ja\n", "", "2x3 110101 / ann|bo / ja|si|en"),
    ]);
}

#[test]
fn exports_of_forms() {
    let form = "Timestamp,Age,Region,Tea?,Coffee?\n1/2/2025 9:00:01,31,North,Yes,No\n1/2/2025 9:07:30,45,South,No,Yes\n2/2/2025 8:00:00,31,North,Yes,Yes\n";
    let times = "1/2/2025 9:00:01|1/2/2025 9:07:30|2/2/2025 8:00:00";
    let choices = "Timestamp,Age,Pets?,Home?\n1/2/2025 9:00:01,31,Cat;Dog,Flat\n1/2/2025 9:07:30,45,Dog,House\n2/2/2025 8:00:00,31,Cat,Flat\n";
    check(&[
        (form, "", &format!("3x2 100111 / {times} / Tea?|Coffee?")),
        (
            form,
            &roles("Region=category"),
            &format!("3x4 101001011011 / {times} / Region=North|Region=South|Tea?|Coffee?"),
        ),
        (
            form,
            r#""bins": [{"column": "age", "width": 10}]"#,
            &format!("3x4 101001011011 / {times} / Age=30|Age=40|Tea?|Coffee?"),
        ),
        (choices, "", &format!("3x4 111001011010 / {times} / Cat|Dog|Home?=Flat|Home?=House")),
        ("id,Bus,Car\nr1,Bus,\nr2,Bus,Car\nr3,,\n", "", "3x2 101100 / r1|r2|r3 / Bus|Car"),
        ("Bus,Car\nBus,\nBus,Car\n,Car\n", "", "3x2 101101 /  / Bus|Car"),
        ("id,Tea?,Jam?\n,Response,Response\n71,Yes,No\n72,No,Yes\n", "", "2x2 1001 / 71|72 / Tea?|Jam?"),
        (
            "id,How?,,Fit?\n,Bus,Car,Response\n71,Bus,,No\n72,,Car,Yes\n73,Bus,Car,No\n",
            "",
            "3x3 100011110 / 71|72|73 / Bus|Car|Fit?",
        ),
        (
            "ResponseId,Q1,Q2\nResponse ID,Tea?,Jam?\n\"{\"\"ImportId\"\":\"\"_id\"\"}\",\"{\"\"ImportId\"\":\"\"Q1\"\"}\",\"{\"\"ImportId\"\":\"\"Q2\"\"}\"\nR_a,Yes,No\nR_b,No,Yes\n",
            r#""columns": ["1", "Q2"]"#,
            "2x1 01 / R_a|R_b / Q2: Jam?",
        ),
    ]);
}

#[test]
fn a_threshold_is_for_counts_alone() {
    let zero = r#""threshold": 0"#;
    check(&[
        ("plot,a,b\n7,3,0\n2,0,9\n", zero, "2x2 1001 / 7|2 / a|b"),
        ("1,0,4\n2,6,0\n3,0,0\n4,2,2\n", zero, "4x2 01100011 / 1|2|3|4"),
        ("site,year,a,b,Total\nbog,2020,3,0,3\nfen,2021,0,9,9\n", zero, "2x2 1001 / bog|fen / a|b"),
        (
            "site,a,b\nbog,3,-99\nfen,0,9\n",
            r#""threshold": 0, "missing": ["-99"]"#,
            "2x2 1?01 / bog|fen / a|b",
        ),
        (
            "user,film,stars,when\n1,7,5,2024-01-01\n1,8,2,2024-01-02\n2,8,4,2024-01-01\n",
            r#""threshold": 3"#,
            "2x2x2 10000010 / 1|2 / 7|8 / 2024-01-01|2024-01-02",
        ),
        (
            "1::7::5::881250949\n1::8::2::881250999\n2::8::4::891717742\n",
            r#""threshold": 3"#,
            "2x2 1001 / 1|2 / 7|8",
        ),
        (
            "1\t7\t5\t881250949\n1\t8\t2\t881250999\n2\t8\t4\t891717742\n",
            r#""threshold": 3"#,
            "2x2 1001 / 1|2 / 7|8",
        ),
    ]);
}

#[test]
fn baskets_of_names() {
    let read = "4x3 110001111010 /  / jam|rye bread|tea";
    check(&[
        ("jam,rye bread\ntea\ntea,jam,rye bread\nrye bread\n", "", read),
        ("jam,rye bread,\ntea,,\ntea,jam,rye bread\nrye bread,,\n,,\n", "", read),
        ("Item 1;Item 2;Item 3\njam;rye bread;\ntea;;\ntea;jam;rye bread\nrye bread;;\n", "", read),
        ("\"jam\",\"rye bread\"\n\"tea\"\n\"Tea\",\"jam\",\"rye bread\"\n\"rye bread\"\n", "", read),
        ("Till 4\n\njam,rye bread\ntea\ntea,jam,rye bread\nrye bread\n", "", read),
        ("2,jam,rye bread\n1,tea\n3,tea,jam,rye bread\n1,rye bread\n", "", read),
        ("id,items\nb1,jam,tea\nb2,tea\nb3,tea,jam,oats\n", "", "3x3 101001111 / b1|b2|b3 / jam|oats|tea"),
        ("ann 3 7\nbo 7\n\ncy 3 7 9\n", &roles("1=label"), "3x3 110010111 / ann|bo|cy / 3|7|9"),
        ("7 007\n7\n", r#""layout": "baskets""#, "2x2 1101 /  / 007|7"),
        (
            "wet,dry\nfern,pine\nmoss,fern\nreed,\n",
            r#""layout": "sets""#,
            "4x2 11101001 / fern|moss|reed|pine / wet|dry",
        ),
    ]);
    // A short first row is a broken one, and no title.
    refuses(
        "ann,gym\nbo,gym,mon\nann,pub,tue\ncy,gym,mon\nbo,pub,tue\ncy,pub,mon\n",
        "x.csv",
        "",
        &["line 1 has 2 cells"],
    );
}

#[test]
fn given_roles() {
    let pets = "who,kind,likes,old\nann,cat,\"a, b (x, y)\",1\nbo,NA,a,0\ncy,dog,,1\n";
    check(&[
        (
            pets,
            &roles("2=category 3=list"),
            "3x5 10111??10001001 / ann|bo|cy / kind=cat|kind=dog|a|b (x, y)|old",
        ),
        ("who,a,b\nann,x;y,y\nbo,y,z\n", &roles("a,b=list"), "2x4 11100101 / ann|bo / a=x|a=y|b=y|b=z"),
        (
            "first,last,a,b\nAnn,Lee,1,0\nAnn,Roy,0,1\n",
            &roles("1-2=label"),
            "2x2 1001 / Ann, Lee|Ann, Roy / a|b",
        ),
        (
            "who,day,a,b,c\nann,mon,1,0,0\nann,tue,0,1,NA\nbo,mon,1,1,0\n",
            &roles("who,day=mode"),
            "2x2x3 10001?110000 / ann|bo / mon|tue / a|b|c",
        ),
        (
            "who,tags\nann,\"['x', 'y']\"\nann,['z']\nbo,['y']\n",
            &roles("who=mode tags=list"),
            "2x3 111010 / ann|bo / x|y|z",
        ),
        ("n,who,what\n2,ann,x\n0,ann,y\n5,bo,y\n", &roles("n=value"), "2x2 1001 / ann|bo / x|y"),
        ("who,2,1\nann,1,0\nbo,0,0\n", &roles("2-2=skip"), "2x1 00 / ann|bo / 1"),
    ]);
    refuses(pets, "x.csv", &roles("kind=flag"), &["line 2, column 2", "is the yes"]);
    refuses(pets, "x.csv", &roles("3-9=skip"), &["no column \"3-9\"", "from 1 to 4"]);
    refuses(pets, "x.csv", &roles("1,2=mode 3=list 4=value"), &["cannot both give the cells"]);
}

#[test]
fn positions_are_a_spreadsheets() {
    let gapped = "k,,1,0,1\nm,,0,1,1\n";
    check(&[
        (gapped, r#""columns": ["1", "4-5"]"#, "2x2 0111 / k|m"),
        // As the first release counted them.
        (gapped, r#""columns": ["1", "2", "3"]"#, "2x2 1001 / k|m"),
    ]);
}

#[test]
fn long_tables() {
    let edges = "from,to\nbo,ann\ncy,bo\n";
    let log = "id,who,at\n1,ann,2025-03-31 09:15:00\n2,bo,2025-04-01 09:45:00\n3,ann,2025-04-07 18:00:00\n";
    let by = |width: &str| format!(r#""bins": [{{"column": "at", "width": {width}}}]"#);
    check(&[
        ("who,task\nann,1.1\nann,1.10\nbo,1.2\nbo,1.1\n", "", "2x3 110101 / ann|bo / 1.1|1.10|1.2"),
        (
            "\"who\",\"gene\"\n\"s1\",\"a|1|0\"\n\"s1\",\"b|0|1\"\n\"s2\",\"a|1|0\"\n",
            "",
            "2x2 1110 / s1|s2 / a|1|0|b|0|1",
        ),
        (edges, r#""same_set": ["from,to"]"#, "3x3 010000100 / bo|ann|cy / bo|ann|cy"),
        (edges, r#""undirected": true"#, "3x3 011100100 / bo|ann|cy / bo|ann|cy"),
        (log, &by("86400"), "2x3 101010 / ann|bo / 2025-03-31|2025-04-01|2025-04-07"),
        (log, &by("\"hour\""), "2x2 1110 / ann|bo / 09:00|18:00"),
        (log, &by("\"weekday\""), "2x2 1001 / ann|bo / Monday|Tuesday"),
        (log, &by("\"month\""), "2x2 1101 / ann|bo / 2025-03|2025-04"),
        (
            "who,at\nann,1743412500000\nbo,1743500700000\n",
            &by("\"weekday\""),
            "2x2 1001 / ann|bo / Monday|Tuesday",
        ),
        (
            "who,at\nann,2025/03/31 11:15:00 PM GMT-2\nbo,2025/03/31 9:15:00 AM GMT-2\n",
            &by("86400"),
            "2x1 11 / ann|bo / 2025-03-31",
        ),
        (
            "who,where\nann,gym\nann,\nbo,-\nbo,pub\n",
            r#""missing": ["", "-"]"#,
            "2x2 1001 / ann|bo / gym|pub",
        ),
        ("3 4 2\n1 4\n2 1\n", "", "3x4 000110000000 /  /"),
    ]);
    refuses(
        "a,b,c\nx,y,z\ny,x,z\nx,x,y\n",
        "x.csv",
        r#""undirected": true"#,
        &["which two columns", "--same-set"],
    );
}

#[test]
fn a_row_called_total_is_kept_if_it_is_like_the_others() {
    check(&[("firm,a,b\nBP,1,1\nEni,1,1\nTotal,0,1\n", "", "3x2 111101 / BP|Eni|Total / a|b")]);
}

#[test]
fn what_is_left_out_beside_answers_describes_the_rows() {
    let line = |row: usize| {
        let (sex, region) = (["female", "male"][row % 2], ["EU", "NA", "APAC"][row % 3]);
        format!(
            "{sex},{},{},{},{},{region},{},remark {row}",
            row % 2,
            row / 3 % 2,
            row / 5 % 2,
            20 + row % 17,
            10_000 + row % 9
        )
    };
    let text = table("sex,a,b,c,age,region,zip,comments", 40, line);
    let data = formats::open(text.as_bytes(), "x.csv", &recipe("")).0.unwrap();
    let flags = "--role sex=describe --role 2-4=flag --role age,region=describe --role zip,comments=skip";
    assert!(data.recipe.as_ref().unwrap().flags().ends_with(flags), "{:?}", data.recipe);
    let without = read(&text, "x.csv", &roles("1=skip 2-4=flag 5-8=skip")).unwrap();
    assert_eq!(read(&text, "x.csv", ""), Ok(without));
}

#[test]
fn a_column_that_follows_from_no_mode_is_said_to_describe_none() {
    let text = table("who,what,weather", 60, |row| {
        format!("p{},t{},{}", row % 5, row % 7, ["sun", "rain"][row % 2])
    });
    says(text, &roles("3=describe"), "\"weather\" follows from no mode");
}
