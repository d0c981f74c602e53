//! The keyword arguments of a call. Each is taken once, so that a mistyped one is left over.

use std::fmt::Display;

use pyo3::exceptions::{PyException, PyTypeError};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;
use pyo3::types::{PyBool, PyBytes, PyDict, PyInt, PyString};
use serde::de::DeserializeOwned;

pyo3::import_exception!(subobserver._host, InputError);

pub struct Keywords<'py> {
    pub py: Python<'py>,
    given: Vec<(PyBackedStr, Bound<'py, PyAny>)>,
}

impl<'py> FromPyObject<'_, 'py> for Keywords<'py> {
    type Error = PyErr;

    fn extract(dict: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        let entry = |(key, value): (Bound<PyAny>, _)| Ok((key.extract::<PyBackedStr>()?, value));
        Ok(Self { py: dict.py(), given: dict.cast::<PyDict>()?.iter().map(entry).collect::<PyResult<_>>()? })
    }
}

impl<'py> Keywords<'py> {
    pub fn none(py: Python<'py>) -> Self {
        Self { py, given: Vec::new() }
    }

    /// What `read` makes of the value of `key`, unless that is left out or `None`.
    pub fn take<T>(
        &mut self,
        key: &str,
        read: impl FnOnce(&Bound<'py, PyAny>) -> PyResult<T>,
    ) -> PyResult<Option<T>> {
        let Some(at) = self.given.iter().position(|(own, _)| own == key) else { return Ok(None) };
        let value = Some(self.given.remove(at).1).filter(|value| !value.is_none());
        value.map(|value| read(&value).map_err(|error| about(self.py, key, error))).transpose()
    }

    pub fn get<T: FromPyObjectOwned<'py>>(&mut self, key: &str) -> PyResult<Option<T>> {
        self.take(key, |value| value.extract().map_err(Into::into))
    }

    pub fn flag(&mut self, key: &str) -> PyResult<bool> {
        Ok(self.get(key)?.unwrap_or(false))
    }

    /// A variant of one of the library's enums, by name.
    pub fn choice<T: DeserializeOwned>(&mut self, key: &str) -> PyResult<Option<T>> {
        self.take(key, |value| serde_json::from_value(value.extract::<&str>()?.into()).map_err(refusal))
    }

    /// One of `choices`, by the name that `name_of` gives it.
    pub fn one_of<T: Copy>(
        &mut self,
        key: &str,
        choices: impl Iterator<Item = T>,
        name_of: fn(T) -> &'static str,
    ) -> PyResult<Option<T>> {
        self.take(key, |value| {
            let wanted: &str = value.extract()?;
            let (names, choices): (Vec<_>, Vec<_>) = choices.map(|choice| (name_of(choice), choice)).unzip();
            let found = names.iter().position(|&name| name == wanted).map(|at| choices[at]);
            found.ok_or_else(|| refusal(format_args!("expected one of {}", names.join(", "))))
        })
    }

    pub fn names(&mut self, key: &str) -> PyResult<Option<Vec<String>>> {
        self.take(key, |value| one_or_many(value, |item| Ok(name(item)?[..].to_owned())))
    }

    /// The keys that have not been taken.
    pub fn keys(&self) -> Vec<String> {
        self.given.iter().map(|(key, _)| key.to_string()).collect()
    }

    /// Refuses any that has not been taken.
    pub fn finish(self) -> PyResult<()> {
        match self.given.first() {
            Some((key, _)) => Err(PyTypeError::new_err(format!("unexpected keyword argument '{key}'"))),
            None => Ok(()),
        }
    }
}

/// The error for a value that is of the right type, but wrong.
pub fn refusal(text: impl Display) -> PyErr {
    InputError::new_err(text.to_string())
}

/// `error`, led by the keyword that it is about. One from the user's own code, as in a generator, stays as it is.
pub fn about(py: Python, key: &str, error: PyErr) -> PyErr {
    let text = || format!("{key}: {}", error.value(py));
    if error.traceback(py).is_some() || !error.is_instance_of::<PyException>(py) {
        error
    } else if error.is_instance_of::<PyTypeError>(py) {
        PyTypeError::new_err(text())
    } else {
        refusal(text())
    }
}

/// Whether `value` is a collection, and not a text.
pub fn is_many(value: &Bound<PyAny>) -> bool {
    let is_text = value.is_instance_of::<PyString>() || value.is_instance_of::<PyBytes>();
    !is_text && value.hasattr(pyo3::intern!(value.py(), "__iter__")).unwrap_or(false)
}

/// What `read` makes of each item of a collection, or else of `value` itself.
pub fn one_or_many<'py, T>(
    value: &Bound<'py, PyAny>,
    mut read: impl FnMut(&Bound<'py, PyAny>) -> PyResult<T>,
) -> PyResult<Vec<T>> {
    if !is_many(value) {
        return Ok(vec![read(value)?]);
    }
    // `collect` would ask Python for a hint of the length, which costs more than a short list.
    let mut items = Vec::new();
    for item in value.try_iter()? {
        items.push(read(&item?)?);
    }
    Ok(items)
}

/// The name of a state or an event. An integer stands for its digits.
pub fn name(value: &Bound<PyAny>) -> PyResult<PyBackedStr> {
    // NumPy's integers are no `int`s, and an `int` can have more than 64 bits.
    let is_integer = || value.is_instance_of::<PyInt>() || value.extract::<i64>().is_ok();
    if value.is_instance_of::<PyString>() {
        value.extract()
    } else if is_integer() && !value.is_instance_of::<PyBool>() {
        value.str()?.extract()
    } else {
        Err(PyTypeError::new_err(format!("a name is a str or an int, and not {}", value.repr()?)))
    }
}
