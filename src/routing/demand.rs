//! What has to be routed: the design's nets, and the bits of its signals that no net carries.

use std::collections::HashMap;

use super::MAX_NET_PINS;
use crate::error::{Error, Result};
use crate::floorplan::{PinPlaces, routes};
use crate::model::routing::RoutingSettings;
use crate::model::{Net, Pin, Point, Signal};
use crate::result::Plan;

/// A wider bus gets wider bundles.
const MOST_BUNDLES: u32 = 64;
const MAX_WIRES: usize = 2_000_000;
const MAX_BITS: u64 = 1_000_000_000;

/// A bundle of bits that takes one route, from a driver up to its sinks and level shifters.
#[derive(Clone, Debug)]
pub struct Wire {
    pub name: String,
    pub bits: u32,
    pub activity: f64,
    /// The driver's, or without one the chip's.
    pub voltage: f64,
    /// The first is the driver, if there is one.
    pub terminals: Vec<Terminal>,
    /// The net's blocks, over which it takes no tracks.
    pub blocks: Vec<usize>,
}

#[derive(Clone, Copy, Debug)]
pub struct Terminal {
    pub place: Point,
    /// The block whose sleep makes it idle. For a shifter's input it is the signal's sink, and for its
    /// output the source.
    pub block: Option<usize>,
    /// The least voltage that may drive it.
    pub voltage: f64,
    pub leg: Option<Leg>,
}

/// A signal's way to its sink or its shifter, or the way on from the shifter.
#[derive(Clone, Copy, Debug)]
pub struct Leg {
    pub signal: usize,
    pub is_after_shifter: bool,
}

impl Wire {
    /// Its power per farad and hertz, but for a factor of 2.
    pub fn power_weight(&self) -> f64 {
        self.activity * f64::from(self.bits) * self.voltage * self.voltage
    }

    /// The sleep groups in whose islands it may have cells: those with which its driver, or all its
    /// sinks, are switched off.
    pub fn sleep_groups<'a>(&self, plan: &'a Plan) -> Vec<&'a str> {
        let group = |terminal: &Terminal| {
            let island = plan.floorplan.blocks[terminal.block?].island?;
            plan.floorplan.islands[island].sleep_group.as_deref()
        };
        let sinks = &self.terminals[1..];
        let of_sinks =
            group(&sinks[0]).filter(|&own| sinks.iter().all(|sink| group(sink) == Some(own)));
        group(&self.terminals[0])
            .into_iter()
            .chain(of_sinks)
            .collect()
    }
}

struct Demand<'a> {
    plan: &'a Plan,
    settings: &'a RoutingSettings,
    signals: &'a [Signal],
    signal_between: HashMap<(usize, usize), usize>,
    /// For each signal, the bits that no net has carried so far, and the centre of its farthest shifter.
    uncarried: Vec<u32>,
    shifters: Vec<Option<Point>>,
    wires: Vec<Wire>,
}

/// The wires of a legal plan. Each has at least two terminals.
pub fn wires(plan: &Plan, settings: &RoutingSettings) -> Result<Vec<Wire>> {
    let (problem, floorplan) = (&plan.problem, &plan.floorplan);
    let signals = (problem.power.as_ref()).map_or(&[][..], |power| &power.signals);
    let ends = signals.iter().map(|own| (own.from.index(), own.to.index()));
    let ways = (problem.power.iter()).flat_map(|power| routes(power, floorplan));
    let mut demand = Demand {
        plan,
        settings,
        signals,
        signal_between: ends.zip(0..).collect(),
        uncarried: signals.iter().map(|signal| signal.bits).collect(),
        shifters: ways.map(|way| way.by_way_of).collect(),
        wires: Vec::new(),
    };
    let places = PinPlaces::new(problem, floorplan);
    for net in 0..problem.design.nets.len() {
        demand.add_net(net, &places)?;
    }
    (0..signals.len()).for_each(|signal| demand.add_uncarried(signal));
    let (wires, bits) = (demand.wires, |wire: &Wire| u64::from(wire.bits));
    if wires.len() > MAX_WIRES || wires.iter().map(bits).sum::<u64>() > MAX_BITS {
        return Err(Error::new(format!(
            "the nets are more than the limit of {MAX_WIRES} bundles and {MAX_BITS} bits"
        )));
    }
    Ok(wires)
}

