//! The flags that say what an editor may do.

use std::path::PathBuf;

use subobserver::EditTerms;
use subobserver::files::Document;

use super::given;

#[derive(clap::Args)]
#[command(next_help_heading = "Edits")]
pub struct EditFlags {
    /// The events that may be inserted [default: all visible ones]
    #[arg(long, value_name = "E,…", allow_negative_numbers = true)]
    may_insert: Vec<String>,
    /// The events that may be left out [default: none]
    #[arg(long, value_name = "E,…", allow_negative_numbers = true)]
    may_erase: Vec<String>,
    /// B may be shown in place of A; may be repeated
    ///
    /// Either side may be a list, which gives all combinations.
    #[arg(long, value_name = "A=B", value_parser = replacement)]
    may_replace: Vec<[String; 2]>,
    /// The most insertions before one event [default: no bound]
    #[arg(long, value_name = "K", allow_negative_numbers = true)]
    max_insertions: Option<u32>,
    /// A file of the states that may be reported for each true one
    ///
    /// It has a true and a reported state on each line, separated by a tab or as in CSV. A state may always be
    /// reported as itself.
    #[arg(long, value_name = "PAIRS")]
    near: Option<PathBuf>,
}

impl EditFlags {
    /// For a command in which they are only about an `--editor`.
    pub fn for_given_editor(flag: clap::Arg) -> clap::Arg {
        match flag.get_help_heading() {
            Some("Edits") => flag.requires("editor").hide_short_help(true),
            _ => flag,
        }
    }

    pub fn edits(self) -> EditTerms {
        let mut edits = EditTerms::default();
        edits.may_insert = given(&self.may_insert);
        edits.may_erase = self.may_erase;
        edits.may_replace = self.may_replace;
        edits.max_insertions = self.max_insertions;
        edits.near = self.near.map(Document::File);
        edits
    }
}

fn replacement(value: &str) -> Result<[String; 2], &'static str> {
    let sides = value.split_once('=').ok_or("expected an event, `=` and its replacement, as in lift=door")?;
    Ok(<[_; 2]>::from(sides).map(Into::into))
}
