//! The rows of the table. Those of the longer sections have files of their own.

use std::sync::LazyLock;

use super::compound::supply_pins;
use super::constraints::constraints;
use super::kind::{Form, aspect_limit, choice, count, flag, number, seed};
use super::netlist::netlist;
use super::routing::routing;
use super::row::{Key, Section};
use super::stack::stack;
use super::technology::technology;
use super::thermal::thermal;
use super::variation::variation;
use crate::model::limits::{Domain, MAX_BLOCKS, MAX_ISLANDS, MAX_RECTANGLES, MAX_VOLTAGES};
use crate::model::{Assigner, Background, Method, PadMode, PinMode, Preset, Representation};
use crate::objective::{TERMS, Term};

/// Every table of a config, with its keys.
pub static SECTIONS: LazyLock<Vec<Section>> = LazyLock::new(|| {
    let section = |name, keys, description| Section {
        name,
        description,
        keys,
    };
    vec![
        section(
            "design",
            design().into_iter().chain(netlist()).collect(),
            "The design's files, and how to read them.",
        ),
        section(
            "outline",
            outline(),
            "The die, if it is not the design's own.",
        ),
        section("stack", stack(), "Dies that lie on top of each other."),
        section("voltage", voltage(), "How voltages are assigned to blocks."),
        section(
            "weights",
            weights(),
            "The cost is the sum of weight x ln(metric).",
        ),
        section("goal", goal(), "A target, in place of `weights.power`."),
        section(
            "constraints",
            constraints(),
            "Hard rules on where blocks lie.",
        ),
        section("search", search(), "How, and for how long, to search."),
        section(
            "technology",
            technology(),
            "Units, and values for power delivery.",
        ),
        section(
            "routing",
            routing(),
            "The tiles, wires and buffers of routes.",
        ),
        section(
            "variation",
            variation(),
            "Process variation, with assumed sensitivities.",
        ),
        section(
            "thermal",
            thermal(),
            "The package, leakage and the limit on temperature.",
        ),
    ]
});

/// Whether the nets that are marked as power or ground are left out.
pub const SUPPLY_NETS: &[(&str, bool)] = &[("counted", false), ("ignored", true)];
const PADS: &[(&str, PadMode)] = &[
    ("fixed", PadMode::Fixed),
    ("scaled", PadMode::Scaled),
    ("ignored", PadMode::Ignored),
];
const PINS: &[(&str, PinMode)] = &[("center", PinMode::Center), ("offsets", PinMode::Offsets)];
const METHODS: &[(&str, Method)] = &[
    ("single", Method::Single),
    ("islands", Method::Islands),
    ("per-block", Method::PerBlock),
];
const ASSIGNERS: &[(&str, Assigner)] = &[
    ("auto", Assigner::Auto),
    ("flow", Assigner::Flow),
    ("curves", Assigner::Curves),
    ("greedy", Assigner::Greedy),
    ("discrete-flow", Assigner::DiscreteFlow),
];
const BACKGROUNDS: &[(&str, Background)] =
    &[("chip", Background::Chip), ("free", Background::Free)];
const REPRESENTATIONS: &[(&str, Representation)] = &[
    ("auto", Representation::Auto),
    ("polish", Representation::Polish),
    ("bstar", Representation::Bstar),
];
const PRESETS: &[(&str, Preset)] = &[("default", Preset::Default), ("paper", Preset::Paper)];

fn design() -> Vec<Key> {
    vec![
        Key::on_demand(
            "path",
            Form::path(),
            "This names the design file, or the stem of its files.",
        ),
        Key::on_demand(
            "lef",
            Form::path().one_or_list(),
            "These LEF files replace those beside a DEF or a netlist.",
        ),
        Key::on_demand(
            "power",
            Form::path(),
            "Without this power file there is one supply and no power term.",
        )
        .amendable(),
        Key::on_demand(
            "signals",
            Form::path(),
            "Each row of `from`, `to` and `bits` in this spreadsheet is both a net and a signal.",
        ),
        Key::setting(
            "pads",
            choice(PADS),
            |s| &mut s.pads,
            "Pads stay in place, are stretched onto the outline, or leave the nets.",
        ),
        Key::setting(
            "pins",
            choice(PINS),
            |s| &mut s.pins,
            "Nets end at block centres, or at pin offsets that turn with the block.",
        ),
        Key::setting(
            "rotate",
            flag(),
            |s| &mut s.rotate,
            "Blocks may be rotated by 90 degrees.",
        ),
        Key::on_demand(
            "supply_nets",
            choice(SUPPLY_NETS).form,
            "Nets marked as power or ground can be left out of the wirelength.",
        )
        .with_default("counted"),
        Key::on_demand(
            "ignore_nets",
            Form::text().one_or_list(),
            "Nets with these net or pad names are left out; a final `*` matches any ending.",
        ),
    ]
}

