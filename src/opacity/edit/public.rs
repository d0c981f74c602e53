//! Public safety: the plant with its editor is one more plant, which the verifier can judge. In it, the plant moves as
//! an answer begins, and waits until that has ended.
//!
//! That plant can have far more estimates than the user's, so a copying editor is recognized first.

use hashbrown::HashMap;

use super::{Editor, Judgement, Reply, secrets};
use crate::limits::{LimitReached, Meter};
use crate::opacity::verify::judge;
use crate::opacity::{Adversary, Error, Leak, Problem, Run, Secret, SecretStates};
use crate::support::{BreadthFirst, Id, IdVec, Numbering};
use crate::{Automaton, Builder, EventId, StateId, Transition};

/// A shortest output that reveals a secret to an adversary who knows `editor`, which `private` has found total.
pub(crate) fn public_leak(
    problem: &Problem,
    editor: &Editor,
    private: &Judgement,
    meter: &Meter,
) -> Result<Option<Leak>, Error> {
    // Each output may then be the unedited truth, whose estimate has a state that gives cover.
    let safe_means_covered = secrets(problem).all(|states| states.public.is_none());
    if private.is_privately_safe() && safe_means_covered && is_copying(editor, meter)? {
        return Ok(None);
    }
    let edited = EditedPlant::new(problem, editor, meter)?;
    let lift = |states: &Vec<StateId>| {
        let mut is_member = vec![false; problem.plant.states().len()];
        states.iter().for_each(|state| is_member[state.index()] = true);
        edited.automaton.states().filter(|&state| is_member[edited.origins[state].index()]).collect()
    };
    let secrets = secrets(problem).map(|SecretStates { secret, public }| {
        Secret::CurrentState(SecretStates { secret: lift(secret), public: public.as_ref().map(lift) })
    });
    let Adversary { hidden, masks, .. } = problem.adversaries[0].clone();
    let adversary = Adversary { masks, ..Adversary::new(hidden, secrets.collect()) };
    let lifted = Problem { adversaries: vec![adversary], ..Problem::new(&edited.automaton) };
    Ok(judge(&lifted, None, meter)?.leaks.into_iter().next().map(|leak| edited.in_plant_states(leak)))
}

/// Whether `editor`, if it were fed anything that it shows, would pass that on unchanged.
fn is_copying(editor: &Editor, meter: &Meter) -> Result<bool, LimitReached> {
    let copy = |state: usize, event: &EventId| {
        editor.states[state].get(event).filter(|reply| reply.emit == [*event]).map(|reply| reply.next)
    };
    let mut search = BreadthFirst::new([(0, 0)]);
    while let Some((state, fed_back)) = search.next() {
        for Reply { emit, next } in editor.states[state].values() {
            meter.work(emit.len())?;
            let Some(fed_back) = emit.iter().try_fold(fed_back, copy) else { return Ok(false) };
            search.reach((), (*next, fed_back));
        }
    }
    Ok(true)
}

/// The plant with the editor's output in place of its visible events.
struct EditedPlant {
    automaton: Automaton,
    origins: IdVec<StateId, StateId>,
    /// The plant's transition behind each of its own, but for those that go on with an answer.
    causes: HashMap<Transition, Transition>,
}

impl EditedPlant {
    fn new(problem: &Problem, editor: &Editor, meter: &Meter) -> Result<Self, Error> {
        let (plant, visible) = (problem.plant, problem.adversaries[0].projection(problem.plant));
        let (mut builder, mut causes) = (Builder::with_alphabet_of(plant), HashMap::new());
        // The plant's state, the editor's, and what is left to show of an answer.
        let mut states = Numbering::<(StateId, usize, &[EventId]), StateId>::default();
        let initial: Vec<_> = plant.initial_states().map(|state| states.number((state, 0, &[]))).collect();
        let mut transitions = Vec::new();
        for source in (0..).map(StateId::new) {
            let Some(&(state, memory, rest)) = states.get(source.index()) else { break };
            meter.work(rest.len() + plant.transitions_from(state).len())?;
            if let Some((&event, rest)) = rest.split_first() {
                let target = states.number((state, memory, rest));
                transitions.push(Transition { source, event: Some(event), target });
                continue;
            }
            for cause in plant.transitions_from(state) {
                let (event, memory, rest) = match visible.observation(cause.event) {
                    None => (None, memory, &[][..]),
                    Some(observation) => {
                        let reply = &editor.states[memory][&observation.cast()];
                        (reply.emit.first().copied(), reply.next, reply.emit.get(1..).unwrap_or_default())
                    }
                };
                let transition =
                    Transition { source, event, target: states.number((cause.target, memory, rest)) };
                causes.entry(transition).or_insert(cause);
                transitions.push(transition);
            }
        }
        (0..states.len()).for_each(|number| _ = builder.state(&number.to_string()));
        initial.into_iter().for_each(|state| builder.set_initial(state, true));
        builder.transitions(&transitions);
        let origins = states.into_values().into_iter().map(|(state, ..)| state).collect();
        Ok(Self { automaton: builder.build(), origins, causes })
    }

    fn in_plant_states(&self, leak: Leak) -> Leak {
        let transitions = leak.run.transitions.iter().filter_map(|found| self.causes.get(found)).copied();
        let run = Run { start: self.origins[leak.run.start], transitions: transitions.collect() };
        let mut estimate: Vec<_> = leak.estimate.iter().map(|&state| self.origins[state]).collect();
        estimate.sort_unstable();
        estimate.dedup();
        Leak { run, estimate, ..leak }
    }
}
