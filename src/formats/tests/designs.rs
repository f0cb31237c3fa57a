use std::collections::BTreeSet;

use super::{Files, INPUTS};
use crate::model::{BlockId, Design, Pin, Point, Problem, Shape, Size};

fn net_members(design: &Design) -> BTreeSet<BTreeSet<&str>> {
    let name = |pin: &Pin| match pin {
        Pin::Block { block, .. } => design.blocks[block.index()].name.as_str(),
        Pin::Pad(pad) => design.pads[pad.index()].name.as_str(),
    };
    let nets = design.nets.iter();
    nets.map(|net| net.pins.iter().map(name).collect())
        .collect()
}

fn weights(problem: &Problem) -> Vec<f64> {
    problem.design.nets.iter().map(|net| net.weight).collect()
}

#[test]
fn every_format_gives_the_same_design() {
    let files = Files::new();
    let nets: [&[&str]; 4] = [
        &["cpu", "l2"],
        &["l2", "dsp", "io"],
        &["clk", "cpu", "dsp"],
        &["io", "data"],
    ];
    let nets = BTreeSet::from(nets.map(|net| net.iter().copied().collect()));
    for (input, _) in INPUTS {
        let design = files.problem(input, &[]).design;
        let areas = (design.blocks.iter()).map(|block| (block.name.as_str(), block.shape.area()));
        let expected = [
            ("cpu", 1200.0),
            ("l2", 800.0),
            ("io", 300.0),
            ("dsp", 600.0),
        ];
        assert_eq!(Vec::from_iter(areas), expected, "{input}");
        let pads = (design.pads.iter()).map(|p| (p.name.as_str(), p.position.x, p.position.y));
        let expected = [("clk", 0.0, 30.0), ("data", 66.0, 10.0)];
        assert_eq!(Vec::from_iter(pads), expected, "{input}");
        assert_eq!(net_members(&design), nets, "{input}");
    }
}

#[test]
fn pin_offsets_become_shares_of_the_block() {
    let files = Files::new();
    files.edit("shelf.nets", "%50.0", "%5e+01");
    let (block, offset) = (BlockId(0), Point { x: 0.5, y: -0.25 });
    for input in ["shelf", "placed.aux", "mcnc.yal", "whole.toml"] {
        let design = files.problem(input, &["design.pins=offsets"]).design;
        assert_eq!(
            design.nets[0].pins[0],
            Pin::Block { block, offset },
            "{input}"
        );
    }
}

#[test]
fn a_file_s_own_outline_yields_to_the_config() {
    let files = Files::new();
    let square = |side| {
        Some(Size {
            width: side,
            height: side,
        })
    };
    for input in [
        "placed.aux",
        "ntu.block",
        "contest.txt",
        "mcnc.yal",
        "whole.toml",
    ] {
        let outline = |input, overrides| files.problem(input, overrides).fixed_outline();
        assert_eq!(outline(input, &[]), square(66.0), "{input}");
        assert_eq!(outline(input, &["outline="]), None, "{input}");
        assert_eq!(outline(input, &["outline.free=true"]), None, "{input}");
        files.write(
            "c.toml",
            format!("design.path = '{input}'\noutline.whitespace = 1"),
        );
        assert_eq!(outline("c.toml", &[]), square(5800_f64.sqrt()), "{input}");
    }
}

#[test]
fn content_decides_the_format_and_any_part_finds_the_rest() {
    let files = Files::new();
    for input in ["mcnc.yal", "contest.txt", "whole.toml"] {
        files.write("misnamed.blocks", files.read(input));
        let mut problem = files.problem("misnamed.blocks", &[]);
        let original = files.problem(input, &[]);
        problem.design.name.clone_from(&original.design.name);
        assert_eq!(problem, original);
    }
    // The GSRC circuits' `.pl` files call themselves blocks.
    files.edit("shelf.pl", "UCLA pl", "UCSC blocks");
    for part in ["shelf.blocks", "shelf.nets", "shelf.pl", "shelf.wts"] {
        assert_eq!(files.problem(part, &[]), files.problem("shelf", &[]));
    }
}

#[test]
fn every_way_of_saving_gives_the_same_problem() {
    let utf16 = |text: &str| -> Vec<u8> {
        let marked = format!("\u{feff}{text}");
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect()
    };
    let savers: [fn(&str) -> Vec<u8>; 6] = [
        |text| text.replace('\n', "\r\n").into(),
        |text| format!("\u{feff}{text}").into(),
        utf16,
        |text| text.replace(' ', "\t").into(),
        |text| text.replace('\n', " \n\n").trim_end().into(),
        |text| text.replace(" 40", " 4.0E+1").replace("00,", "e2,").into(),
    ];
    for (input, parts) in INPUTS {
        for save in savers {
            let files = Files::new();
            let clean = files.problem(input, &[]);
            for part in *parts {
                files.write(part, save(&files.read(part)));
            }
            assert_eq!(files.problem(input, &[]), clean, "{input}");
        }
    }
}

