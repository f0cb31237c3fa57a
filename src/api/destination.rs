//! The folder of a run or a sweep. Each has a `report.html`, so the two never share one.

use std::path::{Path, PathBuf};

use crate::error::{Error, Result};
use crate::run::folder;
use crate::sweep;

#[derive(Clone, Copy)]
pub enum Work {
    Run,
    Sweep,
}

impl Work {
    fn name(self) -> &'static str {
        match self {
            Self::Run => "run",
            Self::Sweep => "sweep",
        }
    }

    fn other(self) -> Self {
        match self {
            Self::Run => Self::Sweep,
            Self::Sweep => Self::Run,
        }
    }

    fn is_in(self, folder: &Path) -> bool {
        match self {
            Self::Run => folder.join(folder::RESULT).exists(),
            Self::Sweep => sweep::has_runs(folder),
        }
    }

    /// The `given` folder, or else `out/<name>`. If the other kind of work has that one, this
    /// kind's name is added to it.
    pub fn folder(self, given: Option<&Path>, name: &str) -> Result<PathBuf> {
        let is_taken = |folder: &Path| self.other().is_in(folder) && !self.is_in(folder);
        let usual = folder::default_for(name);
        let second = folder::default_for(&format!("{name}-{}", self.name()));
        let is_displaced = is_taken(&usual) || self.is_in(&second) && !self.is_in(&usual);
        let folder = given.unwrap_or(if is_displaced { &second } else { &usual });
        if is_taken(folder) {
            let (folder, other) = (folder.display(), self.other().name());
            let error = Error::new(format!(
                "{folder} holds a {other}, whose report would be lost"
            ));
            return Err(error.help("name another folder with `--out`"));
        }
        Ok(folder.to_owned())
    }
}
