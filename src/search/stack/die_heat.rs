//! The temperature of a stack, if each die's power were spread evenly over it.

use crate::floorplan::Floorplan;
use crate::model::Problem;
use crate::search::gradient::HeatPrice;
use crate::thermal::{Responses, block_watts};

/// The peak's rise is about this many times the mean rise of the hottest die.
const UNEVENNESS: f64 = 1.2;

pub struct DieHeat {
    watts: Vec<f64>,
    /// The mean rise of the die that is farthest from the sink, for a watt on each die.
    resistances: Vec<f64>,
    /// What each block adds to the peak on each die.
    rises: Vec<Vec<f64>>,
    price: HeatPrice,
    per_kelvin: f64,
}

impl DieHeat {
    /// `None` if temperature has neither a weight nor a limit.
    pub fn new(problem: &Problem, floorplan: &Floorplan) -> Option<Self> {
        let price = HeatPrice::new(problem)?;
        let (responses, cells) = (Responses::of(problem), Responses::BINS * Responses::BINS);
        let resistance = |die: usize| {
            let rows = (0..cells).flat_map(|cell| &responses.row(die * cells + cell)[..cells]);
            rows.map(|&rise| f64::from(rise)).sum::<f64>() / (cells * cells) as f64
        };
        Some(Self {
            watts: block_watts(problem, floorplan),
            resistances: (0..problem.dies()).map(resistance).collect(),
            rises: Vec::new(),
            price,
            per_kelvin: 0.0,
        })
    }

    /// `share_drawn` gives the share of its watts that the islands of a die would leave to a block.
    pub fn reprice(&mut self, dies: &[u8], share_drawn: impl Fn(usize, u8) -> f64) {
        let of_block = |(block, watts): (usize, &f64)| {
            let on_die = |(die, resistance): (u8, &f64)| {
                UNEVENNESS * watts * share_drawn(block, die) * resistance
            };
            Vec::from_iter((0..).zip(&self.resistances).map(on_die))
        };
        self.rises = self.watts.iter().enumerate().map(of_block).collect();
        let rise: f64 = (self.rises.iter().zip(dies))
            .map(|(own, &die)| own[usize::from(die)])
            .sum();
        self.per_kelvin = self.price.at(rise) / (1.0 + rise);
    }

    #[inline]
    pub fn cost(&self, block: usize, die: u8) -> f64 {
        self.per_kelvin * self.rises[block][usize::from(die)]
    }
}
