//! Runs one call to the library without the GIL, and within its limits.
//!
//! The work is done on a thread of its own. The caller's thread waits, and is the only one to run Python:
//! it looks for signals, passes on warnings and reports progress. So Ctrl-C ends even a step that cannot
//! look at its limits, such as a layout or a wait for a pipe.

use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};
use std::{mem, thread};

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::PyString;
use subobserver::files::read_event_key;
use subobserver::formats::{EventKey, Format};
use subobserver::{Console, Context, Error, ErrorKind, Input, Limit, Limits, Progress, Text, Warning};

use crate::keywords::{Keywords, one_or_many, refusal};
use crate::model::Model;
use crate::{panics, spelling};

const TIME_PER_LOOK: Duration = Duration::from_millis(20);
const BETWEEN_REPORTS: Duration = Duration::from_millis(100);
/// How long work that must end gets to do so by itself.
const GRACE: Duration = Duration::from_millis(400);
/// That of a main thread, on which the command works.
const STACK_BYTES: usize = 8 << 20;
/// Starting a thread takes longer than answering a small question. So one about models in memory, with up
/// to so many states and transitions, is first tried for so long on the caller's thread.
const SMALL: usize = 5000;
const MOMENT: Duration = Duration::from_millis(5);

pub type Result<T> = std::result::Result<T, Error>;

/// What the library has said, and Python has not heard yet.
#[derive(Default)]
struct Mail {
    warnings: Vec<Warning>,
    notes: Vec<String>,
    progress: Option<Progress>,
    output: Vec<u8>,
}

#[derive(Clone, Default)]
struct Mailbox(Arc<Mutex<Mail>>);

impl Mailbox {
    fn open(&self) -> MutexGuard<'_, Mail> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Console for Mailbox {
    fn warn(&self, warning: &Warning) {
        self.open().warnings.push(warning.clone());
    }

    fn remark(&self, text: &Text) {
        self.open().notes.push(spelling::words(text));
    }

    fn standard_output(&self) -> Box<dyn Write> {
        Box::new(self.clone())
    }
}

impl Write for Mailbox {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.open().output.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub struct Job<'py> {
    py: Python<'py>,
    context: Context,
    mailbox: Mailbox,
    on_progress: Option<Bound<'py, PyAny>>,
    /// The states and transitions of its models, or the most there can be if it has a file to read.
    size: usize,
}

impl<'py> Job<'py> {
    /// Takes the keywords that every call has.
    pub fn new(keywords: &mut Keywords<'py>) -> PyResult<Self> {
        let mailbox = Mailbox::default();
        let mut context = Context::new(mailbox.clone());
        context.strict = keywords.flag("strict")?;
        context.engine = keywords.choice("engine")?.unwrap_or_default();
        let limits = &mut context.limits;
        limits.is_guest = true;
        limits.max_estimates = keywords.get("max_estimates")?;
        limits.max_memory = keywords.take("max_memory", |value| quantity(value, Limits::parse_size, "B"))?;
        let timeout = keywords.take("timeout", |value| quantity(value, Limits::parse_duration, "s"))?;
        limits.deadline = timeout.and_then(|timeout| Instant::now().checked_add(timeout));
        let on_progress = keywords.take("progress", |value| match value.is_callable() {
            true => Ok(value.clone()),
            false => Err(PyTypeError::new_err("expected a function")),
        })?;
        Ok(Self { py: keywords.py, context, mailbox, on_progress, size: 0 })
    }

    /// The same for a call that may read files.
    pub fn reading(keywords: &mut Keywords<'py>) -> PyResult<Self> {
        let mut job = Self::new(keywords)?;
        let read = &mut job.context.read;
        let formats = Format::ALL.iter().copied().filter(|format| format.is_readable());
        read.format = keywords.one_of("format", formats, Format::name)?;
        read.event_names = event_key(keywords, "event_names")?;
        read.dot.split = keywords.choice("dot_split")?.unwrap_or_default();
        read.dot.names = keywords.choice("dot_names")?.unwrap_or_default();
        read.dot.epsilon = keywords.names("dot_epsilon")?;
        read.dot.epsilon.iter_mut().for_each(|labels| labels.retain(|label| !label.is_empty()));
        Ok(job)
    }

