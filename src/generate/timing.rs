//! Power files with signals and a cycle time, after the model of Lee, Liu and Chang.

use std::collections::BTreeMap;

use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::power::{CHIP_VOLTAGE, quoted};
use crate::model::{BlockId, Design, Pin, Signal, SignalGraph};

/// Each voltage, and how many times slower a block is there than at the chip's.
pub type Slowdowns = &'static [(f64, f64)];

pub const TWO_VOLTAGES: Slowdowns = &[(1.0, 8.0 / 3.0), (CHIP_VOLTAGE, 1.0)];
pub const FOUR_VOLTAGES: Slowdowns = &[
    (1.0, 8.0 / 3.0),
    (1.1, 2.0),
    (1.3, 4.0 / 3.0),
    (CHIP_VOLTAGE, 1.0),
];

const STAGES: u32 = 12;
const WIRE_DELAY: f64 = 4.0;
const SHIFTER_SIDE: f64 = 4.0;
const SHIFTER_DELAY_AND_POWER: f64 = 200.0;
/// The cycle time, as a multiple of the critical delay at the chip voltage.
const MARGIN: f64 = 1.25;

/// At the chip voltage, a block's power and its delay are both its area.
pub fn timing(design: &Design, slowdowns: Slowdowns, seed: u64) -> String {
    let areas: Vec<f64> = design.blocks.iter().map(|b| b.shape.area()).collect();
    let unit = model_unit(&areas);
    let signals = signals(design, &mut ChaCha8Rng::seed_from_u64(seed));
    let wire_delay = WIRE_DELAY * unit;
    let wires = vec![wire_delay * design.block_area().sqrt() / 2.0; signals.len()];
    let graph = SignalGraph::new(areas.len(), &signals).expect("signals lead to later stages");
    let cycle_time = rounded(MARGIN * graph.arrivals(&areas, &wires).critical_delay);

    let name = |block: BlockId| quoted(&design.blocks[block.index()].name);
    let mut text = format!("chip_voltage = {CHIP_VOLTAGE}\nsignals = [\n");
    for &Signal { from, to, bits, .. } in &signals {
        let (from, to) = (name(from), name(to));
        text += &format!("  {{ from = {from}, to = {to}, bits = {bits} }},\n");
    }
    let [wire_delay, side, cost] = [
        wire_delay,
        SHIFTER_SIDE * unit,
        SHIFTER_DELAY_AND_POWER * unit * unit,
    ]
    .map(rounded);
    text += &format!(
        "]\n\n[timing]\ncycle_time = {cycle_time:?}\nwire_delay = {wire_delay:?}\n\n\
         [level_shifter]\nwidth = {side:?}\nheight = {side:?}\n\
         delay = {cost:?}\npower = {cost:?}\n\n[blocks]\n"
    );
    for (block, area) in (0..).map(BlockId).zip(areas) {
        let list = |value: &dyn Fn(f64, f64) -> f64| {
            let values = slowdowns.iter().map(|&(v, slowdown)| value(v, slowdown));
            Vec::from_iter(values.map(rounded))
        };
        text += &format!(
            "{} = {{ voltages = {:?}, power = {:?}, delay = {:?} }}\n",
            name(block),
            list(&|voltage, _| voltage),
            list(&|voltage, _| area * voltage * voltage / (CHIP_VOLTAGE * CHIP_VOLTAGE)),
            list(&|_, slowdown| area * slowdown),
        );
    }
    text
}

/// The model's constants suit blocks whose sides are some tens of units long. This is the power
/// of ten that brings them to a design in other units.
fn model_unit(areas: &[f64]) -> f64 {
    let side = (areas.iter().sum::<f64>() / areas.len() as f64).sqrt();
    libm::exp10(libm::log10(side / 20.0).floor())
}

/// Blocks get random logic stages, and a net's earliest block drives those of later stages.
fn signals(design: &Design, rng: &mut ChaCha8Rng) -> Vec<Signal> {
    let stages = Vec::from_iter((design.blocks.iter()).map(|_| rng.random_range(0..STAGES)));
    let mut widths = BTreeMap::<(usize, usize), u32>::new();
    for net in design.nets.iter().filter(|net| net.weight > 0.0) {
        let mut blocks = Vec::from_iter(net.pins.iter().filter_map(|pin| match pin {
            Pin::Block { block, .. } => Some(block.index()),
            Pin::Pad(_) => None,
        }));
        blocks.sort_unstable();
        blocks.dedup();
        blocks.shuffle(rng);
        let Some(&driver) = blocks.iter().min_by_key(|&&block| stages[block]) else {
            continue;
        };
        for sink in blocks.into_iter().filter(|&b| stages[b] > stages[driver]) {
            *widths.entry((driver, sink)).or_default() += 1;
        }
    }
    let signal = |((from, to), bits)| Signal {
        from: BlockId(from as u32),
        to: BlockId(to as u32),
        bits,
        registered: false,
        delay: 0.0,
    };
    widths.into_iter().map(signal).collect()
}

/// To six significant digits.
fn rounded(value: f64) -> f64 {
    format!("{value:.5e}").parse().unwrap_or(value)
}
