//! `synth --steps`: the paper's sequence of figures, from the plant to the supervisor.

use std::path::Path;

use anyhow::Result;
use subobserver::Automaton;
use subobserver::figure::Figure;
use subobserver::opacity::{Error, Observer, Pairs};

use crate::budget::Budget;
use crate::files::terminal::{counted, listed, note, warn};
use crate::problem::Posed;

/// Refining round by round need not end, and nobody reads more pictures than these.
const MOST_ROUNDS: usize = 12;

/// Hands each figure to `write`, under a name that sorts in order.
pub(super) fn stage(
    folder: &Path,
    posed: &Posed,
    result: &Figure,
    budget: &Budget,
    mut write: impl FnMut(&str, &Figure) -> Result<()>,
) -> Result<()> {
    let problem = &posed.problem;
    let mut stems = Vec::new();
    let mut emit = |name: &str, mut figure: Figure, caption: String| {
        figure.caption = Some(caption);
        stems.push(format!("{:02}-{name}", stems.len() + 1));
        write(&stems[stems.len() - 1], &figure)
    };

    let mut plant = with_hidden_events(problem.plant, posed);
    plant.secret = posed.secret_states();
    emit("plant", plant, "The plant G".into())?;
    let observer =
        budget.spend(|limits| Observer::new(problem, limits)?.automaton(limits).map_err(Error::from))?;
    emit("observer", with_revealing(Figure::new(&observer)), "The observer H".into())?;

    let pairs = budget.spend(|limits| match Pairs::new(problem, limits) {
        Err(Error::Unsupported(_)) => Ok(None),
        other => other.map(Some),
    })?;
    let is_papers_problem = matches!(&problem.adversaries[..], [only] if only.aware);
    if let Some(mut pairs) = pairs.filter(|_| is_papers_problem) {
        let composition = budget.spend(|limits| pairs.automaton(limits))?;
        emit(
            "pairs",
            with_revealing(with_hidden_events(&composition, posed)),
            "G ‖ H, with the revealing states marked".into(),
        )?;
        for round in 1..=MOST_ROUNDS {
            let doomed = pairs.with_uncontrollable_causes(&pairs.revealing());
            if doomed.is_empty() {
                break;
            }
            let automaton = budget.spend(|limits| pairs.automaton(limits))?;
            let mut figure = with_hidden_events(&automaton, posed);
            let states = automaton.states().zip(pairs.all());
            figure.removed = states
                .filter(|(_, pair)| doomed.binary_search(pair).is_ok())
                .map(|(state, _)| state)
                .collect();
            let caption = format!("Round {round} removes {}", counted(figure.removed.len(), "state"));
            emit(&format!("round-{round}"), figure, caption)?;
            pairs.remove(&doomed);
        }
        if !pairs.revealing().is_empty() {
            note(format_args!("Only the first {MOST_ROUNDS} rounds of refinement are drawn."));
        }
    } else {
        note("This setting is not solved by refining G ‖ H, so no rounds are drawn.");
    }
    emit("supervisor", result.clone(), "The supervisor".into())?;
    warn_of_leftovers(folder, &stems)
}

/// The last figures of an earlier, longer sequence would pass for the end of this one.
fn warn_of_leftovers(folder: &Path, stems: &[String]) -> Result<()> {
    let is_leftover = |file: &String| {
        let stem = file.split('.').next().unwrap_or(file);
        let step = stem.trim_start_matches(|first: char| first.is_ascii_digit());
        (step == "-supervisor" || step == "-pairs" || step.starts_with("-round-"))
            && !stems.iter().any(|own| own == stem)
    };
    let files = folder
        .read_dir()
        .into_iter()
        .flatten()
        .flatten()
        .map(|entry| entry.file_name().to_string_lossy().into_owned());
    let mut leftovers: Vec<String> = files.filter(is_leftover).collect();
    leftovers.sort();
    if !leftovers.is_empty() {
        warn(format_args!("{} still has steps from another run: {}", folder.display(), listed(leftovers)))?;
    }
    Ok(())
}

/// `automaton` has the plant's alphabet.
fn with_hidden_events<'a>(automaton: &'a Automaton, posed: &Posed) -> Figure<'a> {
    let mut figure = Figure::new(automaton);
    figure.hidden = Some(posed.problem.adversaries[0].hidden.clone());
    figure
}

fn with_revealing(mut figure: Figure) -> Figure {
    figure.highlighted = figure.automaton.marked_states().collect();
    figure
}
