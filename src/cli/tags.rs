//! Standard error for a program that reads it, as the IDES plugin does. `docs/ides.md` describes it.

use std::env;
use std::sync::LazyLock;

use serde_json::json;
use subobserver::Text;

use crate::cli::terminal::note;

#[derive(Clone, Copy)]
pub enum Mode {
    /// Each line has a tag and a colon, and then words that are spelt for the command line. Plugins that an
    /// earlier release has installed read this.
    Lines,
    /// Each line is an object with a `tag` and a `text`, whose terms are data. So are the words on standard output.
    Json,
}

pub static MODE: LazyLock<Option<Mode>> = LazyLock::new(|| {
    env::var_os("SUBOBS_TAGGED").map(|value| if value == "json" { Mode::Json } else { Mode::Lines })
});

#[derive(Clone, Copy, Debug)]
pub enum Tag {
    Problem,
    Progress,
    Note,
    Warning,
    Error,
}

pub fn send(tag: Tag, text: &Text) {
    let tag = format!("{tag:?}").to_lowercase();
    match *MODE {
        Some(Mode::Json) => note(json!({ "tag": tag, "text": text })),
        _ => note(format_args!("{tag}: {text}")),
    }
}
