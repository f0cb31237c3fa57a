//! Loading, reading and planning a problem.

use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use pyo3::prelude::*;
use serde_json::{Value, json};
use voltplan::{BlockId, Control, Loaded, Pin, Progress, Shape};

use crate::cost_term::{self, Failure};
use crate::error::{Error, messages, raised};
use crate::plan::Plan;
use crate::worker;

#[pyclass(frozen)]
pub struct Problem {
    pub inner: voltplan::Problem,
    pub failure: Failure,
}

pub fn as_strs(settings: &[String]) -> Vec<&str> {
    settings.iter().map(String::as_str).collect()
}

fn loaded(
    py: Python,
    load: impl FnOnce() -> Result<Loaded, voltplan::Error> + Send + 'static,
) -> PyResult<(Problem, Vec<String>)> {
    let loaded = worker::run(py, load, || Ok(()))?.map_err(raised)?;
    let problem = Problem {
        inner: loaded.problem,
        failure: Failure::default(),
    };
    Ok((problem, messages(&loaded.warnings)))
}

fn parsed<T: serde::de::DeserializeOwned>(kind: &str, text: &str) -> PyResult<Vec<T>> {
    // A `Value` has no line and column, which would mean nothing to the caller.
    let records = serde_json::from_str::<Value>(text).and_then(serde_json::from_value);
    records.map_err(|cause| Error::new_err(format!("the {kind} are not valid: {cause}")))
}

#[pymethods]
impl Problem {
    /// The built-in SoC, if there is no path.
    #[staticmethod]
    fn load(
        py: Python,
        path: Option<PathBuf>,
        settings: Vec<String>,
    ) -> PyResult<(Self, Vec<String>)> {
        loaded(py, move || match path {
            Some(path) => voltplan::load(path, &as_strs(&settings)),
            None => voltplan::load_demo(&as_strs(&settings)),
        })
    }

    #[staticmethod]
    fn from_toml(
        py: Python,
        name: String,
        text: String,
        settings: Vec<String>,
    ) -> PyResult<(Self, Vec<String>)> {
        loaded(py, move || {
            voltplan::load_toml(&name, &text, &as_strs(&settings))
        })
    }

    #[staticmethod]
    fn of(plan: &Plan) -> Self {
        Self {
            inner: plan.inner.problem.clone(),
            failure: plan.failure.clone(),
        }
    }

    fn describe(&self) -> String {
        let problem = &self.inner;
        let name = |block: BlockId| &problem.blocks()[block.index()].name;
        let blocks = problem.blocks().iter().zip(0..).map(|(block, id)| {
            let size = match block.shape {
                Shape::Hard { width, height } => Some([width, height]),
                _ => None,
            };
            let column = |of: fn(&voltplan::Level) -> f64| Vec::from_iter(problem.levels(BlockId(id)).iter().map(of));
            json!({
                "name": block.name, "area": block.shape.area(),
                "width": size.map(|own| own[0]), "height": size.map(|own| own[1]),
                "voltages": column(|own| own.voltage), "power": column(|own| own.power), "delay": column(|own| own.delay),
            })
        });
        let nets = problem.nets().iter().map(|net| {
            let pins = net.pins.iter().filter_map(|pin| match *pin {
                Pin::Block { block, .. } => Some(name(block)),
                Pin::Pad(pad) => Some(&problem.pads()[pad.index()].name),
                _ => None,
            });
            json!({ "name": net.name, "weight": net.weight, "pins": Vec::from_iter(pins) })
        });
        let pads = (problem.pads().iter())
            .map(|pad| json!({ "name": pad.name, "x": pad.position.x, "y": pad.position.y }));
        let signals = problem.signals().iter().map(|own| {
            json!({ "source": name(own.from), "sink": name(own.to), "bits": own.bits, "registered": own.registered })
        });
        let described = json!({
            "name": problem.name(),
            "blocks": Value::from_iter(blocks),
            "pads": Value::from_iter(pads),
            "nets": Value::from_iter(nets),
            "signals": Value::from_iter(signals),
            "outline": problem.outline().map(|size| [size.width, size.height]),
            "dies": problem.dies(),
            "chip_voltage": problem.chip_voltage(),
            "cycle_time": problem.cycle_time(),
        });
        described.to_string()
    }

    fn with_term(
        &self,
        name: String,
        measure: Py<PyAny>,
        weight: f64,
        scale: f64,
        blocks: Option<Vec<String>>,
        pulls: Option<Py<PyAny>>,
    ) -> PyResult<Self> {
        let mut term = cost_term::term(name, measure, pulls, &self.failure)
            .weight(weight)
            .scale(scale);
        if let Some(blocks) = blocks {
            term = term.blocks(blocks);
        }
        Ok(Self {
            inner: self.inner.clone().with_term(term).map_err(raised)?,
            failure: self.failure.clone(),
        })
    }

    fn place(&self, py: Python, blocks: &str, islands: &str, shifters: &str) -> PyResult<Plan> {
        let floorplan = (self.inner).floorplan(
            parsed("blocks", blocks)?,
            parsed("islands", islands)?,
            parsed("level shifters", shifters)?,
        );
        let plan = py.detach(|| voltplan::Plan::of(self.inner.clone(), floorplan));
        Plan::new(plan, &self.failure)
    }

    fn read_placement(&self, py: Python, path: PathBuf) -> PyResult<(Plan, Vec<String>)> {
        let (plan, warnings) = py
            .detach(|| voltplan::read_placement(&self.inner, path))
            .map_err(raised)?;
        Ok((Plan::new(plan, &self.failure)?, messages(&warnings)))
    }

    /// `progress` gets the share that is done, and the best cost so far, on the caller's thread.
    fn plan(&self, py: Python, threads: usize, progress: Option<Bound<PyAny>>) -> PyResult<Plan> {
        let (stop, latest) = (Arc::new(AtomicBool::new(false)), Arc::new(Mutex::new(None)));
        let (problem, is_stopped, slot) = (self.inner.clone(), stop.clone(), latest.clone());
        let search = move || {
            let note =
                |own: &Progress| *slot.lock().unwrap_or_else(PoisonError::into_inner) = Some(*own);
            let mut control = Control::default();
            control.threads = threads;
            control.stop = Some(&is_stopped);
            control.on_progress = Some(&note);
            voltplan::plan(&problem, control)
        };
        let report = |done: f64, cost: f64| match &progress {
            Some(progress) => progress.call1((done, cost)).map(drop),
            None => Ok(()),
        };
        let watch = || {
            self.failure.raise()?;
            let news = latest.lock().unwrap_or_else(PoisonError::into_inner).take();
            news.map_or(Ok(()), |own| report(own.done, own.best.cost))
        };
        let plan =
            worker::run(py, search, watch).inspect_err(|_| stop.store(true, Ordering::Relaxed))?;
        report(1.0, plan.metrics.cost)?;
        Plan::new(plan, &self.failure)
    }
}
