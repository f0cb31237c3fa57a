//! A long, empty die whose two ends talk to each other.

use super::*;
use crate::floorplan::{Island, LevelShifter};
use crate::model::routing::NetTraits;
use crate::model::{
    BlockId, Net as DesignNet, Pin as DesignPin, Point, Rect, ShifterCell, Signal, Timing,
};
use crate::result::Run;
use crate::result::testing::example;

const CPU: u32 = 0;
const IO: u32 = 2;

/// `cpu` lies at the left at 1 V, and `io` 9.5 mm to its right at 1.5 V. An island between them sleeps.
fn chip(from: u32, to: u32, cycle_time: f64) -> (Plan, RoutingSettings) {
    let (mut problem, mut floorplan) = example();
    problem.design.nets.clear();
    let technology = &mut problem.settings.technology;
    (technology.length_unit, technology.time_unit) = (Some(1e-4), Some(1e-12));
    let power = problem.power.as_mut().unwrap();
    power.signals = vec![Signal {
        from: BlockId(from),
        to: BlockId(to),
        bits: 3,
        registered: true,
        delay: 0.0,
    }];
    power.timing = Some(Timing {
        cycle_time,
        wire_delay: 0.0,
    });
    (floorplan.outline.width, floorplan.outline.height) = (100.0, 10.0);
    floorplan.blocks[IO as usize].rect = Rect::between([96.0, 0.0], [98.0, 4.0]);
    let sleep_group = floorplan.islands[0].sleep_group.take();
    floorplan.islands.push(Island {
        rect: Rect::between([40.0, 0.0], [60.0, 10.0]),
        voltage: 1.5,
        sleep_group,
        die: 0,
    });
    let settings = RoutingSettings {
        columns: 20,
        rows: 2,
        tracks: Some(6),
        ..RoutingSettings::default()
    };
    (
        Plan::new(problem, floorplan, Run::default(), Vec::new()),
        settings,
    )
}

fn sound(plan: &Plan, settings: &RoutingSettings) -> Routed {
    let routed = route(plan, settings.clone()).unwrap();
    assert_eq!(audit(plan, &routed.routes).unwrap().faults, [""; 0]);
    routed
}

fn assert_near(value: f64, expected: f64) {
    assert!((value / expected - 1.0).abs() < 1e-9, "{value}, {expected}");
}

#[test]
fn a_straight_bus_has_the_length_power_and_delay_of_the_formulas() {
    let (plan, settings) = chip(IO, CPU, 2000.0);
    let metrics = sound(&plan, &settings).routes.metrics;
    assert_near(metrics.routed_length, 3.0 * 95.0);
    // Three of six tracks are taken, so 950 fF count 1.15 times.
    assert_near(
        metrics.wire_power,
        0.5e9 * 0.5 * 3.0 * 2.25 * 950e-15 * 1.15 / 2.0,
    );
    assert_near(
        metrics.routed_delay.unwrap(),
        0.2 * 955.0 + 0.186 * 9.5 * 480.0,
    );
    assert_eq!((metrics.buffers, metrics.late_nets), (0, Some(0)));
}

#[test]
fn a_tighter_cycle_takes_more_buffers_until_the_net_is_named() {
    let mut fewest = 0;
    for cycle_time in [900.0, 600.0, 500.0] {
        let (plan, settings) = chip(IO, CPU, cycle_time);
        let metrics = sound(&plan, &settings).routes.metrics;
        assert!(metrics.routed_delay.unwrap() <= cycle_time && metrics.buffers > fewest);
        fewest = metrics.buffers;
    }
    let (plan, settings) = chip(IO, CPU, 100.0);
    let routed = sound(&plan, &settings);
    assert_eq!(routed.audit.late_nets[0].0, "io->cpu");
    let cells = &routed.routes.routes[0].cells;
    assert!(
        cells
            .iter()
            .all(|cell| !(40.0..60.0).contains(&cell.rect.x))
    );
}

#[test]
fn a_low_signal_takes_a_converter_to_reach_the_buffers_in_the_background() {
    let (plan, settings) = chip(CPU, IO, 600.0);
    let metrics = sound(&plan, &settings).routes.metrics;
    assert_eq!((metrics.converters, metrics.late_nets), (3, Some(0)));
}

