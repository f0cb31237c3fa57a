//! Comparing two results.

use std::path::PathBuf;

use crate::error::{Error, Result};
use crate::result::Difference;
use crate::run::folder;
use crate::{atomic, render};

pub struct DiffOptions {
    /// Each is a `result.json` or its folder.
    pub before: PathBuf,
    pub after: PathBuf,
    /// The picture's file; by default `diff.svg` beside the later result.
    pub out: Option<PathBuf>,
}

/// Draws what has changed, and returns that with the picture's file.
pub fn diff(options: &DiffOptions) -> Result<(Difference, PathBuf)> {
    let (before, after) = (
        folder::read(&options.before)?,
        folder::read(&options.after)?,
    );
    let difference = Difference::new(&before, &after);
    let out = (options.out.clone()).unwrap_or_else(|| folder::of(&options.after).join("diff.svg"));
    if !out
        .extension()
        .is_some_and(|extension| extension.eq_ignore_ascii_case("svg"))
    {
        return Err(
            Error::new(format!("{} is no name for a picture", out.display()))
                .help("end the name in `.svg`"),
        );
    }
    atomic::write(&out, render::difference_svg(&before, &after, &difference))?;
    Ok((difference, out))
}
