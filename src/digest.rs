//! A name for any content.

use sha2::{Digest, Sha256};

/// The SHA-256 of `content`, in hexadecimal.
pub fn digest(content: impl AsRef<[u8]>) -> String {
    let bytes = Sha256::digest(content);
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}
