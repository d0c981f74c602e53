//! Who sees and who controls what: each setting against an exhaustive search over supervisors.

use fastrand::Rng;
use subobserver::opacity::{
    Adversary, Error, Guarantee, Mask, Method, Options, Problem, Secret, synthesize, verify,
};
use subobserver::{Automaton, Builder, EventId, compose};

use crate::definitions::{Run, all_behaviours, follow, is_safe, runs};
use crate::plants::*;

/// A kind of problem, for plants over `a`, `b`, `c`, `u` and `v`.
#[derive(Clone, Copy)]
struct Row {
    /// What each adversary misses.
    hidden: &'static [&'static str],
    /// The events that look alike to each, as far as there are such lists.
    alike: &'static [&'static str],
    blind: &'static str,
    /// Whether the supervisor may control events that it misses.
    controls_unseen: bool,
    aware: bool,
    guarantee: Guarantee,
}

const BASIC: Row = Row {
    hidden: &["u v"],
    alike: &[],
    blind: "v",
    controls_unseen: false,
    aware: true,
    guarantee: Guarantee::Largest,
};
const UNSEEN_CONTROL: Row =
    Row { blind: "u v", controls_unseen: true, guarantee: Guarantee::Maximal, ..BASIC };

impl Row {
    fn plant(self, rng: &mut Rng, acyclic: bool) -> Automaton {
        let (most_states, nondeterministic) = (if acyclic { 6 } else { 4 }, rng.u8(..3) == 0);
        let mut plant = random_plant(rng, Shape { most_states, nondeterministic, acyclic, padding: 0 });
        events(&plant, self.blind)
            .into_iter()
            .for_each(|event| plant.set_controllable(event, self.controls_unseen && rng.f32() < 0.8));
        plant
    }

