//! The report's floorplan, and the table of its blocks.

use serde_json::{Value, json};

use super::markup::{data, escaped};
use super::table::{Cell, Row, table};
use crate::model::Pin;
use crate::render::floorplan::{Explorer, island_name};
use crate::render::quantities::block_quantities;
use crate::render::units::{DesignUnits, Dimension};
use crate::render::{Findings, block_layers};
use crate::result::Plan;

pub(super) fn floorplan(plan: &Plan, analyses: &[Findings]) -> String {
    let own = block_layers(plan);
    let analysed = analyses.iter().flat_map(|findings| &findings.layers);
    let layers = Vec::from_iter(own.iter().chain(analysed));
    let Explorer { drawing, legends } = Explorer::new(plan, &layers);
    let options = layers.iter().enumerate().map(|(index, layer)| {
        format!(
            "<option value=\"{index}\">{}</option>",
            escaped(&layer.name)
        )
    });
    let (options, legends) = (String::from_iter(options), legends.concat());
    let plain = plan.problem.power.as_ref().map_or("Blocks", |_| "Supplies");
    let nets = data("net-list", &nets(plan));
    format!(
        r#"<div class="tools"><label>Show <select id="view"><option value="">{plain}</option>{options}</select></label><span id="layers"></span><span class="zoom">
<button id="zoom-in" aria-label="Zoom in">+</button><button id="zoom-out" aria-label="Zoom out">−</button><button id="zoom-fit">Fit</button>
</span></div>
<div class="beside">
<figure><div id="floorplan" tabindex="0" role="application" aria-label="The floorplan. Arrow keys move it, and plus and minus zoom.">{drawing}</div>
<div id="scale"><span></span><span></span></div>
<figcaption>Click or tap a block to select it. Zoom with a double click, a pinch, Ctrl and the wheel, or + and −. Drag or use the arrow keys to move.</figcaption></figure>
<aside><input id="search" type="search" placeholder="Find a block ( / )" aria-label="Find a block" autocomplete="off">
<div id="matches" aria-live="polite"></div><div id="selection" aria-live="polite"></div><div id="legend">{legends}</div></aside>
</div>
{nets}"#
    )
}

/// Each net's name and its ends, which number the blocks and then the pads.
fn nets(plan: &Plan) -> Value {
    let first_pad = plan.floorplan.blocks.len();
    let end = |pin: &Pin| match *pin {
        Pin::Block { block, .. } => Some(block.index()).filter(|&index| index < first_pad),
        Pin::Pad(pad) => Some(first_pad + pad.index()),
    };
    let nets = plan.problem.design.nets.iter().map(|net| {
        let mut ends = Vec::from_iter(net.pins.iter().filter_map(end));
        ends.sort_unstable();
        ends.dedup();
        json!([net.name, ends])
    });
    nets.collect()
}

/// The rows are in the order of the picture's blocks, and also fill the card under the pointer.
pub(super) fn blocks(plan: &Plan) -> String {
    let Plan {
        problem, floorplan, ..
    } = plan;
    let quantities = block_quantities(plan);
    let unit = DesignUnits::of(problem).own(Dimension::Length);
    let mut columns = ["Block", "Voltage (V)", "Island", "Sleeps with"]
        .map(String::from)
        .to_vec();
    columns.extend(quantities.iter().map(|own| own.heading.clone()));
    columns.extend(["x", "y", "Width", "Height"].map(|name| unit.heading(name)));
    columns.push("Orientation".to_owned());
    columns.extend(problem.is_stacked().then(|| "Die".to_owned()));

    let firsts = floorplan.first_rectangles(problem);
    let rows = floorplan.blocks.iter().enumerate().map(|(index, block)| {
        let island = block.island.and_then(|at| floorplan.islands.get(at));
        let first = block.island.and_then(|at| firsts.get(at));
        let mut cells = vec![
            Cell::Text(block.name.clone()),
            (block.voltage).map_or(Cell::Empty, |own| Cell::Spelt(own, format!("{own:?}"))),
            first.map(|&first| island_name(first)).into(),
            island.and_then(|own| own.sleep_group.clone()).into(),
        ];
        cells.extend(quantities.iter().map(|own| Cell::from(own.values[index])));
        let rect = block.rect;
        let lengths = [rect.x, rect.y, rect.width, rect.height];
        cells.extend(lengths.map(|length| Cell::Number(unit.factor * length)));
        cells.push(Cell::Text(format!("{:?}", block.orientation)));
        cells.extend(
            problem
                .is_stacked()
                .then_some(Cell::Number(block.die as f64)),
        );
        Row { class: "", cells }
    });
    table("block-table", &columns, &Vec::from_iter(rows))
}