    /// The path of a file to read.
    pub fn file(&mut self, value: &Bound<PyAny>) -> PyResult<PathBuf> {
        self.size = usize::MAX;
        value.extract()
    }

    /// The same, or a model.
    pub fn model(&mut self, value: &Bound<PyAny>) -> PyResult<Input> {
        let Some(model) = Model::within(value)? else {
            let complaint = || format!("expected a model or a path, and not {}", value.get_type());
            return self.file(value).map(Input::File).map_err(|_| PyTypeError::new_err(complaint()));
        };
        let automaton = &model.component.automaton;
        self.size = self.size.saturating_add(automaton.states().len() + automaton.transitions().len());
        Ok(Input::Model(model))
    }

    /// The same for a keyword that takes any number of them.
    pub fn models(&mut self, keywords: &mut Keywords, key: &str) -> PyResult<Vec<Input>> {
        // Finding out that a model is no collection raises an exception, which costs as much as a small search.
        let all = |value: &Bound<PyAny>| match Model::within(value)? {
            Some(_) => Ok(vec![self.model(value)?]),
            None => one_or_many(value, |item| self.model(item)),
        };
        Ok(keywords.take(key, all)?.unwrap_or_default())
    }

    /// Like [`Self::run`], for work that changes nothing, and so can be started again.
    pub fn answer<T: Send + 'static>(
        self,
        work: impl Fn(&Context) -> Result<T> + Send + Sync + 'static,
    ) -> PyResult<T> {
        if self.size <= SMALL && self.context.limits.max_memory.is_none() {
            let (mut context, end) = (self.context.clone(), Instant::now() + MOMENT);
            context.limits.deadline = Some(context.limits.deadline.map_or(end, |own| own.min(end)));
            context.limits = context.limits.for_one_run();
            let outcome = self.py.detach(|| panics::caught(|| work(&context)))?;
            // Even an answer does not count if it is late, since it may have been cut short.
            if Instant::now() < end {
                return self.conclude(outcome);
            }
            *self.mailbox.open() = Mail::default();
        }
        self.run(work)
    }

    /// Does `work`, and gives what it wrote to memory.
    pub fn write(self, work: impl FnOnce(&Context) -> Result<()> + Send + 'static) -> PyResult<Vec<u8>> {
        let mailbox = self.mailbox.clone();
        self.run(work)?;
        Ok(mem::take(&mut mailbox.open().output))
    }

    pub fn run<T: Send + 'static>(
        self,
        work: impl FnOnce(&Context) -> Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let (cancel, mailbox) = (Arc::new(AtomicBool::new(false)), self.mailbox.clone());
        let mut limits = self.context.limits.clone();
        limits.cancel = Some(Arc::clone(&cancel));
        limits.progress = Some(Arc::new(move |progress| mailbox.open().progress = Some(progress)));
        let limits = limits.for_one_run();

        let (mut context, (sender, outcome)) = (self.context.clone(), mpsc::channel());
        context.limits = limits.clone();
        let work = move || _ = sender.send(panics::caught(|| work(&context)));
        let thread = thread::Builder::new().name("subobserver".into()).stack_size(STACK_BYTES).spawn(work);
        thread.map_err(|_| exception(self.py, &limits.out_of_threads().into()))?;
        self.conclude(self.wait(Worker { outcome, cancel }, &limits)?)
    }

    fn wait<T: Send>(&self, mut worker: Worker<T>, limits: &Limits) -> PyResult<Result<T>> {
        let mut reported = Instant::now();
        loop {
            if let Some(outcome) = worker.wait(self.py, TIME_PER_LOOK) {
                return outcome;
            }
            if let Err(interruption) = self.attend(&mut reported) {
                worker.stop(self.py)?;
                return Err(interruption);
            }
            let is_overdue = limits.deadline.is_some_and(|deadline| deadline.elapsed() > GRACE);
            if let Err(reached) = limits.check()
                && (is_overdue || reached.limit != Limit::Time)
            {
                return Ok(worker.stop(self.py)?.ok_or_else(|| reached.into()));
            }
        }
    }

    /// Gives Python its turn. An exception from a signal, a warning or the callback ends the work.
    fn attend(&self, reported: &mut Instant) -> PyResult<()> {
        self.py.check_signals()?;
        self.deliver()?;
        let progress = self.mailbox.open().progress;
        if let (Some(callback), Some(Progress { estimates, elapsed, memory, .. })) =
            (&self.on_progress, progress)
            && reported.elapsed() >= BETWEEN_REPORTS
        {
            callback.call1((host(self.py, "Progress")?.call1((
                estimates,
                elapsed.as_secs_f64(),
                memory,
            ))?,))?;
            *reported = Instant::now();
        }
        Ok(())
    }

    fn deliver(&self) -> PyResult<()> {
        let (notes, warnings) = {
            let mut mail = self.mailbox.open();
            (mem::take(&mut mail.notes), mem::take(&mut mail.warnings))
        };
        for note in notes {
            host(self.py, "note")?.call1((note,))?;
        }
        for Warning { kind, message, .. } in warnings {
            host(self.py, "warn")?
                .call1((spelling::in_full(&message), format!("{kind:?}").to_lowercase()))?;
        }
        Ok(())
    }

    fn conclude<T>(&self, outcome: Result<T>) -> PyResult<T> {
        self.deliver()?;
        outcome.map_err(|error| exception(self.py, &error))
    }
}

