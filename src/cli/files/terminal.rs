//! Everything that is printed. Results go to standard output, and all else to standard error.

use std::borrow::Cow;
use std::env;
use std::fmt::{Display, Write as _};
use std::io::{self, ErrorKind, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use anyhow::{Context, Result, ensure};
use serde::Serialize;
use subobserver::figure::DrawError;
use subobserver::formats::{Diagnostic, Place, printable};
use subobserver::{LimitReached, opacity};

use crate::Status;

static STRICT: AtomicBool = AtomicBool::new(false);
static STDOUT_RESERVED: AtomicBool = AtomicBool::new(false);
static STDOUT_CLOSED: AtomicBool = AtomicBool::new(false);

/// How many names [`listed`] spells out.
const NAMES_LISTED: usize = 12;

/// The input was sound, but a limit or the chosen method left the question open.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct NoAnswer(pub String);

/// A diagnostic, and the file that it is about.
#[derive(Debug, thiserror::Error)]
#[error("{file}{}: {diagnostic}", diagnostic.place.as_ref().map_or(String::new(), |at| format!(":{}", at.line)))]
pub(super) struct InFile {
    pub file: String,
    pub diagnostic: Diagnostic,
}

/// Marks an error as a warning that `--strict` promoted.
#[derive(Debug, thiserror::Error)]
#[error("{0:#}")]
struct Promoted(anyhow::Error);

/// Prints `error` and says which exit status it calls for.
pub fn report(error: &anyhow::Error) -> Status {
    let draw_error = error.downcast_ref::<DrawError>();
    if let Some(DrawError::TooLarge { advice, .. }) = draw_error {
        diagnose(Level::ERROR, error, Some(advice));
        return Status::NoAnswer;
    }
    if let Some(Promoted(warning)) = error.downcast_ref() {
        diagnose(Level::ERROR, warning, Some("this is a warning, which --strict makes an error"));
    } else if !stdout_is_closed() || !is_broken_pipe(error) {
        diagnose(Level::ERROR, error, None);
    }
    if error.is::<NoAnswer>()
        || error.is::<LimitReached>()
        || matches!(error.downcast_ref(), Some(opacity::Error::Limit(_)))
    {
        Status::NoAnswer
    } else {
        Status::BadInput
    }
}

fn is_broken_pipe(error: &anyhow::Error) -> bool {
    error.downcast_ref::<io::Error>().is_some_and(|error| error.kind() == ErrorKind::BrokenPipe)
}

/// Prints a warning, or fails with it under `--strict`.
pub fn warn(message: impl Display) -> Result<()> {
    warn_of(anyhow::Error::msg(message.to_string()))
}

/// Warns of each of the `diagnostics` of `file`.
pub(super) fn warn_about(file: &str, diagnostics: Vec<Diagnostic>) -> Result<()> {
    diagnostics
        .into_iter()
        .try_for_each(|diagnostic| warn_of(InFile { file: file.into(), diagnostic }.into()))
}

/// Treats `problem` as a warning.
pub(super) fn warn_of(problem: anyhow::Error) -> Result<()> {
    if is_strict() {
        return Err(if problem.is::<Promoted>() { problem } else { Promoted(problem).into() });
    }
    diagnose(Level::WARNING, &problem, None);
    Ok(())
}

pub(super) fn set_strict(strict: bool) {
    STRICT.store(strict, Relaxed);
}

pub(super) fn is_strict() -> bool {
    STRICT.load(Relaxed)
}

fn diagnose(level: Level, problem: &anyhow::Error, help: Option<&str>) {
    let in_file = problem.downcast_ref::<InFile>();
    let located = in_file.and_then(|in_file| Some((in_file, in_file.diagnostic.place.as_ref()?)));
    let mut group = match located {
        Some((InFile { file, diagnostic }, place)) => level.primary_title(&diagnostic.message).element(
            Snippet::source(&place.excerpt)
                .path(shown(file))
                .line_start(place.line)
                .annotation(AnnotationKind::Primary.span(place.span.clone())),
        ),
        None => Group::with_title(level.primary_title(shown_lines(format_args!("{problem:#}")))),
    };
    if let Some(repeats @ 1..) = in_file.map(|in_file| in_file.diagnostic.repeats) {
        group = group.element(Level::NOTE.message(format!("and {repeats} more of this kind")));
    }
    let group = group.elements(help.map(|help| Level::HELP.message(help)));
    let renderer = if stderr_takes_colour() { Renderer::styled() } else { Renderer::plain() };
    let text = renderer.render(&[group]);
    write_stderr(match located {
        Some((_, place)) => with_column_of(place, &text),
        None => text,
    });
}

/// The renderer counts the column in the excerpt, which may be only a piece of the line.
fn with_column_of(place: &Place, rendered: &str) -> String {
    let in_excerpt = place.excerpt.char_indices().take_while(|&(at, _)| at < place.span.start).count() + 1;
    let position = |column| format!(":{}:{column}\n", place.line);
    rendered.replacen(&position(in_excerpt), &position(place.column), 1)
}

fn stderr_takes_colour() -> bool {
    io::stderr().is_terminal()
        && env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
        && env::var_os("TERM").is_some_and(|term| term != "dumb")
}

/// Prints a line of results, on standard error if standard output is reserved.
pub fn say(line: impl Display) -> Result<()> {
    if STDOUT_RESERVED.load(Relaxed) {
        note(line);
        return Ok(());
    }
    write_stdout(shown_lines(line))
}

/// Prints a line on standard error.
pub fn note(line: impl Display) {
    write_stderr(shown_lines(line));
}

/// Prints `value` as one line of JSON.
pub fn json(value: &impl Serialize) -> Result<()> {
    let mut line = String::new();
    // JSON allows DEL and the C1 controls raw, but a terminal acts on them.
    for character in serde_json::to_string(value)?.chars() {
        if character.is_control() {
            write!(line, "\\u{:04x}", u32::from(character))?;
        } else {
            line.push(character);
        }
    }
    write_stdout(line)
}

/// Keeps standard output for one model or for JSON.
pub fn reserve_stdout() -> Result<()> {
    let taken = STDOUT_RESERVED.swap(true, Relaxed);
    ensure!(!taken, "standard output can carry only one thing: either --json or one output named `-`");
    Ok(())
}

/// Whether the reader of standard output has gone away.
pub fn stdout_is_closed() -> bool {
    STDOUT_CLOSED.load(Relaxed)
}

/// Standard output, which remembers that its reader has gone away.
pub(super) struct Stdout;

impl Stdout {
    fn watch<T>(outcome: io::Result<T>) -> io::Result<T> {
        outcome.inspect_err(|error| STDOUT_CLOSED.store(error.kind() == ErrorKind::BrokenPipe, Relaxed))
    }
}

impl Write for Stdout {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        Self::watch(io::stdout().write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        Self::watch(io::stdout().flush())
    }
}

/// A closed pipe is no error here, so that `| head -1` changes neither the files nor the status.
fn write_stdout(line: String) -> Result<()> {
    match Stdout.write_all((line + "\n").as_bytes()).and_then(|()| Stdout.flush()) {
        Err(_) if stdout_is_closed() => Ok(()),
        outcome => outcome.context("cannot write to standard output"),
    }
}

fn write_stderr(line: String) {
    // There is nowhere left to report a failure.
    let _ = io::stderr().write_all((line + "\n").as_bytes());
}

/// `name` with its control characters escaped.
pub fn shown(name: &str) -> Cow<'_, str> {
    printable(name)
}

fn shown_lines(text: impl Display) -> String {
    text.to_string().split('\n').map(shown).collect::<Vec<_>>().join("\n")
}

/// `1 state`, `2 states`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The first few `names` and how many are left, or `none`.
pub fn listed(names: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    listed_up_to(NAMES_LISTED, names)
}

pub(super) fn listed_up_to(limit: usize, names: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let mut names = names.into_iter().fuse();
    let first: Vec<_> = names.by_ref().take(limit).map(|name| shown(name.as_ref()).into_owned()).collect();
    match names.count() {
        _ if first.is_empty() => "none".into(),
        0 => first.join(", "),
        rest => format!("{} and {rest} more", first.join(", ")),
    }
}
