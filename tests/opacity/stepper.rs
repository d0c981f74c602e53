//! Online control.

use fastrand::Rng;
use subobserver::opacity::{Error, Options, Problem, Step, Stepper, synthesize};

use crate::cases::shift;
use crate::plants::*;

#[test]
fn the_stepper_decides_as_the_built_supervisor_does() {
    let mut outcomes = Vec::new();
    for seed in 0..3000 {
        let rng = &mut Rng::with_seed(seed);
        let mut plant =
            random_plant(rng, Shape { most_states: 6, nondeterministic: seed % 2 == 0, ..Shape::default() });
        let blind = some(rng, events(&plant, "v"), 0.4);
        blind.iter().for_each(|&event| plant.set_controllable(event, false));
        let mut problem = Problem::new(&plant);
        problem.adversaries[0].secrets = vec![random_secret(rng, &plant, seed as usize % WEAK_INFINITE_STEP)];
        problem.specifications = some(&mut rng.fork(), [random_follower(rng, &plant, 0.9)], 0.2);
        (problem.supervisor_blind, problem.nonblocking) = (blind, rng.u8(..5) == 0);

        let Ok(built) = synthesize(&problem, &Options::default(), &up_to(300)) else { continue };
        let stepper = Stepper::new(&problem, &unlimited()).unwrap();
        assert_eq!(built.is_some(), stepper.is_some(), "seed {seed}");
        let Some((built, mut stepper)) = built.zip(stepper) else { continue };
        let automaton = built.automaton(&unlimited()).unwrap();
        let mut state = automaton.initial_states().next().unwrap();
        for _ in 0..25 {
            assert_eq!(stepper.decision(), built.decision(state), "seed {seed}");
            let event = rng.choice(plant.events()).unwrap();
            let next = automaton.transitions_from(state).find(|found| found.event == Some(event));
            let expected = match next {
                _ if problem.supervisor_blind.contains(&event) => Step::Unseen,
                Some(_) => Step::Taken,
                None if built.decision(state).disabled.contains(&event) => Step::Disabled,
                None => Step::Impossible,
            };
            assert_eq!(stepper.step(event, &unlimited()).unwrap(), expected, "seed {seed}");
            state = next.map_or(state, |found| found.target);
            outcomes.push(expected);
        }
    }
    assert!(
        [Step::Taken, Step::Disabled, Step::Impossible, Step::Unseen]
            .iter()
            .all(|step| outcomes.contains(step))
    );
}

#[test]
fn it_computes_only_what_the_run_needs() {
    let limits = up_to(500);
    for is_blind in [false, true] {
        let mut plant = shift(60);
        let hidden = Problem::new(&plant).adversaries.remove(0).hidden;
        hidden.iter().for_each(|&event| plant.set_controllable(event, !is_blind));
        let mut problem = Problem::new(&plant);
        problem.supervisor_blind = if is_blind { hidden } else { Vec::new() };
        let mut stepper = Stepper::new(&problem, &limits).unwrap().unwrap();
        for event in events(&plant, if is_blind { "a b a a b" } else { "h a b a a b" }) {
            assert_eq!(stepper.step(event, &limits).unwrap(), Step::Taken);
        }
    }
}

#[test]
fn a_step_that_reaches_a_limit_can_be_tried_again() {
    let plant = shift(20);
    let problem = Problem::new(&plant);
    let [mut hurried, mut patient] = [(); 2].map(|()| Stepper::new(&problem, &unlimited()).unwrap().unwrap());
    let limits = up_to(2);
    let mut stops = 0;
    for event in events(&plant, "h b b b a b b b b a") {
        if hurried.step(event, &limits).is_err() {
            assert_eq!(hurried.decision(), patient.decision());
            hurried.step(event, &unlimited()).unwrap();
            stops += 1;
        }
        patient.step(event, &unlimited()).unwrap();
        assert_eq!(hurried.decision(), patient.decision());
    }
    assert!(stops > 0);
}

#[test]
fn other_settings_are_refused() {
    let plant = shift(5);
    let mut problem = Problem::new(&plant);
    problem.adversaries[0].aware = false;
    assert!(matches!(Stepper::new(&problem, &unlimited()), Err(Error::Unsupported(_))));
}
