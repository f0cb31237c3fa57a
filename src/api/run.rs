//! Planning a design.

use std::path::PathBuf;

use super::destination::Work;
use super::{Observer, ProblemInput};
use crate::atomic;
use crate::error::Result;
use crate::render::Recording;
use crate::run::{Finished, execute};
use crate::search::Control;

pub struct RunOptions {
    pub input: ProblemInput,
    /// The folder for the result; by default `out/<name>`.
    pub out: Option<PathBuf>,
    /// The most threads to use; 0 means one per core.
    pub threads: usize,
    pub animation: Option<AnimationFormat>,
}

#[derive(Clone, Copy)]
pub enum AnimationFormat {
    Svg,
    #[cfg(feature = "raster")]
    Gif,
}

/// Plans the design, checks the result, and writes it with its pictures.
pub fn run(options: &RunOptions, observer: &impl Observer) -> Result<Finished> {
    let loaded = options.input.load(observer)?;
    let out = Work::Run.folder(options.out.as_deref(), &loaded.name)?;
    let recording = Recording::default();
    let record = |sample: &_, floorplan: &_| recording.add(sample, floorplan);
    let finished = observer.search(|control| {
        let control = Control {
            threads: options.threads,
            on_step: options.animation.map(|_| &record as _),
            ..control
        };
        execute(&loaded.problem, control, &out)
    })?;
    if let Some(format) = options.animation {
        let animation = recording.finish(&finished.plan);
        let (name, content) = match format {
            AnimationFormat::Svg => ("animation.svg", animation.svg().into_bytes()),
            #[cfg(feature = "raster")]
            AnimationFormat::Gif => (
                "animation.gif",
                animation.gif().map_err(crate::error::Error::new)?,
            ),
        };
        atomic::write(&finished.folder.join(name), content)?;
    }
    Ok(finished)
}
