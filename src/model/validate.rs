//! The invariants of a problem, for one that arrives whole, as inside a result file.
//!
//! The readers of inputs enforce the same as they go, where they can name the line.

use std::collections::HashSet;

use super::limits::{self, Domain};
use super::{
    Coordinate, Design, Goal, Level, Outline, Pin, PowerModel, Problem, Settings, Shape,
    SignalGraph, Stack, SupplySettings,
};

type Verdict = Result<(), String>;

impl Problem {
    /// Names the first broken invariant. Code that takes a problem may index and divide freely
    /// once this has passed.
    pub(crate) fn validate(&self) -> Verdict {
        self.design.validate()?;
        self.settings.validate()?;
        self.validate_dies()?;
        let power = self.power.as_ref();
        power.map_or(Ok(()), |power| power.validate(&self.design))
    }

    fn validate_dies(&self) -> Verdict {
        let dies = self.dies();
        for (block, rules) in &self.constraints.blocks {
            if let Some(die) = rules.die.filter(|&die| die >= dies) {
                return Err(format!(
                    "`{}` must lie on die {die}, but `stack.dies` is {dies}, and dies count from 0",
                    self.design.blocks[block.index()].name
                ));
            }
        }
        let mut start = self.constraints.start.values();
        require(
            start.all(|earlier| earlier.die < dies),
            "a block starts on a die that the stack does not have",
        )
    }
}

impl Design {
    fn validate(&self) -> Verdict {
        require(!self.blocks.is_empty(), "the design has no blocks")?;
        at_most("blocks", self.blocks.len(), limits::MAX_BLOCKS)?;
        at_most("pads", self.pads.len(), limits::MAX_PADS)?;
        let blocks = self.blocks.iter().map(|block| &block.name);
        distinct(blocks.chain(self.pads.iter().map(|pad| &pad.name)))?;
        for block in &self.blocks {
            match block.shape {
                Shape::Hard { width, height } => {
                    within("a block's side", Domain::Positive, [width, height])?;
                }
                Shape::Soft {
                    area,
                    min_aspect,
                    max_aspect,
                } => {
                    within("a block's area", Domain::Positive, [area])?;
                    within("an aspect", Domain::Factor, [min_aspect, max_aspect])?;
                    require(min_aspect <= max_aspect, "aspect bounds must rise")?;
                }
            }
        }
        let coordinates = self.pads.iter().flat_map(|p| [p.position.x, p.position.y]);
        within("a pad's coordinate", Domain::Signed, coordinates)?;
        let pins = || self.nets.iter().flat_map(|net| &net.pins);
        at_most("pins", pins().count(), limits::MAX_PINS)?;
        let has_empty_net = self.nets.iter().any(|net| net.pins.is_empty());
        require(!has_empty_net, "a net has no pins")?;
        let weights = self.nets.iter().map(|net| net.weight);
        within("a net's weight", Domain::Weight, weights)?;
        pins().try_for_each(|pin| match *pin {
            Pin::Block { block, offset } => {
                require(block.index() < self.blocks.len(), "a pin is on no block")?;
                within("a pin's offset", Domain::Signed, [offset.x, offset.y])
            }
            Pin::Pad(pad) => require(pad.index() < self.pads.len(), "a pin is on no pad"),
        })
    }
}

impl PowerModel {
    fn validate(&self, design: &Design) -> Verdict {
        let blocks = design.blocks.len();
        require(self.levels.len() == blocks, "each block must have levels")?;
        for levels in &self.levels {
            for level in levels {
                within("a voltage", Domain::Positive, [level.voltage])?;
                within("a power", Domain::NonNegative, [level.power])?;
                within("a delay", Domain::NonNegative, [level.delay])?;
                within("a leakage", Domain::NonNegative, level.leakage)?;
                let is_part = level.leakage.is_none_or(|own| own <= level.power);
                require(is_part, "a block leaks more than its power")?;
            }
            let rising = levels.is_sorted_by(|a, b| a.voltage < b.voltage);
            require(rising, "a block's voltages must rise")?;
            require(!levels.is_empty(), "a block has no voltage")?;
        }
        let is_powered = |level: &Level| level.voltage == self.chip_voltage && level.power > 0.0;
        require(
            self.levels.iter().flatten().any(is_powered),
            "no block draws power at the chip voltage",
        )?;
        let levels = self.levels.iter().flatten();
        let voltages: HashSet<u64> = levels.map(|level| level.voltage.to_bits()).collect();
        at_most("distinct voltages", voltages.len(), limits::MAX_VOLTAGES)?;
        self.validate_signals()?;
        let groups = &self.sleep_groups;
        at_most("sleep groups", groups.len(), limits::MAX_SLEEP_GROUPS)?;
        distinct(groups.iter().map(|group| &group.name))?;
        within(
            "an idle share",
            Domain::Share,
            groups.iter().map(|g| g.idle),
        )?;
        let mut members = groups.iter().flat_map(|group| &group.blocks);
        let all_known = members.all(|block| block.index() < blocks);
        require(all_known, "a sleep group names no block of the design")
    }

