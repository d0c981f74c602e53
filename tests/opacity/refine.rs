//! The paper's constructions: the observer, the two relations, and REFINE.

use std::collections::BTreeSet;

use fastrand::Rng;
use subobserver::opacity::{Observer, Pairs, Problem, is_subautomaton, is_subobserver};
use subobserver::{Automaton, Builder, StateId};

use crate::plants::*;

/// `automaton` without `removed`, under the same names.
fn without(automaton: &Automaton, removed: &[StateId]) -> Automaton {
    let mut builder = Builder::with_alphabet_of(automaton);
    for state in automaton.states() {
        let copy = builder.state(&automaton.state_name(state));
        builder.set_initial(copy, automaton.is_initial(state) && !removed.contains(&state));
    }
    for found in automaton.transitions().filter(|found| !removed.contains(&found.target)) {
        builder.transition(found.source, found.event, found.target);
    }
    builder.build()
}

#[test]
fn the_observer_marks_the_estimates_that_reveal() {
    let plant = read("samples/cases/two-rounds.fsm");
    let problem = Problem::new(&plant);
    let marked = |observer: Observer| {
        let automaton = observer.automaton(&unlimited()).unwrap();
        (
            automaton.events().len(),
            automaton
                .marked_states()
                .map(|state| automaton.state_name(state).into_owned())
                .collect::<Vec<_>>(),
        )
    };
    assert_eq!(marked(Observer::new(&problem, &unlimited()).unwrap()), (3, vec!["{10}".into()]));
    assert_eq!(marked(Observer::with_plant(&problem, &unlimited()).unwrap()), (5, vec!["10/{10}".into()]));
}

#[test]
fn removing_pairs_equals_recomputing_the_observer() {
    let mut splits = 0;
    for seed in 0..1500 {
        let rng = &mut Rng::with_seed(seed);
        let plant = random_plant(rng, Shape { most_states: 6, ..Shape::default() });
        let mut pairs = Pairs::new(&Problem::new(&plant), &unlimited()).unwrap();
        for _ in 0..3 {
            let (before, all) = (pairs.automaton(&unlimited()).unwrap(), pairs.all());
            let removed = some(rng, before.states().filter(|&state| !before.is_initial(state)), 0.12);
            let rest = without(&before, &removed);
            let recomputed = Observer::with_plant(&Problem::new(&rest), &unlimited()).unwrap();
            let expected = recomputed.automaton(&unlimited()).unwrap();
            let plant_states: Vec<StateId> = all.iter().map(|&pair| pairs.plant_states(pair)[0]).collect();

            pairs.remove(&removed.iter().map(|state| all[state.index()]).collect::<Vec<_>>());
            let (after, all) = (pairs.automaton(&unlimited()).unwrap(), pairs.all());
            assert_eq!(after.states().len(), expected.states().len(), "seed {seed}");
            assert!(generate_alike(&after, &expected), "seed {seed}");
            let in_plant = |state: StateId| {
                recomputed
                    .estimate(state)
                    .iter()
                    .map(|pair| plant_states[pair.index()])
                    .collect::<BTreeSet<_>>()
            };
            let mut stack =
                vec![(after.initial_states().next().unwrap(), expected.initial_states().next().unwrap())];
            let mut seen = BTreeSet::new();
            while let Some((ours, theirs)) = stack.pop() {
                assert_eq!(
                    BTreeSet::from_iter(pairs.estimate(all[ours.index()])),
                    in_plant(theirs),
                    "seed {seed}"
                );
                let next = after
                    .transitions_from(ours)
                    .zip(expected.transitions_from(theirs))
                    .map(|(a, b)| (a.target, b.target));
                stack.extend(next.filter(|&pair| seen.insert(pair)));
            }
            splits += usize::from(after.states().len() > before.states().len());
        }
    }
    assert!(splits > 20, "{splits}");
}

