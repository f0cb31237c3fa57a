//! Another tool's placement of a problem, so that one evaluator can judge both.

mod def;
mod pl;

use std::collections::HashMap;
use std::path::Path;

use super::lefdef;
use super::source::{Location, Source};
use super::words::Word;
use crate::error::{Error, Result, Warning};
use crate::floorplan::{Decap, Floorplan, Island, LevelShifter, PlacedBlock};
use crate::model::spelling::from_word;
use crate::model::{DefMarks, Orientation, Point, Problem, Rect, Shape, Size};
use crate::result::{Plan, Run};

/// A corner and a size are each rounded down, and a soft block then grows back to its area.
const ROUNDED_UNITS: f64 = 3.0;

/// Reads a Bookshelf `.pl` or a DEF. Blocks whose voltage it does not give run at the chip's.
pub fn read(path: &Path, mut problem: Problem, warnings: &mut Vec<Warning>) -> Result<Plan> {
    let source = Location::on_disk(path).read(warnings)?;
    let no_dies = || {
        Error::new(format!(
            "{} does not say which die each block is on",
            source.name
        ))
        .help("give a `.pl` with `#! die` lines, as `voltplan export` writes it")
    };
    if problem.is_stacked() && lefdef::is_def(&source) {
        return Err(no_dies());
    }
    let sketch = Sketch::new(&problem, false).read(&source, warnings)?;
    if problem.is_stacked() && sketch.die.is_none() {
        return Err(no_dies());
    }
    let resolution = sketch.resolution;
    let floorplan = sketch.finish(&source.name)?;
    // A design from DEF is in whole database units itself, so its placement has lost nothing.
    if problem.def_origin.is_none() && resolution > 0.0 {
        problem.constraints.rounding = Some(ROUNDED_UNITS * resolution);
    }
    excuse_misplaced_cells(&mut problem, &floorplan, warnings);
    Ok(Plan::new(problem, floorplan, Run::default(), Vec::new()))
}

/// The blocks that a placement and the problem have in common, with its islands.
pub(super) fn read_partial(
    source: &Source,
    problem: &Problem,
    warnings: &mut Vec<Warning>,
) -> Result<Floorplan> {
    Ok(Sketch::new(problem, true)
        .read(source, warnings)?
        .into_floorplan())
}

/// Other tools, and version 0.1, know no rule on where shifters and decaps lie.
fn excuse_misplaced_cells(
    problem: &mut Problem,
    floorplan: &Floorplan,
    warnings: &mut Vec<Warning>,
) {
    let Some(power) = &mut problem.power else {
        return;
    };
    let slack = 1e-6 * floorplan.outline.width.max(floorplan.outline.height)
        + problem.constraints.rounding();
    let shifters = floorplan.misplaced_shifters(power, slack).len();
    if let Some(cell) = power
        .level_shifter
        .as_mut()
        .filter(|cell| shifters > 0 && !cell.anywhere)
    {
        cell.anywhere = true;
        warnings.push(
            Error::new(format!(
                "level shifters that lie in an island that does not power them: {shifters}"
            ))
            .into_warning(),
        );
    }
    let decaps = floorplan.misplaced_decaps(slack).len();
    if decaps > 0 {
        power.decap_anywhere = true;
        warnings.push(
            Error::new(format!(
                "decaps that lie in an island of another voltage: {decaps}"
            ))
            .into_warning(),
        );
    }
}

/// A floorplan as far as it has been read.
struct Sketch<'p> {
    problem: &'p Problem,
    ids: HashMap<&'p str, usize>,
    blocks: Vec<Option<PlacedBlock>>,
    background: Option<f64>,
    islands: Vec<Island>,
    shifters: Vec<LevelShifter>,
    decaps: Vec<Decap>,
    /// The die that the file has named last.
    die: Option<usize>,
    /// How much the file's numbers may have lost to rounding.
    resolution: f64,
    /// How the file's names mark levels and bits.
    marks: DefMarks,
    /// Whether the design may have gained or lost blocks since the file was written.
    is_partial: bool,
}

impl<'p> Sketch<'p> {
    fn new(problem: &'p Problem, is_partial: bool) -> Self {
        let blocks = &problem.design.blocks;
        Self {
            problem,
            ids: blocks
                .iter()
                .map(|block| block.name.as_str())
                .zip(0..)
                .collect(),
            blocks: vec![None; blocks.len()],
            background: None,
            islands: Vec::new(),
            shifters: Vec::new(),
            decaps: Vec::new(),
            die: None,
            resolution: 0.0,
            marks: DefMarks::default(),
            is_partial,
        }
    }

    fn read(mut self, source: &Source, warnings: &mut Vec<Warning>) -> Result<Self> {
        match lefdef::is_def(source) {
            true => def::read(source, &mut self, warnings)?,
            false => pl::read(source, &mut self)?,
        }
        Ok(self)
    }

    /// Whether the name is of a block that the design has lost.
    fn is_gone(&self, name: Word) -> bool {
        self.is_partial && self.find(name).is_none()
    }

