//! The supervisor of a page, whether it was synthesized or given.

use std::collections::BTreeMap;
use std::sync::Arc;

use hashbrown::HashMap;
use serde::Serialize;

use super::tables::Run;
use super::{MOST_STATES, too_large};
use crate::figure::Style;
use crate::forms::{Illustration, Synthesized};
use crate::limits::Meter;
use crate::message::{Result, Term, bail, remedy, text};
use crate::model::dfa::{Dfa, DfaState, match_events};
use crate::opacity::symbolic::Policy;
use crate::opacity::{FlatProblem, Problem, Verdict, disabled_events};
use crate::report::{Words, guarantee_in_words};
use crate::support::Numbering;
use crate::{Automaton, Context, EventId, Limits, StateId, compose};

/// The most reasons that are worked out. Each takes about as long as the synthesis, so a large problem gets
/// as many as its transitions go into `REASON_WORK`.
const MOST_REASONS: usize = 1_000;
const REASON_WORK: usize = 1_000_000;

const NONDETERMINISTIC: &str = "The supervisor is nondeterministic. You can play what any of its choices allows, \
                                but one choice is enough to refuse an event or to block.";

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
    /// What is said below its verdicts.
    pub remark: Option<&'static str>,
    /// That on a supervisor for each site, which their composition does not tell.
    pub verdict: Option<Verdict>,
}

#[derive(Serialize)]
pub(super) struct ControlState {
    name: String,
    /// The states of the diagram that it stands for.
    nodes: Vec<usize>,
    /// By event. One that is missing is disabled.
    pub moves: BTreeMap<usize, u32>,
    reasons: BTreeMap<usize, Reason>,
}

#[derive(Clone, Serialize)]
struct Reason {
    text: String,
    /// The run after which the text takes the event to occur, and the same in words. Many lead to one state.
    example: Option<(Run, String)>,
}

impl Control {
    pub fn synthesized(
        found: &Synthesized,
        whole: &FlatProblem,
        style: &Style,
        context: &Context,
    ) -> Result<Option<Self>> {
        if found.solution.has_more_states_than(MOST_STATES) {
            return Err(too_large("the supervisor, before any reduction, has", MOST_STATES, "states"));
        }
        let words = Words::new(&found.instance.problem, whole.states()).in_style(style);
        let (limits, built) = (&context.limits, found.built(context)?);
        let remark = Some(guarantee_in_words(found.solution.guarantee()));
        let Some(flat) = found.solution.flat(context)? else {
            let control =
                Self::given(&[Policy::Automaton(Arc::clone(&built.automaton))], whole.problem(), limits)?;
            return Ok(control.map(|control| Self { remark, ..control }));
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
            let explanation = supervisor.explain_within(problem, state, event, limits)?;
            let example = explanation.run_before().map(|run| (Run::from(&run), words.run(&run)));
            let reason = Reason { text: words.why_disabled(&explanation), example };
            reasons.entry(state).or_default().insert(event.index(), reason);
        }
        Ok(Some(Self {
            automaton,
            picture: built.illustration(flat, words.network(), true, limits)?,
            shown: supervisor.states().map(|state| built.state_of(state)).collect(),
            reasons,
            excuse: format!(
                "The supervisor disables it here. This page has the reasons for its first {most} cases only."
            ),
            remark,
            verdict: None,
        }))
    }

    /// `None` if there are no `supervisors`.
    pub fn given(supervisors: &[Policy], problem: &Problem, limits: &Limits) -> Result<Option<Self>> {
        let Some(parts) = supervisors.iter().map(Policy::automaton).collect::<Option<Vec<_>>>() else {
            let instead = remedy![": ", Term::OUTPUT.of("synth").taking("FILE.html"), " has the same"];
            bail!(text!["a page needs its supervisor as an automaton, not as guards", instead])
        };
        if parts.is_empty() {
            return Ok(None);
        }
        let (plant, mut automaton) = (problem.plant, compose(&parts, limits)?);
        // The diagram shows what is hidden and controllable in this problem, whatever the supervisor's file says.
        let own_events = match_events(plant, &automaton);
        for (event, own) in plant.events().zip(&own_events) {
            own.iter().for_each(|&own| automaton.set_controllable(own, plant.event(event).controllable));
        }
        let automaton = Arc::new(automaton);
        let mut picture = Illustration::plain(Arc::clone(&automaton));
        picture.hidden = Some(
            problem.adversaries[0].hidden.iter().filter_map(|event| own_events[event.index()]).collect(),
        );
        let own = |(state, event): (StateId, EventId)| Some((state, own_events[event.index()]?));
        picture.disabled = disabled_events(plant, &automaton, limits)?.into_iter().filter_map(own).collect();
        Ok(Some(Self {
            shown: automaton.states().collect(),
            remark: (!automaton.is_deterministic()).then_some(NONDETERMINISTIC),
            automaton,
            picture,
            reasons: HashMap::new(),
            verdict: None,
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
                reasons: reasons.map(|(&event, reason)| (event, reason.clone())).collect(),
            });
        }
        Ok(table)
    }
}
