//! The whole netlist as DEF, with its macros placed, and with regions for islands and clusters.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use super::def::{header, point, section};
use super::layout::{PIN_REACH, quoted};
use super::{Frame, Options, put};
use crate::error::{Error, Result};
use crate::formats::netlist::{ComponentText, DefText, Reopened};
use crate::gates::{Direction, Netlist};
use crate::model::spelling::{to_component, to_word};
use crate::model::{BlockId, DefMarks, NetlistOrigin, Rect, each_cell, instance_path};
use crate::result::Plan;

const PROPERTIES: [[&str; 3]; 3] = [
    ["REGION", "voltage", "REAL"],
    ["REGION", "sleepGroup", "STRING"],
    ["REGION", "block", "STRING"],
];

pub fn write(
    plan: &Plan,
    origin: &NetlistOrigin,
    frame: &Frame,
    options: &Options,
    doubts: &mut Vec<Error>,
) -> Result<String> {
    if !frame.is_that_of(origin.def_frame.map_or(frame.units_per_micron, |own| own.0)) {
        let error = Error::new("a netlist's DEF is in microns, and in the input DEF's own units");
        return Err(error.help("leave out `--dbu` and `--microns-per-unit`"));
    }
    let spell = |netlist: &Netlist| unplaced(plan, netlist, frame, options);
    let input = Reopened::new(origin, &plan.problem.design.name, spell)?;
    let mut editor = Editor {
        plan,
        frame,
        def: &input.parts()?,
        edits: Vec::new(),
    };
    let mut block_of = HashMap::new();
    for (block, cells) in origin.blocks.iter().enumerate() {
        block_of
            .extend(each_cell(cells).map(|[scope, name, _]| (instance_path(scope, name), block)));
    }
    let mut members = vec![Vec::new(); origin.blocks.len()];
    for component in &editor.def.components {
        match block_of.get(&component.path) {
            Some(&block) if block < origin.macros.len() => {
                editor.place_macro(component, block);
                members[block].push(component.name);
            }
            // A fixed cell, such as a tap, stays where it is, whichever cluster counts its area.
            Some(&block) if !component.is_fixed => members[block].push(component.name),
            _ => {}
        }
    }
    editor.define_properties();
    doubts.extend(editor.set_die().into_iter().chain(frame.doubt()));
    doubts.extend(editor.add_regions(&mut members, origin.macros.len()));
    Ok(editor.finish())
}

struct Editor<'a> {
    plan: &'a Plan,
    frame: &'a Frame,
    def: &'a DefText<'a>,
    edits: Vec<(Range<usize>, String)>,
}

