//! Hands a command's request to the library, and shows the answer.

use std::mem::ManuallyDrop;

use anyhow::Result;
use subobserver::files::is_standard_output;
use subobserver::{Answer, Context, Destination, Request, Task};

use crate::cli::{Status, interrupt, terminal, watchdog};

pub fn ask(request: &Request, context: &Context, as_json: bool) -> Result<Status> {
    let Destination { outputs, control_map, guards, addition, .. } = &request.forms.files;
    let files: Vec<_> = outputs.paths.iter().chain(control_map).chain(guards).collect();
    let streams = files.iter().filter(|path| is_standard_output(path)).count() + usize::from(as_json);
    (0..streams).try_for_each(|_| terminal::reserve_stdout())?;
    if !files.is_empty() || outputs.folder.is_some() || addition.is_some() {
        interrupt::clean_up_on_signal();
    }
    // The process is about to end, and freeing a large solution piece by piece would only hold up the answer.
    let found = ManuallyDrop::new(request.solve(context)?);
    watchdog::stand_down();
    terminal::show(&found.0, as_json)?;
    Ok(status(request.task, &found.0))
}

/// Of a project's verdicts the worst counts. Of its conversions, bad input comes before a limit.
fn status(task: Task, answer: &Answer) -> Status {
    let failures =
        answer.parts.iter().chain([answer]).filter_map(|part| part.failure.as_ref()).map(Status::of);
    let failure = if task == Task::Verify { failures.max() } else { failures.min() };
    failure.unwrap_or(if answer.is_yes() { Status::Yes } else { Status::No })
}
