use roxmltree::{Document, Node};

use super::*;
use crate::model::{PadMode, Point};
use crate::result::testing::{example_plan, hard_blocks, rect};
use crate::result::{Plan, Run};

const WITH_NETS: PictureOptions = PictureOptions { nets: true };

fn plan_of(rects: &[crate::model::Rect]) -> Plan {
    let (problem, floorplan) = hard_blocks(rects);
    Plan::new(problem, floorplan, Run::default(), Vec::new())
}

/// What a reader sees, from an independent XML parser.
fn texts(svg: &str) -> Vec<String> {
    let document = Document::parse(svg).unwrap();
    let elements = document
        .descendants()
        .filter(|node| node.has_tag_name("text"));
    elements
        .map(|node| node.text().unwrap_or_default().trim().to_owned())
        .collect()
}

/// Some attributes of each shape in the layer `id`.
fn layer(svg: &str, id: &str, attributes: &[&str]) -> Vec<Vec<String>> {
    let document = Document::parse(svg).unwrap();
    let group = document
        .descendants()
        .find(|node| node.attribute("id") == Some(id));
    (group
        .iter()
        .flat_map(Node::children)
        .filter(Node::is_element))
    .map(|node| {
        attributes
            .iter()
            .map(|&name| node.attribute(name).unwrap().to_owned())
            .collect()
    })
    .collect()
}

#[track_caller]
fn assert_shows(svg: &str, expected: &[&str]) {
    let texts = texts(svg);
    for text in expected {
        assert!(
            texts.iter().any(|found| found == text),
            "no {text:?} in {texts:?}"
        );
    }
}

#[test]
fn a_floorplan_has_names_islands_a_legend_and_figures() {
    let svg = floorplan_svg(&example_plan(), &PictureOptions::default());
    assert_shows(
        &svg,
        &[
            "cpu",
            "l2",
            "io",
            "I0 · 1.0 V",
            "1.5 V",
            "asleep 25% with core",
            "44.4%",
            "10 × 5",
        ],
    );
    assert!(!svg.contains("Not legal"));
    let fills = layer(&svg, "blocks", &["fill"]);
    assert!(fills[0] == fills[1] && fills[1] != fills[2]);
    assert_eq!(layer(&svg, "nets", &[]).len(), 0);
    assert_eq!(
        layer(&floorplan_svg(&example_plan(), &WITH_NETS), "nets", &[]).len(),
        2
    );
}

#[test]
fn the_drawing_is_upright_and_the_same_in_any_unit() {
    for unit in [1e-9, 1.0, 1e9] {
        let plan = plan_of(&[
            rect(0.0, 0.0, 4.0 * unit, unit),
            rect(unit, unit, unit, unit),
        ]);
        let svg = floorplan_svg(&plan, &WITH_NETS);
        assert_eq!(
            layer(&svg, "blocks", &["x", "y", "width", "height"]),
            [["20", "236", "720", "180"], ["200", "56", "180", "180"]]
        );
        assert!(!svg.contains("Supplies") && !svg.contains("Power"));
    }
}

#[test]
fn overlays_are_drawn_in_the_designs_units_and_get_a_legend() {
    let plan = plan_of(&[rect(0.0, 0.0, 4.0, 2.0)]);
    let overlay = Overlay::new;
    let (left, right) = (rect(0.0, 0.0, 1.0, 1.0), rect(1.0, 0.0, 1.0, 1.0));
    let extras = Extras {
        overlays: vec![
            overlay(
                "heat",
                "Drop, mV",
                Marks::Heat(vec![(left, 3.0), (right, 17.0)]),
            ),
            overlay(
                "cells",
                "Cell",
                Marks::Boxes(palette::INK, vec![(right, "<".into())]),
            ),
            overlay("none", "Absent", Marks::Dots(palette::INK, Vec::new())),
        ],
        figures: vec![("Worst drop", "17 mV".into())],
    };
    let svg = floorplan_svg_with(&plan, &WITH_NETS, extras);
    assert_eq!(
        layer(&svg, "cells", &["x", "y", "width"]),
        [["200", "236", "180"]]
    );
    assert_eq!(layer(&svg, "heat", &["fill"]), [["#fff8e1"], ["#d84a5c"]]);
    assert_shows(&svg, &["Drop, mV", "3", "17", "Cell", "17 mV"]);
    assert!(!svg.contains("Absent"));
}

#[test]
fn a_chart_names_its_categories_and_series() {
    let mut series = chart::Series::new(
        palette::INK,
        chart::Trace::LineAndDots,
        [(0.0, 1.0), (2.0, f64::NAN)],
    );
    series.name = "<ours>".into();
    let chart = chart::Chart {
        categories: ["a", "<b>", "c"].map(String::from).into(),
        series: vec![series],
        ..Default::default()
    };
    assert_shows(
        &chart::charts_svg("", "", &[chart]),
        &["a", "<b>", "c", "<ours>"],
    );
}

