//! `subobs run`.

use std::io::{self, BufRead};
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use subobserver::files::Document;
use subobserver::{Answer, Input, Task};

use crate::cli::flags::{LimitFlags, ProblemFlags};
use crate::cli::{Status, terminal, watchdog};

#[derive(clap::Args)]
#[command(
    after_help = "Standard input has the events that the supervisor sees, one on a line. There is an answer at the \
                        start, and one for each event. The limits hold for each answer on its own.\n\n\
                        A line `gone: EVENT` or `gone: SOURCE -EVENT-> TARGET` reports that the plant has lost transitions."
)]
pub struct Run {
    #[command(flatten)]
    problem: ProblemFlags,
    /// Follow this supervisor in place of the largest one; may be repeated
    ///
    /// It is a model, a file of guards, or a folder of models that act together.
    #[arg(long, value_name = "FILE", help_heading = "Problem")]
    supervisor: Vec<PathBuf>,
    /// Follow this editor, and answer with what the adversary is to be shown
    #[arg(long, value_name = "FILE.json", help_heading = "Problem")]
    editor: Option<PathBuf>,
    /// Answer with one JSON object on a line
    #[arg(long, help_heading = "Output")]
    json: bool,
    #[command(flatten)]
    limits: LimitFlags,
}

impl Run {
    pub fn run(self) -> Result<Status> {
        let mut request = self.problem.request(Task::Control);
        request.supervisors = self.supervisor.iter().map(Input::from).collect();
        request.editor = self.editor.clone().map(Document::File);
        let (start, mut controller) =
            request.solve(&self.problem.context(request.task, &self.limits, self.json))?;
        if !start.is_yes() {
            return self.give_up(&start);
        }
        terminal::show(&start, self.json)?;
        watchdog::stand_down();

        for line in io::stdin().lock().split(b'\n').take_while(|_| !terminal::stdout_is_closed()) {
            let line = line.context("cannot read standard input")?;
            ensure!(
                !line.contains(&0),
                "standard input is not UTF-8 text: save the events as UTF-8, not UTF-16"
            );
            // A lone CR ends a line too.
            for name in String::from_utf8_lossy(&line).trim_start_matches('\u{feff}').split('\r') {
                match controller.step(name, &self.limits.start())? {
                    Some(answer) if !answer.is_yes() => return self.give_up(&answer),
                    answer => answer.iter().try_for_each(|answer| terminal::show(answer, self.json))?,
                }
                watchdog::stand_down();
            }
        }
        Ok(Status::Yes)
    }

    /// There is no supervisor.
    fn give_up(&self, reason: &Answer) -> Result<Status> {
        terminal::note(reason);
        Ok(if self.json { terminal::show(reason, true) } else { Ok(()) }.map(|()| Status::No)?)
    }
}