impl Demand<'_> {
    fn terminal(&self, place: Point, block: Option<usize>) -> Terminal {
        let placed = block.and_then(|block| self.plan.floorplan.blocks[block].voltage);
        Terminal {
            place,
            block,
            voltage: self.plan.problem.supply_voltage(placed),
            leg: None,
        }
    }

    fn add_net(&mut self, index: usize, places: &PinPlaces) -> Result<()> {
        let problem = &self.plan.problem;
        let (name, bits) = (
            problem.net_name(index),
            problem.net_bits(self.settings, index),
        );
        let traits = self.settings.nets.get(&name).cloned().unwrap_or_default();
        let (mut terminals, mut driver) = (Vec::new(), None);
        for &pin in &problem.design.nets[index].pins {
            let (block, owner) = match pin {
                Pin::Block { block, .. } => {
                    let block = block.index();
                    (Some(block), &problem.design.blocks[block].name)
                }
                Pin::Pad(pad) => (None, &problem.design.pads[pad.index()].name),
            };
            // A pad that is ignored has no place.
            if let Some(place) = places.of(&Net::new(vec![pin])).next() {
                driver =
                    driver.or((traits.driver.as_ref() == Some(owner)).then_some(terminals.len()));
                terminals.push(self.terminal(place, block));
            }
        }
        if terminals.len() < 2 || bits == 0 {
            return Ok(());
        }
        if terminals.len() > MAX_NET_PINS {
            let error = Error::new(format!("net `{name}` has more than {MAX_NET_PINS} pins"));
            return Err(error.help("leave it out with `design.ignore_nets`"));
        }
        let blocks = blocks_of(&terminals);
        let driver = driver.or_else(|| {
            let source = self.source_among(&blocks)?;
            terminals.iter().position(|own| own.block == Some(source))
        });
        terminals.swap(0, driver.unwrap_or(0));
        let wire = Wire {
            name,
            bits,
            activity: traits.activity.unwrap_or(self.settings.activity),
            voltage: problem.nominal_voltage(),
            terminals,
            blocks,
        };
        match driver {
            Some(_) => self.add_driven(wire),
            None => self.add_bundles(wire),
        }
        Ok(())
    }

    /// The block with a signal to each of the others. Of several, it is the one with the most bits left.
    fn source_among(&self, blocks: &[usize]) -> Option<usize> {
        let bits_left = |&source: &usize| {
            let sinks = blocks.iter().filter(|&&sink| sink != source);
            let signals = sinks.map(|&sink| self.signal_between.get(&(source, sink)));
            let left = signals.map(|signal| Some(self.uncarried[*signal?]));
            Some((left.collect::<Option<Vec<_>>>()?.into_iter().min()?, source))
        };
        let most = blocks
            .iter()
            .rev()
            .filter_map(bits_left)
            .max_by_key(|own| own.0);
        most.map(|(_, source)| source)
    }

    fn add_uncarried(&mut self, signal: usize) {
        let (Signal { from, to, .. }, bits) = (self.signals[signal], self.uncarried[signal]);
        let (ends, placed) = ([from.index(), to.index()], &self.plan.floorplan.blocks);
        let terminals = ends.map(|block| self.terminal(placed[block].rect.centre(), Some(block)));
        if bits > 0 && from != to {
            self.add_driven(Wire {
                name: format!("{}->{}", placed[ends[0]].name, placed[ends[1]].name),
                bits,
                activity: self.settings.activity,
                voltage: terminals[0].voltage,
                blocks: blocks_of(&terminals),
                terminals: terminals.to_vec(),
            });
        }
    }

    /// Lets the wire carry its driver's signals, and cuts it at their shifters.
    fn add_driven(&mut self, mut wire: Wire) {
        let (driver, mut beyond, mut carried) = (wire.terminals[0], Vec::new(), Vec::new());
        wire.voltage = driver.voltage;
        for terminal in &mut wire.terminals[1..] {
            let sink = *terminal;
            terminal.voltage = sink.voltage.min(driver.voltage);
            let ends = driver.block.zip(sink.block);
            let Some(&signal) = ends.and_then(|ends| self.signal_between.get(&ends)) else {
                continue;
            };
            let leg = |is_after_shifter| {
                Some(Leg {
                    signal,
                    is_after_shifter,
                })
            };
            terminal.leg = leg(false);
            carried.push(signal);
            if let Some(place) = self.shifters[signal] {
                terminal.place = place;
                let (leg, voltage) = (leg(true), sink.voltage);
                let shifter = Terminal {
                    place,
                    voltage,
                    ..driver
                };
                beyond.push([shifter, Terminal { leg, ..sink }]);
            }
        }
        carried.sort_unstable();
        carried.dedup();
        for signal in carried {
            self.uncarried[signal] = self.uncarried[signal].saturating_sub(wire.bits);
        }
        self.add_bundles(wire.clone());
        for terminals in beyond {
            self.add_bundles(Wire {
                voltage: terminals[0].voltage,
                terminals: terminals.to_vec(),
                ..wire.clone()
            });
        }
    }

    fn add_bundles(&mut self, wire: Wire) {
        let bundles = (wire.bits.div_ceil(self.settings.bundle as u32)).min(MOST_BUNDLES);
        self.wires.extend((0..bundles).map(|bundle| Wire {
            bits: (wire.bits + bundle) / bundles,
            ..wire.clone()
        }));
    }
}

fn blocks_of(terminals: &[Terminal]) -> Vec<usize> {
    let mut blocks = Vec::new();
    for block in terminals.iter().filter_map(|terminal| terminal.block) {
        if !blocks.contains(&block) {
            blocks.push(block);
        }
    }
    blocks
}
