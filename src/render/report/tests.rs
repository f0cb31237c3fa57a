use super::*;
use crate::model::Goal;
use crate::render::{Check, Findings};
use crate::result::testing::example_plan;

const HOSTILE: &str = "</script><script>\"&";
const SHOWN: &str = "&lt;/script&gt;&lt;script&gt;&quot;&amp;";

fn assert_has_only_our_script(html: &str) {
    assert_eq!(
        (
            html.matches("<script").count(),
            html.matches("</script").count()
        ),
        (1, 1)
    );
    assert!(html.contains(SHOWN));
}

#[test]
fn a_run_report_lists_blocks_metrics_and_settings() {
    let mut plan = example_plan();
    plan.run.seed = 20_240_131;
    let html = report_html(&plan);
    for expected in [
        // 8 at 1.0 V, asleep a quarter of the time.
        r#"<td>cpu<td data-value="1.0">1.0<td>I0<td>core<td data-value="6.0">6"#,
        "<dt>Wirelength</dt><dd>16</dd>",
        "<dt>Power saving</dt><dd>44.4%</dd>",
        "<dt>Seed</dt><dd>20240131</dd>",
        "<dt>outline.width</dt><dd>10.0</dd>",
        "<dt>design.pads</dt><dd>fixed</dd>",
        r#"class="verdict good""#,
    ] {
        assert!(html.contains(expected), "{expected}");
    }
    assert!(!html.contains("FAILS"));
}

#[test]
fn a_run_report_keeps_names_as_text_and_lists_violations() {
    let mut plan = example_plan();
    plan.problem.design.name = HOSTILE.into();
    plan.problem.design.nets[0].name = Some(format!("'>{HOSTILE}"));
    plan.floorplan.blocks[0].name = HOSTILE.into();
    plan.floorplan.blocks.push(plan.floorplan.blocks[0].clone());
    let html = report_html(&plan);
    assert_has_only_our_script(&html);
    assert!(html.contains(r#"class="verdict bad">not legal"#));
}

#[test]
fn a_missed_goal_or_limit_spoils_the_verdict_of_a_legal_floorplan() {
    let analysis = |passes| Findings {
        title: "Heat".into(),
        checks: vec![Check::new(HOSTILE, "90 °C".into(), "85 °C".into(), passes)],
        layers: Vec::new(),
    };
    for (least_saving, passes, verdict) in [
        (0.4, true, r#"good">legal, goal met, heat passes<"#),
        (0.5, true, r#"bad">goal missed<"#),
        (0.4, false, r#"bad">heat fails<"#),
        (0.5, false, r#"bad">goal missed, heat fails<"#),
    ] {
        let mut plan = example_plan();
        plan.problem.settings.goal = Some(Goal::MinPowerSaving(least_saving));
        let html = report_html_with(&plan, &[analysis(passes)]);
        assert!(html.contains(verdict), "{verdict}");
        assert!(html.find("85 °C").unwrap() < html.find("<h2>Floorplan").unwrap());
        assert_has_only_our_script(&html);
    }
}

#[test]
fn a_sweep_report_embeds_the_front_first_and_stays_bounded() {
    let row = |index| SweepRow {
        name: HOSTILE.into(),
        status: HOSTILE.into(),
        is_ok: true,
        report: Some(HOSTILE.into()),
        group: Some(0),
        on_front: index == 9,
        cells: vec![Cell::Text(HOSTILE.into())],
    };
    let report = SweepReport {
        title: HOSTILE.into(),
        columns: vec![SweepColumn {
            key: HOSTILE.into(),
            heading: HOSTILE.into(),
        }],
        fronts: vec![HOSTILE.into()],
        rows: (0..10).map(row).collect(),
        runs: 12,
        failures: 0,
        charts: vec![HOSTILE.into()],
    };
    let html = sweep_report_html(&report, |_| Some(HOSTILE.repeat(400_000)));
    assert_has_only_our_script(&html);
    assert_eq!(html.matches("<data id=\"picture").count(), 2);
    assert!(html.contains("\"picture-9\"") && html.contains("These are 10 runs"));
}
