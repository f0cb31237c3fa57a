//! Lee, Liu and Chang's assigner: delay-power curves propagated from the inputs, and traced back.
//!
//! It is optimal where each block drives at most one other. Elsewhere the paths through a common
//! block may disagree on its voltage, so a second pass holds such blocks at the first one's choice.

use crate::timing::circuit::{Link, Task};

/// Longer curves are thinned evenly, and then are no longer exact.
const MOST_POINTS: usize = 256;

/// A way to run a block and all that feeds it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Point {
    pub delay: f64,
    pub power: f64,
}

/// Points by rising delay and falling power.
type Curve = Vec<Point>;

pub fn assign(task: &Task) -> Vec<usize> {
    let first = trace_back(task, &propagate(task, |_| None));
    let is_common = |block: usize| fan_out(task, block) > 1;
    trace_back(
        task,
        &propagate(task, |block| is_common(block).then_some(first[block])),
    )
}

fn is_feed(task: &Task, link: &Link) -> bool {
    !task.circuit.signals[link.signal].registered
}

fn fan_out(task: &Task, block: usize) -> usize {
    task.circuit.outputs[block]
        .iter()
        .filter(|link| is_feed(task, link))
        .count()
}

/// A curve for each level of each block: the paper's clusters. `held` may restrict a block to one.
pub(super) fn propagate(task: &Task, held: impl Fn(usize) -> Option<usize>) -> Vec<Vec<Curve>> {
    let circuit = task.circuit;
    let mut curves = vec![Vec::new(); circuit.blocks()];
    for block in circuit.forward.blocks() {
        curves[block] = (circuit.levels[block].iter().enumerate())
            .map(|(index, level)| {
                if held(block).is_some_and(|held| held != index) {
                    return Curve::new();
                }
                let own = vec![Point {
                    delay: 0.0,
                    power: task.costs[block][index],
                }];
                let mut curve = (circuit.inputs[block]
                    .iter()
                    .filter(|link| is_feed(task, link)))
                .map(|link| joint_curve(task, link, &curves[link.other], level.voltage))
                .fold(own, |merged, joint| merge(&merged, &joint));
                curve
                    .iter_mut()
                    .for_each(|point| point.delay += level.delay);
                curve
            })
            .collect();
    }
    curves
}

/// The source's curves as a sink at `voltage` sees them. A source's power is shared among its sinks.
fn joint_curve(task: &Task, link: &Link, source: &[Curve], voltage: f64) -> Curve {
    let share = 1.0 / fan_out(task, link.other) as f64;
    let mut points = Vec::new();
    for (curve, level) in source.iter().zip(&task.circuit.levels[link.other]) {
        let delay = task.delay(link.signal, level.voltage, voltage);
        let shifters = if level.voltage < voltage {
            link.bits * task.shifter_cost
        } else {
            0.0
        };
        points.extend(curve.iter().map(|point| Point {
            delay: point.delay + delay,
            power: point.power * share + shifters,
        }));
    }
    prune(points)
}

/// Each point of one curve, with the cheapest of the other that is no slower.
fn merge(first: &[Point], second: &[Point]) -> Curve {
    let paired = |own: &[Point], other: &[Point]| -> Curve {
        let pair = |point: &Point| {
            Some(Point {
                power: point.power + cheapest_within(other, point.delay)?.power,
                ..*point
            })
        };
        own.iter().filter_map(pair).collect()
    };
    prune([paired(first, second), paired(second, first)].concat())
}

fn cheapest_within(curve: &[Point], delay: f64) -> Option<&Point> {
    curve[..curve.partition_point(|point| point.delay <= delay)].last()
}

fn prune(mut points: Vec<Point>) -> Curve {
    points.sort_by(|a, b| {
        a.delay
            .total_cmp(&b.delay)
            .then(a.power.total_cmp(&b.power))
    });
    points.dedup_by(|next, kept| next.power >= kept.power);
    if points.len() <= MOST_POINTS {
        return points;
    }
    (0..MOST_POINTS)
        .map(|i| points[i * (points.len() - 1) / (MOST_POINTS - 1)])
        .collect()
}

/// From the outputs back, each block takes its cheapest point that is in time for all its sinks.
fn trace_back(task: &Task, curves: &[Vec<Curve>]) -> Vec<usize> {
    let circuit = task.circuit;
    let mut levels = circuit.fastest();
    let mut latest_start = vec![0.0; circuit.blocks()];
    for block in circuit.forward.blocks().rev() {
        let judge = |(index, curve): (usize, &Curve)| {
            let own = circuit.levels[block][index];
            let (mut required, mut shifters) = (task.limit, 0.0);
            for link in &circuit.outputs[block] {
                let sink = circuit.levels[link.other][levels[link.other]].voltage;
                let needed = if is_feed(task, link) {
                    latest_start[link.other]
                } else {
                    task.limit
                };
                required = required.min(needed - task.delay(link.signal, own.voltage, sink));
                shifters += if own.voltage < sink {
                    link.bits * task.shifter_cost
                } else {
                    0.0
                };
            }
            let point = cheapest_within(curve, required).or(curve.first())?;
            Some((
                (point.delay - required).max(0.0),
                point.power + shifters,
                index,
                required - own.delay,
            ))
        };
        let best = (curves[block].iter().enumerate().filter_map(judge))
            .min_by(|a, b| a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1)));
        (_, _, levels[block], latest_start[block]) = best.expect("some level has a curve");
    }
    levels
}
