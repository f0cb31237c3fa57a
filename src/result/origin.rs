//! Which version and which search found a floorplan.

use serde::{Deserialize, Serialize};

use super::Plan;
use crate::model::CustomTerm;
use crate::objective::custom_metric;

/// The `search` of a `result.json`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Origin {
    pub version: String,
    pub engine: String,
    /// The tree as annealing left it, before legalisation and refinement.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub tree: Option<String>,
    /// The caller's own terms that the search minimised too. They are not part of the stored cost.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub custom_terms: Vec<TermRecord>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct TermRecord {
    pub name: String,
    pub weight: f64,
    pub scale: f64,
    pub metric: Option<f64>,
}

impl Origin {
    pub fn new(engine: &str, tree: Option<String>) -> Self {
        Self {
            version: env!("CARGO_PKG_VERSION").to_owned(),
            engine: engine.to_owned(),
            tree,
            custom_terms: Vec::new(),
        }
    }

    /// The origin with a record of the plan's custom terms, if it has any.
    pub fn with_terms_of(mut self, plan: &Plan) -> Self {
        let record = |term: &CustomTerm| TermRecord {
            name: term.name.clone(),
            weight: term.weight,
            scale: term.scale,
            metric: custom_metric(term, &plan.floorplan),
        };
        let terms = &plan.problem.settings.custom_terms;
        if !terms.is_empty() {
            self.custom_terms = terms.iter().map(record).collect();
        }
        self
    }
}
