//! The analyses, and what they have found.

use std::path::PathBuf;

use pyo3::prelude::*;
use voltplan::analysis::{self, DecapOptions, GridOptions, RegroupOptions, RegroupTarget, Subject};

use crate::cost_term::Failure;
use crate::error::{messages, raised};
use crate::plan::Plan;
use crate::problem::{Problem, as_strs};
use crate::worker;

#[pyclass(frozen)]
pub struct Report {
    inner: analysis::Report,
    failure: Failure,
}

type Analysed = Result<analysis::Report, voltplan::Error>;

impl Report {
    fn of(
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

fn analysed(
    py: Python,
    plan: &Plan,
    analyse: impl FnOnce(&voltplan::Plan) -> Analysed + Send + 'static,
) -> PyResult<Report> {
    let own = plan.inner.clone();
    Report::of(py, &plan.failure, move || analyse(&own))
}

#[pyfunction]
pub fn timing(py: Python, plan: &Plan) -> PyResult<Report> {
    analysed(py, plan, analysis::timing)
}

#[pyfunction]
pub fn thermal(py: Python, plan: &Plan, settings: Vec<String>) -> PyResult<Report> {
    analysed(py, plan, move |plan| {
        analysis::thermal(plan, &as_strs(&settings))
    })
}

#[pyfunction]
pub fn route(py: Python, plan: &Plan, settings: Vec<String>) -> PyResult<Report> {
    analysed(py, plan, move |plan| {
        analysis::route(plan, &as_strs(&settings))
    })
}

#[pyfunction]
pub fn assign(py: Python, plan: &Plan, settings: Vec<String>) -> PyResult<Report> {
    analysed(py, plan, move |plan| {
        analysis::assign(plan, &as_strs(&settings))
    })
}

#[pyfunction]
pub fn grid(py: Python, plan: &Plan, settings: Vec<String>, coarsest: bool) -> PyResult<Report> {
    let mut options = GridOptions::default();
    options.coarsest = coarsest;
    analysed(py, plan, move |plan| {
        analysis::grid(plan, &as_strs(&settings), &options)
    })
}

#[pyfunction]
pub fn decap(
    py: Python,
    plan: &Plan,
    settings: Vec<String>,
    area: Option<f64>,
    activity: Option<PathBuf>,
    worst_case: Option<f64>,
    gate_length_sigma: f64,
) -> PyResult<Report> {
    let mut options = DecapOptions::default();
    (options.area, options.activity) = (area, activity);
    (options.worst_case, options.gate_length_sigma) = (worst_case, gate_length_sigma);
    analysed(py, plan, move |plan| {
        analysis::decap(plan, &as_strs(&settings), &options)
    })
}

#[pyfunction]
pub fn regroup(
    py: Python,
    plan: &Plan,
    islands: Option<usize>,
    power: Option<f64>,
    free_background: bool,
) -> PyResult<Report> {
    let mut options = RegroupOptions::default();
    options.target = islands
        .map(RegroupTarget::Islands)
        .or(power.map(RegroupTarget::Power));
    options.free_background = free_background;
    analysed(py, plan, move |plan| analysis::regroup(plan, &options))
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