#[test]
fn a_net_carries_its_signal_through_the_shifter_and_the_other_bits_go_alone() {
    let (mut plan, mut settings) = chip(CPU, IO, 5000.0);
    let pin = |block| DesignPin::Block {
        block: BlockId(block),
        offset: Point::default(),
    };
    plan.problem.design.nets = vec![DesignNet::new(vec![pin(IO), pin(CPU)])];
    let activity = Some(1.0);
    (settings.nets).insert(
        "net0".into(),
        NetTraits {
            activity,
            ..NetTraits::default()
        },
    );
    plan.problem.power.as_mut().unwrap().level_shifter = Some(ShifterCell {
        width: 1.0,
        height: 1.0,
        delay: 70.0,
        power: 0.0,
        anywhere: false,
    });
    plan.floorplan.level_shifters.push(LevelShifter {
        from: "cpu".into(),
        to: "io".into(),
        rect: Rect::between([11.0, 1.0], [12.0, 2.0]),
        die: 0,
    });
    let routed = sound(&plan, &settings);
    let routes = routed.routes.routes.iter();
    let ends = routes.map(|own| {
        (
            &own.net[..],
            own.bits,
            own.nodes[0][0],
            own.nodes[own.pins[1]][0],
        )
    });
    let expected = [
        ("net0", 1, 0, 2),
        ("net0", 1, 2, 19),
        ("cpu->io", 2, 0, 2),
        ("cpu->io", 2, 2, 19),
    ];
    assert_eq!(Vec::from_iter(ends), expected);
    let metrics = routed.routes.metrics;
    assert_near(
        metrics.wire_power,
        2e8 * 2.0 * (100e-15 + 2.25 * 850e-15) * 1.15 / 2.0,
    );
    let legs = 0.2 * (105.0 + 855.0) + 0.186 * (55.0 + 8.5 * 430.0);
    assert_near(metrics.routed_delay.unwrap(), legs + 70.0);
}

#[test]
fn the_checker_names_each_broken_rule() {
    type Damage = fn(&mut Route);
    let (plan, settings) = chip(IO, CPU, 600.0);
    let good = sound(&plan, &settings).routes;
    let cases: [(&str, Damage); 11] = [
        ("has 2 bits", |route| route.bits = 2),
        ("leaves the grid", |route| route.nodes[1][0] = 20),
        ("no earlier one", |route| route.nodes[1][2] = 1),
        ("across its layer", |route| route.nodes[1][3] = 1),
        ("misses its pin", |route| route.pins[1] = 0),
        ("loose end", |route| route.nodes.push([18, 0, 0, 0])),
        ("too small", |route| route.cells[0].rect.width /= 2.0),
        ("outside its node's tile", |route| {
            route.cells[0].rect.x += 5.0
        }),
        ("voltage of its place", |route| route.cells[0].voltage = 1.2),
        ("cannot have a cell", |route| route.cells[0].node = 99),
        ("is stored as", |route| route.cells.clear()),
    ];
    let assert_found = |plan: &Plan, routes: &Routes, fault: &str| {
        let faults = audit(plan, routes).unwrap().faults;
        assert!(
            faults.iter().any(|own| own.contains(fault)),
            "{fault}: {faults:?}"
        );
    };
    for (fault, damage) in cases {
        let mut routes = good.clone();
        damage(&mut routes.routes[0]);
        assert_found(&plan, &routes, fault);
    }
    let mut changed = plan.clone();
    changed.floorplan.islands[1].rect = Rect::between([5.0, 0.0], [95.0, 10.0]);
    assert_found(&changed, &good, "may sleep");
    changed.floorplan.blocks[1].rect = changed.floorplan.islands[1].rect;
    assert_found(&changed, &good, "overlaps");

    let (plan, settings) = chip(CPU, IO, 600.0);
    let mut routes = sound(&plan, &settings).routes;
    (routes.routes[0].cells.iter_mut()).for_each(|cell| cell.kind = CellKind::Buffer);
    assert_found(&plan, &routes, "higher voltage than its input");
}