    fn validate_signals(&self) -> Verdict {
        let blocks = self.levels.len();
        let mut ends = self
            .signals
            .iter()
            .flat_map(|signal| [signal.from, signal.to]);
        require(
            ends.all(|end| end.index() < blocks),
            "a signal names no block",
        )?;
        let is_sound = self.timing.is_none() || SignalGraph::new(blocks, &self.signals).is_ok();
        require(is_sound, "unregistered signals form a loop")?;
        let bits = self.signals.iter().map(|signal| signal.bits as usize);
        at_most("bits", bits.sum(), limits::MAX_BITS as usize)?;
        let delays = self.signals.iter().map(|signal| signal.delay);
        within("a signal's delay", Domain::NonNegative, delays)?;
        if let Some(timing) = self.timing {
            within("the cycle time", Domain::Positive, [timing.cycle_time])?;
            within("the wire delay", Domain::NonNegative, [timing.wire_delay])?;
        }
        if let Some(cell) = self.level_shifter {
            within(
                "a shifter's side",
                Domain::Positive,
                [cell.width, cell.height],
            )?;
            within(
                "a shifter's delay or power",
                Domain::NonNegative,
                [cell.delay, cell.power],
            )?;
        }
        Ok(())
    }
}

impl Settings {
    fn validate(&self) -> Verdict {
        match self.outline {
            Outline::Free => {}
            Outline::Relative { whitespace, aspect } => {
                within("the whitespace", Domain::Weight, [whitespace])?;
                within("the outline's aspect", Domain::Factor, [aspect])?;
            }
            Outline::Absolute { width, height } => {
                within("the outline's side", Domain::Positive, [width, height])?;
            }
        }
        at_most(
            "islands",
            self.voltage.islands,
            limits::MAX_REGROUPED_ISLANDS,
        )?;
        at_most(
            "rectangles",
            self.voltage.rectangles,
            limits::MAX_RECTANGLES,
        )?;
        self.stack.validate()?;
        self.supplies.validate()?;
        self.technology.validate()?;
        self.routing.validate()?;
        if let Some((_, cause)) = self.variation.and_then(|variation| variation.fault()) {
            return Err(cause);
        }
        (self.thermal.fault()).map_or(Ok(()), |(_, fault)| Err(fault))?;
        let w = &self.weights;
        let weights = [
            w.wirelength,
            w.power,
            w.power_network,
            w.area,
            w.fragmentation,
            w.pin_distance,
            w.ir_drop,
            w.decap,
        ];
        within(
            "a weight",
            Domain::Weight,
            (weights.into_iter().chain([w.broken_rules, w.tsvs]))
                .chain(w.further.values().copied()),
        )?;
        match self.goal {
            Some(Goal::MinPowerSaving(share)) => within("the goal", Domain::Share, [share])?,
            Some(Goal::MaxWirelengthOverhead(share)) => {
                within("the goal", Domain::Weight, [share])?
            }
            None => {}
        }
        let limits = [self.aspects.outline, self.aspects.island];
        if limits
            .into_iter()
            .flatten()
            .any(|limit| limit.is_nan() || limit < 1.0)
        {
            return Err("the greatest aspect ratio must be at least 1".to_owned());
        }
        if self.aspects.outline.is_some() && self.outline != Outline::Free {
            return Err("only a free outline has a greatest aspect ratio".to_owned());
        }
        within("the effort", Domain::Factor, [self.search.effort])?;
        within("the time limit", Domain::Factor, self.search.time_limit)
    }
}

impl Stack {
    fn validate(&self) -> Verdict {
        require(self.dies > 0, "there must be at least one die")?;
        at_most("dies", self.dies, limits::MAX_DIES)?;
        let vias = [self.via_delay, self.via_pitch];
        within("a via's delay or pitch", Domain::NonNegative, vias)
    }
}

impl SupplySettings {
    fn validate(&self) -> Verdict {
        require(self.most != Some(0), "there must be at least one supply")?;
        at_most("supply pins", self.pins.len(), limits::MAX_SUPPLY_PINS)?;
        let mut coordinates = self.pins.iter().flat_map(|pin| [pin.x, pin.y]);
        coordinates.try_for_each(|coordinate| match coordinate {
            Coordinate::Length(length) => within("a supply pin's place", Domain::Signed, [length]),
            Coordinate::Share(share) => within("a supply pin's share", Domain::Share, [share]),
        })
    }
}

fn require(holds: bool, fault: &str) -> Verdict {
    if holds { Ok(()) } else { Err(fault.into()) }
}

fn at_most(what: &str, count: usize, limit: usize) -> Verdict {
    let fault = format!("{count} {what} are more than the limit of {limit}");
    require(count <= limit, &fault)
}

fn within(what: &str, domain: Domain, values: impl IntoIterator<Item = f64>) -> Verdict {
    for value in values {
        let checked = domain.check(value);
        checked.map_err(|rule| format!("{what} {rule}, but is {value:?}"))?;
    }
    Ok(())
}

fn distinct<'a>(mut names: impl Iterator<Item = &'a String>) -> Verdict {
    let mut seen = HashSet::new();
    match names.find(|&name| !seen.insert(name)) {
        Some(name) => Err(format!("the name `{name}` is used twice")),
        None => Ok(()),
    }
}
