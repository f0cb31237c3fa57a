//! Power tables and floorplans for tests.

use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use crate::floorplan::Floorplan;
use crate::model::{Level, Method, PowerModel, Problem, Rect};
use crate::result::testing::{hard_blocks, rect};

/// Each block has a capacitance and a least voltage, and draws C x V² at that or any higher one.
pub fn quadratic(capacitances: &[f64], needs: &[f64]) -> PowerModel {
    let mut voltages = needs.to_vec();
    voltages.sort_by(f64::total_cmp);
    voltages.dedup();
    let levels = capacitances.iter().zip(needs).map(|(&capacitance, &need)| {
        let bearable = voltages.iter().filter(|&&voltage| voltage >= need);
        (bearable.map(|&voltage| Level::by_area(capacitance, voltage))).collect()
    });
    PowerModel::new(voltages[voltages.len() - 1], levels.collect())
}

pub fn random_quadratic(random: &mut ChaCha8Rng, blocks: usize, voltages: u32) -> PowerModel {
    let (capacitances, needs): (Vec<_>, Vec<_>) = (0..blocks)
        .map(|_| {
            let step = f64::from(random.random_range(0..voltages));
            (random.random_range(1.0..9.0), 0.75 + step / 8.0)
        })
        .unzip();
    quadratic(&capacitances, &needs)
}

/// Tables with gaps, whose power need not rise with the voltage.
pub fn random_irregular(random: &mut ChaCha8Rng, blocks: usize, voltages: u32) -> PowerModel {
    let mut levels = vec![Vec::new(); blocks];
    for levels in &mut levels {
        for step in 1..=voltages {
            if step == voltages || random.random_bool(0.6) {
                let capacitance = random.random_range(1.0..9.0);
                levels.push(Level::by_area(capacitance, f64::from(step).sqrt()));
            }
        }
    }
    PowerModel::new(f64::from(voltages).sqrt(), levels)
}

/// So many unit cells, row by row, in each of which a block leaves `margin` free all round.
pub fn cells(columns: usize, count: usize, margin: f64) -> Vec<Rect> {
    let (corner, side) = (|place: usize| place as f64 + margin, 1.0 - 2.0 * margin);
    let cell = |cell| rect(corner(cell % columns), corner(cell / columns), side, side);
    (0..count).map(cell).collect()
}

/// Blocks of unit capacitance under `per-block`, each at the least voltage that it needs.
pub fn scattered(rects: &[Rect], needs: &[f64]) -> (Problem, Floorplan) {
    let (mut problem, mut floorplan) = hard_blocks(rects);
    let model = quadratic(&vec![1.0; rects.len()], needs);
    floorplan.background_voltage = Some(model.chip_voltage);
    for (block, &need) in floorplan.blocks.iter_mut().zip(needs) {
        block.voltage = Some(need);
    }
    problem.power = Some(model);
    problem.settings.voltage.method = Method::PerBlock;
    (problem, floorplan)
}
