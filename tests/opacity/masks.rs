//! An adversary that sees several events as one: both engines against the definitions, on plants without cycles.

use fastrand::Rng;
use subobserver::answer::Finding;
use subobserver::opacity::{Mask, Problem, Secret};
use subobserver::{Automaton, Context, Engine, Notion, Request, StateId, Task, Warning};

use crate::definitions::{Run, all_behaviours, follow, is_safe, leaks, runs};
use crate::plants::*;

/// The events that look alike. `u` is hidden, and stays so.
const MASKS: [&str; 4] = ["a b", "b c", "a b c", "a c u"];
/// The numbers that [`random_secret`] has for the notions that both engines cover.
const SHARED_NOTIONS: [usize; 6] = [0, 1, 3, 4, 5, 6];

/// Hands `test` each problem by ids, and by names with each engine.
fn for_random_problems(count: u64, mut test: impl FnMut(&Problem, &[Run], Request, &Context, &str)) {
    for seed in 0..count {
        let rng = &mut Rng::with_seed(seed);
        let shape = Shape { most_states: 7, nondeterministic: rng.u8(..3) == 0, acyclic: true, padding: 0 };
        let plant = random_plant(rng, shape);
        let Some(all) = runs(&plant, 60, |_| true) else { continue };
        let (mut problem, alike) = (Problem::new(&plant), rng.choice(MASKS).unwrap());
        let notion = rng.choice(SHARED_NOTIONS).unwrap();
        problem.adversaries[0].secrets = vec![random_secret(rng, &plant, notion)];
        problem.adversaries[0].masks = vec![Mask::new("m", events(&plant, alike))];
        problem.nonblocking = rng.u8(..4) == 0;

        let mut request = by_name(&problem);
        request.terms.sees_as.insert("m".into(), vec![alike.replace(' ', ",")]);
        for engine in [Engine::Explicit, Engine::Symbolic] {
            let mut context = Context::new(|_: &Warning| {});
            context.engine = engine;
            test(&problem, &all, request.clone(), &context, &format!("seed {seed}, {engine:?}"));
        }
    }
}

fn by_name(problem: &Problem) -> Request {
    let mut request = Request::new(Task::Verify, [problem.plant.clone()]);
    let (terms, secret) = (&mut request.terms, &problem.adversaries[0].secrets[0]);
    let names =
        |states: &Vec<StateId>| states.iter().map(|&state| problem.plant.state_name(state).into()).collect();
    let (notion, k, states) = match secret {
        Secret::CurrentState(states) => (Notion::CurrentState, None, Some(states)),
        Secret::InitialState(states) => (Notion::InitialState, None, Some(states)),
        Secret::KStep(states, k) => (Notion::KStep, Some(*k), Some(states)),
        Secret::StrongKStep(states, k) => (Notion::StrongKStep, Some(*k), Some(states)),
        Secret::StrongInfiniteStep(states) => (Notion::StrongInfiniteStep, None, Some(states)),
        Secret::Language { secret, public } => {
            terms.secret_language = Some(Automaton::clone(secret).into());
            terms.public_language = public.as_deref().map(|public| public.clone().into());
            (Notion::Language, None, None)
        }
        _ => unreachable!(),
    };
    (terms.notion, terms.k, terms.nonblocking) = (Some(notion), k, problem.nonblocking);
    terms.secret = states.map(|states| names(&states.secret));
    terms.public = states.and_then(|states| states.public.as_ref().map(names));
    request
}

#[test]
fn a_leak_is_a_shortest_observation_that_reveals_the_secret() {
    let (mut through_the_mask, mut saved_by_the_mask) = (0, 0);
    for_random_problems(1500, |problem, all, request, context, case| {
        let (adversary, plant) = (&problem.adversaries[0], problem.plant);
        let name = |event| match adversary.masks[0].events.contains(&event) {
            true => "m".into(),
            false => plant.event(event).name.clone(),
        };
        let revealing = leaks(adversary, &adversary.secrets[0], all, all);
        let revealing: Vec<Vec<String>> =
            revealing.into_iter().map(|seen| seen.into_iter().map(name).collect()).collect();

        let Finding::Verdict(verdict) = request.answer(context).unwrap().finding else { panic!("{case}") };
        assert_eq!(
            verdict.leak.as_ref().map(|leak| leak.observation.len()),
            revealing.iter().map(Vec::len).min(),
            "{case}"
        );
        if let Some(leak) = verdict.leak {
            assert!(revealing.contains(&leak.observation), "{case}");
            through_the_mask += usize::from(leak.observation.contains(&"m".into()));
        } else {
            let mut sharper = adversary.clone();
            sharper.masks.clear();
            saved_by_the_mask += usize::from(!leaks(&sharper, &sharper.secrets[0], all, all).is_empty());
        }
    });
    assert!(through_the_mask > 200 && saved_by_the_mask > 50, "{through_the_mask}, {saved_by_the_mask}");
}

#[test]
fn the_supervisor_allows_what_any_safe_one_does() {
    let (mut restrictive, mut impossible) = (0, 0);
    for_random_problems(1200, |problem, all, mut request, context, case| {
        let Some(behaviours) = all_behaviours(problem, all, 9) else { return };
        let safe = behaviours.into_iter().filter(|actual| is_safe(problem, actual, all));
        let largest = safe.max_by_key(Vec::len);

        (request.task, request.forms.models) = (Task::Synthesize, true);
        let supervisor = request.answer(context).unwrap().models.pop().map(|model| model.component.automaton);
        let allowed = supervisor
            .map(|ours| Vec::from_iter(all.iter().filter(|run| follow(&ours, run).is_some()).cloned()));
        assert_eq!(allowed, largest, "{case}");
        restrictive += usize::from(allowed.as_ref().is_some_and(|allowed| allowed.len() < all.len()));
        impossible += usize::from(allowed.is_none());
    });
    assert!(restrictive > 150 && impossible > 200, "{restrictive} restrictive, {impossible} impossible");
}
