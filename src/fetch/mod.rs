//! Getting the public benchmark files, which are not ours to ship.

#[cfg(test)]
mod tests;

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::time::Duration;

use sha2::{Digest, Sha256};
use ureq::Agent;
use ureq::tls::TlsConfig;

use crate::atomic;
use crate::error::{Error, Result};
use crate::formats::published::Published;

/// One commit of the GitHub repository shizhilvren/Floorplanning_Dataset.
pub const UPSTREAM: &str = "https://raw.githubusercontent.com/shizhilvren/Floorplanning_Dataset/\
                            56116bef6507de75e2d17d0e5fd7906ec611bee6";

/// Many times the largest file.
const MOST_BYTES: u64 = 32 << 20;
const TIMEOUT: Duration = Duration::from_secs(120);
const ATTEMPTS: usize = 3;

/// Where the files come from.
pub enum Origin {
    /// A server that is laid out as [`UPSTREAM`] is.
    Server { url: String, agent: Agent },
    /// A folder that is laid out as the destination is.
    Folder(PathBuf),
}

impl Origin {
    pub fn server(url: &str) -> Self {
        // ring compiles in a fraction of the time of ureq's default, AWS-LC.
        // It lacks post-quantum key exchange, which public files with known digests do not need.
        #[allow(deprecated)]
        let tls = TlsConfig::builder()
            .unversioned_rustls_crypto_provider(rustls::crypto::ring::default_provider().into())
            .build();
        let mut config = Agent::config_builder()
            .tls_config(tls)
            .timeout_global(Some(TIMEOUT));
        let uri = url.parse::<ureq::http::Uri>().unwrap_or_default();
        if matches!(uri.host(), Some("localhost" | "127.0.0.1" | "[::1]")) {
            config = config.proxy(None);
        }
        Self::Server {
            url: url.trim_end_matches('/').into(),
            agent: config.build().into(),
        }
    }

    /// The file's content, and what messages call its place.
    fn get(&self, file: Published) -> Result<(Vec<u8>, String)> {
        match self {
            Self::Folder(folder) => {
                let path = folder.join(file.path);
                let content = read(&path).map_err(|cause| Error::io("read", &path, cause))?;
                Ok((content, path.display().to_string()))
            }
            Self::Server { url, agent } => {
                let url = format!("{url}/{}", upstream_path(file.path));
                let content = download(agent, &url).map_err(|cause| {
                    Error::new(format!("cannot download {url}: {cause}"))
                        .help("run the command again to go on, or copy the files with `--from DIR`")
                })?;
                Ok((content, url))
            }
        }
    }
}

/// Makes sure that `file` is in `folder`, and tells whether it had to be fetched.
pub fn ensure(file: Published, origin: &Origin, folder: &Path) -> Result<bool> {
    let path = folder.join(file.path);
    if read(&path).is_ok_and(|content| sha256(&content) == file.sha256) {
        return Ok(false);
    }
    let (content, place) = origin.get(file)?;
    let found = sha256(&content);
    if found != file.sha256 {
        let error = Error::new(format!(
            "{place} is not the expected file, and was not kept"
        ));
        return Err(error.help(format!("its SHA-256 is {found}, not {}", file.sha256)));
    }
    atomic::write(&path, content)?;
    Ok(true)
}

/// `gsrc/hard/n10.pl` is `GSRC/HARD/n10.pl`, and `hbplus/ibm01.pl` is `IBMHB+/ibm01/ibm01.pl`.
fn upstream_path(path: &str) -> String {
    let (folder, name) = path.rsplit_once('/').unwrap_or(("", path));
    match (folder, name.split_once('.')) {
        ("hbplus", Some((circuit, _))) => format!("IBMHB%2B/{circuit}/{name}"),
        _ => format!("{}/{name}", folder.to_uppercase()),
    }
}

/// Tries again after what may pass: a broken connection, or a server's own error.
fn download(agent: &Agent, url: &str) -> Result<Vec<u8>, ureq::Error> {
    let attempt = || {
        let body = agent.get(url).call()?.into_body();
        body.into_with_config().limit(MOST_BYTES).read_to_vec()
    };
    for _ in 1..ATTEMPTS {
        match attempt() {
            Err(ureq::Error::Io(_) | ureq::Error::StatusCode(500..)) => {}
            settled => return settled,
        }
    }
    attempt()
}

fn read(path: &Path) -> io::Result<Vec<u8>> {
    let mut content = Vec::new();
    let mut file = File::open(path)?.take(MOST_BYTES);
    file.read_to_end(&mut content).map(|_| content)
}

fn sha256(content: &[u8]) -> String {
    let digest = Sha256::digest(content);
    digest.iter().map(|byte| format!("{byte:02x}")).collect()
}
