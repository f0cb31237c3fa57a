use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;
use crate::floorplan::MOST_OVERLAPS;
use crate::floorplan::Violation::*;
use crate::model::{Background, Method, Outline};
use crate::result::testing::{example, example_plan, hard_blocks, rect};

/// Asserts that an edit of the legal example breaks exactly the given rules.
macro_rules! assert_breaks {
    (|$problem:pat_param, $floorplan:pat_param| $edit:expr $(, $kind:ident)*) => {{
        let mut edited = example();
        let ($problem, $floorplan) = &mut edited;
        $edit;
        let found = check(&edited.0, &edited.1);
        assert!(matches!(found[..], [$($kind { .. }),*]), "{found:#?}");
    }};
}

#[test]
fn the_example_is_legal() {
    assert_eq!(example_plan().check(), []);
}

#[test]
fn the_blocks_must_be_the_designs() {
    assert_breaks!(|_, f| f.blocks.pop(), MissingBlock);
    assert_breaks!(
        |_, f| f.blocks[0].name.push('2'),
        UnknownBlock,
        MissingBlock
    );
    assert_breaks!(|_, f| f.blocks.push(f.blocks[0].clone()), RepeatedBlock);
    assert_breaks!(|_, f| f.blocks.swap(0, 1), BlockOutOfOrder);
}

#[test]
fn numbers_must_be_finite_and_sizes_positive() {
    for bad in [f64::NAN, f64::INFINITY, f64::NEG_INFINITY] {
        assert_breaks!(|_, f| f.blocks[0].rect.x = bad, Degenerate);
        assert_breaks!(|_, f| f.islands[0].rect.height = bad, Degenerate);
        assert_breaks!(|_, f| f.outline.width = bad, DegenerateOutline);
        assert_breaks!(
            |_, f| f.blocks[2].voltage = Some(bad),
            ForbiddenVoltage,
            NotAtBackgroundVoltage
        );
    }
    assert_breaks!(
        |_, f| f.blocks[1].rect = rect(4.0, 4.0, -4.0, -2.0),
        Degenerate
    );
    assert_breaks!(|_, f| f.blocks[2].rect.x = f64::MAX, OutsideOutline);
}

#[test]
fn the_outline_is_the_configs_or_the_bounding_box() {
    assert_breaks!(|_, f| f.outline.width = 11.0, WrongOutline);
    assert_breaks!(|p, _| p.settings.outline = Outline::Free, WrongOutline);
    assert_breaks!(|p, f| {
        p.settings.outline = Outline::Free;
        (f.outline.width, f.outline.height) = (8.0, 4.0);
    });
    assert_breaks!(|_, f| f.blocks[2].rect.y = 1.5, OutsideOutline);
    assert_breaks!(|_, f| f.islands[0].rect.height = 6.0, OutsideOutline);
}

#[test]
fn blocks_keep_their_shapes() {
    assert_breaks!(|_, f| f.blocks[2].rect.width = 2.5, WrongSize);
    assert_breaks!(
        |_, f| f.blocks[2].orientation = f.blocks[0].orientation,
        WrongSize
    );
    assert_breaks!(|_, f| f.blocks[1].rect.width = 3.0, TooSmall);
    assert_breaks!(
        |_, f| f.blocks[1].orientation = f.blocks[2].orientation,
        WrongAspect
    );
    assert_breaks!(|p, _| p.settings.rotate = false, Rotated);
}

#[test]
fn only_members_touch_an_island() {
    assert_breaks!(|_, f| f.blocks[1].rect.y = 1.9, Overlap);
    assert_breaks!(|_, f| f.blocks[1].rect.y = 2.0 - 1e-6);
    assert_breaks!(|_, f| f.blocks[1].rect.y = 2.5, OutsideIsland);
    assert_breaks!(|_, f| f.islands[0].rect.width = 7.0, Intrusion);
    assert_breaks!(
        |_, f| f.islands.push(f.islands[0].clone()),
        Intrusion,
        Intrusion,
        Overlap
    );
    assert_breaks!(|_, f| f.blocks[2].island = Some(7), UnknownIsland);
    assert_breaks!(|p, _| p.settings.voltage.islands = 0, TooManyIslands);
    assert_breaks!(
        |p, _| p.settings.voltage.method = Method::Single,
        TooManyIslands
    );
}

