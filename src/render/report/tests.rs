use super::*;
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
    let html = report_html(&example_plan());
    for expected in [
        // 8 at 1.0 V, asleep a quarter of the time.
        r#"<td>cpu<td data-value="1.0">1<td data-value="6.0">6<td>I0<td>core"#,
        "<dt>hpwl</dt><dd>16</dd>",
        "<dt>outline.width</dt><dd>10.0</dd>",
        "<dt>design.pads</dt><dd>fixed</dd>",
        r#"class="verdict good""#,
    ] {
        assert!(html.contains(expected), "{expected}");
    }
    assert!(!html.contains("<button>slack") && !html.contains("Violations"));
}

#[test]
fn a_run_report_keeps_names_as_text_and_lists_violations() {
    let mut plan = example_plan();
    plan.problem.design.name = HOSTILE.into();
    plan.floorplan.blocks[0].name = HOSTILE.into();
    plan.floorplan.blocks.push(plan.floorplan.blocks[0].clone());
    let html = report_html(&plan);
    assert_has_only_our_script(&html);
    assert!(html.contains("Violations") && html.contains(r#"class="verdict bad""#));
}

#[test]
fn a_sweep_report_embeds_the_front_first_and_stays_bounded() {
    let row = |index| SweepRow {
        name: HOSTILE.into(),
        status: HOSTILE.into(),
        is_ok: true,
        on_front: index == 9,
        cells: vec![Cell::Text(HOSTILE.into())],
    };
    let report = SweepReport {
        title: HOSTILE.into(),
        columns: vec![HOSTILE.into()],
        rows: (0..10).map(row).collect(),
        runs: 12,
        failures: 0,
        charts: vec![HOSTILE.into()],
    };
    let html = sweep_report_html(&report, |_| Some(HOSTILE.repeat(400_000)));
    assert_has_only_our_script(&html);
    assert_eq!(html.matches("<data id=").count(), 2);
    assert!(html.contains("\"picture-9\"") && html.contains("These are 10 runs"));
}
