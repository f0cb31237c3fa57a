//! What only programs call. It checks their arguments, and hands them to what the commands use.

pub mod analysis;
mod cost_term;
mod design;
mod export;
mod floorplan;
mod inspect;
mod report;

use std::path::Path;

pub use self::cost_term::CostTerm;
pub use self::design::DesignBuilder;
pub use self::floorplan::read_placement;
use crate::api::{self, Files};
use crate::atomic;
use crate::error::{Error, Result};
use crate::model::limits::Domain;
use crate::result::Plan;
use crate::run::{Finished, folder};

/// What messages call a plan that is in no file.
fn unnamed() -> &'static Path {
    Path::new("the plan")
}

fn require_legal(plan: &Plan) -> Result<()> {
    api::require_legal(plan, unnamed())
}

fn save(plan: Plan, attachments: Files, out: &Path) -> Result<Finished> {
    api::require_metrics(&plan)?;
    atomic::prepare_folder(out)?;
    folder::write(plan, attachments, out)
}

/// `value`, if an argument of this `name` may have it.
fn argument(name: &str, domain: Domain, value: f64) -> Result<f64> {
    (domain.check(value)).map_err(|rule| Error::new(format!("{name} {rule}, but is {value}")))
}
