//! The cheapest repairs against trying every set of changes.

use std::collections::BTreeSet;

use fastrand::Rng;
use subobserver::answer::{Finding, Repairs};
use subobserver::opacity::{Mask, Options, Problem, Secret, synthesize, verify};
use subobserver::{Automaton, Context, ErrorKind, EventId, Notion, Request, StateId, Task, Warning};

use crate::plants::{NOTIONS, Shape, plant, random_plant, random_problem, some, unlimited};

/// The events that are hidden, and those that are made controllable.
type Repair = [BTreeSet<String>; 2];

fn names(plant: &Automaton, events: &[EventId]) -> Vec<String> {
    events.iter().map(|&event| plant.event(event).name.clone()).collect()
}

/// `problem` by name. Its forbidden states are left out.
fn request(problem: &Problem) -> Request {
    let (plant, adversary) = (problem.plant, &problem.adversaries[0]);
    let name = |state| plant.state_name(state).into_owned();
    let states = |states: &Vec<StateId>| states.iter().copied().map(name).collect::<Vec<_>>();
    let pairs =
        |pairs: &Vec<(StateId, StateId)>| pairs.iter().map(|&pair| <[_; 2]>::from(pair).map(name)).collect();
    let mut request = Request::new(Task::Repair, [plant.clone()]);
    let terms = &mut request.terms;
    (terms.hidden, terms.unaware) = (Some(names(plant, &adversary.hidden)), Some(!adversary.aware));
    terms.sees_as.extend(adversary.masks.iter().map(|mask| (mask.name.clone(), names(plant, &mask.events))));
    terms.supervisor_blind = Some(names(plant, &problem.supervisor_blind));
    terms.spec = problem.specifications.iter().cloned().map(Into::into).collect();
    terms.nonblocking = problem.nonblocking;
    let secret = &adversary.secrets[0];
    terms.secret = secret.states().map(|given| states(&given.secret));
    terms.public = secret.states().and_then(|given| given.public.as_ref().map(states));
    (terms.notion, terms.k) = match secret {
        Secret::CurrentState(_) => (Some(Notion::CurrentState), None),
        Secret::InitialState(_) => (Some(Notion::InitialState), None),
        &Secret::KStep(_, k) => (Some(Notion::KStep), Some(k)),
        &Secret::StrongKStep(_, k) => (Some(Notion::StrongKStep), Some(k)),
        Secret::InfiniteStep(_) => (Some(Notion::InfiniteStep), None),
        Secret::StrongInfiniteStep(_) => (Some(Notion::StrongInfiniteStep), None),
        Secret::InitialFinal { secret, public } => {
            (terms.secret_pairs, terms.public_pairs) = (Some(pairs(secret)), public.as_ref().map(pairs));
            (None, None)
        }
        Secret::Language { secret, public } => {
            terms.secret_language = Some(Automaton::clone(secret).into());
            terms.public_language = public.as_deref().cloned().map(Into::into);
            (None, None)
        }
        other => unreachable!("{other:?}"),
    };
    request
}

fn repairs(request: &Request) -> Repairs {
    match request.answer(&Context::new(|_: &Warning| {})).unwrap().finding {
        Finding::Repairs(repairs) => *repairs,
        other => unreachable!("{other:?}"),
    }
}

fn subsets<T: Clone>(items: &[T]) -> impl Iterator<Item = Vec<T>> {
    let members = move |set: usize| (0..items.len()).filter(move |at| set >> at & 1 == 1);
    (0..1 << items.len()).map(move |set| members(set).map(|at| items[at].clone()).collect())
}

