//! What every analysis returns.

use std::collections::BTreeMap;
use std::path::Path;

use serde::Serialize;
use serde_json::Value;

use super::save;
use crate::atomic::Batch;
use crate::error::{Error, Warning};
use crate::result::Plan;

/// What an analysis has found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// Whether every limit is kept. The command's exit status would be 0.
    pub passes: bool,
    /// The numbers at the top level of `json`, and those that a sweep tabulates.
    pub figures: BTreeMap<String, f64>,
    /// What the command prints with `--json`.
    pub json: String,
    /// The pictures, decks and tables that the command writes, by their file names.
    pub files: BTreeMap<String, String>,
    /// The new plan, if the analysis makes one.
    pub plan: Option<Plan>,
    /// Oddities in the settings, and what had to be assumed.
    pub warnings: Vec<Warning>,
}

impl Report {
    pub(super) fn new(
        passes: bool,
        content: &impl Serialize,
        files: impl IntoIterator<Item = (impl Into<String>, String)>,
    ) -> Self {
        let json = serde_json::to_string_pretty(content).expect("reports have string keys");
        let fields: BTreeMap<String, Value> = serde_json::from_str(&json).unwrap_or_default();
        let numbers = (fields
            .into_iter()
            .filter(|(name, _)| name != "format_version"))
        .filter_map(|(name, value)| Some((name, value.as_f64()?)));
        let files = files.into_iter().map(|(name, text)| (name.into(), text));
        Self {
            passes,
            figures: numbers.collect(),
            json,
            files: files.collect(),
            plan: None,
            warnings: Vec::new(),
        }
    }

    pub(super) fn with_figures(mut self, figures: Vec<(&str, Option<f64>)>) -> Self {
        let present = |(name, value): (&str, Option<f64>)| Some((name.to_owned(), value?));
        self.figures.extend(figures.into_iter().filter_map(present));
        self
    }

    /// A report passes only if its plan is legal.
    pub(super) fn with_plan(mut self, plan: Plan) -> Self {
        self.passes &= plan.check().is_empty();
        self.plan = Some(plan);
        self
    }

    /// Writes the files to `folder`, and the new plan as [`Plan::save`] does, if there is one.
    ///
    /// # Errors
    ///
    /// If a file cannot be written.
    pub fn save(&self, folder: impl AsRef<Path>) -> Result<(), Error> {
        if let Some(plan) = &self.plan {
            let files = self.files.clone().into_iter().collect();
            return save(plan.clone(), files, folder.as_ref()).map(drop);
        }
        let mut batch = Batch::default();
        for (name, content) in &self.files {
            batch.add(&folder.as_ref().join(name), content)?;
        }
        batch.commit()
    }
}
