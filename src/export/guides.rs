//! Route guides for a detailed router, in the format of the ISPD 2018 contest.

use std::collections::HashMap;

use super::frame::Frame;

use super::{Options, put};
use crate::error::Result;
use crate::model::Rect;
use crate::model::spelling::to_word;
use crate::result::Plan;
use crate::routing::{Audit, Routes};

/// In the database units, and under the nets' names, of the plan's DEF export. The routes are sound.
pub fn route_guides(plan: &Plan, routes: &Routes, audit: &Audit) -> Result<String> {
    let options = Options {
        microns_per_unit: None,
        watts_per_unit: None,
        dbu: None,
        layer: String::new(),
        shifter_cell: Vec::new(),
    };
    let frame = Frame::new(plan, &options)?;
    // A net's bundles, and its wires beyond level shifters, go into one guide.
    let (mut nets, mut index_of) = (Vec::new(), HashMap::new());
    for route in &routes.routes {
        let index = *index_of.entry(&route.net).or_insert_with(|| {
            nets.push((&route.net, Vec::new()));
            nets.len() - 1
        });
        let place = |node: usize| [route.nodes[node][0], route.nodes[node][1]];
        for (node, stack) in route.via_stacks().enumerate() {
            let [_, _, parent, layer] = route.nodes[node];
            let (here, above) = (place(node), place(parent));
            let wire = (node > 0).then(|| (layer, here.min(above), here.max(above)));
            let vias = stack.filter(|&own| node == 0 || own != layer);
            (nets[index].1).extend(wire.into_iter().chain(vias.map(|own| (own, here, here))));
        }
    }
    let mut text = String::new();
    for (name, mut boxes) in nets {
        boxes.sort_unstable();
        boxes.dedup();
        match plan.problem.def_origin {
            Some(_) => put!(text, "{name}\n("),
            None => put!(text, "{}\n(", to_word(name)),
        }
        for (layer, low, high) in boxes {
            let corner = |place| audit.tiling.rect(place);
            let (low, beyond) = (corner(low), corner(high.map(|at| at + 1)));
            let rect = Rect::between([low.x, low.y], [beyond.x, beyond.y]);
            let [[x1, y1], [x2, y2]] = frame.corners(&rect);
            put!(text, "{x1} {y1} {x2} {y2} {}", audit.layers[layer].name);
        }
        put!(text, ")");
    }
    Ok(text)
}
