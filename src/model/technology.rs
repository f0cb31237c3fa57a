//! The process and the package: what turns a floorplan into volts and amperes.

use serde::{Deserialize, Serialize};

use super::limits::{Domain, MAX_CYCLES, MAX_PATTERNS};
use super::{Point, Problem, Rect};

/// Without a length unit, the blocks are taken to cover this many square micrometres.
const REFERENCE_AREA: f64 = 10e6;

/// The `[technology]` table, in the units that `docs/delivery.md` lists with each default's source.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Technology {
    /// Metres per unit of the design's lengths.
    pub length_unit: Option<f64>,
    /// Watts per unit of the power file's powers.
    pub power_unit: Option<f64>,
    /// Seconds per unit of the power file's times.
    pub time_unit: Option<f64>,
    /// W/mm² of the blocks at the chip voltage, where there is no power unit.
    pub power_density: f64,
    /// ns, where there is no time unit or no cycle time.
    pub clock_period: f64,
    /// V, where there is no power file.
    pub voltage: f64,

    /// Ω per square.
    pub sheet_resistance: f64,
    /// µm between the wires of one supply.
    pub pitch: f64,
    /// µm.
    pub width: f64,
    /// Where no mesh wire may run, in the design's unit.
    pub blockages: Vec<Rect>,

    pub pads: SupplyPads,
    /// µm.
    pub pad_pitch: f64,
    /// Ω.
    pub pad_resistance: f64,
    /// nH.
    pub pad_inductance: f64,
    /// The mA that a pad or bump may carry.
    pub pad_current: f64,
    /// The µm from a block's edge within which a bump may feed it.
    pub bump_reach: f64,

    /// fF per µm² of decap.
    pub decap_density: f64,
    /// The shortest side of a decap, in µm.
    pub decap_width: f64,
    /// fF per µm² of the die that each mesh has without decap.
    pub intrinsic_capacitance: f64,

    /// The static drop allowed, as a share of the supply.
    pub drop_limit: f64,
    /// The peak drop allowed, as a share of the supply.
    pub noise_limit: f64,
    /// mA per µm of a wire's width.
    pub current_limit: f64,

    /// The share of a cycle for which a block's current flows.
    pub switching_share: f64,
    /// How far a block's activity in one cycle strays from its mean, as a share.
    pub activity_spread: f64,
    /// The number of seeded activity patterns.
    pub patterns: usize,
    /// The cycles simulated in each scenario.
    pub cycles: usize,
    /// The ns in which a sleeping island is charged.
    pub wake_time: f64,
}

/// Where current enters the die.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum SupplyPads {
    /// Every supply has pads of its own all around the edge.
    Ring,
    /// The supplies share an array of bumps.
    Array,
    Listed(Vec<SupplyPad>),
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct SupplyPad {
    #[serde(flatten)]
    pub position: Point,
    /// Without one, every supply has a pad here.
    pub voltage: Option<f64>,
}

impl Default for Technology {
    fn default() -> Self {
        Self {
            length_unit: None,
            power_unit: None,
            time_unit: None,
            power_density: 0.1,
            clock_period: 2.0,
            voltage: 1.5,
            sheet_resistance: 0.075,
            pitch: 125.0,
            width: 12.5,
            blockages: Vec::new(),
            pads: SupplyPads::Ring,
            pad_pitch: 250.0,
            pad_resistance: 0.5,
            pad_inductance: 0.2,
            pad_current: 50.0,
            bump_reach: 250.0,
            decap_density: 5.0,
            decap_width: 0.36,
            intrinsic_capacitance: 0.12,
            drop_limit: 0.1,
            noise_limit: 0.1,
            current_limit: 6.8,
            switching_share: 0.5,
            activity_spread: 1.0 / 3.0,
            patterns: 4,
            cycles: 3,
            wake_time: 2.0,
        }
    }
}

/// A key of `[technology]` that is a plain number.
pub struct Quantity {
    pub key: &'static str,
    pub domain: Domain,
    pub field: fn(&mut Technology) -> &mut f64,
}

macro_rules! quantities {
    ($($key:ident: $domain:ident),* $(,)?) => {
        &[$(Quantity {
            key: stringify!($key),
            domain: Domain::$domain,
            field: |technology| &mut technology.$key,
        }),*]
    };
}

impl Technology {
    pub const QUANTITIES: &[Quantity] = quantities![
        power_density: Factor,
        clock_period: Factor,
        voltage: Factor,
        sheet_resistance: Factor,
        pitch: Factor,
        width: Factor,
        pad_pitch: Factor,
        pad_resistance: Factor,
        pad_inductance: Weight,
        pad_current: Factor,
        bump_reach: Weight,
        decap_density: Factor,
        decap_width: Factor,
        intrinsic_capacitance: Weight,
        drop_limit: Fraction,
        noise_limit: Fraction,
        current_limit: Factor,
        switching_share: Fraction,
        activity_spread: Share,
        wake_time: Factor,
    ];

