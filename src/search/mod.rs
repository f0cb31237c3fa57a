//! From a problem to a floorplan. Start reading at [`pipeline`].
//!
//! | Folder | Job |
//! |---|---|
//! | `pipeline` | Runs the stages in order. |
//! | `global_placement` | Anneals a rough floorplan with islands, in which blocks may overlap. |
//! | `analytic_placement` | Finds a rough floorplan without islands by following the gradient. |
//! | `gradient` | The objective as forces on blocks, for analytic placement and refinement. |
//! | `annealer`, `schedule` | Cools chains of moves on either tree. |
//! | `polish_expression`, `slicing_tree` | The normalized Polish expression, its tree, and the moves on that tree. |
//! | `b_star_tree` | The B*-tree, its packing and its moves. |
//! | `incremental_cost` | Prices a move, with its wires, voltages and timing. |
//! | `island_partitioning` | Chooses islands and voltages, and updates them after each move. |
//! | `padded_problem`, `placement_rules` | The placement constraints, as the engines take them. |
//! | `legalisation` | Removes overlaps and mends islands under constraints, where forces have failed to. |
//! | `refinement` | Improves a finished floorplan, free of any tree. |
//! | `skyline`, `exhaustive` | Pack tight outlines, and designs in which only area counts. |
//! | `stack` | Gives each block of a stack its die, and makes a flat problem of each die. |
//! | `paper` | The annealer of Qiang Ma's thesis, for comparison. |
//! | `instance`, `footprint`, `netlist` | The problem, its blocks and its nets on the search's integer grid. |
//! | `assemble` | Turns an engine's rectangles and islands into a floorplan. |

mod analytic_placement;
mod annealer;
mod assemble;
mod b_star_tree;
mod context;
mod control;
mod exhaustive;
mod footprint;
mod global_placement;
mod gradient;
mod incremental_cost;
mod instance;
mod island_partitioning;
#[cfg(feature = "kernels")]
pub mod kernels;
mod legalisation;
mod netlist;
mod outcome;
mod padded_problem;
mod paper;
mod pipeline;
mod placement_rules;
mod polish_expression;
mod refinement;
mod schedule;
mod skyline;
mod slicing_tree;
mod stack;
#[cfg(test)]
mod testing;
#[cfg(test)]
mod tests;

pub use context::Context;
pub use control::{Control, Progress};
pub use outcome::Outcome;
pub use pipeline::plan;
