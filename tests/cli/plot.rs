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
fn an_unknown_format_is_refused() {
    let output = Sandbox::planned().run(&["plot", "result", "--out", "a.pdf"]);
    output.refuses(&["a.pdf", "`.svg` or `.png`"]);
}
