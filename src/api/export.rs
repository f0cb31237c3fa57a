//! Writing a result for another tool.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::Observer;
use crate::atomic::Batch;
use crate::error::{Error, Result};
use crate::export::{Export, Format, Options, file_of_die};
use crate::floorplan::Violation;
use crate::model::limits::MAX_DIES;
use crate::run::folder;

pub struct ExportOptions {
    /// A `result.json` or its folder.
    pub result: PathBuf,
    /// By default, what the extension of `out` says.
    pub format: Option<Format>,
    /// A file or a folder; by default `floorplan.def`, or the like, beside the result.
    pub out: Option<PathBuf>,
    pub flow: Options,
}

pub enum ExportOutcome {
    Written {
        format: Format,
        files: Vec<PathBuf>,
    },
    /// The result fails its check, so nothing was written.
    Illegal(Vec<Violation>),
}

/// Checks the result, and writes it in another tool's format.
pub fn export(options: &ExportOptions, observer: &impl Observer) -> Result<ExportOutcome> {
    let format = (options.format).map_or_else(|| format_of(options.out.as_deref()), Ok)?;
    let plan = folder::read(&options.result)?;
    let violations = plan.check();
    if !violations.is_empty() {
        return Ok(ExportOutcome::Illegal(violations));
    }
    let out = match options.out.clone() {
        Some(folder) if folder.is_dir() => folder.join(format.default_name()),
        Some(file) => file,
        None => folder::of(&options.result).join(format.default_name()),
    };
    let Export { files, warnings } = crate::export::export(&plan, format, &options.flow, &out)?;
    observer.warnings(&warnings);
    let of_dies = (0..MAX_DIES).map(|die| file_of_die(&out, die));
    let is_stale = |path: &PathBuf| path.exists() && files.iter().all(|(own, _)| own != path);
    let stale = of_dies.filter(is_stale).map(|path| {
        Error::new(format!("{} is of an earlier export", path.display())).into_warning()
    });
    observer.warnings(&Vec::from_iter(stale));
    let real = |path: &Path| path.canonicalize().ok();
    let result = real(&folder::result_file(&options.result));
    let names = BTreeSet::from_iter(files.iter().map(|(path, _)| path));
    if names.len() < files.len() || (real(&out).is_some() && real(&out) == result) {
        let error = Error::new(format!("{} is needed for another file", out.display()));
        return Err(error.help(format!("end the name in `.{}`", format.extension())));
    }
    let mut batch = Batch::default();
    files
        .iter()
        .try_for_each(|(path, text)| batch.add(path, text))?;
    batch.commit()?;
    let files = files.into_iter().map(|(path, _)| path).collect();
    Ok(ExportOutcome::Written { format, files })
}

fn format_of(out: Option<&Path>) -> Result<Format> {
    let extension = out.and_then(Path::extension).unwrap_or_default();
    Format::of_extension(&extension.to_string_lossy())
        .ok_or_else(|| Error::new("cannot tell the format from `--out`").help("give `--format`"))
}
