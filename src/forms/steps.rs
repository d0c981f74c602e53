//! A figure for each step from the plant to the supervisor, as in Moulton et al., 2022.

use std::path::Path;

use super::illustration::secret_states;
use super::naming::{Letters, Namer};
use crate::figure::{Figure, Naming};
use crate::files::{Outputs, Transaction};
use crate::formats::WarningKind;
use crate::limits::Meter;
use crate::message::{Result, counted, listed};
use crate::opacity::{Error, FlatProblem, Observer, Pairs, Problem};
use crate::{Automaton, Context, StateId};

/// Refining round by round need not end, and nobody reads more pictures than these.
const MOST_ROUNDS: usize = 12;

/// Stages each figure in the folder of `outputs`, if they have one, under a name that sorts in order.
///
/// If estimates get letters, `letters` has those of the `result`, with the plant that their states are of.
pub(super) fn stage(
    transaction: &mut Transaction,
    outputs: &Outputs,
    stated: &crate::problem::Problem,
    letters: Option<(&Letters, &Automaton)>,
    result: &Figure,
) -> Result<()> {
    let Some(folder) = &outputs.folder else { return Ok(()) };
    let (context, target) = (transaction.context, outputs.folder_target());
    let limits = &context.limits;
    // A symbolic supervisor knows only the part of the plant that it visits.
    let (whole, meter) = (FlatProblem::of(stated, limits)?, &Meter::new(limits));
    let problem = whole.problem();
    let letters = letters.map(|(letters, part)| translated(letters, part, problem.plant));
    let mut namer = Namer { network: stated.network(), product: whole.states(), letters };
    transaction.create_folder(folder)?;
    let mut stems = Vec::new();
    let mut emit = |name: &str, mut figure: Figure, caption: String| {
        figure.caption = Some(caption);
        let stem = format!("{:02}-{name}", stems.len() + 1);
        let path = folder.join(format!("{stem}.{}", target.extension()));
        stems.push(stem);
        outputs.stage(transaction, &path, target, &figure).map(drop)
    };

    let naming = if whole.states().has_tuples() { namer.of_product() } else { Naming::default() };
    let mut plant = with_hidden_events(problem.plant, &naming, problem);
    plant.secret = secret_states(problem);
    emit("plant", plant, "The plant G".into())?;
    let observer = Observer::new(problem, limits)?;
    let mut automaton = observer.automaton(limits)?;
    let naming = namer.name(&mut automaton, |state| (Vec::new(), observer.estimate(state)), meter)?;
    let figure = Figure { naming: Some(&naming), ..Figure::new(&automaton) };
    emit("observer", with_revealing(figure), "The observer H".into())?;

    let mut named = |pairs: &Pairs| -> Result<(Automaton, Naming)> {
        let (mut automaton, all) = (pairs.automaton(limits)?, pairs.all());
        let knowledge =
            |state: StateId| (pairs.plant_states(all[state.index()]), pairs.estimate(all[state.index()]));
        let naming = namer.name(&mut automaton, knowledge, meter)?;
        Ok((automaton, naming))
    };
    let pairs = match Pairs::new(problem, limits) {
        Err(Error::Unsupported(_)) => None,
        other => Some(other?),
    };
    let has_rounds = matches!(&problem.adversaries[..], [only] if only.aware);
    if let Some(mut pairs) = pairs.filter(|_| has_rounds) {
        let (composition, naming) = named(&pairs)?;
        emit(
            "pairs",
            with_revealing(with_hidden_events(&composition, &naming, problem)),
            "G ‖ H, with the revealing states marked".into(),
        )?;
        for round in 1..=MOST_ROUNDS {
            let doomed = pairs.with_uncontrollable_causes(&pairs.revealing());
            if doomed.is_empty() {
                break;
            }
            let (automaton, naming) = named(&pairs)?;
            let mut figure = with_hidden_events(&automaton, &naming, problem);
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
            context.note(format_args!("Only the first {MOST_ROUNDS} rounds of refinement are drawn."));
        }
    } else {
        context.note("This setting is not solved by refining G ‖ H, so no rounds are drawn.");
    }
    emit("supervisor", result.clone(), "The supervisor".into())?;
    warn_of_leftovers(folder, &stems, context)
}

/// The same letters for the states of `whole`, which has all those of `part` under the same names.
fn translated(letters: &Letters, part: &Automaton, whole: &Automaton) -> Letters {
    let mut translated = Letters::default();
    for estimate in (0..).map_while(|number| letters.get(number)) {
        let mut states: Vec<_> =
            estimate.iter().filter_map(|&state| whole.find_state(&part.state_name(state))).collect();
        states.sort_unstable();
        translated.number(states);
    }
    translated
}

/// The last figures of an earlier, longer sequence would pass for the end of this one.
fn warn_of_leftovers(folder: &Path, stems: &[String], context: &Context) -> Result<()> {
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
        context.warning(
            WarningKind::Inconsistent,
            format_args!("{} still has steps from another run: {}", folder.display(), listed(leftovers)),
        )?;
    }
    Ok(())
}

/// `automaton` has the plant's alphabet.
fn with_hidden_events<'a>(automaton: &'a Automaton, naming: &'a Naming, problem: &Problem) -> Figure<'a> {
    let mut figure = Figure { naming: Some(naming), ..Figure::new(automaton) };
    figure.hidden = Some(problem.adversaries[0].hidden.clone());
    figure
}

fn with_revealing(mut figure: Figure) -> Figure {
    figure.highlighted = figure.automaton.marked_states().collect();
    figure
}
