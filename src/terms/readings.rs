//! The readings of a problem whose files leave open what becomes of an event that only one side has.
//!
//! There are two questions. Is an event of the plant free or disabled, if a model lacks it and states no alphabet?
//! And does a supervisor's event occur, if the plant lacks it? A parallel composition lets both kinds occur, and a
//! product neither. Each reading becomes an ordinary problem here, so no solver knows of them.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::{GivenSupervisor, Instance, PrivateEvents};
use crate::formats::WarningKind;
use crate::limits::Meter;
use crate::message::{Result, Term, Text, joined, listed, remedy, text};
use crate::model::Alphabet;
use crate::opacity::symbolic::Policy;
use crate::problem::{Problem, Secret};
use crate::{Automaton, Component, Context, Event};

/// What the files leave open, in words for each file.
#[derive(Default)]
pub(crate) struct Doubts {
    about_plant_events: Vec<String>,
    about_supervisor_events: Vec<String>,
    supervisor_events: BTreeSet<String>,
}

impl Doubts {
    /// The readings that differ from [`PrivateEvents::All`], and from each other.
    pub fn other_readings(&self) -> &'static [PrivateEvents] {
        match [&self.about_plant_events, &self.about_supervisor_events].map(Vec::is_empty) {
            [true, true] => &[],
            [true, false] => &[PrivateEvents::Plant],
            [false, true] => &[PrivateEvents::None],
            [false, false] => &[PrivateEvents::Plant, PrivateEvents::Supervisor, PrivateEvents::None],
        }
    }

    /// The readings in which only some of the supervisors' own events occur: one may be a clock, and another an event
    /// that the plant has lost. Of more than a few, it is each alone, and all but each.
    pub fn mixed_readings(&self) -> Vec<(PrivateEvents, Vec<&String>)> {
        const FEW: usize = 4;
        let (events, count) = (Vec::from_iter(&self.supervisor_events), self.supervisor_events.len());
        let those = |is_in: &dyn Fn(usize) -> bool| {
            (0..count).filter(|&at| is_in(at)).map(|at| events[at]).collect::<Vec<_>>()
        };
        let subsets: Vec<_> = match count {
            0..=FEW => (1..(1 << count) - 1).map(|bits: usize| those(&|at| bits >> at & 1 == 1)).collect(),
            _ => (0..count).flat_map(|one| [those(&|at| at == one), those(&|at| at != one)]).collect(),
        };
        let readings = [PrivateEvents::All]
            .into_iter()
            .chain((!self.about_plant_events.is_empty()).then_some(PrivateEvents::Supervisor));
        readings.flat_map(|reading| subsets.iter().map(move |subset| (reading, subset.clone()))).collect()
    }

    pub fn causes(&self) -> String {
        [&self.about_plant_events[..], &self.about_supervisor_events].concat().join(". ")
    }

    /// What `reading` takes to be so, to follow "if", and how to choose it.
    pub fn assumption(&self, reading: PrivateEvents) -> Text {
        let mut clauses = Vec::new();
        if !self.about_plant_events.is_empty() {
            let fate = if reading.frees_plant_events() { "free" } else { "disabled" };
            clauses.push(format!("the plant's own events are {fate}"));
        }
        if !self.about_supervisor_events.is_empty() {
            let fate = if reading.frees_supervisor_events() { "occur" } else { "never occur" };
            clauses.push(format!("the supervisor's own events {fate}"));
        }
        text![joined(&clauses, "and"), remedy![" (", Term::PRIVATE_EVENTS.set_to(reading.name()), ")"]]
    }

    /// Says that the plant's events were taken as free, and what would follow `otherwise`.
    pub fn warn_of_free_events(&self, otherwise: &str, context: &Context) -> Result<()> {
        if self.about_plant_events.is_empty() {
            return Ok(());
        }
        let [all, none] = ["all", "none"].map(|value| Term::PRIVATE_EVENTS.set_to(value));
        let text = text![
            self.about_plant_events.join(". "),
            ". They are left free, as in a parallel composition, but {otherwise} if they are disabled, as in a product",
            remedy![". Choose with ", all, " or ", none]
        ];
        context.warning(WarningKind::Guessed, text)
    }
}

impl PrivateEvents {
    fn frees_plant_events(self) -> bool {
        matches!(self, Self::All | Self::Plant)
    }

    fn frees_supervisor_events(self) -> bool {
        matches!(self, Self::All | Self::Supervisor)
    }

    fn name(self) -> &'static str {
        match self {
            Self::All => "all",
            Self::Plant => "plant",
            Self::Supervisor => "supervisor",
            Self::None => "none",
        }
    }
}

