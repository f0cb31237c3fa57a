//! The problems and the routes of the ISPD 2008 global routing contest.

use std::collections::HashSet;
use std::fmt::Write;
use std::iter::Peekable;
use std::ops::RangeInclusive;

use super::source::Source;
use super::words::{self, Line};
use crate::error::{Error, Result};
use crate::model::routing::{MAX_LAYERS, MAX_TRACKS};
use crate::routing::contest::{ContestNet, ContestProblem, ContestRouting};
use crate::routing::{Grid, Layer, MAX_NET_PINS};

/// Columns x rows x layers.
const MAX_GRID_POINTS: usize = 50_000_000;
const MAX_ACROSS: i64 = 10_000;
const SIZES: RangeInclusive<i64> = 0..=MAX_TRACKS as i64;
const COORDINATES: RangeInclusive<i64> = -(1 << 40)..=1 << 40;
const COUNTS: RangeInclusive<i64> = 0..=i32::MAX as i64;

struct Reader<'a, I: Iterator<Item = Line<'a>>> {
    source: &'a Source,
    lines: Peekable<I>,
}

impl<'a, I: Iterator<Item = Line<'a>>> Reader<'a, I> {
    fn line(&mut self, what: &str) -> Result<Line<'a>> {
        self.lines.next().ok_or_else(|| {
            let end = self.source.text.trim_end().len();
            (self.source).error(end..end, format!("the file ends before {what}"))
        })
    }

    /// The rest of a line that starts with `label`.
    fn labelled(&mut self, label: &str) -> Result<Line<'a>> {
        let mut line = self.line(&format!("`{label}`"))?;
        for keyword in label.split(' ') {
            if !line.next("").is_some_and(|word| word.is(keyword)) {
                return Err(line.error(format!("expected `{label}`")));
            }
        }
        Ok(line)
    }

    fn per_layer(&mut self, label: &str, layers: usize) -> Result<Vec<u32>> {
        let mut line = self.labelled(label)?;
        let value = |layer| whole(&mut line, &format!("the {label} of layer {layer}"), SIZES);
        let values = (1..=layers).map(value).map(|value| Ok(value? as u32));
        let values = values.collect::<Result<_>>()?;
        line.finish("").map(|()| values)
    }
}

fn whole(line: &mut Line, what: &str, range: RangeInclusive<i64>) -> Result<i64> {
    let word = line.expect("", what)?;
    let value = word.text.parse().ok().filter(|own| range.contains(own));
    value.ok_or_else(|| {
        let (least, most, text) = (range.start(), range.end(), word.text);
        word.error(format!(
            "{what} must be a whole number from {least} to {most}, but is `{text}`"
        ))
    })
}

pub fn read(source: &Source) -> Result<ContestProblem> {
    let lines = words::lines(source).peekable();
    let mut reader = Reader { source, lines };
    let mut problem = read_header(&mut reader)?;
    let mut line = reader.labelled("num net")?;
    let nets = whole(&mut line, "the number of nets", COUNTS)?;
    line.finish("")?;
    let mut names = HashSet::new();
    for _ in 0..nets {
        let mut line = reader.line("its last net")?;
        let name = line.expect("", "the net's name")?;
        if !names.insert(name.text) {
            return Err(name.error(format!("two nets are named `{}`", name.text)));
        }
        let id = whole(&mut line, "the net's number", COUNTS)?;
        let pins = whole(&mut line, "the number of pins", 1..=MAX_NET_PINS as i64)?;
        let width = whole(&mut line, "the net's width", 0..=1000)? as u32;
        line.finish("")?;
        let pins = (0..pins).map(|_| read_pin(reader.line("a net's last pin")?, &problem));
        let pins = pins.collect::<Result<_>>()?;
        problem.nets.push(ContestNet {
            name: name.text.to_owned(),
            id,
            width,
            pins,
        });
    }
    if let Some(mut line) = reader.lines.next() {
        let adjustments = whole(&mut line, "the number of capacity adjustments", COUNTS)?;
        line.finish("")?;
        for _ in 0..adjustments {
            adjust(reader.line("its last capacity adjustment")?, &mut problem)?;
        }
    }
    match reader.lines.peek() {
        Some(line) => Err(line.error("this follows the last capacity adjustment")),
        None => Ok(problem),
    }
}

