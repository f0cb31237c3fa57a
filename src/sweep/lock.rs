//! A claim on a folder. The system releases it when the process ends, however it ends.

use std::fs::{self, File, TryLockError};
use std::io;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::Duration;

use crate::error::{Error, Result};

pub const FILE: &str = ".lock";
const RETRY: Duration = Duration::from_millis(100);

pub struct Lock {
    _file: File,
}

impl Lock {
    /// Claims `folder`, making it if need be, unless it is claimed already.
    pub(super) fn try_take(folder: &Path) -> Result<Option<Self>> {
        let take = || -> io::Result<Option<Self>> {
            fs::create_dir_all(folder)?;
            let file = File::options()
                .create(true)
                .append(true)
                .open(folder.join(FILE))?;
            match file.try_lock() {
                Err(TryLockError::WouldBlock) => Ok(None),
                // Some cluster file systems have no locks, and each says so in its own way. Work
                // may then be done twice, but each file is still whole.
                Ok(()) | Err(TryLockError::Error(_)) => Ok(Some(Self { _file: file })),
            }
        };
        take().map_err(|cause| Error::io("write in", folder, cause))
    }

    /// Claims `folder` once it is free, unless `stop` is set first.
    pub(super) fn wait(folder: &Path, stop: &AtomicBool) -> Result<Option<Self>> {
        while !stop.load(Ordering::Relaxed) {
            if let Some(lock) = Self::try_take(folder)? {
                return Ok(Some(lock));
            }
            thread::sleep(RETRY);
        }
        Ok(None)
    }
}
