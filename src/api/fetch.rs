//! Getting the public benchmarks.

use std::path::{Path, PathBuf};

use crate::error::{Error, Result};
use crate::fetch::{Origin, UPSTREAM, ensure};
use crate::formats::published::{self, Published};

pub struct FetchOptions {
    /// Such as `mcnc` or `gsrc/hard/n100`. None means all.
    pub suites: Vec<PathBuf>,
    /// The folder to fill.
    pub out: PathBuf,
    pub source: FetchSource,
}

pub enum FetchSource {
    /// The source repository.
    Upstream,
    /// The URL of a copy of it.
    Mirror(String),
    /// A folder that is laid out as the one to fill.
    Folder(PathBuf),
}

pub struct FetchOutcome {
    /// The number of files that were checked against their SHA-256.
    pub checked: usize,
    /// How many of them were not there before.
    pub fetched: usize,
}

/// Gets the files that are missing. `on_progress` is given the number done and the number in all.
pub fn fetch(options: &FetchOptions, on_progress: impl Fn(usize, usize)) -> Result<FetchOutcome> {
    let is_in =
        |file: &Published, suite: &Path| Path::new(file.path).with_extension("").starts_with(suite);
    let is_known = |suite: &&PathBuf| published::all().any(|file| is_in(&file, suite));
    if let Some(unknown) = options.suites.iter().find(|suite| !is_known(suite)) {
        let error = Error::new(format!("there is no benchmark {}", unknown.display()));
        return Err(error.help("give `gsrc`, `mcnc`, `hbplus`, or a part such as `gsrc/hard/n100`"));
    }
    let files: Vec<Published> = published::all()
        .filter(|file| options.suites.is_empty() || options.suites.iter().any(|s| is_in(file, s)))
        .collect();
    let origin = match &options.source {
        FetchSource::Upstream => Origin::server(UPSTREAM),
        FetchSource::Mirror(url) => Origin::server(url),
        FetchSource::Folder(folder) => Origin::Folder(folder.clone()),
    };
    let mut fetched = 0;
    for (done, &file) in files.iter().enumerate() {
        on_progress(done, files.len());
        fetched += usize::from(ensure(file, &origin, &options.out)?);
    }
    Ok(FetchOutcome {
        checked: files.len(),
        fetched,
    })
}
