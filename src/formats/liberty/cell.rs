//! One `cell` group: its pins, arcs, internal power and leakage.

use std::collections::BTreeMap;

use super::expression::function;
use super::pins::{Declared, Pins};
use super::syntax::{Statement, Word};
use super::tables::{Quantity, Templates};
use super::units::Units;
use crate::error::{Error, Result};
use crate::gates::library::{ArcKind, Cell, Edge, InternalPower, Pin, RiseFall, Role, TimingArc};
use crate::gates::logic::Sense;
use crate::gates::lookup::Table;

/// The starts of the timing types that bear on neither setup nor a path between clock edges.
const UNTIMED: [&str; 11] = [
    "hold_",
    "removal_",
    "clear",
    "preset",
    "min_pulse_width",
    "minimum_period",
    "non_seq_",
    "nochange_",
    "skew_",
    "max_clock_tree_path",
    "min_clock_tree_path",
];

pub struct CellReader<'a> {
    pub library: &'a Statement<'a>,
    pub units: Units,
    pub templates: Templates<'a>,
    /// How many more pins, arcs and power groups the file's buses may expand to.
    pub room: usize,
}

impl CellReader<'_> {
    pub fn cell(&mut self, group: &Statement) -> Result<Cell> {
        let declared = Pins::of(group, self.library)?;
        self.spend(declared.list.len(), group)?;
        let pins = declared.list.iter().map(|pin| self.pin(pin, &declared));
        let supply_pins = group.all("pg_pin").map(|pin| Ok(pin.label()?.text.into()));
        let mut cell = Cell {
            name: group.label()?.text.into(),
            area: group.amount("area")?.unwrap_or(0.0),
            leakage: self.leakage(group)?,
            role: role(group),
            pins: pins.collect::<Result<_>>()?,
            supply_pins: supply_pins.collect::<Result<_>>()?,
            arcs: Vec::new(),
            internal_power: Vec::new(),
        };
        for (index, pin) in declared.list.iter().enumerate() {
            for timing in pin.groups.iter().flat_map(|group| group.all("timing")) {
                self.add_arcs(timing, index, &declared, &mut cell)?;
            }
            // A bit's own power replaces that of its bus.
            let own = (pin.groups.iter()).rfind(|group| group.last("internal_power").is_some());
            for power in own.into_iter().flat_map(|own| own.all("internal_power")) {
                self.add_power(power, index, &declared, &mut cell)?;
            }
        }
        Ok(cell)
    }

    fn pin(&self, pin: &Declared, pins: &Pins) -> Result<Pin> {
        let missing = || pin.groups[0].error(format!("the pin `{}` has no direction", pin.name));
        let direction = pin.word("direction").ok_or_else(missing)?;
        let (is_input, is_output, default) = match direction.text {
            "input" => (true, false, "default_input_pin_cap"),
            "inout" => (true, true, "default_inout_pin_cap"),
            "output" => (false, true, "default_output_pin_cap"),
            "internal" => (false, false, "default_output_pin_cap"),
            _ => {
                return Err(unknown(
                    direction,
                    &["input", "output", "inout", "internal"],
                ));
            }
        };
        let capacitance = |name| -> Result<f64> {
            let word = (pin.word(name).or_else(|| pin.word("capacitance")))
                .or_else(|| self.library.word(default));
            Ok(word.map_or(Ok(0.0), |word| word.amount())? * self.units.capacitance)
        };
        let function = match (pin.word("function"), pin.word("three_state")) {
            (Some(word), None) => function(word, |name| pins.index(name))?,
            _ => None,
        };
        Ok(Pin {
            name: pin.name.clone(),
            is_input,
            is_output,
            capacitance: [
                capacitance("rise_capacitance")?,
                capacitance("fall_capacitance")?,
            ],
            function,
        })
    }

    fn add_arcs(
        &mut self,
        timing: &Statement,
        to: usize,
        pins: &Pins,
        cell: &mut Cell,
    ) -> Result<()> {
        let Some(kind) = arc_kind(timing)? else {
            return Ok(());
        };
        let delay = match kind {
            ArcKind::Setup(_) => self.tables(
                timing,
                ["rise_constraint", "fall_constraint"],
                Quantity::Setup,
            )?,
            _ => self.tables(timing, ["cell_rise", "cell_fall"], Quantity::Delay)?,
        };
        let slew = self.tables(
            timing,
            ["rise_transition", "fall_transition"],
            Quantity::Slew,
        )?;
        let sources = related(timing, to, pins)?;
        if delay.iter().all(Option::is_none) {
            let mut others = ["rise_propagation", "fall_propagation", "intrinsic_rise"].iter();
            return match others.find_map(|name| timing.last(name)) {
                Some(other) => Err(other.error("only `cell_rise` and `cell_fall` can give delays")),
                None => Ok(()),
            };
        }
        if sources.is_empty() {
            return Err(timing.error("this `timing` has no `related_pin`"));
        }
        self.spend(sources.len(), timing)?;
        for from in sources {
            cell.arcs.push(TimingArc {
                from,
                to,
                kind,
                sense: sense(timing, from, &cell.pins[to])?,
                delay: delay.clone(),
                slew: slew.clone(),
            });
        }
        Ok(())
    }

    fn add_power(
        &mut self,
        power: &Statement,
        pin: usize,
        pins: &Pins,
        cell: &mut Cell,
    ) -> Result<()> {
        let names = ["rise_power", "fall_power"];
        let names = names.map(|name| power.last(name).map_or("power", |_| name));
        let energy = self.tables(power, names, Quantity::Energy)?;
        let share = share(power)?;
        let mut causes = Vec::from_iter(related(power, pin, pins)?.into_iter().map(Some));
        if causes.is_empty() {
            causes.push(None);
        }
        self.spend(causes.len(), power)?;
        cell.internal_power
            .extend(causes.into_iter().map(|cause| InternalPower {
                pin,
                cause,
                share,
                energy: energy.clone(),
            }));
        Ok(())
    }

    fn tables(
        &self,
        group: &Statement,
        names: RiseFall<&'static str>,
        quantity: Quantity,
    ) -> Result<RiseFall<Option<Table>>> {
        let read = |name| {
            group
                .last(name)
                .map(|own| self.templates.table(own, quantity))
        };
        let [rise, fall] = names.map(read);
        Ok([rise.transpose()?, fall.transpose()?])
    }

    fn leakage(&self, cell: &Statement) -> Result<f64> {
        let leakage = match cell.number("cell_leakage_power")? {
            Some(leakage) => Some(leakage),
            None => mean_leakage(cell)?,
        };
        let default = || self.library.number("default_cell_leakage_power");
        let leakage = leakage.map_or_else(default, |own| Ok(Some(own)))?;
        match (leakage, self.units.leakage) {
            (None | Some(..=0.0), _) => Ok(0.0),
            (Some(leakage), Some(unit)) => Ok(leakage * unit),
            (Some(_), None) => Err(cell.error("the library has no `leakage_power_unit`")),
        }
    }

    fn spend(&mut self, count: usize, place: &Statement) -> Result<()> {
        let full = || place.error("the library's buses make too many pins and arcs");
        self.room = self.room.checked_sub(count).ok_or_else(full)?;
        Ok(())
    }
}

