//! The native half of the Python package. It passes records as JSON, and `voltplan/*.py` gives them
//! their Python form.

mod analysis;
mod cost_term;
mod error;
mod plan;
mod problem;
mod worker;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::analysis::{
        Report, assign, balance, decap, diff, grid, regroup, route, supplies, thermal, timing,
    };
    #[pymodule_export]
    use crate::cost_term::BlockView;
    #[pymodule_export]
    use crate::error::{Error, InputWarning};
    #[pymodule_export]
    use crate::plan::Plan;
    #[pymodule_export]
    use crate::problem::Problem;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// Runs the command, which the words of `launcher` would start again, and returns its status.
    #[pyfunction]
    fn command_line(py: Python, launcher: Vec<OsString>, arguments: Vec<OsString>) -> u8 {
        py.detach(|| voltplan::hosted_command_line(launcher, arguments))
    }
}
