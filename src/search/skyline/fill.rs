//! Filling a box from the bottom up, always with the piece that best fits the lowest gap.

use bytemuck::must_cast;
use wide::f32x4;

use crate::floorplan::grid::Extent;

/// Spanning the gap is worth this many tops that are flush with a wall.
const SPAN_MERIT: f32 = 2.0;

/// A block's upright size and its turned one, which is infinite if it may not turn.
pub type Piece = [Extent; 2];

/// Where a piece went.
#[derive(Clone, Copy, Default)]
pub struct PlacedPiece {
    pub block: usize,
    pub corner: [f32; 2],
    pub turned: bool,
}

/// A level stretch of the skyline, which ends where the next begins.
#[derive(Clone, Copy)]
struct Segment {
    x: f32,
    y: f32,
}

/// The lowest segment, with the heights above it of its walls and of the box's top.
struct Gap {
    width: f32,
    high_wall: f32,
    low_wall: f32,
    headroom: f32,
}

#[derive(Clone, Default)]
pub struct Filler {
    /// The first and the last are the box's walls.
    skyline: Vec<Segment>,
    /// The unplaced pieces' widths and heights, two for each, with an infinite pair at the end.
    sides: [Vec<f32>; 2],
    waiting: Vec<usize>,
    pub placed_pieces: Vec<PlacedPiece>,
}

impl Filler {
    /// Fills the box, preferring pieces early in `order`, and returns the area of those left out.
    /// Gives up once it has buried more than `most_waste`.
    pub fn fill(
        &mut self,
        pieces: &[Piece],
        order: &[usize],
        [width, height]: Extent,
        mut most_waste: f32,
    ) -> Option<f32> {
        self.reset(pieces, order, [width, height]);
        while !self.waiting.is_empty() {
            let at = self.lowest();
            let [left, Segment { x, y }, right] = [at - 1, at, at + 1].map(|i| self.skyline[i]);
            if y >= height {
                break;
            }
            let gap = Gap {
                width: right.x - x,
                high_wall: left.y.max(right.y) - y,
                low_wall: left.y.min(right.y) - y,
                headroom: height - y,
            };
            let Some(choice) = self.best_fit(&gap) else {
                most_waste -= gap.width * gap.low_wall;
                if most_waste < 0.0 {
                    return None;
                }
                self.raise(at, gap.low_wall);
                continue;
            };
            let size = [self.sides[0][choice], self.sides[1][choice]];
            // The piece leans on the higher wall.
            let leans_right = size[0] < gap.width && right.y > left.y;
            if size[0] < gap.width {
                let x = if leans_right {
                    right.x - size[0]
                } else {
                    x + size[0]
                };
                self.skyline.insert(at + 1, Segment { x, y });
            }
            let at = at + usize::from(leans_right);
            self.take(choice, [self.skyline[at].x, y]);
            self.raise(at, size[1]);
        }
        let area = |&block: &usize| pieces[block][0][0] * pieces[block][0][1];
        Some(self.waiting.iter().map(area).sum())
    }

    fn reset(&mut self, pieces: &[Piece], order: &[usize], [width, height]: Extent) {
        self.skyline.clear();
        self.skyline
            .extend([(0.0, height), (0.0, 0.0), (width, height)].map(|(x, y)| Segment { x, y }));
        for (axis, sides) in self.sides.iter_mut().enumerate() {
            sides.clear();
            sides.extend(
                order
                    .iter()
                    .flat_map(|&block| pieces[block].map(|size| size[axis])),
            );
            sides.extend([f32::INFINITY; 2]);
        }
        order.clone_into(&mut self.waiting);
        self.placed_pieces.clear();
    }

    fn lowest(&self) -> usize {
        let segments = self.skyline[..self.skyline.len() - 1].iter().enumerate();
        let lower = |best: (usize, f32), (at, segment): (usize, &Segment)| {
            if segment.y < best.1 {
                (at, segment.y)
            } else {
                best
            }
        };
        segments.skip(1).fold((1, f32::INFINITY), lower).0
    }

    /// The first of the sizes that leave the skyline with fewest steps.
    fn best_fit(&self, gap: &Gap) -> Option<usize> {
        let [widths, heights] = self.sides.each_ref().map(|sides| sides.as_chunks::<4>().0);
        let all = f32x4::splat;
        // A merit counts for more than any place in the order.
        let merit = self.sides[0].len() as f32;
        let mut ranks = all(merit) - f32x4::from_array([0.0, 1.0, 2.0, 3.0]);
        let mut best = f32x4::ZERO;
        for (&width, &height) in widths.iter().zip(heights) {
            let (width, height): (f32x4, f32x4) = (must_cast(width), must_cast(height));
            let fits = width.simd_le(all(gap.width)) & height.simd_le(all(gap.headroom));
            let spans = width.simd_eq(all(gap.width));
            let score = (spans & all(SPAN_MERIT * merit))
                + (height.simd_eq(all(gap.high_wall)) & all(merit))
                + (height.simd_eq(all(gap.low_wall)) & spans & all(merit));
            best = best.fast_max(fits & (score + ranks));
            ranks -= all(4.0);
        }
        let best = best.to_array().into_iter().fold(0.0, f32::max) as usize;
        let sizes = self.sides[0].len();
        (best > 0).then(|| sizes - 1 - (best - 1) % sizes)
    }

    fn take(&mut self, choice: usize, corner: [f32; 2]) {
        let first = choice & !1;
        for sides in &mut self.sides {
            sides.drain(first..first + 2);
        }
        self.placed_pieces.push(PlacedPiece {
            block: self.waiting.remove(choice / 2),
            corner,
            turned: choice != first,
        });
    }

    /// Raises a segment, and joins it to the neighbours that it is level with.
    fn raise(&mut self, at: usize, by: f32) {
        self.skyline[at].y += by;
        let y = self.skyline[at].y;
        if at + 2 < self.skyline.len() && self.skyline[at + 1].y == y {
            self.skyline.remove(at + 1);
        }
        if at > 1 && self.skyline[at - 1].y == y {
            self.skyline.remove(at);
        }
    }
}
