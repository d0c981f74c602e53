//! The keywords that say where a result goes, and in which form.

use std::path::PathBuf;

use pyo3::prelude::*;
use subobserver::Destination;
use subobserver::figure::Style;
use subobserver::files::{Addition, MEMORY, Target, is_standard_output};

use crate::job::event_key;
use crate::keywords::{Keywords, one_or_many, refusal};

/// The keywords that only some results have. The package passes them apart, so that the others refuse them.
pub type Extras<'py> = Keywords<'py>;

pub fn destination(keywords: &mut Keywords, mut extras: Extras) -> PyResult<Destination> {
    let mut files = Destination::default();
    files.guards = extras.take("guards", output)?;
    files.control_map = extras.take("control_map", output)?;
    files.show_disabled = extras.flag("show_disabled")?;
    if extras.flag("add")? {
        let addition = files.addition.insert(Addition::default());
        (addition.name, addition.force) = (extras.get("name")?, extras.flag("force")?);
    }
    let outputs = &mut files.outputs;
    outputs.folder = extras.get("steps")?.or(extras.get("folder")?);
    extras.finish()?;

    outputs.paths = keywords.take("paths", |all| one_or_many(all, output))?.unwrap_or_default();
    outputs.to = keywords.one_of("to", Target::all(), Target::name)?;
    outputs.options.for_mdesops = keywords.flag("mdesops")?;
    outputs.options.omit_event_list = keywords.flag("no_event_list")?;
    outputs.options.event_numbers = event_key(keywords, "event_numbers")?;
    let style = &mut outputs.style;
    style.legend = keywords.flag("legend")?;
    style.fresh_layout = keywords.flag("fresh_layout")?;
    style.top_down = keywords.flag("top_down")?;
    style.greyscale = keywords.flag("greyscale")?;
    style.standalone = keywords.flag("standalone")?;
    style.math = keywords.flag("math")?;
    style.width =
        keywords.take("width", |width| Style::parse_width(width.str()?.to_str()?).map_err(refusal))?;
    Ok(files)
}

/// The path of a file to write.
fn output(value: &Bound<PyAny>) -> PyResult<PathBuf> {
    let path: PathBuf = value.extract()?;
    if is_standard_output(&path) && path != *MEMORY {
        return Err(refusal("nothing is printed from Python; `to_bytes` gives what a file would hold"));
    }
    Ok(path)
}