fn role(cell: &Statement) -> Role {
    let has = |name| cell.last(name).is_some();
    let is = |name| cell.text(name) == Some("true");
    if is("is_level_shifter") {
        match cell.text("level_shifter_type") {
            Some("HL") => Role::DownShifter,
            _ => Role::UpShifter,
        }
    } else if has("clock_gating_integrated_cell") {
        Role::ClockGate
    } else if (has("latch") || has("latch_bank")) && !has("ff") && !has("ff_bank") {
        Role::Latch
    } else if is("is_isolation_cell") {
        Role::Isolation
    } else {
        Role::Plain
    }
}

fn arc_kind(timing: &Statement) -> Result<Option<ArcKind>> {
    let Some(word) = timing.word("timing_type") else {
        return Ok(Some(ArcKind::Combinational));
    };
    Ok(Some(match word.text {
        "rising_edge" => ArcKind::Launch(Edge::Rising),
        "falling_edge" => ArcKind::Launch(Edge::Falling),
        "setup_rising" | "recovery_rising" => ArcKind::Setup(Edge::Rising),
        "setup_falling" | "recovery_falling" => ArcKind::Setup(Edge::Falling),
        "combinational" | "combinational_rise" | "combinational_fall" => ArcKind::Combinational,
        kind if kind.starts_with("three_state_") => ArcKind::Combinational,
        kind if UNTIMED.iter().any(|start| kind.starts_with(start)) => return Ok(None),
        kind => return Err(word.error(format!("`{kind}` is no timing type"))),
    }))
}

