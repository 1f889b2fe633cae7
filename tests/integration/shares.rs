use reqwest::Method;
use serde_json::{Value, json};

use crate::harness::*;

on_both_databases!(a_share_outlives_its_server_until_it_is_deleted, titles_stay_text);

fn document() -> Value {
    serde_json::from_slice(&fixture("result-format-1.json")).unwrap()
}

fn a_share_outlives_its_server_until_it_is_deleted(database: Database) {
    let created = Server::start(&database, "").share(document().to_string());
    created.is(201, "/r/");
    let (server, path) = (Server::start(&database, ""), format!("/api/v1/shares/{}", created.id()));
    assert_eq!(server.get(&path).json(), document());
    server.get(&format!("/r/{}", created.id())).is(200, r#"<base href="../">"#);

    let key = created.json()["delete_key"].as_str().unwrap().to_owned();
    assert!(!database.mentions(&key));
    let delete = |key: &str| Reply::of(server.request(Method::DELETE, &path).header("x-delete-key", key));
    delete("guess").is(403, "its key");
    delete(&key).is(204, "");
    server.get(&path).is(404, "no such share");
    server.get(&format!("/r/{}", created.id())).is(404, "<title>");
}

fn titles_stay_text(database: Database) {
    let (server, mut document) = (Server::start(&database, ""), document());
    document["title"] = "\"><script>x</script>'); DROP TABLE shares; --\0\r\nSet-Cookie: a=b".into();
    let id = server.share(document.to_string()).id();
    assert_eq!(server.get(&format!("/api/v1/shares/{id}")).json(), document);
    let page = server.get(&format!("/r/{id}"));
    page.is(200, r#"content="&quot;&gt;&lt;script&gt;"#);
    assert!(!page.text.contains("<script>x") && !page.headers.contains_key("set-cookie"));
    server.get("/api/v1/shares/%00'%20OR%201=1").is(404, "no such");
}

#[test]
fn only_valid_results_are_stored() {
    let database = Database::sqlite();
    let server = Server::start(&database, "");
    let faults = [
        ("/format", json!(3), "format 3"),
        ("/errors", json!(1e6 as u64), "more errors"),
        ("/network/nodes/0/bits", json!("AA=="), "do not fit"),
        ("/network/nodes/0/shape", json!([u64::MAX, 2]), "do not fit"),
        ("/network/modes/0", json!("other"), "exactly one node"),
        ("/input/modes/0/labels", json!(["one"]), "labels"),
        ("/input/data/ones", json!(""), "data"),
        ("/settings/rank", json!(vec![1; 300]), "field settings is above the limit"),
        ("/title", json!("x".repeat(301)), "300 characters"),
    ];
    for (pointer, value, words) in faults {
        let mut document = document();
        *document.pointer_mut(pointer).unwrap() = value;
        server.share(document.to_string()).is(400, words);
    }
    server.share("[").is(400, "not a Boolweave result");
    server
        .share(json!({"format": 1, "errors": 0, "network": document()["network"]}).to_string())
        .is(201, "delete_key");
}

#[test]
fn a_share_that_is_too_much_to_draw_is_stored_without_a_picture() {
    let database = Database::sqlite();
    let server = Server::start(&database, "");
    // Two factors of 2^24 ones take gigabytes as sorted lines.
    let node = |mode| json!({"indices": [mode, "r"], "shape": [1 << 24, 1], "bits": "/".repeat((1 << 21) / 3 * 4) + "//8="});
    let network = json!({"modes": ["a", "b"], "nodes": [node("a"), node("b")]});
    let id = server.share(format!("\u{feff}{}", json!({"format": 2, "errors": 0, "network": network}))).id();
    server.get(&format!("/r/{id}")).is(200, "The network differs from the data in 0 of");
    server.get(&format!("/r/{id}/preview.png")).is(404, "more than this server's limit");
    assert_eq!(server.get(&format!("/api/v1/shares/{id}")).json()["network"], network);
}

#[test]
fn the_site_is_strict_compressed_and_cacheable() {
    let database = Database::sqlite();
    let server = Server::start(&database, "");
    server.get("/healthz").is(200, "ok");
    for path in ["/", "/learn", "/experiments"] {
        let policy = server.get(path).headers["content-security-policy"].to_str().unwrap().to_owned();
        assert!(policy.contains("default-src 'none'") && !policy.contains("unsafe-inline"));
    }
    let page = server.get("/").text;
    let wasm = page.split('"').find(|part| part.ends_with(".wasm")).unwrap();
    let asset =
        Reply::of(server.request(Method::GET, &format!("/{wasm}")).header("accept-encoding", "gzip, br"));
    assert_eq!(
        ["content-encoding", "content-type"].map(|name| asset.headers[name].to_str().unwrap()),
        ["br", "application/wasm"]
    );
    assert!(asset.headers["cache-control"].to_str().unwrap().contains("immutable"));
    assert_eq!(server.get("/api/v1/openapi.json").json()["paths"].as_object().unwrap().len(), 8);
    assert!(server.terminate());
    let log = database.folder.text("log");
    assert!(
        log.contains(r#""route":"/healthz""#)
            && log.lines().all(|line| serde_json::from_str::<Value>(line).is_ok())
    );
}
