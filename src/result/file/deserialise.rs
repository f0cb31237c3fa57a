//! A problem that arrives through serde gets every check that one inside a result does.

use std::sync::Arc;

use serde::de::Error;
use serde::{Deserialize, Deserializer};

use super::problem::StoredProblem;
use crate::model::{
    Constraints, DefOrigin, Design, NetlistOrigin, NodesOrigin, PowerModel, Problem, Settings,
};

#[derive(Deserialize)]
#[serde(remote = "Problem", rename = "Problem")]
struct Unchecked {
    design: Design,
    power: Option<PowerModel>,
    settings: Settings,
    constraints: Constraints,
    def_origin: Option<DefOrigin>,
    #[serde(default)]
    nodes_origin: Option<NodesOrigin>,
    #[serde(default)]
    netlist_origin: Option<Arc<NetlistOrigin>>,
}

impl<'de> Deserialize<'de> for Problem {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let problem = Unchecked::deserialize(deserializer)?;
        // Storing follows the indices in nets and power tables, so they come first.
        problem.validate().map_err(D::Error::custom)?;
        let checked = StoredProblem::new(&problem).into_problem();
        checked.map_err(|fault| D::Error::custom(fault.message))
    }
}
