//! The README's example as a program: `cargo run --example patrol -- FOLDER`, from the project's root.

use std::path::PathBuf;

use subobserver::files::Outputs;
use subobserver::{Context, Error, Request, Task, Warning};

fn main() -> Result<(), Error> {
    let folder = PathBuf::from(std::env::args_os().nth(1).unwrap_or_default());
    let context = Context::new(|warning: &Warning| eprintln!("warning: {warning}"));

    // Terms have the names of the problem file's keys.
    let mut request = Request::new(Task::Verify, ["samples/patrol.dot"]);
    request.terms.secret = Some(vec!["vault".into()]);

    // An answer prints as the command's words, and serializes as its JSON.
    let verdict = request.answer(&context)?;
    println!("{}\n{verdict}", verdict.problem);

    // The supervisor is checked, and then written to all its files or to none.
    request.task = Task::Synthesize;
    request.forms.files =
        Outputs::new(["supervisor.svg", "supervisor.xmd"].map(|name| folder.join(name))).into();
    request.forms.files.show_disabled = true;
    println!("{}", request.answer(&context)?);
    Ok(())
}