/// Gives how many of the problems needed a change, and how many had no repair.
fn compare(seed: u64, rounds: usize, may_control: bool) -> [usize; 2] {
    let (mut rng, mut counts) = (Rng::with_seed(seed), [0; 2]);
    for round in 0..rounds {
        let shape = Shape { most_states: 6, nondeterministic: rng.bool(), acyclic: may_control, padding: 0 };
        let mut plant = random_plant(&mut rng, shape);
        some(&mut rng, plant.events(), 0.6)
            .into_iter()
            .for_each(|event| plant.set_controllable(event, false));
        let mut problem = random_problem(&mut rng, &plant, round % NOTIONS);
        problem.forbidden.clear();
        // A supervisor that sees all that it may come to control leaves nothing undecided.
        let controllable =
            some(&mut rng, plant.events().filter(|&event| !plant.event(event).controllable), 0.6);
        problem
            .supervisor_blind
            .retain(|event| !plant.event(*event).controllable && !controllable.contains(event));
        let adversary = &mut problem.adversaries[0];
        adversary.hidden = some(&mut rng, plant.events(), 0.15);
        let mut groups: Vec<_> = plant
            .events()
            .filter(|event| !adversary.hidden.contains(event))
            .map(|event| vec![event])
            .collect();
        if groups.len() > 1 && rng.u8(..3) == 0 {
            let mask: Vec<_> = groups.drain(..2).flatten().collect();
            adversary.masks.push(Mask::new("mask", mask.clone()));
            groups.push(mask);
        }
        let (groups, costs) = (some(&mut rng, groups, 0.8), [(); 5].map(|()| rng.u32(1..4)));

        let mut request = request(&problem);
        request.repairs.may_hide = Some(names(&plant, &groups.concat()));
        request.repairs.may_control = may_control.then(|| names(&plant, &controllable));
        request.repairs.costs =
            plant.events().map(|event| (plant.event(event).name.clone(), costs[event.index()])).collect();

        let mut working: Vec<(u64, Repair)> = Vec::new();
        for hide in subsets(&groups).map(|groups| groups.concat()) {
            for control in subsets(if may_control { &controllable } else { &[] }) {
                let (mut changed, mut problem) = (plant.clone(), problem.clone());
                control.iter().for_each(|&event| changed.set_controllable(event, true));
                problem.plant = &changed;
                problem.adversaries[0].hidden.extend(&hide);
                let works = match may_control {
                    true => synthesize(&problem, &Options::default(), &unlimited()).unwrap().is_some(),
                    false => verify(&problem, None, &unlimited()).unwrap().is_opaque(),
                };
                let cost = hide.iter().chain(&control).map(|event| u64::from(costs[event.index()])).sum();
                working.extend(works.then(|| {
                    (cost, [&hide, &control].map(|events| names(&plant, events).into_iter().collect()))
                }));
            }
        }
        let least = working.iter().map(|&(cost, _)| cost).min();
        let cheapest: BTreeSet<Repair> =
            working.into_iter().filter(|&(cost, _)| Some(cost) == least).map(|(_, repair)| repair).collect();

        let found = repairs(&request);
        assert_eq!((found.exists, found.cost, found.proven), (least.is_some(), least, true), "round {round}");
        let listed: BTreeSet<Repair> = found
            .repairs
            .into_iter()
            .map(|repair| [repair.hide, repair.control].map(BTreeSet::from_iter))
            .collect();
        assert!(listed.is_subset(&cheapest) && listed.len() == cheapest.len().min(3), "round {round}");
        counts[0] += usize::from(least > Some(0));
        counts[1] += usize::from(least.is_none());
    }
    counts
}

#[test]
fn the_cheapest_events_to_hide_under_every_notion() {
    let counts = compare(31, 1200, false);
    assert!(counts.iter().all(|&count| count > 100), "{counts:?}");
}

#[test]
fn the_cheapest_way_to_a_supervisor_under_every_notion() {
    let counts = compare(32, 500, true);
    assert!(counts.iter().all(|&count| count > 40), "{counts:?}");
}

/// Hiding `d` gives cover. Once `b` is hidden too, `c` comes within two steps of the secret.
#[test]
fn a_repair_is_found_though_hiding_everything_leaks() {
    let plant = plant("0 x 1*, 1 y 2, 2 b 3, 3 c 4, 0 d 5, 5 x 6, 6 y 7, 7 b 8");
    for notion in [Notion::KStep, Notion::StrongKStep] {
        let mut request = Request::new(Task::Repair, [plant.clone()]);
        (request.terms.notion, request.terms.k) = (Some(notion), Some(2));
        request.repairs.may_hide = Some(vec!["b,d".into()]);
        assert_eq!(repairs(&request).repairs[0].hide, ["d"]);
        request.terms.hidden = Some(vec!["b,d".into()]);
        assert!(!repairs(&request).exists);
    }
}

#[test]
fn nothing_is_claimed_where_synthesis_is_undecided() {
    let mut request = Request::new(Task::Repair, [plant("0 a 1*")]);
    (request.terms.notion, request.solver.max_rounds) = (Some(Notion::InfiniteStep), 0);
    request.repairs.may_control = Some(Vec::new());
    let found = repairs(&request);
    assert_eq!((found.cost, found.proven), (Some(1), false));
    request.repairs.may_hide = Some(Vec::new());
    assert_eq!(request.answer(&Context::new(|_: &Warning| {})).unwrap_err().kind(), ErrorKind::NoAnswer);
}
