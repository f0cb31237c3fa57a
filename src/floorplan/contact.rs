//! Which blocks touch, and making their contact exact.

use super::Floorplan;
use crate::model::{Constraints, Edge, Problem, Rect, Shape};

/// A gap up to this share of the outline's longer side is rounding error.
const GAP_TOLERANCE: f64 = 1e-9;
/// Blocks that share less than this share of it meet only at their corners.
const LEAST_SHARED: f64 = 1e-6;

/// A block's low (0) or high (1) side along some axis.
type Side = (usize, usize);

impl Floorplan {
    pub(crate) fn gap_tolerance(&self) -> f64 {
        GAP_TOLERANCE * self.outline.width.max(self.outline.height)
    }

    /// Whether the two blocks share a length of edge.
    pub(crate) fn abuts(&self, a: usize, b: usize) -> bool {
        let least = LEAST_SHARED * self.outline.width.max(self.outline.height);
        let (a, b) = (&self.blocks[a], &self.blocks[b]);
        a.die == b.die && a.rect.abuts(&b.rect, self.gap_tolerance(), least)
    }

    /// The connected pieces that the blocks form.
    pub(crate) fn pieces(&self, blocks: &[usize]) -> Vec<Vec<usize>> {
        pieces(blocks.iter().copied(), |a, b| self.abuts(a, b))
    }

    /// Removes the rounding error from each contact that a rule asks for, so that the two sides have
    /// the same floating-point coordinate.
    pub(crate) fn close_contacts(&mut self, problem: &Problem) {
        for axis in 0..2 {
            let mut contacts = self.contacts_along(&problem.constraints, axis);
            let mut is_settled: Vec<[bool; 2]> = (0..self.blocks.len())
                .map(|block| [problem.constraints.is_fixed(block); 2])
                .collect();
            let mut pending = self.sides_at_outline(&problem.constraints, axis);
            loop {
                while let Some(((block, end), at)) = pending.pop() {
                    let is_soft = matches!(problem.design.blocks[block].shape, Shape::Soft { .. });
                    let settled = &mut is_settled[block];
                    if !settled[end] {
                        move_side(
                            &mut self.blocks[block].rect,
                            axis,
                            end,
                            at,
                            settled[1 - end],
                        );
                        (settled[end], settled[1 - end]) = (true, settled[1 - end] || !is_soft);
                    }
                }
                // A contact with a settled side goes first, since it leaves no choice.
                let is_open = |(block, end): Side| !is_settled[block][end];
                let forced = contacts
                    .iter()
                    .position(|&[a, b]| !is_open(a) || !is_open(b));
                let Some(next) = forced.or((!contacts.is_empty()).then_some(0)) else {
                    break;
                };
                let mut sides = contacts.swap_remove(next);
                sides.sort_by_key(|&side| is_open(side));
                let at = self.blocks[sides[0].0].rect.span(axis)[sides[0].1];
                pending.extend(sides.map(|side| (side, at)));
            }
        }
    }

    /// The pairs of sides that touch, among the blocks that are to abut.
    fn contacts_along(&self, constraints: &Constraints, axis: usize) -> Vec<[Side; 2]> {
        let mut contacts = Vec::new();
        let span = |block: usize| self.blocks[block].rect.span(axis);
        for rule in constraints.abut_rules() {
            for &a in &rule.blocks {
                let touches = |&&b: &&usize| {
                    (span(b)[0] - span(a)[1]).abs() <= self.gap_tolerance() && self.abuts(a, b)
                };
                contacts.extend(
                    rule.blocks
                        .iter()
                        .filter(touches)
                        .map(|&b| [(a, 1), (b, 0)]),
                );
            }
        }
        contacts
    }

    /// The sides that touch the outline as a rule asks, each with the outline's coordinate.
    fn sides_at_outline(&self, constraints: &Constraints, axis: usize) -> Vec<(Side, f64)> {
        let touches = |block: usize, edge: Edge| {
            edge.distance(&self.blocks[block].rect, self.outline).abs() <= self.gap_tolerance()
        };
        (constraints.edge_rules())
            .filter(|rule| rule.edge.axis() == axis && touches(rule.block, rule.edge))
            .map(|rule| {
                let end = usize::from(rule.edge.is_far());
                ((rule.block, end), self.die().span(axis)[end])
            })
            .collect()
    }
}

