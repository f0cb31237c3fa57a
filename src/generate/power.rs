//! Power files after the recipes in Ma's thesis. Power is left to its default, area x V².

use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::model::Design;

pub const CHIP_VOLTAGE: f64 = 1.5;
const VOLTAGES: [f64; 5] = [1.0, 1.1, 1.2, 1.3, CHIP_VOLTAGE];
const CHIP: usize = VOLTAGES.len() - 1;

/// The sizes and idle shares of the sleep groups, for designs of at least so many blocks.
const SLEEP_GROUPS: [(usize, &[(usize, f64)]); 6] = [
    (300, &[(15, 0.6), (15, 0.5), (15, 0.4), (15, 0.3)]),
    (200, &[(10, 0.5), (10, 0.4), (9, 0.3), (9, 0.2)]),
    (100, &[(10, 0.3), (5, 0.5), (6, 0.4)]),
    (49, &[(5, 0.5), (5, 0.3), (5, 0.2)]),
    (30, &[(5, 0.3), (5, 0.2)]),
    (0, &[(3, 0.3)]),
];

/// Each block bears a random lowest voltage, and all above it.
pub fn islands(design: &Design, seed: u64) -> String {
    let rng = &mut ChaCha8Rng::seed_from_u64(seed);
    levels(design, || VOLTAGES[rng.random_range(0..=CHIP)..].to_vec())
}

/// Each block bears each lower voltage with even odds, and some blocks sleep in groups.
pub fn sleep(design: &Design, seed: u64) -> String {
    let rng = &mut ChaCha8Rng::seed_from_u64(seed);
    let mut text = levels(design, || {
        let bears = |&voltage: &f64| voltage == CHIP_VOLTAGE || rng.random();
        VOLTAGES.into_iter().filter(bears).collect()
    });
    let mut names: Vec<String> = design.blocks.iter().map(|b| quoted(&b.name)).collect();
    names.shuffle(rng);
    let (_, groups) = (SLEEP_GROUPS.into_iter())
        .find(|&(least, _)| names.len() >= least)
        .expect("the last row takes any design");
    // Beyond the thesis's largest circuit, the groups keep their share of the blocks.
    let growth = (names.len() / SLEEP_GROUPS[0].0).max(1);
    for (index, &(size, idle)) in groups.iter().enumerate() {
        let members = names.split_off(names.len().saturating_sub(size * growth));
        let members = members.join(", ");
        text += &format!("\n[[sleep_groups]]\nname = \"g{index}\"\nidle = {idle}\n");
        text += &format!("blocks = [{members}]\n");
    }
    text
}

fn levels(design: &Design, mut voltages: impl FnMut() -> Vec<f64>) -> String {
    let mut text = format!("chip_voltage = {CHIP_VOLTAGE}\n\n[blocks]\n");
    for block in &design.blocks {
        let name = quoted(&block.name);
        text += &format!("{name} = {{ voltages = {:?} }}\n", voltages());
    }
    text
}

/// `name` as a TOML string on one line, which also serves as a key.
pub fn quoted(name: &str) -> String {
    let escape = |c: char| match c {
        '"' | '\\' => format!("\\{c}"),
        c if c.is_control() => format!("\\u{:04x}", u32::from(c)),
        c => c.into(),
    };
    format!("\"{}\"", name.chars().map(escape).collect::<String>())
}
