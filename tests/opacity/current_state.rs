//! The paper's problem against brute force: the greatest family of valid estimates, over all subsets.

use std::collections::BTreeSet;

use fastrand::Rng;
use subobserver::opacity::{Error, Method, Problem, synthesize, verify};
use subobserver::{Automaton, EventId};

use crate::plants::{Shape, by, generate_alike, random_plant, supervisor, unlimited};

const PLANTS: u64 = 30_000;

/// A set of the states `0` to `7`.
type Set = usize;
/// The initial state's name, and each transition in names.
type Graph = (String, BTreeSet<[String; 3]>);

struct Reference<'a> {
    plant: &'a Automaton,
    count: usize,
    secret: Set,
    /// For each event, its moves.
    moves: Vec<(EventId, Vec<(usize, usize)>)>,
    valid: Vec<bool>,
}

impl<'a> Reference<'a> {
    fn new(plant: &'a Automaton) -> Self {
        let number = |state| plant.state_name(state).parse::<usize>();
        let moves_on = |event| {
            let found = plant.transitions().filter(|found| found.event == Some(event));
            (
                event,
                found.map(|found| (number(found.source).unwrap(), number(found.target).unwrap())).collect(),
            )
        };
        let count = plant.states().filter(|&state| number(state).is_ok()).count();
        let secret = plant.marked_states().map(|state| 1 << number(state).unwrap()).sum();
        let mut reference = Self {
            plant,
            count,
            secret,
            moves: plant.events().map(moves_on).collect(),
            valid: vec![true; 1 << count],
        };
        loop {
            let valid: Vec<bool> =
                (0..1 << count).map(|set| reference.valid[set] && reference.is_valid(set)).collect();
            if std::mem::replace(&mut reference.valid, valid) == reference.valid {
                return reference;
            }
        }
    }

    fn image(moves: &[(usize, usize)], set: Set) -> Set {
        moves.iter().fold(0, |image, &(source, target)| image | (set >> source & 1) << target)
    }

    fn hidden_reach(&self, entry: Set, within: Set) -> Set {
        let hidden = self.moves.iter().filter(|(event, _)| !self.plant.event(*event).observable);
        let more = hidden.fold(entry, |set, (_, moves)| set | Self::image(moves, set) & within);
        if more == entry { entry } else { self.hidden_reach(more, within) }
    }

    fn is_valid(&self, set: Set) -> bool {
        let mut uncontrollable =
            self.moves.iter().filter(|(event, _)| !self.plant.event(*event).controllable);
        set & !self.secret != 0
            && uncontrollable.all(|(event, moves)| {
                let entry = Self::image(moves, set);
                entry & !if self.plant.event(*event).observable { self.largest_from(entry) } else { set } == 0
            })
    }

    /// The union of all valid estimates that can be entered at `entry`.
    fn largest_from(&self, entry: Set) -> Set {
        let reach = self.hidden_reach(entry, Set::MAX);
        let subsets = std::iter::successors(Some(reach), |&set| (set != 0).then(|| (set - 1) & reach));
        subsets
            .filter(|&set| self.valid[set] && self.hidden_reach(entry & set, set) == set)
            .fold(0, |all, set| all | set)
    }

    fn supervisor(&self) -> Option<Graph> {
        let name = |(state, set): (usize, Set)| {
            let members: Vec<_> = (0..self.count)
                .filter(|member| set >> member & 1 == 1)
                .map(|member| member.to_string())
                .collect();
            format!("{state}/{{{}}}", members.join(","))
        };
        let start = Some((0, self.largest_from(1))).filter(|&(_, set)| set != 0)?;
        let (mut seen, mut stack, mut transitions) = (BTreeSet::from([start]), vec![start], BTreeSet::new());
        while let Some((state, set)) = stack.pop() {
            for (event, moves) in &self.moves {
                let event = self.plant.event(*event);
                for &(_, target) in moves.iter().filter(|&&(source, _)| source == state) {
                    let next = (
                        target,
                        if event.observable { self.largest_from(Self::image(moves, set)) } else { set },
                    );
                    if next.1 >> target & 1 == 1 {
                        transitions.insert([name((state, set)), event.name.clone(), name(next)]);
                        stack.extend(seen.insert(next).then_some(next));
                    }
                }
            }
        }
        Some((name(start), transitions))
    }

