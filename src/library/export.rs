//! Exporting a plan.

use super::require_legal;
use crate::error::Error;
use crate::export::{Export, Format, Options, export};
use crate::result::Plan;

impl Plan {
    /// The plan in another tool's format, as `voltplan export` writes it.
    ///
    /// ```
    /// use voltplan::{ExportFormat, ExportOptions};
    ///
    /// let problem = voltplan::load_demo(&["search.effort=0.01"])?.problem;
    /// let plan = voltplan::plan(&problem, Default::default());
    /// let mut options = ExportOptions::default();
    /// options.dbu = Some(2000);
    /// let def = plan.export(ExportFormat::Def, &options)?;
    /// assert!(def.files[0].1.contains("UNITS DISTANCE MICRONS 2000"));
    /// # Ok::<(), voltplan::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the plan is not legal, an option is out of range, or the format cannot hold the plan.
    pub fn export(&self, format: Format, options: &Options) -> Result<Export, Error> {
        require_legal(self)?;
        export(self, format, options, &format.default_name())
    }
}