fn outline() -> Vec<Key> {
    vec![
        Key::on_demand(
            "whitespace",
            number(Domain::Weight).form,
            "The outline's area is the blocks' area times (1 + whitespace).",
        )
        .with_default(0.1),
        Key::on_demand(
            "aspect",
            number(Domain::Factor).form,
            "This is height divided by width.",
        )
        .with_default(1.0),
        Key::on_demand(
            "width",
            number(Domain::Positive).form,
            "With `height`, this replaces `whitespace` and `aspect`.",
        ),
        Key::on_demand(
            "height",
            number(Domain::Positive).form,
            "This goes with `width`.",
        ),
        Key::on_demand(
            "free",
            flag().form,
            "The outline is free, whatever else is given.",
        )
        .with_default(false),
        Key::setting(
            "max_aspect",
            aspect_limit().optional(),
            |s| &mut s.aspects.outline,
            "The outline is free, but its longer side is at most this many times the shorter.",
        ),
    ]
}

fn voltage() -> Vec<Key> {
    vec![
        Key::setting(
            "method",
            choice(METHODS),
            |s| &mut s.voltage.method,
            "The chip, each rectangular island or each block has its own voltage.",
        )
        .amendable(),
        Key::setting(
            "islands",
            count(0, MAX_ISLANDS),
            |s| &mut s.voltage.islands,
            "This limits the number of islands.",
        ),
        Key::setting(
            "rectangles",
            count(1, MAX_RECTANGLES),
            |s| &mut s.voltage.rectangles,
            "Up to this many abutting rectangles of one supply count as one island.",
        ),
        Key::setting(
            "max_aspect",
            aspect_limit().optional(),
            |s| &mut s.aspects.island,
            "No island's longer side is more than this many times its shorter.",
        ),
        Key::setting(
            "background",
            choice(BACKGROUNDS),
            |s| &mut s.voltage.background,
            "With `free`, the blocks in no island may share a lower voltage.",
        )
        .amendable(),
        Key::on_demand(
            "chip_voltage",
            number(Domain::Positive).form,
            "This replaces the power file's chip voltage (a CSV table's highest).",
        ),
        Key::setting(
            "supplies",
            count(1, MAX_VOLTAGES).optional(),
            |s| &mut s.supplies.most,
            "This limits the number of distinct voltages.",
        )
        .amendable(),
        Key::setting(
            "min_region",
            count(1, MAX_BLOCKS).optional(),
            |s| &mut s.supplies.min_region,
            "With `per-block`, each connected region of one voltage has at least this many \
             blocks.",
        )
        .amendable(),
        Key::setting(
            "pins",
            supply_pins(),
            |s| &mut s.supplies.pins,
            "These supply pins, such as `{ x = 0, y = \"50%\" }`, feed the islands.",
        ),
        Key::setting(
            "assigner",
            choice(ASSIGNERS),
            |s| &mut s.voltage.assigner,
            "This algorithm assigns voltages under timing.",
        )
        .amendable(),
    ]
}

/// One row for each cost term.
fn weights() -> Vec<Key> {
    let row = |term: &'static Term| {
        Key::setting(
            term.key,
            number(Domain::Weight),
            |s| s.weights.get_mut(term.key),
            term.description,
        )
        .amendable()
    };
    TERMS.iter().map(row).collect()
}

fn goal() -> Vec<Key> {
    vec![
        Key::on_demand(
            "min_power_saving",
            number(Domain::Share).form,
            "The search minimises wirelength while saving this share of the power.",
        ),
        Key::on_demand(
            "max_wirelength_overhead",
            number(Domain::Weight).form,
            "The search minimises power within this share of extra wirelength over a single \
             supply.",
        ),
    ]
}

fn search() -> Vec<Key> {
    vec![
        Key::setting(
            "representation",
            choice(REPRESENTATIONS),
            |s| &mut s.search.representation,
            "Simulated annealing works on normalized Polish expressions or B*-trees.",
        ),
        Key::setting(
            "preset",
            choice(PRESETS),
            |s| &mut s.search.preset,
            "`paper` runs Ma's annealer as published, for comparison.",
        ),
        Key::setting(
            "seed",
            seed(),
            |s| &mut s.search.seed,
            "One input, seed and effort give one floorplan, at any `--threads` on any x86-64 \
             processor.",
        )
        .amendable(),
        Key::setting(
            "effort",
            number(Domain::Factor),
            |s| &mut s.search.effort,
            "This scales the number of moves.",
        )
        .amendable(),
        Key::setting(
            "time_limit",
            number(Domain::Factor).optional(),
            |s| &mut s.search.time_limit,
            "The schedule fills this many seconds, so the result depends on the machine.",
        ),
        Key::setting(
            "global_placement",
            flag(),
            |s| &mut s.search.stages.global_placement,
            "Without this stage, a tree starts from a random placement.",
        ),
        Key::setting(
            "tree_annealing",
            flag(),
            |s| &mut s.search.stages.tree_annealing,
            "Without this stage, the first tree goes straight to refinement.",
        ),
        Key::setting(
            "refinement",
            flag(),
            |s| &mut s.search.stages.refinement,
            "Without this stage, the blocks stay where a tree put them.",
        ),
        Key::setting(
            "force_directed",
            flag(),
            |s| &mut s.search.stages.force_directed,
            "Without this part of refinement, blocks are only compacted.",
        ),
    ]
}
