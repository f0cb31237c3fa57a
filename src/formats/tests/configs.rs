use super::Files;
use crate::model::{Method, Outline};

#[test]
fn overrides_need_no_quotes_and_an_empty_one_removes_the_key() {
    let overrides = [
        "voltage.method=single",
        "search.seed=",
        "outline.aspect = 2",
    ];
    let settings = Files::new().problem("with-csv.toml", &overrides).settings;
    let (whitespace, aspect) = (0.5, 2.0);
    assert_eq!(settings.voltage.method, Method::Single);
    assert_eq!(settings.search.seed, 1);
    assert_eq!(settings.outline, Outline::Relative { whitespace, aspect });
}

#[test]
fn a_wrong_key_or_value_is_refused_with_the_nearest_right_one() {
    let files = Files::new();
    for (assignment, cause) in [
        ("voltage.island=3", "did you mean `islands`?"),
        ("serach.seed=3", "did you mean `search`?"),
        ("seed=3", "did you mean `search.seed`?"),
        ("design.pads=scale", "did you mean `scaled`?"),
        ("voltage.islands=65", "from 0 to 64"),
        ("weights.power=-1", "must not be negative"),
        ("search.effort=fast", "must be a number"),
        ("outline.whitespace=15%", "write 0.15"),
        ("outline.width=70", "`outline.height` is missing"),
        ("effort", "expected `table.key=value`"),
    ] {
        files.assert_refused("with-csv.toml", &[assignment], &[cause]);
    }
}

#[test]
fn an_override_may_quote_a_name_and_leave_a_list_unquoted() {
    let files = Files::new();
    files.write("d.toml", "blocks.'a.b=c'.area = 4");
    let problem = files.problem("d.toml", &["blocks.\"a.b=c\" . area=9"]);
    assert_eq!(problem.design.block_area(), 9.0);
    assert_eq!(
        files.problem("shelf", &["design.ignore_nets=[bus, clock]"]),
        files.problem("shelf", &["design.ignore_nets=['bus', 'clock']"]),
    );
    files.assert_refused("d.toml", &["blocks.'a=1"], &["expected `table.key=value`"]);
}

#[test]
fn only_the_bits_that_may_need_a_shifter_have_the_lower_limit() {
    let files = Files::new();
    let design = "chip_voltage = 2\nlevel_shifter = { width = 1e-4, height = 1e-4 }\n\
                  blocks = { a = { area = 9, voltages = [1, 2] }, z = { area = 9 } }";
    files.write("d.toml", design);
    let signal = |from, to, bits| format!("signals=[{{from='{from}',to='{to}',bits={bits}}}]");
    files.problem("d.toml", &[&signal("a", "z", 1_000_000)]);
    files.problem("d.toml", &[&signal("z", "a", 1_000_001)]);
    files.assert_refused(
        "d.toml",
        &[&signal("a", "z", 1_000_001)],
        &["d.toml:2", "limit"],
    );
}
