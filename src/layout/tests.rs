use super::{Layout, check_feasibility};
use crate::model::{BlockId, BlockRules, Edge, FreeSpace, Orientation, Pose, Problem, Rect};
use crate::result::testing::{example, rect};

const CPU: BlockId = BlockId(0);
const L2: BlockId = BlockId(1);
const IO: BlockId = BlockId(2);

fn rules(problem: &mut Problem, block: BlockId) -> &mut BlockRules {
    problem.constraints.blocks.entry(block).or_default()
}

fn fix(problem: &mut Problem, block: BlockId, x: f64, y: f64) {
    let (rect, orientation) = (rect(x, y, 4.0, 2.0), Orientation::N);
    problem.constraints.fix(block, Pose { rect, orientation });
}

#[track_caller]
fn assert_refused(expected: &str, change: impl Fn(&mut Problem)) {
    let (mut problem, _) = example();
    change(&mut problem);
    let message = check_feasibility(&problem).unwrap_err();
    assert!(message.contains(expected), "{message}");
}

#[test]
fn constraints_that_a_floorplan_meets_are_not_refused() {
    let (mut problem, _) = example();
    fix(&mut problem, CPU, 0.0, 0.0);
    fix(&mut problem, L2, 0.0, 2.0);
    rules(&mut problem, CPU).edges = vec![Edge::Left, Edge::Bottom];
    rules(&mut problem, IO).halo = Some([2.0, 9.0]);
    problem.constraints.grid = Some(2.0);
    problem.constraints.keep_outs = vec![rect(8.0, 0.0, 9.0, 9.0); 3];
    problem.constraints.same_island = vec![vec![CPU, L2]];
    assert_eq!(check_feasibility(&problem), Ok(()));
}

#[test]
fn a_fixed_block_must_meet_every_other_rule() {
    assert_refused("`cpu` is fixed at (7, 0)-(11, 2), which leaves", |p| {
        fix(p, CPU, 7.0, 0.0);
    });
    assert_refused("off the grid of 0.5", |p| {
        fix(p, CPU, 1.001, 0.0);
        p.constraints.grid = Some(0.5);
    });
    assert_refused("overlaps the keep-out at (3, 1)-(4, 2)", |p| {
        fix(p, CPU, 0.0, 0.0);
        p.constraints.keep_outs = vec![rect(3.0, 1.0, 1.0, 1.0)];
    });
    assert_refused("must touch the top edge", |p| {
        fix(p, CPU, 0.0, 0.0);
        rules(p, CPU).edges = vec![Edge::Top];
    });
    assert_refused("`cpu` and `io` are fixed", |p| {
        fix(p, CPU, 0.0, 0.0);
        fix(p, IO, 3.0, 1.0);
    });
    assert_refused("closer than their halo", |p| {
        fix(p, CPU, 0.0, 0.0);
        fix(p, IO, 5.0, 0.0);
        rules(p, IO).halo = Some([2.0, 0.0]);
    });
}

#[test]
fn what_cannot_fit_is_refused() {
    assert_refused("halos and the grid", |p| p.constraints.halo = [9.0, 9.0]);
    assert_refused("the keep-outs need 108%", |p| {
        p.constraints.keep_outs = vec![rect(-9.0, 0.0, 15.0, 5.0)];
    });
    assert_refused("no room for `cpu` on its edge", |p| {
        p.constraints.keep_outs = vec![rect(1.0, 0.0, 1.0, 5.0)];
        rules(p, CPU).edges = vec![Edge::Left];
    });
    assert_refused("`cpu`, `l2` and `io` need", |p| {
        for block in [CPU, L2, IO] {
            rules(p, block).edges = vec![Edge::Left];
        }
    });
    assert_refused("`cpu` and `io` cannot share the top left corner", |p| {
        for block in [CPU, IO] {
            rules(p, block).edges = vec![Edge::Left, Edge::Top];
        }
    });
}

#[test]
fn blocks_that_share_an_island_need_something_in_common() {
    assert_refused("`cpu`, `l2` and `io` must share an island", |p| {
        p.power.as_mut().unwrap().levels[IO.index()].remove(0);
        p.constraints.same_island = vec![vec![CPU, L2], vec![L2, IO]];
    });
    assert_refused("`voltage.islands` is 0", |p| {
        p.settings.voltage.islands = 0;
        p.constraints.same_island = vec![vec![CPU, L2]];
    });
}

#[test]
fn free_space_holds_exactly_the_rectangles_that_meet_no_obstacle() {
    let obstacles = [
        rect(1.0, 1.0, 2.0, 1.0),
        rect(2.0, 0.0, 1.0, 4.0),
        rect(4.0, 3.0, 5.0, 1.0),
    ];
    let mut space = FreeSpace::new(rect(0.0, 0.0, 6.0, 6.0), 1e-9);
    obstacles.iter().for_each(|o| space.remove(o, 0.0));
    let spans = || (0..6).flat_map(|low| (low + 1..=6).map(move |high| [low, high].map(f64::from)));
    for ([left, right], [bottom, top]) in spans().flat_map(|x| spans().map(move |y| (x, y))) {
        let probe = Rect::between([left, bottom], [right, top]);
        let is_free = obstacles.iter().all(|o| o.shared_area(&probe) == 0.0);
        let is_held = space.rooms().iter().any(|room| room.holds(&probe, 1e-9));
        assert_eq!(is_held, is_free, "{probe}");
    }
}

#[test]
fn bodies_meet_only_on_their_own_die() {
    let (problem, floorplan) = crate::result::testing::hard_blocks(&[rect(0.0, 0.0, 2.0, 2.0); 2]);
    let mut layout = Layout::new(&problem, &floorplan);
    assert_eq!(layout.contacts(0.0).len(), 1);
    layout.bodies[1].tier = Some(1);
    assert_eq!(layout.contacts(0.0).len(), 0);
}
