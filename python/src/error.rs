//! voltplan's messages as exceptions and warnings.

use pyo3::create_exception;
use pyo3::exceptions::{PyException, PyUserWarning};
use pyo3::prelude::*;

create_exception!(
    voltplan,
    Error,
    PyException,
    "Bad input, or a file that cannot be read or written."
);
create_exception!(
    voltplan,
    InputWarning,
    PyUserWarning,
    "An oddity in the input, or something that had to be assumed."
);

pub fn raised(error: voltplan::Error) -> PyErr {
    let report = error.report(false);
    Error::new_err(report.trim_start_matches("error: ").trim_end().to_owned())
}

pub fn messages(warnings: &[voltplan::Warning]) -> Vec<String> {
    let message = |warning: &voltplan::Warning| {
        let report = warning.report(false);
        report.trim_start_matches("warning: ").trim_end().to_owned()
    };
    warnings.iter().map(message).collect()
}