struct Worker<T> {
    outcome: Receiver<PyResult<Result<T>>>,
    cancel: Arc<AtomicBool>,
}

impl<T: Send> Worker<T> {
    fn wait(&mut self, py: Python, time: Duration) -> Option<PyResult<Result<T>>> {
        let outcome = &mut self.outcome;
        py.detach(move || outcome.recv_timeout(time).ok())
    }

    /// Ends the work, and gives its result if it was done after all. A thread that does not end in time is
    /// left behind. It does so at its next look at the limits, and no file of its appears.
    fn stop(mut self, py: Python) -> PyResult<Option<T>> {
        self.cancel.store(true, Relaxed);
        match self.wait(py, GRACE) {
            Some(outcome) => Ok(outcome?.ok()),
            None => host(py, "clean_up_at_exit")?.call0().map(|_| None),
        }
    }
}

/// Removes the temporary files of threads that were left behind.
#[pyfunction]
pub fn abandon_outputs() {
    subobserver::files::abandon_outputs(|| ());
}

/// A text with its unit, or a number of `units`.
fn quantity<T>(
    value: &Bound<PyAny>,
    parse: fn(&str) -> std::result::Result<T, String>,
    units: &str,
) -> PyResult<T> {
    let text = match value.cast::<PyString>() {
        Ok(text) => text.to_str()?.to_owned(),
        Err(_) => format!("{}{units}", value.extract::<f64>()?),
    };
    parse(&text).map_err(refusal)
}

/// The key to TCT's events in the file that `key` names.
pub fn event_key(keywords: &mut Keywords, key: &str) -> PyResult<Option<EventKey>> {
    let path: Option<PathBuf> = keywords.get(key)?;
    path.map(|path| read_event_key(&path).map_err(|error| exception(keywords.py, &error))).transpose()
}

pub fn exception(py: Python, error: &Error) -> PyErr {
    let text = spelling::in_full(error.message());
    let make = || match error.kind() {
        ErrorKind::Io(kind) => {
            // Windows has numbers of its own.
            let errno = error.raw_os_error().filter(|_| cfg!(unix));
            host(py, "file_error")?.call1((&text, errno, format!("{kind:?}")))
        }
        ErrorKind::Limit(limit) => {
            host(py, "LimitReached")?.call1((&text, format!("{limit:?}").to_lowercase()))
        }
        ErrorKind::NoAnswer => host(py, "NoAnswer")?.call1((&text,)),
        _ => host(py, "InputError")?.call1((&text,)),
    };
    make().map_or_else(|failure| failure, PyErr::from_value)
}

fn host<'py>(py: Python<'py>, name: &str) -> PyResult<Bound<'py, PyAny>> {
    static HOST: PyOnceLock<Py<PyModule>> = PyOnceLock::new();
    HOST.get_or_try_init(py, || py.import("subobserver._host").map(Bound::unbind))?.bind(py).getattr(name)
}