    /// Half have current-state secrets alone. The others mix in notions, specifications and nonblocking.
    fn problem<'a>(self, rng: &mut Rng, plant: &'a Automaton) -> Problem<'a> {
        let is_plain = rng.bool();
        let mut problem = Problem::new(plant);
        problem.supervisor_blind = events(plant, self.blind);
        problem.adversaries.clear();
        for (position, hidden) in self.hidden.iter().enumerate() {
            let notion = if is_plain { 0 } else { rng.usize(..NOTIONS) };
            let mut adversary =
                Adversary::new(events(plant, hidden), vec![random_secret(rng, plant, notion)]);
            adversary.aware = self.aware;
            adversary
                .masks
                .extend(self.alike.get(position).map(|alike| Mask::new("m", events(plant, alike))));
            problem.adversaries.push(adversary);
        }
        problem.nonblocking = !is_plain && rng.u8(..3) == 0;
        problem
            .specifications
            .extend((!is_plain && rng.u8(..3) == 0).then(|| random_follower(rng, plant, 0.85)));
        problem
    }

    /// Whether `problem` is sure to get an answer, and a supervisor that is at least maximal.
    fn is_solved_exactly(self, problem: &Problem) -> bool {
        let mut secrets = problem.adversaries.iter().flat_map(|adversary| &adversary.secrets);
        let looks_back = self.aware && secrets.any(|secret| matches!(secret, Secret::InfiniteStep(_)));
        self.guarantee == Guarantee::Largest || self.guarantee == Guarantee::Maximal && !looks_back
    }

    /// On a plant without cycles there are only so many supervisors, with whatever memory.
    fn agrees_with_all_supervisors(self) {
        let (mut restrictive, mut impossible) = (0, 0);
        for seed in 0..2500 {
            let rng = &mut Rng::with_seed(seed);
            let plant = self.plant(rng, true);
            let problem = self.problem(rng, &plant);
            let Some(all) = runs(&plant, 40, |_| true) else { continue };
            let Some(behaviours) = all_behaviours(&problem, &all, 9) else { continue };
            let safe: Vec<&Vec<Run>> =
                behaviours.iter().filter(|actual| is_safe(&problem, actual, &all)).collect();
            let context = format!("seed {seed}: {problem:?}");
            match synthesize(&problem, &Options::default(), &unlimited()) {
                Ok(Some(supervisor)) => {
                    let automaton = supervisor.automaton(&unlimited()).unwrap();
                    let allowed_by = |supervisor: &Automaton| -> Vec<Run> {
                        all.iter().filter(|run| follow(supervisor, run).is_some()).cloned().collect()
                    };
                    let ours = allowed_by(&automaton);
                    assert!(safe.contains(&&ours), "{context}");
                    let within = |inner: &[Run], outer: &[Run]| inner.iter().all(|run| outer.contains(run));
                    match supervisor.guarantee() {
                        Guarantee::Largest => {
                            assert!(safe.iter().all(|other| within(other, &ours)), "{context}")
                        }
                        Guarantee::Maximal => assert!(
                            safe.iter().all(|other| **other == ours || !within(&ours, other)),
                            "{context}"
                        ),
                        guarantee => {
                            assert_eq!(guarantee, Guarantee::LocallyMaximal, "{context}");
                            assert!(!self.is_solved_exactly(&problem), "{context}");
                            for state in supervisor.states() {
                                for event in supervisor.decision(state).disabled {
                                    let rival = enabling(&problem, &automaton, state, event);
                                    assert!(!safe.contains(&&allowed_by(&rival)), "{context}");
                                }
                            }
                        }
                    }
                    assert!(
                        self.guarantee != Guarantee::Largest || supervisor.guarantee() == Guarantee::Largest
                    );
                    restrictive += usize::from(ours.len() < all.len());
                }
                Ok(None) => {
                    assert!(safe.is_empty(), "{context}");
                    impossible += 1;
                }
                Err(error) => {
                    let least = behaviours.iter().min_by_key(|actual| actual.len()).unwrap();
                    assert!(error == Error::Undecided && !safe.contains(&least), "{error}; {context}");
                    assert!(!self.is_solved_exactly(&problem), "{context}");
                }
            }
        }
        assert!(restrictive > 50 && impossible > 50, "{restrictive} restrictive, {impossible} impossible");
    }

    /// With cycles, ours is set against all supervisors of one state, and some of two.
    fn is_not_beaten_by_small_supervisors(self) {
        let limits = up_to(400);
        for seed in 0..250 {
            let rng = &mut Rng::with_seed(seed);
            let plant = self.plant(rng, false);
            let problem = self.problem(rng, &plant);
            let found = match synthesize(&problem, &by(Method::Subobserver), &limits) {
                Err(Error::NotSettled(_) | Error::Undecided | Error::Limit(_)) => continue,
                found => found.unwrap(),
            };
            let ours = found.map(|found| (found.automaton(&unlimited()).unwrap(), found.guarantee()));
            assert!(
                ours.iter().all(|(ours, _)| verify(&problem, Some(ours), &unlimited()).unwrap().holds()),
                "seed {seed}"
            );
            let decisions =
                (0..32).map(|one| vec![one]).chain((0..16).map(|_| vec![rng.u8(..32), rng.u8(..32)]));
            for rival in decisions.map(|decisions| small_supervisor(&problem, &decisions)) {
                if verify(&problem, Some(&rival), &unlimited()).unwrap().holds() {
                    let (ours, guarantee) =
                        ours.as_ref().unwrap_or_else(|| panic!("seed {seed}: there is a supervisor"));
                    let (covers, is_covered) =
                        (allows_all_of(&plant, ours, &rival), allows_all_of(&plant, &rival, ours));
                    assert!(
                        covers
                            || matches!(guarantee, Guarantee::Safe | Guarantee::LocallyMaximal)
                            || *guarantee == Guarantee::Maximal && !is_covered,
                        "seed {seed}"
                    );
                }
            }
        }
    }

    fn check(self) {
        self.agrees_with_all_supervisors();
        self.is_not_beaten_by_small_supervisors();
    }
}

