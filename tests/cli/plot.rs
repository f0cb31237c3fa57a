use crate::support::Sandbox;

#[test]
fn redraws_as_svg_or_png() {
    let sandbox = Sandbox::planned();
    sandbox.run(&["plot", "result", "-o", "a.svg"]).succeeds();
    let plain = sandbox.read("a.svg");
    assert_eq!(plain, sandbox.read("result/floorplan.svg"));

    sandbox.run(&["plot", "result", "--nets"]).succeeds();
    assert!(sandbox.read("result/floorplan.svg").len() > plain.len());

    sandbox.run(&["plot", "result", "-o", "a.PNG"]).succeeds();
    let png = std::fs::read(sandbox.path("a.PNG")).unwrap();
    assert!(png.starts_with(b"\x89PNG"));
}

#[test]
fn the_report_is_written_by_a_run_and_can_be_made_again() {
    let sandbox = Sandbox::planned();
    sandbox.run(&["plot", "result", "-o", "a.html"]).succeeds();
    assert_eq!(sandbox.read("a.html"), sandbox.read("result/report.html"));
}

#[test]
fn animating_a_run_does_not_change_its_result() {
    let sandbox = Sandbox::new();
    for (out, flag) in [("plain", "--quiet"), ("film", "--animate")] {
        sandbox
            .run(&["run", flag, "--set", "search.effort=0.01", "-o", out])
            .succeeds();
    }
    let blocks = |out| sandbox.json(&format!("{out}/result.json"))["blocks"].take();
    assert_eq!(blocks("plain"), blocks("film"));
    assert!(sandbox.read("film/animation.svg").contains("<animate "));
    assert!(!sandbox.path("plain/animation.svg").exists());
}

#[test]
fn an_unknown_format_is_refused() {
    let output = Sandbox::planned().run(&["plot", "result", "--out", "a.pdf"]);
    output.refuses(&["a.pdf", "`.svg` or `.png`"]);
}