fn read_header<'a>(
    reader: &mut Reader<'a, impl Iterator<Item = Line<'a>>>,
) -> Result<ContestProblem> {
    let mut line = reader.labelled("grid")?;
    let columns = whole(&mut line, "the number of columns", 1..=MAX_ACROSS)? as usize;
    let rows = whole(&mut line, "the number of rows", 1..=MAX_ACROSS)? as usize;
    let layers = whole(&mut line, "the number of layers", 1..=MAX_LAYERS as i64)? as usize;
    if columns * rows * layers > MAX_GRID_POINTS {
        return Err(line.error(format!(
            "the layers may have at most {MAX_GRID_POINTS} tiles together"
        )));
    }
    line.finish("")?;
    let vertical = reader.per_layer("vertical capacity", layers)?;
    let horizontal = reader.per_layer("horizontal capacity", layers)?;
    let widths = reader.per_layer("minimum width", layers)?;
    let spacings = reader.per_layer("minimum spacing", layers)?;
    reader.per_layer("via spacing", layers)?;
    let mut line = reader.line("the tiles' origin and size")?;
    let mut pair = |what, range: RangeInclusive<i64>| {
        let first = whole(&mut line, what, range.clone())?;
        Ok::<_, Error>([first, whole(&mut line, what, range)?])
    };
    let origin = pair("the origin", COORDINATES)?;
    let tile = pair("a tile's side", 1..=*COUNTS.end())?;
    line.finish("")?;
    let grid = Grid {
        size: [columns, rows],
        // The contest counts edges, whatever their length.
        step: [1.0; 2],
    };
    let layer = |(horizontal, vertical): (u32, u32)| Layer {
        capacity: [horizontal, vertical].repeat(grid.tiles()),
        runs_along: [horizontal > 0, vertical > 0],
    };
    Ok(ContestProblem {
        grid,
        origin,
        tile,
        layers: horizontal.into_iter().zip(vertical).map(layer).collect(),
        widths,
        spacings,
        nets: Vec::new(),
    })
}

fn read_pin(mut line: Line, problem: &ContestProblem) -> Result<(usize, usize)> {
    let mut place = [0; 2];
    for (axis, what) in ["the pin's x", "the pin's y"].into_iter().enumerate() {
        let (origin, side) = (problem.origin[axis], problem.tile[axis]);
        let last = origin + side * problem.grid.size[axis] as i64 - 1;
        place[axis] = ((whole(&mut line, what, origin..=last)? - origin) / side) as usize;
    }
    let layers = 1..=problem.layers.len() as i64;
    let layer = whole(&mut line, "the pin's layer", layers)? as usize;
    line.finish("")?;
    Ok((problem.grid.tile(place), layer - 1))
}

fn adjust(mut line: Line, problem: &mut ContestProblem) -> Result<()> {
    let (grid, layers) = (problem.grid, problem.layers.len() as i64);
    let mut end = || {
        let column = whole(&mut line, "the column", 0..=grid.size[0] as i64 - 1)? as usize;
        let row = whole(&mut line, "the row", 0..=grid.size[1] as i64 - 1)? as usize;
        let layer = whole(&mut line, "the layer", 1..=layers)? as usize;
        Ok::<_, Error>(([column, row], layer - 1))
    };
    let ((from, layer), (to, other_layer)) = (end()?, end()?);
    if layer != other_layer || from[0].abs_diff(to[0]) + from[1].abs_diff(to[1]) != 1 {
        return Err(line.error("an adjustment must join neighbouring tiles of one layer"));
    }
    let capacity = whole(&mut line, "the capacity", SIZES)? as u32;
    let edge = grid.edge_between(grid.tile(from), grid.tile(to));
    let layer = &mut problem.layers[layer];
    layer.capacity[edge] = capacity;
    layer.runs_along[edge % 2] |= capacity > 0;
    line.finish("")
}

pub fn write(problem: &ContestProblem, routing: &ContestRouting) -> String {
    let mut text = String::new();
    let point = |(tile, layer): (usize, usize)| {
        let place = problem.grid.place(tile);
        let [x, y] = [0, 1].map(|axis| {
            problem.origin[axis] + problem.tile[axis] * place[axis] as i64 + problem.tile[axis] / 2
        });
        (x, y, layer + 1)
    };
    for (net, segments) in problem.nets.iter().zip(&routing.segments) {
        // A string takes any write.
        let _ = writeln!(text, "{} {} {}", net.name, net.id, segments.len());
        for [(x1, y1, z1), (x2, y2, z2)] in segments.iter().map(|ends| ends.map(point)) {
            let _ = writeln!(text, "({x1},{y1},{z1})-({x2},{y2},{z2})");
        }
        text.push_str("!\n");
    }
    text
}