/// A specification or a supervisor.
#[derive(Clone, Copy)]
struct Companion<'a> {
    label: &'a str,
    automaton: &'a Automaton,
    alphabet: Alphabet,
}

impl Companion<'_> {
    /// Whether it may be meant to disable `event`, which it lacks.
    fn may_disable(self, event: &Event) -> bool {
        match self.alphabet {
            Alphabet::Stated => false,
            Alphabet::Drawn => event.controllable,
            Alphabet::Unlisted | Alphabet::Absent => true,
        }
    }
}

impl Instance {
    /// What `supervisors` leave open, unless a reading has been chosen. The specifications count if they `matter`.
    pub(crate) fn doubts(&self, supervisors: &[GivenSupervisor], specifications_matter: bool) -> Doubts {
        let mut doubts = Doubts::default();
        if self.private_events.is_some() {
            return doubts;
        }
        let supervisors = supervisors.iter().filter_map(|given| self.supervisor(given));
        let specifications = self.problem.specifications.iter().filter(|_| specifications_matter);
        let models = supervisors.clone().chain(specifications.map(|model| self.specification(model)));
        for model @ Companion { label, automaton, .. } in
            models.filter(|model| model.alphabet != Alphabet::Stated)
        {
            let open = self.events_absent_from(automaton).filter(|event| model.may_disable(event));
            let names: Vec<_> = open.map(|event| &event.name).collect();
            if !names.is_empty() {
                let cause =
                    format!("{label} states no alphabet, and lacks events of the plant: {}", listed(names));
                doubts.about_plant_events.push(cause);
            }
        }
        for Companion { label, automaton, .. } in supervisors {
            let mut events = self.own_events([automaton]);
            events.retain(|event| !stands_for_epsilon(event));
            doubts.supervisor_events.extend(events.iter().map(|event| event.name.clone()));
            if !events.is_empty() {
                let names = listed(events.iter().map(|event| &event.name));
                doubts
                    .about_supervisor_events
                    .push(format!("{label} has events that the plant lacks: {names}"));
            }
        }
        doubts
    }

    /// The problem of the closed loop with `supervisors` under one `reading`, and their policies.
    pub(crate) fn read_as(
        &self,
        reading: PrivateEvents,
        supervisors: &[GivenSupervisor],
        context: &Context,
    ) -> Result<(Self, Vec<Policy>)> {
        self.read_with(reading, |_| reading.frees_supervisor_events(), supervisors, context)
    }

    /// The same, where those of the supervisors' own events occur that pass `occurs`.
    pub(crate) fn read_with(
        &self,
        reading: PrivateEvents,
        occurs: impl Fn(&String) -> bool,
        supervisors: &[GivenSupervisor],
        context: &Context,
    ) -> Result<(Self, Vec<Policy>)> {
        let mut instance = self.clone();
        let mut policies: Vec<_> = supervisors.iter().map(|given| given.policy.clone()).collect();
        if !reading.frees_plant_events() {
            for (policy, given) in policies.iter_mut().zip(supervisors) {
                if let Some(closed) = self.supervisor(given).and_then(|model| self.closed(model)) {
                    *policy = Policy::Automaton(Arc::new(closed));
                }
            }
            instance.close_specifications();
        }
        let automata = supervisors.iter().filter_map(|given| given.policy.automaton());
        let mut own = self.own_events(automata);
        own.retain(|event| occurs(&event.name) || stands_for_epsilon(event));
        if !own.is_empty() {
            instance.problem =
                Arc::new(with_free_events(&instance.problem, &own, &Meter::new(&context.limits))?);
        }
        Ok((instance, policies))
    }

    /// Applies the chosen reading to the specifications. Some may well be local beside others that are not.
    pub(super) fn with_chosen_reading(mut self, context: &Context) -> Self {
        let models = self.problem.specifications.iter().map(|model| self.specification(model));
        models
            .filter_map(|model| self.limit_of_choice(model))
            .for_each(|text| context.note(text!["note: ", text]));
        if self.chooses_to_disable() {
            self.close_specifications();
        }
        self
    }

    /// Warns if the chosen reading does not reach one of `supervisors`, whose verdict then rests on the other.
    pub(super) fn warn_of_unreached(&self, supervisors: &[GivenSupervisor], context: &Context) -> Result<()> {
        let stated = supervisors
            .iter()
            .filter_map(|given| self.supervisor(given))
            .filter(|model| model.alphabet == Alphabet::Stated);
        stated
            .filter_map(|model| self.limit_of_choice(model))
            .try_for_each(|text| context.warning(WarningKind::Ignored, text))
    }

    fn chooses_to_disable(&self) -> bool {
        self.private_events.is_some_and(|reading| !reading.frees_plant_events())
    }