/// Each state enables the events in the bits of its decision, and each seen event leads on to the next.
fn small_supervisor(problem: &Problem, decisions: &[u8]) -> Automaton {
    let plant = problem.plant;
    let mut builder = Builder::with_alphabet_of(plant);
    let states: Vec<_> = (0..decisions.len()).map(|number| builder.state(&number.to_string())).collect();
    builder.set_initial(states[0], true);
    for (number, decision) in decisions.iter().enumerate() {
        for event in plant
            .events()
            .filter(|&event| decision >> event.index() & 1 == 1 || !plant.event(event).controllable)
        {
            let step = usize::from(!problem.supervisor_blind.contains(&event));
            builder.transition(states[number], Some(event), states[(number + step) % states.len()]);
        }
    }
    builder.build()
}

fn allows_all_of(plant: &Automaton, outer: &Automaton, inner: &Automaton) -> bool {
    let closed_loop = |parts: &[&Automaton]| compose(parts, &unlimited()).unwrap();
    generate_alike(&closed_loop(&[plant, inner]), &closed_loop(&[plant, inner, outer]))
}

#[test]
fn a_supervisor_that_misses_some_hidden_events() {
    BASIC.check();
}

#[test]
fn an_unaware_adversary() {
    Row { blind: "c v", aware: false, ..BASIC }.check();
}

#[test]
fn an_adversary_that_sees_more_than_the_supervisor() {
    Row { hidden: &["v"], blind: "c v", ..BASIC }.check();
}

#[test]
fn incomparable_views() {
    Row { blind: "c", ..BASIC }.check();
}

#[test]
fn several_adversaries() {
    Row { hidden: &["u v", "a v"], ..BASIC }.check();
}

#[test]
fn unseen_control_against_the_same_view() {
    UNSEEN_CONTROL.check();
}

#[test]
fn unseen_control_against_wider_views() {
    Row { hidden: &["u v", "c v"], blind: "c u v", ..UNSEEN_CONTROL }.check();
}

#[test]
fn unseen_control_against_an_unaware_adversary() {
    Row { blind: "c u", aware: false, ..UNSEEN_CONTROL }.check();
}

#[test]
fn unseen_control_against_a_narrower_or_incomparable_view() {
    Row { blind: "u", guarantee: Guarantee::LocallyMaximal, ..UNSEEN_CONTROL }.check();
    Row { blind: "c u", guarantee: Guarantee::LocallyMaximal, ..UNSEEN_CONTROL }.check();
}

#[test]
fn masks_in_each_setting() {
    Row { alike: &["a b"], ..BASIC }.check();
    Row { alike: &["a b u"], blind: "c v", aware: false, ..BASIC }.check();
    Row { alike: &["b c"], blind: "c", ..BASIC }.check();
    Row { hidden: &["u v", "u v"], alike: &["a b", "b c"], ..BASIC }.check();
}

#[test]
fn masks_with_unseen_control() {
    Row { alike: &["a b"], guarantee: Guarantee::LocallyMaximal, ..UNSEEN_CONTROL }.check();
    Row { alike: &["a b"], blind: "c u", aware: false, ..UNSEEN_CONTROL }.check();
}

/// Two to the sixty decisions, of which one event matters: `h` gives both the cover and a leak.
#[test]
fn the_game_does_not_go_through_all_decisions() {
    let loose: Vec<String> = (0..60).map(|number| format!("0 e{number}? end{number}")).collect();
    let trap = |at: &str| format!("{at} x! 1*, {at} h? 2, 2 x! 3, {at} h? 4, 4 y! 5*");
    for (text, exists) in [
        (trap("0"), false),
        (format!("0 go! next, {}", trap("next")), false),
        (format!("0 go next, {}", trap("next")), true),
    ] {
        let plant = plant(&format!("{}, {text}", loose.join(", ")));
        let mut problem = Problem::new(&plant);
        problem.supervisor_blind = problem.adversaries[0].hidden.clone();
        let limits = up_to(1000);
        let found = synthesize(&problem, &Options::default(), &limits).unwrap();
        let disabled =
            found.map(|found| found.first_disablements().map(|(_, event)| event).collect::<Vec<EventId>>());
        assert_eq!(disabled, exists.then(|| events(&plant, "go")));
    }
}
