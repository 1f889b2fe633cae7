//! Whose certificate a connection to D-Wave or PostgreSQL accepts, and which it shows.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustls::Error::InvalidCertificate;
use rustls::client::danger::{HandshakeSignatureValid, ServerCertVerified, ServerCertVerifier};
use rustls::client::{WebPkiServerVerifier, verify_server_name};
use rustls::crypto::CryptoProvider;
use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, PrivateKeyDer, ServerName, UnixTime};
use rustls::{CertificateError, ClientConfig, DigitallySignedStruct, RootCertStore, SignatureScheme};

#[allow(deprecated, reason = "sqlx links ring anyway, and the alternative doubles the build's C code")]
pub fn provider() -> CryptoProvider {
    rustls::crypto::ring::default_provider()
}

/// What went wrong in TLS, if that is behind an error. Trying again would not help.
pub fn tls_fault<'a>(error: &'a (dyn Error + 'static)) -> Option<&'a rustls::Error> {
    // The source of an I/O error skips the error that it wraps.
    error.downcast_ref().or_else(|| match error.downcast_ref().and_then(std::io::Error::get_ref) {
        Some(wrapped) => tls_fault(wrapped),
        None => tls_fault(error.source()?),
    })
}

/// Our own certificate and its key, in PEM. It may be empty.
pub struct Identity(pub Vec<u8>);

impl Identity {
    pub fn read(files: &[PathBuf]) -> Option<Self> {
        Some(Self(files.iter().map(std::fs::read).collect::<Result<Vec<_>, _>>().ok()?.join(&b'\n')))
    }
}

/// The usual checks against the given authorities, but one of those may also be the server's own
/// certificate. That is what `openssl req -x509` makes, and OpenSSL accepts it where rustls does not.
#[derive(Debug)]
pub struct Authorities {
    certificates: Vec<CertificateDer<'static>>,
    usual: Arc<WebPkiServerVerifier>,
    checks_name: bool,
}

impl Authorities {
    /// From a file or a folder. `None` if that holds no certificate.
    pub fn read(path: &Path, checks_name: bool) -> Option<Self> {
        let files: Vec<PathBuf> = match path.read_dir() {
            Ok(folder) => folder.flatten().map(|entry| entry.path()).collect(),
            Err(_) => vec![path.to_owned()],
        };
        let texts: Vec<Vec<u8>> = files.iter().flat_map(std::fs::read).collect();
        let certificates =
            Vec::from_iter(texts.iter().flat_map(|text| CertificateDer::pem_slice_iter(text)).flatten());
        let mut roots = RootCertStore::empty();
        roots.add_parsable_certificates(certificates.iter().cloned());
        let usual =
            WebPkiServerVerifier::builder_with_provider(roots.into(), provider().into()).build().ok()?;
        Some(Self { certificates, usual, checks_name })
    }

    /// `None` if the identity is no certificate with its key.
    pub fn client(self, Identity(pem): &Identity) -> Option<ClientConfig> {
        let tls =
            ClientConfig::builder_with_provider(provider().into()).with_safe_default_protocol_versions();
        let tls = tls.expect("ring has them").dangerous().with_custom_certificate_verifier(Arc::new(self));
        if pem.is_empty() {
            return Some(tls.with_no_client_auth());
        }
        let chain = CertificateDer::pem_slice_iter(pem).flatten().collect();
        tls.with_client_auth_cert(chain, PrivateKeyDer::from_pem_slice(pem).ok()?).ok()
    }
}

impl ServerCertVerifier for Authorities {
    fn verify_server_cert(
        &self,
        own: &CertificateDer,
        intermediates: &[CertificateDer],
        name: &ServerName,
        ocsp: &[u8],
        now: UnixTime,
    ) -> Result<ServerCertVerified, rustls::Error> {
        let outcome = match self.usual.verify_server_cert(own, intermediates, name, ocsp, now) {
            // The dates are checked before this.
            Err(InvalidCertificate(CertificateError::Other(cause)))
                if cause.to_string() == "CaUsedAsEndEntity" =>
            {
                match self.certificates.contains(own) {
                    true => verify_server_name(&own.try_into()?, name),
                    false => Err(CertificateError::UnknownIssuer.into()),
                }
            }
            outcome => outcome.map(drop),
        };
        match outcome {
            // The name is checked last.
            Err(InvalidCertificate(
                CertificateError::NotValidForName | CertificateError::NotValidForNameContext { .. },
            )) if !self.checks_name => Ok(()),
            outcome => outcome,
        }
        .map(|()| ServerCertVerified::assertion())
    }

    fn verify_tls12_signature(
        &self,
        message: &[u8],
        certificate: &CertificateDer,
        signature: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, rustls::Error> {
        self.usual.verify_tls12_signature(message, certificate, signature)
    }

    fn verify_tls13_signature(
        &self,
        message: &[u8],
        certificate: &CertificateDer,
        signature: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, rustls::Error> {
        self.usual.verify_tls13_signature(message, certificate, signature)
    }

    fn supported_verify_schemes(&self) -> Vec<SignatureScheme> {
        self.usual.supported_verify_schemes()
    }
}
