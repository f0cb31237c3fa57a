//! The rules on level shifters, the cycle time and the timing yield.

use super::{Checker, TOLERANCE};
use crate::floorplan::Violation;
use crate::floorplan::{TimingAnalysis, routes};
use crate::model::{PowerModel, Size};
use crate::variation::StatisticalTiming;

impl Checker<'_> {
    pub(super) fn check_shifters(&mut self) {
        let floorplan = self.floorplan;
        let mut is_claimed = vec![false; floorplan.level_shifters.len()];
        if let Some(power) = &self.problem.power {
            for (signal, route) in power.signals.iter().zip(routes(power, floorplan)) {
                let [from, to] = [signal.from, signal.to].map(|id| &floorplan.blocks[id.index()]);
                let rises = power.level_shifter.is_some() && from.voltage < to.voltage;
                let needed = if rises { signal.bits as usize } else { 0 };
                if route.shifters.len() != needed {
                    self.report(Violation::WrongShifterCount {
                        from: from.name.clone(),
                        to: to.name.clone(),
                        needed,
                        placed: route.shifters.len(),
                    });
                }
                for index in route.shifters {
                    is_claimed[index] = true;
                    self.check_shifter_size(power, index);
                    if floorplan.level_shifters[index].die != to.die {
                        let fault = format!("must lie on its sink's die, {}", to.die);
                        self.breach(self.shifter(index), fault);
                    }
                }
            }
        }
        for index in (0..is_claimed.len()).filter(|&index| !is_claimed[index]) {
            self.report(Violation::StrayShifter {
                shifter: self.shifter(index),
            });
        }
    }

    /// A shifter may lie on its side.
    fn check_shifter_size(&mut self, power: &PowerModel, index: usize) {
        let Some(cell) = power.level_shifter else {
            return;
        };
        let rect = self.floorplan.level_shifters[index].rect;
        let differs =
            |w: f64, h: f64| (w - cell.width).abs() + (h - cell.height).abs() > self.slack;
        if differs(rect.width, rect.height) && differs(rect.height, rect.width) {
            self.report(Violation::WrongSize {
                block: self.shifter(index),
                expected: Size {
                    width: cell.width,
                    height: cell.height,
                },
            });
        }
    }

    pub(super) fn check_timing(&mut self, power: &PowerModel) {
        let Some(TimingAnalysis {
            cycle_time,
            arrivals,
            ..
        }) = TimingAnalysis::new(self.problem, self.floorplan)
        else {
            return;
        };
        // Rounding may lengthen both legs of each signal on the path.
        let length = 2.0 * self.problem.constraints.rounding() * arrivals.path.len() as f64;
        let rounding = length * power.timing.map_or(0.0, |timing| timing.wire_delay);
        if arrivals.critical_delay > cycle_time * (1.0 + TOLERANCE) + rounding {
            let sinks = arrivals.path.iter().map(|&s| power.signals[s].to.index());
            let blocks = std::iter::once(arrivals.start).chain(sinks);
            self.report(Violation::MissedCycleTime {
                critical_delay: arrivals.critical_delay,
                cycle_time,
                path: blocks
                    .map(|block| self.floorplan.blocks[block].name.clone())
                    .collect(),
            });
        } else if let Some(target) = self.problem.yield_target()
            && let Some(timing) = StatisticalTiming::of(self.problem, self.floorplan)
        {
            let timing_yield = timing.yield_within(cycle_time + rounding);
            if timing_yield < target {
                self.report(Violation::MissedTimingYield {
                    timing_yield,
                    target,
                });
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::floorplan::Violation::*;
    use crate::model::Method;
    use crate::objective::evaluate;
    use crate::result::testing::timed_example;
    use crate::result::{Plan, Run, check};

    macro_rules! assert_breaks {
        (|$problem:pat_param, $floorplan:pat_param| $edit:expr $(, $kind:ident)*) => {{
            let mut edited = timed_example();
            let ($problem, $floorplan) = &mut edited;
            $edit;
            let found = check(&edited.0, &edited.1);
            assert!(matches!(found[..], [$($kind { .. }),*]), "{found:#?}");
        }};
    }

    #[test]
    fn worked_example() {
        let (problem, floorplan) = timed_example();
        let metrics = evaluate(&problem, &floorplan);
        // l2, 2 units of wire, cpu, 9 units by way of (4.5, 3.5), a shifter, io, and 6 units.
        let delay = 30.0 + 4.0 + 30.0 + 18.0 + 3.0 + 20.0 + 12.0;
        assert_eq!(metrics.critical_delay, Some(delay));
        assert_eq!(metrics.shifter_detour, Some(3.0));
        assert_eq!(metrics.power, Some(31.0));
        let plan = Plan::new(problem, floorplan, Run::default(), Vec::new());
        assert_eq!(plan.check(), []);
        assert_eq!(Plan::from_json(&plan.to_json()).unwrap(), plan);
    }

    #[test]
    fn each_rising_bit_has_one_shifter_of_the_right_size_in_a_free_place() {
        assert_breaks!(|_, f| f.level_shifters.pop(), WrongShifterCount);
        assert_breaks!(
            |_, f| f.level_shifters[0].to = "l2".into(),
            WrongShifterCount,
            StrayShifter
        );
        assert_breaks!(
            |p, _| p.power.as_mut().unwrap().level_shifter = None,
            WrongShifterCount
        );
        assert_breaks!(|_, f| f.level_shifters[0].rect.width = 0.5, WrongSize);
        assert_breaks!(
            |_, f| f.level_shifters[0].rect.x = 3.0,
            Overlap,
            BrokenConstraint
        );
        assert_breaks!(|_, f| f.level_shifters[0].rect.y = 2.5, Overlap);
        assert_breaks!(|_, f| f.level_shifters[0].rect.y = -0.5, OutsideOutline);
        assert_breaks!(|_, f| f.level_shifters[0].rect.y = f64::NAN, Degenerate);
    }

    #[test]
    fn a_detour_can_miss_the_cycle_time() {
        assert_breaks!(|_, f| f.level_shifters[1].rect.y = 4.0, MissedCycleTime);
    }

    #[test]
    fn per_block_voltages_need_no_islands() {
        assert_breaks!(|p, f| {
            p.settings.voltage.method = Method::PerBlock;
            f.islands.clear();
            f.blocks.iter_mut().for_each(|block| block.island = None);
        });
    }
}
