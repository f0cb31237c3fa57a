//! Writing a design to start from.

use std::path::PathBuf;

use crate::atomic::Batch;
use crate::error::{Error, Result};
use crate::formats::DEMO;
use crate::generate::power::quoted;

const EXAMPLE_DESIGN: &str = include_str!("../../configs/example.toml");
const TIMED_DEMO: &str = include_str!("../../configs/demo-timed.toml");
const STACKED_DEMO: &str = include_str!("../../configs/demo-stack.toml");
/// The design that those two name.
const DEMO_NAME: &str = "demo.toml";
pub const DEFAULT_DESIGN_FILE: &str = "chip.toml";

pub struct InitOptions {
    /// The file to write, or a folder for [`DEFAULT_DESIGN_FILE`].
    pub file: PathBuf,
    pub template: Template,
    /// Whether a file that exists may be replaced.
    pub force: bool,
}

#[derive(Clone, Copy)]
pub enum Template {
    /// A small, commented design.
    Example,
    /// The built-in SoC.
    Demo,
    /// The built-in SoC with buses and a cycle time. Its blocks go into a second file.
    TimedDemo,
    /// The built-in SoC on two dies, likewise.
    StackedDemo,
}

/// Writes the template, and returns the file to plan.
pub fn init(options: &InitOptions) -> Result<PathBuf> {
    let file = match options.file.is_dir() {
        true => options.file.join(DEFAULT_DESIGN_FILE),
        false => options.file.clone(),
    };
    let with_design = |config: &str| {
        let design = file.with_extension("design.toml");
        let name = quoted(&design.file_name().unwrap_or_default().to_string_lossy());
        vec![
            (design, DEMO.to_owned()),
            (file.clone(), config.replace(&quoted(DEMO_NAME), &name)),
        ]
    };
    let files = match options.template {
        Template::Example => vec![(file.clone(), EXAMPLE_DESIGN.to_owned())],
        Template::Demo => vec![(file.clone(), DEMO.to_owned())],
        Template::TimedDemo => with_design(TIMED_DEMO),
        Template::StackedDemo => with_design(STACKED_DEMO),
    };
    let mut batch = Batch::default();
    for (path, text) in files {
        if path.exists() && !options.force {
            let error = Error::new(format!("{} exists", path.display()));
            return Err(error.help("give another name, or replace it with `--force`"));
        }
        batch.add(&path, text)?;
    }
    batch.commit()?;
    Ok(file)
}