    pub fn is_default(&self) -> bool {
        *self == Self::default()
    }

    /// Names the first value that makes no sense.
    pub fn validate(&self) -> Result<(), String> {
        let check = |key: &str, domain: Domain, value: f64| match domain.check(value) {
            Ok(_) => Ok(()),
            Err(rule) => Err(format!("`technology.{key}` {rule}, but is {value:?}")),
        };
        for Quantity { key, domain, field } in Self::QUANTITIES {
            check(key, *domain, *field(&mut self.clone()))?;
        }
        for (key, unit) in [
            ("length_unit", self.length_unit),
            ("power_unit", self.power_unit),
            ("time_unit", self.time_unit),
        ] {
            check(key, Domain::Positive, unit.unwrap_or(1.0))?;
        }
        for blockage in &self.blockages {
            check(
                "blockages",
                Domain::Positive,
                blockage.width.min(blockage.height),
            )?;
        }
        if !(1..=MAX_CYCLES).contains(&self.cycles) {
            return Err(format!(
                "`technology.cycles` must be from 1 to {MAX_CYCLES}"
            ));
        }
        if self.patterns > MAX_PATTERNS {
            return Err(format!(
                "`technology.patterns` must be at most {MAX_PATTERNS}"
            ));
        }
        if self.width > self.pitch {
            let Self { width, pitch, .. } = self;
            return Err(format!(
                "wires of `technology.width` {width} µm overlap at `technology.pitch` {pitch} µm"
            ));
        }
        Ok(())
    }
}

/// What the design's numbers stand for.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Units {
    pub micrometres_per_length: f64,
    pub watts_per_power: f64,
    /// In seconds.
    pub clock_period: f64,
}

impl Problem {
    /// In metres, if it is known. A DEF design is read in micrometres.
    pub(crate) fn length_unit(&self) -> Option<f64> {
        let of_def = self.def_origin.as_ref().map(|_| 1e-6);
        self.settings.technology.length_unit.or(of_def)
    }

    /// The units that were given, and for the others those of a reference chip.
    pub(crate) fn units(&self) -> Units {
        let technology = &self.settings.technology;
        let area = self.design.block_area();
        let micrometres = match self.length_unit() {
            Some(metres) => metres / 1e-6,
            None => (REFERENCE_AREA / area).sqrt(),
        };
        let square_millimetres = area * micrometres * micrometres * 1e-6;
        let timing = self.power.as_ref().and_then(|power| power.timing);
        Units {
            micrometres_per_length: micrometres,
            watts_per_power: (technology.power_unit)
                .unwrap_or(technology.power_density * square_millimetres / self.unsaved_power()),
            clock_period: match (timing, technology.time_unit) {
                (Some(timing), Some(seconds)) if timing.cycle_time > 0.0 => {
                    timing.cycle_time * seconds
                }
                _ => technology.clock_period * 1e-9,
            },
        }
    }

    /// The blocks' power at the chip voltage.
    pub(crate) fn unsaved_power(&self) -> f64 {
        if let Some(power) = &self.power {
            return power.baseline();
        }
        let at_chip_voltage = |block| self.block_power(block, self.nominal_voltage());
        (0..self.design.blocks.len())
            .filter_map(at_chip_voltage)
            .sum()
    }

    pub(crate) fn nominal_voltage(&self) -> f64 {
        let given = self.power.as_ref().map(|power| power.chip_voltage);
        given.unwrap_or(self.settings.technology.voltage)
    }

    /// The voltage of a placed block, which has none without a power file.
    pub(crate) fn supply_voltage(&self, placed: Option<f64>) -> f64 {
        (placed.filter(|_| self.power.is_some())).unwrap_or(self.nominal_voltage())
    }

    /// What a block draws at `voltage`, if it can run there. Without a power file, area x V².
    pub(crate) fn block_power(&self, block: usize, voltage: f64) -> Option<f64> {
        match &self.power {
            Some(power) => Some(power.level(super::BlockId(block as u32), voltage)?.power),
            None => Some(self.design.blocks[block].shape.area() * voltage * voltage),
        }
    }

    /// The farads of a decap that covers one square unit of the design's lengths.
    pub(crate) fn decap_per_area(&self) -> f64 {
        let micrometres = self.units().micrometres_per_length;
        self.settings.technology.decap_density * 1e-15 * micrometres * micrometres
    }
}
