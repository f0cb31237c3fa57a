//! Cost terms that call Python.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use pyo3::prelude::*;
use voltplan::{CostTerm, Point, Pull};

/// A block as a cost term sees it.
#[pyclass(frozen, get_all, module = "voltplan")]
pub struct BlockView {
    x: f64,
    y: f64,
    width: f64,
    height: f64,
    voltage: Option<f64>,
    die: usize,
}

#[pymethods]
impl BlockView {
    #[getter]
    fn centre(&self) -> (f64, f64) {
        (self.x + self.width / 2.0, self.y + self.height / 2.0)
    }
}

/// The first exception that a problem's terms have raised. The search cannot carry one, so it is
/// kept here until the caller's thread takes it.
#[derive(Clone, Default)]
pub struct Failure(Arc<Mutex<Option<PyErr>>>);

impl Failure {
    pub fn raise(&self) -> PyResult<()> {
        self.slot().take().map_or(Ok(()), Err)
    }

    fn slot(&self) -> MutexGuard<'_, Option<PyErr>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// `None` if this call or an earlier one has failed, or if Python is shutting down.
    fn call<T>(
        &self,
        function: &Py<PyAny>,
        blocks: &[voltplan::BlockView],
        extract: fn(Bound<PyAny>) -> PyResult<T>,
    ) -> Option<T> {
        if self.slot().is_some() {
            return None;
        }
        let views = blocks.iter().map(|own| BlockView {
            x: own.rect.x,
            y: own.rect.y,
            width: own.rect.width,
            height: own.rect.height,
            voltage: own.voltage,
            die: own.die,
        });
        let views = Vec::from_iter(views);
        let called = Python::try_attach(|py| extract(function.bind(py).call1((views,))?))?;
        called.map_err(|error| *self.slot() = Some(error)).ok()
    }
}

/// A pull draws a block towards another, or towards a point.
#[derive(FromPyObject)]
enum Target {
    Block(usize),
    Point([f64; 2]),
}

pub fn term(
    name: String,
    measure: Py<PyAny>,
    pulls: Option<Py<PyAny>>,
    failure: &Failure,
) -> CostTerm {
    let (of_measure, of_pulls) = (failure.clone(), failure.clone());
    let term = CostTerm::new(name, move |blocks| {
        (of_measure.call(&measure, blocks, |metric| metric.extract())).unwrap_or(f64::NAN)
    });
    let Some(pulls) = pulls else { return term };
    let pull = |(block, target, strength)| match target {
        Target::Block(other) => Pull::Together {
            blocks: [block, other],
            strength,
        },
        Target::Point([x, y]) => Pull::Towards {
            block,
            point: Point { x, y },
            strength,
        },
    };
    term.pulls(move |blocks| {
        let listed: Option<Vec<_>> = of_pulls.call(&pulls, blocks, |list| list.extract());
        listed.into_iter().flatten().map(pull).collect()
    })
}
