//! What fixed blocks and the gaps around islands ask of the cuts.

use super::shapes::Shapes;
use crate::anneal::Journal;
use crate::floorplan::grid::{Xy, greater};
use crate::search::island_partitioning::IslandTables;
use crate::search::placement_rules::{Corners, PlacementRules};
use crate::search::polish_expression::Tree;

/// For each subtree, the box around the sites of its fixed blocks. It is empty if no block is fixed.
#[derive(Clone)]
pub struct SiteBoxes(Journal<Option<Corners>>);

impl SiteBoxes {
    /// Only the leaves are ready: the first updates must cover the whole tree.
    pub fn new(rules: &PlacementRules) -> Self {
        let mut boxes = rules.sites.clone();
        boxes.resize((2 * boxes.len()).saturating_sub(1), None);
        Self(Journal::new(boxes))
    }

    #[inline]
    pub fn update(&mut self, tree: &Tree) {
        if self.0.is_empty() {
            return;
        }
        for cut in tree.dirty_upwards() {
            let joined = match tree.children(cut).map(|child| self.0[child]) {
                [Some([low_a, high_a]), Some([low_b, high_b])] => Some([
                    [0, 1].map(|axis| low_a[axis].min(low_b[axis])),
                    [0, 1].map(|axis| high_a[axis].max(high_b[axis])),
                ]),
                [first, second] => first.or(second),
            };
            if joined != self.0[cut] {
                self.0.set(cut, joined);
            }
        }
    }

    #[inline]
    fn of(&self, node: usize) -> Option<Corners> {
        self.0.get(node).copied().flatten()
    }

    #[inline]
    pub fn commit(&mut self) {
        self.0.commit();
    }

    #[inline]
    pub fn undo(&mut self) {
        self.0.undo();
    }
}

/// The rules as they stand in the move under evaluation.
pub struct CutRules<'a> {
    pub tree: &'a Tree,
    pub shapes: &'a Shapes,
    pub sites: &'a SiteBoxes,
    /// The islands, if their borders have a width, and that width for each axis.
    pub borders: Option<(&'a IslandTables<'a>, Xy)>,
}

impl CutRules<'_> {
    /// The length that the cut keeps between its children.
    #[inline]
    pub fn width(&self, node: usize) -> Option<i32> {
        let (tables, widths) = self.borders?;
        (tables.is_border(self.tree, node)).then(|| widths[self.tree.axis(node)])
    }

    /// The most length that the borders in a subtree take from any row along `axis`.
    pub fn borders_within(&self, node: usize, axis: usize) -> f32 {
        let Some(width) = self.width(node) else {
            return 0.0;
        };
        let [first, second] =
            (self.tree.children(node)).map(|child| self.borders_within(child, axis));
        match self.tree.axis(node) == axis {
            true => width as f32 + first + second,
            false => greater(first, second),
        }
    }

    /// The far side of the first child's fixed blocks, and the near side of the second's.
    #[inline]
    pub fn fixed_sides(&self, cut: usize) -> [Option<i32>; 2] {
        let (axis, [first, second]) = (self.tree.axis(cut), self.tree.children(cut));
        [
            self.sites.of(first).map(|[_, high]| high[axis]),
            self.sites.of(second).map(|[low, _]| low[axis]),
        ]
    }

    /// How far a subtree's room must reach at its low (0) or high (1) `end`, so that the blocks beyond
    /// its fixed ones fit. It is negated for the low end. `None` if none is fixed.
    ///
    /// Below a cut of the other axis the extent `across` is a guess, so only areas count there.
    pub fn reach(
        &self,
        node: usize,
        axis: usize,
        end: usize,
        across: f32,
        is_guess: bool,
    ) -> Option<f32> {
        let corners = self.sites.of(node)?;
        if self.tree.is_leaf(node) {
            return Some([-corners[0][axis], corners[1][axis]][end] as f32);
        }
        let children = self.tree.children(node);
        let reaches = if self.tree.axis(node) == axis {
            let [outer, inner] = [children[end], children[1 - end]];
            let beyond = |reach: f32| reach + self.need(outer, axis, across, is_guess);
            [
                self.reach(outer, axis, end, across, is_guess),
                self.reach(inner, axis, end, across, is_guess).map(beyond),
            ]
        } else {
            let area = |node: usize| self.shapes.subtree(node).area;
            children
                .map(|child| self.reach(child, axis, end, across * area(child) / area(node), true))
        };
        reaches.into_iter().flatten().reduce(greater)
    }

    fn need(&self, node: usize, axis: usize, across: f32, is_guess: bool) -> f32 {
        let subtree = self.shapes.subtree(node);
        Some(self.shapes.need(node, axis, across))
            .filter(|need| !is_guess && need.is_finite())
            .unwrap_or_else(|| greater(subtree.least[axis], subtree.area / across))
    }
}