#[test]
fn only_names_that_fit_are_written() {
    let plan = plan_of(&[rect(0.0, 0.0, 100.0, 100.0), rect(100.0, 0.0, 1.0, 1.0)]);
    assert_eq!(
        layer(&floorplan_svg(&plan, &WITH_NETS), "names", &[]).len(),
        1
    );
}

#[test]
fn a_distant_pad_is_marked_and_does_not_shrink_the_die() {
    let mut plan = example_plan();
    let near = floorplan_svg(&plan, &WITH_NETS);
    plan.problem.design.pads[0].position = Point { x: 1e6, y: 5.0 };
    let far = floorplan_svg(&plan, &WITH_NETS);
    assert_eq!(
        layer(&far, "blocks", &["width"]),
        layer(&near, "blocks", &["width"])
    );
    assert_shows(&far, &["Pad, farther out than drawn"]);
    plan.problem.settings.pads = PadMode::Ignored;
    assert_eq!(
        layer(&floorplan_svg(&plan, &WITH_NETS), "pads", &[]).len(),
        0
    );
}

#[test]
fn an_illegal_floorplan_says_so_and_shows_where() {
    let mut plan = example_plan();
    plan.floorplan.blocks[1].rect.y = 1.0;
    let svg = floorplan_svg(&plan, &WITH_NETS);
    assert_shows(&svg, &["Not legal: 1 violation"]);
    assert_eq!(layer(&svg, "faults", &[]).len(), 1);
}

#[test]
fn names_stay_text() {
    let mut plan = example_plan();
    let name = "<g>&\"\0\u{1b}\u{ffff}\u{202e}";
    plan.problem.design.name = name.into();
    plan.problem.design.blocks[0].name = name.into();
    plan.problem.design.pads[0].name = name.into();
    plan.floorplan.blocks[0].name = name.into();
    plan.floorplan.islands[0].sleep_group = Some(name.into());
    let shown = r#"<g>&"\u{0}\u{1b}\u{ffff}\u{202e}"#;
    assert_shows(&floorplan_svg(&plan, &WITH_NETS), &[shown]);
    assert!(texts(&convergence_svg(&plan))[0].starts_with("<g>&\"\\u{0}"));
}

#[test]
fn wild_numbers_are_drawn_somewhere() {
    let edits: [fn(&mut Plan, f64); 8] = [
        |plan, value| plan.floorplan.outline.width = value,
        |plan, value| plan.floorplan.blocks[0].rect.x = value,
        |plan, value| plan.floorplan.blocks[0].rect.height = value,
        |plan, value| plan.floorplan.islands[0].rect.width = value,
        |plan, value| plan.floorplan.blocks[0].voltage = Some(value),
        |plan, value| plan.history[0].hpwl = value,
        |plan, value| plan.history[0].temperature = value,
        |plan, value| plan.metrics.cost = value,
    ];
    for edit in edits {
        for value in [f64::NAN, f64::INFINITY, f64::MAX, -1e99, 1e-320, 0.0] {
            let mut plan = example_plan();
            edit(&mut plan, value);
            for svg in [floorplan_svg(&plan, &WITH_NETS), convergence_svg(&plan)] {
                let document = Document::parse(&svg).unwrap();
                let mut attributes = document.descendants().flat_map(|node| node.attributes());
                assert!(
                    !attributes.any(|a| a.value().contains("NaN") || a.value().contains("inf"))
                );
            }
        }
    }
}

#[test]
fn convergence_charts_the_terms_that_count() {
    let mut plan = example_plan();
    let svg = convergence_svg(&plan);
    assert_shows(
        &svg,
        &[
            "Cost",
            "Wirelength",
            "Mean power",
            "Accepted moves (%)",
            "result 16",
        ],
    );
    assert!(!svg.contains("Area") && !svg.contains("Overflow"));
    plan.history.truncate(1);
    assert_shows(&convergence_svg(&plan), &["Cost"]);
    plan.history.clear();
    assert_shows(&convergence_svg(&plan), &["no search was recorded"]);
}

fn on_paper(width: &str) -> FigureStyle {
    let sheet = Sheet {
        width: Some(width.parse().unwrap()),
        ..Sheet::default()
    };
    FigureStyle {
        sheet,
        ..FigureStyle::default()
    }
}

fn figure(plans: &[&Plan], style: &FigureStyle) -> String {
    let panels = plans.iter().map(|&plan| Panel {
        plan,
        caption: String::new(),
        extras: Extras::of(plan),
    });
    figure_svg(&Vec::from_iter(panels), style)
}