#[test]
fn removing_a_state_gives_the_pairs_of_the_plant_without_it() {
    for seed in 0..500 {
        let rng = &mut Rng::with_seed(seed);
        let plant = random_plant(rng, Shape { most_states: 8, ..Shape::default() });
        let mut pairs = Pairs::new(&Problem::new(&plant), &unlimited()).unwrap();
        let lost = some(rng, plant.states().skip(1), 0.4);
        for count in 1..=lost.len() {
            pairs.remove_state(lost[count - 1]);
            let rest = without(&plant, &lost[..count]);
            let expected =
                Observer::with_plant(&Problem::new(&rest), &unlimited()).unwrap().automaton(&unlimited());
            let [ours, expected] = [pairs.automaton(&unlimited()), expected].map(|automaton| {
                let automaton = automaton.unwrap();
                let name = |state| automaton.state_name(state).into_owned();
                let moves = automaton
                    .transitions()
                    .map(|found| (name(found.source), found.event, name(found.target)));
                (automaton.states().len(), BTreeSet::from_iter(moves))
            });
            assert_eq!(ours, expected, "seed {seed}");
        }
    }
}

#[test]
fn refine_splits_the_estimate_that_relabelling_keeps() {
    let plant = read("samples/cases/split-estimate.fsm");
    let mut pairs = Pairs::new(&Problem::new(&plant), &unlimited()).unwrap();
    let estimate_after =
        |pairs: &Pairs, run| pairs.after(&events(&plant, run)).map(|pair| pairs.estimate(pair));
    assert_eq!(pairs.after(&events(&plant, "a")), pairs.after(&events(&plant, "b")));
    pairs.refine(&pairs.revealing());
    assert_eq!(estimate_after(&pairs, "u"), None);
    assert_eq!(estimate_after(&pairs, "a"), Some(states(&plant, "1")));
    assert_eq!(estimate_after(&pairs, "b"), Some(states(&plant, "1 2")));
}

#[test]
fn refine_redoes_only_what_lies_downstream() {
    let steps: Vec<String> = (0..100).map(|i| format!("s{i} a s{0}, c{i} a c{0}", i + 1)).collect();
    let plant = plant(&format!("s0 u? c0, {}", steps.join(", ")));
    let mut pairs = Pairs::new(&Problem::new(&plant), &unlimited()).unwrap();
    let early = pairs.after(&events(&plant, "u a")).unwrap();
    let late = pairs.after(&events(&plant, &format!("u{}", " a".repeat(98)))).unwrap();
    assert_eq!(pairs.refine(&[late]), 3);
    assert_eq!(pairs.estimate(early), states(&plant, "s1 c1"));
}

#[test]
fn the_observer_of_a_subautomaton_is_a_subobserver_but_need_not_be_a_subautomaton() {
    let mut not_subautomata = 0;
    for seed in 0..500 {
        let rng = &mut Rng::with_seed(seed);
        let whole = random_plant(rng, Shape { most_states: 6, ..Shape::default() });
        let part = without(&whole, &some(rng, whole.states().skip(1), 0.3));
        let observers =
            [&part, &whole].map(|plant| Observer::new(&Problem::new(plant), &unlimited()).unwrap());
        let [of_part, of_whole] =
            observers.each_ref().map(|observer| observer.automaton(&unlimited()).unwrap());
        assert!(is_subautomaton(&part, &whole, &unlimited()).unwrap());
        assert!(is_subobserver(&observers[0], &observers[1], &unlimited()).unwrap());
        assert_eq!(is_subautomaton(&whole, &part, &unlimited()).unwrap(), generate_alike(&whole, &part));
        if !is_subautomaton(&of_part, &of_whole, &unlimited()).unwrap() {
            assert!(!is_subobserver(&observers[1], &observers[0], &unlimited()).unwrap());
            not_subautomata += 1;
        }
    }
    assert!(not_subautomata > 20, "{not_subautomata}");
}
