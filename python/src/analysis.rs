//! What an analysis has found, and the analyses that are not of one plan.

use std::path::PathBuf;

use pyo3::prelude::*;
use voltplan::analysis::{self, Subject};

use crate::cost_term::Failure;
use crate::error::{messages, raised};
use crate::plan::Plan;
use crate::problem::Problem;
use crate::worker;

#[pyclass(frozen)]
pub struct Report {
    inner: analysis::Report,
    failure: Failure,
}

type Analysed = Result<analysis::Report, voltplan::Error>;

impl Report {
    pub fn of(
        py: Python,
        failure: &Failure,
        analyse: impl FnOnce() -> Analysed + Send + 'static,
    ) -> PyResult<Self> {
        let analysed = worker::run(py, analyse, || failure.raise())?;
        failure.raise()?;
        Ok(Self {
            inner: analysed.map_err(raised)?,
            failure: failure.clone(),
        })
    }
}

#[pymethods]
impl Report {
    fn describe(&self) -> String {
        let report = &self.inner;
        let described = serde_json::json!({
            "passes": report.passes,
            "figures": report.figures,
            "json": report.json,
            "files": report.files,
            "warnings": messages(&report.warnings),
        });
        described.to_string()
    }

    fn plan(&self) -> PyResult<Option<Plan>> {
        let plan = self.inner.plan.clone();
        plan.map(|plan| Plan::new(plan, &self.failure)).transpose()
    }

    fn save(&self, py: Python, folder: PathBuf) -> PyResult<()> {
        py.detach(|| self.inner.save(folder)).map_err(raised)?;
        self.failure.raise()
    }
}

#[derive(FromPyObject)]
pub enum Studied<'py> {
    Problem(PyRef<'py, Problem>),
    Plan(PyRef<'py, Plan>),
}

fn studied(
    py: Python,
    subject: Studied,
    number: usize,
    study: fn(Subject, usize) -> Analysed,
) -> PyResult<Report> {
    match subject {
        Studied::Problem(own) => {
            let problem = own.inner.clone();
            Report::of(py, &own.failure, move || {
                study(Subject::Problem(&problem), number)
            })
        }
        Studied::Plan(own) => {
            let plan = own.inner.clone();
            Report::of(py, &own.failure, move || {
                study(Subject::Plan(&plan), number)
            })
        }
    }
}

#[pyfunction]
pub fn supplies(py: Python, subject: Studied, count: usize) -> PyResult<Report> {
    studied(py, subject, count, analysis::supplies)
}

#[pyfunction]
pub fn balance(py: Python, subject: Studied, rails: usize) -> PyResult<Report> {
    studied(py, subject, rails, analysis::balance)
}

#[pyfunction]
pub fn diff(py: Python, before: &Plan, after: &Plan) -> PyResult<Report> {
    let plans = [before, after].map(|own| own.inner.clone());
    Report::of(py, &after.failure, move || {
        Ok(analysis::diff(&plans[0], &plans[1]))
    })
}
