//! The search's inner loops, laid open for `benches/kernels.rs`.

use std::hint::black_box;

use super::Control;
use super::anneal::{Climate, Landscape, Verdict};
use super::bstar::first_forest;
use super::cost::Objective;
use super::dice::Dice;
use super::draft::winners;
use super::instance::Instance;
use super::slicing::Slicing;
use crate::model::Problem;

/// The middle of a run.
const CLIMATE: Climate = Climate {
    temperature: 0.2,
    stiffness: 3.0,
    reach: 2.0,
    strict: false,
};

/// Shows `measure` each kernel: its name, and a function that runs it once.
pub fn visit(problem: &Problem, mut measure: impl FnMut(&str, &mut dyn FnMut())) {
    let instance = Instance::new(problem);
    let draft = &winners(&instance, &problem.settings.search, Control::default())[0];
    let outline = instance.first_outline();
    measure(
        "slicing move",
        &mut moves(Slicing::new(&instance, draft.tokens(), outline)),
    );
    measure(
        "B*-tree move",
        &mut moves(first_forest(&instance, true, draft)),
    );

    let (mut objective, mut dice) = (Objective::without_terms(&instance), Dice::new(1, 0));
    measure("one block's wires", &mut || {
        let place = outline.map(|side| dice.below(side as usize) as i32);
        objective.sketch(dice.below(instance.blocks()), place);
        black_box(objective.retract());
    });
}

fn moves<'a>(mut state: impl Landscape<'a>) -> impl FnMut() {
    let (temperature, mut dice) = (state.acclimatise(&CLIMATE), Dice::new(1, 0));
    move || loop {
        let limit = temperature * dice.exponential();
        match state.try_move(&mut dice, limit) {
            Verdict::NoMove => {}
            Verdict::Accept => return state.commit(),
            Verdict::Refuse => return state.undo(),
        }
    }
}
