use crate::support::{Sandbox, TINY};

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

/// The words of a command.
fn words(command: &str) -> Vec<&str> {
    command.split(' ').collect()
}

#[test]
fn several_results_make_a_pdf_of_the_given_width_with_its_font() {
    let sandbox = Sandbox::planned();
    let run = format!("run {TINY} --out flat --set voltage.islands=0");
    sandbox.run(&words(&run)).succeeds();
    for out in ["a.pdf", "a.svg"] {
        let plot = format!("plot flat result --width 3in --print --out {out}");
        sandbox.run(&words(&plot)).succeeds();
    }
    let pdf = std::fs::read(sandbox.path("a.pdf")).unwrap();
    let pdf = String::from_utf8_lossy(&pdf).replace(" [", "[");
    for part in ["%PDF-1.4", "/MediaBox[0 0 216 ", "/FontFile2", "/ToUnicode"] {
        assert!(pdf.contains(part), "{part}");
    }
    assert!(sandbox.read("a.svg").contains("(a) K = 0"));
}

#[test]
fn a_figure_that_cannot_be_made_is_refused() {
    let sandbox = Sandbox::planned();
    let run = format!("run {TINY} --out metric --set technology.length_unit=um");
    sandbox.run(&words(&run)).succeeds();
    for (options, phrase) in [
        ("--out a.eps", "`.pdf`, `.svg` or `.png`"),
        ("--width 3.3", "such as `3.3in`"),
        ("--colour heat", "power-density"),
        ("--convergence=heat", "acceptance"),
        ("--convergence --nets", "cannot be used"),
        ("--voltages 0.7", "--voltages"),
        ("result", "--out"),
        ("result --out a.html", "one result"),
        ("result --out a.svg --caption one", "once for each"),
        ("metric --out a.svg", "different units"),
    ] {
        let plot = format!("plot result {options}");
        sandbox.run(&words(&plot)).refuses(&[phrase]);
    }
}

fn verdict(sandbox: &Sandbox) -> String {
    let page = sandbox.read("result/report.html");
    let (_, rest) = page.split_once("<span class=\"verdict ").unwrap();
    rest[..rest.find('<').unwrap()].replace("\">", ": ")
}

#[test]
fn each_analysis_adds_to_the_one_report_until_the_floorplan_changes() {
    let sandbox = Sandbox::planned();
    assert_eq!(verdict(&sandbox), "good: legal");
    let strict = "grid result --set technology.drop_limit=0.0001";
    sandbox.run(&words(strict)).exits(1, &[]);
    assert_eq!(verdict(&sandbox), "bad: power grid fails");
    let quick = "pitch = 2000\nwidth = 2000\npatterns = 0\ncycles = 1\nnoise_limit = 0.9";
    sandbox.write("quick.toml", format!("[technology]\n{quick}"));
    let decap = "decap result --config quick.toml";
    sandbox.run(&words(decap)).succeeds();
    assert_eq!(verdict(&sandbox), "bad: power grid fails");
    sandbox.run(&words("grid result")).succeeds();
    let both = "good: legal, switching noise passes, power grid passes";
    assert_eq!(verdict(&sandbox), both);

    sandbox.run(&words("plot result -o a.html")).succeeds();
    assert_eq!(sandbox.read("a.html"), sandbox.read("result/report.html"));
    let map = "plot result --colour drop-1.2V -o a.svg";
    sandbox.run(&words(map)).succeeds();
    assert!(sandbox.read("a.svg").contains("Static drop at 1.2 V (mV)"));

    sandbox.write("result/grid.findings.json", "{");
    sandbox.run(&words("plot result --format html")).succeeds();
    assert_eq!(verdict(&sandbox), "bad: grid fails");
    let run = format!("run {TINY} --out result --seed 2");
    sandbox.run(&words(&run)).succeeds();
    assert_eq!(verdict(&sandbox), "good: legal");
}

#[test]
fn a_floorplan_that_was_edited_in_place_is_scored_and_saved() {
    let sandbox = Sandbox::new();
    let run = format!("run {TINY} --out result --set voltage.islands=0");
    sandbox.run(&words(&run)).succeeds();
    sandbox.run(&words("grid result"));
    let mut result = sandbox.json("result/result.json");
    let (hpwl, outline) = (result["metrics"]["hpwl"].clone(), result["outline"].clone());
    for block in result["blocks"].as_array_mut().unwrap() {
        let [die, x, width] = [&outline["width"], &block["x"], &block["width"]];
        let mirrored = die.as_f64().unwrap() - x.as_f64().unwrap() - width.as_f64().unwrap();
        block["x"] = mirrored.into();
    }
    sandbox.write("result/result.json", result.to_string());
    sandbox.run(&words("check result")).exits(1, &["hpwl"]);
    sandbox.run(&words("check result --out result")).succeeds();
    let checked = sandbox.run(&words("check result --json")).succeeds();
    assert_ne!(checked.json()["hpwl"], hpwl);
    assert!(!sandbox.path("result/grid.json").exists());
    assert_eq!(verdict(&sandbox), "good: legal");

    result["blocks"][0]["x"] = (-5).into();
    sandbox.write("bad.json", result.to_string());
    sandbox
        .run(&words("check bad.json --out result"))
        .exits(1, &[]);
    assert!(sandbox.path("result/illegal/result.json").exists());
    sandbox.run(&words("check result")).succeeds();
}

#[test]
fn another_tools_placement_is_given_voltages_and_can_be_saved() {
    let sandbox = Sandbox::new();
    let run = format!("run {TINY} --out plain --set design.power=");
    sandbox.run(&words(&run)).succeeds();
    sandbox.run(&words("export plain --format pl")).succeeds();
    sandbox
        .run(&words("assign plain/floorplan.pl"))
        .refuses(&["--config"]);
    let placement = format!("plain/floorplan.pl --config {TINY}");
    for command in [
        format!("check {placement} --out before"),
        format!("assign {placement} --out after --set voltage.method=per-block"),
        format!("plot after {placement} --out a.svg"),
    ] {
        sandbox.run(&words(&command)).succeeds();
    }
    let [before, after] = ["before", "after"]
        .map(|result| sandbox.run(&["check", result, "--json"]).succeeds().json());
    assert_eq!(before["hpwl"], after["hpwl"]);
    assert!(after["power"].as_f64() < before["power"].as_f64());
}
