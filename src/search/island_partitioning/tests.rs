use super::{IslandTables, Mode, Supplies, best_partition};
use crate::anneal::Random;
use crate::search::polish_expression::{Token, Tree};
use crate::search::testing::{random_problem, random_tokens, unit_rooms};

/// Sets of blocks, a bit each.
type Blocks = u32;

fn cases() -> impl Iterator<Item = (Supplies, Random)> {
    (0..300).filter_map(|seed| {
        let problem = random_problem(seed, 2 + seed as usize % 7);
        let supplies = Supplies::new(problem.power.as_ref()?, &problem.settings.voltage);
        Some((supplies, Random::new(seed, 0)))
    })
}

fn members(set: Blocks) -> impl Iterator<Item = usize> {
    (0..Blocks::BITS as usize).filter(move |block| set >> block & 1 == 1)
}

fn power_of(supplies: &Supplies, set: Blocks, mode: Mode) -> f64 {
    members(set)
        .map(|block| supplies.power_in(block, mode))
        .sum()
}

/// Tries every choice of disjoint candidates, of their modes and of the background.
fn brute_force(supplies: &Supplies, candidates: &[Blocks]) -> f64 {
    fn least(supplies: &Supplies, candidates: &[Blocks], rest: Blocks, islands: usize) -> f64 {
        let in_background = |&supply: &usize| {
            power_of(
                supplies,
                rest,
                Mode {
                    supply,
                    group: None,
                },
            )
        };
        let mut best = supplies
            .backgrounds
            .iter()
            .map(in_background)
            .fold(f64::INFINITY, f64::min);
        for (at, &set) in candidates.iter().enumerate() {
            if islands == 0 || set & !rest != 0 {
                continue;
            }
            let others = least(supplies, &candidates[at + 1..], rest & !set, islands - 1);
            for supply in 0..supplies.voltages.len() {
                for group in (0..supplies.sleep_groups()).map(Some).chain([None]) {
                    best = best.min(others + power_of(supplies, set, Mode { supply, group }));
                }
            }
        }
        best
    }
    least(
        supplies,
        candidates,
        (1 << supplies.blocks()) - 1,
        supplies.islands,
    )
}

/// Every set of blocks whose rooms fill a rectangle.
fn rectangles(tokens: &[Token]) -> Vec<Blocks> {
    let rooms = unit_rooms(tokens);
    let area = |[left, bottom, right, top]: [f64; 4]| (right - left) * (top - bottom);
    let fills_its_box = |&set: &Blocks| {
        let rooms = || members(set).map(|block| rooms[block]);
        let around = rooms().reduce(|a, b| {
            [
                a[0].min(b[0]),
                a[1].min(b[1]),
                a[2].max(b[2]),
                a[3].max(b[3]),
            ]
        });
        around.map_or(0.0, area) - rooms().map(area).sum::<f64>() < 1e-9
    };
    (1..1 << rooms.len()).filter(fills_its_box).collect()
}

fn subtrees(tree: &Tree) -> Vec<Blocks> {
    let mut found = Vec::new();
    let blocks_under = |node| {
        tree.collect(node, &mut found);
        found
            .iter()
            .filter(|&&node| tree.is_leaf(node))
            .map(|block| 1 << block)
            .sum()
    };
    (0..tree.len()).map(blocks_under).collect()
}

#[test]
fn the_final_islands_are_the_best_of_all_rectangles() {
    let mut needed_runs = 0;
    for (supplies, mut random) in cases() {
        let tree = Tree::new(&random_tokens(supplies.blocks(), &mut random));
        let expression = tree.expression();
        let candidates = rectangles(expression.tokens());
        let partition = best_partition(&expression, &supplies);
        let best = brute_force(&supplies, &candidates);
        assert!((partition.power - best).abs() < 1e-9, "{expression}");
        needed_runs += usize::from(best < brute_force(&supplies, &subtrees(&tree)) - 1e-9);

        let order: Vec<usize> = expression.blocks().collect();
        let (mut rest, mut power) = ((1 << order.len()) - 1, 0.0);
        assert!(partition.islands.len() <= supplies.islands);
        for (run, mode) in partition.islands {
            let set: Blocks = order[run].iter().map(|block| 1 << block).sum();
            assert!(candidates.contains(&set) && set & !rest == 0);
            (rest, power) = (rest & !set, power + power_of(&supplies, set, mode));
        }
        let background = Mode {
            supply: partition.background,
            group: None,
        };
        assert!((power + power_of(&supplies, rest, background) - best).abs() < 1e-9);
    }
    assert!(needed_runs > 0);
}

#[test]
fn the_tables_stay_the_best_over_subtrees_through_commits_and_undos() {
    for (supplies, mut random) in cases() {
        let mut tree = Tree::new(&random_tokens(supplies.blocks(), &mut random));
        let mut tables = IslandTables::new(&supplies);
        for step in 0..8 {
            let best = brute_force(&supplies, &subtrees(&tree));
            assert!((f64::from(tables.update(&tree)) - best).abs() < 1e-5);
            if step == 0 || random.coin() {
                tree.commit();
                tables.commit();
            } else {
                tree.undo();
                tables.undo();
            }
            let [a, b] = [(); 2].map(|()| random.below(tree.blocks()));
            let slots = [tree.slot(a), tree.slot(b)];
            tree.hang(a, slots[1]);
            tree.hang(b, slots[0]);
            tree.mark_dirty();
        }
    }
}