#[test]
fn a_count_that_is_off_is_a_warning_if_nothing_is_missing() {
    for (input, file, old, new) in [
        ("shelf", "shelf.nets", "NumPins : 10", "NumPins : 12"),
        ("shelf", "shelf.nets", "NumNets : 4", "NumNets : 3"),
        ("shelf", "shelf.blocks", "Blocks : 4", "Blocks : 3"),
        ("ntu", "ntu.block", "NumTerminals: 2", "NumTerminals: 3"),
        ("contest.txt", "contest.txt", "CONNECTION 4", "CONNECTION 1"),
    ] {
        let files = Files::new();
        let clean = files.problem(input, &[]);
        files.edit(file, old, new);
        assert_eq!(files.assert_warns(input, &[], "the header counts"), clean);
    }
}

#[test]
fn an_aux_file_s_missing_parts_are_mentioned() {
    let files = Files::new();
    files.edit("placed.aux", "core.scl", "rows.scl");
    files.assert_warns("placed.aux", &[], "rows.scl is missing");
    files.write(
        "shelf.aux",
        "RowBasedPlacement : shelf.nodes shelf.nets shelf.pl",
    );
    let problem = files.assert_warns("shelf.aux", &[], "shelf.nodes is not used");
    assert_eq!(problem, files.problem("shelf.blocks", &[]));
}

#[test]
fn soft_bounds_may_come_in_either_order() {
    let files = Files::new();
    files.write("s.blocks", "a softrectangular 9 3.0 0.25");
    files.write("s.nets", "NumNets : 0");
    let (area, min_aspect, max_aspect) = (9.0, 0.25, 3.0);
    let expected = Shape::Soft {
        area,
        min_aspect,
        max_aspect,
    };
    assert_eq!(files.problem("s", &[]).design.blocks[0].shape, expected);
}

#[test]
fn nets_have_the_weights_that_their_files_give() {
    let files = Files::new();
    files.edit("shelf.wts", "bus 1", "bus 2.5");
    files.edit("contest.txt", "io 1", "io 2.5");
    files.edit("whole.toml", "weight = 1", "weight = 2.5");
    for input in ["shelf", "contest.txt", "whole.toml"] {
        assert_eq!(weights(&files.problem(input, &[])), [1.0, 2.5, 1.0, 1.0]);
    }
    files.write("shelf.wts", "cpu 3");
    files.assert_warns("shelf", &[], "only those of nets");
}

#[test]
fn supply_nets_can_be_left_out() {
    let files = Files::new();
    let mark = "clock\n# The pad/pins in this net are of type \"PWR\"\n";
    files.edit("shelf.nets", "clock\n", mark);
    let (marked, named) = ("design.supply_nets=ignored", "design.ignore_nets=cl*");
    for (input, setting, net) in [
        ("shelf", marked, 2),
        ("whole.toml", marked, 2),
        ("mcnc.yal", marked, 1),
        ("ntu", named, 2),
        ("shelf", "design.ignore_nets=['bus']", 1),
    ] {
        let mut expected = [1.0; 4];
        assert_eq!(weights(&files.problem(input, &[])), expected);
        expected[net] = 0.0;
        assert_eq!(weights(&files.problem(input, &[setting])), expected);
    }
    files.assert_warns("ntu", &[marked], "marks no net");
    files.assert_refused("shelf", &["design.ignore_nets=clok"], &["`clock`?"]);
}

#[test]
fn blocks_that_a_file_fixes_are_constraints() {
    let files = Files::new();
    files.edit("shelf.pl", "clk", "io 5 6 : E /FIXED\nclk");
    files.edit("placed.nodes", "io 30 10", "io 30 10 terminal");
    files.edit("placed.nodes", "NumTerminals : 2", "NumTerminals : 3");
    files.edit("placed.pl", "cpu 0 0 : N", "io 15 26 : E");
    files.edit(
        "contest.txt",
        "E 4\ncpu 1200\nl2 800\nio 300",
        "E 3\ncpu 1200\nl2 800",
    );
    files.edit(
        "contest.txt",
        "FIXEDMODULE 2",
        "FIXEDMODULE 3\nio 5 6 10 30",
    );
    for input in ["shelf", "placed.aux", "contest.txt"] {
        let problem = files.problem(input, &["outline.width=80", "outline.height=80"]);
        let [(block, pose)] = Vec::from_iter(problem.constraints.fixed())[..] else {
            panic!("{input} must fix one block");
        };
        assert_eq!(problem.design.blocks[block.index()].name, "io");
        let rect = pose.rect;
        assert_eq!(
            [rect.x, rect.y, rect.width, rect.height],
            [5.0, 6.0, 10.0, 30.0]
        );
    }
}

#[test]
fn yal_names_repeated_modules_by_instance_and_numbers_repeated_pads() {
    let files = Files::new();
    files.edit("mcnc.yal", "C_3 dsp", "C_3 io");
    files.edit("mcnc.yal", "data PB", "clk PB");
    let design = files.problem("mcnc.yal", &[]).design;
    let blocks = design.blocks.iter().map(|block| block.name.as_str());
    let names: Vec<&str> = blocks.chain(design.pads.iter().map(|p| &*p.name)).collect();
    assert_eq!(names, ["cpu", "l2", "C_2", "C_3", "clk@0", "clk@1"]);
}

#[test]
fn a_config_is_laid_over_the_toml_design_that_it_names() {
    let files = Files::new();
    files.write("c.toml", "design.path = 'whole.toml'\nblocks.io.width = 20");
    let problem = files.problem("c.toml", &["blocks.io.height=5"]);
    assert_eq!(problem.design.blocks[2].shape.area(), 100.0);
    assert_eq!(problem.power.unwrap().chip_voltage, 1.2);
}
