//! `voltplan info`

use super::Status;
use super::console::Console;
use super::options::{Input, Verbosity};
use super::summary::{self, Table};
use crate::api::{self, Info, PowerInfo};
use crate::error::Result;
use crate::model::{NetlistFigures, Size};
use crate::render::figures::{count, percent, quantity, volts};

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
    let info = api::info(&input.into(), &Console::default())?;
    summary::print(&table(&info), &info, Verbosity { json, quiet: false })?;
    Ok(Status::Success)
}

fn table(info: &Info) -> Table {
    let mut table = Table::new(&info.name);
    if let Some(netlist) = &info.netlist {
        add_netlist_rows(netlist, &mut table);
    }
    let kinds = [
        (info.soft_blocks, "soft"),
        (info.fixed_blocks, "fixed"),
        (info.unconnected_blocks, "on no net"),
    ];
    table.row("blocks", among(info.blocks, &kinds));
    table.row("block area", quantity(info.block_area));
    let span = info.pad_box.map(|rect| {
        let [x, y, right, top] = [rect.x, rect.y, rect.right(), rect.top()].map(quantity);
        format!(", from ({x}; {y}) to ({right}; {top})")
    });
    table.row("pads", among(info.pads, &[]) + &span.unwrap_or_default());
    let ignored = [(info.ignored_nets, "left out of the wirelength")];
    table.row("nets", among(info.nets, &ignored));
    let (pins, most) = (among(info.pins, &[]), info.most_pins);
    table.row("pins", format!("{pins}, at most {most} on a net"));
    let outline = info.outline.map(|Size { width, height }| {
        let whitespace = percent(info.dies as f64 * width * height / info.block_area - 1.0);
        let [width, height] = [width, height].map(quantity);
        format!("{width} x {height}, {whitespace} whitespace")
    });
    table.row("outline", outline.as_deref().unwrap_or("free"));
    if info.dies > 1 {
        table.row("stack", count(info.dies, "die"));
    }
    match &info.power {
        Some(power) => add_power_rows(power, &mut table),
        None => table.row("power", "no table, so one supply"),
    }
    (info.assumptions.iter()).for_each(|assumption| table.row("assumed", assumption));
    table
}

fn add_netlist_rows(netlist: &NetlistFigures, table: &mut Table) {
    let (cells, nets) = (summary::cells(netlist), among(netlist.nets, &[]));
    table.row("netlist", format!("{cells}; {nets} nets"));
    table.row("cell area", format!("{:.1} µm²", netlist.cell_area));
    for corner in &netlist.corners {
        let [power, leakage] = [corner.power, corner.leakage].map(quantity);
        let delay =
            (corner.critical_delay).map(|delay| format!("; {} ns without wires", quantity(delay)));
        table.row(
            format!("all at {}", volts(corner.voltage)),
            format!(
                "{power} mW, of which {leakage} leaks{}",
                delay.unwrap_or_default()
            ),
        );
    }
}

fn add_power_rows(info: &PowerInfo, table: &mut Table) {
    let voltages: Vec<String> = info.voltages.iter().copied().map(volts).collect();
    table.row("voltages", voltages.join(", "));
    let (power, chip) = (quantity(info.at_chip_voltage), volts(info.chip_voltage));
    let saving = percent(1.0 - info.least / info.at_chip_voltage);
    let power = format!("{power} at the chip's {chip}; lower voltages can save {saving}");
    table.row("power", power);
    if !info.sleep_groups.is_empty() {
        let groups = count(info.sleep_groups.len(), "group");
        table.row(
            "sleep",
            format!("{groups}: {}", info.sleep_groups.join(", ")),
        );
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
