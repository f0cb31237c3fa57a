use std::sync::{Arc, Mutex};

use voltplan::{BlockView, Control, CostTerm, Floorplan, Plan, Problem, Pull, Sample};

use crate::{chain, legal_plan};

fn distance(blocks: &[BlockView]) -> f64 {
    let (a, b) = (blocks[0].rect.centre(), blocks[1].rect.centre());
    (a.x - b.x).abs() + (a.y - b.y).abs()
}

/// Wants two blocks that a net joins far apart.
fn apart() -> CostTerm {
    let term = CostTerm::new("apart", |blocks| (50.0 - distance(blocks)).max(0.0));
    term.blocks(["b3", "b4"]).scale(10.0).weight(3.0)
}

fn metric(problem: &Problem, plan: &Plan) -> f64 {
    problem.term_metrics(&plan.floorplan)[0].1
}

fn engine(plan: &Plan) -> String {
    let stored: serde_json::Value = serde_json::from_str(&plan.to_json()).unwrap();
    stored["search"]["engine"].as_str().unwrap().to_owned()
}

#[test]
fn each_tree_follows_a_term_and_refinement_keeps_its_gain() {
    for settings in [
        &["search.representation=polish"][..],
        &["search.representation=bstar"],
        &["voltage.method=per-block"],
        &["constraints.halo=1"],
    ] {
        let plain = chain(16, settings);
        let problem = plain.clone().with_term(apart()).unwrap();
        let [before, after] = [&plain, &problem].map(|own| metric(&problem, &legal_plan(own)));
        assert!(
            before > 20.0 && after < 3.0,
            "{settings:?}: {before}, {after}"
        );
    }
}

#[test]
fn the_tracked_cost_is_the_plain_one() {
    let moment = |blocks: &[BlockView]| {
        let own = |block: &BlockView| block.rect.top() * block.voltage.unwrap();
        blocks.iter().map(own).sum()
    };
    for method in ["single", "islands"] {
        let method = format!("voltage.method={method}");
        let problem = chain(30, &[&method, "search.representation=polish"]);
        let problem = problem.with_term(CostTerm::new("moment", moment)).unwrap();
        let errors = Mutex::new(Vec::new());
        let compare = |sample: &Sample, floorplan: &Floorplan| {
            if sample.overflow == 0.0 {
                let error = sample.cost - problem.evaluate(floorplan).cost;
                errors.lock().unwrap().push(error.abs());
            }
        };
        let mut control = Control::default();
        control.on_step = Some(&compare);
        voltplan::plan(&problem, control);
        let mut errors = errors.into_inner().unwrap();
        errors.sort_by(f64::total_cmp);
        assert!(
            errors.len() > 5 && errors[errors.len() * 3 / 4] < 1e-3,
            "{method}: {errors:?}"
        );
    }
}

#[test]
fn under_placement_rules_a_term_sees_the_real_blocks() {
    let seen = Arc::new(Mutex::new(Vec::new()));
    let log = Arc::clone(&seen);
    let term = CostTerm::new("spy", move |blocks| {
        log.lock().unwrap().push(blocks[0].rect);
        0.0
    });
    let rules = [
        "constraints.halo=2",
        "outline.whitespace=1",
        "design.rotate=false",
    ];
    legal_plan(&chain(8, &rules).with_term(term.blocks(["b0"])).unwrap());
    let seen = seen.lock().unwrap();
    let is_real =
        |rect: &&voltplan::Rect| (rect.width - 8.0).abs() + (rect.height - 9.0).abs() < 0.01;
    // Global placement knows the blocks only as squares.
    let mut shaped = seen
        .iter()
        .filter(|rect| (rect.width - rect.height).abs() > 0.01)
        .peekable();
    assert!(shaped.peek().is_some() && shaped.all(|rect| is_real(&rect)));
}

#[test]
fn pulls_let_forces_plan_alone() {
    let plain = chain(48, &["voltage.method=single"]);
    let ends = || {
        CostTerm::new("ends", distance)
            .blocks(["b0", "b47"])
            .scale(100.0)
    };
    let pull = Pull::Together {
        blocks: [0, 1],
        strength: 1.0,
    };
    let nonsense = [
        Pull::Together {
            blocks: [0, 9],
            strength: 1.0,
        },
        Pull::Together {
            blocks: [0, 1],
            strength: f64::NAN,
        },
    ];
    let pulled = ends().pulls(move |_| [&[pull][..], &nonsense].concat());
    let [blind, pulled] = [ends(), pulled].map(|term| plain.clone().with_term(term).unwrap());
    let plans = [&plain, &blind, &pulled].map(legal_plan);
    assert_eq!(
        plans.each_ref().map(engine),
        ["analytic", "polish", "analytic"]
    );
    let distances = plans.each_ref().map(|plan| metric(&pulled, plan));
    assert!(
        distances[0] > 30.0 && distances[1].max(distances[2]) < 16.0,
        "{distances:?}"
    );
}

#[test]
fn a_result_is_checked_without_the_term() {
    let plain = chain(8, &[]);
    let problem = plain.clone().with_term(apart()).unwrap();
    let (plan, folder) = (legal_plan(&problem), tempfile::tempdir().unwrap());
    let (own, bare) = (metric(&problem, &plan), plain.evaluate(&plan.floorplan));
    let expected = 3.0 * (1.0 + own / 10.0).ln();
    assert!(expected > 0.0 && (plan.metrics.cost - bare.cost - expected).abs() < 1e-12);

    let stored = voltplan::read_result(plan.save(folder.path()).unwrap()).unwrap();
    assert_eq!((stored.check(), stored.metrics), (vec![], bare));
    let json: serde_json::Value = serde_json::from_str(&stored.to_json()).unwrap();
    assert_eq!(
        json["search"]["custom_terms"][0]["metric"].as_f64(),
        Some(own)
    );
}

#[test]
fn the_result_is_the_same_on_any_number_of_threads() {
    let problem = chain(8, &[]).with_term(apart()).unwrap();
    let [one, three] = [1, 3].map(|threads| {
        let mut control = Control::default();
        control.threads = threads;
        voltplan::plan(&problem, control).floorplan
    });
    assert_eq!(one, three);
}

#[test]
fn bad_terms_are_refused_and_bad_metrics_survived() {
    let problem = chain(6, &[]);
    for (term, cause) in [
        (apart().weight(-1.0), "the weight of `apart`"),
        (apart().scale(0.0), "the scale of `apart`"),
        (apart().blocks(["b44"]), "did you mean `b4`"),
        (apart().blocks([""; 0]), "no block"),
    ] {
        let message = problem.clone().with_term(term).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
    for metric in [f64::NAN, f64::INFINITY, -1.0] {
        let term = CostTerm::new("odd", move |_| metric);
        let plan = legal_plan(&problem.clone().with_term(term).unwrap());
        assert!(plan.metrics.cost.is_finite());
    }
}
