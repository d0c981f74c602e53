//! Online control of a plant that loses transitions, against a fresh solution from that point.

use fastrand::Rng;
use subobserver::answer::{Decision, Finding, Status};
use subobserver::opacity::{Options, Problem, Secret, SecretStates, synthesize};
use subobserver::{
    Answer, Automaton, Builder, Context, Notion, Request, Solution, StateId, Task, Transition, Warning,
};

use crate::plants::*;

fn names(plant: &Automaton, states: &[StateId]) -> Vec<String> {
    states.iter().map(|&state| plant.state_name(state).into_owned()).collect()
}

fn decision(answer: Answer) -> Option<Decision> {
    if let Finding::Decision(decision) = answer.finding { Some(*decision) } else { None }
}

fn start(request: &Request) -> Option<(Decision, Solution)> {
    let (answer, run) = request.solve(&Context::new(|_: &Warning| {})).unwrap();
    Some((decision(answer)?, run))
}

fn tell(run: &mut Solution, line: &str) -> Option<Decision> {
    decision(run.step(line, &unlimited()).unwrap().unwrap())
}

fn as_change(plant: &Automaton, Transition { source, event, target }: Transition) -> String {
    let event = event.map_or("ε", |event| &plant.event(event).name);
    format!("gone: {} -{event}-> {}", plant.state_name(source), plant.state_name(target))
}

/// `plant` without what is `gone`. From a new initial state, the hidden event `enter N` leads to the Nth of `starts`.
fn restarted(plant: &Automaton, gone: &[Transition], starts: &[Vec<StateId>]) -> Automaton {
    let mut builder = Builder::with_alphabet_of(plant);
    for state in plant.states() {
        builder.state(&plant.state_name(state));
        builder.set_marked(state, plant.is_marked(state));
    }
    for found in plant.transitions().filter(|found| !gone.contains(found)) {
        builder.transition(found.source, found.event, found.target);
    }
    let root = builder.state("root");
    builder.set_initial(root, true);
    builder.set_marked(root, true);
    for (number, states) in starts.iter().enumerate() {
        let event = builder.event(&format!("enter {number}"));
        builder.set_controllable(event, true);
        builder.set_observable(event, false);
        states.iter().for_each(|&state| _ = builder.transition(root, Some(event), state));
    }
    builder.build()
}

fn after(supervisor: &Automaton, state: StateId, event: &str) -> Option<StateId> {
    let event = supervisor.find_event(event);
    supervisor.transitions_from(state).find(|found| found.event == event).map(|found| found.target)
}

#[test]
fn control_after_a_change_is_that_of_a_fresh_solution_from_there() {
    let (mut changes, mut lost, mut stricter, mut freer) = (0, 0, 0, 0);
    for seed in 0..1200 {
        let rng = &mut Rng::with_seed(seed);
        let plant =
            random_plant(rng, Shape { most_states: 7, nondeterministic: seed % 3 == 0, ..Shape::default() });
        let (secret, nonblocking) = (some(rng, plant.states().skip(1), 0.35), rng.u8(..4) == 0);
        let public: Vec<_> = plant.states().filter(|state| !secret.contains(state)).collect();
        let mut request = Request::new(Task::Control, [plant.clone()]);
        (request.terms.secret, request.terms.nonblocking) = (Some(names(&plant, &secret)), nonblocking);
        let Some((mut now, mut run)) = start(&request) else { continue };

        // Each change starts from the sets of states that the supervisor may hold possible, and from its own.
        let (mut starts, mut own, mut gone) = (vec![Vec::from_iter(plant.initial_states())], 0, Vec::new());
        for round in 0..4 {
            let changed = restarted(&plant, &gone, &starts);
            let mut problem = Problem::new(&changed);
            let mut states = SecretStates::new(secret.clone());
            states.public = Some(public.clone());
            (problem.adversaries[0].secrets, problem.nonblocking) =
                (vec![Secret::CurrentState(states)], nonblocking);
            let fresh = synthesize(&problem, &Options::default(), &unlimited()).unwrap().unwrap();
            let automaton = fresh.automaton(&unlimited()).unwrap();
            let entered =
                after(&automaton, automaton.initial_states().next().unwrap(), &format!("enter {own}"));
            if let Some(&transition) = gone.last().filter(|_| round > 0) {
                let reply = tell(&mut run, &as_change(&plant, transition));
                assert_eq!(reply.is_some(), entered.is_some(), "seed {seed}");
                let Some(reply) = reply else {
                    assert!(tell(&mut run, "a").is_none(), "seed {seed}");
                    lost += 1;
                    break;
                };
                assert_eq!(reply.status, Status::Changed, "seed {seed}");
                stricter += usize::from(reply.disabled.iter().any(|event| !now.disabled.contains(event)));
                freer += usize::from(reply.estimate.iter().any(|state| !now.estimate.contains(state)));
                (now, changes) = (reply, changes + 1);
            }

            let (mut state, mut observation) = (entered.unwrap(), Vec::new());
            for step in (0..=rng.u8(..4)).rev() {
                let mut expected = fresh.decision(state);
                expected.estimate.retain(|&state| changed.state_name(state) != "root");
                let disabled: Vec<_> =
                    expected.disabled.iter().map(|&event| changed.event(event).name.clone()).collect();
                assert_eq!(
                    [&now.plant, &now.estimate, &now.disabled],
                    [&names(&plant, &expected.plant_states), &names(&plant, &expected.estimate), &disabled],
                    "seed {seed}"
                );
                let Some(found) = rng.choice(automaton.transitions_from(state)).filter(|_| step > 0) else {
                    break;
                };
                let event = found.event.unwrap();
                observation.extend(changed.event(event).observable.then_some(event));
                (now, state) = (tell(&mut run, &changed.event(event).name).unwrap(), found.target);
            }

            let mut alike = vec![(automaton.initial_states().next().unwrap(), 0)];
            for next in 0.. {
                let Some(&(source, count)) = alike.get(next) else { break };
                for found in automaton.transitions_from(source) {
                    let is_seen = changed.event(found.event.unwrap()).observable;
                    let pair = (found.target, count + usize::from(is_seen));
                    if (!is_seen || observation.get(count) == found.event.as_ref()) && !alike.contains(&pair)
                    {
                        alike.push(pair);
                    }
                }
            }
            let alike: Vec<_> = alike[1..]
                .iter()
                .filter(|(_, count)| *count == observation.len())
                .map(|&(state, _)| state)
                .collect();
            starts = alike.iter().map(|&state| fresh.decision(state).plant_states).collect();
            own = alike.iter().position(|&other| other == state).unwrap();
            let Some(transition) = rng.choice(plant.transitions()) else { break };
            gone.push(transition);
        }
    }
    assert!(changes > 1400 && lost > 20 && stricter > 10 && freer > 1, "{changes} {lost} {stricter} {freer}");
}

