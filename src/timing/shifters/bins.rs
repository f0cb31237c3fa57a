//! Whitespace cut into bins: disjoint grids of sites for level shifters.

use std::collections::BTreeSet;

use crate::model::{Point, Rect, Size};

/// A bin's side is at most this share of the die's, unless a single cell is larger. So there are
/// few bins however small the cell is, and all the sites of one are about equally good.
const LARGEST_SHARE: f64 = 1.0 / 64.0;
const MOST_CELLS_IN_LINE: f64 = 4096.0;

#[derive(Clone, Copy, Debug)]
pub struct Bin {
    pub rect: Rect,
    cell: Size,
    columns: u64,
    pub capacity: u64,
    /// The island that holds it, if that limits which shifters it may take.
    pub island: Option<usize>,
}

impl Bin {
    /// The site with the given number, counted row by row.
    pub fn site(&self, index: u64) -> Rect {
        let Size { width, height } = self.cell;
        Rect {
            x: self.rect.x + (index % self.columns) as f64 * width,
            y: self.rect.y + (index / self.columns) as f64 * height,
            width,
            height,
        }
    }

    pub fn centre(&self) -> Point {
        self.rect.centre()
    }
}

/// The bins of the background and of each of `islands`, which come with their indices. No bin crosses
/// a border.
pub fn bins_by_island(
    die: Size,
    obstacles: &[Rect],
    islands: &[(usize, Rect)],
    cell: Size,
) -> Vec<Bin> {
    let covered = obstacles.iter().chain(islands.iter().map(|(_, rect)| rect));
    let mut all = bins(die, covered.copied().collect(), cell);
    for &(index, ref island) in islands {
        let inside = obstacles
            .iter()
            .copied()
            .filter(|rect| rect.intersection(island).is_some());
        let outside = Rect::of_size(die).without(island);
        let own = bins(die, inside.chain(outside).collect(), cell);
        all.extend(own.into_iter().map(|bin| Bin {
            island: Some(index),
            ..bin
        }));
    }
    all
}

/// Fills what `obstacles` leave of `die` with upright cells, and then with cells on their sides.
fn bins(die: Size, mut obstacles: Vec<Rect>, cell: Size) -> Vec<Bin> {
    let mut bins = fill(die, obstacles.clone(), cell);
    if cell.width != cell.height {
        obstacles.extend(bins.iter().map(|bin| bin.rect));
        bins.extend(fill(
            die,
            obstacles,
            Size {
                width: cell.height,
                height: cell.width,
            },
        ));
    }
    bins
}

/// Cells that are smaller than this would make countless bins, so they are spread. A die that is
/// narrower holds none.
pub fn least_pitch(die: Size) -> f64 {
    LARGEST_SHARE * die.width.max(die.height) / (MOST_CELLS_IN_LINE + 1.0)
}

/// Bottom-left packing, by a line that sweeps upwards from one top edge to the next.
fn fill(die: Size, mut waiting: Vec<Rect>, cell: Size) -> Vec<Bin> {
    let side = die.width.max(die.height);
    let slack = 1e-9 * side;
    let most = |length: f64| {
        (LARGEST_SHARE * side / length)
            .floor()
            .clamp(1.0, MOST_CELLS_IN_LINE)
    };
    let (most_columns, most_rows) = (most(cell.width), most(cell.height));
    let pitch = |length: f64| length.max(least_pitch(die));
    let pitch = Size {
        width: pitch(cell.width),
        height: pitch(cell.height),
    };
    // The bits of a number that is not negative sort as it does.
    let mut stops: BTreeSet<u64> = waiting
        .iter()
        .map(Rect::top)
        .filter(|&top| top > 0.0)
        .map(f64::to_bits)
        .chain([0])
        .collect();
    waiting.sort_by(|a, b| b.y.total_cmp(&a.y));
    let (mut near, mut bins) = (Vec::<Rect>::new(), Vec::new());
    while let Some(y) = stops
        .pop_first()
        .map(f64::from_bits)
        .filter(|y| y + pitch.height <= die.height + slack)
    {
        near.retain(|rect| rect.top() > y + slack);
        while let Some(rect) = waiting.pop_if(|rect| rect.y < y + most_rows * pitch.height) {
            near.extend((rect.top() > y + slack).then_some(rect));
        }
        near.sort_by(|a, b| a.x.total_cmp(&b.x));
        let first_new = bins.len();
        let in_the_way = near.iter().filter(|rect| rect.y < y + pitch.height - slack);
        let mut x = 0.0;
        for (wall, beyond) in in_the_way
            .map(|rect| (rect.x.min(die.width), rect.right()))
            .chain([(die.width, die.width)])
        {
            while x + pitch.width <= wall + slack {
                let columns = ((wall + slack - x) / pitch.width)
                    .floor()
                    .clamp(1.0, most_columns);
                let width = columns * pitch.width;
                let ceiling = (near.iter())
                    .filter(|rect| rect.x < x + width - slack && rect.right() > x + slack)
                    .fold(die.height, |ceiling, rect| ceiling.min(rect.y));
                let rows = ((ceiling + slack - y) / pitch.height)
                    .floor()
                    .clamp(1.0, most_rows);
                let rect = Rect {
                    x,
                    y,
                    width,
                    height: rows * pitch.height,
                };
                bins.push(Bin {
                    rect,
                    cell,
                    columns: columns as u64,
                    capacity: (columns * rows) as u64,
                    island: None,
                });
                x += width;
            }
            x = x.max(beyond);
        }
        for bin in &bins[first_new..] {
            near.push(bin.rect);
            stops.insert(bin.rect.top().to_bits());
        }
    }
    bins
}
