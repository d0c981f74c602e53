//! The file that holds an editor. `formats/editor.md` describes it.

use std::collections::BTreeMap;
use std::fmt;
use std::io::{self, Write};

use serde::de::{self, MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize};

use super::Observations;
use super::json::{Heading, parse};
use crate::files::Document;
use crate::message::{Result, Term, Within, ensure, remedy, shown, text};
use crate::opacity::edit::{Editor, Reply};

const FORMAT: &str = "subobserver-editor";
const VERSION: u64 = 1;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    #[serde(rename = "format")]
    _format: String,
    #[serde(rename = "version")]
    _version: u64,
    states: Vec<Row>,
}

#[derive(Serialize)]
struct Row(BTreeMap<String, FileReply>);

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct FileReply {
    emit: Vec<String>,
    next: usize,
}

/// A plain map would keep the last of two replies to one event, where another program may keep the first.
impl<'de> Deserialize<'de> for Row {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Self(BTreeMap::new()))
    }
}

impl<'de> Visitor<'de> for Row {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an object with an answer for each event")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut entries: A) -> Result<Self, A::Error> {
        while let Some(event) = entries.next_key::<String>()? {
            if self.0.contains_key(&event) {
                return Err(de::Error::custom(format_args!("this state answers `{event}` twice")));
            }
            self.0.insert(event, entries.next_value()?);
        }
        Ok(self)
    }
}

/// One state on a line, so that the file can be read and compared.
pub(crate) fn write(editor: &Editor, observations: &Observations, out: &mut dyn Write) -> io::Result<()> {
    write!(out, "{{\n\"format\": \"{FORMAT}\",\n\"version\": {VERSION},\n\"states\": [")?;
    for (state, replies) in editor.states.iter().enumerate() {
        let row = replies.iter().map(|(&observation, Reply { emit, next })| {
            (observations.name(observation).into(), FileReply { emit: observations.names(emit), next: *next })
        });
        write!(out, "{}\n  ", if state == 0 { "" } else { "," })?;
        serde_json::to_writer(&mut *out, &Row(row.collect()))?;
    }
    writeln!(out, "\n]\n}}")
}

/// The editor in `document`, with every name found among the `observations`.
pub(crate) fn read(document: &Document, observations: &Observations) -> Result<Editor> {
    let (text, label) = &document.read("the editor")?;
    let heading: Heading = parse(text, label)?;
    ensure!(
        heading.format.as_deref() == Some(FORMAT),
        text![
            "{label} is no editor: its `format` is not `{FORMAT}`",
            remedy!["; ", Term::command("edit"), " writes one"]
        ]
    );
    heading.require_version(VERSION, label)?;
    let File { states, .. } = parse(text, label)?;
    ensure!(!states.is_empty(), "{label} has no state to start in");
    let reply = |(event, FileReply { emit, next }): (&String, &FileReply)| {
        ensure!(
            *next < states.len(),
            "`{}` leads to state {next}, and there is none of that number",
            shown(event)
        );
        let emit = emit.iter().map(|name| observations.named(name)).collect::<Result<_>>()?;
        Ok((observations.named(event)?, Reply { emit, next: *next }))
    };
    let row = |(state, Row(replies)): (usize, &Row)| {
        replies.iter().map(reply).collect::<Result<_>>().within(|| format!("{label}: state {state}"))
    };
    Ok(Editor { states: states.iter().enumerate().map(row).collect::<Result<_>>()? })
}
