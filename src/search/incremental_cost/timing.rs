//! What a move does to the critical path, to the shifters, and to the power of both.

use crate::anneal::{Journal, Staged};
use crate::model::{Method, Signal};
use crate::objective::Placement;
use crate::search::instance::Instance;
use crate::timing::{Circuit, Longest, Task, TimingEstimate};

/// The detour expected of a signal's shifters, in typical sides.
const DETOUR: f64 = 0.25;
/// At a penalty weight of 1, lateness costs at least these shares of the power that it could save, and
/// of the overflow that could make up for it.
const POWER_GUARD: f64 = 0.7;
const WIRE_GUARD: f64 = 0.2;
/// The most energy that a move is expected to win by easing lateness.
const RELIEF: f32 = 0.3;
/// The factors on a shifter's cost after a step with too many shifters, and after any other.
const SHIFTER_PRICE_RISE: f64 = 1.5;
const SHIFTER_PRICE_FALL: f64 = 0.95;
/// The first price for as many shifters as fit, and the highest for one, as shares of all power.
const FIRST_SHIFTER_PRICE: f64 = 0.01;
const HIGHEST_SHIFTER_PRICE: f64 = 1.0;

#[derive(Clone, Copy, Default)]
struct Totals {
    /// The blocks' power, less what the representation takes it to be.
    blocks: f64,
    shifters: u64,
    lateness: f64,
}

/// What one block does at one supply.
#[derive(Clone, Copy)]
struct Operation {
    delay: f64,
    surcharge: f64,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Prices {
    /// Of the design's unit of power, and of time.
    pub power: f64,
    pub time: f64,
    /// In power: that of a shifter, and more while they are too many.
    shifter: f64,
    relief: f32,
}

#[derive(Clone)]
pub struct Timing<'a> {
    timing_estimate: &'a TimingEstimate,
    circuit: &'a Circuit,
    is_per_block: bool,
    baseline: f64,
    side: f64,
    /// The delay of one step of the grid, and that of a signal's shifters with their detour.
    step_delay: f64,
    shifting: f64,
    operations: Vec<Vec<Operation>>,
    supplies: Journal<u8>,
    rises: Journal<bool>,
    block_delays: Journal<f64>,
    signal_delays: Journal<f64>,
    heads: Longest,
    totals: Staged<Totals>,
    pub(super) prices: Prices,
}

impl<'a> Timing<'a> {
    /// Under the `per-block` method, this also gives the blocks their first supplies.
    pub fn new(instance: &'a Instance, placement: &mut Placement) -> Option<Self> {
        let (timing_estimate, supplies) = instance
            .timing_estimate
            .as_ref()
            .zip(instance.supplies.as_ref())?;
        let circuit = &timing_estimate.circuit;
        let is_per_block = instance.problem.settings.voltage.method == Method::PerBlock;
        let operation = |block: usize, supply: usize| {
            let level = circuit.level_at(block, supplies.voltages[supply]);
            let level = circuit.levels[block][level.unwrap_or(0)];
            let chip = supplies.backgrounds[0];
            let taken = supplies.drawn(block, if is_per_block { chip } else { supply });
            let surcharge = if taken.is_finite() {
                level.power - taken * supplies.baseline
            } else {
                0.0
            };
            Operation {
                delay: level.delay,
                surcharge,
            }
        };
        let operations: Vec<Vec<Operation>> = (0..circuit.blocks())
            .map(|block| {
                (0..supplies.voltages.len())
                    .map(|supply| operation(block, supply))
                    .collect()
            })
            .collect();
        if is_per_block {
            for (block, voltage) in circuit
                .voltages(&timing_estimate.levels)
                .into_iter()
                .enumerate()
            {
                placement.supplies.set(
                    block,
                    supplies.voltages.partition_point(|&other| other < voltage) as u8,
                );
            }
        }
        let block_delays: Vec<f64> = operations
            .iter()
            .map(|operations| operations[0].delay)
            .collect();
        let signal_delays = Vec::from_iter(circuit.signals.iter().map(|signal| signal.delay));
        let side = f64::from(instance.side) * instance.grid.unit;
        let has_shifters =
            (instance.problem.power.as_ref()).is_some_and(|power| power.level_shifter.is_some());
        Some(Self {
            timing_estimate,
            circuit,
            is_per_block,
            baseline: supplies.baseline,
            side,
            step_delay: circuit.wire_delay * instance.grid.unit,
            shifting: if has_shifters {
                circuit.shifter_delay + DETOUR * side * circuit.wire_delay
            } else {
                0.0
            },
            supplies: Journal::new(vec![0; circuit.blocks()]),
            rises: Journal::new(vec![false; circuit.signals.len()]),
            heads: circuit.forward.longest(&block_delays, &signal_delays),
            block_delays: Journal::new(block_delays),
            signal_delays: Journal::new(signal_delays),
            totals: Staged::new(Totals {
                blocks: operations
                    .iter()
                    .map(|operations| operations[0].surcharge)
                    .sum(),
                ..Totals::default()
            }),
            operations,
            prices: Prices {
                shifter: timing_estimate.shifter_cost,
                ..Prices::default()
            },
        })
    }