#[cfg(feature = "raster")]
#[test]
fn on_paper_all_text_is_on_the_sheet_and_at_least_6_pt() {
    use resvg::usvg::{Group, Node};
    fn check(group: &Group, [width, height]: [f32; 2]) -> usize {
        let count = |node: &Node| match node {
            Node::Group(inner) => check(inner, [width, height]),
            Node::Text(text) => {
                let (scale, _) = text.abs_transform().get_scale();
                let points = 0.75 * scale * text.layouted()[0].font_size.get();
                let (place, words) = (text.abs_bounding_box(), text.chunks()[0].text());
                assert!(points >= 6.0, "{words} has {points} pt");
                assert!(
                    place.left() > -0.5 && place.right() < width + 0.5,
                    "{words}"
                );
                assert!(
                    place.top() > -0.5 && place.bottom() < height + 0.5,
                    "{words}"
                );
                1
            }
            _ => 0,
        };
        group.children().iter().map(count).sum()
    }
    let plan = example_plan();
    for (width, points) in [("40mm", 113.39), ("3.3in", 237.6), ("7in", 504.0)] {
        let style = on_paper(width);
        for svg in [
            figure(&[&plan], &style),
            figure(&[&plan; 5], &style),
            convergence_figure(&[(&plan, "a"), (&plan, "b")], &[], &style.sheet),
        ] {
            let tree = raster::parse(&svg).unwrap();
            let size = [tree.size().width(), tree.size().height()];
            assert!((0.75 * size[0] - points).abs() < 0.01);
            assert!(check(tree.root(), size) > 10);
        }
    }
}

#[test]
fn panels_share_a_scale_their_colours_and_a_legend() {
    let first = example_plan();
    let mut second = example_plan();
    second.floorplan.outline.width *= 2.0;
    second.floorplan.islands.clear();
    for block in &mut second.floorplan.blocks {
        (block.voltage, block.island) = (Some(1.5), None);
    }
    let style = on_paper("7in");
    let svg = figure(&[&first, &second], &style);
    let sizes = ["blocks", "blocks-2"].map(|id| layer(&svg, id, &["width", "height"]));
    assert_eq!(sizes[0], sizes[1]);
    let chip_colour = |svg: &str, id| layer(svg, id, &["fill"]).remove(2);
    let alone = chip_colour(&figure(&[&second], &style), "blocks");
    assert_eq!(chip_colour(&svg, "blocks"), alone);
    assert_eq!(chip_colour(&svg, "blocks-2"), alone);
    assert_eq!(texts(&svg).iter().filter(|own| *own == "1.5 V").count(), 1);
}

#[test]
fn the_scale_bar_is_as_long_as_it_says() {
    let mut plan = plan_of(&[rect(0.0, 0.0, 3600.0, 1000.0)]);
    assert_shows(&floorplan_svg(&plan, &WITH_NETS), &["500 units"]);
    plan.problem.settings.technology.length_unit = Some(1e-6);
    let svg = floorplan_svg(&plan, &WITH_NETS);
    assert_shows(&svg, &["500 µm", "3,600 × 1,000 µm"]);
    // The die is drawn 720 wide.
    assert!(svg.contains("M1 0h100v"));
}

#[test]
fn the_title_the_figures_and_the_names_can_each_be_left_out() {
    let plan = example_plan();
    let edits: [fn(&mut FigureStyle); 3] = [
        |style| style.sheet.hides_title = true,
        |style| style.hides_figures = true,
        |style| style.hides_names = true,
    ];
    for width in ["3.3in", "7in"] {
        for (hidden, edit) in edits.iter().enumerate() {
            let mut style = on_paper(width);
            edit(&mut style);
            let texts = texts(&figure(&[&plan], &style));
            for (index, text) in ["example", "Wirelength", "cpu"].iter().enumerate() {
                assert_eq!(texts.iter().any(|own| own == text), index != hidden);
            }
        }
    }
}

#[cfg(feature = "raster")]
#[test]
fn a_png_has_its_text_without_system_fonts() {
    let svg = r#"<svg xmlns="http://www.w3.org/2000/svg" width="30" height="20"><text y="15">cpu</text></svg>"#;
    let picture = resvg::tiny_skia::Pixmap::decode_png(&png(svg).unwrap()).unwrap();
    assert_eq!((picture.width(), picture.height()), (60, 40));
    assert!(picture.pixels().iter().any(|pixel| pixel.is_opaque()));
    assert!(png(&floorplan_svg(&example_plan(), &WITH_NETS)).is_ok());
    assert!(png("<svg").is_err());
}
