use super::Files;
use crate::formats::{amend, amend_conditions, load_demo};

/// Every physical key, as `<plain|amount>`. The design is in µm, mW and ns.
const EVERY_KEY: &str = r#"
chip_voltage = <1.1|1100 mV>
signals = [{ from = "a", to = "b" }]
outline = { width = <900|0.9 mm>, height = <800|800000nm> }
timing = { cycle_time = <9|9000 ps>, wire_delay = <0.00008|80 ps/mm> }
level_shifter = { width = <2|2 µm>, height = <3|3 microns>, delay = <0.07|70ps>, power = <0.003|3 uW> }
pads.p = { x = <-5|-5 um>, y = 0 }
search.time_limit = <90|1.5 min>

[blocks]
a = { width = <100|100 um>, height = <70|0.07 mm>, voltages = [<0.9|900 mV>, <1.1|1.1 V>], power = [<3|3 mW>, <7|0.007 W>], delay = [<2|2 ns>, <1.1|1100 ps>] }
b = { area = <30000|0.03 mm²>, voltages = [1.1], power = [<5|5 mW>] }

[voltage]
chip_voltage = <1.1|1.1V>
pins = [{ x = <10|10 um>, y = "50%" }]

[constraints]
grid = <0.005|5 nm>
halo = [<1|1 um>, <2|2 um>]
island_gap = <4|4 um>
keep_out = [{ x = <700|0.7 mm>, y = <600|0.06 cm>, width = <10|10 um>, height = <20|20 um> }]
blocks.a = { halo = <3|3 um>, fixed = { x = <100|0.1 mm>, y = <200|0.2 mm> } }
reserve = { isolation_area = <2|2 um^2>, switch_area = <5|5000 um2/W> }

[technology]
power_density = <0.3|30 W/cm2>
clock_period = <1|1 ns>
wake_time = <3|0.003 us>
voltage = <1.2|1200 mV>
sheet_resistance = <0.02|20 mΩ/sq>
pad_resistance = <0.05|50 mohm>
pitch = <100|0.1 mm>
width = <0.8|800 nm>
pad_pitch = <200|2e-4 m>
bump_reach = <300|.3 mm>
decap_width = <0.5|500 nm>
pad_inductance = <0.06|60 pH>
pad_current = <100|0.1 A>
decap_density = <7|7 nF/mm2>
intrinsic_capacitance = <0.2|200 aF/um2>
current_limit = <2|2 A/mm>
blockages = [{ x = <1|1 um>, y = <2|2 um>, width = <3|3 um>, height = <4|4 um> }]
pads = [{ x = <5|5 um>, y = <6|6 um>, voltage = <0.9|900 mV> }]
"#;
const DECLARED: [&str; 3] = [
    "technology.length_unit=um",
    "technology.power_unit=mW",
    "technology.time_unit=ns",
];

/// With units in the values whose numbers `has_unit` picks.
fn every_key(has_unit: impl Fn(usize) -> bool) -> Files {
    let spell = |(index, part): (usize, &str)| match part.split_once('|') {
        Some((_, amount)) if has_unit(index / 2) => format!("\"{amount}\""),
        Some((plain, _)) => plain.to_owned(),
        None => part.to_owned(),
    };
    let text = String::from_iter(EVERY_KEY.split(['<', '>']).enumerate().map(spell));
    let files = Files::new();
    files.write("u.toml", text);
    files
}

#[test]
fn an_amount_is_exactly_its_plain_number() {
    let plain = every_key(|_| false).problem("u.toml", &DECLARED);
    assert_eq!(every_key(|_| true).problem("u.toml", &[]), plain);
    for parity in 0..2 {
        let mixed = every_key(|index| index % 2 == parity);
        assert_eq!(mixed.problem("u.toml", &DECLARED), plain);
    }
}

#[test]
fn a_plain_number_among_amounts_needs_its_unit_declared() {
    let files = every_key(|_| true);
    files.assert_refused(
        "u.toml",
        &["constraints.grid=1"],
        &["technology.length_unit"],
    );
    files.assert_refused(
        "u.toml",
        &["timing.cycle_time=9"],
        &["technology.time_unit"],
    );
    let outline = ["outline.width=90um", "outline.height=90um"];
    files.assert_refused("shelf", &outline, &["technology.length_unit"]);
    let outline = [outline[0], outline[1], "technology.length_unit=10 nm"];
    let plain = ["outline.width=9000", "outline.height=9000", outline[2]];
    assert_eq!(
        files.problem("shelf", &outline),
        files.problem("shelf", &plain)
    );
}

#[test]
fn a_power_file_and_a_finished_floorplan_take_units() {
    let files = Files::new();
    let table = "chip_voltage = '1.5 V'\n[timing]\ncycle_time = '2 ns'\nwire_delay = 0\n[blocks]";
    files.write("p.toml", table);
    files.write("d.toml", "design.power = 'p.toml'\nblocks.a.area = 4");
    let problem = files.problem("d.toml", &[]);
    assert_eq!(problem.units().clock_period, 2e-9);
    let faster = amend(problem, &["timing.cycle_time=800ps"], &mut Vec::new()).unwrap();
    assert_eq!(faster.power.unwrap().timing.unwrap().cycle_time, 0.8);

    let mut demo = load_demo(&[]).unwrap().problem;
    let blockage = "technology.blockages=[{x=0,y=0,width='1 mm',height=7}]".to_owned();
    amend_conditions(&mut demo, &["technology"], None, &[blockage]).unwrap();
    assert_eq!(demo.settings.technology.blockages[0].width, 1000.0);
}

#[test]
fn a_unit_of_another_kind_is_refused() {
    for (assignment, cause) in [
        ("technology.clock_period=1 GHz", "must be in ns"),
        ("technology.clock_period=1,5 ns", "must be in ns"),
        (
            "technology.clock_period=-1 ns",
            "greater than 0, but is `-1 ns`",
        ),
        ("technology.pitch=3 um2", "must be in um"),
        ("technology.pad_current=3 MA", "must be in mA"),
        ("technology.noise_limit=90 mV", "must be a number"),
    ] {
        let message = load_demo(&[assignment]).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}
