//! Plants with known answers.

use subobserver::formats::{self, Format};
use subobserver::opacity::{Error, Method, Observer, Options, Problem, synthesize, verify};
use subobserver::{Automaton, Builder};

use crate::plants::*;

/// Name, length of a shortest leak, and the supervisor's states and transitions.
type Case = (&'static str, Option<usize>, Option<(usize, usize)>);

const CASES: [Case; 7] = [
    ("two-rounds", Some(3), Some((7, 8))),
    ("three-visits", Some(4), Some((13, 12))),
    ("lost-cover", Some(1), Some((1, 1))),
    ("split-estimate", Some(1), Some((4, 3))),
    ("never-settles", Some(1), Some((1, 2))),
    ("no-supervisor", Some(1), None),
    ("already-opaque", None, Some((4, 5))),
];

fn through(format: Format, automaton: &Automaton) -> Automaton {
    let mut bytes = Vec::new();
    formats::write(automaton, format, &Default::default(), &mut bytes).unwrap();
    formats::read(&bytes, &Default::default()).unwrap().automaton
}

#[test]
fn each_case_has_its_answer_through_each_format() {
    for (name, leak, size) in CASES {
        for format in [Format::Ides, Format::Fsm, Format::DesumaXml, Format::Dot] {
            let plant = through(format, &read(format!("samples/cases/{name}.fsm")));
            let problem = Problem::new(&plant);
            let verdict = verify(&problem, None, &unlimited()).unwrap();
            assert_eq!(
                verdict.leaks.first().map(|leak| leak.observation.len()),
                leak,
                "{name} as {format:?}"
            );
            let found = supervisor(&problem).map(|found| through(format, &found));
            assert_eq!(
                found.as_ref().map(|found| (found.states().len(), found.transitions().len())),
                size,
                "{name} as {format:?}"
            );
            if let Some(found) = found {
                assert!(
                    generate_alike(&found, &read(format!("samples/cases/{name}.allowed.fsm"))),
                    "{name} as {format:?}"
                );
                assert!(
                    verify(&problem, Some(&found), &unlimited()).unwrap().holds(),
                    "{name} as {format:?}"
                );
            }
        }
    }
}

#[test]
fn the_other_methods_fail_where_they_are_known_to() {
    let failure = |name: &str, method| {
        let plant = read(format!("samples/cases/{name}.fsm"));
        match synthesize(&Problem::new(&plant), &by(method), &unlimited()) {
            Ok(_) => "none",
            Err(Error::Unsafe { fault, .. }) => fault,
            Err(Error::NotSettled(_)) => "does not settle",
            Err(other) => panic!("{other}"),
        }
    };
    let failures =
        |name| [Method::Relabel, Method::Worklist, Method::Naive].map(|method| failure(name, method));
    assert_eq!(failures("two-rounds"), ["none", "none", "none"]);
    assert_eq!(failures("lost-cover"), ["none", "leaks the secret", "none"]);
    assert_eq!(failures("split-estimate"), ["leaks the secret", "leaks the secret", "none"]);
    assert_eq!(failure("never-settles", Method::Naive), "does not settle");
}

/// The benchmark family of that name: the adversary must remember the last `n` events.
pub fn shift(n: usize) -> Automaton {
    let entries = (1..=n).map(|i| format!("start h{i}? p{i}{}", if i + 3 < n { "*" } else { "" }));
    let chain = (1..n).map(|i| format!("p{i} a p{0}, p{i} b p{0}", i + 1));
    let rest: Vec<String> = entries.chain(chain).collect();
    plant(&format!(
        "start h? idle*, idle a! idle, idle b idle, idle h armed*, armed a p1, {}",
        rest.join(", ")
    ))
}

#[test]
fn shift_12_has_its_known_counts() {
    let plant = shift(12);
    let problem = Problem::new(&plant);
    assert_eq!(Observer::new(&problem, &unlimited()).unwrap().size().states, 4097);
    let found = synthesize(&problem, &Options::default(), &unlimited()).unwrap().unwrap();
    assert_eq!(
        (found.size().estimates, found.size().states, found.size().transitions),
        (3096, 25_799, 48_187)
    );
    assert_eq!(found.minimal_automaton(&unlimited()).unwrap().0.states().len(), 18);
}

#[test]
fn verification_does_not_build_the_observer() {
    let plant = shift(60);
    let limits = up_to(2000);
    assert_eq!(verify(&Problem::new(&plant), None, &limits).unwrap().leaks[0].observation.len(), 60);
    assert!(verify(&keeping(&plant, "p60"), None, &limits).unwrap().is_opaque());
}

/// All of `q0` to `qn` are in the first estimate, and each falls because the next one did.
fn collapse(n: usize, link: impl Fn(usize) -> Vec<[String; 3]>) -> Automaton {
    let mut builder = Builder::new();
    let start = builder.state("start");
    builder.set_initial(start, true);
    let mut transitions = vec![
        ["start", "!tick", "start"].map(String::from),
        [format!("q{n}"), "!end".into(), "secret".into()],
    ];
    for i in 0..=n {
        transitions.push(["start".into(), format!("?enter{i}"), format!("q{i}")]);
        transitions.push([format!("q{i}"), "!tick".into(), format!("q{i}")]);
        transitions.extend(if i < n { link(i) } else { Vec::new() });
    }
    for [source, name, target] in transitions {
        let (source, event, state) = (builder.state(&source), builder.event(&name), builder.state(&target));
        builder.set_controllable(event, !name.contains('!'));
        builder.set_observable(event, !name.contains('?'));
        builder.set_marked(state, target == "secret");
        builder.transition(source, Some(event), state);
    }
    builder.build()
}

#[test]
fn a_cascade_inside_one_estimate_makes_no_estimate_for_each_fall() {
    let step = |i: usize, event: &str| [format!("q{i}"), event.into(), format!("q{}", i + 1)];
    let by_lost_cover = |i: usize| {
        let event = format!("!e{i}");
        vec![
            [format!("q{i}"), event.clone(), "secret".into()],
            [format!("q{}", i + 1), event, "cover".into()],
        ]
    };
    let plants = [
        collapse(2000, |i| vec![step(i, "!?slide")]),
        collapse(2000, |i| vec![step(i, "!slide"), ["start".into(), "!slide".into(), "start".into()]]),
        collapse(2000, by_lost_cover),
    ];
    for plant in plants {
        let problem = Problem::new(&plant);
        let limits = up_to(12);
        let found = synthesize(&problem, &Options::default(), &limits).unwrap().unwrap();
        assert_eq!((found.size().states, found.disablement_count()), (1, 2001));
    }
}
