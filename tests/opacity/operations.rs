//! Composition, comparison and minimization, against lists of strings.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use subobserver::opacity::{Options, Problem, synthesize};
use subobserver::{Automaton, Languages, compose, difference};

use crate::definitions::runs;
use crate::plants::*;

const ACYCLIC: Shape = Shape { most_states: 4, nondeterministic: true, acyclic: true, padding: 0 };

/// Each string of an acyclic automaton, and whether it is marked.
fn strings(automaton: &Automaton) -> BTreeMap<Vec<String>, bool> {
    let mut strings = BTreeMap::new();
    for run in runs(automaton, usize::MAX, |_| true).unwrap() {
        let names = run.seen_without(&[]).into_iter().map(|event| automaton.event(event).name.clone());
        *strings.entry(names.collect()).or_default() |= automaton.is_marked(run.end());
    }
    strings
}

#[test]
fn a_difference_is_a_shortest_one() {
    for seed in 0..3000 {
        let rng = &mut Rng::with_seed(seed);
        let first = random_plant(rng, ACYCLIC);
        let mut second = if rng.bool() { first.clone() } else { random_plant(rng, ACYCLIC) };
        second.set_marked(rng.choice(second.states()).unwrap(), rng.bool());
        let (ours, theirs) = (strings(&first), strings(&second));
        for languages in [Languages::Generated, Languages::GeneratedAndMarked] {
            let standing = |strings: &BTreeMap<_, bool>, string| {
                strings.get(string).map(|&marked| marked && languages != Languages::Generated)
            };
            let differing: Vec<_> = ours
                .keys()
                .chain(theirs.keys())
                .filter(|&string| standing(&ours, string) != standing(&theirs, string))
                .collect();
            let found = difference(&first, &second, languages, &unlimited()).unwrap();
            assert_eq!(
                found.as_ref().map(|found| found.events.len()),
                differing.iter().map(|string| string.len()).min(),
                "seed {seed}"
            );
            assert!(found.iter().all(|found| differing.contains(&&found.events)
                && found.in_first == (ours.get(&found.events) > theirs.get(&found.events))));
        }
    }
}

#[test]
fn over_one_alphabet_composition_is_intersection() {
    for seed in 0..1000 {
        let rng = &mut Rng::with_seed(seed);
        let parts = [random_plant(rng, ACYCLIC), random_plant(rng, ACYCLIC)];
        let [ours, theirs] = parts.each_ref().map(strings);
        let expected = ours
            .into_iter()
            .filter_map(|(string, marked)| theirs.get(&string).map(|&also| (string, marked && also)));
        assert_eq!(
            strings(&compose(&parts.each_ref(), &unlimited()).unwrap()),
            expected.collect(),
            "seed {seed}"
        );
    }
}

#[test]
fn private_events_interleave_and_flags_are_the_cautious_ones() {
    let parts = [plant("0 a 1, 1 s! 2*"), plant("x b y, y s? z*")];
    let composition = compose(&parts.each_ref(), &unlimited()).unwrap();
    let marked: BTreeSet<String> = strings(&composition)
        .into_iter()
        .filter(|(_, marked)| *marked)
        .map(|(string, _)| string.concat())
        .collect();
    assert_eq!(marked, BTreeSet::from(["abs".into(), "bas".into()]));
    assert_eq!(composition.marked_states().collect::<Vec<_>>(), states(&composition, "(2,z)"));
    let shared = composition.event(events(&composition, "s")[0]);
    assert!(!shared.controllable && shared.observable);
}

#[test]
fn a_minimal_supervisor_has_the_same_languages_and_no_two_states_alike() {
    let mut merged = 0;
    for seed in 0..1500 {
        let plant = random_plant(&mut Rng::with_seed(seed), Shape { most_states: 6, ..Shape::default() });
        let problem = Problem::new(&plant);
        let Some(found) = synthesize(&problem, &Options::default(), &unlimited()).unwrap() else { continue };
        let (whole, (minimal, classes)) =
            (found.automaton(&unlimited()).unwrap(), found.minimal_automaton(&unlimited()).unwrap());
        let from = |automaton: &Automaton, start| {
            let mut moved = automaton.clone();
            automaton.states().for_each(|state| moved.set_initial(state, state == start));
            moved
        };
        let alike = |a: &Automaton, b: &Automaton| {
            difference(a, b, Languages::GeneratedAndMarked, &unlimited()).unwrap().is_none()
        };
        assert!(alike(&whole, &minimal), "seed {seed}");
        let residuals: Vec<Automaton> = minimal.states().map(|state| from(&minimal, state)).collect();
        assert!(
            whole
                .states()
                .all(|state| alike(&from(&whole, state), &residuals[classes[state.index()].index()])),
            "seed {seed}"
        );
        assert!(
            (0..residuals.len()).all(|a| (0..a).all(|b| !alike(&residuals[a], &residuals[b]))),
            "seed {seed}"
        );
        merged += usize::from(minimal.states().len() < whole.states().len());
    }
    assert!(merged > 100, "{merged}");
}
