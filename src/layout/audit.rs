//! A problem under audit: the search for contradictions among its rules, before any floorplan.

use crate::model::{BlockId, Problem, Rect, Shape, Size};

/// The contradiction, in words, if one was found.
pub type Verdict = Result<(), String>;

/// Relative to the die's longer side for lengths, and otherwise to the value, as in the check.
pub const TOLERANCE: f64 = 1e-6;
/// A message names no more blocks than this.
const MOST_NAMES: usize = 8;

pub struct Audit<'a> {
    pub problem: &'a Problem,
    pub slack: f64,
}

impl<'a> Audit<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let side = (problem.fixed_outline()).map_or(problem.design.block_area().sqrt(), |size| {
            size.width.max(size.height)
        });
        Self {
            problem,
            slack: TOLERANCE * side,
        }
    }

    pub fn outline_or_endless(&self) -> Size {
        self.problem.fixed_outline().unwrap_or(Size {
            width: f64::MAX,
            height: f64::MAX,
        })
    }

    pub fn fixed_at(&self, block: BlockId, rect: &Rect) -> String {
        format!("{} is fixed at {rect}", self.names([block]))
    }

    pub fn blocks(&self) -> impl Iterator<Item = BlockId> + use<> {
        (0..self.problem.design.blocks.len() as u32).map(BlockId)
    }

    pub fn shape(&self, block: BlockId) -> Shape {
        self.problem.design.blocks[block.index()].shape
    }

    /// "`a`, `b` and `c`"
    pub fn names(&self, blocks: impl IntoIterator<Item = BlockId>) -> String {
        let quote =
            |block: BlockId| format!("`{}`", self.problem.design.blocks[block.index()].name);
        let mut names: Vec<String> = blocks.into_iter().map(quote).collect();
        if names.len() > MOST_NAMES {
            let more = names.len() - (MOST_NAMES - 1);
            names.splice(MOST_NAMES - 1.., [format!("{more} more")]);
        }
        match &names[..] {
            [others @ .., last] if !others.is_empty() => {
                format!("{} and {last}", others.join(", "))
            }
            _ => names.concat(),
        }
    }
}

pub fn ensure(holds: bool, fault: impl FnOnce() -> String) -> Verdict {
    if holds { Ok(()) } else { Err(fault()) }
}
