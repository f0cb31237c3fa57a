//! A first tree from an analytical placement.
//!
//! Springs pull connected blocks together, and cutting the outline in halves spreads them again.
//! Each round ties the blocks more firmly to their rooms, as in SimPL (Kim, Lee and Markov, 2010).

use super::expression::Token;
use crate::model::{Pin, Point};
use crate::search::dice::Dice;
use crate::search::grid::Xy;
use crate::search::instance::Instance;
use crate::search::islands::group_by_supply;

const ROUNDS: f32 = 30.0;
/// The relaxations of the springs in each round.
const SWEEPS: usize = 4;
/// The pull of a block's room, relative to that of its nets.
const FIRST_GRIP: f32 = 0.02;
const LAST_GRIP: f32 = 1.0;
/// Springs shorter than this many typical sides pull in proportion to their length.
const SLACK_LENGTH: f32 = 2.0;

type Place = [f32; 2];

/// Blocks that are placed as one: a single block, or all those of an island.
struct Item {
    at: Place,
    area: f32,
    members: std::ops::Range<usize>,
}

pub fn first_tree(instance: &Instance, outline: Xy, dice: &mut Dice) -> Vec<Token> {
    let size = outline.map(|side| side as f32);
    let blocks = instance.blocks();
    let groups = match &instance.supplies {
        Some(supplies) if instance.problem.settings.weights.power > 0.0 => {
            group_by_supply(supplies)
        }
        _ => vec![(0..blocks).collect()],
    };
    let (nets, pads) = nets_and_pads(instance, outline);
    let mut places: Vec<Place> = (0..blocks)
        .map(|_| size.map(|side| side * (1.0 + dice.signed()) / 2.0))
        .collect();
    let mut spread = Spread {
        instance,
        order: groups.concat(),
        sizes: groups.iter().map(Vec::len).collect(),
        centres: places.clone(),
        tokens: Vec::new(),
    };
    places.extend(pads);
    let rounds = ROUNDS as usize;
    for round in 0..=rounds {
        let grip = FIRST_GRIP * libm::powf(LAST_GRIP / FIRST_GRIP, round as f32 / rounds as f32);
        for _ in 0..SWEEPS {
            relax(&nets, &mut places, &spread.centres, grip, instance.side);
        }
        spread.run(&places, size);
    }
    spread.tokens
}

/// Nets as lists of places, in which the pads follow the blocks.
fn nets_and_pads(instance: &Instance, outline: Xy) -> (Vec<Vec<usize>>, Vec<Place>) {
    let Instance { problem, grid, .. } = instance;
    let pads = problem
        .pad_positions(grid.size(outline))
        .unwrap_or_default();
    let index = |pin: &Pin| match *pin {
        Pin::Block { block, .. } => Some(block.index()),
        Pin::Pad(pad) => (!pads.is_empty()).then_some(instance.blocks() + pad.index()),
    };
    let nets = problem.design.nets.iter().filter_map(|net| {
        let mut places: Vec<usize> = net.pins.iter().filter_map(index).collect();
        places.sort_unstable();
        places.dedup();
        (places.len() > 1).then_some(places)
    });
    let on_outline = |&Point { x, y }: &Point| {
        [(x, outline[0]), (y, outline[1])]
            .map(|(along, side)| grid.within(along).clamp(0, side) as f32)
    };
    (nets.collect(), pads.iter().map(on_outline).collect())
}

/// Moves each block to the balance of its nets' pull and its anchor's.
fn relax(nets: &[Vec<usize>], places: &mut [Place], anchors: &[Place], grip: f32, side: f32) {
    let mut pulls = vec![[(0.0f32, f32::MIN_POSITIVE); 2]; anchors.len()];
    for net in nets {
        for axis in 0..2 {
            let (sum, low, high) = net
                .iter()
                .map(|&pin| places[pin][axis])
                .fold((0.0, f32::MAX, f32::MIN), |(sum, low, high), at| {
                    (sum + at, low.min(at), high.max(at))
                });
            // A spring that weakens with its length pulls as steadily as wirelength does.
            let weight = side / (high - low + SLACK_LENGTH * side) / net.len() as f32;
            for &pin in net.iter().take_while(|&&pin| pin < anchors.len()) {
                let (moment, total) = &mut pulls[pin][axis];
                *moment += weight * (sum - places[pin][axis]) / (net.len() - 1) as f32;
                *total += weight;
            }
        }
    }
    for ((place, anchor), pull) in places.iter_mut().zip(anchors).zip(pulls) {
        for (axis, (moment, total)) in pull.into_iter().enumerate() {
            let balance = (moment / total + grip * anchor[axis]) / (1.0 + grip);
            place[axis] += 0.9 * (balance - place[axis]);
        }
    }
}

/// Cuts the outline into rooms that keep the blocks' order and each group together.
struct Spread<'a> {
    instance: &'a Instance<'a>,
    /// The blocks, group by group, and the size of each group.
    order: Vec<usize>,
    sizes: Vec<usize>,
    centres: Vec<Place>,
    tokens: Vec<Token>,
}

impl Spread<'_> {
    fn run(&mut self, places: &[Place], size: Place) {
        self.tokens.clear();
        let mut start = 0;
        let mut groups = Vec::new();
        for &len in &self.sizes {
            groups.push(self.item(start..start + len, places));
            start += len;
        }
        self.bisect(&mut groups, [0.0; 2], size, places);
    }

    fn item(&self, members: std::ops::Range<usize>, places: &[Place]) -> Item {
        let blocks = || {
            self.order[members.clone()]
                .iter()
                .map(|&block| (self.instance.footprints[block].area, places[block]))
        };
        let area: f32 = blocks().map(|(area, _)| area).sum();
        let at = [0, 1].map(|axis| blocks().map(|(own, at)| own / area * at[axis]).sum());
        Item { at, area, members }
    }

    fn bisect(&mut self, items: &mut [Item], low: Place, high: Place, places: &[Place]) {
        if let [Item { members, .. }] = items {
            if members.len() > 1 {
                let mut blocks: Vec<Item> = members
                    .clone()
                    .map(|member| self.item(member..member + 1, places))
                    .collect();
                return self.bisect(&mut blocks, low, high, places);
            }
            let block = self.order[members.start];
            self.centres[block] = [0, 1].map(|axis| (low[axis] + high[axis]) / 2.0);
            return self.tokens.push(Token::Block(block));
        }
        let axis = usize::from(high[1] - low[1] > high[0] - low[0]);
        items.sort_by(|a, b| a.at[axis].total_cmp(&b.at[axis]));
        let total: f32 = items.iter().map(|item| item.area).sum();
        let (mut count, mut area) = (1, items[0].area);
        while count + 1 < items.len() && area + items[count].area / 2.0 < total / 2.0 {
            area += items[count].area;
            count += 1;
        }
        let (mut first_high, mut second_low) = (high, low);
        first_high[axis] = low[axis] + (high[axis] - low[axis]) * area / total;
        second_low[axis] = first_high[axis];
        let (first, second) = items.split_at_mut(count);
        self.bisect(first, low, first_high, places);
        self.bisect(second, second_low, high, places);
        self.tokens.push(Token::Cut(axis));
    }
}
