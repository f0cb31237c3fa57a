//! Another tool's placement of a problem, so that one evaluator can judge both.

mod def;
mod pl;

use std::collections::HashMap;
use std::path::Path;

use super::lefdef;
use super::source::Location;
use super::words::Word;
use crate::error::{Error, Result, Warning};
use crate::floorplan::{Decap, Floorplan, Island, LevelShifter, PlacedBlock};
use crate::model::spelling::from_word;
use crate::model::{Orientation, Point, Problem, Rect, Shape, Size};
use crate::result::{Plan, Run};

/// Reads a Bookshelf `.pl` or a DEF. Blocks whose voltage it does not give run at the chip's.
pub fn read(path: &Path, problem: Problem, warnings: &mut Vec<Warning>) -> Result<Plan> {
    let source = Location::on_disk(path).read(warnings)?;
    let mut sketch = Sketch::new(&problem);
    match lefdef::is_def(&source) {
        true => def::read(&source, &mut sketch, warnings)?,
        false => pl::read(&source, &mut sketch)?,
    }
    let floorplan = sketch.finish(&source.name)?;
    Ok(Plan::new(problem, floorplan, Run::default(), Vec::new()))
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
    /// How much the file's numbers may have lost to rounding.
    resolution: f64,
}

impl<'p> Sketch<'p> {
    fn new(problem: &'p Problem) -> Self {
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
            resolution: 0.0,
        }
    }

    fn find(&self, name: Word) -> Option<usize> {
        let decoded = || self.ids.get(from_word(name.text).as_str());
        decoded().or_else(|| self.ids.get(name.text)).copied()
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
        }))
    }

    /// The legal upright size that `size` is, or is the rounding of.
    fn restored(&self, shape: Shape, size: Size) -> Option<Size> {
        let exact = shape.nearest(size.width / size.height);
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
        let name =
            |word| Ok::<_, Error>(self.problem.design.blocks[self.require(word)?].name.clone());
        let (from, to) = (name(from)?, name(to)?);
        self.shifters.push(LevelShifter { from, to, rect });
        Ok(())
    }

    fn finish(mut self, file: &str) -> Result<Floorplan> {
        let design = &self.problem.design;
        let placed = self
            .blocks
            .into_iter()
            .zip(&design.blocks)
            .map(|(placed, block)| {
                placed.ok_or_else(|| {
                    Error::new(format!("{file} does not place block `{}`", block.name))
                })
            });
        let mut blocks = placed.collect::<Result<Vec<_>>>()?;
        let power = self.problem.power.as_ref();
        let background = power.map(|power| self.background.unwrap_or(power.chip_voltage));
        if power.is_none() {
            (self.islands, self.shifters) = (Vec::new(), Vec::new());
        }
        for block in &mut blocks {
            let centre = block.rect.centre();
            let spot = Rect::between([centre.x, centre.y], [centre.x, centre.y]);
            block.island = self
                .islands
                .iter()
                .position(|island| island.rect.holds(&spot, 0.0));
            let supply = block.island.map(|island| self.islands[island].voltage);
            block.voltage = background.and(block.voltage.or(supply).or(background));
        }
        let rects = || {
            let shifters = self.shifters.iter().map(|shifter| shifter.rect);
            blocks.iter().map(|block| block.rect).chain(shifters)
        };
        let outline = self.problem.fixed_outline().unwrap_or_else(|| {
            self.problem.settings.aspects.outline_around(Size {
                width: rects().map(|rect| rect.right()).fold(0.0, f64::max),
                height: rects().map(|rect| rect.top()).fold(0.0, f64::max),
            })
        });
        Ok(Floorplan {
            outline,
            background_voltage: background,
            blocks,
            islands: self.islands,
            level_shifters: self.shifters,
            decaps: self.decaps,
        })
    }
}
