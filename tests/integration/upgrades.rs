//! The databases and result documents of each format.

use std::fs;
use std::os::unix::fs::MetadataExt;

use reqwest::Method;
use serde_json::Value;

use crate::harness::*;

on_both_databases!(a_format_1_database_still_opens_whole, a_format_2_database_still_opens_whole);

/// Adds rows as the release wrote them: a large share, a deleted one, a large upload, and a sweep that was
/// broken off. Then it prints the same database as statements for PostgreSQL.
const MORE_ROWS: &str = r#"
import hashlib, json, sqlite3, sys
db = sqlite3.connect("data/boolweave.sqlite", isolation_level=None)
db.execute("PRAGMA secure_delete = OFF")
for id, document in [("large", open("large.json", "rb").read()), ("gone", b"deleted long ago" * 9999)]:
    db.execute("INSERT INTO shares VALUES (?, '', 'A title', '', 0, ?, ?)", (id, len(document), document))
def job(id, work, parts):
    spec = json.dumps({"work": work, "file_name": "a.csv", "reading": {}, "dwave_solver": None})
    db.execute("INSERT INTO jobs VALUES (?, 'running', ?, 0, 0, 'dead', 1, NULL, NULL, 1)", (id, spec))
    db.executemany("INSERT INTO job_parts VALUES (?, ?, ?, ?)", [(id, name, len(part), part) for name, part in parts.items()])
job("wide", {"decompose": {"network": "matrix", "rank": 2}}, {"upload": b"1,0,1,0\n0,1,0,1\n" * 20000})
first = json.dumps({"outcomes": [{"trial": 0, "errors": 12345, "cells": 1, "seconds": 1, "qpu_seconds": None}]})
job("sweep", {"sweep": {"study": "size", "repeats": 1, "noise": "with", "solver": "exact"}}, {"upload": b"", "result": first.encode()})
db.execute("DELETE FROM shares WHERE id = 'gone'")

schema = open("schema.sql", "rb").read()
print(schema.decode(), """CREATE TABLE _sqlx_migrations (version BIGINT PRIMARY KEY, description TEXT NOT NULL,
    installed_on TIMESTAMPTZ NOT NULL DEFAULT now(), success BOOLEAN NOT NULL, checksum BYTEA NOT NULL, execution_time BIGINT NOT NULL);""")
print(f"INSERT INTO _sqlx_migrations VALUES (1, 'shares and jobs', now(), TRUE, '\\x{hashlib.sha384(schema).hexdigest()}', 0);")
def literal(value):
    return "NULL" if value is None else "$q$" + ("\\x" + value.hex() if isinstance(value, bytes) else str(value)) + "$q$"
for table in ("shares", "jobs", "job_parts"):
    for row in db.execute(f"SELECT * FROM {table}"):
        print(f"INSERT INTO {table} VALUES ({', '.join(map(literal, row))});")
db.close()
"#;

fn a_format_1_database_still_opens_whole(database: Database) {
    let folder = &database.folder;
    fs::create_dir(folder.path("data")).unwrap();
    fs::write(folder.path("data/boolweave.sqlite"), fixture("database-format-1.sqlite")).unwrap();
    fs::write(folder.path("large.json"), padded(1500)).unwrap();
    fs::copy(
        repository().join("backend/migrations/postgres/0001_shares_and_jobs.sql"),
        folder.path("schema.sql"),
    )
    .unwrap();
    let statements = folder.python(MORE_ROWS);
    if database.is_postgres() {
        database.select(&statements);
    }
    assert!(database.mentions("deleted long ago"));

    let keys: Value = serde_json::from_slice(&fixture("database-format-1.json")).unwrap();
    looking_changes_nothing(&database, 1, &keys);
    let (server, key) =
        (Server::start(&database, "--keep-jobs 4000000000"), |name: &str| keys[name].as_str().unwrap());
    let share = format!("/api/v1/shares/{}", key("share"));
    assert_eq!(server.get(&share).json(), serde_json::from_slice::<Value>(&padded(0)).unwrap());
    Reply::of(server.request(Method::DELETE, &share).bearer_auth(key("delete_key"))).is(204, "");
    assert!(server.get("/api/v1/shares/large").text.as_bytes() == padded(1500));
    assert_eq!(database.select("SELECT COUNT(*) FROM shares WHERE blob IS NULL"), "0");
    assert_eq!(&server.job(key("done_job"))["result"]["errors"], present(&keys["done_job_errors"]));
    assert_eq!(server.ended_job(key("queued_job"))["state"], "done");
    assert_eq!(server.ended_job("wide")["result"]["input"]["ones"], 80_000);
    let outcomes = server.ended_job("sweep")["result"]["outcomes"].clone();
    assert!(outcomes[0]["errors"] == 12345 && outcomes[9]["trial"] == 9, "{outcomes}");
    if !database.is_postgres() {
        assert!(!database.mentions("deleted long ago"));
        assert_eq!(fs::metadata(folder.path("data/boolweave.sqlite")).unwrap().mode() & 0o777, 0o600);
    }
}

