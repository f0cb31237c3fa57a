//! The floorplan's power domains, as both UPF dialects see them.

use std::collections::BTreeSet;

use super::layout::Names;
use crate::error::{Error, Result};
use crate::model::Rect;
use crate::result::Plan;

pub struct Domain {
    /// What follows the prefix in the names of the domain's objects.
    pub id: String,
    pub voltage: f64,
    pub blocks: Vec<usize>,
    /// Its rectangles, if it is an island.
    pub area: Vec<Rect>,
    /// The die that those lie on.
    pub die: usize,
    /// For a domain that sleeps, what follows the prefix in the names of its group's controls.
    pub sleep: Option<String>,
}

pub struct Domains {
    /// The background.
    pub top: Domain,
    /// Each island, and then each further voltage of the blocks in none.
    pub inner: Vec<Domain>,
}

pub fn of(plan: &Plan) -> Result<Domains> {
    let floorplan = &plan.floorplan;
    let (Some(power), Some(background)) = (&plan.problem.power, floorplan.background_voltage)
    else {
        let error = Error::new("the result has no voltages, so there is no power intent to write");
        return Err(error.help("plan it with a power file, named in `design.power`"));
    };
    let firsts = floorplan.first_rectangles(&plan.problem);
    let members = |island: Option<usize>, voltage: f64| {
        (floorplan.blocks.iter().enumerate())
            .filter(|(_, placed)| {
                placed.island.map(|own| firsts[own]) == island && placed.voltage == Some(voltage)
            })
            .map(|(index, _)| index)
            .collect()
    };
    let mut names = Names::new([]);
    let controls: Vec<(&String, String)> = (power.sleep_groups.iter())
        .map(|group| (&group.name, names.fresh(&identifier(&group.name))))
        .collect();
    let islands = floorplan
        .joined_islands(&plan.problem)
        .into_iter()
        .map(|rectangles| {
            let (index, island) = (rectangles[0], &floorplan.islands[rectangles[0]]);
            let mut controls = controls.iter();
            let control = controls.find(|(group, _)| island.sleep_group.as_ref() == Some(group));
            Domain {
                id: format!("ISLAND_{index}"),
                voltage: island.voltage,
                blocks: members(Some(index), island.voltage),
                area: rectangles
                    .iter()
                    .map(|&own| floorplan.islands[own].rect)
                    .collect(),
                die: island.die,
                sleep: control.map(|(_, control)| control.clone()),
            }
        });
    let shapeless = |id: String, voltage| Domain {
        id,
        voltage,
        blocks: members(None, voltage),
        area: Vec::new(),
        die: 0,
        sleep: None,
    };
    let loose = floorplan
        .blocks
        .iter()
        .filter(|placed| placed.island.is_none());
    let others = distinct(loose.filter_map(|placed| placed.voltage)).filter(|&v| v != background);
    Ok(Domains {
        top: shapeless("TOP".into(), background),
        inner: (islands.chain(others.map(|v| shapeless(label(v), v))))
            .filter(|domain| !domain.blocks.is_empty())
            .collect(),
    })
}

impl Domains {
    /// With only the blocks of one die.
    pub fn on_die(mut self, plan: &Plan, die: usize) -> Self {
        for domain in self.inner.iter_mut().chain([&mut self.top]) {
            (domain.blocks).retain(|&block| plan.floorplan.blocks[block].die == die);
        }
        self.inner.retain(|domain| !domain.blocks.is_empty());
        self
    }

    pub fn all(&self) -> impl Iterator<Item = &Domain> {
        [&self.top].into_iter().chain(&self.inner)
    }

    pub fn voltages(&self) -> impl Iterator<Item = f64> {
        distinct(self.all().map(|domain| domain.voltage))
    }

    pub fn controls(&self) -> BTreeSet<&String> {
        self.inner
            .iter()
            .filter_map(|domain| domain.sleep.as_ref())
            .collect()
    }
}

/// A comment on the cells that the DEF holds beside the blocks, or nothing.
pub fn placed_cells(plan: &Plan) -> String {
    if plan.problem.netlist_origin.is_some() {
        return String::new();
    }
    if plan.problem.is_stacked() && !plan.floorplan.level_shifters.is_empty() {
        return "# The DEF of each die places its own shifters, named shifter_N.\n".to_owned();
    }
    let counts = [("shifter", plan.floorplan.level_shifters.len())];
    (counts.iter().filter(|(_, count)| *count > 0))
        .map(|(kind, count)| format!("# The DEF places {count} {kind}s, named {kind}_N.\n"))
        .collect()
}

/// `1V05` for 1.05 V.
pub fn label(voltage: f64) -> String {
    format!("{voltage:?}").replace('.', "V").replace('-', "m")
}

fn identifier(name: &str) -> String {
    name.replace(|c: char| !c.is_ascii_alphanumeric(), "_")
}

/// Rising. Voltages are positive, so their bits sort as they do.
fn distinct(voltages: impl Iterator<Item = f64>) -> impl Iterator<Item = f64> {
    let bits: BTreeSet<u64> = voltages.map(f64::to_bits).collect();
    bits.into_iter().map(f64::from_bits)
}
