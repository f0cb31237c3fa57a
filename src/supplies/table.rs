//! What each block draws from each supply that it can bear.

use crate::floorplan::Floorplan;
use crate::model::PowerModel;

/// A supply is an index into `voltages`.
#[derive(Clone, Debug)]
pub struct PowerTable {
    /// Rising.
    pub voltages: Vec<f64>,
    /// A row per block and a column per supply; infinite where the block cannot run.
    power: Vec<f64>,
}

impl PowerTable {
    pub fn new(model: &PowerModel) -> Self {
        Self::above(model, |_| 0.0)
    }

    /// Without the levels below each block's voltage in `floorplan`.
    pub fn as_in(model: &PowerModel, floorplan: &Floorplan) -> Self {
        Self::above(model, |block| {
            floorplan.blocks[block].voltage.unwrap_or(0.0)
        })
    }

    fn above(model: &PowerModel, floor: impl Fn(usize) -> f64) -> Self {
        let mut voltages: Vec<f64> = model.levels.iter().flatten().map(|l| l.voltage).collect();
        voltages.sort_by(f64::total_cmp);
        voltages.dedup();
        let mut table = Self {
            power: vec![f64::INFINITY; model.levels.len() * voltages.len()],
            voltages,
        };
        for (block, levels) in model.levels.iter().enumerate() {
            for level in levels.iter().filter(|level| level.voltage >= floor(block)) {
                let cell = block * table.supplies() + table.supply(level.voltage);
                table.power[cell] = level.power;
            }
        }
        table
    }

    pub fn blocks(&self) -> usize {
        self.power.len() / self.supplies()
    }

    pub fn supplies(&self) -> usize {
        self.voltages.len()
    }

    /// The supply of one of the table's voltages.
    pub fn supply(&self, voltage: f64) -> usize {
        self.voltages.partition_point(|&lower| lower < voltage)
    }

    pub fn row(&self, block: usize) -> &[f64] {
        &self.power[block * self.supplies()..][..self.supplies()]
    }

    pub fn rows(&self) -> impl Iterator<Item = &[f64]> {
        self.power.chunks(self.supplies())
    }

    /// The power of `blocks` together at each supply.
    pub fn sums(&self, blocks: impl IntoIterator<Item = usize>) -> Vec<f64> {
        let mut sums = vec![0.0; self.supplies()];
        for block in blocks {
            for (sum, power) in sums.iter_mut().zip(self.row(block)) {
                *sum += power;
            }
        }
        sums
    }

    /// For each supply, each block's least power at it or at a lower one.
    pub fn floors(&self) -> Vec<Vec<f64>> {
        let mut least = vec![f64::INFINITY; self.blocks()];
        let floor = |supply: usize| {
            for (least, row) in least.iter_mut().zip(self.rows()) {
                *least = least.min(row[supply]);
            }
            least.clone()
        };
        (0..self.supplies()).map(floor).collect()
    }

    /// The total with each block at its best of `supplies`; infinite if one has none.
    pub fn power_with(&self, supplies: &[usize]) -> f64 {
        let least = |row: &[f64]| row[cheapest(row, supplies.iter().copied())];
        self.rows().map(least).sum()
    }
}

/// The first of `among` at which `costs` is least.
pub fn cheapest(costs: &[f64], among: impl IntoIterator<Item = usize>) -> usize {
    let least = among
        .into_iter()
        .min_by(|&a, &b| costs[a].total_cmp(&costs[b]));
    least.expect("there is something to choose from")
}
