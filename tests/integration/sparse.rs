//! Sparse data and automatic runs, from the command line, as a job and as a share.

use serde_json::json;

use crate::harness::*;

/// 10^13 cells with two blocks of 4 × 4 × 3, each lacking a few ones, and a one on its own.
fn folder() -> Folder {
    let cell = |at: usize| {
        let (block, [i, j, k]) = (at / 48, [at / 12 % 4, at / 3 % 4, at % 3]);
        format!("{} {} {} 1\n", 1 + 7000 * block + i, 5 + 900 * block + j, 9 + 30 * block + k)
    };
    let (folder, cells) = (Folder::new(), (0..96).filter(|at| at % 7 != 0).map(cell));
    std::fs::write(folder.path("data.tns"), cells.collect::<String>() + "20000 20000 25000 1\n").unwrap();
    folder
}

#[test]
fn rebuilding_finds_the_blocks_and_leads_with_what_they_explain() {
    let folder = folder();
    let (status, summary) = ending(&mut folder.command("decompose data.tns --aim rebuild --out result.json"));
    assert!(
        status == 0
            && summary.starts_with(
                "Explains 98.8% of the 83 ones; 85.4% of the covered cells are ones; the description is"
            ),
        "{summary}"
    );
    assert!(summary.contains("Blocks (CP), rank 2 (suggested)"), "{summary}");
    let result = folder.json("result.json");
    assert_eq!(
        [&result["format"], &result["errors"], &result["fit"]["missed"], &result["fit"]["false"]],
        [2, 15, 1, 14]
    );

    for kind in ["nodes", "factors", "predictions", "disagreements"] {
        folder.run(&format!("export result.json --as {kind} --data data.tns --out {kind}"));
    }
    assert_eq!(folder.read("disagreements").split(|&byte| byte == b'\n').count(), 1 + 15 + 1);
    for arguments in [
        "export result.json --as reconstruction --out x",
        "convert data.tns --out x",
        "decompose data.tns --network tt --out x",
        "experiment rank --data data.tns --out x",
    ] {
        let (status, message) = ending(&mut folder.command(arguments));
        assert!(
            status == 2 && message.contains("limit of 2 billion cells; the network cp"),
            "{arguments}: {message}"
        );
    }
}

#[test]
fn with_no_options_it_leads_with_what_beats_chance() {
    let (status, summary) = ending(&mut folder().command("decompose data.tns --out result.json"));
    assert!(status == 0 && summary.starts_with("2 patterns beat chance in the 83 ones"), "{summary}");
    assert!(summary.contains("85% filled: 4.1 times what the totals predict. Came back in"), "{summary}");
    assert!(summary.contains("mode 2: 905–908") && !summary.contains("error"), "{summary}");
}

#[test]
fn a_network_that_explains_nothing_says_so_and_boasts_of_nothing() {
    let folder = Folder::new();
    std::fs::write(folder.path("data.tns"), "1 7 1\n500 1 1\n80 900 1\n").unwrap();
    let (_, summary) = ending(&mut folder.command("decompose data.tns --out result.json"));
    assert!(
        summary.starts_with("The network explains nothing") && !summary.contains("compression"),
        "{summary}"
    );
}

#[test]
fn what_is_left_out_is_automatic_unless_the_network_and_the_rank_are_given() {
    let folder = Folder::with_tensor(1);
    let cases = [
        ("--network tt --rank 2", json!(["tt", 2, 1.0, "given"])),
        ("--network tt --rank auto", json!(["tt", "auto", 1.0, "given"])),
        ("--network ht", json!(["ht", "auto", "auto", "auto"])),
        ("--rank 2 --weight 3", json!(["auto", 2, 3.0, "auto"])),
        ("--mode-order given", json!(["auto", "auto", "auto", "given"])),
    ];
    for (options, wanted) in cases {
        folder.run(&format!("decompose data.npy --effort 0.05 --out result.json {options}"));
        let request = &folder.json("result.json")["request"];
        assert_eq!(json!(["network", "rank", "weight", "mode_order"].map(|key| &request[key])), wanted);
    }
}

#[test]
fn a_job_needs_memory_for_the_ones_alone_and_its_result_can_be_shared() {
    let (database, folder) = (Database::sqlite(), folder());
    let server = Server::start(&database, "--max-job-memory 200 --job-threads 1");
    let file = [b"sptensor\n3\n20000 20000 25000\n83\n", &folder.read("data.tns")[..]].concat();
    let result = server.ended_job(&server.submit(&file, &json!({"network": "auto"})).id())["result"].take();
    folder.run("decompose data.tns --network auto --out result.json");
    assert_eq!(present(&result["network"]), &folder.json("result.json")["network"]);
    server.submit(&file, &json!({})).is(400, "the network cp");
    server.submit(&file, &json!({"network": "cp", "weight": -1})).is(400, "weight");

    let id = server.share(result.to_string()).id();
    assert_eq!(server.get(&format!("/api/v1/shares/{id}")).json(), result);
    server.get(&format!("/r/{id}")).is(200, "99% of the 83 ones");
}

#[test]
fn a_sweep_takes_the_weight() {
    let folder = Folder::with_tensor(1);
    let errors = |options: &str| -> u64 {
        folder.run(&format!(
            "experiment order --data data.npy --repeats 1 --solver auto --rank 1 --out own {options}"
        ));
        let table = folder.text("own/trials.csv");
        let column = table.split(',').position(|name| name == "errors").unwrap();
        table
            .lines()
            .skip(1)
            .map(|row| {
                row.rsplit(',')
                    .nth(table.lines().next().unwrap().split(',').count() - 1 - column)
                    .unwrap()
                    .parse::<u64>()
                    .unwrap()
            })
            .sum()
    };
    assert!(errors("") < errors("--weight 50"));
}
