//! The rows of `[design]` that only a gate-level netlist has.

use serde_json::json;

use super::kind::{Form, choice, count, number, number_schema};
use super::row::Key;
use crate::model::limits::Domain;

/// Whether standard cells are clustered.
pub const CELLS: &[(&str, bool)] = &[("clustered", true), ("ignored", false)];
pub const MAX_CLUSTERS: usize = 5000;
pub const USUAL_IDLE: f64 = 0.5;

pub fn netlist() -> Vec<Key> {
    let share = number_schema(Domain::Share);
    let by_domain = json!({ "type": "object", "additionalProperties": share });
    vec![
        Key::on_demand(
            "cells",
            choice(CELLS).form,
            "Standard cells form soft blocks, as is usual for a netlist, or are left out, as is \
             usual for a DEF.",
        ),
        Key::on_demand(
            "top",
            Form::text(),
            "This names a netlist's top module, if several could be.",
        ),
        Key::on_demand(
            "liberty",
            Form::path().one_or_list(),
            "These Liberty files give a netlist its voltages, powers and delays.",
        ),
        Key::on_demand(
            "sdc",
            Form::path(),
            "This file has a netlist's clocks, and the delays at its ports.",
        ),
        Key::on_demand(
            "upf",
            Form::path(),
            "No cluster spans two of this file's power domains, and the switched ones sleep.",
        ),
        Key::on_demand(
            "clusters",
            count(1, MAX_CLUSTERS).form,
            "The cells form about this many clusters; by default one for each 100 cells, up to \
             1,000, or with Liberty a quarter of the square root of the cells.",
        ),
        Key::on_demand(
            "utilisation",
            number(Domain::Fraction).form,
            "Cells fill this share of their cluster's area.",
        )
        .with_default(0.7),
        Key::on_demand(
            "activity",
            number(Domain::Weight).form,
            "Each signal of a netlist changes this many times in a cycle.",
        )
        .with_default(0.1),
        Key::on_demand(
            "idle",
            Form::new(json!({ "anyOf": [share, by_domain] })),
            "A switched domain is off for this share of the time; a table gives each its own.",
        )
        .with_default(USUAL_IDLE),
    ]
}
