//! From the design's lengths to whole database units.

use super::Options;
use crate::error::{Error, Result};
use crate::model::{Point, Rect};
use crate::result::Plan;

/// The database units in a micron that LEF allows.
const RESOLUTIONS: [u32; 10] = [100, 200, 400, 800, 1000, 2000, 4000, 8000, 10000, 20000];
/// Coarser ones are chosen only for a die that needs them.
const USUAL: u32 = 1000;
/// What a length may lack of a whole database unit, through rounding alone.
const NOISE: f64 = 1e-4;

pub struct Frame {
    pub units_per_micron: u32,
    units_per_length: f64,
    corner: [i64; 2],
}

impl Frame {
    pub fn new(plan: &Plan, options: &Options) -> Result<Self> {
        let origin = plan.problem.def_origin.as_ref();
        let corner = origin.map_or(Point::default(), |origin| origin.corner);
        let at = |units_per_micron: u32| Self {
            units_per_micron,
            units_per_length: f64::from(units_per_micron) * options.microns_per_unit(plan),
            corner: [corner.x, corner.y].map(|c| (c * f64::from(units_per_micron)).round() as i64),
        };
        if let Some(units) = options.dbu.filter(|units| !RESOLUTIONS.contains(units)) {
            let error = Error::new(format!("LEF does not allow `--dbu {units}`"));
            return Err(error.help(format!("expected one of {RESOLUTIONS:?}")));
        }
        let frame = match options.dbu.or(origin.map(|origin| origin.units_per_micron)) {
            Some(units) => at(units),
            None => {
                let possible = || RESOLUTIONS.into_iter().map(at).filter(|f| f.holds(plan));
                let exact = possible().find(|f| f.units_per_micron >= USUAL && f.is_exact(plan));
                (exact.or_else(|| possible().next_back())).unwrap_or_else(|| at(USUAL))
            }
        };
        let decaps = plan.floorplan.decaps.iter().map(|decap| decap.rect);
        let sides = rects(plan)
            .chain(decaps)
            .flat_map(|rect| [rect.width, rect.height]);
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

    fn is_exact(&self, plan: &Plan) -> bool {
        let is_whole = |length: f64| {
            (length * self.units_per_length - self.length(length) as f64).abs() <= NOISE
        };
        rects(plan).all(|r| [r.x, r.y, r.width, r.height].into_iter().all(is_whole))
    }
}

fn rects(plan: &Plan) -> impl Iterator<Item = Rect> {
    let blocks = plan.floorplan.blocks.iter().map(|block| block.rect);
    blocks.chain([plan.floorplan.die()])
}
