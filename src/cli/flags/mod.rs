//! The groups of flags that commands share. Each only translates into the library's terms.

mod edits;
mod figure;
mod input;
mod limits;
mod output;
mod problem;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

pub use edits::EditFlags;
pub use input::InputFlags;
pub use limits::LimitFlags;
pub use output::OutputFlags;
pub use problem::{ProblemFlags, mask, masks};

/// Parses a flag's value as one of the named `choices`.
pub fn one_of<T: Copy + Send + Sync + 'static>(
    choices: impl IntoIterator<Item = (impl Into<PossibleValue>, T)>,
) -> impl TypedValueParser<Value = T> {
    let (names, values): (Vec<PossibleValue>, Vec<_>) =
        choices.into_iter().map(|(name, value)| (name.into(), value)).unzip();
    PossibleValuesParser::new(names.clone()).try_map(move |name| {
        names.iter().position(|known| known.get_name() == name).map(|at| values[at]).ok_or(name)
    })
}

/// The same for choices that come with a line of help.
pub fn one_of_explained<T: Copy + Send + Sync + 'static>(
    choices: &[(&'static str, T, &'static str)],
) -> impl TypedValueParser<Value = T> + use<T> {
    one_of(
        choices
            .iter()
            .map(|&(name, value, help)| (PossibleValue::new(name).help(help), value))
            .collect::<Vec<_>>(),
    )
}

/// The values of a repeated flag, if it was given at all.
pub fn given(values: &[String]) -> Option<Vec<String>> {
    (!values.is_empty()).then(|| values.to_vec())
}

/// Reads the key to TCT's events in the file at `path`.
fn event_key(path: &str) -> Result<subobserver::formats::EventKey, String> {
    subobserver::files::read_event_key(path.as_ref()).map_err(|error| error.to_string())
}
