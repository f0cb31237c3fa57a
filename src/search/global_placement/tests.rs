use super::GlobalPlacement;
use super::evolution::place;
use crate::anneal::Random;
use crate::model::{BlockId, Level, Net, Outline, Pin, Point, PowerModel, Problem};
use crate::result::testing::{hard_blocks, rect};
use crate::search::instance::Instance;
use crate::search::polish_expression::Tree;
use crate::search::testing::context;
use crate::search::testing::random_problem;

#[test]
fn each_region_is_a_subtree_and_each_block_is_in_one() {
    for seed in 0..60 {
        let problem = random_problem(seed, 1 + seed as usize % 20);
        let instance = Instance::new(&problem);
        let placement = GlobalPlacement::random(&instance, &mut Random::new(seed, 0));
        let tree = Tree::new(placement.tokens());
        let blocks_under = |node| {
            let mut found = Vec::new();
            tree.collect(node, &mut found);
            found.retain(|&node| tree.is_leaf(node));
            found.sort_unstable();
            found
        };
        assert!(
            blocks_under(tree.root())
                .into_iter()
                .eq(0..instance.blocks())
        );
        assert_eq!(placement.groups().concat().len(), instance.blocks());
        for group in placement.groups().iter().filter(|group| !group.is_empty()) {
            assert!((0..tree.len()).any(|node| blocks_under(node) == *group));
        }
    }
}

/// A square mesh of unit blocks and one island. Only the thrifty blocks bear the lower voltage.
fn mesh(side: u32, mut bears_low_voltage: impl FnMut(u32) -> bool) -> Problem {
    let mut problem = hard_blocks(&vec![rect(0.0, 0.0, 1.0, 1.0); (side * side) as usize]).0;
    let pin = |block| Pin::Block {
        block: BlockId(block),
        offset: Point::default(),
    };
    let rows = (0..side * side)
        .filter(|block| block % side > 0)
        .map(|block| [block - 1, block]);
    let columns = (side..side * side).map(|block| [block - side, block]);
    problem.design.nets = rows
        .chain(columns)
        .map(|ends| Net::new(ends.map(pin).to_vec()))
        .collect();
    let levels = (0..side * side).map(|block| {
        let voltages: &[f64] = if bears_low_voltage(block) {
            &[1.0, 1.5]
        } else {
            &[1.5]
        };
        voltages
            .iter()
            .map(|&voltage| Level::by_area(1.0, voltage))
            .collect()
    });
    problem.power = Some(PowerModel::new(1.5, levels.collect()));
    problem.settings.outline = Outline::Relative {
        whitespace: 0.0,
        aspect: 1.0,
    };
    problem.settings.voltage.islands = 1;
    problem
}

#[test]
fn a_mesh_is_unfolded_and_its_thrifty_half_becomes_the_island() {
    let mut problem = mesh(6, |block| block % 6 < 3);
    problem.settings.search.effort = 0.1;
    let instance = Instance::new(&problem);
    let best = place(&instance, context(&problem))[0].sample;
    assert!((best.power.unwrap() - 18.0 * (1.0 + 2.25)).abs() < 1e-3);
    // A random order has about four times the least length, which is 1 for each net.
    assert!(
        best.hpwl < 1.6 * problem.design.nets.len() as f64,
        "{}",
        best.hpwl
    );
}

#[test]
fn a_large_mesh_is_ordered_at_low_effort_though_its_voltages_are_scattered() {
    let mut random = Random::new(1, 0);
    let mut problem = mesh(24, |_| random.coin());
    problem.settings.search.effort = 0.003;
    for islands in [0, 1] {
        problem.settings.voltage.islands = islands;
        let instance = Instance::new(&problem);
        let best = place(&instance, context(&problem))[0].sample;
        let per_net = best.hpwl / problem.design.nets.len() as f64;
        // A random order has 16.
        assert!(per_net < 16.0 / 5.0, "{islands}: {per_net}");
    }
}