    fn find(&self, name: Word) -> Option<usize> {
        let origin = self.problem.def_origin.as_ref();
        let marks = origin.map_or_else(DefMarks::default, |origin| origin.marks);
        let written = || self.ids.get(name.text);
        let decoded = |text: &str| self.ids.get(from_word(text).as_str());
        let plain = written().filter(|_| !name.text.contains("_x"));
        (plain.or_else(|| decoded(name.text)).or_else(written))
            .or_else(|| decoded(&self.marks.respell(name.text, marks)))
            .copied()
    }

    fn require(&self, name: Word) -> Result<usize> {
        self.find(name).ok_or_else(|| {
            let known = self
                .problem
                .design
                .blocks
                .iter()
                .map(|block| block.name.as_str());
            name.error(format!("the design has no block named `{}`", name.text))
                .suggest_nearest(name.text, known)
        })
    }

    /// `size` is as placed. A soft block needs it, and a hard one has its own.
    fn place(
        &mut self,
        name: Word,
        corner: Point,
        mut orientation: Orientation,
        size: Option<Size>,
    ) -> Result<&mut PlacedBlock> {
        let index = self.require(name)?;
        let block = &self.problem.design.blocks[index];
        let size = match (size, block.shape) {
            (Some(size), _) => size,
            (None, Shape::Hard { width, height }) => {
                Size { width, height }.turned_if(orientation.is_turned())
            }
            (None, shape) if self.is_partial => shape.nearest(1.0),
            (None, Shape::Soft { .. }) => {
                return Err(name.error(format!("soft block `{}` is given no size", name.text))
                    .help("a `.pl` gives it as `DIMS = (width, height)`, and a DEF in the LEF of its stem"));
            }
        };
        // Some tools turn a block by exchanging its sides, whatever orientation they write.
        let meant = |turned| {
            self.restored(block.shape, size.turned_if(turned))
                .map(|s| s.turned_if(turned))
        };
        let (as_written, otherwise) = (
            meant(orientation.is_turned()),
            meant(!orientation.is_turned()),
        );
        if as_written.is_none() && otherwise.is_some() {
            orientation = if orientation.is_turned() {
                Orientation::N
            } else {
                Orientation::W
            };
        }
        let Size { width, height } = as_written.or(otherwise).unwrap_or(size);
        let Point { x, y } = corner;
        if self.blocks[index].is_some() {
            return Err(name.error(format!("`{}` has two positions", name.text)));
        }
        Ok(self.blocks[index].insert(PlacedBlock {
            name: block.name.clone(),
            rect: Rect {
                x,
                y,
                width,
                height,
            },
            orientation,
            voltage: None,
            island: None,
            die: 0,
        }))
    }

    /// The legal upright size that `size` is, or is the rounding of.
    fn restored(&self, shape: Shape, size: Size) -> Option<Size> {
        // Either side may have lost as much as the other, however long it is.
        let (mean, lack) = (
            (size.width + size.height) / 2.0,
            shape.area() - size.width * size.height,
        );
        let lost = ((mean * mean + lack).sqrt() - mean).clamp(0.0, self.resolution);
        let exact = shape.nearest((size.width + lost) / (size.height + lost));
        let leeway = 2.0 * self.resolution + 1e-6 * size.width.max(size.height);
        let spare = [size.width - exact.width, size.height - exact.height];
        let is_roomy = matches!(shape, Shape::Soft { min_aspect, max_aspect, .. }
            if spare[0] >= 0.0 && (min_aspect..=max_aspect).contains(&(size.width / size.height)));
        match is_roomy {
            true => Some(size),
            false => spare
                .iter()
                .all(|spare| spare.abs() <= leeway)
                .then_some(exact),
        }
    }

    fn add_shifter(&mut self, rect: Rect, from: Word, to: Word) -> Result<()> {
        if self.is_gone(from) || self.is_gone(to) {
            return Ok(());
        }
        let name =
            |word| Ok::<_, Error>(self.problem.design.blocks[self.require(word)?].name.clone());
        let (from, to) = (name(from)?, name(to)?);
        self.shifters.push(LevelShifter {
            from,
            to,
            rect,
            die: self.die.unwrap_or(0),
        });
        Ok(())
    }

    fn finish(self, file: &str) -> Result<Floorplan> {
        match self
            .blocks
            .iter()
            .zip(&self.problem.design.blocks)
            .find(|(placed, _)| placed.is_none())
        {
            Some((_, block)) => Err(Error::new(format!(
                "{file} does not place block `{}`",
                block.name
            ))),
            None => Ok(self.into_floorplan()),
        }
    }

    fn into_floorplan(self) -> Floorplan {
        let mut floorplan = Floorplan {
            outline: Size::default(),
            background_voltage: self.background,
            blocks: self.blocks.into_iter().flatten().collect(),
            islands: self.islands,
            level_shifters: self.shifters,
            decaps: self.decaps,
        };
        floorplan.complete(self.problem);
        floorplan
    }
}
