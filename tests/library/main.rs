//! The public library, as a program outside the crate uses it.

mod analyses;
mod cost_terms;
mod floorplans;
mod problems;

use voltplan::{Control, DesignBuilder, Plan, Problem};

/// A chain of blocks `b0`, `b1` and so on, of which the odd ones can run at a lower voltage.
fn chain(blocks: usize, settings: &[&str]) -> Problem {
    let mut design = DesignBuilder::new("chain");
    let name = |block: usize| format!("b{block}");
    for block in 0..blocks {
        let (width, height) = (8 + block % 5, 9 + block % 3);
        design.hard_block(&name(block), width as f64, height as f64);
        design.levels(&name(block), &[(1.2, 10.0), (0.9, 6.0)][..1 + block % 2]);
        if block > 0 {
            design.net(&format!("n{block}"), [name(block - 1), name(block)], 1.0);
        }
    }
    let usual = [
        "chip_voltage=1.2",
        "outline.whitespace=0.4",
        "search.effort=0.01",
    ];
    let loaded = design.build(&[&usual, settings].concat());
    loaded.unwrap().problem
}

/// A cycle time that `b1` misses at its lower voltage.
const TIMED: &[&str] = &[
    "signals=[{from='b0',to='b1',bits=2},{from='b1',to='b2'},{from='b3',to='b4'}]",
    "blocks.b1.delay=[10, 200]",
    "timing={cycle_time=100,wire_delay=0.1}",
    "level_shifter={width=1,height=1,delay=1,power=0.01}",
];

fn legal_plan(problem: &Problem) -> Plan {
    let plan = voltplan::plan(problem, Control::default());
    assert_eq!(plan.check(), []);
    plan
}