impl Editor<'_> {
    fn area(&self, rect: &Rect) -> String {
        self.frame.corners(rect).map(point).join(" ")
    }

    fn records(&self, section: &str) -> impl Iterator<Item = &Vec<&str>> {
        self.def.records.get(section).into_iter().flatten()
    }

    /// Replaces the part with this keyword, or else puts `text` before the first of `later` ones.
    fn set(&mut self, keyword: &str, later: &[&str], text: String) {
        let starts = later.iter().filter_map(|&own| self.def.parts.get(own));
        let next = starts
            .map(|own| own.start)
            .min()
            .unwrap_or(self.def.text.len());
        self.edits.push(match self.def.parts.get(keyword) {
            Some(span) => (span.clone(), text.trim_end().into()),
            None => (next..next, text),
        });
    }

    fn place_macro(&mut self, component: &ComponentText, block: usize) {
        let rules = self.plan.problem.constraints.of(BlockId(block as u32));
        if !rules.is_preplaced {
            let placed = &self.plan.floorplan.blocks[block];
            let status = rules.fixed.map_or("PLACED", |_| "FIXED");
            let corner = point(self.frame.corners(&placed.rect)[0]);
            let option = format!("+ {status} {corner} {:?}", placed.orientation);
            let option = if component.place.is_empty() {
                format!(" {option} ")
            } else {
                option
            };
            self.edits.push((component.place.clone(), option));
        }
    }

    fn define_properties(&mut self) {
        let mut lines = Vec::from_iter(self.records("PROPERTYDEFINITIONS").cloned());
        for property in PROPERTIES {
            if !lines.iter().any(|line| line.starts_with(&property[..2])) {
                lines.push(property.into());
            }
        }
        let lines = String::from_iter(lines.iter().map(|line| format!("  {} ;\n", line.join(" "))));
        let text = format!("PROPERTYDEFINITIONS\n{lines}END PROPERTYDEFINITIONS\n\n");
        let units = self.def.parts.get("UNITS").map_or(0, |units| units.end);
        self.edits
            .push(match self.def.parts.get("PROPERTYDEFINITIONS") {
                Some(span) => (span.clone(), text.trim_end().into()),
                None => (units..units, format!("\n\n{}", text.trim_end())),
            });
    }

    /// The input's die stays unless the floorplan has another.
    fn set_die(&mut self) -> Option<Error> {
        let die = self.plan.floorplan.die();
        let given = (self.def.parts.get("DIEAREA")).map(|span| &self.def.text[span.clone()]);
        let numbers = given.into_iter().flat_map(str::split_whitespace);
        let numbers = Vec::from_iter(numbers.filter_map(|word| word.parse::<f64>().ok()));
        let greatest = |axis: usize| {
            numbers
                .iter()
                .skip(axis)
                .step_by(2)
                .map(|&own| own as i64)
                .max()
        };
        if [0, 1].map(greatest) == self.frame.corners(&die)[1].map(Some) {
            return None;
        }
        let later = [
            "ROW",
            "TRACKS",
            "GCELLGRID",
            "VIAS",
            "REGIONS",
            "COMPONENTS",
        ];
        self.set(
            "DIEAREA",
            &later,
            format!("DIEAREA {} ;\n\n", self.area(&die)),
        );
        given.map(|_| Error::new("the die is not the input's, but its rows, tracks and pins are"))
    }

    /// A cell can be in one group only: its island's, or else its cluster's.
    fn add_regions(&mut self, members: &mut [Vec<&str>], macros: usize) -> Option<Error> {
        let kept = |section| self.records(section).filter(|words| !is_own(words));
        let patterns =
            kept("GROUPS").flat_map(|words| words.iter().skip(1).take_while(|own| **own != "+"));
        let (prefixes, names): (HashSet<&str>, HashSet<&str>) =
            patterns.partition(|own| own.ends_with('*'));
        let is_taken = |name: &str| {
            names.contains(name)
                || prefixes
                    .iter()
                    .any(|own| name.starts_with(&own[..own.len() - 1]))
        };
        let taken =
            (members.iter_mut()).map(|own| own.extract_if(.., |name| is_taken(name)).count());
        let taken: usize = taken.sum();
        let [mut regions, mut groups] =
            ["REGIONS", "GROUPS"].map(|own| Vec::from_iter(kept(own).map(|words| words.join(" "))));
        let floorplan = &self.plan.floorplan;
        let mut add_group = |name: &str, blocks: &mut dyn Iterator<Item = usize>| {
            let names = blocks.flat_map(|block| &members[block]);
            let names = String::from_iter(names.map(|name| format!("\n    {name}")));
            groups.push(format!("{name}{names}\n    + REGION {name}"));
        };
        for rectangles in floorplan.joined_islands(&self.plan.problem) {
            let (name, island) = (
                format!("island_{}", rectangles[0]),
                &floorplan.islands[rectangles[0]],
            );
            let area = Vec::from_iter(
                rectangles
                    .iter()
                    .map(|&own| self.area(&floorplan.islands[own].rect)),
            );
            let sleep =
                (island.sleep_group.iter()).map(|own| format!(" sleepGroup {}", quoted(own)));
            let (area, sleep, voltage) = (area.join(" "), String::from_iter(sleep), island.voltage);
            regions.push(format!(
                "{name} {area} + TYPE FENCE + PROPERTY voltage {voltage}{sleep}"
            ));
            let is_member = |&block: &usize| {
                (floorplan.blocks[block].island).is_some_and(|own| rectangles.contains(&own))
            };
            add_group(&name, &mut (0..floorplan.blocks.len()).filter(is_member));
        }
        for (block, placed) in floorplan.blocks.iter().enumerate().skip(macros) {
            let (name, area) = (
                format!("cluster_{}", block - macros),
                self.area(&placed.rect),
            );
            let voltage =
                String::from_iter(placed.voltage.map(|volts| format!(" voltage {volts}")));
            let label = quoted(&placed.name);
            regions.push(format!(
                "{name} {area} + TYPE GUIDE + PROPERTY block {label}{voltage}"
            ));
            if placed.island.is_none() {
                add_group(&name, &mut [block].into_iter());
            }
        }
        for (name, records, later) in [
            ("REGIONS", regions, "COMPONENTS"),
            ("GROUPS", groups, "END"),
        ] {
            let mut text = String::new();
            section(&mut text, name, records.into_iter());
            self.set(name, &[later], text);
        }
        (taken > 0).then(|| {
            Error::new(format!(
                "cells that stay in the input's own groups are in no island's or cluster's: {taken}"
            ))
        })
    }

    fn finish(mut self) -> String {
        self.edits.sort_by_key(|(span, _)| span.start);
        let (mut text, mut done) = (String::new(), 0);
        for (span, new) in &self.edits {
            text.extend([&self.def.text[done..span.start], new]);
            done = span.end;
        }
        text + &self.def.text[done..]
    }
}

