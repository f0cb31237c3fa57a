//! Which version and which search found a floorplan.

use serde::{Deserialize, Serialize};

/// The `search` of a `result.json`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Origin {
    pub version: String,
    pub engine: String,
    /// The tree as annealing left it, before legalisation and refinement.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub tree: Option<String>,
}

impl Origin {
    pub fn new(engine: &str, tree: Option<String>) -> Self {
        Self {
            version: env!("CARGO_PKG_VERSION").to_owned(),
            engine: engine.to_owned(),
            tree,
        }
    }
}
