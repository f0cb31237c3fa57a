//! The Pareto front of power against wirelength, one for each design.

use std::collections::{BTreeMap, BTreeSet};
use std::io;

use super::names::ShortNames;
use super::outcomes::Outcomes;
use super::trends::{colour, second_axis};
use crate::formats::sweep::Sweep;
use crate::render::chart::{Chart, Series, Trace, charts_svg};
use crate::render::figures::count;
use crate::render::palette::INK;

/// Of a larger sweep, only an even sample of the runs behind the front is drawn.
const MOST_DRAWN: usize = 1000;

#[derive(Clone, Copy, Debug, PartialEq)]
struct Point {
    run: usize,
    hpwl: f64,
    power: f64,
}

#[derive(Default)]
struct Scatter {
    /// The points that no other matches in both figures, by rising wirelength.
    front: Vec<Point>,
    sample: Vec<Point>,
}

impl Scatter {
    fn offer(&mut self, new: Point) {
        let matches = |a: &Point, b: &Point| a.hpwl <= b.hpwl && a.power <= b.power;
        if !self.front.iter().any(|old| matches(old, &new)) {
            self.front.retain(|old| !matches(&new, old));
            let place = self.front.partition_point(|old| old.hpwl < new.hpwl);
            self.front.insert(place, new);
        }
    }
}

pub struct Fronts<'a> {
    sweep: &'a Sweep,
    design_axis: Option<usize>,
    /// By the position on that axis.
    scatters: BTreeMap<usize, Scatter>,
}

impl<'a> Fronts<'a> {
    pub fn new(sweep: &'a Sweep, outcomes: &Outcomes) -> io::Result<Self> {
        let design_axis = sweep.axes.iter().position(|axis| axis.is_design());
        let stride = sweep.runs().div_ceil(MOST_DRAWN);
        let mut scatters = BTreeMap::<_, Scatter>::new();
        outcomes.each(|run, outcome| {
            if let [Some(hpwl), Some(power)] =
                ["hpwl", "power"].map(|name| outcome.valid_figure(name))
            {
                let design = design_axis.map_or(0, |axis| sweep.position(run, axis));
                let (scatter, point) = (
                    scatters.entry(design).or_default(),
                    Point { run, hpwl, power },
                );
                scatter.offer(point);
                scatter.sample.extend((run % stride == 0).then_some(point));
            }
            Ok(())
        })?;
        Ok(Self {
            sweep,
            design_axis,
            scatters,
        })
    }

    /// The runs that are on a front.
    pub fn runs(&self) -> BTreeSet<usize> {
        let points = self.scatters.values().flat_map(|scatter| &scatter.front);
        points.map(|point| point.run).collect()
    }

    /// The picture, unless no run has a power.
    pub fn svg(&self) -> Option<String> {
        let charts = self
            .scatters
            .iter()
            .map(|(&design, scatter)| self.chart(design, scatter));
        let charts = Vec::from_iter(charts);
        let subtitle = "power against wirelength, with a dot for each run";
        (!charts.is_empty()).then(|| charts_svg(&self.sweep.name, subtitle, &charts))
    }

    fn chart(&self, design: usize, scatter: &Scatter) -> Chart {
        let sweep = self.sweep;
        let place = |point: &Point| (point.hpwl, point.power);
        let mut series = vec![Series {
            name: "Pareto front".to_owned(),
            ..Series::new(INK, Trace::Line, scatter.front.iter().map(place))
        }];
        let axis = second_axis(sweep, self.design_axis.unwrap_or(usize::MAX));
        let groups = axis.map_or(1, |axis| sweep.axes[axis].count());
        let behind = scatter
            .sample
            .iter()
            .filter(|point| !scatter.front.contains(point));
        let points = Vec::from_iter(behind.chain(&scatter.front));
        series.extend((0..groups).map(|group| {
            let belongs =
                |point: &&Point| axis.is_none_or(|axis| sweep.position(point.run, axis) == group);
            let own = points.iter().copied().filter(belongs).map(place);
            Series {
                name: axis.map_or_else(String::new, |axis| {
                    ShortNames::new(&sweep.axes[axis]).caption(group)
                }),
                ..Series::new(colour(group, groups), Trace::Dots, own)
            }
        }));
        Chart {
            title: "power".to_owned(),
            note: match self.design_axis {
                Some(axis) => ShortNames::new(&sweep.axes[axis]).at(design),
                None => format!("{} on the front", count(scatter.front.len(), "run")),
            },
            x_label: "hpwl".to_owned(),
            series,
            ..Chart::default()
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    #[test]
    fn the_front_is_the_points_that_none_beats() {
        let mut dice = ChaCha8Rng::seed_from_u64(1);
        for _ in 0..200 {
            let pairs =
                Vec::from_iter((0..20).map(|_| (dice.random_range(0..9), dice.random_range(0..9))));
            let mut scatter = Scatter::default();
            for (run, &(hpwl, power)) in pairs.iter().enumerate() {
                scatter.offer(Point {
                    run,
                    hpwl: f64::from(hpwl),
                    power: f64::from(power),
                });
            }
            let mut expected = pairs.clone();
            expected.retain(|p| !pairs.iter().any(|q| q != p && q.0 <= p.0 && q.1 <= p.1));
            expected.sort_unstable();
            expected.dedup();
            assert_eq!(
                Vec::from_iter(scatter.front.iter().map(|point| pairs[point.run])),
                expected
            );
        }
    }
}
