//! One scenario for each rule of timing, power and budgets.

use super::*;

/// It takes 2.75 ns at 2 V, of which block 1 has 2 ns.
const RING: &str = "dff r0 c clk a, inv i1 a - b, inv j1 b - c";

fn critical_delay(case: &Case) -> f64 {
    case.tables().critical_delays[1].1
}

fn voltages(case: &Case) -> Vec<Vec<f64>> {
    let of_block = |levels: &Vec<BlockLevel>| levels.iter().map(|own| own.voltage).collect();
    case.tables().levels.iter().map(of_block).collect()
}

fn error(case: &Case) -> String {
    case.run(&mut Vec::new()).unwrap_err().to_string()
}

#[test]
fn with_one_voltage_and_no_wires_the_greatest_delay_is_the_critical_delay() {
    let mut case = Case::new(&format!("{RING}, dff s0 a clk d"), 10.0);
    assert_eq!(case.tables().critical_delays, [(1.0, 5.5), (2.0, 2.75)]);
    case.options.voltages = vec![2.0];
    let signals = case.tables().signals;
    let signals = signals
        .iter()
        .map(|own| (own.from, own.to, own.bits, own.delay));
    assert_eq!(
        Vec::from_iter(signals),
        [(0, 0, 1, 0.75), (0, 1, 1, 2.75), (1, 0, 1, 2.75)]
    );
}

#[test]
fn the_block_that_saves_most_is_lowered_if_its_shifter_fits_and_pays() {
    let mut case = Case::new(RING, 5.0);
    assert_eq!(voltages(&case), [vec![2.0], vec![1.0, 2.0]]);
    case.options.shifter_delay = 0.5;
    assert_eq!(voltages(&case), [vec![1.0, 2.0], vec![2.0]]);
    case.options.shifter_draw = ShifterDraw::Energy(1000.0);
    assert_eq!(voltages(&case), [[2.0], [2.0]]);
}

#[test]
fn all_slack_is_shared_out_to_wires() {
    let mut case = Case::new(RING, 3.25);
    case.options.wire_delay = 0.001;
    let budgets = Vec::from_iter(case.tables().signals.iter().map(|own| 3.25 - own.delay));
    assert_eq!(budgets.len(), 2);
    assert!(
        budgets.iter().all(|budget| (budget - 0.25).abs() < 1e-6),
        "{budgets:?}"
    );
}

#[test]
fn a_voltage_above_the_chips_is_used_only_where_needed() {
    let mut case = Case::new(RING, 6.0);
    case.options.chip_voltage = 1.0;
    assert_eq!(voltages(&case), [[1.0], [1.0]]);
    case.options.cycle_time = Some(3.75);
    assert_eq!(voltages(&case), [vec![1.0, 2.0], vec![2.0]]);
}

#[test]
fn a_macro_keeps_its_one_voltage() {
    let mut case = Case::new("dff r0 b clk a, rom m1 a - b", 10.0);
    assert_eq!(voltages(&case), [vec![1.0, 2.0], vec![1.0]]);
    case.options.voltages = vec![2.0];
    let mut warnings = Vec::new();
    assert_eq!(case.run(&mut warnings).unwrap().levels[1][0].voltage, 1.0);
    assert!(
        warnings[0]
            .to_string()
            .starts_with("top.v:3: the cell `rom`")
    );
}

#[test]
fn ports_are_timed_only_with_their_delays() {
    let case = Case::new("inv i0 in - a, inv j0 a - out, dff r0 b clk b", 10.0);
    assert_eq!(critical_delay(&case), 0.75);
    let mut case = case.with_port_delays(1.0, 0.5);
    case.constraints.clocks[0].uncertainty = 0.25;
    assert_eq!(critical_delay(&case), 3.75);
}

