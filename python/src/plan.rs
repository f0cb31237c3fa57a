//! A finished plan: its records, pictures and files.

use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;
use serde_json::json;
use voltplan::{ExportOptions, PictureOptions};

use crate::cost_term::Failure;
use crate::error::{Error, messages, raised};

#[pyclass(frozen)]
pub struct Plan {
    pub inner: Arc<voltplan::Plan>,
    pub failure: Failure,
}

/// Files by their names, and warnings.
type Exported = (Vec<(PathBuf, String)>, Vec<String>);

impl Plan {
    /// Raises what a cost term has raised while the plan was made.
    pub fn new(plan: voltplan::Plan, failure: &Failure) -> PyResult<Self> {
        failure.raise()?;
        Ok(Self {
            inner: Arc::new(plan),
            failure: failure.clone(),
        })
    }

    /// Lets other threads run during `work`, which may call the cost terms.
    fn with<T: Send>(
        &self,
        py: Python,
        work: impl FnOnce(&voltplan::Plan) -> T + Send,
    ) -> PyResult<T> {
        let value = py.detach(|| work(&self.inner));
        self.failure.raise().map(|()| value)
    }
}

#[pymethods]
impl Plan {
    #[staticmethod]
    fn read(py: Python, path: PathBuf) -> PyResult<Self> {
        let plan = py.detach(|| voltplan::read_result(path)).map_err(raised)?;
        Self::new(plan, &Failure::default())
    }

    #[staticmethod]
    fn from_json(text: &str) -> PyResult<Self> {
        let plan =
            voltplan::Plan::from_json(text).map_err(|cause| Error::new_err(cause.to_string()))?;
        Self::new(plan, &Failure::default())
    }

    fn to_json(&self, py: Python) -> PyResult<String> {
        self.with(py, voltplan::Plan::to_json)
    }

    fn describe(&self, py: Python) -> PyResult<String> {
        self.with(py, |plan| {
            let described = json!({
                "floorplan": plan.floorplan,
                "metrics": plan.metrics,
                "term_metrics": plan.problem.term_metrics(&plan.floorplan),
                "run": plan.run,
                "history": plan.history,
            });
            described.to_string()
        })
    }

    fn check(&self, py: Python) -> PyResult<Vec<String>> {
        self.with(py, |plan| {
            plan.check().iter().map(ToString::to_string).collect()
        })
    }

    fn svg(&self, py: Python, nets: bool) -> PyResult<String> {
        let mut options = PictureOptions::default();
        options.nets = nets;
        self.with(py, |plan| voltplan::floorplan_svg(plan, &options))
    }

    fn html(&self, py: Python) -> PyResult<String> {
        self.with(py, voltplan::report_html)
    }

    fn save(&self, py: Python, folder: PathBuf) -> PyResult<PathBuf> {
        self.with(py, |plan| plan.save(folder))?.map_err(raised)
    }

    fn export(
        &self,
        py: Python,
        format: &str,
        units: (Option<f64>, Option<f64>, Option<u32>),
        layer: Option<String>,
        shifter_cell: Option<Vec<String>>,
    ) -> PyResult<Exported> {
        let (format, mut options) = (format.parse().map_err(raised)?, ExportOptions::default());
        (
            options.microns_per_unit,
            options.watts_per_unit,
            options.dbu,
        ) = units;
        options.layer = layer.unwrap_or(options.layer);
        options.shifter_cell = shifter_cell.unwrap_or(options.shifter_cell);
        let export = self
            .with(py, |plan| plan.export(format, &options))?
            .map_err(raised)?;
        Ok((export.files, messages(&export.warnings)))
    }
}
