//! The control map: what the supervisor knows and disables in each state, as CSV or JSON.

use std::borrow::Cow;
use std::io::{self, Write};
use std::path::Path;

use serde::{Serialize, Serializer};

use super::automaton::Built;
use crate::answer::{Positions, as_map};
use crate::files::check_writable;
use crate::message::{Result, Term, ensure, shown, text};
use crate::opacity::{Decision, Supervisor};
use crate::report::Words;

/// One pair of a plant state and an estimate. A state of a minimized supervisor has several, and
/// one of a reduced supervisor has one for all of its pairs together.
#[derive(Serialize)]
struct Row<'a> {
    state: Cow<'a, str>,
    plant: Vec<String>,
    estimate: Vec<String>,
    disabled: Vec<String>,
    #[serde(skip_serializing_if = "Vec::is_empty", serialize_with = "as_map")]
    components: Positions,
}

/// Checks `path` before the work that will fill it.
pub(super) fn check(path: &Path) -> Result<()> {
    let is_table = path.extension().is_none() || has_extension(path, "csv") || has_extension(path, "json");
    let file = path.display();
    ensure!(is_table, text![Term::CONTROL_MAP, " writes a table, so {file} must end in .csv or .json"]);
    check_writable(path)
}

fn has_extension(path: &Path, wanted: &str) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(wanted))
}

pub(super) fn write(
    path: &Path,
    words: Words,
    supervisor: &Supervisor,
    built: &Built,
    out: &mut dyn Write,
) -> io::Result<()> {
    let (plant, is_json) = (words.plant(), has_extension(path, "json"));
    let decisions: Box<dyn Iterator<Item = (_, Decision)>> = match built.is_reduced {
        true => Box::new(built.automaton.states().zip(built.decisions(supervisor))),
        false => {
            Box::new(supervisor.states().map(|state| (built.state_of(state), supervisor.decision(state))))
        }
    };
    let rows = decisions.map(|(state, decision)| Row {
        state: built.automaton.state_name(state),
        components: if is_json { words.components_of(&decision.plant_states) } else { Vec::new() },
        plant: words.state_names(decision.plant_states),
        estimate: words.state_names(decision.estimate),
        disabled: words.event_names(decision.disabled),
    });
    if is_json {
        serde_json::Serializer::pretty(&mut *out).collect_seq(rows)?;
        return writeln!(out);
    }

    let is_ascii = plant.states().all(|state| plant.state_name(state).is_ascii())
        && plant.events().all(|event| plant.event(event).name.is_ascii());
    if !is_ascii {
        // Without a byte-order mark, Excel reads the file in the local code page.
        out.write_all("\u{feff}".as_bytes())?;
    }
    let mut table = csv::Writer::from_writer(out);
    table.write_record(["state", "plant", "estimate", "disabled"]).map_err(cause)?;
    for Row { state, plant, estimate, disabled, .. } in rows {
        let plant = if plant.len() == 1 { plant.concat() } else { format!("{{{}}}", plant.join(",")) };
        let cells = [state.into_owned(), plant, format!("{{{}}}", estimate.join(",")), disabled.join(", ")];
        let for_terminal = |cell: String| if path == "-" { shown(&cell).into_owned() } else { cell };
        table.write_record(cells.map(as_text).map(for_terminal)).map_err(cause)?;
    }
    table.flush()
}

/// The csv crate's own conversion wraps the writer's error, which hides a limit or a closed pipe.
fn cause(error: csv::Error) -> io::Error {
    let text = error.to_string();
    match error.into_kind() {
        csv::ErrorKind::Io(error) => error,
        _ => io::Error::other(text),
    }
}

/// Puts an apostrophe before a cell that a spreadsheet would run as a formula, or change as a number or date.
fn as_text(cell: String) -> String {
    let start = cell.trim_start_matches(' ');
    let is_formula = start.starts_with(['=', '+', '-', '@', '\t', '\r', '\'']);
    let survives_as_number = cell.parse::<u32>().is_ok_and(|number| number.to_string() == cell);
    let looks_numeric =
        start.trim_start_matches(['(', '.', '$']).starts_with(|first: char| first.is_ascii_digit())
            && !cell.contains('{')
            && !(cell.starts_with('(') && cell.contains(','));
    if is_formula || looks_numeric && !survives_as_number { format!("'{cell}") } else { cell }
}

#[cfg(test)]
mod tests {
    use std::io::{Error, ErrorKind};

    use super::{as_text, cause};

    #[test]
    fn a_failed_write_keeps_its_cause() {
        assert_eq!(cause(Error::from(ErrorKind::BrokenPipe).into()).kind(), ErrorKind::BrokenPipe);
    }

    #[test]
    fn cells_stay_text() {
        for plain in ["idle", "12", "0", "1/{1,2}", "{=1}", "(0,1)", ""] {
            assert_eq!(as_text(plain.into()), plain);
        }
        for risky in
            ["=1+1", " =A1", "+x", "-1", "@SUM(A1)", "007", "1e5", "3/4", "1, 2", "(5)", "'a", "=a/{=a}"]
        {
            assert_eq!(as_text(risky.into()), format!("'{risky}"));
        }
    }
}