/// `plant` in two copies. A run is in the second, whose names end in `'`, once it has met a `secret` state.
fn remembering(plant: &Automaton, secret: &[StateId]) -> Automaton {
    let mut builder = Builder::with_alphabet_of(plant);
    let name = |state, has_met: bool| {
        format!("{}{}", plant.state_name(state), if has_met || secret.contains(&state) { "'" } else { "" })
    };
    for state in plant.initial_states() {
        let start = builder.state(&name(state, false));
        builder.set_initial(start, true);
    }
    for (found, has_met) in plant.transitions().flat_map(|found| [(found, false), (found, true)]) {
        let has_met = has_met || secret.contains(&found.source);
        let [source, target] = [found.source, found.target].map(|state| builder.state(&name(state, has_met)));
        builder.transition(source, found.event, target);
    }
    builder.build()
}

#[test]
fn what_the_adversary_has_learnt_of_the_past_outlasts_a_change() {
    let (mut disabled, mut lost) = (0, 0);
    for seed in 0..1500 {
        let rng = &mut Rng::with_seed(seed);
        let plant =
            random_plant(rng, Shape { most_states: 7, nondeterministic: seed % 3 == 0, ..Shape::default() });
        let secret = some(rng, plant.states().skip(1), 0.3);
        let Some(_) = plant.transitions().next() else { continue };
        let mut ever = Request::new(Task::Control, [plant.clone()]);
        (ever.terms.secret, ever.terms.notion) =
            (Some(names(&plant, &secret)), Some(Notion::StrongInfiniteStep));
        let mut currently = Request::new(Task::Control, [remembering(&plant, &secret)]);
        currently.terms.secret = Some(vec!["*'".into()]);
        let Some(((_, mut ever), (_, mut currently))) = start(&ever).zip(start(&currently)) else { continue };
        for _ in 0..12 {
            let Transition { source, event, .. } = rng.choice(plant.transitions()).unwrap();
            let event = event.map_or("ε", |event| &plant.event(event).name);
            let line = if rng.u8(..4) == 0 {
                format!("gone: {}* -{event}->", plant.state_name(source))
            } else {
                event.into()
            };
            let [ours, theirs] = [&mut ever, &mut currently]
                .map(|run| tell(run, &line).map(|reply| (reply.status, reply.disabled)));
            assert_eq!(ours, theirs, "seed {seed}");
            let Some((_, events)) = ours else {
                lost += 1;
                break;
            };
            disabled += events.len();
        }
    }
    assert!(disabled > 1000 && lost > 5, "{disabled} {lost}");
}