    /// Whether the voltages are the cost's own, and not the representation's.
    #[inline]
    pub fn is_per_block(&self) -> bool {
        self.is_per_block
    }

    /// `power_price` is that of all the power at the chip voltage.
    pub fn reprice(&mut self, penalty_weight: f32, energy: f32, power_price: f32) {
        let Circuit {
            cycle_time,
            wire_delay,
            shifter_power,
            ..
        } = *self.circuit;
        let TimingEstimate {
            capacity,
            elasticity,
            ..
        } = *self.timing_estimate;
        // Shifters are rationed through the price of power, so that is never quite 0.
        let power = f64::from(power_price.max(0.1 * energy)) / self.baseline;
        let by_power = POWER_GUARD * elasticity * power * self.baseline / cycle_time;
        let by_wire =
            WIRE_GUARD * f64::from(energy) / (self.side * wire_delay).max(1e-3 * cycle_time);
        let shifter = match self.totals.now.shifters > capacity {
            true => (self.prices.shifter * SHIFTER_PRICE_RISE)
                .max(FIRST_SHIFTER_PRICE * self.baseline / capacity.max(1) as f64)
                .min(HIGHEST_SHIFTER_PRICE * self.baseline),
            false => self.prices.shifter * SHIFTER_PRICE_FALL,
        };
        self.prices = Prices {
            power,
            time: f64::from(penalty_weight) * by_power.max(by_wire),
            shifter: shifter.max(shifter_power),
            relief: RELIEF * energy,
        };
    }

    /// The power beyond what the representation counts, as a share of that at the chip voltage.
    pub fn surcharge(&self) -> f32 {
        let Totals {
            blocks, shifters, ..
        } = self.totals.now;
        ((blocks + shifters as f64 * self.circuit.shifter_power) / self.baseline) as f32
    }

    /// The cost of the lateness as of the last commit.
    #[inline]
    pub fn penalty(&self) -> f32 {
        (self.prices.time * self.totals.committed.lateness) as f32
    }

    /// The part of the penalty that a move is given in advance, and then charged for.
    #[inline]
    pub fn headroom(&self) -> f32 {
        self.penalty().min(self.prices.relief)
    }

    /// 0 exactly if the cycle time is met and the shifters are expected to fit. It is below 1, so
    /// that it counts for less than any overflow.
    pub fn fault(&self) -> f64 {
        let Totals {
            shifters, lateness, ..
        } = self.totals.now;
        let crowding =
            shifters.saturating_sub(self.timing_estimate.capacity) as f64 / shifters.max(1) as f64;
        let fault = lateness / self.circuit.cycle_time + crowding;
        fault / (1.0 + fault)
    }

    /// Follows the changes in the placement's journals, and returns their cost with the headroom.
    pub fn change(&mut self, placement: &Placement) -> f32 {
        self.follow_supplies(placement);
        self.follow_paths(placement);
        self.price_of_change()
    }

