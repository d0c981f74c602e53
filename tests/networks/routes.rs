//! Every route of the planner gives the same language.
//!
//! Each small random network gets lamps, which make it large in one way or another, and never matter to the
//! problem. So the explicit engine, on the network without them, gives the reference.

use subobserver::answer::{Finding, Route, Synthesis};
use subobserver::{
    Answer, Automaton, Builder, Component, Engine, Input, Languages, Limits, Request, Task, compose,
};

use crate::random::{Case, context, json};

#[derive(Clone, Copy, PartialEq)]
enum Tie {
    None,
    /// Each lamp takes part in a visible event of the network, and never holds it back.
    Visible,
    /// The same for a hidden one.
    Hidden,
}

#[derive(Clone, Copy)]
struct Lamps {
    count: usize,
    /// Whether the adversary sees them switched, which doubles its estimates with each lamp.
    are_watched: bool,
    tie: Tie,
}

struct Large {
    case: Case,
    request: Request,
    /// The same without the lamps.
    small: Request,
}

impl Lamps {
    /// `None` if the network has no event to tie them to.
    fn around(self, mut case: Case) -> Option<Large> {
        let mut small = Request::new(Task::Synthesize, case.components.clone());
        let plant =
            std::mem::replace(&mut small.terms, serde_json::from_value(json(&case.terms)).unwrap()).plant;
        small.terms.plant = plant;
        let is_masked = |name: &String| case.terms.sees_as.values().flatten().any(|own| own == name);
        let first = &case.components[0].automaton;
        let mut events =
            first.events().map(|event| first.event(event)).filter(|event| !is_masked(&event.name));
        let tie = match self.tie {
            Tie::None => None,
            tie => Some(events.find(|event| event.observable == (tie == Tie::Visible))?),
        };
        let mut request = small.clone();
        for number in 0..self.count {
            let mut builder = Builder::new();
            let states = ["off", "dim", "bright"].map(|name| builder.state(name));
            builder.set_initial(states[0], true);
            for (step, name) in ["on", "glow", "off"].into_iter().enumerate() {
                let event = builder.event(&format!("{name}{number}"));
                builder.set_observable(event, self.are_watched && name != "glow");
                builder.set_marked(states[step], true);
                builder.transition(states[step], Some(event), states[(step + 1) % 3]);
            }
            if let Some(tie) = tie {
                let event = builder.event(&tie.name);
                builder.set_controllable(event, tie.controllable);
                builder.set_observable(event, tie.observable);
                states.into_iter().for_each(|state| _ = builder.transition(state, Some(event), state));
            }
            let lamp = Component::new(format!("Lamp{number}"), builder.build());
            request.terms.plant.insert(case.rng.usize(1..=request.terms.plant.len()), lamp.into());
        }
        Some(Large { case, request, small })
    }
}

fn synthesis(answer: &Answer) -> &Synthesis {
    let Finding::Synthesis(synthesis) = &answer.finding else { panic!("{answer}") };
    synthesis
}

impl Large {
    fn answer(&self, request: &Request, engine: Engine) -> Answer {
        request.answer(&context(engine)).unwrap_or_else(|error| panic!("seed {}: {error}", self.case.seed))
    }

    /// Checks the guards of the large network against the reference, and so its own online control.
    fn check_decisions(&mut self) -> Synthesis {
        let (mut request, guards) = (self.request.clone(), self.case.folder.path().join("guards.json"));
        request.forms.files.guards = Some(guards.clone());
        let answer = self.answer(&request, Engine::Auto);
        assert_eq!(
            answer.is_yes(),
            self.answer(&self.small, Engine::Explicit).is_yes(),
            "seed {}",
            self.case.seed
        );
        if answer.is_yes() {
            let mut judging = self.request.clone();
            (judging.task, judging.supervisors) = (Task::Verify, vec![Input::from(&guards)]);
            assert!(self.answer(&judging, Engine::Auto).is_yes(), "seed {}", self.case.seed);
            self.check_runs([
                (self.small.clone(), Engine::Explicit),
                (judging, Engine::Auto),
                (self.request.clone(), Engine::Auto),
            ]);
        }
        synthesis(&answer).clone()
    }

    fn check_runs(&mut self, requests: [(Request, Engine); 3]) {
        let mut controllers = requests.map(|(mut request, engine)| {
            request.task = Task::Control;
            request.solve(&context(engine)).unwrap().1
        });
        for _ in 0..30 {
            let event = format!("e{}", self.case.rng.u8(0..7));
            let [expected, followed, computed] = controllers.each_mut().map(|controller| {
                let answer = controller.step(&event, &Limits::default()).unwrap().unwrap();
                let Finding::Decision(mut decision) = answer.finding else { panic!("{answer}") };
                decision.disabled.sort();
                (decision.status, decision.disabled)
            });
            assert_eq!((&followed, &computed), (&expected, &expected), "seed {}", self.case.seed);
        }
    }

