//! Whose certificate the client accepts, and which it shows.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use reqwest::{Identity, blocking};
use rustls::client::danger::{HandshakeSignatureValid, ServerCertVerified, ServerCertVerifier};
use rustls::client::{WebPkiServerVerifier, verify_server_name};
use rustls::crypto::CryptoProvider;
use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, PrivateKeyDer, ServerName, UnixTime};
use rustls::{CertificateError, ClientConfig, DigitallySignedStruct, RootCertStore, SignatureScheme};

use super::{Fault, Profile};

#[allow(deprecated, reason = "sqlx links ring anyway, and the alternative doubles the build's C code")]
pub(super) fn provider() -> CryptoProvider {
    rustls::crypto::ring::default_provider()
}

/// Why a request failed, if it was for the server's certificate. Trying again would not help.
pub(super) fn certificate_fault(error: &(dyn Error + 'static)) -> Option<Fault> {
    if let Some(rustls::Error::InvalidCertificate(cause)) = error.downcast_ref() {
        return Some(Fault::Configuration(format!(
            "the endpoint's certificate is not trusted ({cause}); name its authority's in REQUESTS_CA_BUNDLE"
        )));
    }
    // The source of an I/O error skips the error that it wraps.
    match error.downcast_ref::<std::io::Error>().and_then(std::io::Error::get_ref) {
        Some(wrapped) => certificate_fault(wrapped),
        None => certificate_fault(error.source()?),
    }
}

pub(super) fn secured(
    builder: blocking::ClientBuilder,
    profile: &Profile,
) -> Result<blocking::ClientBuilder, Fault> {
    let bad_identity =
        || Fault::Configuration("client_cert must be a certificate with its key, in PEM".into());
    let identity: Result<Vec<_>, _> = profile.identity.iter().map(std::fs::read).collect();
    let identity = identity.map_err(|_| bad_identity())?.join(&b'\n');
    let Some(bundle) = profile.ca_bundle.as_ref().filter(|_| !profile.permissive_ssl) else {
        let builder = builder.tls_danger_accept_invalid_certs(profile.permissive_ssl);
        return match identity.is_empty() {
            true => Ok(builder),
            false => Ok(builder.identity(Identity::from_pem(&identity).map_err(|_| bad_identity())?)),
        };
    };
    let bundle = Bundle::read(bundle).ok_or_else(|| {
        Fault::Configuration(format!(
            "REQUESTS_CA_BUNDLE names {}, which holds no certificate",
            bundle.display()
        ))
    })?;
    let tls = ClientConfig::builder_with_provider(provider().into()).with_safe_default_protocol_versions();
    let tls = tls.expect("ring has them").dangerous().with_custom_certificate_verifier(Arc::new(bundle));
    let tls = if identity.is_empty() {
        tls.with_no_client_auth()
    } else {
        let key = PrivateKeyDer::from_pem_slice(&identity).map_err(|_| bad_identity())?;
        let chain = CertificateDer::pem_slice_iter(&identity).flatten().collect();
        tls.with_client_auth_cert(chain, key).map_err(|_| bad_identity())?
    };
    Ok(builder.tls_backend_preconfigured(tls))
}

/// The usual checks against the given authorities, but one of those may also be the server's own
/// certificate. That is what `openssl req -x509` makes, and Python accepts it where rustls does not.
#[derive(Debug)]
struct Bundle {
    certificates: Vec<CertificateDer<'static>>,
    usual: Arc<WebPkiServerVerifier>,
}

impl Bundle {
    fn read(path: &Path) -> Option<Self> {
        let files: Vec<PathBuf> = match path.read_dir() {
            Ok(folder) => folder.flatten().map(|entry| entry.path()).collect(),
            Err(_) => vec![path.to_owned()],
        };
        let texts: Vec<Vec<u8>> = files.iter().flat_map(std::fs::read).collect();
        let certificates =
            Vec::from_iter(texts.iter().flat_map(|text| CertificateDer::pem_slice_iter(text)).flatten());
        let mut roots = RootCertStore::empty();
        roots.add_parsable_certificates(certificates.iter().cloned());
        Some(Self {
            certificates,
            usual: WebPkiServerVerifier::builder_with_provider(roots.into(), provider().into())
                .build()
                .ok()?,
        })
    }
}

impl ServerCertVerifier for Bundle {
    fn verify_server_cert(
        &self,
        own: &CertificateDer,
        intermediates: &[CertificateDer],
        name: &ServerName,
        ocsp: &[u8],
        now: UnixTime,
    ) -> Result<ServerCertVerified, rustls::Error> {
        match self.usual.verify_server_cert(own, intermediates, name, ocsp, now) {
            // The dates are checked before this.
            Err(rustls::Error::InvalidCertificate(CertificateError::Other(cause)))
                if cause.to_string() == "CaUsedAsEndEntity" && self.certificates.contains(own) =>
            {
                verify_server_name(&own.try_into()?, name).map(|()| ServerCertVerified::assertion())
            }
            outcome => outcome,
        }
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
