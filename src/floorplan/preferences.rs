//! The preferred rules that a floorplan breaks.

use super::Floorplan;
use crate::model::{Edge, Problem, Size};

/// Sides that differ by up to this share of the outline's longer side are equal, as in the check.
const SIZE_TOLERANCE: f64 = 1e-6;

pub(crate) enum BrokenRule {
    /// A block, and the first of its edges that it does not touch.
    Edge(usize, Edge),
    /// The pieces of a list that should be one.
    Abut(Vec<Vec<usize>>),
    /// The blocks of a list, sorted by their shapes.
    SameShape(Vec<Vec<usize>>),
}

impl BrokenRule {
    /// Each piece or shape beyond the first counts as one.
    pub fn count(&self) -> usize {
        match self {
            Self::Edge(..) => 1,
            Self::Abut(parts) | Self::SameShape(parts) => parts.len() - 1,
        }
    }

    pub fn describe(&self, floorplan: &Floorplan) -> String {
        let name = |&block: &usize| floorplan.blocks[block].name.as_str();
        let parts = |parts: &[Vec<usize>]| {
            let part = |blocks: &Vec<usize>| Vec::from_iter(blocks.iter().map(name)).join(", ");
            Vec::from_iter(parts.iter().map(part)).join(" | ")
        };
        match self {
            Self::Edge(block, edge) => {
                format!("{} does not touch the {} edge", name(block), edge.name())
            }
            Self::Abut(pieces) => format!("these pieces do not abut: {}", parts(pieces)),
            Self::SameShape(shapes) => format!("these differ in shape: {}", parts(shapes)),
        }
    }
}

impl Floorplan {
    pub(crate) fn broken_rules(&self, problem: &Problem) -> Vec<BrokenRule> {
        let (constraints, mut broken) = (&problem.constraints, Vec::new());
        // A floorplan under check may lack blocks.
        if self.blocks.len() != problem.design.blocks.len() {
            return broken;
        }
        for (block, edges) in &constraints.preferred.edges {
            let rect = &self.blocks[block.index()].rect;
            let is_missed = |&&edge: &&Edge| {
                !constraints.touches(rect, edge, self.outline, self.gap_tolerance())
            };
            let missed = edges.iter().find(is_missed);
            broken.extend(missed.map(|&edge| BrokenRule::Edge(block.index(), edge)));
        }
        let is_split = |parts: &Vec<Vec<usize>>| parts.len() > 1;
        let lists = constraints.abut_rules().filter(|rule| !rule.is_hard);
        let pieces = lists.map(|rule| self.pieces(&rule.blocks));
        broken.extend(pieces.filter(is_split).map(BrokenRule::Abut));
        let shapes = (constraints.preferred.same_shape.iter())
            .map(|list| self.by_shape(list.iter().map(|block| block.index())));
        broken.extend(shapes.filter(is_split).map(BrokenRule::SameShape));
        broken
    }

    /// The blocks, sorted by their width and height before any turn.
    pub(crate) fn by_shape(&self, blocks: impl Iterator<Item = usize>) -> Vec<Vec<usize>> {
        let slack = SIZE_TOLERANCE * self.outline.width.max(self.outline.height);
        let upright = |block: usize| {
            let placed = &self.blocks[block];
            placed.rect.size().turned_if(placed.orientation.is_turned())
        };
        let mut shapes: Vec<Vec<usize>> = Vec::new();
        for block in blocks {
            let Size { width, height } = upright(block);
            let is_alike = |alike: &&mut Vec<usize>| {
                let other = upright(alike[0]);
                (width - other.width)
                    .abs()
                    .max((height - other.height).abs())
                    <= slack
            };
            match shapes.iter_mut().find(is_alike) {
                Some(alike) => alike.push(block),
                None => shapes.push(vec![block]),
            }
        }
        shapes
    }
}
