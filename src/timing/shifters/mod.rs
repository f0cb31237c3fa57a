//! Placing the level shifters that a floorplan's voltages call for.

mod bins;
mod matching;
mod room;
#[cfg(test)]
mod tests;

use self::bins::Bin;
use self::matching::{Demand, distribute, ration};
pub use self::room::{make_room, reserve_channels};
use crate::floorplan::Violation;
use crate::floorplan::{Floorplan, LevelShifter, TimingAnalysis};
use crate::model::{PowerModel, Problem, Rect, ShifterCell, Signal, Size};
use crate::result::Scope;

/// How often the shifters are placed again in favour of late signals, and by what factor.
const RETRIES: usize = 3;
const FAVOUR: f64 = 8.0;

/// How far a floorplan is from having its shifters and meeting its cycle time. Less is better.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub struct Fit {
    /// The shifters for which there is no room.
    pub missing: u64,
    /// The time by which the cycle time is missed.
    pub lateness: f64,
}

impl Fit {
    pub fn holds(&self) -> bool {
        *self == Self::default()
    }
}

/// Whether the violation is one of those that a [`Fit`] measures, and other voltages may repair.
pub fn depends_on_voltages(violation: &Violation) -> bool {
    Scope::of(violation) == Scope::Timing
}

/// Takes the level shifters out, and the room that a free outline had gained for them.
pub fn remove_shifters(problem: &Problem, floorplan: &mut Floorplan) {
    let is_free = problem.fixed_outline().is_none();
    if !std::mem::take(&mut floorplan.level_shifters).is_empty() && is_free {
        floorplan.outline = problem.settings.aspects.outline_around(extent(floorplan));
    }
}

/// Replaces the floorplan's shifters by those that its voltages need. No block moves or changes its
/// voltage; a free outline grows if its whitespace is too little.
pub fn place_shifters(problem: &Problem, floorplan: &mut Floorplan) -> Fit {
    remove_shifters(problem, floorplan);
    let is_free = problem.fixed_outline().is_none();
    let Some(power) = &problem.power else {
        return Fit::default();
    };
    let signals = rising_signals(power, floorplan);
    let Some(cell) = power.level_shifter.filter(|_| !signals.is_empty()) else {
        return Fit {
            missing: 0,
            lateness: lateness(TimingAnalysis::new(power, floorplan).as_ref()),
        };
    };
    let mut die = floorplan.outline;
    // The bins of a vast die are far apart, so a row of cells may gain nothing.
    let mut least_growth = 1e-3;
    let (bins, mut demands, missing) = loop {
        let bins = bins_in(problem, floorplan, die, cell);
        let mut demands = demands(power, floorplan, &signals);
        let missing = ration(&mut demands, &bins);
        if missing == 0 || !is_free {
            break (bins, demands, missing);
        }
        die.width = die.width.max(cell.width);
        let rows = (missing as f64 / (die.width / cell.width).floor()).ceil();
        die.height += (rows * cell.height).max(least_growth * die.height);
        least_growth = (1.5 * least_growth).min(1.0);
    };
    let mut best: Option<(f64, Vec<LevelShifter>)> = None;
    for _ in 0..=RETRIES {
        let shares = distribute(&demands, &bins, die.width.max(die.height));
        floorplan.level_shifters = cells(power, floorplan, &signals, &shares, &bins);
        let analysis = TimingAnalysis::new(power, floorplan);
        let late = lateness(analysis.as_ref());
        if best.as_ref().is_none_or(|best| late < best.0) {
            best = Some((late, floorplan.level_shifters.clone()));
        }
        let suffers = analysis
            .filter(|_| late > 0.0)
            .map(|analysis| late_by_detour(power, &analysis));
        let Some(suffers) = suffers.filter(|suffers| suffers.contains(&true)) else {
            break;
        };
        for (demand, &signal) in demands.iter_mut().zip(&signals) {
            demand.urgency *= if suffers[signal] { FAVOUR } else { 1.0 };
        }
    }
    let lateness;
    (lateness, floorplan.level_shifters) = best.expect("there was a first try");
    if is_free {
        floorplan.outline = problem.settings.aspects.outline_around(extent(floorplan));
    }
    Fit { missing, lateness }
}

