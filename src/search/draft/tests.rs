use super::Draft;
use super::contest::winners;
use crate::model::{BlockId, Level, Net, Outline, Pin, Point, PowerModel};
use crate::result::testing::{hard_blocks, rect};
use crate::search::Control;
use crate::search::dice::Dice;
use crate::search::instance::Instance;
use crate::search::polish::Tree;
use crate::search::testing::random_problem;

#[test]
fn each_zone_is_a_subtree_and_each_block_is_in_one() {
    for seed in 0..60 {
        let problem = random_problem(seed, 1 + seed as usize % 20);
        let instance = Instance::new(&problem);
        let draft = Draft::random(&instance, &mut Dice::new(seed, 0));
        let tree = Tree::new(draft.tokens());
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
        assert_eq!(draft.groups().concat().len(), instance.blocks());
        for group in draft.groups().iter().filter(|group| !group.is_empty()) {
            assert!((0..tree.len()).any(|node| blocks_under(node) == *group));
        }
    }
}

#[test]
fn a_mesh_is_unfolded_and_its_thrifty_half_becomes_the_island() {
    const SIDE: u32 = 6;
    let mut problem = hard_blocks(&[rect(0.0, 0.0, 1.0, 1.0); (SIDE * SIDE) as usize]).0;
    let pin = |block| Pin::Block {
        block: BlockId(block),
        offset: Point::default(),
    };
    let rows = (0..SIDE * SIDE)
        .filter(|block| block % SIDE > 0)
        .map(|block| [block - 1, block]);
    let columns = (SIDE..SIDE * SIDE).map(|block| [block - SIDE, block]);
    problem.design.nets = rows
        .chain(columns)
        .map(|ends| Net::new(ends.map(pin).to_vec()))
        .collect();
    let levels = (0..SIDE * SIDE).map(|block| {
        let voltages: &[f64] = if block % SIDE < SIDE / 2 {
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
    problem.settings.search.effort = 0.1;
    let instance = Instance::new(&problem);
    let best = winners(&instance, &problem.settings.search, Control::default())[0].sample;
    assert!((best.power.unwrap() - 18.0 * (1.0 + 2.25)).abs() < 1e-3);
    // A random order has about four times the least length, which is 1 for each net.
    assert!(
        best.hpwl < 1.6 * problem.design.nets.len() as f64,
        "{}",
        best.hpwl
    );
}
