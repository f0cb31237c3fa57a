use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;
use crate::model::{BlockId, Rect, ShifterCell, Signal, SleepGroup, Timing};
use crate::result::check;
use crate::result::testing::{assert_close, rect};
use crate::supplies::testing::{cells, scattered};

fn curve((problem, floorplan): &(Problem, Floorplan)) -> Vec<(usize, f64)> {
    let regrouped = regroup(problem, floorplan, Goal::Power(0.0)).unwrap();
    assert_eq!(check(&regrouped.problem, &regrouped.floorplan), []);
    for (new, old) in regrouped.floorplan.blocks.iter().zip(&floorplan.blocks) {
        assert!(new.rect == old.rect && new.voltage >= old.voltage);
    }
    regrouped.curve
}

fn power_with(curve: &[(usize, f64)], islands: usize) -> f64 {
    curve.iter().rfind(|point| point.0 <= islands).unwrap().1
}

/// The waste for 1, 2, ... rectangles that tile an array of squared voltages.
fn wastes(columns: usize, squares: &[f64]) -> Vec<f64> {
    let needs: Vec<f64> = squares.iter().map(|square| square.sqrt()).collect();
    let mut rects = cells(columns, squares.len(), 0.0);
    // A distant block at a far higher voltage makes the background too dear for the others.
    rects.push(rect(9.0, 9.0, 1.0, 1.0));
    let curve = curve(&scattered(&rects, &[&needs[..], &[10.0]].concat()));
    let least = 100.0 + squares.iter().sum::<f64>();
    let waste = |point: &(usize, f64)| (point.1 - least).round();
    curve[1..].iter().map(waste).collect()
}

#[test]
fn worked_arrays() {
    assert_eq!(wastes(4, &[1.0, 4.0, 1.0, 1.0]), [9.0, 3.0, 0.0]);
    let ring = [1.0, 1.0, 1.0, 1.0, 4.0, 1.0, 1.0, 1.0, 1.0];
    assert_eq!(wastes(3, &ring), [24.0, 15.0, 6.0, 3.0, 0.0]);
    // Five rectangles would waste nothing here, but no straight cut separates them.
    let pinwheel = [1.0, 1.0, 2.0, 4.0, 5.0, 2.0, 4.0, 3.0, 3.0];
    assert_eq!(wastes(3, &pinwheel)[..4], [20.0, 11.0, 6.0, 3.0]);
    assert!(wastes(3, &pinwheel)[4] <= 1.0);
}

fn overlap(a: &Rect, b: &Rect) -> bool {
    a.x < b.right() && b.x < a.right() && a.y < b.top() && b.y < a.top()
}

fn is_separable(islands: &[Rect]) -> bool {
    let spans = |rect: &Rect| [[rect.x, rect.right()], [rect.y, rect.top()]];
    let splits = |axis: usize, at: f64| {
        let (before, after): (Vec<_>, Vec<_>) =
            islands.iter().partition(|rect| spans(rect)[axis][1] <= at);
        let is_clear = !after.is_empty() && after.iter().all(|rect| spans(rect)[axis][0] >= at);
        is_clear && is_separable(&before) && is_separable(&after)
    };
    islands.len() < 2 || (islands.iter()).any(|r| splits(0, r.right()) || splits(1, r.top()))
}

/// For each count, the greatest saving of islands that cuts can separate, and of any islands.
fn exhaustive(rects: &[Rect], needs: &[f64]) -> Vec<[f64; 2]> {
    fn extend(offers: &[(Rect, f64)], chosen: &mut Vec<Rect>, saving: f64, best: &mut [[f64; 2]]) {
        for [separable, free] in &mut best[chosen.len()..] {
            *free = free.max(saving);
            if saving > *separable && is_separable(chosen) {
                *separable = saving;
            }
        }
        for (index, (rect, own)) in offers.iter().enumerate() {
            if !chosen.iter().any(|other| overlap(rect, other)) {
                chosen.push(*rect);
                extend(&offers[index + 1..], chosen, saving + own, best);
                chosen.pop();
            }
        }
    }
    let chip = needs.iter().fold(0.0, |a: f64, &b| a.max(b));
    let offer = |set: u32| {
        let members = || (0..rects.len()).filter(|block| set >> block & 1 == 1);
        let corners = members().flat_map(|block| crate::floorplan::corners(&rects[block]));
        let around = crate::floorplan::bounding_box(corners)?;
        let voltage = members().map(|block| needs[block]).fold(0.0, f64::max);
        let is_clean = rects.iter().filter(|r| overlap(r, &around)).count() == members().count();
        let saving = members().count() as f64 * (chip * chip - voltage * voltage);
        (is_clean && saving > 0.0).then_some((around, saving))
    };
    let offers: Vec<_> = (1..1 << rects.len()).filter_map(offer).collect();
    let mut best = vec![[0.0; 2]; rects.len() + 1];
    extend(&offers, &mut Vec::new(), 0.0, &mut best);
    best
}