/// The number of shifters that the floorplan's whitespace holds; any number without a cell.
pub fn capacity(problem: &Problem, floorplan: &Floorplan) -> u64 {
    let cell = problem.power.as_ref().and_then(|power| power.level_shifter);
    cell.map_or(u64::MAX, |cell| {
        bins_in(problem, floorplan, floorplan.outline, cell)
            .iter()
            .map(|bin| bin.capacity)
            .sum()
    })
}

fn obstacles(problem: &Problem, floorplan: &Floorplan) -> Vec<Rect> {
    let blocks = floorplan.blocks.iter().map(|block| block.rect);
    blocks
        .chain(problem.constraints.keep_outs.iter().copied())
        .collect()
}

fn bins_in(
    problem: &Problem,
    floorplan: &Floorplan,
    die: Size,
    ShifterCell {
        width,
        height,
        anywhere,
        ..
    }: ShifterCell,
) -> Vec<Bin> {
    let islands = floorplan.islands.iter().filter(|_| !anywhere);
    let islands: Vec<Rect> = islands.map(|island| island.rect).collect();
    bins::bins_by_island(
        die,
        &obstacles(problem, floorplan),
        &islands,
        Size { width, height },
    )
}

fn rising_signals(power: &PowerModel, floorplan: &Floorplan) -> Vec<usize> {
    let rises = |&index: &usize| {
        let Signal { from, to, .. } = power.signals[index];
        floorplan.blocks[from.index()].voltage < floorplan.blocks[to.index()].voltage
    };
    (0..power.signals.len()).filter(rises).collect()
}

fn demands(power: &PowerModel, floorplan: &Floorplan, signals: &[usize]) -> Vec<Demand> {
    let demand = |&index: &usize| {
        let signal = power.signals[index];
        let [source, sink] =
            [signal.from, signal.to].map(|end| floorplan.blocks[end.index()].rect.centre());
        Demand {
            source,
            sink,
            bits: signal.bits.into(),
            urgency: 1.0,
            hosts: floorplan.shifter_hosts(&signal),
        }
    };
    signals.iter().map(demand).collect()
}

fn cells(
    power: &PowerModel,
    floorplan: &Floorplan,
    signals: &[usize],
    shares: &[Vec<(usize, u64)>],
    bins: &[Bin],
) -> Vec<LevelShifter> {
    let (mut used, mut cells) = (vec![0; bins.len()], Vec::new());
    for (&signal, share) in signals.iter().zip(shares) {
        let Signal { from, to, .. } = power.signals[signal];
        for &(bin, count) in share {
            cells.extend((used[bin]..used[bin] + count).map(|site| LevelShifter {
                from: floorplan.blocks[from.index()].name.clone(),
                to: floorplan.blocks[to.index()].name.clone(),
                rect: bins[bin].site(site),
                die: floorplan.blocks[to.index()].die,
            }));
            used[bin] += count;
        }
    }
    cells
}

/// What rounding alone can cause counts as none.
fn lateness(analysis: Option<&TimingAnalysis>) -> f64 {
    analysis.map_or(0.0, |analysis| {
        (analysis.arrivals.critical_delay - analysis.cycle_time * (1.0 + 1e-8)).max(0.0)
    })
}

/// For each signal, whether it goes out of its way and is on a late path.
fn late_by_detour(power: &PowerModel, analysis: &TimingAnalysis) -> Vec<bool> {
    (analysis.routes.iter().zip(analysis.signal_slacks(power)))
        .map(|(route, slack)| route.detour > 1e-9 * route.length && slack < 0.0)
        .collect()
}

/// The size of a free outline.
fn extent(floorplan: &Floorplan) -> Size {
    let blocks = floorplan.blocks.iter().map(|block| block.rect);
    let islands = floorplan.islands.iter().map(|island| island.rect);
    let shifters = floorplan.level_shifters.iter().map(|shifter| shifter.rect);
    (blocks.chain(islands).chain(shifters)).fold(Size::default(), |size, rect| Size {
        width: size.width.max(rect.right()),
        height: size.height.max(rect.top()),
    })
}
