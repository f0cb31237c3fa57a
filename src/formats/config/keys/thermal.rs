//! The rows of `[thermal]`.

use super::kind::number;
use super::row::Key;
use crate::model::ThermalSettings;
use crate::model::limits::Domain;

pub fn thermal() -> Vec<Key> {
    vec![
        optional(
            "limit",
            |t| &mut t.limit,
            "No silicon of a legal result is hotter than this many K.",
        ),
        positive("ambient", |t| &mut t.ambient, "The air has this many K."),
        Key::setting(
            "convection_resistance",
            number(Domain::Weight),
            |s| &mut s.thermal.convection_resistance,
            "From the sink to the air there are this many K/W.",
        ),
        optional(
            "sink_side",
            |t| &mut t.sink_side,
            "The sink is this many mm wide: 60, or twice a larger spreader.",
        ),
        positive(
            "sink_thickness",
            |t| &mut t.sink_thickness,
            "It is this many µm thick.",
        ),
        positive(
            "sink_conductivity",
            |t| &mut t.sink_conductivity,
            "It conducts this many W/m/K.",
        ),
        optional(
            "spreader_side",
            |t| &mut t.spreader_side,
            "The spreader is this many mm wide: 30, or 5% more than a larger die.",
        ),
        positive(
            "spreader_thickness",
            |t| &mut t.spreader_thickness,
            "It is this many µm thick.",
        ),
        positive(
            "spreader_conductivity",
            |t| &mut t.spreader_conductivity,
            "It conducts this many W/m/K.",
        ),
        positive(
            "interface_thickness",
            |t| &mut t.interface_thickness,
            "The paste on the last die is this many µm thick.",
        ),
        positive(
            "interface_conductivity",
            |t| &mut t.interface_conductivity,
            "It conducts this many W/m/K.",
        ),
        optional(
            "silicon_thickness",
            |t| &mut t.silicon_thickness,
            "A die is this many µm thick: 150, or 50 in a stack.",
        ),
        optional(
            "silicon_conductivity",
            |t| &mut t.silicon_conductivity,
            "It conducts this many W/m/K: 130, or 117.5 in a stack.",
        ),
        positive(
            "metal_thickness",
            |t| &mut t.metal_thickness,
            "A stacked die's wiring is this many µm thick.",
        ),
        positive(
            "metal_conductivity",
            |t| &mut t.metal_conductivity,
            "It conducts this many W/m/K.",
        ),
        positive(
            "bond_thickness",
            |t| &mut t.bond_thickness,
            "The bond between dies is this many µm thick.",
        ),
        positive(
            "bond_conductivity",
            |t| &mut t.bond_conductivity,
            "It conducts this many W/m/K.",
        ),
        Key::setting(
            "leakage_share",
            number(Domain::Share),
            |s| &mut s.thermal.leakage_share,
            "A block without `leakage` leaks this share of its power.",
        ),
        positive(
            "leakage_temperature",
            |t| &mut t.leakage_temperature,
            "Powers are stated at this many K, or at Liberty's temperature.",
        ),
        positive(
            "leakage_scale",
            |t| &mut t.leakage_scale,
            "A rise of this many K multiplies leakage by e.",
        ),
    ]
}

type Field<T> = fn(&mut ThermalSettings) -> &mut T;

fn positive(name: &'static str, field: Field<f64>, description: &'static str) -> Key {
    let kind = number(Domain::Factor);
    Key::setting(name, kind, move |s| field(&mut s.thermal), description)
}

fn optional(name: &'static str, field: Field<Option<f64>>, description: &'static str) -> Key {
    let kind = number(Domain::Factor).optional();
    Key::setting(name, kind, move |s| field(&mut s.thermal), description)
}
