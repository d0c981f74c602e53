//! The supervisor of a page, whether it was synthesized or given.

use std::collections::BTreeMap;
use std::sync::Arc;

use hashbrown::HashMap;

use super::tables::{ControlState, Reason};
use super::{MOST_STATES, too_large};
use crate::forms::{Illustration, Synthesized};
use crate::limits::Meter;
use crate::message::{Result, Term, bail, remedy, text};
use crate::model::dfa::{Dfa, DfaState, match_events};
use crate::opacity::FlatProblem;
use crate::opacity::disabled_events;
use crate::opacity::symbolic::Policy;
use crate::report::Words;
use crate::support::Numbering;
use crate::{Automaton, Context, EventId, Limits, StateId, compose};

/// The most reasons that are worked out. Each takes about as long as the synthesis, so a large problem gets
/// as many as its transitions go into `REASON_WORK`.
const MOST_REASONS: usize = 1_000;
const REASON_WORK: usize = 1_000_000;

pub(super) struct Control {
    /// What decides. A reduced supervisor would do the same, but could not tell why.
    pub automaton: Arc<Automaton>,
    /// The form that the reader is shown.
    pub picture: Illustration,
    /// For each state of `automaton`, that of the picture.
    shown: Vec<StateId>,
    reasons: HashMap<StateId, BTreeMap<usize, Reason>>,
    /// What is said of a disabled event that has no reason.
    pub excuse: String,
}

impl Control {
    pub fn synthesized(found: &Synthesized, whole: &FlatProblem, context: &Context) -> Result<Option<Self>> {
        if found.solution.has_more_states_than(MOST_STATES) {
            return Err(too_large("the supervisor, before any reduction, has", MOST_STATES, "states"));
        }
        let (limits, words) = (&context.limits, Words::new(&found.instance.problem, whole.states()));
        let built = found.built(context)?;
        let Some(flat) = found.solution.flat(context)? else {
            return Self::given(
                &[Policy::Automaton(Arc::clone(&built.automaton))],
                whole.problem().plant,
                limits,
            );
        };
        let (supervisor, problem) = (flat.supervisor(), whole.problem());
        let automaton = Arc::new(supervisor.automaton(limits)?);

        let size = 1 + problem.plant.transitions().len() + automaton.transitions().len();
        let most = (REASON_WORK / size).clamp(1, MOST_REASONS);
        let cases = supervisor.states().flat_map(|state| {
            supervisor.decision(state).disabled.into_iter().map(move |event| (state, event))
        });
        let mut reasons = HashMap::<_, BTreeMap<_, _>>::new();
        for (state, event) in cases.take(most) {
            let text = words.why_disabled(&supervisor.explain_within(problem, state, event, limits)?);
            let after = supervisor.string_to(state).into_iter().map(EventId::index).collect();
            reasons.entry(state).or_default().insert(event.index(), Reason { text, after });
        }
        Ok(Some(Self {
            automaton,
            picture: built.illustration(flat, words.network(), true, limits)?,
            shown: supervisor.states().map(|state| built.state_of(state)).collect(),
            reasons,
            excuse: format!(
                "The supervisor disables it here. This page has the reasons for its first {most} cases only."
            ),
        }))
    }

    /// `None` if there are no `supervisors`.
    pub fn given(supervisors: &[Policy], plant: &Automaton, limits: &Limits) -> Result<Option<Self>> {
        let Some(parts) = supervisors.iter().map(Policy::automaton).collect::<Option<Vec<_>>>() else {
            let instead = remedy![": ", Term::OUTPUT.of("synth").taking("FILE.html"), " has the same"];
            bail!(text!["a page needs its supervisor as an automaton, not as guards", instead])
        };
        if parts.is_empty() {
            return Ok(None);
        }
        let automaton = Arc::new(compose(&parts, limits)?);
        let mut picture = Illustration::plain(Arc::clone(&automaton));
        let own = |(state, event)| Some((state, automaton.find_event(&plant.event(event).name)?));
        picture.disabled = disabled_events(plant, &automaton, limits)?.into_iter().filter_map(own).collect();
        Ok(Some(Self {
            shown: automaton.states().collect(),
            automaton,
            picture,
            reasons: HashMap::new(),
            excuse: "The supervisor has no such transition from its present state.".into(),
        }))
    }

    /// Its states, determinized, with moves on the events of `plant`. It leaves those that it lacks free.
    pub fn table(
        &self,
        plant: &Automaton,
        spell: impl Fn(&str) -> String,
        meter: &Meter,
    ) -> Result<Vec<ControlState>> {
        let (own_events, drawn) = (match_events(plant, &self.automaton), self.picture.figure().automaton);
        let (mut dfa, mut rows) = (Dfa::new(&self.automaton, meter), Numbering::<DfaState>::default());
        dfa.initial().into_iter().for_each(|start| _ = rows.number(start));
        let mut table = Vec::new();
        while let Some(&state) = rows.get(table.len()) {
            meter.work(own_events.len())?;
            if rows.len() > MOST_STATES {
                return Err(too_large("the supervisor has", MOST_STATES, "states"));
            }
            let step = |(event, own): (usize, &Option<EventId>)| {
                Some((event, rows.number(own.map_or(Some(state), |own| dfa.step(state, own))?)))
            };
            let moves = own_events.iter().enumerate().filter_map(step).collect();
            let members: Vec<StateId> = dfa.members(state).collect();
            let shown = members.iter().map(|member| self.shown[member.index()]);
            let reasons = members.iter().filter_map(|member| self.reasons.get(member)).flatten();
            table.push(ControlState {
                name: shown
                    .clone()
                    .map(|state| spell(&drawn.state_name(state)))
                    .collect::<Vec<_>>()
                    .join(" or "),
                nodes: shown.map(StateId::index).collect(),
                moves,
                reasons: reasons
                    .map(|(&event, reason)| (event, Reason { text: spell(&reason.text), ..reason.clone() }))
                    .collect(),
            });
        }
        Ok(table)
    }
}