    /// Checks that the automata of the large network do to the small one what the reference does, and leave the
    /// lamps alone.
    fn check_automata(&self, is_modular: bool) -> Synthesis {
        let (mut request, mut small) = (self.request.clone(), self.small.clone());
        (request.forms.models, request.forms.modular, small.forms.models) = (true, is_modular, true);
        let (answer, expected) = (self.answer(&request, Engine::Auto), self.answer(&small, Engine::Explicit));
        assert_eq!(answer.is_yes(), expected.is_yes(), "seed {}", self.case.seed);
        if let Some(expected) = expected.models.first() {
            let ours: Vec<&Automaton> =
                answer.models.iter().map(|model| &model.component.automaton).collect();
            let free = one_state_with_lamp_events_of(&ours);
            let closed_loop = |parts: Vec<&Automaton>| compose(&parts, &Limits::default()).unwrap();
            let found = closed_loop(self.case.plant().chain(ours).collect());
            self.case.assert_same_languages(
                &found,
                &closed_loop(vec![&expected.component.automaton, &free]),
                Languages::Generated,
            );
        }
        synthesis(&answer).clone()
    }
}

fn one_state_with_lamp_events_of(automata: &[&Automaton]) -> Automaton {
    let mut builder = Builder::new();
    let state = builder.state("free");
    builder.set_initial(state, true);
    let names =
        automata.iter().flat_map(|automaton| automaton.events().map(|event| &automaton.event(event).name));
    for name in names.filter(|name| !name.starts_with('e')) {
        let event = builder.event(name);
        builder.transition(state, Some(event), state);
    }
    builder.build()
}

fn count(found: &[Synthesis], route: Route) -> usize {
    found.iter().filter(|synthesis| synthesis.exists && synthesis.route == route).count()
}

#[test]
fn few_estimates_are_solved_whole_and_symbolically() {
    let lamps = Lamps { count: 20, are_watched: false, tie: Tie::Visible };
    // A lamp's event would take a run out of a secret language.
    let cases = (0..50).map(Case::with_any_notion).filter(|case| case.terms.secret_language.is_none());
    let cases = cases.filter_map(|case| lamps.around(case));
    let found: Vec<_> = cases.map(|mut large| large.check_decisions()).collect();
    let is_huge = |synthesis: &&Synthesis| synthesis.states >= Some(3usize.pow(20).into());
    assert!(
        count(&found, Route::Whole) > 20
            && found.iter().filter(is_huge).count() == count(&found, Route::Whole)
    );
}

#[test]
fn many_estimates_of_a_small_product_go_to_the_explicit_engine() {
    let lamps = Lamps { count: 8, are_watched: true, tie: Tie::Visible };
    let has_many_estimates = |large: &Large| {
        let small = large.answer(&large.small, Engine::Explicit);
        let Synthesis { estimates, first_disablements, .. } = synthesis(&small);
        (Some(8.into())..Some(12.into())).contains(estimates) && !first_disablements.is_empty()
    };
    let cases = (0..).map(Case::new).filter(|case| case.plant().count() == 3);
    for large in cases.filter_map(|case| lamps.around(case)).filter(has_many_estimates).take(2) {
        let [auto, symbolic] =
            [Engine::Auto, Engine::Symbolic].map(|engine| large.answer(&large.request, engine));
        let [auto, symbolic] = [&auto, &symbolic].map(synthesis);
        let counts =
            |found: &Synthesis| [&found.states, &found.transitions, &found.disablements].map(Clone::clone);
        assert_eq!(counts(auto), counts(symbolic), "seed {}", large.case.seed);
        // Only the symbolic engine gives its examples as conditions.
        assert_eq!(auto.first_disablements[0].guard, None, "seed {}", large.case.seed);
    }
}

#[test]
fn components_without_bearing_are_set_aside() {
    let lamps = Lamps { count: 24, are_watched: true, tie: Tie::None };
    let mut found = Vec::new();
    for mut large in (0..20).filter_map(|seed| lamps.around(Case::new(seed))) {
        let synthesis = large.check_decisions();
        large.check_automata(false);
        assert!(synthesis.route != Route::Part || synthesis.set_aside.len() >= lamps.count);
        found.push(synthesis);
    }
    let (parts, unneeded) = (count(&found, Route::Part), count(&found, Route::Unneeded));
    assert!(parts > 4 && unneeded > 0, "{parts} parts, {unneeded} unneeded");
}

#[test]
fn blocks_answer_where_their_supervisors_allow_the_largest_behaviour() {
    let lamps = Lamps { count: 24, are_watched: true, tie: Tie::Visible };
    let mut found = Vec::new();
    for mut large in (0..40).filter_map(|seed| lamps.around(Case::new(seed))) {
        // Where no shortcut applies, the whole would not finish.
        let mut limited = context(Engine::Auto);
        limited.limits.max_estimates = Some(1000);
        let Ok(answer) = large.request.answer(&limited) else { continue };
        if synthesis(&answer).route != Route::Whole {
            large.check_automata(false);
            found.push(large.check_decisions());
        }
    }
    assert!(count(&found, Route::Modules) > 5, "{}", count(&found, Route::Modules));
}

#[test]
fn a_block_that_is_too_large_is_solved_whole_and_split() {
    let lamps = Lamps { count: 20, are_watched: false, tie: Tie::Hidden };
    let found: Vec<_> = (0..150)
        .filter_map(|seed| lamps.around(Case::new(seed)))
        .map(|large| large.check_automata(true))
        .collect();
    // Only the supervisor of a block has examples.
    let is_split = |synthesis: &&Synthesis| {
        synthesis.first_disablements.is_empty()
            && synthesis.supervisors.as_ref().is_some_and(|all| !all.is_empty())
    };
    assert!(found.iter().filter(is_split).count() > 20);
}
