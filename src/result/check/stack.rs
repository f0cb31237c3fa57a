//! The rules on a stack's dies and vias.

use super::{Checker, TOLERANCE};
use crate::floorplan::Violation;

impl Checker<'_> {
    pub(super) fn check_die_numbers(&mut self) {
        let dies = self.problem.dies();
        for (index, die) in self.dies().into_iter().enumerate() {
            if die >= dies {
                let part = self.part(index);
                self.report(Violation::NoSuchDie { part, dies });
            }
        }
    }

    pub(super) fn check_vias(&mut self) {
        if !self.problem.vias_take_room() {
            return;
        }
        let slack = TOLERANCE * self.floorplan.die().area();
        for (die, room) in self.floorplan.via_rooms(self.problem).iter().enumerate() {
            if room.vias > 0 && room.needed > room.whitespace + slack {
                self.report(Violation::NoRoomForVias {
                    die,
                    vias: room.vias,
                    needed: room.needed,
                    whitespace: room.whitespace.max(0.0),
                });
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::floorplan::{Domains, Floorplan};
    use crate::model::{ABUT, BlockId, Problem};
    use crate::objective::evaluate;
    use crate::result::check;
    use crate::result::testing::{stacked_example, timed_example};

    #[track_caller]
    fn assert_faults(expected: &[&str], edit: impl Fn(&mut Problem, &mut Floorplan)) {
        let (mut problem, mut floorplan) = stacked_example();
        edit(&mut problem, &mut floorplan);
        let found = Vec::from_iter(check(&problem, &floorplan).iter().map(|v| v.to_string()));
        let mut pairs = found.iter().zip(expected);
        let agree = pairs.all(|(found, expected)| found.contains(expected));
        assert!(agree && found.len() == expected.len(), "{found:#?}");
    }

    #[test]
    fn worked_example() {
        assert_faults(&[], |_, _| {});
        let (problem, floorplan) = stacked_example();
        let metrics = evaluate(&problem, &floorplan);
        // l2, 2 units of wire, cpu, a via, 4 units by way of (2.5, 0.5), a shifter, io, a via, 2 units.
        let delay = 30.0 + 4.0 + 30.0 + 5.0 + 8.0 + 3.0 + 20.0 + 5.0 + 4.0;
        assert_eq!(metrics.critical_delay, Some(delay));
        assert_eq!(metrics.tsvs, Some(1));
        // `io` lies over the others, and so is no neighbour of theirs.
        let domains = Domains::new(&floorplan);
        assert_eq!(
            (domains.fragmentation, domains.total(|d| d.corners())),
            (0, 8)
        );
    }

    #[test]
    fn each_part_lies_on_a_die_of_the_stack_and_on_the_right_one() {
        assert_faults(&["on die 2 is outside the stack"], |_, f| {
            f.blocks[2].die = 2
        });
        assert_faults(
            &[
                "on die 1 intrudes on",
                "on die 0 sticks out of",
                "on die 0 sticks out of",
                "overlaps island",
                "overlaps island",
            ],
            |_, f| {
                f.islands[0].die = 1;
            },
        );
        assert_faults(
            &[
                "overlaps",
                "must lie on its sink's die, 1",
                "overlaps island",
            ],
            |_, f| {
                f.level_shifters[0].die = 0;
            },
        );
        assert_faults(&["on die 1 must lie on die 0"], |p, _| {
            p.constraints.blocks.entry(BlockId(2)).or_default().die = Some(0);
        });
        let (problem, mut floorplan) = timed_example();
        floorplan.blocks[2].die = 1;
        assert!(
            check(&problem, &floorplan)[0]
                .to_string()
                .contains("`stack.dies` is 1")
        );
    }

    #[test]
    fn distances_and_contacts_count_within_a_die() {
        assert_faults(&[], |p, f| {
            p.constraints.island_gap = 3.0;
            p.constraints.blocks.entry(BlockId(2)).or_default().halo = Some([3.0; 2]);
            (f.blocks[2].rect.x, p.power.as_mut().unwrap().timing) = (4.0, None);
        });
        assert_faults(&["must be joined"], |p, f| {
            (p.constraints.block_lists).insert(ABUT.into(), vec![vec![BlockId(0), BlockId(2)]]);
            (f.blocks[2].rect.x, p.power.as_mut().unwrap().timing) = (4.0, None);
        });
    }

    #[test]
    fn vias_and_reserves_need_the_whitespace_of_their_own_die() {
        // Die 0 has 34 free, and die 1 has 40.
        assert_faults(&[], |p, _| p.settings.stack.via_pitch = 5.8);
        assert_faults(
            &["leave die 0 need an area of 36, but its whitespace is 34"],
            |p, _| {
                p.settings.stack.via_pitch = 6.0;
            },
        );
        assert_faults(&[], |p, _| p.constraints.reserve.decap_share = 2.0);
        assert_faults(&["on die 0 has 34.0000 of free area"], |p, _| {
            p.constraints.reserve.decap_share = 3.0;
        });
    }
}
