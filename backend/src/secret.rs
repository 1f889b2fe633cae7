use base64::prelude::*;
use sha2::{Digest, Sha256};

/// 96 random bits as 16 characters that are safe in a URL.
pub fn unguessable() -> String {
    let mut bytes = [0; 12];
    getrandom::fill(&mut bytes).expect("the system has random numbers");
    BASE64_URL_SAFE_NO_PAD.encode(bytes)
}

/// Keys are stored and compared as digests, so neither a database nor a timing reveals them.
pub fn digest(bytes: impl AsRef<[u8]>) -> String {
    BASE64_URL_SAFE_NO_PAD.encode(Sha256::digest(bytes))
}