    /// Says which events `model` leaves free, though the user has chosen to disable such events.
    fn limit_of_choice(&self, model: Companion) -> Option<Text> {
        if !self.chooses_to_disable() {
            return None;
        }
        let free = self.events_absent_from(model.automaton).filter(|event| !model.may_disable(event));
        let names: Vec<_> = free.map(|event| &event.name).collect();
        (!names.is_empty()).then(|| {
            text![
                "whatever ",
                Term::PRIVATE_EVENTS,
                " says, ",
                model.label,
                " leaves these events free: ",
                listed(names)
            ]
        })
    }

    fn close_specifications(&mut self) {
        for position in 0..self.problem.specifications.len() {
            let model = self.specification(&self.problem.specifications[position]);
            if let Some(closed) = self.closed(model) {
                Arc::make_mut(&mut self.problem).specifications[position].automaton = closed;
            }
        }
    }

    /// The automaton of `model` with the events that it may disable on no transition, if there are any.
    fn closed(&self, model: Companion) -> Option<Automaton> {
        let mut disabled =
            self.events_absent_from(model.automaton).filter(|event| model.may_disable(event)).peekable();
        disabled.peek()?;
        let mut closed = model.automaton.clone();
        disabled.for_each(|event| closed.add_event(event));
        Some(closed)
    }

    /// Beside a network, a specification is local: the tools that take a product work on one automaton. In TCT
    /// every specification is global, and a local one has self-loops for the other events.
    fn specification<'a>(&self, model: &'a Component) -> Companion<'a> {
        let is_local = self.problem.network().len() > 1 && model.alphabet != Alphabet::Absent;
        let alphabet = if is_local { Alphabet::Stated } else { model.alphabet };
        Companion { label: model.label(), automaton: &model.automaton, alphabet }
    }

    fn supervisor<'a>(&self, given: &'a GivenSupervisor) -> Option<Companion<'a>> {
        let is_local = self.problem.network().len() > 1 && given.is_module && self.private_events.is_none();
        let alphabet = if is_local { Alphabet::Stated } else { given.alphabet };
        Some(Companion { label: &given.label, automaton: given.policy.automaton()?, alphabet })
    }

    /// The events of the plant that `model` lacks, but for those that no component can do.
    fn events_absent_from<'a>(&'a self, model: &'a Automaton) -> impl Iterator<Item = &'a Event> {
        let network = self.problem.network();
        let is_used = |&(owner, own): &(usize, _)| {
            network.component(owner).transitions().any(|found| found.event == Some(own))
        };
        let absent = network
            .alphabet()
            .events()
            .filter(|&event| model.find_event(&network.alphabet().event(event).name).is_none());
        absent
            .filter(move |&event| network.owners(event).iter().all(is_used))
            .map(|event| network.alphabet().event(event))
    }

    /// The events that `supervisors` can do and the plant lacks.
    fn own_events<'a>(&self, supervisors: impl IntoIterator<Item = &'a Automaton>) -> Vec<Event> {
        let mut own = BTreeMap::new();
        for automaton in supervisors {
            let unused = automaton.unused_events();
            let events =
                automaton.events().filter(|event| !unused.contains(event)).map(|id| automaton.event(id));
            for event in events.filter(|event| self.problem.alphabet().find_event(&event.name).is_none()) {
                own.entry(&event.name).or_insert_with(|| event.clone()).observable |= event.observable;
            }
        }
        own.into_values().collect()
    }
}

/// A format without ε gets such an event in its place, which occurs under every reading.
fn stands_for_epsilon(event: &Event) -> bool {
    event.name.starts_with("tau_") && !event.controllable && !event.observable
}

/// `problem` with further `events`, which the plant can do at any time. It never insists on one, so they count as
/// controllable.
fn with_free_events(problem: &Problem, events: &[Event], meter: &Meter) -> Result<Problem> {
    let events: Vec<_> = events.iter().map(|event| Event { controllable: true, ..event.clone() }).collect();
    let plant = problem.plant.with_self_loops(&events, meter)?;
    let (alphabet, mut adversaries) = (plant.network.alphabet(), problem.adversaries.clone());
    let added = alphabet.events().skip(problem.alphabet().events().len());
    let unobservable = added.filter(|&event| !alphabet.event(event).observable);
    for adversary in &mut adversaries {
        adversary.hidden.extend(unobservable.clone());
        for secret in &mut adversary.secrets {
            // Whether a run is secret depends on the plant's events alone.
            let Secret::Language { secret, public } = secret else { continue };
            for language in public.iter_mut().chain([secret]) {
                **language = language.with_self_loops(&events, meter)?;
            }
        }
    }
    Ok(Problem { plant, adversaries, ..problem.clone() })
}
