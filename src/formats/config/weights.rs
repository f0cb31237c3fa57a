//! Refusing a weight on a term that the problem cannot have.

use crate::error::Result;
use crate::formats::toml_tree::Table;
use crate::model::Problem;
use crate::objective::TERMS;

/// `problem` must have been read from `config`.
pub fn check(config: &Table, problem: &Problem) -> Result<()> {
    for term in TERMS.iter().filter(|term| term.weight(problem) > 0.0) {
        if let Some(weight) = config.lookup(&format!("weights.{}", term.key))
            && let Some((cause, help)) = (term.refusal)(problem)
        {
            return Err(weight.error(cause).help(help));
        }
    }
    Ok(())
}