fn sense(timing: &Statement, from: usize, to: &Pin) -> Result<Sense> {
    // The sense of an enable says which of its edges acts, and the output may then go either way.
    if (timing.text("timing_type")).is_some_and(|kind| kind.starts_with("three_state_")) {
        return Ok(Sense::NonUnate);
    }
    let Some(word) = timing.word("timing_sense") else {
        let function = to.function.as_ref();
        return Ok(function.map_or(Sense::NonUnate, |function| function.sense(from)));
    };
    match word.text {
        "positive_unate" => Ok(Sense::Positive),
        "negative_unate" => Ok(Sense::Negative),
        "non_unate" => Ok(Sense::NonUnate),
        _ => Err(unknown(
            word,
            &["positive_unate", "negative_unate", "non_unate"],
        )),
    }
}

/// The pins to which `group` relates `pin`. Buses of one width are related bit by bit.
fn related(group: &Statement, pin: usize, pins: &Pins) -> Result<Vec<usize>> {
    let names = |attribute| group.word(attribute).into_iter().flat_map(Word::items);
    let mut related = Vec::new();
    for name in names("related_pin") {
        let bits = pins.named(name)?;
        match pins.list[pin].bit {
            Some((bit, width)) if width == bits.len() => related.push(bits[bit]),
            _ => related.extend(bits),
        }
    }
    for name in names("related_bus_pins") {
        related.extend(pins.named(name)?);
    }
    Ok(related)
}

/// The share of all states in which the group's `when` holds. A very long one holds in half.
fn share(group: &Statement) -> Result<Option<f64>> {
    let Some(when) = group.word("when").filter(|when| !when.text.is_empty()) else {
        return Ok(None);
    };
    let condition = function(when, |_| None)?;
    Ok(Some(condition.map_or(0.5, |condition| condition.share())))
}

/// The sum over the supplies of the leakage without a condition, or else of its mean over the states.
fn mean_leakage(cell: &Statement) -> Result<Option<f64>> {
    #[derive(Default)]
    struct Supply {
        overall: Option<f64>,
        weighted: f64,
        shares: f64,
    }
    let mut supplies: BTreeMap<Option<&str>, Supply> = BTreeMap::new();
    for group in cell.all("leakage_power") {
        let value = group.required("value")?.number()?;
        let supply = supplies.entry(group.text("related_pg_pin")).or_default();
        match share(group)? {
            Some(share) => {
                supply.weighted += share * value;
                supply.shares += share;
            }
            None => supply.overall = Some(value),
        }
    }
    let mean = |supply: &Supply| supply.weighted / supply.shares.max(f64::MIN_POSITIVE);
    let leakages = (supplies.values()).map(|supply| supply.overall.unwrap_or_else(|| mean(supply)));
    Ok(leakages.reduce(|a, b| a + b))
}

fn unknown(word: Word, choices: &[&str]) -> Error {
    let error = word.error(format!("`{}` is not known here", word.text));
    error.suggest_choice(word.text, choices)
}