    /// The length of a shortest leak, by the whole observer.
    fn shortest_leak(&self) -> Option<usize> {
        let mut seen = BTreeSet::from([0]);
        let mut level = vec![self.hidden_reach(1, Set::MAX)];
        for length in 0.. {
            level.retain(|&set| seen.insert(set));
            if level.is_empty() || level.iter().any(|set| set & !self.secret == 0) {
                return (!level.is_empty()).then_some(length);
            }
            let visible = self.moves.iter().filter(|(event, _)| self.plant.event(*event).observable);
            level = visible
                .flat_map(|(_, moves)| {
                    level.iter().map(|&set| self.hidden_reach(Self::image(moves, set), Set::MAX))
                })
                .collect();
        }
        None
    }
}

fn graph(automaton: &Automaton) -> Graph {
    let name = |state| automaton.state_name(state).into_owned();
    let spell = |found: subobserver::Transition| {
        [name(found.source), automaton.event(found.event.unwrap()).name.clone(), name(found.target)]
    };
    (name(automaton.initial_states().next().unwrap()), automaton.transitions().map(spell).collect())
}

/// One plant in ten is padded for sorted lists, and one in ten for wide bit sets.
fn plant_for(seed: u64) -> Automaton {
    let padding = [300, 70, 0, 0, 0, 0, 0, 0, 0, 0][seed as usize % 10];
    random_plant(&mut Rng::with_seed(seed), Shape { most_states: 8, padding, ..Shape::default() })
}

fn agrees_with_brute_force(plant: &Automaton, method: Method) -> bool {
    let problem = Problem::new(plant);
    let Ok(found) = synthesize(&problem, &by(method), &unlimited()) else { return false };
    let automaton = found.map(|supervisor| {
        let automaton = supervisor.automaton(&unlimited()).unwrap();
        assert_eq!(
            (supervisor.size().states, supervisor.size().transitions),
            (automaton.states().len(), automaton.transitions().len())
        );
        automaton
    });
    automaton.as_ref().map(graph) == Reference::new(plant).supervisor()
}

#[test]
fn the_supervisor_is_the_one_that_brute_force_finds() {
    for seed in 0..PLANTS {
        let plant = plant_for(seed);
        assert!(agrees_with_brute_force(&plant, Method::default()), "seed {seed}: {plant:?}");
    }
}

#[test]
fn the_same_plants_catch_the_methods_as_printed() {
    for method in [Method::Relabel, Method::Worklist] {
        let leaks = |plant: &Automaton| {
            matches!(synthesize(&Problem::new(plant), &by(method), &unlimited()), Err(Error::Unsafe { .. }))
        };
        let caught = (0..PLANTS).map(plant_for).find(leaks).expect("some plant makes it leak");
        assert!(!agrees_with_brute_force(&caught, method));
    }
}

#[test]
fn another_method_that_passes_the_check_has_the_same_language() {
    for seed in 0..3000 {
        let plant = plant_for(seed);
        let problem = Problem::new(&plant);
        let expected = supervisor(&problem);
        for method in [Method::Relabel, Method::Worklist, Method::Naive] {
            match (synthesize(&problem, &by(method), &unlimited()), &expected) {
                (Ok(Some(found)), Some(expected)) => {
                    assert!(
                        generate_alike(&found.automaton(&unlimited()).unwrap(), expected),
                        "seed {seed}, {method}"
                    );
                }
                (Ok(None), None) => {}
                (Err(Error::NotSettled(_)), _) => assert_eq!(method, Method::Naive),
                (Err(Error::Unsafe { .. }), _) => assert_ne!(method, Method::Naive),
                _ => panic!("seed {seed}: {method} disagrees on whether there is a supervisor"),
            }
        }
    }
}

#[test]
fn a_leak_is_as_short_as_in_the_whole_observer() {
    for seed in 0..PLANTS / 6 {
        let plant = plant_for(seed);
        let verdict = verify(&Problem::new(&plant), None, &unlimited()).unwrap();
        assert_eq!(
            verdict.leaks.first().map(|leak| leak.observation.len()),
            Reference::new(&plant).shortest_leak(),
            "seed {seed}"
        );
    }
}