#[test]
fn constants_shut_paths_and_loops() {
    let gates = "zero z0 - - low, dff r0 c clk a, and2 g0 a low b, and2 h0 b c c, dff s0 a clk d";
    assert_eq!(critical_delay(&Case::new(gates, 10.0)), 0.75);
}

#[test]
fn clocks_are_ideal_and_are_no_signals() {
    let gates = "inv i0 clk - a, inv j0 a - b, gate g0 - b gated, dff r1 q gated q";
    let tables = Case::new(gates, 10.0).tables();
    assert_eq!(tables.critical_delays[1].1, 0.75);
    assert!(tables.signals.iter().all(|own| own.from == own.to));
    let enable = "dff r0 - clk a, inv i0 a - b, and2 g0 b clk gated, dff s0 - gated q";
    assert_eq!(critical_delay(&Case::new(enable, 10.0)), 1.5);
}

#[test]
fn a_path_between_opposite_edges_has_half_a_period() {
    let gates = "inv i0 clk - late, dff r0 - clk a, dff s0 a late b";
    assert_eq!(critical_delay(&Case::new(gates, 10.0)), 5.75);
    let gates = "inv i0 clk - late, latch l0 b clk a, latch m0 a late b";
    assert_eq!(critical_delay(&Case::new(gates, 10.0)), 5.75);
}

#[test]
fn a_path_has_the_shorter_period_of_its_two_clocks() {
    let with_launch = |launch: &str| {
        let gates = format!("dff r0 - {launch} a, inv i0 a - b, dff s0 b slow c");
        let mut case = Case::new(&gates, 1.0);
        case.constraints.clocks.push(clock(1, 2.0));
        case
    };
    assert_eq!(critical_delay(&with_launch("slow")), 0.75);
    assert!(error(&with_launch("clk")).contains("takes 1.750 ns and has 1.000 ns"));
}

#[test]
fn a_register_without_a_declared_clock_is_still_timed() {
    let gates = "dff r0 - clk half, dff s0 b half a, inv i0 a - b";
    let mut warnings = Vec::new();
    let tables = Case::new(gates, 10.0).run(&mut warnings).unwrap();
    assert_eq!(tables.critical_delays[1].1, 1.75);
    assert!(warnings[0].to_string().contains("no clock reaches `s0/B`"));
}

#[test]
fn without_a_clock_every_voltage_is_allowed() {
    let mut case = Case::new(RING, 1.0);
    case.constraints.clocks.clear();
    assert_eq!(voltages(&case), [[1.0, 2.0], [1.0, 2.0]]);
    assert_eq!(
        (case.tables().cycle_time, case.tables().frequency),
        (None, 0.1)
    );
}

#[test]
fn power_is_leakage_and_switching_and_internal_power() {
    let level = Case::new(RING, 10.0).tables().levels[0][1];
    let (rate, switching, internal) = (0.1 / 10.0, 0.5 * 2.0 * 2.0, 0.5 * (3.0 + 3.0));
    assert_eq!(level.leakage, 2.0);
    assert!((level.power - 2.0 - rate * (switching + internal)).abs() < 1e-12);
}

#[test]
fn what_cannot_be_timed_is_an_error() {
    let late =
        "top.sdc:1: no voltage meets the clock: at 2 V, the path from `r0/Y` to `r0/A` takes 2.750";
    assert!(error(&Case::new(RING, 2.0)).starts_with(late));
    let ring = Case::new(
        "inv i0 c - a, inv j0 a - b, inv k0 b - c, inv l0 c - d",
        9.0,
    );
    assert!(
        error(&ring).contains("loop runs through `i0`, `j0`, `k0` ("),
        "{}",
        error(&ring)
    );
    let unknown = error(&Case::new("odd o0 in - out", 9.0));
    assert!(unknown.starts_with("top.v:2: the cell `odd` is in no Liberty file"));
    assert_eq!(
        critical_delay(&Case::new(
            &format!("{RING}, tap t0 - - -, tap t a - -"),
            9.0
        )),
        2.75
    );
}
