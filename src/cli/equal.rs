//! `subobs equal`.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use serde_json::json;
use subobserver::{Difference, Languages, difference};

use crate::Status;
use crate::budget::LimitFlags;
use crate::files::input::{InputFlags, Model};
use crate::files::names;
use crate::files::terminal::{self, say, shown};

#[derive(clap::Args)]
pub struct Equal {
    /// A model; `-` is standard input
    #[arg(value_name = "A")]
    first: PathBuf,
    /// Another
    #[arg(value_name = "B")]
    second: PathBuf,
    /// Compare only the generated languages, not the marked ones too
    #[arg(long)]
    generated: bool,
    /// The initial states of a model that shows none
    #[arg(long, value_name = "S,…")]
    initial: Vec<String>,
    /// Print the answer as one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    input: InputFlags,
    #[command(flatten)]
    limits: LimitFlags,
}

impl Equal {
    pub fn run(self) -> Result<Status> {
        let budget = self.limits.start();
        let (first, second) = (self.load(&self.first)?, self.load(&self.second)?);
        let languages = if self.generated { Languages::Generated } else { Languages::GeneratedAndMarked };
        let found =
            budget.spend(|limits| difference(&first.automaton, &second.automaton, languages, limits))?;
        match &found {
            _ if self.json => {
                terminal::json(
                    &json!({ "equal": found.is_none(), "difference": found.as_ref().map(|found| &found.events) }),
                )?;
            }
            None if self.generated => say("Equal: they generate the same language.")?,
            None => say("Equal: they generate the same language, and mark the same.")?,
            Some(Difference { events, in_first, only_marking, .. }) => {
                let (has, lacks) = if *in_first { (&first, &second) } else { (&second, &first) };
                let verb = if *only_marking { "marks" } else { "generates" };
                let string = if events.is_empty() { "(the empty string)".into() } else { events.join(" ") };
                say(format_args!(
                    "Not equal: {} {verb} this string, and {} does not.",
                    has.label, lacks.label
                ))?;
                say(format_args!("  {}", shown(&string)))?;
            }
        }
        Ok(found.is_none().into())
    }

    fn load(&self, path: &Path) -> Result<Model> {
        let mut model = self.input.load(path)?;
        if model.automaton.states().len() > 0 && model.automaton.initial_states().next().is_none() {
            ensure!(
                !self.initial.is_empty(),
                "{} shows no initial state; name it with --initial",
                model.label
            );
            names::set_initial(&mut model.automaton, &self.initial)?;
        }
        Ok(model)
    }
}
