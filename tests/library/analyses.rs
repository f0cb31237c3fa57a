use voltplan::analysis::{self, DecapOptions, RegroupOptions, RegroupTarget, Subject};

use crate::{TIMED, chain, legal_plan};

#[test]
fn assigning_and_regrouping_make_legal_plans() {
    let plan = legal_plan(&chain(8, &["voltage.method=single"]));
    let assigned = analysis::assign(&plan, &["voltage.method=per-block"]).unwrap();
    assert_eq!((assigned.passes, assigned.figures["power"]), (true, 64.0));
    let assigned = assigned.plan.unwrap();
    assert_eq!(
        analysis::diff(&plan, &assigned).figures["greatest_move"],
        0.0
    );

    let mut options = RegroupOptions::default();
    options.target = Some(RegroupTarget::Islands(1));
    let regrouped = analysis::regroup(&assigned, &options).unwrap();
    assert!(regrouped.passes && (64.0..80.0).contains(&regrouped.figures["power"]));
    let folder = tempfile::tempdir().unwrap();
    regrouped.save(folder.path()).unwrap();
    assert_eq!(
        voltplan::read_result(folder.path())
            .unwrap()
            .floorplan
            .islands
            .len(),
        1
    );
    assert!(folder.path().join("regroup.svg").exists());

    options.target = Some(RegroupTarget::Power(1.0));
    assert!(!analysis::regroup(&assigned, &options).unwrap().passes);
}

#[test]
fn a_stack_is_planned_heated_and_exported_die_by_die() {
    let plan = legal_plan(&chain(8, &["stack.dies=2"]));
    let heat = analysis::thermal(&plan, &["thermal.ambient=300"]).unwrap();
    assert!(heat.passes && heat.figures["peak_temperature"] > 300.0);
    assert!(
        !analysis::thermal(&plan, &["thermal.limit=318.16"])
            .unwrap()
            .passes
    );
    let export = plan
        .export(voltplan::ExportFormat::Def, &Default::default())
        .unwrap();
    assert_eq!(export.files.len(), plan.problem.dies());
    assert!(analysis::route(&plan, &[]).is_err());
}

#[test]
fn supplies_start_from_a_problem_or_a_plan() {
    let plan = legal_plan(&chain(8, &["voltage.method=single"]));
    let power = |subject| analysis::supplies(subject, 2).unwrap().figures["power"];
    assert_eq!(
        [Subject::Problem(&plan.problem), Subject::Plan(&plan)].map(power),
        [64.0, 80.0]
    );
    let rails = analysis::balance(Subject::Problem(&plan.problem), 2).unwrap();
    assert!(rails.files["balance.json"].contains("\"peak\": 40.0"));
    assert!(analysis::balance(Subject::Plan(&plan), 0).is_err());
    assert!(analysis::supplies(Subject::Plan(&plan), usize::MAX).is_err());
}

#[test]
fn timing_and_routes_agree_with_the_plan() {
    let plan = legal_plan(&chain(8, TIMED));
    let timing = analysis::timing(&plan).unwrap();
    assert!(timing.passes);
    assert_eq!(
        Some(timing.figures["critical_delay"]),
        plan.metrics.critical_delay
    );
    assert!(analysis::timing(&legal_plan(&chain(4, &[]))).is_err());

    let routed = analysis::route(&plan, &["routing.tracks=20"]).unwrap();
    assert!(routed.passes && routed.figures["routed_length"] > 0.5 * plan.metrics.hpwl);
    assert!(analysis::route(&plan, &["search.seed=2"]).is_err());
}

#[test]
fn decap_refuses_options_that_are_out_of_range() {
    let plan = legal_plan(&chain(4, &[]));
    let changes: [fn(&mut DecapOptions); 3] = [
        |options| options.area = Some(-1.0),
        |options| options.worst_case = Some(f64::NAN),
        |options| options.gate_length_sigma = 0.05,
    ];
    for (change, name) in changes
        .into_iter()
        .zip(["area", "worst_case", "gate_length_sigma"])
    {
        let mut options = DecapOptions::default();
        change(&mut options);
        let message = analysis::decap(&plan, &[], &options)
            .unwrap_err()
            .to_string();
        assert!(message.starts_with(&format!("`{name}`")), "{message}");
    }
}
