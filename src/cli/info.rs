//! `voltplan info`

use serde::Serialize;

use super::options::Input;
use super::summary::Table;
use super::{Status, terminal};
use crate::error::Result;
use crate::model::{Block, Pin, PowerModel, Problem, Rect, Shape, Size};
use crate::render::figures::{count, percent, quantity, volts};
use crate::result::bounding_box;
use crate::run::folder;

const EXAMPLES: &str = "\
Examples:
  voltplan info ami33.yal
  voltplan info chip.blocks --set design.power=chip.csv --json
  voltplan info out/demo";

/// Summarise a config, a design, or the problem in a result
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    input: Input,

    /// Print the figures as JSON
    #[arg(long)]
    json: bool,
}

pub fn execute(Args { input, json }: Args) -> Result<Status> {
    let result = input.path.as_deref().map(folder::result_file);
    let result = result.filter(|file| file.extension().is_some_and(|end| end == "json"));
    let problem = match result {
        Some(file) if file.exists() && input.set.is_empty() => folder::read(file)?.problem,
        _ => input.load()?.problem,
    };
    let facts = Facts::of(&problem);
    match json {
        true => terminal::print(serde_json::to_string_pretty(&facts).expect("keys are strings"))?,
        false => terminal::print(facts.table(&problem.design.name))?,
    }
    Ok(Status::Success)
}

#[derive(Serialize)]
struct Facts {
    blocks: usize,
    soft_blocks: usize,
    fixed_blocks: usize,
    block_area: f64,
    pads: usize,
    pad_box: Option<Rect>,
    nets: usize,
    ignored_nets: usize,
    pins: usize,
    most_pins: usize,
    unconnected_blocks: usize,
    outline: Option<Size>,
    power: Option<PowerFacts>,
}

#[derive(Serialize)]
struct PowerFacts {
    chip_voltage: f64,
    voltages: Vec<f64>,
    at_chip_voltage: f64,
    /// With each block at its most frugal voltage, and none asleep.
    least: f64,
    sleep_groups: Vec<String>,
}

impl Facts {
    fn of(problem: &Problem) -> Self {
        let design = &problem.design;
        let is_soft = |block: &&Block| matches!(block.shape, Shape::Soft { .. });
        let degrees = || design.nets.iter().map(|net| net.pins.len());
        let mut is_unconnected = vec![true; design.blocks.len()];
        for pin in design.nets.iter().flat_map(|net| &net.pins) {
            if let Pin::Block { block, .. } = pin {
                is_unconnected[block.index()] = false;
            }
        }
        Self {
            blocks: design.blocks.len(),
            soft_blocks: design.blocks.iter().filter(is_soft).count(),
            fixed_blocks: problem.constraints.fixed().count(),
            block_area: design.block_area(),
            pads: design.pads.len(),
            pad_box: bounding_box(design.pads.iter().map(|pad| pad.position)),
            nets: design.nets.len(),
            ignored_nets: design.nets.iter().filter(|net| net.weight == 0.0).count(),
            pins: degrees().sum(),
            most_pins: degrees().max().unwrap_or(0),
            unconnected_blocks: is_unconnected.into_iter().filter(|&is| is).count(),
            outline: problem.fixed_outline(),
            power: problem.power.as_ref().map(PowerFacts::of),
        }
    }

    fn table(&self, name: &str) -> Table {
        let mut table = Table::new(name);
        let kinds = [
            (self.soft_blocks, "soft"),
            (self.fixed_blocks, "fixed"),
            (self.unconnected_blocks, "on no net"),
        ];
        table.row("blocks", among(self.blocks, &kinds));
        table.row("block area", quantity(self.block_area));
        let span = self.pad_box.map(|rect| {
            let [x, y, right, top] = [rect.x, rect.y, rect.right(), rect.top()].map(quantity);
            format!(", from ({x}; {y}) to ({right}; {top})")
        });
        table.row("pads", among(self.pads, &[]) + &span.unwrap_or_default());
        let ignored = [(self.ignored_nets, "left out of the wirelength")];
        table.row("nets", among(self.nets, &ignored));
        let (pins, most) = (among(self.pins, &[]), self.most_pins);
        table.row("pins", format!("{pins}, at most {most} on a net"));
        let outline = self.outline.map(|Size { width, height }| {
            let whitespace = percent(width * height / self.block_area - 1.0);
            let [width, height] = [width, height].map(quantity);
            format!("{width} x {height}, {whitespace} whitespace")
        });
        table.row("outline", outline.as_deref().unwrap_or("free"));
        match &self.power {
            Some(power) => power.add_rows(&mut table),
            None => table.row("power", "no table, so one supply"),
        }
        table
    }
}

impl PowerFacts {
    fn of(model: &PowerModel) -> Self {
        let levels = || model.levels.iter().flatten();
        let mut voltages: Vec<f64> = levels().map(|level| level.voltage).collect();
        voltages.sort_by(f64::total_cmp);
        voltages.dedup();
        let at_chip = levels().filter(|level| level.voltage == model.chip_voltage);
        let least = (model.levels.iter())
            .filter_map(|levels| levels.iter().map(|level| level.power).reduce(f64::min));
        Self {
            chip_voltage: model.chip_voltage,
            voltages,
            at_chip_voltage: at_chip.map(|level| level.power).sum(),
            least: least.sum(),
            sleep_groups: model.sleep_groups.iter().map(|g| g.name.clone()).collect(),
        }
    }

    fn add_rows(&self, table: &mut Table) {
        let voltages: Vec<String> = self.voltages.iter().copied().map(volts).collect();
        table.row("voltages", voltages.join(", "));
        let (power, chip) = (quantity(self.at_chip_voltage), volts(self.chip_voltage));
        let saving = percent(1.0 - self.least / self.at_chip_voltage);
        let power = format!("{power} at the chip's {chip}; lower voltages can save {saving}");
        table.row("power", power);
        if !self.sleep_groups.is_empty() {
            let groups = count(self.sleep_groups.len(), "group");
            table.row(
                "sleep",
                format!("{groups}: {}", self.sleep_groups.join(", ")),
            );
        }
    }
}

/// Such as "1,200 (40 soft, 2 fixed)". Kinds of which there are none are left out.
fn among(all: usize, kinds: &[(usize, &str)]) -> String {
    let present = kinds.iter().filter(|&&(number, _)| number > 0);
    let kinds: Vec<String> = present
        .map(|&(number, kind)| format!("{} {kind}", quantity(number as f64)))
        .collect();
    match kinds.is_empty() {
        true => quantity(all as f64),
        false => format!("{} ({})", quantity(all as f64), kinds.join(", ")),
    }
}
