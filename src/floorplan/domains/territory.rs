//! Each die shared out among its blocks, so that whitespace parts no neighbours.
//!
//! Each block is stretched right, up, left and down until it meets another or the outline. A hole
//! that remains goes to the block below it or, on the outline's lower edge, to the block above.

use std::collections::BTreeSet;

use crate::floorplan::Floorplan;
use crate::model::Rect;

/// Edges closer than this share of the outline's longer side are one edge.
const TOLERANCE: f64 = 2e-6;

/// The low and the high edge on each axis, as ranks among the distinct edges.
type Extent = [[u32; 2]; 2];

/// A block's part of a strip, up to where the next run starts.
#[derive(Clone, Copy)]
struct Run {
    bottom: u32,
    block: u32,
}

/// The owners of the four quarters around a point, anticlockwise from the lower left.
/// Outside the die there is none.
pub(super) type Junction = [Option<usize>; 4];

/// Calls `visit` for every point at which the borders of the blocks' territories could turn or meet.
pub(super) fn for_each_junction(floorplan: &Floorplan, mut visit: impl FnMut(Junction)) {
    for die in BTreeSet::from_iter(floorplan.blocks.iter().map(|block| block.die)) {
        visit_die(floorplan, die, &mut visit);
    }
}

fn visit_die(floorplan: &Floorplan, die: usize, visit: &mut impl FnMut(Junction)) {
    let (mut extents, [width, height]) = ranked(floorplan, die);
    for (axis, end) in [(0, width), (1, height), (0, width), (1, height)] {
        stretch_and_mirror(&mut extents, axis, end);
    }
    extents.sort_by_key(|&(_, extent)| extent[0][0]);

    let mut waiting = extents.iter().peekable();
    let mut crossed: Vec<&(u32, Extent)> = Vec::new();
    let mut left: Vec<Run> = Vec::new();
    for x in 0..=width {
        crossed.retain(|(_, extent)| extent[0][1] > x);
        crossed.extend(std::iter::from_fn(|| {
            waiting.next_if(|(_, extent)| extent[0][0] == x)
        }));
        crossed.sort_by_key(|(_, extent)| extent[1][0]);
        let right: Vec<Run> = (crossed.iter().enumerate())
            .map(|(place, &&(block, extent))| Run {
                bottom: if place == 0 { 0 } else { extent[1][0] },
                block,
            })
            .collect();
        visit_seam([&left, &right], visit);
        left = right;
    }
}

/// Walks up the line between two strips.
fn visit_seam(strips: [&[Run]; 2], visit: &mut impl FnMut(Junction)) {
    let mut strips = strips.map(|runs| runs.iter().peekable());
    let mut below = [None; 2];
    while let Some(y) = (strips.iter_mut())
        .filter_map(|runs| Some(runs.peek()?.bottom))
        .min()
    {
        let mut above = below;
        for (runs, owner) in strips.iter_mut().zip(&mut above) {
            while let Some(run) = runs.next_if(|run| run.bottom == y) {
                *owner = Some(run.block as usize);
            }
        }
        visit([below[0], below[1], above[1], above[0]]);
        below = above;
    }
    visit([below[0], below[1], None, None]);
}

/// The die's blocks that have an extent, and the rank of the outline's far edge on each axis.
fn ranked(floorplan: &Floorplan, die: usize) -> (Vec<(u32, Extent)>, [u32; 2]) {
    let outline = floorplan.die();
    let slack = TOLERANCE * outline.width.max(outline.height);
    let rects = || {
        floorplan
            .blocks_on(die)
            .map(|(_, block)| block.rect)
            .chain([outline])
    };
    let spans = |rect: Rect| [[rect.x, rect.right()], [rect.y, rect.top()]];
    let lines = [0, 1].map(|axis| {
        let mut edges: Vec<f64> = rects().flat_map(|rect| spans(rect)[axis]).collect();
        edges.retain(|edge| edge.is_finite());
        edges.sort_by(f64::total_cmp);
        edges.dedup_by(|edge, kept| *edge - *kept <= slack);
        edges
    });
    let rank = |axis: usize, edge: f64| {
        let reached = lines[axis].partition_point(|&line| line <= edge);
        reached.saturating_sub(1) as u32
    };
    let extent = |rect| [0, 1].map(|axis| spans(rect)[axis].map(|edge| rank(axis, edge)));
    let extents = (floorplan.blocks_on(die))
        .map(|(index, block)| (index as u32, extent(block.rect)))
        .filter(|(_, extent)| extent.iter().all(|[low, high]| low < high));
    (
        extents.collect(),
        [0, 1].map(|axis| rank(axis, f64::INFINITY)),
    )
}

/// Moves each high edge on `axis` up to what faces it. Mirroring lets a second call do the low ones.
fn stretch_and_mirror(extents: &mut [(u32, Extent)], axis: usize, end: u32) {
    extents.sort_by_key(|&(_, extent)| extent[axis][0]);
    for index in 0..extents.len() {
        let own = extents[index].1;
        let [low, high] = own[1 - axis];
        let beyond = extents.partition_point(|(_, other)| other[axis][0] < own[axis][1]);
        let facing = (extents[beyond..].iter())
            .find(|(_, other)| other[1 - axis][0] < high && low < other[1 - axis][1]);
        extents[index].1[axis][1] = facing.map_or(end, |(_, other)| other[axis][0]);
    }
    for (_, extent) in extents {
        extent[axis] = [end - extent[axis][1], end - extent[axis][0]];
    }
}
