//! The Pareto front of power against wirelength, one for each design and number of islands.

use std::collections::{BTreeMap, BTreeSet};
use std::io;

use super::measures::Measures;
use super::names::{captions, design_of, is_design};
use super::outcomes::Outcomes;
use crate::formats::sweep::{Axis, Sweep};
use crate::render::Sheet;
use crate::render::chart::{Chart, Series, Trace, chart_sheet};
use crate::render::palette::series_colour;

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
    /// The runs with just the figures of one of those.
    ties: Vec<Point>,
    sample: Vec<Point>,
}

impl Scatter {
    fn offer(&mut self, new: Point) {
        let matches = |a: &Point, b: &Point| a.hpwl <= b.hpwl && a.power <= b.power;
        if let Some(old) = self.front.iter().find(|old| matches(old, &new)) {
            self.ties.extend(matches(&new, old).then_some(new));
        } else {
            self.front.retain(|old| !matches(&new, old));
            self.ties.retain(|old| !matches(&new, old));
            let place = self.front.partition_point(|old| old.hpwl < new.hpwl);
            self.front.insert(place, new);
        }
    }
}

fn is_island_count(axis: &Axis) -> bool {
    axis.key == "voltage.islands"
}

pub struct Fronts<'a> {
    sweep: &'a Sweep,
    islands_axis: Option<usize>,
    /// By their [`Fronts::group`].
    scatters: BTreeMap<(usize, usize), Scatter>,
}

impl<'a> Fronts<'a> {
    pub fn new(sweep: &'a Sweep, outcomes: &Outcomes) -> io::Result<Self> {
        let mut fronts = Self {
            sweep,
            islands_axis: sweep.axes.iter().position(is_island_count),
            scatters: BTreeMap::new(),
        };
        let stride = sweep.runs().div_ceil(MOST_DRAWN);
        outcomes.each(|run, outcome| {
            if let [Some(hpwl), Some(power)] =
                ["hpwl", "power"].map(|name| outcome.valid_figure(name))
            {
                let (group, point) = (fronts.group(run), Point { run, hpwl, power });
                let scatter = fronts.scatters.entry(group).or_default();
                scatter.offer(point);
                scatter.sample.extend((run % stride == 0).then_some(point));
            }
            Ok(())
        })?;
        Ok(fronts)
    }

    /// The run's design, and its position among the numbers of islands.
    pub fn group(&self, run: usize) -> (usize, usize) {
        let islands = self.islands_axis.map(|axis| self.sweep.position(run, axis));
        (design_of(self.sweep, run), islands.unwrap_or(0))
    }

    /// Each group that has a front, in order, with its name.
    pub fn groups(&self) -> Vec<((usize, usize), String)> {
        let name = |scatter: &Scatter| {
            let tells = |axis: &Axis| is_design(axis) || is_island_count(axis);
            or_front(captions(self.sweep, scatter.front[0].run, tells))
        };
        (self.scatters.iter().map(|(&group, own)| (group, name(own)))).collect()
    }

    /// The runs that are on a front.
    pub fn runs(&self) -> BTreeSet<usize> {
        let points = (self.scatters.values()).flat_map(|own| own.front.iter().chain(&own.ties));
        points.map(|point| point.run).collect()
    }

    /// A chart for each design, unless no run has a power.
    pub fn svg(&self, measures: &Measures, sheet: &Sheet) -> Option<String> {
        let sweep = self.sweep;
        let [across, up] = ["hpwl", "power"].map(|name| measures.of(name));
        let place = |own: &Point| (across.unit.factor * own.hpwl, up.unit.factor * own.power);
        let counts = self.islands_axis.map_or(1, |axis| sweep.axes[axis].count());
        let mut charts = BTreeMap::new();
        for (&(design, islands), scatter) in &self.scatters {
            let run = scatter.front[0].run;
            let chart = charts.entry(design).or_insert_with(|| Chart {
                title: match captions(sweep, run, is_design) {
                    name if name.is_empty() => up.heading(),
                    name => format!("{name}: {}", up.heading()),
                },
                x_label: across.heading(),
                ..Chart::default()
            });
            let colour = series_colour(islands, counts);
            let behind = (scatter.sample.iter()).filter(|point| !scatter.front.contains(point));
            chart.series.extend([
                Series::new(colour, Trace::FaintDots, behind.map(place)),
                Series {
                    name: or_front(captions(sweep, run, is_island_count)),
                    ..Series::new(colour, Trace::LineAndDots, scatter.front.iter().map(place))
                },
            ]);
        }
        let charts = Vec::from_iter(charts.into_values());
        let subtitle = "Pareto fronts, with the other runs hollow";
        (!charts.is_empty()).then(|| chart_sheet(measures.title(sweep), subtitle, &charts, sheet))
    }
}

fn or_front(name: String) -> String {
    match name.is_empty() {
        true => "Pareto front".to_owned(),
        false => name,
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    #[test]
    fn the_front_is_the_points_that_none_beats() {
        let mut random = ChaCha8Rng::seed_from_u64(1);
        for _ in 0..200 {
            let pairs = Vec::from_iter(
                (0..20).map(|_| (random.random_range(0..9), random.random_range(0..9))),
            );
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
            assert_eq!(scatter.front.len() + scatter.ties.len(), expected.len());
            expected.dedup();
            assert_eq!(
                Vec::from_iter(scatter.front.iter().map(|point| pairs[point.run])),
                expected
            );
        }
    }
}
