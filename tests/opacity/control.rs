//! Specifications, nonblocking, and the verdicts on a supervisor from elsewhere.

use subobserver::opacity::{Options, Problem, disabled_events, explain_impossibility, synthesize, verify};
use subobserver::{Automaton, compose};

use crate::plants::*;

fn closed_loop(problem: &Problem) -> Automaton {
    compose(&[problem.plant, &supervisor(problem).unwrap()], &unlimited()).unwrap()
}

#[test]
fn trimming_after_synthesis_would_leak() {
    // The only cover for `secret` is a dead end.
    let model = plant("0* a secret, secret b 0, 0 u? 1, 1 a dead, 1 c 0");
    let mut problem = keeping(&model, "secret");
    assert!(generate_alike(&supervisor(&problem).unwrap(), &model));

    problem.nonblocking = true;
    let trimmed = plant("0* a secret, secret b 0, 0 u? 1, 1 c 0");
    let verdict = verify(&problem, Some(&trimmed), &unlimited()).unwrap();
    assert!(verdict.blocking.is_none() && !verdict.is_opaque());
    assert!(generate_alike(&supervisor(&problem).unwrap(), &plant("0 u 1, 1 c 0")));
}

#[test]
fn blocking_is_judged_on_the_plant_s_own_states() {
    // After `a` the supervisor holds {1,2} possible. That set can go on, and state 2 cannot.
    let model = plant("0* a 1, 0 a 2, 1 b 0, 0 c 0");
    let mut problem = keeping(&model, "");
    problem.nonblocking = true;
    assert!(generate_alike(&supervisor(&problem).unwrap(), &plant("0 c 0")));
}

#[test]
fn a_blind_supervisor_disables_what_the_specification_may_refuse() {
    let model = plant("0 a 1, 0 u!? 2, 2 a 3");
    let mut problem = keeping(&model, "");
    problem.specifications = vec![plant("free a free, free u late")];
    assert!(generate_alike(&closed_loop(&problem), &plant("0 a 1, 0 u 2")));
    problem.supervisor_blind = events(&model, "u");
    assert!(generate_alike(&closed_loop(&problem), &plant("0 u 2")));
}

#[test]
fn each_property_gets_its_own_witness() {
    let model = plant("0* a 1, 1 x! 2, 0 u? 3, 3 b 0, 0 b 0");
    let mut problem = keeping(&model, "");
    problem.supervisor_blind = events(&model, "u");
    problem.specifications = vec![plant("0* b 1*, 1 a 1")];
    problem.nonblocking = true;
    let careless = plant("0 a 1, 0 b 0, 0 u 2, spare x spare");
    let verdict = verify(&problem, Some(&careless), &unlimited()).unwrap();

    let (uncontrollable, unobservable) = (verdict.uncontrollable.unwrap(), verdict.unobservable.unwrap());
    assert_eq!(
        (uncontrollable.run.events().collect(), vec![uncontrollable.event]),
        (events(&model, "a"), events(&model, "x"))
    );
    assert_eq!(
        (unobservable.run.events().collect(), vec![unobservable.event]),
        (events(&model, "u"), events(&model, "b"))
    );
    assert_eq!(verdict.violation.unwrap().run.events().collect::<Vec<_>>(), events(&model, "a"));
    assert_eq!(verdict.blocking.unwrap().events().collect::<Vec<_>>(), events(&model, "a"));
    assert_eq!(disabled_events(&model, &careless, &unlimited()).unwrap().len(), 2);
}

#[test]
fn a_supervisor_leaves_events_outside_its_alphabet_free() {
    let model = plant("0 a 1, 1 b 2*");
    let problem = Problem::new(&model);
    assert!(!verify(&problem, Some(&plant("0 a 0")), &unlimited()).unwrap().is_opaque());
    assert!(verify(&problem, Some(&plant("0 a 0, spare b spare")), &unlimited()).unwrap().holds());
}

#[test]
fn a_disablement_is_explained_by_its_continuation_or_its_lost_cover() {
    let model = read("samples/cases/two-rounds.fsm");
    let problem = Problem::new(&model);
    let found = synthesize(&problem, &Options::default(), &unlimited()).unwrap().unwrap();
    let reasons = found.first_disablements().map(|(state, event)| {
        let explanation = found.explain(state, event, &unlimited()).unwrap();
        let leak = &explanation.verdict.leaks[0];
        (explanation.continuation, leak.estimate.clone(), leak.lost_cover.as_ref().map(|run| vec![run.end()]))
    });
    let expected = [
        (vec![], states(&model, "6"), Some(states(&model, "9"))),
        (events(&model, "beta"), states(&model, "10"), None),
    ];
    assert_eq!(reasons.collect::<Vec<_>>(), expected);

    let hopeless = read("samples/cases/no-supervisor.fsm");
    let verdict = explain_impossibility(&Problem::new(&hopeless), &unlimited()).unwrap();
    assert_eq!(verdict.leaks[0].observation, events(&hopeless, "c"));
}

#[test]
fn states_stand_for_plant_states_and_keep_distinct_names() {
    let names = |automaton: Automaton| {
        automaton.states().map(|state| automaton.state_name(state).into_owned()).collect::<Vec<_>>()
    };
    let forked = plant("0 a 1, 0 a 2, 2 u? 3");
    assert_eq!(names(supervisor(&Problem::new(&forked)).unwrap()), ["0/{0}", "{1,2}/{1,2,3}", "3/{1,2,3}"]);

    let commas = plant("0 a 1, 1 u? 2, 0 b 1,2");
    let problem = Problem::new(&commas);
    let observer = subobserver::opacity::Observer::new(&problem, &unlimited()).unwrap();
    assert_eq!(names(observer.automaton(&unlimited()).unwrap()), ["{0}", "{1,2}", "{1,2}_2"]);
}
