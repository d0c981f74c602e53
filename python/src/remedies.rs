//! The keywords about editors and repairs.

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::PyMapping;
use subobserver::Request;
use subobserver::files::Document;

use crate::job::Job;
use crate::keywords::{Keywords, name, one_or_many, refusal};

/// Takes them from `own`. The package passes a text that is in memory as `NAME_text`, and a file as `NAME`.
pub fn remedies(own: &mut Keywords, job: &mut Job, request: &mut Request) -> PyResult<()> {
    let mut document = |key: &str| -> PyResult<_> {
        let file = own.take(key, |value| job.file(value))?.map(Document::File);
        Ok(file.or(own.get(&format!("{key}_text"))?.map(Document::Text)))
    };
    let Request { editor, edits, repairs, .. } = request;
    (*editor, edits.near) = (document("editor")?, document("near")?);
    edits.may_insert = own.names("may_insert")?;
    edits.may_erase = own.names("may_erase")?.unwrap_or_default();
    edits.may_replace = own.take("may_replace", replacements)?.unwrap_or_default();
    edits.max_insertions = own.take("max_insertions", whole_number)?;
    repairs.may_hide = own.names("may_hide")?;
    repairs.may_control = own.names("may_control")?;
    repairs.costs = own.take("cost", |costs| entries(costs, whole_number))?.unwrap_or_default();
    Ok(())
}

fn replacements(value: &Bound<PyAny>) -> PyResult<Vec<[String; 2]>> {
    let entries = entries(value, |names| one_or_many(names, |item| Ok(name(item)?.to_string())))?;
    let pairs = |(original, substitutes): (String, Vec<String>)| {
        substitutes.into_iter().map(move |substitute| [original.clone(), substitute])
    };
    Ok(entries.into_iter().flat_map(pairs).collect())
}

/// The names in a mapping, each with what `read` makes of its value.
fn entries<T>(
    value: &Bound<PyAny>,
    read: impl Fn(&Bound<PyAny>) -> PyResult<T>,
) -> PyResult<Vec<(String, T)>> {
    let wrong = |_| PyTypeError::new_err("expected a dictionary whose keys are events");
    let entry = |item: Bound<PyAny>| {
        let (key, value): (Bound<PyAny>, Bound<PyAny>) = item.extract()?;
        Ok((name(&key)?.to_string(), read(&value)?))
    };
    value.cast::<PyMapping>().map_err(wrong)?.items()?.iter().map(entry).collect()
}

fn whole_number(value: &Bound<PyAny>) -> PyResult<u32> {
    value.extract().map_err(|_| refusal(format_args!("expected a whole number below 2³², and not {value}")))
}