/// The connected pieces that the items form.
pub(super) fn pieces(
    items: impl Iterator<Item = usize>,
    are_joined: impl Fn(usize, usize) -> bool,
) -> Vec<Vec<usize>> {
    let mut pieces: Vec<Vec<usize>> = Vec::new();
    for item in items {
        let touches = |piece: &mut Vec<usize>| piece.iter().any(|&own| are_joined(own, item));
        let joined = Vec::from_iter(pieces.extract_if(.., touches).flatten().chain([item]));
        pieces.push(joined);
    }
    pieces
}

/// Takes one side to `at`, by moving the rectangle or, if its other side must stay, by resizing it.
fn move_side(rect: &mut Rect, axis: usize, end: usize, at: f64, keeps_other_side: bool) {
    let (low, size) = match axis {
        0 => (&mut rect.x, &mut rect.width),
        _ => (&mut rect.y, &mut rect.height),
    };
    match (end, keeps_other_side) {
        (0, false) => *low = at,
        (0, true) => (*low, *size) = (at, addend(at, *low + *size)),
        (_, false) => *low = addend(*size, at),
        (_, true) => *size = addend(*low, at),
    }
}

/// The number that gives `sum` when added to `known`, or else the next sum above it.
fn addend(known: f64, sum: f64) -> f64 {
    let guess = sum - known;
    let step = sum.next_up() - sum;
    let tries = [0.0, -0.5, 0.5].map(|steps| guess + steps * step);
    let exact = tries.into_iter().find(|addend| known + addend == sum);
    exact.unwrap_or(guess + step)
}

#[cfg(test)]
mod tests {
    use crate::anneal::Random;
    use crate::model::{ABUT, BlockId, Edge, Outline};
    use crate::result::testing::{hard_blocks, rect};

    #[test]
    fn blocks_that_meet_at_a_corner_or_across_a_gap_are_separate_pieces() {
        let rects = [
            rect(0.0, 0.0, 2.0, 2.0),
            rect(2.0, 2.0, 2.0, 2.0),
            rect(4.00001, 2.0, 2.0, 2.0),
            rect(2.0, 1.0, 1.0, 1.0),
        ];
        let floorplan = hard_blocks(&rects).1;
        assert_eq!(floorplan.pieces(&[0, 1, 2]).len(), 3);
        assert_eq!(floorplan.pieces(&[0, 1, 2, 3]), [vec![2], vec![0, 1, 3]]);
    }

    #[test]
    fn a_row_that_nearly_touches_gets_common_coordinates() {
        let random = &mut Random::new(1, 0);
        for _ in 0..200 {
            let mut x = 0.3;
            let rects = [(); 5].map(|()| {
                let width = 1.1 + f64::from(random.signed()) / 3.0;
                x += width + 1e-11 * f64::from(random.signed());
                rect(x - width, 0.0, width, 1.0)
            });
            let (mut problem, mut floorplan) = hard_blocks(&rects);
            let (width, height) = (x + 1e-11, 1.0);
            problem.settings.outline = Outline::Absolute { width, height };
            floorplan.outline = problem.fixed_outline().unwrap();
            let constraints = &mut problem.constraints;
            (constraints.block_lists).insert(ABUT.into(), vec![(0..5).map(BlockId).collect()]);
            constraints.blocks.entry(BlockId(4)).or_default().edges = vec![Edge::Right];
            floorplan.close_contacts(&problem);
            let mut at = width;
            for (placed, before) in floorplan.blocks.iter().zip(rects).rev() {
                // Rounding to even leaves no exact sum for a few sizes. Those overlap by one step.
                assert!((at..=at.next_up()).contains(&placed.rect.right()));
                assert_eq!(placed.rect.width, before.width);
                at = placed.rect.x;
            }
        }
    }
}
