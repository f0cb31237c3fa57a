//! The signals between blocks, each with the part of the cycle that its wire may not use.

use super::design::{Design, ROUNDING, sum};
use super::lowest::Reference;
use super::{BlockSignal, slack, wires};
use crate::gates::timing::{Crossing, Delay, NO_PATH};

/// Shares the slack: first what the reference needs, then shifters that may be needed, then wire.
pub fn budgeted(
    design: &Design,
    reference: &Reference,
    allowed: &[Vec<usize>],
) -> Vec<BlockSignal> {
    let (delays, mut budgets) = (&reference.delays, reference.budgets.clone());
    let cycle = design.clocks.cycle;
    let may_rise = |from: usize, to: usize| allowed[from].first() < allowed[to].last();
    let caps = design.each_crossing(|own| {
        wires::greatest_need(design, may_rise(own.from as usize, own.to as usize))
    });
    let with_shifters = sum(&design.shifters(may_rise), &wires::allowances(design));
    for goals in [&reference.needs, &with_shifters, &caps] {
        let goals = (goals.iter().zip(&caps)).map(|(goal, cap)| goal.min(*cap).min(cycle));
        slack::share(design, delays, &mut budgets, &Vec::from_iter(goals));
    }
    let lengths = design.analyse(delays, &budgets).through_crossings();
    let delay = |own: usize| {
        let budget = budgets[own];
        // A budget that a shifter fills exactly must still hold it after rounding.
        let latest = cycle - budget - if budget > 0.0 { ROUNDING } else { 0.0 };
        match budget >= caps[own] {
            true => latest.min(lengths[own] - budget),
            false => latest,
        }
    };
    signals(design, delays, delay)
}

/// Without a clock, a signal's delay is the longest path through it.
pub fn unbudgeted(design: &Design, delays: &[Delay]) -> Vec<BlockSignal> {
    let no_wires = design.each_crossing(|_| 0.0);
    let lengths = design.analyse(delays, &no_wires).through_crossings();
    signals(design, delays, |own| lengths[own])
}

fn signals(design: &Design, delays: &[Delay], delay: impl Fn(usize) -> f64) -> Vec<BlockSignal> {
    let signal = |Crossing { from, to, bits }, delay: f64| BlockSignal {
        from,
        to,
        bits,
        delay: delay.max(0.0),
    };
    let crossings = design.graph.crossings.iter().enumerate();
    let mut signals = Vec::from_iter(crossings.map(|(index, &own)| signal(own, delay(index))));
    let cut = design.each_crossing(|_| NO_PATH);
    let inner = design.analyse(delays, &cut).through_blocks(design.blocks);
    let cycle = Some(design.clocks.cycle).filter(|&cycle| cycle > 0.0);
    for (block, &(length, _)) in (0..).zip(&inner).filter(|(_, own)| own.0 > NO_PATH) {
        let (from, to, bits) = (block, block, 1);
        // It may be over by rounding alone.
        signals.push(signal(
            Crossing { from, to, bits },
            length.min(cycle.unwrap_or(length)),
        ));
    }
    signals.sort_by_key(|signal| (signal.from, signal.to));
    signals
}