/// Whether an earlier export wrote this region or group.
fn is_own(words: &[&str]) -> bool {
    let parts = words.first().and_then(|name| name.split_once('_'));
    parts.is_some_and(|(kind, number)| {
        ["island", "cluster"].contains(&kind) && number.parse::<u32>().is_ok()
    })
}

/// The netlist as a DEF in which only the pins have places.
fn unplaced(plan: &Plan, netlist: &Netlist, frame: &Frame, options: &Options) -> String {
    let mut def = header(DefMarks::default());
    put!(def, "DESIGN {} ;", to_word(&netlist.name));
    put!(def, "UNITS DISTANCE MICRONS {} ;\n", frame.units_per_micron);
    let mut names = Vec::from_iter(
        netlist
            .nets
            .iter()
            .map(|net| to_word(&netlist.path(net.scope, &net.name))),
    );
    let mut ends = vec![String::new(); names.len()];
    let components = netlist.instances.iter().map(|instance| {
        let name = to_component(&netlist.instance_path(instance));
        let master = &netlist.masters[instance.master as usize];
        for own in netlist.connections_of(instance) {
            ends[own.net as usize] +=
                &format!("\n    ( {name} {} )", master.pins[own.pin as usize]);
        }
        format!("{name} {}", master.name)
    });
    section(&mut def, "COMPONENTS", components);
    let mut taken = super::layout::Names::new([]);
    names.iter_mut().for_each(|name| *name = taken.fresh(name));

    let places = plan.problem.pad_positions(plan.floorplan.outline);
    let pads = plan.problem.design.pads.iter().map(|pad| pad.name.as_str());
    let places = HashMap::<_, _>::from_iter(pads.zip(places.unwrap_or_default()));
    let shape = [[-PIN_REACH; 2], [PIN_REACH; 2]].map(point).join(" ");
    let pins = netlist.ports.iter().map(|port| {
        let (name, net) = (to_word(&port.name), port.net as usize);
        ends[net] += &format!("\n    ( PIN {name} )");
        let direction = match port.direction {
            Direction::Input => "INPUT",
            Direction::Output => "OUTPUT",
            Direction::Inout => "INOUT",
        };
        let place = places.get(port.name.as_str()).map(|&at| {
            let (layer, at) = (to_word(&options.layer), point(frame.point(at)));
            format!("\n    + LAYER {layer} {shape} + PLACED {at} N")
        });
        let (net, place) = (&names[net], place.unwrap_or_default());
        format!("{name} + NET {net} + DIRECTION {direction} + USE SIGNAL{place}")
    });
    section(&mut def, "PINS", pins);
    let nets = (netlist.nets.iter().zip(names).zip(ends)).filter(|(_, ends)| !ends.is_empty());
    let nets = nets.map(|((net, name), ends)| match net.constant {
        Some(true) => format!("{name}{ends} + USE POWER"),
        Some(false) => format!("{name}{ends} + USE GROUND"),
        None => name + &ends,
    });
    section(&mut def, "NETS", nets);
    def + "END DESIGN\n"
}
