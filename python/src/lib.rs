//! The engine's front door, as the module `boolweave._engine`. It only converts; `_engine.pyi` has its types.

mod data;
mod fit;
mod fitted;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

#[pymodule]
mod _engine {
    #[pymodule_export]
    use super::data::Data;
    #[pymodule_export]
    use super::fit::fit;
    #[pymodule_export]
    use super::fitted::Fitted;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    #[pymodule_export]
    const MAX_BYTES: u64 = shared::limits::MAX_BYTES;
}

fn refusal(cause: impl std::fmt::Display) -> PyErr {
    PyValueError::new_err(cause.to_string())
}
