//! From one quarter's roles to the next, on the command line and in a job.

use reqwest::Method;
use reqwest::blocking::multipart::{Form, Part};
use serde_json::json;

use crate::harness::*;

on_both_databases!(a_job_from_a_start_gives_the_command_lines_result);

const FIRST: &str = "decompose q1.csv --network matrix --rank 5 --seed 3 --effort 0.2 --most-per-row 2 --apart a0,b0 --out q1.json";

/// Users have one or two of four roles. By the second quarter ten have left and ten have come.
fn quarters() -> Folder {
    let folder = Folder::new();
    for (name, users) in [("q1.csv", 0..100), ("q2.csv", 10..110)] {
        let lines = users.flat_map(|user| {
            let roles = [user % 4, user % 7].into_iter().filter_map(|role| ["a", "b", "c", "d"].get(role));
            roles.flat_map(move |role| (0..4).map(move |nth| format!("u{user},{role}{nth}\n")))
        });
        std::fs::write(
            folder.path(name),
            String::from_iter(["user,permission\n".into()].into_iter().chain(lines)),
        )
        .unwrap();
    }
    folder.run(FIRST);
    folder
}

#[test]
fn settings_that_are_not_given_are_the_results() {
    let folder = quarters();
    folder.run("decompose q2.csv --start q1.json --keep 1,2 --out q2.json");
    let [first, second] = ["q1.json", "q2.json"].map(|name| folder.json(name));
    assert_eq!(
        (present(&second["request"]), present(&second["limits"])),
        (&first["request"], &first["limits"])
    );
    assert_eq!(folder.text("q2.json").matches(r#""kept":true"#).count(), 2);

    folder.run("decompose q2.csv --start q2.json --seed 0 --keep none --most-per-row none --apart none --out free.json");
    let free = folder.json("free.json");
    assert!(free["request"]["seed"] == 0 && free["request"]["rank"] == 5 && free["limits"].is_null());
    assert!(!folder.text("free.json").contains(r#""kept":true"#));

    folder.run("compare q1.json q2.json --out changes.csv");
    let changes = folder.text("changes.csv");
    assert!(
        changes.contains("pattern,change,mode,label\n")
            && changes.contains(",left,user,u9\n")
            && changes.contains(",joined,user,u109\n")
    );
    assert!(!changes.contains("u50\n") && !changes.contains("permission"));
    std::fs::write(folder.path("q2.csv"), folder.text("q2.csv") + "u50,root\n").unwrap();
    folder.run("export q1.json --as exceptions --data q2.csv --out review.csv");
    assert_eq!(
        Vec::from_iter(folder.text("review.csv").lines().skip(1).map(|line| &line[..15])),
        ["u50,root,missed"]
    );

    for (arguments, words) in [
        ("decompose q2.csv --start q1.json --out q1.json", "q1.json"),
        ("decompose q2.csv --start q1.csv --out r.json", "q1.csv: a start is a result, or a CSV"),
        ("decompose q2.csv --keep 1 --out r.json", "--start"),
        ("export q1.json --as exceptions --out r.csv", "--data"),
    ] {
        let (status, said) = ending(&mut folder.command(arguments));
        assert!(status == 2 && said.contains(words), "{arguments}: {said}");
    }
}

fn a_job_from_a_start_gives_the_command_lines_result(database: Database) {
    let (server, folder) = (Server::start(&database, ""), quarters());
    let submit = |fields: &[(&'static str, &str)], settings: serde_json::Value| {
        let part = |name: &str| Part::bytes(folder.read(name)).file_name(name.to_owned());
        let form = fields.iter().fold(Form::new(), |form, &(field, name)| form.part(field, part(name)));
        Reply::of(
            server
                .request(Method::POST, "/api/v1/jobs")
                .multipart(form.text("settings", settings.to_string())),
        )
    };
    folder.run("decompose q2.csv --start q1.json --keep 1 --least-rows 3 --out q2.json");
    let (file, start) = (("file", "q2.csv"), ("start", "q1.json"));
    for fields in [[file, start], [start, file]] {
        let job = server.ended_job(&submit(&fields, json!({"keep": [1], "least_rows": 3})).id());
        for field in ["network", "revision", "limits", "request", "patterns"] {
            assert_eq!(present(&job["result"][field]), &folder.json("q2.json")[field]);
        }
    }
    submit(&[file, start], json!({"keep": 9})).is(400, "no pattern 9");
    submit(&[file], json!({"network": "cp", "apart": ["a0,nothing"]})).is(400, "no column");
    submit(&[file, ("start", "q1.csv")], json!({})).is(400, "the start");
    submit(&[file, start, file], json!({})).is(400, "one file and one start");
}
