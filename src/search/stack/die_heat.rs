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
            price,
            per_kelvin: 0.0,
        })
    }

    pub fn reprice(&mut self, dies: &[u8]) {
        let rises = dies
            .iter()
            .enumerate()
            .map(|(block, &die)| self.rise(block, die));
        let rise: f64 = rises.sum();
        self.per_kelvin = self.price.at(rise) / (1.0 + rise);
    }

    #[inline]
    pub fn cost(&self, block: usize, die: u8) -> f64 {
        self.per_kelvin * self.rise(block, die)
    }

    fn rise(&self, block: usize, die: u8) -> f64 {
        UNEVENNESS * self.watts[block] * self.resistances[usize::from(die)]
    }
}
