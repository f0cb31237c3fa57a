//! Writing files so that a reader finds the old content or the new, never a part of either.

use std::fs;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::{NamedTempFile, TempPath};

use crate::error::{Error, Result};

const TEMPORARY_PREFIX: &str = ".voltplan-";

/// Replaces the file at `path`, making its folder if need be.
pub fn write(path: &Path, content: impl AsRef<[u8]>) -> Result<()> {
    let mut batch = Batch::default();
    batch.add(path, content)?;
    batch.commit()
}

/// Makes `folder` and tries a file in it, so that long work does not end in a failure to save it.
pub fn prepare_folder(folder: &Path) -> Result<()> {
    let tried = temporary_in(folder).map(drop);
    tried.map_err(|cause| Error::io("write in", folder, cause))
}

/// Removes the unfinished files of a process that was killed. None may be at work in `folder`.
pub fn remove_leftovers(folder: &Path) {
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        if entry
            .file_name()
            .to_string_lossy()
            .starts_with(TEMPORARY_PREFIX)
        {
            let _ = fs::remove_file(entry.path());
        }
    }
}

/// Files that belong together: none is replaced until all are safely on the disk.
#[derive(Default)]
pub struct Batch {
    staged: Vec<(TempPath, PathBuf)>,
}

impl Batch {
    pub fn add(&mut self, path: &Path, content: impl AsRef<[u8]>) -> Result<()> {
        self.add_with(path, |out| out.write_all(content.as_ref()))
    }

    /// Adds a file that `fill` writes piece by piece.
    pub fn add_with(
        &mut self,
        path: &Path,
        fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<()> {
        let staged = self.stage(path, |file| {
            let mut buffer = BufWriter::new(file);
            fill(&mut buffer)?;
            buffer.flush()
        });
        staged.map_err(|cause| Error::io("write", path, cause))
    }

    /// Puts the files in place, in the order in which they were added.
    pub fn commit(self) -> Result<()> {
        self.staged.into_iter().try_for_each(|(staged, path)| {
            let moved = staged.persist(&path);
            moved.map_err(|failure| Error::io("write", &path, failure.error))
        })
    }

    fn stage(
        &mut self,
        path: &Path,
        fill: impl FnOnce(&fs::File) -> io::Result<()>,
    ) -> io::Result<()> {
        // A device or a pipe must be written to, not replaced. A folder fails here, in good time.
        if fs::metadata(path).is_ok_and(|found| !found.is_file()) {
            return fill(&fs::File::create(path)?);
        }
        // A link stays a link.
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let file = temporary_in(target.parent().unwrap_or(Path::new("")))?;
        fill(file.as_file())?;
        file.as_file().sync_all()?;
        self.staged.push((file.into_temp_path(), target));
        Ok(())
    }
}

fn temporary_in(folder: &Path) -> io::Result<NamedTempFile> {
    let folder = Path::new(".").join(folder);
    fs::create_dir_all(&folder)?;
    // Opened as any new file is, so that the user's umask decides who may read it.
    let create = |path: &Path| fs::File::create_new(path);
    tempfile::Builder::new()
        .prefix(TEMPORARY_PREFIX)
        .make_in(folder, create)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failed_batch_changes_nothing_and_leaves_nothing() {
        let folder = tempfile::tempdir().unwrap();
        let (first, second) = (folder.path().join("a"), folder.path().join("b"));
        write(&first, "old").unwrap();
        fs::create_dir(&second).unwrap();

        let mut batch = Batch::default();
        batch.add(&first, "new").unwrap();
        assert!(batch.add(&second, "new").is_err());
        drop(batch);
        assert_eq!(fs::read_to_string(&first).unwrap(), "old");
        assert_eq!(folder.path().read_dir().unwrap().count(), 2);
    }

    #[cfg(unix)]
    #[test]
    fn a_link_is_followed() {
        let folder = tempfile::tempdir().unwrap();
        let (file, link) = (folder.path().join("file"), folder.path().join("link"));
        write(&file, "old").unwrap();
        std::os::unix::fs::symlink(&file, &link).unwrap();
        write(&link, "new").unwrap();
        assert!(link.is_symlink());
        assert_eq!(fs::read_to_string(&file).unwrap(), "new");
    }
}