#[test]
fn blocks_run_at_their_supply() {
    assert_breaks!(|_, f| f.blocks[0].voltage = None, MissingVoltage);
    assert_breaks!(|_, f| f.blocks[0].voltage = Some(1.5), NotAtIslandVoltage);
    assert_breaks!(
        |_, f| f.blocks[2].voltage = Some(1.0),
        NotAtBackgroundVoltage
    );
    assert_breaks!(
        |p, _| p.power.as_mut().unwrap().levels[0].remove(0),
        ForbiddenVoltage
    );
    let lower = |f: &mut Floorplan| {
        f.background_voltage = Some(1.0);
        f.blocks[2].voltage = Some(1.0);
    };
    assert_breaks!(|_, f| lower(f), BackgroundNotFree);
    assert_breaks!(|p, f| {
        p.settings.voltage.background = Background::Free;
        lower(f);
    });
}

#[test]
fn an_island_sleeps_only_with_all_its_members() {
    assert_breaks!(
        |_, f| f.islands[0].sleep_group = Some("gpu".into()),
        UnknownSleepGroup
    );
    assert_breaks!(
        |p, _| p.power.as_mut().unwrap().sleep_groups[0].blocks.pop(),
        CannotSleep
    );
}

#[test]
fn voltages_are_ignored_without_a_power_file() {
    assert_breaks!(|p, f| {
        p.power = None;
        f.blocks[2].island = Some(7);
        f.islands[0].rect.width = 7.0;
    });
}

#[test]
fn claimed_metrics_are_recomputed() {
    let mut plan = example_plan();
    plan.metrics.hpwl = 15.0;
    plan.metrics.power = None;
    plan.metrics.cost = f64::NAN;
    let messages: Vec<_> = plan.check().iter().map(Violation::to_string).collect();
    assert_eq!(
        messages,
        [
            "metrics.hpwl is 15 in the result, but 16 when recomputed",
            "metrics.power is absent in the result, but 30 when recomputed",
            "metrics.cost is NaN in the result, but 6.1737861 when recomputed",
        ]
    );
}

#[test]
fn messages_give_names_and_coordinates() {
    let (problem, mut floorplan) = example();
    floorplan.blocks[1].rect.y = 0.1 + 0.2;
    assert_eq!(
        check(&problem, &floorplan)[0].to_string(),
        r#"block "cpu" at (0, 0)-(4, 2) overlaps block "l2" at (0, 0.3)-(4, 2.3)"#
    );
}

#[test]
fn overlaps_equal_a_comparison_of_all_pairs() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    for _ in 0..20 {
        let mut draw = |range| f64::from(rng.random_range::<i32, _>(range));
        let rects: Vec<_> = (0..80)
            .map(|_| rect(draw(0..40), draw(0..40), draw(1..8), draw(1..8)))
            .collect();
        let mut expected = Vec::new();
        for (i, a) in rects.iter().enumerate() {
            for b in &rects[i + 1..] {
                if a.x < b.right() && b.x < a.right() && a.y < b.top() && b.y < a.top() {
                    expected.push((*a, *b));
                }
            }
        }
        let (problem, floorplan) = hard_blocks(&rects);
        let found: Vec<_> = (check(&problem, &floorplan).iter())
            .map(|violation| match violation {
                Overlap { first, second } => (first.rect(), second.rect()),
                other => panic!("{other}"),
            })
            .collect();
        assert_eq!(found, expected);
    }
}

#[test]
fn a_heap_of_blocks_gives_a_bounded_list() {
    let (problem, floorplan) = hard_blocks(&vec![rect(0.0, 0.0, 1.0, 1.0); 20_000]);
    let found = check(&problem, &floorplan);
    assert_eq!(
        found[MOST_OVERLAPS..],
        [MoreOverlaps {
            listed: MOST_OVERLAPS
        }]
    );
}
