//! Everything that is printed. Results go to standard output, and all else to standard error.

use std::env;
use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use serde::Serialize;
use subobserver::formats::{Place, printable};
use subobserver::{Answer, Console, Error, ErrorKind, Message, Task, Text, Warning};

use crate::cli::tags::{self, Tag};
use crate::cli::{Status, progress};

static STDOUT_RESERVED: AtomicBool = AtomicBool::new(false);
static STDOUT_CLOSED: AtomicBool = AtomicBool::new(false);

/// The library's way to the user.
#[derive(Default)]
pub struct Terminal {
    /// Whether standard output is for JSON.
    is_json: bool,
    /// Whether standard output is for answers alone.
    is_terse: bool,
    has_parts: AtomicBool,
}

impl Terminal {
    pub fn new(task: Task, is_json: bool) -> Self {
        Self { is_json, is_terse: task == Task::Control, has_parts: false.into() }
    }
}

impl Console for Terminal {
    fn warn(&self, warning: &Warning) {
        diagnose(Level::WARNING, &warning.message);
    }

    fn remark(&self, text: &Text) {
        match *tags::MODE {
            Some(tags::Mode::Json) => tags::send(Tag::Note, text),
            _ => note(text),
        }
    }

    fn restate(&self, model: Option<&str>, problem: &str) -> Result<(), Error> {
        if let Some(model) = model {
            let gap = if self.has_parts.load(Relaxed) { "\n" } else { "" };
            return say(format_args!("{gap}{}\n{problem}", printable(model)));
        } else if tags::MODE.is_some() {
            problem.lines().for_each(|line| tags::send(Tag::Problem, &line.into()));
        } else if self.is_terse {
            note(problem);
        } else {
            say(problem)?;
        }
        Ok(())
    }

    fn part(&self, part: &Answer) -> Result<(), Error> {
        self.has_parts.store(true, Relaxed);
        if self.is_json { Ok(()) } else { words(&part.words) }?;
        part.failure.iter().for_each(|error| _ = report(error));
        Ok(())
    }

    fn standard_output(&self) -> Box<dyn Write> {
        Box::new(Stdout)
    }
}

/// Prints `answer` as JSON, or else in words. Its parts have been printed already.
pub fn show(answer: &Answer, as_json: bool) -> Result<(), Error> {
    if as_json { json(answer) } else { words(&answer.words) }?;
    answer.failure.iter().for_each(|error| _ = report(error));
    Ok(())
}

fn words(text: &Text) -> Result<(), Error> {
    match *tags::MODE {
        _ if text.is_empty() => Ok(()),
        Some(tags::Mode::Json) if !STDOUT_RESERVED.load(Relaxed) => json(text),
        _ => say(text),
    }
}

/// Prints `error`, and says which exit status it calls for.
pub fn report(error: &Error) -> Status {
    if !(stdout_is_closed() && error.kind() == ErrorKind::Io(io::ErrorKind::BrokenPipe)) {
        diagnose(Level::ERROR, error.message());
    }
    Status::of(error)
}

fn diagnose(level: Level, message: &Message) {
    if tags::MODE.is_some() {
        return tags::send(if level == Level::ERROR { Tag::Error } else { Tag::Warning }, &message.to_text());
    }
    let renderer = if stderr_takes_colour() { Renderer::styled() } else { Renderer::plain() };
    write_stderr(render(level, message, &renderer));
}

fn repeats(message: &Message) -> Option<String> {
    (message.repeats > 0).then(|| format!("and {} more of this kind", message.repeats))
}

/// All of `message` as the command shows it, with its place underlined and its help, but without a heading.
pub fn explain(message: &Message) -> String {
    render(Level::ERROR.no_name(), message, &Renderer::plain())
}

fn render(level: Level, message: &Message, renderer: &Renderer) -> String {
    let group = match &message.place {
        Some((origin, place)) => level.primary_title(&message.text).element(
            Snippet::source(&place.excerpt)
                .path(printable(origin))
                .line_start(place.line)
                .annotation(AnnotationKind::Primary.span(place.span.clone())),
        ),
        None => Group::with_title(level.primary_title(printable_lines(&message.text))),
    };
    let group = group.elements(repeats(message).map(|repeats| Level::NOTE.message(repeats)));
    let group = group.elements(message.help.iter().map(|help| Level::HELP.message(help)));
    let text = renderer.render(&[group]);
    match &message.place {
        Some((_, place)) => with_column_of(place, &text),
        None => text,
    }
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
pub fn say(line: impl Display) -> Result<(), Error> {
    if STDOUT_RESERVED.load(Relaxed) {
        note(line);
        return Ok(());
    }
    write_stdout(printable_lines(line))
}

/// Prints a line on standard error.
pub fn note(line: impl Display) {
    write_stderr(printable_lines(line));
}

/// Prints `value` as one line of JSON.
fn json(value: &impl Serialize) -> Result<(), Error> {
    let line = serde_json::to_string(value).map_err(io::Error::from)?;
    // JSON allows DEL and the C1 controls raw, but a terminal acts on them. In UTF-8 they start with these bytes.
    if memchr::memchr2(0x7f, 0xc2, line.as_bytes()).is_none() {
        return write_stdout(line);
    }
    let escaped = |character: char| match character.is_control() {
        true => format!("\\u{:04x}", u32::from(character)),
        false => character.into(),
    };
    write_stdout(line.chars().map(escaped).collect())
}

/// Keeps standard output for one model or for JSON.
pub fn reserve_stdout() -> Result<(), Error> {
    if STDOUT_RESERVED.swap(true, Relaxed) {
        return Err(Error::input(
            "standard output can carry only one thing: either --json or one output named `-`",
        ));
    }
    Ok(())
}

/// Whether the reader of standard output has gone away.
pub fn stdout_is_closed() -> bool {
    STDOUT_CLOSED.load(Relaxed)
}

/// Standard output, which remembers that its reader has gone away.
struct Stdout;

impl Stdout {
    fn watch<T>(outcome: io::Result<T>) -> io::Result<T> {
        outcome.inspect_err(|error| STDOUT_CLOSED.store(error.kind() == io::ErrorKind::BrokenPipe, Relaxed))
    }
}

impl Write for Stdout {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        progress::erase();
        Self::watch(io::stdout().write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        Self::watch(io::stdout().flush())
    }
}

/// A closed pipe is no error here, so that `| head -1` changes neither the files nor the status.
fn write_stdout(line: String) -> Result<(), Error> {
    match Stdout.write_all((line + "\n").as_bytes()).and_then(|()| Stdout.flush()) {
        Err(_) if stdout_is_closed() => Ok(()),
        outcome => outcome.map_err(|error| Error::from(error).within("cannot write to standard output")),
    }
}

fn write_stderr(line: String) {
    progress::erase();
    // There is nowhere left to report a failure.
    let _ = io::stderr().write_all((line + "\n").as_bytes());
}

fn printable_lines(text: impl Display) -> String {
    text.to_string().split('\n').map(printable).collect::<Vec<_>>().join("\n")
}
