//! Clients that are silent, slow or many.

use std::io::{Read, Write};
use std::net::TcpStream;
use std::time::Duration;

use reqwest::Method;
use serde_json::json;

use crate::harness::*;

const FORM: &str = "Content-Type: multipart/form-data; boundary=b";

/// All that the server says until it hangs up.
fn last_words(mut socket: &TcpStream) -> String {
    let mut words = Vec::new();
    let ending = socket.read_to_end(&mut words);
    assert!(!ending.is_err_and(|error| error.kind() == std::io::ErrorKind::WouldBlock), "it never hung up");
    String::from_utf8_lossy(&words).into_owned()
}

/// A POST whose body the server is waiting for.
fn begun(server: &Server, route: &str, headers: &str) -> TcpStream {
    let mut socket =
        server.send(&format!("POST /api/v1/{route}"), &format!("{headers}\r\nExpect: 100-continue"));
    let mut reply = [0; 25];
    socket.read_exact(&mut reply).unwrap();
    assert_eq!(&reply, b"HTTP/1.1 100 Continue\r\n\r\n");
    socket
}

#[test]
fn silent_connections_make_room_for_others() {
    let database = Database::sqlite();
    for limit in ["--connections-per-address", "--max-connections"] {
        let server = Server::start(&database, &format!("{limit} 20 --client-timeout 1000"));
        let mut uploading = begun(&server, "shares", "Content-Length: 2\r\nConnection: close");
        let silent: Vec<_> = (0..100).map(|_| server.connect()).collect();
        server.get("/healthz").is(200, "ok");
        assert_eq!(last_words(&silent[0]), "");
        assert!(server.metric("connections") <= 20.0 && server.metric("evicted_connections_total") > 80.0);
        uploading.write_all(b"{}").unwrap();
        assert!(last_words(&uploading).contains("not a Boolweave result"), "a busy one is the last to go");
    }
}

#[test]
fn headers_bodies_and_idle_connections_have_deadlines() {
    let database = Database::sqlite();
    let server = Server::start(&database, "--client-timeout 1");
    let (silent, idle) = (server.connect(), server.send("GET /healthz", "Accept: */*"));
    let stalled = server.send("POST /api/v1/shares", "Content-Length: 100");
    let mut halting = server.connect();
    halting.write_all(b"GET /healthz HTTP/1.1\r\nX: ").unwrap();
    let chunked = format!("Transfer-Encoding: chunked\r\n{FORM}");
    let trickling = ["shares", "jobs"].map(|route| server.send(&format!("POST /api/v1/{route}"), &chunked));
    std::thread::scope(|scope| {
        for (mut socket, byte) in
            trickling.iter().map(|socket| (socket, "1\r\n \r\n")).chain([(&halting, "x")])
        {
            scope.spawn(move || eventually("a hang-up", || socket.write_all(byte.as_bytes()).err()));
        }
        for socket in trickling.iter().chain([&stalled]) {
            let words = last_words(socket);
            assert!(words.starts_with("HTTP/1.1 408") && words.contains("stopped arriving"), "{words}");
        }
    });
    assert!(last_words(&silent).is_empty() && last_words(&idle).ends_with("ok"));
}

#[test]
fn a_steady_upload_may_take_longer_than_the_deadline() {
    let (database, document) = (Database::sqlite(), padded(100));
    let server = Server::start(&database, "--client-timeout 3");
    let mut socket = server
        .send("POST /api/v1/shares", &format!("Content-Length: {}\r\nConnection: close", document.len()));
    for part in document.chunks(document.len() / 20) {
        std::thread::sleep(Duration::from_millis(200));
        socket.write_all(part).unwrap();
    }
    assert!(last_words(&socket).starts_with("HTTP/1.1 201"));
}

#[test]
fn slow_uploads_hold_up_no_others_and_are_bounded_by_address() {
    let database = Database::sqlite();
    let server = Server::start(&database, "--client-timeout 1000 --connections-per-address 12 --trust-proxy");
    let hold = |count| {
        Vec::from_iter(
            (0..count).map(|_| begun(&server, "jobs", &format!("Transfer-Encoding: chunked\r\n{FORM}"))),
        )
    };
    let _four = hold(4);
    server.share(padded(2000)).is(201, "");
    let _more = hold(5);
    server.share("").is(429, "limit of 9 open requests");
    server.get("/healthz").is(200, "ok");
    Reply::of(
        server.request(Method::POST, "/api/v1/shares").header("x-forwarded-for", "192.0.2.1").body(padded(1)),
    )
    .is(201, "");
}

#[test]
fn readers_that_never_read_are_bounded_and_dropped() {
    let database = Database::sqlite();
    let server = Server::start(&database, "--client-timeout 4 --connections-per-address 8");
    let [large, small] =
        [15_000, 1].map(|kilobytes| format!("/api/v1/shares/{}", server.share(padded(kilobytes)).id()));
    let deaf = [(); 3].map(|()| server.send(&format!("GET {large}"), "Accept: */*"));
    deaf.iter().for_each(|socket| assert!(socket.peek(&mut [0]).unwrap() == 1));
    server.get(&large).is(429, "limit of 3 large transfers");
    server.get(&small).is(200, "network");
    eventually("them to be dropped", || {
        deaf.iter().any(|socket| socket.take_error().unwrap().is_some()).then_some(())
    });
    let whole = eventually("room", || Some(server.get(&large)).filter(|reply| reply.status == 200));
    assert!(whole.text.as_bytes() == padded(15_000));
}

#[test]
fn a_form_without_fields_is_not_kept_in_memory() {
    let database = Database::sqlite();
    let server = Server::start(&database, "--client-timeout 1000");
    let mut socket = server.send("POST /api/v1/jobs", &format!("Content-Length: 200000000\r\n{FORM}"));
    socket.write_all(&vec![b'x'; 3 << 20]).unwrap();
    assert!(last_words(&socket).contains("damaged"));
}

#[test]
fn every_refusal_is_json() {
    let database = Database::sqlite();
    let server = Server::start(&database, "--workers 0");
    let id = server.submit(b"1,0\n0,1", &json!({})).id();
    for path in ["/api/v1/shares", "/api/v1/jobs/x", "/healthz", "/r/x", "/metrics"] {
        let reply = Reply::of(server.request(Method::PUT, path));
        assert!(
            reply.status == 405 && reply.json()["error"].is_string() && reply.headers.contains_key("allow"),
            "{reply:?}"
        );
    }
    Reply::of(server.request(Method::DELETE, &format!("/api/v1/jobs/{id}?remove=1")))
        .is(400, r#"{"error":"remove must"#);
}