    /// Whether [`change`](Self::change) is at most `limit`.
    #[inline]
    pub fn is_within(&mut self, placement: &Placement, limit: f32) -> bool {
        self.follow_supplies(placement);
        if self.price_of_change() - self.penalty() > limit {
            return false;
        }
        self.follow_paths(placement);
        self.price_of_change() <= limit
    }

    #[inline]
    fn price_of_change(&self) -> f32 {
        let Staged { now, committed } = self.totals;
        let shifters = now.shifters as f64 - committed.shifters as f64;
        let power = now.blocks - committed.blocks + self.prices.shifter * shifters;
        (self.prices.power * power + self.prices.time * (now.lateness - committed.lateness)) as f32
            + self.headroom()
    }

    #[inline]
    fn follow_supplies(&mut self, placement: &Placement) {
        let totals = &mut self.totals.now;
        for (block, _) in placement.supplies.changes() {
            let [old, new] = [self.supplies[block], placement.supplies[block]]
                .map(|supply| self.operations[block][usize::from(supply)]);
            totals.blocks += new.surcharge - old.surcharge;
            self.supplies.set(block, placement.supplies[block]);
            self.block_delays.set(block, new.delay);
            for link in self.circuit.links(block) {
                let Signal { from, to, bits, .. } = self.circuit.signals[link.signal];
                let rises = placement.supplies[from.index()] < placement.supplies[to.index()];
                if rises != self.rises[link.signal] {
                    self.rises.set(link.signal, rises);
                    match rises {
                        true => totals.shifters += u64::from(bits),
                        false => totals.shifters -= u64::from(bits),
                    }
                }
            }
        }
    }

    #[inline]
    fn follow_paths(&mut self, placement: &Placement) {
        let Circuit {
            forward,
            cycle_time,
            ..
        } = self.circuit;
        if cycle_time.is_infinite() {
            return;
        }
        for (block, _) in self.supplies.changes() {
            self.heads.touch_block(forward, block);
        }
        let moved = placement.places.changes().map(|(block, _)| block);
        for block in moved.chain(self.supplies.changes().map(|(block, _)| block)) {
            for link in self.circuit.links(block) {
                let shifting = if self.rises[link.signal] {
                    self.shifting
                } else {
                    0.0
                };
                let new = link.delay + self.wire_delay(placement, block, link.other) + shifting;
                let old = self.signal_delays[link.signal];
                if new != old {
                    self.signal_delays.set(link.signal, new);
                    self.heads.touch_signal(forward, link.signal, old, new);
                }
            }
        }
        self.heads
            .update(forward, &self.block_delays, &self.signal_delays);
        self.totals.now.lateness =
            (self.heads.before(forward.end()) - cycle_time * (1.0 + 1e-9)).max(0.0);
    }

    #[inline]
    fn wire_delay(&self, placement: &Placement, from: usize, to: usize) -> f64 {
        let ([x, y], [u, v]) = (placement.places[from].centre, placement.places[to].centre);
        self.step_delay * (f64::from(x.abs_diff(u)) + f64::from(y.abs_diff(v)))
    }

    /// The choice of voltages for the blocks where they are now.
    pub(super) fn task(&self, placement: &Placement) -> Task<'a> {
        let delays = |signal: &Signal| {
            let wire =
                signal.delay + self.wire_delay(placement, signal.from.index(), signal.to.index());
            [wire, wire + self.shifting]
        };
        Task {
            delays: self.circuit.signals.iter().map(delays).collect(),
            shifter_cost: self.prices.shifter,
            ..Task::new(self.circuit, [])
        }
    }

    #[inline]
    pub fn commit(&mut self) {
        self.supplies.commit();
        self.rises.commit();
        self.block_delays.commit();
        self.signal_delays.commit();
        self.heads.commit();
        self.totals.commit();
    }

    #[inline]
    pub fn undo(&mut self) {
        self.supplies.undo();
        self.rises.undo();
        self.block_delays.undo();
        self.signal_delays.undo();
        self.heads.undo();
        self.totals.undo();
    }
}
