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
    /// The shifters for which there is no room, or none beside the vias.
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
    matches!(Scope::of(violation), Scope::Timing | Scope::Heat)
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
            lateness: lateness(TimingAnalysis::new(problem, floorplan).as_ref()),
        };
    };
    let mut outline = floorplan.outline;
    // The bins of a vast die are far apart, so a row of cells may gain nothing.
    let mut least_growth = 1e-3;
    let mut dies = loop {
        let die = |die| Die::new(problem, power, floorplan, &signals, die, outline);
        let dies = Vec::from_iter((0..problem.dies()).filter_map(die));
        let missing = dies.iter().map(|die| die.missing).max().unwrap_or(0);
        if missing == 0 || !is_free {
            break dies;
        }
        outline.width = outline.width.max(cell.width);
        let rows = (missing as f64 / (outline.width / cell.width).floor()).ceil();
        outline.height += (rows * cell.height).max(least_growth * outline.height);
        outline.width = outline.width.max(bins::least_pitch(outline));
        least_growth = (1.5 * least_growth).min(1.0);
    };
    let mut best: Option<(f64, Vec<LevelShifter>)> = None;
    for _ in 0..=RETRIES {
        let cells = |die: &Die| die.cells(power, floorplan, outline);
        floorplan.level_shifters = dies.iter().flat_map(cells).collect();
        let analysis = TimingAnalysis::new(problem, floorplan);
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
        for die in &mut dies {
            for (demand, &signal) in die.demands.iter_mut().zip(&die.signals) {
                demand.urgency *= if suffers[signal] { FAVOUR } else { 1.0 };
            }
        }
    }
    let lateness;
    (lateness, floorplan.level_shifters) = best.expect("there was a first try");
    if is_free {
        floorplan.outline = problem.settings.aspects.outline_around(extent(floorplan));
    }
    let missing = dies.iter().map(|die| die.missing).sum::<u64>();
    Fit {
        missing: missing + in_the_way_of_vias(problem, floorplan, cell),
        lateness,
    }
}

/// The number of shifters that the whitespace of a floorplan without any holds; any number without
/// a cell.
pub fn capacity(problem: &Problem, floorplan: &Floorplan) -> u64 {
    let Some(cell) = problem.power.as_ref().and_then(|power| power.level_shifter) else {
        return u64::MAX;
    };
    let on_die = |(die, spare): (usize, f64)| {
        let bins = bins_in(problem, floorplan, die, floorplan.outline, cell);
        (bins.iter().map(|bin| bin.capacity).sum::<u64>()).min(spare as u64)
    };
    let spares = cells_beside_vias(problem, floorplan, cell);
    spares.into_iter().enumerate().map(on_die).sum()
}

/// For each die, how many more shifters its vias leave area for. It is negative if there are too many.
fn cells_beside_vias(problem: &Problem, floorplan: &Floorplan, cell: ShifterCell) -> Vec<f64> {
    if !problem.vias_take_room() {
        return vec![f64::INFINITY; problem.dies()];
    }
    (floorplan.via_rooms(problem).iter())
        .map(|room| ((room.whitespace - room.needed) / (cell.width * cell.height) + 1e-6).floor())
        .collect()
}

fn in_the_way_of_vias(problem: &Problem, floorplan: &Floorplan, cell: ShifterCell) -> u64 {
    let excess = |(die, spare): (usize, f64)| {
        let placed = (floorplan.level_shifters.iter()).filter(|shifter| shifter.die == die);
        (-spare as u64).min(placed.count() as u64)
    };
    let spares = cells_beside_vias(problem, floorplan, cell);
    spares.into_iter().enumerate().map(excess).sum()
}

fn obstacles(problem: &Problem, floorplan: &Floorplan, die: usize) -> Vec<Rect> {
    let blocks = floorplan.blocks_on(die).map(|(_, block)| block.rect);
    blocks
        .chain(problem.constraints.keep_outs.iter().copied())
        .collect()
}

fn bins_in(
    problem: &Problem,
    floorplan: &Floorplan,
    die: usize,
    outline: Size,
    ShifterCell {
        width,
        height,
        anywhere,
        ..
    }: ShifterCell,
) -> Vec<Bin> {
    let islands = (floorplan.islands.iter().enumerate())
        .filter(|(_, island)| island.die == die && !anywhere)
        .map(|(index, island)| (index, island.rect));
    bins::bins_by_island(
        outline,
        &obstacles(problem, floorplan, die),
        &Vec::from_iter(islands),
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

/// The rising signals that end on one die, and the sites that it has for their shifters.
struct Die {
    signals: Vec<usize>,
    /// One for each signal, cut short by `missing` bits in all.
    demands: Vec<Demand>,
    missing: u64,
    bins: Vec<Bin>,
}

impl Die {
    /// `None` if none of the `rising` signals ends there.
    fn new(
        problem: &Problem,
        power: &PowerModel,
        floorplan: &Floorplan,
        rising: &[usize],
        die: usize,
        outline: Size,
    ) -> Option<Self> {
        let ends_here =
            |&index: &usize| floorplan.blocks[power.signals[index].to.index()].die == die;
        let signals = Vec::from_iter(rising.iter().copied().filter(ends_here));
        let cell = power.level_shifter.filter(|_| !signals.is_empty())?;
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
        let mut demands = Vec::from_iter(signals.iter().map(demand));
        let bins = bins_in(problem, floorplan, die, outline, cell);
        Some(Self {
            missing: ration(&mut demands, &bins),
            signals,
            demands,
            bins,
        })
    }

    fn cells(&self, power: &PowerModel, floorplan: &Floorplan, outline: Size) -> Vec<LevelShifter> {
        let shares = distribute(&self.demands, &self.bins, outline.width.max(outline.height));
        let (mut used, mut cells) = (vec![0; self.bins.len()], Vec::new());
        for (&signal, share) in self.signals.iter().zip(shares) {
            let Signal { from, to, .. } = power.signals[signal];
            for (bin, count) in share {
                cells.extend((used[bin]..used[bin] + count).map(|site| LevelShifter {
                    from: floorplan.blocks[from.index()].name.clone(),
                    to: floorplan.blocks[to.index()].name.clone(),
                    rect: self.bins[bin].site(site),
                    die: floorplan.blocks[to.index()].die,
                }));
                used[bin] += count;
            }
        }
        cells
    }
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
