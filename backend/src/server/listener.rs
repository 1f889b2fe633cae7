//! Accepting connections, and speaking HTTP on each within its deadlines.

use std::convert::Infallible;
use std::io;
use std::net::SocketAddr;
use std::pin::pin;
use std::sync::Arc;
use std::time::Duration;

use axum::Router;
use axum::extract::ConnectInfo;
use hyper::body::Incoming;
use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper_util::rt::{TokioIo, TokioTimer};
use tokio::net::{TcpListener, TcpSocket, TcpStream};
use tokio::task::JoinSet;
use tower::ServiceExt;

use super::app::App;
use super::connections::Connection;
use super::pace::{Pace, Paced};
use super::{bodies, unread, visitor};

/// For a request's headers, and for what is read from or written to a socket at once.
const BUFFER_BYTES: usize = 64 << 10;
/// Left to itself, the system holds megabytes for each client that does not read.
const UNSENT_BYTES: u32 = 512 << 10;
/// With the default of 128, a burst of connections would make others wait a second to try again.
const BACKLOG: u32 = 4096;

pub async fn listen(host: &str, port: u16) -> io::Result<TcpListener> {
    let bind = |address: SocketAddr| {
        let socket = if address.is_ipv4() { TcpSocket::new_v4() } else { TcpSocket::new_v6() }?;
        socket.set_reuseaddr(cfg!(unix))?;
        socket.set_send_buffer_size(UNSENT_BYTES)?;
        socket.bind(address)?;
        socket.listen(BACKLOG)
    };
    let nowhere = Err(io::Error::other("the name has no address"));
    tokio::net::lookup_host((host, port))
        .await?
        .fold(nowhere, |bound, address| bound.or_else(|_| bind(address)))
}

pub(super) async fn serve(listener: TcpListener, router: Router, app: Arc<App>) {
    let mut tasks = JoinSet::new();
    loop {
        let accepted = tokio::select! {
            accepted = listener.accept() => accepted,
            Some(_) = tasks.join_next() => continue,
            () = app.jobs.stopped() => break,
        };
        let Ok((socket, peer)) = accepted.inspect_err(|error| tracing::error!(%error, "accepting failed"))
        else {
            tokio::time::sleep(Duration::from_millis(50)).await;
            continue;
        };
        let (router, app, address) = (router.clone(), app.clone(), visitor::subscriber(peer.ip()));
        let connection = app.connections.admit(address);
        tasks.spawn(async move {
            tokio::select! {
                () = converse(socket, peer, &connection, router, &app) => {}
                () = connection.evicted() => app.metrics.count_eviction(),
            }
            app.connections.forget(address, &connection);
        });
    }
    drop(listener);
    while tasks.join_next().await.is_some() {}
}

async fn converse(
    mut socket: TcpStream,
    peer: SocketAddr,
    connection: &Arc<Connection>,
    router: Router,
    app: &App,
) {
    let (connection, patience) = (connection.clone(), app.config.client_timeout());
    let service = service_fn(move |mut request: hyper::Request<Incoming>| {
        request.extensions_mut().insert(ConnectInfo(peer));
        let (request, rest) = unread::watch(request);
        let (exchange, responding) = (connection.begin(), router.clone().oneshot(request));
        async move { Ok::<_, Infallible>(bodies::holding(rest.announced_in(responding.await?), exchange)) }
    });
    drop(socket.set_nodelay(true));
    {
        let mut http = http1::Builder::new();
        // The deadline for headers also runs while a connection is idle.
        http.timer(TokioTimer::new()).header_read_timeout(patience).max_buf_size(BUFFER_BYTES);
        let paced = Paced { socket: &mut socket, pace: Pace::new(patience) };
        let mut serving = pin!(http.serve_connection(TokioIo::new(paced), service));
        tokio::select! {
            served = serving.as_mut() => if served.is_err_and(|error| !error.is_parse()) {
                return;
            },
            () = app.jobs.stopped() => {
                serving.as_mut().graceful_shutdown();
                return drop(serving.await);
            }
        }
    }
    tokio::select! {
        () = unread::discard(&mut socket, Pace::new(patience)) => {}
        () = app.jobs.stopped() => {}
    }
}
