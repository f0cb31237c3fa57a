//! From the design's lengths to whole database units.

use super::Options;
use crate::error::{Error, Result};
use crate::model::{Point, Rect, Shape};
use crate::result::Plan;

/// The database units in a micron that LEF allows.
const RESOLUTIONS: [u32; 10] = [100, 200, 400, 800, 1000, 2000, 4000, 8000, 10000, 20000];
/// Every technology loads this one, so another is chosen only for a design that needs it.
const USUAL: u32 = 1000;
/// At the usual resolution, a side of fewer units than this would lose too much to rounding.
const LEAST_UNITS: i64 = 100;
/// What a length may lack of a whole database unit, through rounding alone.
const NOISE: f64 = 1e-4;

pub struct Frame {
    pub units_per_micron: u32,
    units_per_length: f64,
    corner: [i64; 2],
    /// Whether the design or the user gave the database unit.
    is_given: bool,
}

impl Frame {
    pub fn new(plan: &Plan, options: &Options) -> Result<Self> {
        let origin = (plan.problem.def_origin.as_ref())
            .map(|origin| (origin.units_per_micron, origin.corner))
            .or_else(|| plan.problem.netlist_origin.as_ref()?.def_frame);
        let corner = origin.map_or(Point::default(), |(_, corner)| corner);
        let at = |units_per_micron: u32| Self {
            units_per_micron,
            units_per_length: f64::from(units_per_micron) * options.microns_per_unit(plan),
            corner: [corner.x, corner.y].map(|c| (c * f64::from(units_per_micron)).round() as i64),
            is_given: options.dbu.is_some() || origin.is_some(),
        };
        if let Some(units) = options.dbu.filter(|units| !RESOLUTIONS.contains(units)) {
            let error = Error::new(format!("LEF does not allow `--dbu {units}`"));
            return Err(error.help(format!("expected one of {RESOLUTIONS:?}")));
        }
        let frame = match options.dbu.or(origin.map(|(units, _)| units)) {
            Some(units) => at(units),
            None => {
                let possible = || RESOLUTIONS.into_iter().map(at).filter(|f| f.holds(plan));
                let fine = || possible().filter(|f| f.units_per_micron >= USUAL);
                let is_close = |f: &Self| sides(plan).all(|side| f.length(side) >= LEAST_UNITS);
                let exact = fine().find(|f| f.is_exact(plan, is_close(f)));
                (exact.or_else(|| fine().find(is_close)))
                    .or_else(|| possible().next_back())
                    .unwrap_or_else(|| at(USUAL))
            }
        };
        let decaps = plan.floorplan.decaps.iter();
        let sides = sides(plan).chain(decaps.flat_map(|own| [own.rect.width, own.rect.height]));
        let fault = if !frame.holds(plan) {
            "too large for DEF's 32-bit coordinates"
        } else if frame.length(sides.fold(f64::MAX, f64::min)) == 0 {
            "too small: a block or a decap is less than a database unit across"
        } else {
            return Ok(frame);
        };
        Err(Error::new(format!("the floorplan is {fault}"))
            .help("give the design's unit of length with `--microns-per-unit`, or change `--dbu`"))
    }

    /// A DEF may not be finer than the technology's LEF.
    pub fn doubt(&self) -> Option<Error> {
        let units = self.units_per_micron;
        (units > USUAL && !self.is_given).then(|| {
            Error::new(format!(
                "the blocks need {units} database units in a micron, which a technology may lack"
            ))
            .help("give the technology's own with `--dbu`")
        })
    }

    /// Whether coordinates are those of a DEF in microns, with this many units in each.
    pub fn is_that_of(&self, units_per_micron: u32) -> bool {
        let units = f64::from(units_per_micron);
        self.units_per_micron == units_per_micron && (self.units_per_length - units).abs() < NOISE
    }

    /// Rounding everything down keeps abutting blocks apart, and edge blocks inside the die.
    pub fn length(&self, length: f64) -> i64 {
        (length * self.units_per_length + NOISE).floor() as i64
    }

    pub fn point(&self, Point { x, y }: Point) -> [i64; 2] {
        let at = |axis: usize, along| self.corner[axis].saturating_add(self.length(along));
        [at(0, x), at(1, y)]
    }

    /// The lower left and the upper right corner.
    pub fn corners(&self, rect: &Rect) -> [[i64; 2]; 2] {
        [(rect.x, rect.y), (rect.right(), rect.top())].map(|(x, y)| self.point(Point { x, y }))
    }

    pub fn microns(&self, units: i64) -> f64 {
        units as f64 / f64::from(self.units_per_micron)
    }

    fn holds(&self, plan: &Plan) -> bool {
        let pads = plan.problem.pad_positions(plan.floorplan.outline);
        let pads = pads.into_iter().flatten().map(|pad| self.point(pad));
        let corners = rects(plan).flat_map(|rect| self.corners(&rect));
        (corners.chain(pads).flatten()).all(|units| i32::try_from(units).is_ok())
    }

    /// Whether the hard blocks keep their sizes, and the soft ones `are_close` to theirs.
    fn is_exact(&self, plan: &Plan, are_close: bool) -> bool {
        let is_whole = |length: f64| {
            (length * self.units_per_length - self.length(length) as f64).abs() <= NOISE
        };
        (plan.problem.design.blocks.iter()).all(|block| match block.shape {
            Shape::Hard { width, height } => is_whole(width) && is_whole(height),
            Shape::Soft { .. } => are_close,
        })
    }
}

fn sides(plan: &Plan) -> impl Iterator<Item = f64> {
    rects(plan).flat_map(|rect| [rect.width, rect.height])
}

fn rects(plan: &Plan) -> impl Iterator<Item = Rect> {
    let blocks = plan.floorplan.blocks.iter().map(|block| block.rect);
    blocks.chain([plan.floorplan.die()])
}