/// The release that wrote a database must still open it, and its backup, after the operator's commands.
fn looking_changes_nothing(database: &Database, schema: u8, keys: &Value) {
    let (folder, key) = (&database.folder, |name: &str| keys[name].as_str().unwrap());
    let file = folder.read("data/boolweave.sqlite");
    assert!(database.operate("shares list").contains(key("share")));
    assert!(database.operate("jobs list").contains(key("queued_job")));
    database.operate("backup --out backup");
    assert!(folder.read("data/boolweave.sqlite") == file);
    let copy = Database::sqlite();
    copy.operate(&format!("restore {}", folder.path("backup").display()));
    let summary = "SELECT (SELECT MAX(version) FROM _sqlx_migrations) || ' ' || (SELECT SUM(LENGTH(document)) FROM shares)
        || ' ' || (SELECT SUM(LENGTH(bytes)) FROM job_parts) || ' ' || (SELECT COUNT(*) FROM jobs)";
    let [own, copied] = [database, &copy].map(|database| database.select(summary));
    assert!(own.starts_with(&format!("{schema} ")) && own == copied, "{own} and {copied}");
}

#[test]
fn a_copy_of_a_format_1_database_can_be_restored() {
    let (database, keys) = (Database::sqlite(), fixture("database-format-1.json"));
    fs::write(database.folder.path("copy"), fixture("database-format-1.sqlite")).unwrap();
    database.operate("restore copy");
    let keys: Value = serde_json::from_slice(&keys).unwrap();
    Server::start(&database, "")
        .get(&format!("/api/v1/shares/{}", keys["share"].as_str().unwrap()))
        .is(200, "network");
}

/// SQLite opens the file where it lies, and PostgreSQL takes it as a backup.
fn a_format_2_database_still_opens_whole(database: Database) {
    let (folder, json) = (&database.folder, |name| serde_json::from_slice::<Value>(&fixture(name)).unwrap());
    if database.is_postgres() {
        fs::write(folder.path("copy"), fixture("database-format-2.sqlite")).unwrap();
        database.operate("restore copy");
    } else {
        fs::create_dir(folder.path("data")).unwrap();
        fs::write(folder.path("data/boolweave.sqlite"), fixture("database-format-2.sqlite")).unwrap();
        looking_changes_nothing(&database, 2, &json("database-format-2.json"));
    }
    let (server, keys) = (Server::start(&database, "--keep-jobs 4000000000"), json("database-format-2.json"));
    let key = |name: &str| keys[name].as_str().unwrap();
    let share = |name| format!("/api/v1/shares/{}", key(name));
    assert_eq!(server.get(&share("share")).json(), json("result-format-2.json"));
    assert_eq!(server.get(&share("named_share")).json(), json("result-named.json"));
    Reply::of(server.request(Method::DELETE, &share("share")).header("x-delete-key", key("delete_key")))
        .is(204, "");
    assert_eq!(&server.job(key("done_job"))["result"]["network"], present(&keys["done_job_network"]));
    // Its recipe leaves out two of four columns, and its settings ask for an exact cover.
    let result = &server.ended_job(key("queued_job"))["result"];
    assert_eq!([&result["input"]["ones"], &result["lower_bound"]], [16, 1]);
    assert_eq!(server.ended_job(key("queued_sweep"))["result"]["outcomes"].as_array().unwrap().len(), 45);
}

#[test]
fn a_format_1_result_still_opens_whole() {
    let json = fixture("result-format-1.json");
    let result = shared::run::Document::parse(&json).unwrap();
    assert_eq!(result.dataset().unwrap().cells.errors(&result.network.contract()), result.errors);
    assert_same(&json, &result.to_json());
    assert_eq!(shared::run::Report::parse(&json).unwrap().to_json(), result.to_json());
}

#[test]
fn a_format_2_result_still_opens_whole() {
    let json = fixture("result-format-2.json");
    let report = shared::run::Report::parse(&json).unwrap();
    let covered = shared::insight::Reconstruction::new(&report.document.network);
    assert_eq!(covered.fit(&report.data().unwrap().tensor).unwrap().errors(), report.document.errors);
    assert_same(&json, &report.to_json());
}

#[test]
fn a_format_2_result_of_a_high_rank_still_opens_whole() {
    let json = fixture("result-format-2-high-rank.json");
    let report = shared::run::Report::parse(&json).unwrap();
    let network = &report.document.network;
    assert_eq!((network.rank(), report.lower_bound, network.contract().count_ones()), (70, Some(70), 77));
    assert_same(&json, &report.to_json());
}

fn assert_same(stored: &[u8], rewritten: &str) {
    let [stored, rewritten] =
        [stored, rewritten.as_bytes()].map(|json| serde_json::from_slice::<Value>(json).unwrap());
    assert_eq!(stored, rewritten);
}
