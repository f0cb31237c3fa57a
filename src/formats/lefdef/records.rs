//! The parts of a DEF and its library that an export repeats, though they are no part of the design.

use super::def::{Def, Place};
use super::lef::{Library, Macro};
use crate::model::{DefMaster, DefRecords};

/// Completes `records`, which has the fixtures and the blockages. `masters` are those in use.
pub fn complete<'a>(
    records: &mut DefRecords,
    def: &Def,
    library: &Library,
    masters: impl Iterator<Item = &'a str>,
) {
    records
        .property_definitions
        .clone_from(&def.property_definitions);
    records.lattices.clone_from(&def.lattices);
    records.pins = def.pins.iter().map(|pin| pin.text.clone()).collect();
    let users = || (records.pins.iter()).chain(def.nets.iter().map(|net| &net.options));
    let has_rules = users().any(|text| {
        let text = text.to_ascii_uppercase();
        text.contains("+ VIA ") || text.contains("+ NONDEFAULTRULE ")
    });
    if has_rules {
        records.rules.clone_from(&def.rules);
    }
    let is_routed = def.nets.iter().any(|net| net.is_routed);
    records.left_out.extend(is_routed.then(|| "routing".into()));
    (records.left_out).extend((!def.regions.is_empty()).then(|| "REGIONS".into()));
    records.left_out.extend(def.skipped.iter().cloned());

    records.manufacturing_grid = library.grid.as_ref().map(|grid| grid.0);
    records.layers.clone_from(&library.layers);
    records.routing_layers.clone_from(&library.routing_layers);
    for name in def.rows.iter().map(|row| row.site.text) {
        (records.sites).extend(
            library
                .sites
                .get(name)
                .map(|site| (name.into(), summary(site))),
        );
    }
    (records.masters).extend(masters.map(|name| (name.into(), summary(&library.macros[name]))));
}

fn summary(master: &Macro) -> DefMaster {
    DefMaster {
        class: master.class_words.clone(),
        size: [master.size.width, master.size.height],
        symmetry: master.symmetry.words(),
    }
}

/// The option that gives a component its place.
pub fn placed(place: Option<Place>) -> String {
    place.map_or_else(
        String::new,
        |Place {
             corner: [x, y],
             orientation,
             fixed_as,
         }| {
            format!(
                " + {} ( {x} {y} ) {orientation:?}",
                fixed_as.unwrap_or("PLACED")
            )
        },
    )
}
