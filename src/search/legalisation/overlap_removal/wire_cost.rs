//! How one block's nets lengthen as it moves. Every pin counts as at its block's centre.

use super::model::OverlapModel;
use crate::layout::{Pair, greater, lesser};
use crate::model::{Pin, Point};

/// A larger net is hardly changed by one block, and slow to measure.
const MOST_PINS: usize = 64;

pub struct WireCost {
    nets_of: Vec<Vec<usize>>,
    pads: Option<Vec<Point>>,
    /// For each axis and each net of the block in focus: its other pins' span, and its weight.
    spans: [Vec<(Pair, f64)>; 2],
    /// The weight of a typical block's nets.
    nets_per_block: f64,
}

impl WireCost {
    pub fn new(model: &OverlapModel) -> Self {
        let problem = model.problem;
        let (mut nets_of, mut total) = (vec![Vec::new(); model.layout.blocks], 0.0);
        let counts = problem.settings.weights.wirelength > 0.0;
        for (index, net) in problem.design.nets.iter().enumerate() {
            for pin in net
                .pins
                .iter()
                .filter(|_| counts && net.pins.len() <= MOST_PINS)
            {
                if let Pin::Block { block, .. } = pin
                    && nets_of[block.index()].last() != Some(&index)
                {
                    nets_of[block.index()].push(index);
                    total += net.weight;
                }
            }
        }
        Self {
            nets_of,
            pads: problem.pad_positions(model.die().rect().size()),
            spans: Default::default(),
            nets_per_block: greater(total / model.layout.blocks as f64, f64::MIN_POSITIVE),
        }
    }

    pub fn focus(&mut self, model: &OverlapModel, block: usize) {
        self.spans.iter_mut().for_each(Vec::clear);
        for &net in &self.nets_of[block] {
            let net = &model.problem.design.nets[net];
            let place = |pin: &Pin| match *pin {
                Pin::Block { block: other, .. } if other.index() == block => None,
                Pin::Block { block: other, .. } => Some(model.layout.bodies[other.index()].centre),
                Pin::Pad(pad) => {
                    (self.pads.as_ref()).map(|pads| [pads[pad.index()].x, pads[pad.index()].y])
                }
            };
            let mut spans = [[f64::MAX, f64::MIN]; 2];
            for at in net.pins.iter().filter_map(place) {
                spans = [0, 1].map(|i| [lesser(spans[i][0], at[i]), greater(spans[i][1], at[i])]);
            }
            for (list, span) in self.spans.iter_mut().zip(spans) {
                if span[0] <= span[1] {
                    list.push((span, net.weight / self.nets_per_block));
                }
            }
        }
    }

    /// The wire that a centre at `at` adds, as a length by which a typical block might move.
    #[inline]
    pub fn cost(&self, axis: usize, at: f64) -> f64 {
        let beyond = |&([low, high], weight): &(Pair, f64)| {
            weight * greater(greater(low - at, at - high), 0.0)
        };
        self.spans[axis].iter().map(beyond).sum()
    }

    /// Where the centre adds least wire, if the block has any nets.
    pub fn goal(&self, axis: usize) -> Option<f64> {
        let spans = self.spans[axis].iter();
        let mut ends: Vec<(f64, f64)> = spans
            .flat_map(|&(span, w)| span.map(|end| (end, w)))
            .collect();
        ends.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut left = ends.iter().map(|end| end.1).sum::<f64>() / 2.0;
        let median = ends.into_iter().find(|&(_, weight)| {
            left -= weight;
            left <= 0.0
        });
        median.map(|(at, _)| at)
    }
}
