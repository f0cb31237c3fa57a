//! Moving whitespace to where shifters need it (after Yu, Dong, Goto and Chen).
//!
//! A block slides just far enough that the gap behind it holds one more line of shifters. Where that
//! is not enough, refinement is asked for a channel.

use super::{Fit, late_by_detour, obstacles, place_shifters, rising_signals};
use crate::floorplan::{Floorplan, TimingAnalysis};
use crate::model::{PowerModel, Problem, Rect, Signal};
use crate::result::Scope;

/// The most slides that are tried. Each places all shifters anew.
const TRIALS: usize = 40;
/// The most channels that are set aside at once.
const CHANNELS: usize = 4;

/// Slides blocks for as long as that improves `fit`, which is that of the floorplan's shifters.
pub fn make_room(problem: &Problem, floorplan: &mut Floorplan, mut fit: Fit) -> Fit {
    let Some((power, cell)) =
        (problem.power.as_ref()).and_then(|power| Some((power, power.level_shifter?)))
    else {
        return fit;
    };
    let mut trials = 0;
    for block in needy_blocks(problem, power, floorplan, fit) {
        for (axis, sign) in [(0, 1.0), (0, -1.0), (1, 1.0), (1, -1.0)] {
            if fit.holds() || trials == TRIALS {
                return fit;
            }
            let gap = |sign| gap(problem, floorplan, block, axis, sign);
            let line = [cell.width, cell.height][axis];
            let step = line - (gap(-sign) + 1e-9 * line) % line + 1e-9 * line;
            if step > gap(sign) {
                continue;
            }
            trials += 1;
            let mut trial = floorplan.clone();
            let Rect { x, y, .. } = &mut trial.blocks[block].rect;
            *[x, y][axis] += sign * step;
            let found = place_shifters(problem, &mut trial);
            if found < fit && Scope::Placement.check(problem, &trial).is_empty() {
                (*floorplan, fit) = (trial, found);
            }
        }
    }
    fit
}

/// Sets a channel aside beside the sink of each of the signals that suffer most, as a halo that is one
/// shifter wide and lies across the signal's way. Returns whether any halo grew.
pub fn reserve_channels(problem: &mut Problem, floorplan: &Floorplan, fit: Fit) -> bool {
    let Some((power, cell)) =
        (problem.power.as_ref()).and_then(|power| Some((power, power.level_shifter?)))
    else {
        return false;
    };
    let needy = needy_signals(problem, power, floorplan, fit);
    let constraints = &mut problem.constraints;
    let abutting = Vec::from_iter(constraints.abut_rules().flat_map(|rule| rule.blocks));
    let mut reserved = 0;
    for signal in needy {
        let Signal { from, to, .. } = power.signals[signal];
        let [source, sink] = [from, to].map(|end| floorplan.blocks[end.index()].rect.centre());
        let axis = usize::from((source.y - sink.y).abs() > (source.x - sink.x).abs());
        let (mut halo, width) = (constraints.halo_of(to), [cell.width, cell.height][axis]);
        let may_part = !constraints.is_fixed(to.index()) && !abutting.contains(&to.index());
        if may_part && halo[axis] < width && reserved < CHANNELS {
            halo[axis] = width;
            constraints.blocks.entry(to).or_default().halo = Some(halo);
            reserved += 1;
        }
    }
    reserved > 0
}

/// The rising signals that are late by a detour, or all if shifters are missing; the longest detours first.
fn needy_signals(
    problem: &Problem,
    power: &PowerModel,
    floorplan: &Floorplan,
    fit: Fit,
) -> Vec<usize> {
    let mut signals = rising_signals(power, floorplan);
    if let Some(analysis) = TimingAnalysis::new(problem, floorplan) {
        let suffers = late_by_detour(power, &analysis);
        signals.retain(|&signal| fit.missing > 0 || suffers[signal]);
        signals.sort_by(|&a, &b| {
            analysis.routes[b]
                .detour
                .total_cmp(&analysis.routes[a].detour)
        });
    }
    signals
}

/// The ends of the signals that suffer; if shifters are missing, then all other blocks too.
fn needy_blocks(
    problem: &Problem,
    power: &PowerModel,
    floorplan: &Floorplan,
    fit: Fit,
) -> Vec<usize> {
    let ends = needy_signals(problem, power, floorplan, fit)
        .into_iter()
        .flat_map(|signal| [power.signals[signal].to, power.signals[signal].from]);
    let others = (0..floorplan.blocks.len()).filter(|_| fit.missing > 0);
    let mut is_listed = vec![false; floorplan.blocks.len()];
    (ends.map(|end| end.index()).chain(others))
        .filter(|&block| !std::mem::replace(&mut is_listed[block], true))
        .collect()
}

/// How far the block can go along `axis`, forwards or backwards by `sign`.
fn gap(problem: &Problem, floorplan: &Floorplan, block: usize, axis: usize, sign: f64) -> f64 {
    let span = |rect: &Rect, axis: usize| [[rect.x, rect.right()], [rect.y, rect.top()]][axis];
    let own = floorplan.blocks[block].rect;
    let ([low, high], [near, far]) = (span(&own, axis), span(&own, 1 - axis));
    let slack = 1e-9 * (high - low);
    let to_edge = if sign > 0.0 {
        span(&floorplan.die(), axis)[1] - high
    } else {
        low
    };
    (obstacles(problem, floorplan, floorplan.blocks[block].die).iter())
        .filter(|rect| {
            span(rect, 1 - axis)[0] < far - slack && span(rect, 1 - axis)[1] > near + slack
        })
        .map(|rect| {
            if sign > 0.0 {
                span(rect, axis)[0] - high
            } else {
                low - span(rect, axis)[1]
            }
        })
        .filter(|&gap| gap > -slack)
        .fold(to_edge, f64::min)
        .max(0.0)
}
