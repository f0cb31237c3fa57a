//! Getting the public benchmark files, which are not ours to ship.

mod download;
#[cfg(test)]
mod tests;

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use sha2::{Digest, Sha256};
use ureq::Agent;

use self::download::{agent, download};
use crate::atomic;
use crate::error::{Error, Result};
use crate::formats::published::Published;

/// One commit of the GitHub repository shizhilvren/Floorplanning_Dataset.
pub const UPSTREAM: &str = "https://raw.githubusercontent.com/shizhilvren/Floorplanning_Dataset/\
                            56116bef6507de75e2d17d0e5fd7906ec611bee6";

/// Many times the largest file.
const MOST_BYTES: u64 = 32 << 20;

/// Where the files come from.
pub enum Origin {
    /// A server that is laid out as [`UPSTREAM`] is.
    Server { url: String, agent: Agent },
    /// A folder that is laid out as the destination is.
    Folder(PathBuf),
}

impl Origin {
    pub fn server(url: &str) -> Self {
        Self::Server {
            url: url.trim_end_matches('/').into(),
            agent: agent(url),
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
                let content = download(agent, &url, std::thread::sleep).map_err(|cause| {
                    let advice = match cause.to_string().contains("certificate") {
                        true => "if you trust the server or proxy, name its certificate in SSL_CERT_FILE",
                        false => "run the command again to go on, or copy the files with `--from DIR`",
                    };
                    Error::new(format!("cannot download {url}: {cause}")).help(advice)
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

fn read(path: &Path) -> io::Result<Vec<u8>> {
    let mut content = Vec::new();
    let mut file = File::open(path)?.take(MOST_BYTES);
    file.read_to_end(&mut content).map(|_| content)
}

fn sha256(content: &[u8]) -> String {
    let digest = Sha256::digest(content);
    digest.iter().map(|byte| format!("{byte:02x}")).collect()
}
