use super::Files;
use crate::model::{Problem, Shape};

const CONFIG: &str = "with-csv.toml";

#[test]
fn a_spreadsheet_says_the_same_however_it_was_saved() {
    let files = Files::new();
    let expected = files.problem("with-toml.toml", &[]).power;
    assert_eq!(files.problem("whole.toml", &[]).power, expected);
    for table in [
        files.read("power.csv").as_str(),
        "block,voltage,power,delay\n,(mV),mW,-\ncpu,900,900.5,3\ncpu,1200,1.6 W,2\n\
         l2,900,45,1.5\nl2,1200,80,1",
        "sep=;\nPower table, rev. 2;;;\n;;;\nBLOCK;Voltage;Power;Delay\n\
         cpu;0,9 V;900,5;3\ncpu;1,2 V;1.600;2\n;;;\nl2;0,9 V;45;1,5\nl2;1,2 V;80;1\n",
        "Delay [ns]\tBlock power (mW)\tBlock name\tVdd (mV)\n\
         1\t80\tl2\t1200\n2\t1.6 W\tcpu\t1200\n1500 ps\t45\tl2\t900\n3\t900.5\tcpu\t0.9V\n",
        ",block, voltage, power, delay,\n0, \"cpu\", 0.90, 9.005E2, 3,\n1,cpu,1.20,\"1,600\",2,\n\
         ,block, voltage, power, delay,\n2,l2,\"0.9\",45,1.5,\n3,l2,1.2,80,1,",
    ] {
        files.write("power.csv", table);
        assert_eq!(files.problem(CONFIG, &[]).power, expected, "{table}");
    }
}

#[test]
fn what_is_left_out_is_mentioned() {
    let files = Files::new();
    let (clean, expected) = (files.read("power.csv"), files.problem(CONFIG, &[]));
    let warns = |table: &[u8], phrase| {
        files.write("power.csv", table);
        assert_eq!(files.assert_warns(CONFIG, &[], phrase), expected);
    };
    warns(
        format!("{clean}Total,,2625.5,\n").as_bytes(),
        "power.csv:6: this row",
    );
    warns(
        format!("{clean}Grand total:,4.2,2625.5,7.5\n").as_bytes(),
        "a total",
    );
    warns(
        clean.replace("cpu,1.2", ",1.2").as_bytes(),
        "power.csv:3: rows with no name",
    );
    warns(
        clean.replace("delay", "delay,owner").as_bytes(),
        "`owner` is not used",
    );
    warns(
        &[b"Leistung in \xb5W\n", clean.as_bytes()].concat(),
        "Windows-1252",
    );
}

#[test]
fn power_defaults_to_area_and_the_config_may_name_the_chip_voltage() {
    let files = Files::new();
    files.write("power.csv", "block,voltage\ncpu,1\ncpu,2\n");
    let power = |overrides| files.problem(CONFIG, overrides).power.unwrap();
    assert_eq!(power(&[]).chip_voltage, 2.0);
    assert_eq!(power(&[]).levels[0][1].power, 4.0 * 1200.0);
    assert_eq!(power(&["voltage.chip_voltage=1"]).chip_voltage, 1.0);
}

#[test]
fn doubts_and_faults_are_refused_with_their_line() {
    for (rows, line, cause) in [
        ("cpu,1,2,900,3", 2, "decimal comma"),
        ("cpu,1,\"1,600\",3", 2, "decimals or thousands"),
        ("cpu,1,5 mW,3\nl2,1,5 W,3\nio,1,5,3", 4, "needs a unit"),
        ("cpu,1 A,5,3", 2, "must be in V"),
        ("cpu,NaN,5,3", 2, "must be a number"),
        ("cpu,1,-5,3", 2, "must not be negative"),
        ("cpu,1,5,3\n\ncpu,0.9", 4, "has no power"),
        (",0.9,4,3\ncpu,1,5,3", 2, "names no block"),
        ("cpu,1,5,3\nMean,3,4,3", 3, "no block named `Mean`"),
        ("cpu,1,5,3\ncpu,1.0,4,3", 3, "listed twice"),
        ("cpu,1,5,3\ncup,1,4,3", 3, "did you mean `cpu`?"),
        ("", 1, "no rows"),
    ] {
        let files = Files::new();
        files.write("power.csv", format!("block,voltage,power,delay\n{rows}"));
        files.assert_refused(CONFIG, &[], &[&format!("power.csv:{line}: "), cause]);
    }
    for (header, cause) in [
        ("block,voltage,pwoer", "did you mean `power`?"),
        (
            "block,voltage,static power,dynamic power",
            "could be the power column",
        ),
        ("l2,1,5", "is not a power table"),
    ] {
        let files = Files::new();
        files.write("power.csv", format!("{header}\ncpu,1,5"));
        files.assert_refused(CONFIG, &[], &[cause]);
    }
}

#[test]
fn powers_in_another_unit_than_the_default_are_mentioned() {
    let files = Files::new();
    files.write("power.csv", "block,voltage,power\ncpu,1,0.2\nl2,1,0.05");
    files.assert_warns(CONFIG, &[], "`io` and 1 more have no power");
    files.assert_warns("shelf", &["voltage.islands=3"], "no power table");
    files.problem(CONFIG, &["voltage.islands=3", "design.power="]);
}

