//! From blocks that overlap to a slicing tree that keeps their order and their zones.

use super::zones::Zones;
use super::{Place, Plot};
use crate::search::footprint::Footprint;
use crate::search::polish::Token;

/// A tree in postfix order, and the centre of each block's share of the outline.
pub struct Cutting<'a> {
    footprints: &'a [Footprint],
    places: &'a [Place],
    pub tokens: Vec<Token>,
    pub centres: Vec<Place>,
}

impl<'a> Cutting<'a> {
    /// `members` are each zone's blocks. Each zone that has any becomes a subtree.
    pub fn new(
        footprints: &'a [Footprint],
        places: &'a [Place],
        zones: &Zones,
        members: &[Vec<usize>],
        outline: Place,
    ) -> Self {
        let mut cutting = Self {
            footprints,
            places,
            tokens: Vec::new(),
            centres: places.to_vec(),
        };
        let mut zones = zones.clone();
        zones.share_out(members.iter().map(|blocks| cutting.area(blocks)).collect());
        let mut subtrees: Vec<Vec<Token>> = (zones.plots(outline).into_iter().zip(members))
            .map(|(plot, blocks)| {
                cutting.bisect(&mut blocks.clone(), plot);
                std::mem::take(&mut cutting.tokens)
            })
            .collect();
        for split in zones.splits.iter().rev() {
            let new = subtrees.pop().expect("each split has its zone");
            let old = &mut subtrees[split.of];
            let both = !new.is_empty() && !old.is_empty();
            let at = split.side * old.len();
            old.splice(at..at, new);
            old.extend(both.then_some(Token::Cut(split.axis)));
        }
        cutting.tokens = subtrees.swap_remove(0);
        cutting
    }

    fn area(&self, blocks: &[usize]) -> f32 {
        blocks
            .iter()
            .map(|&block| self.footprints[block].area)
            .sum()
    }

    fn bisect(&mut self, blocks: &mut [usize], plot: Plot) {
        match *blocks {
            [] => return,
            [block] => {
                self.centres[block] = [0, 1].map(|axis| (plot.low[axis] + plot.high[axis]) / 2.0);
                return self.tokens.push(Token::Block(block));
            }
            _ => {}
        }
        let axis = usize::from(plot.size()[1] > plot.size()[0]);
        blocks.sort_by(|&a, &b| self.places[a][axis].total_cmp(&self.places[b][axis]));
        let total = self.area(blocks);
        let area_of = |rank: usize| self.footprints[blocks[rank]].area;
        let (mut count, mut area) = (1, area_of(0));
        while count + 1 < blocks.len() && area + area_of(count) / 2.0 < total / 2.0 {
            area += area_of(count);
            count += 1;
        }
        let (first, second) = blocks.split_at_mut(count);
        let parts = plot.split(axis, area / total);
        self.bisect(first, parts[0]);
        self.bisect(second, parts[1]);
        self.tokens.push(Token::Cut(axis));
    }
}
