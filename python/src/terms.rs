//! Keyword arguments as the terms of a problem. All but the models are read by the schema of the problem file.

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyDict, PyMapping, PyString};
use serde::Deserialize;
use serde_json::{Map, Value};
use subobserver::Terms;

use crate::job::Job;
use crate::keywords::{Keywords, is_many, name, one_or_many, refusal};

/// No tables or lists are nested deeper. One that holds itself would be.
const DEEPEST: usize = 8;

/// Takes all that is left of `keywords`.
pub fn terms(mut keywords: Keywords, job: &mut Job) -> PyResult<Terms> {
    let problem = keywords.take("problem", |value| job.file(value))?;
    let (plant, spec) = (job.models(&mut keywords, "plant")?, job.models(&mut keywords, "spec")?);
    let mut terms = table(keywords, job, 0)?;
    (terms.problem, terms.plant, terms.spec) = (problem, plant, spec);
    Ok(terms)
}

fn table(mut keywords: Keywords, job: &mut Job, depth: usize) -> PyResult<Terms> {
    let (mut languages, mut inner, mut others) = ([None, None], [None, None], Map::new());
    for key in keywords.keys() {
        match key.replace('_', "-").as_str() {
            "secret-language" => languages[0] = keywords.take(&key, |value| job.model(value))?,
            "public-language" => languages[1] = keywords.take(&key, |value| job.model(value))?,
            "secrets" => inner[0] = keywords.take(&key, |value| tables(value, job, depth + 1))?,
            "adversaries" => inner[1] = keywords.take(&key, |value| tables(value, job, depth + 1))?,
            "supervisors" => {
                return Err(refusal("supervisors: only a problem file can name them, as problem="));
            }
            "sees-as" => others.extend(keywords.take(&key, masks)?.map(|value| ("sees-as".into(), value))),
            other => {
                others.extend(keywords.take(&key, |value| json(value, 0))?.map(|value| (other.into(), value)))
            }
        }
    }
    let mut terms = Terms::deserialize(&others).map_err(|error| blame(&others, &error))?;
    [terms.secret_language, terms.public_language] = languages;
    [terms.secrets, terms.adversaries] = inner.map(Option::unwrap_or_default);
    Ok(terms)
}

fn tables(value: &Bound<PyAny>, job: &mut Job, depth: usize) -> PyResult<Vec<Terms>> {
    let wrong = || refusal("expected a list of dictionaries");
    require_shallow(depth)?;
    if !is_many(value) || value.is_instance_of::<PyDict>() {
        return Err(wrong());
    }
    one_or_many(value, |item| table(item.extract().map_err(|_| wrong())?, job, depth))
}

/// Its keys are names, and not keywords.
fn masks(value: &Bound<PyAny>) -> PyResult<Value> {
    let wrong = |_| PyTypeError::new_err(r#"expected a dictionary, such as {"scan": ["scanP", "scanO"]}"#);
    let mask = |item: Bound<PyAny>| {
        let (seen, events): (Bound<PyAny>, Bound<PyAny>) = item.extract()?;
        Ok((name(&seen)?.to_string(), json(&events, 0)?))
    };
    value.cast::<PyMapping>().map_err(wrong)?.items()?.iter().map(mask).collect()
}

fn json(value: &Bound<PyAny>, depth: usize) -> PyResult<Value> {
    require_shallow(depth)?;
    if let Ok(flag) = value.cast::<PyBool>() {
        Ok(flag.is_true().into())
    } else if value.is_instance_of::<PyDict>() {
        Err(refusal("it takes no dictionary"))
    } else if is_many(value) {
        one_or_many(value, |item| json(item, depth + 1)).map(Value::Array)
    } else if !value.is_instance_of::<PyString>()
        && let Ok(number) = value.extract::<i64>()
    {
        Ok(number.into())
    } else {
        Ok((*name(value)?).into())
    }
}

fn require_shallow(depth: usize) -> PyResult<()> {
    if depth > DEEPEST { Err(refusal("it is nested too deeply")) } else { Ok(()) }
}

/// The schema's complaint does not say which key it is about, so each is tried alone.
fn blame(table: &Map<String, Value>, error: &serde_json::Error) -> PyErr {
    let is_at_fault = |&(key, value): &(&String, &Value)| {
        <Terms>::deserialize(Map::from_iter([(key.clone(), value.clone())])).is_err()
    };
    let key = table.iter().find(is_at_fault).map(|(key, _)| key.replace('-', "_")).unwrap_or_default();
    match error.to_string() {
        text if text.starts_with("unknown field") => PyTypeError::new_err(text.replace('-', "_")),
        text => refusal(format_args!("{key}: {text}")),
    }
}
