//! Errors, integers and ids as Python has them.

use std::io;
use std::sync::{Mutex, MutexGuard, PoisonError};

use pyo3::exceptions::{PyMemoryError, PyRuntimeError, PyTimeoutError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyInt};
use surfsplit::{BigUint, Error, ErrorKind};

pyo3::create_exception!(surfsplit, LimitError, PyMemoryError, "The memory budget or a stated limit would be exceeded.");

pub(crate) fn exception(error: Error) -> PyErr {
    exception_of_kind(error.kind(), error.to_string())
}

pub(crate) fn exception_of_kind(kind: ErrorKind, message: String) -> PyErr {
    match kind {
        ErrorKind::Input => PyValueError::new_err(message),
        ErrorKind::Io(kind) => io::Error::new(kind, message).into(),
        ErrorKind::Limit => LimitError::new_err(message),
        ErrorKind::Timeout => PyTimeoutError::new_err(message),
        _ => PyRuntimeError::new_err(message),
    }
}

pub(crate) fn bad_json(error: serde_json::Error) -> PyErr {
    PyValueError::new_err(error.to_string())
}

/// A panic has been reported as an exception already, so it need not poison later calls.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Becomes an `int` of any size.
pub(crate) struct Count(pub(crate) BigUint);

impl<'py> IntoPyObject<'py> for Count {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        py.get_type::<PyInt>().call_method1("from_bytes", (PyBytes::new(py, &self.0.to_bytes_le()), "little"))
    }
}

/// A vertex's id: an `int` if all of its host's ids are numbers, and else a `str`.
#[derive(IntoPyObject)]
pub(crate) enum Id {
    Number(u64),
    Name(String),
}

impl Id {
    pub(crate) fn new(text: &str, integer_ids: bool) -> Self {
        integer_ids.then(|| text.parse().ok()).flatten().map_or_else(|| Self::Name(text.to_owned()), Self::Number)
    }

    pub(crate) fn pair([u, v]: &[String; 2], integer_ids: bool) -> (Self, Self) {
        (Self::new(u, integer_ids), Self::new(v, integer_ids))
    }

    /// Whether the text is a number below 2^63, written as that number would be.
    pub(crate) fn is_integer(text: &str) -> bool {
        text.parse::<i64>().is_ok_and(|number| number >= 0 && number.to_string() == text)
    }
}
