//! From blocks that overlap to a slicing tree that keeps their order and their regions.

use super::regions::Regions;
use super::{Bounds, Position};
use crate::search::footprint::Footprint;
use crate::search::polish_expression::Token;

/// A tree in postfix order, and the centre of each block's share of the outline.
pub struct Bisection<'a> {
    footprints: &'a [Footprint],
    places: &'a [Position],
    pub tokens: Vec<Token>,
    pub centres: Vec<Position>,
}

impl<'a> Bisection<'a> {
    /// `members` are each region's blocks. Each region that has any becomes a subtree.
    pub fn new(
        footprints: &'a [Footprint],
        places: &'a [Position],
        regions: &Regions,
        members: &[Vec<usize>],
        outline: Position,
    ) -> Self {
        let mut bisection = Self {
            footprints,
            places,
            tokens: Vec::new(),
            centres: places.to_vec(),
        };
        let mut regions = regions.clone();
        regions.share_out(
            members
                .iter()
                .map(|blocks| bisection.area(blocks))
                .collect(),
        );
        let mut subtrees: Vec<Vec<Token>> = (regions.bounds(outline).into_iter().zip(members))
            .map(|(bounds, blocks)| {
                bisection.bisect(&mut blocks.clone(), bounds);
                std::mem::take(&mut bisection.tokens)
            })
            .collect();
        for split in regions.splits.iter().rev() {
            let new = subtrees.pop().expect("each split has its region");
            let old = &mut subtrees[split.of];
            let both = !new.is_empty() && !old.is_empty();
            let at = split.side * old.len();
            old.splice(at..at, new);
            old.extend(both.then_some(Token::Cut(split.axis)));
        }
        bisection.tokens = subtrees.swap_remove(0);
        bisection
    }

    fn area(&self, blocks: &[usize]) -> f32 {
        blocks
            .iter()
            .map(|&block| self.footprints[block].area)
            .sum()
    }

    fn bisect(&mut self, blocks: &mut [usize], bounds: Bounds) {
        match *blocks {
            [] => return,
            [block] => {
                self.centres[block] =
                    [0, 1].map(|axis| (bounds.low[axis] + bounds.high[axis]) / 2.0);
                return self.tokens.push(Token::Block(block));
            }
            _ => {}
        }
        let axis = usize::from(bounds.size()[1] > bounds.size()[0]);
        blocks.sort_by(|&a, &b| self.places[a][axis].total_cmp(&self.places[b][axis]));
        let total = self.area(blocks);
        let area_of = |rank: usize| self.footprints[blocks[rank]].area;
        let (mut count, mut area) = (1, area_of(0));
        while count + 1 < blocks.len() && area + area_of(count) / 2.0 < total / 2.0 {
            area += area_of(count);
            count += 1;
        }
        let (first, second) = blocks.split_at_mut(count);
        let parts = bounds.split(axis, area / total);
        self.bisect(first, parts[0]);
        self.bisect(second, parts[1]);
        self.tokens.push(Token::Cut(axis));
    }
}
