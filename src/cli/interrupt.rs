//! Ctrl-C: the first asks for an orderly end, the second ends the process.

use std::sync::atomic::{AtomicBool, Ordering};

/// What a shell reports for a process that SIGINT ended.
const INTERRUPTED: i32 = 130;

static STOP: AtomicBool = AtomicBool::new(false);

/// From now on, Ctrl-C sets the flag that is returned.
pub fn watch() -> &'static AtomicBool {
    // Without a handler, Ctrl-C ends the process as usual, and no file is the worse for it.
    let _ = ctrlc::set_handler(|| {
        if STOP.swap(true, Ordering::Relaxed) {
            std::process::exit(INTERRUPTED);
        }
    });
    &STOP
}

pub fn happened() -> bool {
    STOP.load(Ordering::Relaxed)
}