#[test]
fn every_count_is_as_good_as_exhaustive_slicing() {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    for case in 0..150 {
        let mut rects = cells(3, if case % 3 == 0 { 9 } else { 0 }, 0.0);
        while rects.len() < 9 {
            let [x, y, width, height] = [10, 10, 3, 3].map(|most| random.random_range(1..=most));
            let new = rect(x.into(), y.into(), width.into(), height.into());
            if !rects.iter().any(|other| overlap(other, &new)) {
                rects.push(new);
            }
        }
        let needs: Vec<f64> = (0..9).map(|_| random.random_range(1..=5).into()).collect();
        let curve = curve(&scattered(&rects, &needs));
        for (count, [separable, free]) in exhaustive(&rects, &needs).into_iter().enumerate() {
            let saving = curve[0].1 - power_with(&curve, count);
            assert!((separable..=free).contains(&saving), "case {case}, {count}");
        }
    }
}

#[test]
fn goals_pick_from_the_curve() {
    let (problem, floorplan) = scattered(&cells(5, 5, 0.0), &[1.0, 3.0, 2.0, 1.0, 3.0]);
    let islands = |goal| {
        let regrouped = regroup(&problem, &floorplan, goal).unwrap();
        assert_eq!(
            regrouped.curve,
            [(0, 45.0), (1, 35.0), (2, 27.0), (3, 24.0)]
        );
        regrouped.floorplan.islands.len()
    };
    assert_eq!([0, 2, 9].map(Goal::Islands).map(islands), [0, 2, 3]);
    assert_eq!(
        [50.0, 35.0, 34.0, 1.0].map(Goal::Power).map(islands),
        [0, 1, 2, 3]
    );
}

#[test]
fn a_free_background_takes_the_voltage_that_spares_most_islands() {
    let mut case = scattered(&cells(3, 3, 0.0), &[1.0, 3.0, 1.0]);
    assert_eq!(curve(&case), [(0, 27.0), (1, 19.0), (2, 11.0)]);
    case.0.settings.voltage.background = Background::Free;
    assert_eq!(curve(&case), [(0, 27.0), (1, 11.0)]);
}

#[test]
fn sleep_and_constraints_count() {
    let mut case = scattered(&cells(4, 4, 0.0), &[2.0, 2.0, 1.0, 2.0]);
    case.0.power.as_mut().unwrap().sleep_groups = vec![SleepGroup {
        required: false,
        name: "left".into(),
        idle: 0.5,
        blocks: vec![BlockId(0), BlockId(1)],
    }];
    assert_eq!(curve(&case), [(0, 16.0), (1, 12.0), (2, 9.0)]);
    case.0.constraints.same_island = vec![vec![BlockId(2), BlockId(3)]];
    assert_eq!(curve(&case), [(1, 16.0), (2, 12.0)]);
    case.0.constraints.same_island.clear();
    case.0.constraints.island_gap = 0.5;
    assert_eq!(curve(&case), [(0, 16.0)]);
}

#[test]
fn a_raised_block_gets_shifters_unless_they_miss_the_cycle_time() {
    let mut case = scattered(&cells(3, 3, 0.25), &[1.0, 3.0, 1.0]);
    let model = case.0.power.as_mut().unwrap();
    model.signals = vec![Signal {
        from: BlockId(0),
        to: BlockId(2),
        bits: 2,
        registered: false,
        delay: 0.0,
    }];
    model.level_shifter = Some(ShifterCell {
        anywhere: false,
        width: 0.1,
        height: 0.1,
        delay: 1.0,
        power: 0.5,
    });
    case.0.power.as_mut().unwrap().levels[2][0].power = 8.0;
    let one = regroup(&case.0, &case.1, Goal::Islands(1)).unwrap();
    assert_eq!(one.floorplan.level_shifters.len(), 2);
    assert_close(one.curve[1].1, 1.0 + 9.0 + 9.0 + 2.0 * 0.5);

    case.0.power.as_mut().unwrap().timing = Some(Timing {
        cycle_time: 2.5,
        wire_delay: 1.0,
    });
    assert_eq!(curve(&case), [(0, 27.0), (1, 26.0), (2, 18.0)]);
}

#[test]
fn aligned_blocks_are_coarsened_and_keep_their_domains() {
    let need = |cell: usize| [1.0, 2.0, 3.0][usize::from(cell % 20 > 8) + usize::from(cell == 399)];
    let needs: Vec<f64> = (0..400).map(need).collect();
    let (problem, floorplan) = scattered(&cells(20, 400, 0.0), &needs);
    let regrouped = regroup(&problem, &floorplan, Goal::Islands(3)).unwrap();
    assert!(!regrouped.is_exact);
    let least: f64 = needs.iter().map(|need| need * need).sum();
    assert_eq!(power_with(&regrouped.curve, 3), least);
}
