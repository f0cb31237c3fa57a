use super::Files;

/// A file, an edit that breaks it, the line that is blamed, and a part of the message.
#[rustfmt::skip]
const FAULTS: &[(&str, &str, &str, usize, &str)] = &[
    ("shelf.blocks", "(40, 30) (40, 0)", "(40, 30)", 7, "the line ends before"),
    ("shelf.blocks", "(0, 30) (40, 30)", "(0, NaN) (40, 30)", 7, "finite"),
    ("shelf.blocks", "(0, 30) (40, 30)", "(0, -30) (40, -30)", 7, "greater than 0"),
    ("shelf.blocks", "(0, 30) (40, 30)", "(0, 30) (41, 30)", 7, "not those of a rectangle"),
    ("shelf.blocks", "l2 hard", "cpu hard", 8, "declared twice (the first is on line 7)"),
    ("shelf.blocks", "io hardrectilinear", "io hardrectlinear", 9, "`hardrectilinear`?"),
    ("shelf.blocks", "Blocks : 4", "Blocks : 5", 4, "may be cut short"),
    ("shelf.blocks", "Blocks : 4", "Blocks : 100001", 4, "limit of 100000"),
    ("shelf.nets", "NumNets : 4", "NumNets : 1000000000", 3, "limit"),
    ("shelf.nets", "NumNets : 4", "NumNets : 5", 3, "may be cut short"),
    ("shelf.nets", "NetDegree : 2", "NetDegree : 1000000000", 6, "but it lists 2"),
    ("shelf.nets", "dsp B", "dps B", 11, "did you mean `dsp`?"),
    ("shelf.nets", " %-25.0", "", 7, "the line ends before"),
    ("shelf.pl", "66 10", "66,5 10", 4, "write decimals with a point"),
    ("shelf.pl", "data 66", "clk 66", 4, "two positions"),
    ("shelf.wts", "bus 1", "buss 1", 3, "did you mean `bus`?"),
    ("shelf.wts", "bus 1", "bus -1", 3, "must not be negative"),
    ("placed.nodes", "l2 40 20", "l2 0 20", 6, "greater than 0"),
    ("placed.nodes", "NumNodes : 6", "NumNodes : 7", 3, "may be cut short"),
    ("ntu.block", "l2 40 20", "l2 40", 6, "the line ends before"),
    ("ntu.block", "l2 40 20", "l2 -40 20", 6, "greater than 0"),
    ("ntu.block", "io 30 10\n", "", 2, "may be cut short"),
    ("contest.txt", "io data 1\n", "", 10, "may be cut short"),
    ("contest.txt", "io data 1", "io data", 14, "needs two modules"),
    ("contest.txt", "l2 800", "l2 inf", 4, "finite"),
    ("mcnc.yal", "C_3 dsp", "C_3 dps", 33, "did you mean `dsp`?"),
    ("mcnc.yal", "C_3", "C_2", 33, "declared twice"),
    ("mcnc.yal", "fill clk;", "fill clk", 30, "is a `;` missing?"),
    ("mcnc.yal", " ENDNETWORK;\nENDMODULE;", "", 28, "ends before `ENDNETWORK`"),
    ("mcnc.yal", "above */", "above", 8, "the comment has no end"),
    ("mcnc.yal", "5 35 5 5;", "5 35 5 5 6 5 6 6;", 5, "only rectangles"),
    ("mcnc.yal", "RIGHT 4;", ";", 26, "design.pads=ignored"),
    ("whole.toml", "\"l2\"]", "\"L2\"]", 14, "did you mean `l2`?"),
    ("whole.toml", "area = 600", "area = nan", 7, "finite"),
    ("whole.toml", "area = 600", "aera = 600", 7, "did you mean `area`?"),
    ("whole.toml", "area = 600", "area = 600, width = 3", 7, "both hard and soft"),
    ("whole.toml", ", height = 10", "", 6, "`blocks.io.height` is missing"),
    ("whole.toml", "clk = {", "cpu = {", 10, "declared twice"),
    ("whole.toml", "chip_voltage", "chip_volts", 1, "did you mean `chip_voltage`?"),
    ("whole.toml", "cpu = {", "top/cpu[0] = {", 4, "single quotes: 'top/cpu[0]'"),
    ("whole.toml", "cpu = {", "top.cpu = {", 4, "dots in it needs quotes"),
    ("whole.toml", "cpu = {", "chip_voltage = 1\ncpu = {", 4, "above the file's first"),
    ("whole.toml", "clk = {", "p = [0, 3]\nclk = {", 10, "{ x = 0, y = 30 }"),
    ("whole.toml", "= 1.2", "= 1,2 V", 1, "with its unit in quotes"),
    ("whole.toml", "= 1.2", "=\u{a0}1.2", 1, "U+00A0"),
    ("whole.toml", "= 1.2", "= '1.2'", 1, "remove the quotes"),
    ("with-csv.toml", "\"shelf", "\"C:\\Users\\shelf", 2, "write paths with `/`"),
    ("whole.toml", "[nets]", "[net]", 13, "did you mean `nets`?"),
];

#[test]
fn each_fault_is_named_with_its_file_and_line() {
    for &(file, old, new, line, cause) in FAULTS {
        let files = Files::new();
        let place = format!("{file}:{line}: ");
        files
            .edit(file, old, new)
            .assert_refused(file, &[], &[&place, cause]);
    }
}

#[test]
fn what_is_no_design_says_what_it_is() {
    let files = Files::new();
    files
        .write("notes.txt", "Dear all,")
        .write("empty.blocks", "");
    files
        .write("lone.nets", "NumNets : 0")
        .write("a.gz", b"\x1f\x8b\x08");
    files.write("a.xlsx", b"PK\x03\x04").write("empty.aux", "");
    files.write("lone2.blocks", files.read("shelf.blocks"));
    for (input, cause) in [
        ("notes.txt", "not a design in a known format"),
        ("empty.blocks", "has no blocks"),
        ("lone.nets", "only a part of a design"),
        ("lone2", "lone2.nets, with the nets"),
        ("a.gz", "compressed"),
        ("a.xlsx", "save the sheet as CSV"),
        ("empty.aux", "lists no files"),
        ("shlef", "did you mean `shelf`?"),
        ("power.toml", "name it in `design.power`"),
        ("power.csv", "`design.power`"),
        ("mcnc.yall", "did you mean `mcnc.yal`?"),
        (".", "is a folder"),
    ] {
        files.assert_refused(input, &[], &[cause]);
    }
}

#[test]
fn what_cannot_fit_is_refused() {
    let files = Files::new();
    let refused = |width: &str, height: &str, cause| {
        let sides = [
            format!("outline.width={width}"),
            format!("outline.height={height}"),
        ];
        files.assert_refused("shelf", &[&sides[0], &sides[1]], &[cause]);
    };
    refused("50", "50", "16% more than the area");
    refused("500", "25", "block `cpu` (40 x 30) does not fit");
}