#[test]
fn a_list_of_blocks_is_the_design_that_toml_would_give() {
    let files = Files::new();
    files.write(
        "sheet.toml",
        "chip_voltage = 1.2
         nets = { fill = ['cpu', 'l2'], clock = ['cpu', 'dsp'], bus = ['l2', 'dsp'] }
         [blocks]
         cpu = { width = 40, height = 30, voltages = [0.9, 1.2], power = [900.5, 1600], delay = [3, 2] }
         l2 = { width = 40, height = 20, voltages = [0.9, 1.2], power = [45, 80], delay = [1.5, 1] }
         dsp = { area = 600, voltages = [1.2], power = [70], delay = [1] }",
    );
    assert_eq!(
        files.problem("sheet.csv", &[]),
        files.problem("sheet.toml", &[])
    );
    files.write(
        "c.toml",
        "design.path = 'sheet.csv'\nnets.more = ['cpu', 'dsp']",
    );
    assert_eq!(files.problem("c.toml", &[]).design.nets.len(), 4);
}

#[test]
fn sides_and_areas_are_brought_to_one_unit() {
    let files = Files::new();
    let areas =
        |problem: Problem| Vec::from_iter(problem.design.blocks.iter().map(|b| b.shape.area()));
    for table in [
        "Chip blocks;;;\nModule;Width (µm);Height;Area (mm²)\nram;1,5 mm;200;\nalu;;;0,25",
        "Module\tArea\tWidth\tHeight\n\tsq mm\tum\tnm\nram\t\t1500\t2e5\nalu\t0.25",
    ] {
        let problem = files.write("blocks.txt", table).problem("blocks.txt", &[]);
        assert!(matches!(problem.design.blocks[1].shape, Shape::Soft { .. }));
        assert_eq!(areas(problem), [300_000.0, 250_000.0], "{table}");
    }
}

#[test]
fn a_faulty_list_of_blocks_is_refused_with_its_line() {
    for (rows, line, cause) in [
        ("a,1,2\nb", 3, "`b` needs a width and a height"),
        ("a,1", 2, "`a` needs a width and a height"),
        ("a,1,2\na,1,2", 3, "declared twice"),
        ("a,1,2\na,1,3", 3, "another height"),
        ("a,-1,2", 2, "greater than 0"),
    ] {
        let files = Files::new();
        files.write("b.csv", format!("block,width,height\n{rows}"));
        files.assert_refused("b.csv", &[], &[&format!("b.csv:{line}: "), cause]);
    }
}

const FULL_SHEET: &str = "\
Block,Width,Height,Area,Vdd,Sleep group,Idle,Utilisation,Edge
cpu,,,700,1.0,core,60%,70%,
cpu,,,,1.2,,,,
l2,20,10,,1.2,core,,,Top left
io,10,10,,1.2,,,,
";

const SIGNAL_SHEET: &str = "From,To,Bits,Registered\ncpu,l2,64,\nl2,cpu,,yes\n";

fn full_sheets() -> Files {
    let files = Files::new();
    files
        .write("full.csv", FULL_SHEET)
        .write("signals.csv", SIGNAL_SHEET);
    files.write(
        "full.toml",
        "design = { path = 'full.csv', signals = 'signals.csv' }\noutline = { whitespace = 1 }",
    );
    files
}

#[test]
fn two_sheets_hold_a_whole_design() {
    let files = full_sheets();
    files.write("same.toml", r#"
        chip_voltage = 1.2
        signals = [{ from = "cpu", to = "l2", bits = 64 }, { from = "l2", to = "cpu", registered = true }]
        sleep_groups = [{ name = "core", idle = 0.6, blocks = ["cpu", "l2"] }]
        constraints.blocks.l2.edge = "top-left"
        outline = { whitespace = 1 }
        [blocks]
        cpu = { area = 1000.0000000000001, voltages = [1.0, 1.2] }
        l2 = { width = 20, height = 10, voltages = [1.2] }
        io = { width = 10, height = 10, voltages = [1.2] }
        [nets]
        there = { pins = ["cpu", "l2"], weight = 64 }
        back = ["l2", "cpu"]
        "#);
    let [found, mut expected] = ["full.toml", "same.toml"].map(|name| files.problem(name, &[]));
    expected.design.name.clone_from(&found.design.name);
    expected
        .design
        .nets
        .iter_mut()
        .for_each(|net| net.name = None);
    assert_eq!(found, expected);
    files
        .edit("full.csv", "60%", "")
        .assert_warns("full.toml", &[], "no idle share");
}

#[test]
fn a_fault_in_either_sheet_is_named_with_its_line() {
    for (file, old, new, phrases) in [
        (
            "full.csv",
            "70%",
            "70",
            ["full.csv:2", "such as 0.7 or 70%"],
        ),
        (
            "full.csv",
            "core,,",
            "core,0.5,",
            ["full.csv:4", "another idle share"],
        ),
        (
            "full.csv",
            "1.2,,,,",
            "1.2,media,,,",
            ["full.csv:3", "another sleep group"],
        ),
        ("full.csv", "Top left", "middle", ["full.csv:4", "top-left"]),
        (
            "signals.csv",
            "64",
            "6.4",
            ["signals.csv:2", "whole number"],
        ),
        (
            "signals.csv",
            "yes",
            "perhaps",
            ["signals.csv:3", "`yes` or `no`"],
        ),
        ("signals.csv", "l2,cpu", "l3,cpu", ["signals.csv:3", "`l3`"]),
        (
            "signals.csv",
            "l2,cpu",
            "cpu,l2",
            ["signals.csv:3", "`cpu`"],
        ),
    ] {
        full_sheets()
            .edit(file, old, new)
            .assert_refused("full.toml", &[], &phrases);
    }
}
