//! The power model of a netlist's blocks, from its Liberty, SDC and UPF files.

use super::blocks::Blocks;
use super::inputs::open;
use super::number;
use crate::error::{Error, Result, Warning};
use crate::formats::config::Config;
use crate::formats::config::keys::netlist::USUAL_IDLE;
use crate::formats::toml_tree::{Table, Value};
use crate::formats::{liberty, sdc};
use crate::gates::{self, BlockTables, Corners, PowerIntent, ShifterDraw, TableOptions};
use crate::model::limits::{Domain, MAX_SLEEP_GROUPS};
use crate::model::{
    BlockId, CornerFigures, Level, Method, PowerModel, Settings, ShifterCell, Signal, Size,
    SleepGroup, ThermalSettings, Timing, ZERO_CELSIUS,
};

/// In ns for each µm: about that of a well buffered wire on an upper layer.
const USUAL_WIRE_DELAY: f64 = 1e-4;

pub struct Context<'a> {
    pub config: &'a Config,
    /// The config's `[timing]` and `[level_shifter]`.
    pub amendments: &'a Table,
    pub intent: &'a PowerIntent,
    pub blocks: &'a Blocks<'a>,
    pub die: Option<Size>,
}

impl Context<'_> {
    /// `None` without Liberty.
    pub fn power_model(
        &self,
        settings: &mut Settings,
        assumptions: &mut Vec<String>,
        warnings: &mut Vec<Warning>,
    ) -> Result<Option<(PowerModel, Vec<CornerFigures>)>> {
        let Some(corners) = self.corners(warnings)? else {
            return Ok(None);
        };
        let (netlist, blocks) = (&self.blocks.inputs.netlist, &self.blocks.floor.blocks);
        let constraints = (self.config.get("design.sdc"))
            .map(|path| sdc::read(&open(path, warnings)?, netlist, warnings))
            .transpose()?;
        let (chip_voltage, mut voltages) = (self.chip_voltage(&corners)?, corners.voltages());
        let may_shift = voltages.len() > 1;
        if settings.voltage.method == Method::Single {
            voltages = vec![chip_voltage];
        }
        self.allow("timing", &["cycle_time", "wire_delay"])?;
        let wire_delay = self.amended("timing.wire_delay", Domain::NonNegative)?;
        let shifter = may_shift
            .then(|| self.shifter(&corners, assumptions))
            .transpose()?;
        let options = TableOptions {
            activity: number(self.config, "activity")?,
            chip_voltage,
            voltages,
            cycle_time: self.amended("timing.cycle_time", Domain::Positive)?,
            wire_delay: wire_delay.unwrap_or(USUAL_WIRE_DELAY),
            block_areas: blocks.iter().map(|block| block.shape.area()).collect(),
            die_half_perimeter: self.die.map(|die| die.width + die.height),
            shifter_delay: shifter.map_or(0.0, |(cell, _)| cell.delay),
            shifter_draw: shifter.map_or(ShifterDraw::Power(0.0), |(_, draw)| draw),
        };
        let block_of = (0..netlist.instances.len()).map(|own| Some(self.blocks.block_of(own)?.0));
        let tables = gates::block_tables(
            netlist,
            &corners,
            constraints.as_ref(),
            &Vec::from_iter(block_of),
            blocks.len(),
            &options,
            warnings,
        )
        .map_err(|error| match self.amendments.lookup("timing.cycle_time") {
            Some(value) => error.at(value.span.excerpt()),
            None => error,
        })?;
        if self.config.get("design.activity").is_none() {
            assumptions.push(format!(
                "each signal changes {} times a cycle",
                options.activity
            ));
        }
        assumptions.extend(match (tables.cycle_time, wire_delay) {
            (None, _) => Some(format!(
                "no clock binds the voltages; power is at {} GHz",
                tables.frequency
            )),
            (_, None) => Some(format!(
                "a wire takes {} ns a millimetre",
                1e3 * USUAL_WIRE_DELAY
            )),
            _ => None,
        });
        let kelvin = corners.temperature.map(|celsius| celsius + ZERO_CELSIUS);
        if let (Some(kelvin), None) = (kelvin, self.config.get("thermal.leakage_temperature")) {
            let stated = ThermalSettings {
                leakage_temperature: kelvin,
                ..settings.thermal
            };
            match stated.fault() {
                None => settings.thermal = stated,
                Some(_) => assumptions.push(format!(
                    "leakage is stated at {} K, not at the libraries' {kelvin} K",
                    settings.thermal.leakage_temperature
                )),
            }
        }
        let technology = &mut settings.technology;
        (technology.power_unit, technology.time_unit) = (Some(1e-3), Some(1e-9));
        let model = PowerModel {
            sleep_groups: self.sleep_groups(settings.voltage.method, assumptions)?,
            ..model(&tables, &options, shifter.map(|(cell, _)| cell))
        };
        let figures =
            (tables.totals.iter().zip(&tables.critical_delays)).map(|(own, delay)| CornerFigures {
                voltage: own.voltage,
                critical_delay: tables.cycle_time.map(|_| delay.1),
                power: own.power,
                leakage: own.leakage,
            });
        Ok(Some((model, figures.collect())))
    }

    fn corners(&self, warnings: &mut Vec<Warning>) -> Result<Option<Corners>> {
        let Some(listed) = self.config.get("design.liberty") else {
            let unused =
                ["sdc", "activity", "idle"].map(|key| self.config.get(&format!("design.{key}")));
            warnings.extend(unused.into_iter().flatten().map(|value| {
                (value.error("without `design.liberty`, this has no effect")).into_warning()
            }));
            return Ok(None);
        };
        if let Some(power) = self.config.get("design.power") {
            let error = power.error("the power tables already follow from `design.liberty`");
            return Err(error.help("to change them, edit what `export --format toml` writes"));
        }
        let read = |path: &Value| liberty::read(&open(path, warnings)?, warnings);
        let libraries = listed
            .one_or_list()
            .iter()
            .map(read)
            .collect::<Result<_>>()?;
        let corners = Corners::new(libraries, warnings);
        corners
            .map(Some)
            .map_err(|error| error.at(listed.span.excerpt()))
    }

    /// The highest, unless the config names another.
    fn chip_voltage(&self, corners: &Corners) -> Result<f64> {
        let voltages = corners.voltages();
        let Some(value) = self.config.get("voltage.chip_voltage") else {
            return Ok(voltages.into_iter().fold(0.0, f64::max));
        };
        let wanted = value.number(Domain::Positive)?;
        let found = voltages.iter().find(|&own| (own - wanted).abs() < 1e-6);
        found.copied().ok_or_else(|| {
            (value.error("no Liberty file has this voltage"))
                .help(format!("they have {voltages:?}"))
        })
    }

    fn allow(&self, table: &str, keys: &[&str]) -> Result<()> {
        let mut given = self.amendments.get(table).into_iter();
        given.try_for_each(|value| value.table()?.allow(keys).map(drop))
    }

    fn amended(&self, path: &str, domain: Domain) -> Result<Option<f64>> {
        let given = self.amendments.lookup(path);
        given.map(|value| value.number(domain)).transpose()
    }

    /// What the config says, and for the rest the libraries' cell, or else a stand-in.
    fn shifter(
        &self,
        corners: &Corners,
        assumptions: &mut Vec<String>,
    ) -> Result<(ShifterCell, ShifterDraw)> {
        self.allow(
            "level_shifter",
            &["width", "height", "delay", "power", "anywhere"],
        )?;
        let given = |key: &str, domain| self.amended(&format!("level_shifter.{key}"), domain);
        let (own, stand_in) = (corners.level_shifter(), corners.default_shifter());
        let is_stand_in = own.is_none();
        let cell = own.or(stand_in);
        let size = cell.as_ref().map(|cell| {
            let abstract_view = self.blocks.inputs.library.macros.get(&cell.name);
            let height = abstract_view.map_or(cell.area.sqrt(), |own| own.size.height);
            [cell.area / height, height]
        });
        let size = size.filter(|size| {
            size.iter()
                .all(|&side| Domain::Positive.check(side).is_ok())
        });
        let lacks = |key: &str| {
            Error::new(format!(
                "the libraries have no level shifter or buffer to give its {key}"
            ))
            .help(format!("set `level_shifter.{key}`"))
        };
        let [width, height] = [
            given("width", Domain::Positive)?,
            given("height", Domain::Positive)?,
        ];
        let [delay, power] = [
            given("delay", Domain::NonNegative)?,
            given("power", Domain::NonNegative)?,
        ];
        let anywhere = self.amendments.lookup("level_shifter.anywhere");
        let shifter = ShifterCell {
            width: (width.or(size.map(|own| own[0]))).ok_or_else(|| lacks("width"))?,
            height: (height.or(size.map(|own| own[1]))).ok_or_else(|| lacks("height"))?,
            delay: (delay.or(cell.as_ref().map(|own| own.delay))).ok_or_else(|| lacks("delay"))?,
            power: 0.0,
            anywhere: anywhere.map_or(Ok(false), Value::boolean)?,
        };
        let energy = cell.as_ref().map(|own| ShifterDraw::Energy(own.energy));
        let draw = (power.map(ShifterDraw::Power).or(energy)).ok_or_else(|| lacks("power"))?;
        if let Some(cell) =
            cell.filter(|_| is_stand_in && [width, height, delay, power].contains(&None))
        {
            assumptions.push(format!(
                "a level shifter is like two of `{}`, since the libraries have none",
                cell.name
            ));
        }
        Ok((shifter, draw))
    }

    /// One for each switched domain. Only islands can sleep.
    fn sleep_groups(
        &self,
        method: Method,
        assumptions: &mut Vec<String>,
    ) -> Result<Vec<SleepGroup>> {
        let domains = &self.intent.domains;
        let mut members = vec![std::collections::BTreeSet::new(); domains.len()];
        for (instance, domain) in self.intent.domain_of.iter().enumerate() {
            if let Some(domain) = domain {
                members[*domain as usize].extend(self.blocks.block_of(instance));
            }
        }
        let idle = self.config.get("design.idle");
        if let Some(Ok(table)) = idle.map(Value::table) {
            let switched = domains.iter().filter(|domain| domain.is_switched);
            table.allow(&Vec::from_iter(switched.map(|domain| domain.name.as_str())))?;
        }
        let mut groups = Vec::new();
        for (domain, blocks) in domains.iter().zip(members) {
            if !domain.is_switched || blocks.is_empty() {
                continue;
            }
            if groups.len() == MAX_SLEEP_GROUPS {
                let message = format!("more switched domains than the limit of {MAX_SLEEP_GROUPS}");
                return Err(Error::new(message).at(domain.place.clone()));
            }
            let given =
                idle.and_then(|all| all.table().map_or(Some(all), |own| own.get(&domain.name)));
            let name = &domain.name;
            assumptions.extend(match (method, given) {
                (Method::Islands, Some(_)) => None,
                (Method::Islands, None) => Some(format!(
                    "`{name}` is off {}% of the time",
                    100.0 * USUAL_IDLE
                )),
                _ => Some(format!("`{name}` stays on, since only islands can sleep")),
            });
            if !domain.is_isolated {
                assumptions.push(format!(
                    "`{name}` needs its outputs isolated, as the exported UPF has them"
                ));
            }
            groups.push(SleepGroup {
                name: name.clone(),
                idle: given.map_or(Ok(USUAL_IDLE), |value| value.number(Domain::Share))?,
                blocks: blocks.into_iter().collect(),
                required: method == Method::Islands,
            });
        }
        Ok(groups)
    }
}

/// Each signal ends a path, and holds all the delay of the gates on it.
fn model(tables: &BlockTables, options: &TableOptions, shifter: Option<ShifterCell>) -> PowerModel {
    let level = |own: &gates::BlockLevel| Level {
        voltage: own.voltage,
        power: own.power,
        delay: 0.0,
        leakage: Some(own.leakage.clamp(0.0, own.power.max(0.0))),
    };
    let signal = |own: &gates::BlockSignal| Signal {
        from: BlockId(own.from),
        to: BlockId(own.to),
        bits: own.bits,
        registered: true,
        delay: own.delay,
    };
    PowerModel {
        chip_voltage: options.chip_voltage,
        levels: (tables
            .levels
            .iter()
            .map(|own| own.iter().map(level).collect()))
        .collect(),
        sleep_groups: Vec::new(),
        signals: tables.signals.iter().map(signal).collect(),
        timing: tables.cycle_time.map(|cycle_time| Timing {
            cycle_time,
            wire_delay: options.wire_delay,
        }),
        level_shifter: shifter.map(|cell| ShifterCell {
            power: tables.shifter_power,
            ..cell
        }),
        decap_anywhere: false,
    }
}
