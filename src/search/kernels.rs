//! The search's inner loops, laid open for `benches/kernels.rs`.

use std::hint::black_box;

use super::b_star_tree::first_trees;
use super::global_placement::place;
use super::incremental_cost::IncrementalCost;
use super::instance::Instance;
use super::slicing_tree::SlicingTree;
use crate::anneal::{Random, metropolis};
use crate::model::Problem;
use crate::search::annealer::Encoding;
use crate::search::context::Context;
use crate::search::control::Control;
use crate::search::schedule::Parameters;

/// The middle of a run.
const PARAMETERS: Parameters = Parameters {
    temperature: 0.2,
    penalty_weight: 3.0,
    reach: 2.0,
    is_late: false,
};

/// Shows `measure` each kernel: its name, and a function that runs it once.
pub fn visit(problem: &Problem, mut measure: impl FnMut(&str, &mut dyn FnMut())) {
    let instance = Instance::new(problem);
    let placement = &place(&instance, Context::new(problem, Control::default()))[0];
    measure(
        "slicing move",
        &mut moves(SlicingTree::new(
            &instance,
            placement.tokens(),
            placement.supplies(),
            placement.islands(),
        )),
    );
    measure(
        "B*-tree move",
        &mut moves(first_trees(&instance, true, placement)),
    );

    let (mut cost, mut random) = (IncrementalCost::without_terms(&instance), Random::new(1, 0));
    let outline = instance.first_outline();
    measure("one block's wires", &mut || {
        let place = outline.map(|side| random.below(side as usize) as i32);
        cost.move_wires(random.below(instance.blocks()), place);
        black_box(cost.undo_wires());
    });
}

fn moves<'a>(mut state: impl Encoding<'a>) -> impl FnMut() {
    let (temperature, mut random) = (state.begin_step(&PARAMETERS), Random::new(1, 0));
    move || while metropolis(&mut state, temperature, 1, &mut random).priced == 0 {}
}
