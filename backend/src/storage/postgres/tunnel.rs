//! TLS for a server whose authority is named in a file.
//!
//! sqlx cannot be told whom to trust. It accepts every public authority besides the file's, and refuses
//! the self-signed certificate that PostgreSQL's manual makes. So it speaks to a private socket, and
//! its bytes are carried on from here.

use std::io;
use std::os::unix::fs::PermissionsExt;
use std::sync::Arc;

use rustls::ClientConfig;
use rustls::pki_types::ServerName;
use tempfile::TempDir;
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::{TcpStream, UnixListener};
use tokio_rustls::TlsConnector;
use tokio_rustls::client::TlsStream;

use super::CONNECTING;
use crate::storage::{Error, Result};

/// PostgreSQL's `SSLRequest`: its length, and its code.
const ASK_FOR_TLS: [u8; 8] = [0, 0, 0, 8, 0x04, 0xd2, 0x16, 0x2f];

#[derive(Clone)]
struct Server {
    name: ServerName<'static>,
    address: (String, u16),
    tls: TlsConnector,
}

/// Returns the socket's folder, once the server has been found to be trusted.
pub(super) async fn open(
    host: &str,
    address: Option<String>,
    port: u16,
    tls: ClientConfig,
) -> Result<TempDir> {
    let host = host.trim_matches(['[', ']']).to_owned();
    let name = host.clone().try_into().map_err(|_| Error::Setup(format!("{host} is no name of a host")))?;
    let server = Server { name, address: (address.unwrap_or(host), port), tls: Arc::new(tls).into() };
    server.connect().await?;
    let bind = || {
        let private = std::fs::Permissions::from_mode(0o700);
        let folder = tempfile::Builder::new().prefix("boolweave-").permissions(private).tempdir()?;
        UnixListener::bind(folder.path().join(format!(".s.PGSQL.{port}"))).map(|listener| (listener, folder))
    };
    let (listener, folder) = bind().map_err(|error: io::Error| Error::at(&std::env::temp_dir(), error))?;
    tokio::spawn(async move {
        loop {
            let Ok((mut near, _)) = listener.accept().await else {
                tokio::time::sleep(CONNECTING / 30).await;
                continue;
            };
            let server = server.clone();
            tokio::spawn(async move {
                match server.connect().await {
                    Ok(mut far) => drop(tokio::io::copy_bidirectional(&mut near, &mut far).await),
                    Err(Error::Unreachable) => {}
                    Err(error) => tracing::error!(%error, "the database was refused"),
                }
            });
        }
    });
    Ok(folder)
}

impl Server {
    async fn connect(&self) -> Result<TlsStream<TcpStream>> {
        let handshake = async {
            let mut socket = TcpStream::connect(&self.address).await?;
            socket.set_nodelay(true)?;
            socket.write_all(&ASK_FOR_TLS).await?;
            if socket.read_u8().await? != b'S' {
                return Err(sqlx::Error::Tls("server does not support TLS".into()));
            }
            Ok(self.tls.connect(self.name.clone(), socket).await?)
        };
        Ok(tokio::time::timeout(CONNECTING, handshake).await.map_err(|_| Error::Unreachable)??)
    }
}
