//! A block lies on a given die of a stack, and blocks that must touch or share an island on one die.
//!
//! Dies are chosen before there is a layout, so this rule is not among [`RULES`](super::RULES).

use crate::floorplan::Checker;
use crate::layout::audit::{Audit, Verdict};
use crate::model::{ABUT, Constraints, Method};

pub fn audit(audit: &Audit) -> Verdict {
    let constraints = &audit.problem.constraints;
    let mut lists = constraints.lists(ABUT).to_vec();
    if audit.problem.settings.voltage.method == Method::Islands {
        lists.extend_from_slice(&constraints.same_island);
    }
    for group in Constraints::joined(&lists) {
        let mut pinned =
            (group.iter()).filter_map(|&block| Some((block, constraints.die_of(block)?)));
        if let Some((first, own)) = pinned.next()
            && let Some((second, other)) = pinned.find(|&(_, die)| die != own)
        {
            let names = audit.names([first, second]);
            return Err(format!(
                "{names} must lie on dies {own} and {other}, but `abut` or `same_island` joins them \
                 on one"
            ));
        }
    }
    Ok(())
}

pub fn check(checker: &mut Checker) {
    let constraints = &checker.problem.constraints;
    for &block in constraints.blocks.keys() {
        let own = checker.floorplan.blocks[block.index()].die;
        if let Some(die) = constraints.die_of(block).filter(|&die| die != own) {
            checker.breach(
                checker.block(block.index()),
                format!("must lie on die {die}"),
            );
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::layout::check_feasibility;
    use crate::model::{BlockId, Edge, Method, Orientation, Outline, Pose, Problem};
    use crate::result::testing::{rect, stacked_example};

    /// Why the three blocks of 4 x 2 are refused on two dies of 4 x 4, if they are.
    fn refusal(dies: [Option<usize>; 3], change: impl Fn(&mut Problem)) -> String {
        let (mut problem, _) = stacked_example();
        let (width, height) = (4.0, 4.0);
        problem.settings.outline = Outline::Absolute { width, height };
        for (block, die) in (0..).map(BlockId).zip(dies) {
            problem.constraints.blocks.entry(block).or_default().die = die;
        }
        change(&mut problem);
        let fits = || problem.check_fit().map_err(|error| error.to_string());
        let verdict =
            (problem.validate().and_then(|()| fits())).and_then(|()| check_feasibility(&problem));
        verdict.err().unwrap_or_default()
    }

    #[test]
    fn each_die_offers_its_own_area_corners_and_places() {
        let in_corner = |count: usize| {
            move |problem: &mut Problem| {
                for rules in problem.constraints.blocks.values_mut().take(count) {
                    rules.edges = vec![Edge::Left, Edge::Top];
                }
            }
        };
        assert_eq!(refusal([None; 3], in_corner(2)), "");
        assert!(refusal([None; 3], in_corner(3)).contains("corner on 2 dies"));
        assert!(refusal([Some(1), Some(1), None], in_corner(2)).contains("corner on die 1"));
        assert!(refusal([Some(1); 3], |_| {}).contains("outline on die 1"));
        assert!(refusal([None, Some(2), None], |_| {}).contains("`l2` must lie on die 2"));

        let at_one_place = |problem: &mut Problem| {
            let (rect, orientation) = (rect(0.0, 0.0, 4.0, 2.0), Orientation::N);
            (0..2).for_each(|id| {
                problem
                    .constraints
                    .fix(BlockId(id), Pose { rect, orientation })
            });
        };
        assert_eq!(refusal([None, Some(1), None], at_one_place), "");
        assert!(refusal([None; 3], at_one_place).contains("which overlap"));
    }

    #[test]
    fn an_island_is_on_one_die_but_a_voltage_is_not() {
        let apart = |method| {
            refusal([Some(0), Some(1), None], |problem| {
                problem.constraints.same_island = vec![vec![BlockId(0), BlockId(1)]];
                problem.settings.voltage.method = method;
            })
        };
        assert!(apart(Method::Islands).contains("must lie on dies 0 and 1"));
        assert_eq!(apart(Method::PerBlock), "");
    }
}
