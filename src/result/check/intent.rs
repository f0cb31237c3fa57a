//! The rules on where shifters and decaps may lie, and on the groups that must sleep.

use crate::floorplan::Checker;
use crate::model::PowerModel;

impl Checker<'_> {
    pub(super) fn check_intent(&mut self, power: &PowerModel) {
        let floorplan = self.floorplan;
        if power.level_shifter.is_some_and(|cell| !cell.anywhere) {
            for wrong in floorplan.misplaced_shifters(power, self.slack) {
                let fault = format!(
                    "overlaps {}, but must lie wholly in the background, \
                     its sink's island, or its source's if that never sleeps",
                    self.island(wrong.island)
                );
                self.breach(self.shifter(wrong.cell), fault);
            }
        }
        if !power.decap_anywhere {
            for wrong in floorplan.misplaced_decaps(self.slack) {
                let fault = format!(
                    "lies in {}, which has another voltage",
                    self.island(wrong.island)
                );
                self.breach(self.decap(wrong.cell), fault);
            }
        }
        for group in power.sleep_groups.iter().filter(|group| group.required) {
            for block in floorplan.awake_in(group) {
                let fault = format!(
                    "must lie in an island that sleeps with group {:?}",
                    group.name
                );
                self.breach(self.block(block.index()), fault);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::floorplan::{Decap, Floorplan, Island};
    use crate::model::{BlockId, Problem};
    use crate::result::testing::{rect, timed_example};
    use crate::result::{Plan, Run, check};

    /// The shifters of `cpu -> io` lie in a strip from x = 4 to 5, just outside the sleeping island of `cpu`.
    fn faults(edit: impl Fn(&mut Problem, &mut Floorplan)) -> Vec<String> {
        let (mut problem, mut floorplan) = timed_example();
        edit(&mut problem, &mut floorplan);
        check(&problem, &floorplan)
            .iter()
            .map(ToString::to_string)
            .collect()
    }

    #[test]
    fn a_shifter_lies_wholly_where_it_has_power() {
        let source = |width, sleeps: bool| {
            faults(|_, floorplan| {
                floorplan.islands[0].rect.width = width;
                floorplan.islands[0].sleep_group.take_if(|_| !sleeps);
            })
        };
        assert_eq!(source(5.0, false), [""; 0]);
        assert_eq!(source(5.0, true).len(), 2);
        assert!(source(4.5, false)[0].contains("overlaps island 0"));

        let beside = |has_sink: bool| {
            faults(|_, floorplan| {
                let rect = rect(4.0, 0.0, if has_sink { 6.0 } else { 1.0 }, 5.0);
                floorplan.islands.push(Island {
                    rect,
                    voltage: 1.5,
                    sleep_group: None,
                    die: 0,
                });
                floorplan.blocks[2].island = has_sink.then_some(1);
            })
        };
        assert_eq!((beside(true).len(), beside(false).len()), (0, 2));
    }

    #[test]
    fn a_result_that_does_not_record_the_rules_is_not_judged_by_them() {
        let (problem, mut floorplan) = timed_example();
        floorplan.islands[0].rect = rect(0.0, 0.0, 5.0, 5.0);
        floorplan.decaps.push(Decap {
            rect: rect(0.0, 4.0, 1.0, 1.0),
            voltage: 1.5,
            capacitance: problem.decap_per_area(),
        });
        let plan = Plan::new(problem, floorplan, Run::default(), Vec::new());
        let mut stored: serde_json::Value = serde_json::from_str(&plan.to_json()).unwrap();
        let count = |stored: &serde_json::Value| {
            Plan::from_json(&stored.to_string()).unwrap().check().len()
        };
        assert_eq!(count(&stored), 3);
        stored["problem"]["power"]
            .as_object_mut()
            .unwrap()
            .remove("decap_anywhere");
        assert_eq!(count(&stored), 2);
        stored["problem"]["power"]["level_shifter"]
            .as_object_mut()
            .unwrap()
            .remove("anywhere");
        assert_eq!(count(&stored), 0);
    }

    #[test]
    fn every_block_of_a_required_group_sleeps() {
        let with_io = |required| {
            faults(|problem, _| {
                let group = &mut problem.power.as_mut().unwrap().sleep_groups[0];
                group.blocks.push(BlockId(2));
                group.required = required;
            })
        };
        assert_eq!(with_io(false), [""; 0]);
        assert!(matches!(&with_io(true)[..], [only] if only.starts_with("block \"io\"")));
    }
}
