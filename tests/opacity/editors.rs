//! Editors against exhaustive search, and the check of editors against the definitions.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use subobserver::files::{Document, Outputs};
use subobserver::opacity::{Problem, verify};
use subobserver::{Automaton, Context, ErrorKind, Request, StateId, Task, Warning};

use crate::plants::{Shape, random_plant, some, unlimited};

type Estimate = BTreeSet<StateId>;
type Word = Vec<String>;

#[derive(Clone, Serialize, Deserialize)]
struct Reply {
    emit: Word,
    next: usize,
}

type Editor = Vec<BTreeMap<String, Reply>>;

/// A plant whose marked states are secret, and the rules for its editor.
struct Case {
    plant: Automaton,
    /// Whether `c` is seen as `b`.
    has_mask: bool,
    /// Those that are neither secret nor give cover.
    neutral: Vec<StateId>,
    insertable: Word,
    erasable: Word,
    replacements: Vec<[String; 2]>,
    max_insertions: Option<u32>,
    near: Option<Vec<(StateId, StateId)>>,
}

impl Case {
    fn random(rng: &mut Rng, acyclic: bool) -> Self {
        let shape = Shape { most_states: 7, nondeterministic: rng.bool(), acyclic, padding: 0 };
        // Most plants are opaque, or leak before an editor could act.
        let is_worth_editing = |plant: &Automaton| {
            let leaks = verify(&Problem::new(plant), None, &unlimited()).unwrap().leaks;
            leaks.iter().any(|leak| !leak.observation.is_empty())
        };
        let plant = std::iter::repeat_with(|| random_plant(rng, shape)).find(is_worth_editing).unwrap();
        let has_mask = rng.u8(..5) == 0;
        let names = || observations(has_mask).into_iter();
        let pairs = names().flat_map(|original| names().map(move |other| [original.clone(), other]));
        let states = plant.states().flat_map(|truth| plant.states().map(move |reported| (truth, reported)));
        let first = plant.states().next().unwrap();
        let share = if rng.u8(..5) == 0 { 0.3 } else { 0.0 };
        Self {
            neutral: some(rng, plant.states().filter(|&state| !plant.is_marked(state)), share),
            insertable: some(rng, names(), 0.8),
            erasable: some(rng, names(), 0.25),
            replacements: some(rng, pairs, 0.15),
            max_insertions: rng.bool().then(|| rng.u32(..3)),
            near: (rng.u8(..3) == 0).then(|| [some(rng, states, 0.6), vec![(first, first)]].concat()),
            has_mask,
            plant,
        }
    }

    fn request(&self, task: Task, aware: bool) -> Request {
        let name = |state| self.plant.state_name(state).into_owned();
        let mut request = Request::new(task, [self.plant.clone()]);
        request.terms.unaware = Some(!aware);
        request.terms.sees_as.extend(self.has_mask.then(|| ("b".into(), vec!["b,c".into()])));
        let public = self.plant.states().filter(|&state| self.covers(state));
        request.terms.public = (!self.neutral.is_empty()).then(|| public.map(name).collect());
        let edits = &mut request.edits;
        (edits.may_insert, edits.may_erase) = (Some(self.insertable.clone()), self.erasable.clone());
        (edits.may_replace, edits.max_insertions) = (self.replacements.clone(), self.max_insertions);
        let line = |&(truth, reported): &(StateId, StateId)| format!("{},{}\n", name(truth), name(reported));
        edits.near = self.near.as_ref().map(|pairs| Document::Text(pairs.iter().map(line).collect()));
        request
    }

    /// The editor as it is written, or else the exit status.
    fn synthesize(&self, aware: bool) -> Result<Editor, u8> {
        let folder = tempfile::tempdir().unwrap();
        let (mut request, path) = (self.request(Task::Edit, aware), folder.path().join("editor.json"));
        request.forms.files = Outputs::new([&path]).into();
        match request.answer(&quiet()) {
            Ok(answer) if answer.is_yes() => {
                let mut file: Value = serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap();
                Ok(serde_json::from_value(file["states"].take()).unwrap())
            }
            Ok(_) => Err(1),
            Err(error) => {
                assert!(
                    error.kind() == ErrorKind::NoAnswer && error.to_string().contains("not proven"),
                    "{error}"
                );
                Err(3)
            }
        }
    }

    fn covers(&self, state: StateId) -> bool {
        !self.plant.is_marked(state) && !self.neutral.contains(&state)
    }

    fn reveals(&self, estimate: &Estimate) -> bool {
        estimate.iter().any(|&state| self.plant.is_marked(state))
            && !estimate.iter().any(|&state| self.covers(state))
    }

    /// The moves from `state`, each with what is seen of it.
    fn moves(&self, state: StateId) -> impl Iterator<Item = (Option<&str>, StateId)> {
        self.plant.transitions_from(state).map(|found| {
            let event = found.event.map(|event| self.plant.event(event)).filter(|event| event.observable);
            (
                event.map(|event| if self.has_mask && event.name == "c" { "b" } else { &event.name }),
                found.target,
            )
        })
    }

    fn closure(&self, mut states: Estimate) -> Estimate {
        for _ in self.plant.states() {
            let moves: Vec<_> = states.iter().flat_map(|&state| self.moves(state)).collect();
            states.extend(moves.iter().filter(|(seen, _)| seen.is_none()).map(|&(_, target)| target));
        }
        states
    }

    fn start(&self) -> Estimate {
        self.closure(self.plant.initial_states().collect())
    }

    fn after(&self, estimate: &Estimate, observation: &str) -> Estimate {
        let moves = estimate.iter().flat_map(|&state| self.moves(state));
        self.closure(moves.filter(|&(seen, _)| seen == Some(observation)).map(|(_, target)| target).collect())
    }

    fn is_near(&self, truth: StateId, shown: &Estimate) -> bool {
        let is_listed =
            |pairs: &Vec<_>| shown.iter().any(|&other| other == truth || pairs.contains(&(truth, other)));
        self.near.as_ref().is_none_or(is_listed)
    }

    fn endings(&self, observation: &str) -> Vec<Word> {
        let replacements = self.replacements.iter().filter(|[original, _]| original == observation);
        let erasure = self.erasable.iter().any(|event| event == observation).then(Vec::new);
        replacements
            .map(|[_, other]| vec![other.clone()])
            .chain([vec![observation.into()]])
            .chain(erasure)
            .collect()
    }

    fn permits(&self, observation: &str, word: &[String]) -> bool {
        let mut insertions =
            self.endings(observation).into_iter().filter_map(|ending| word.strip_suffix(&ending[..]));
        insertions.any(|inserted| {
            inserted.len() <= self.max_insertions.map_or(usize::MAX, |most| most as usize)
                && inserted.iter().all(|event| self.insertable.contains(event))
        })
    }

    /// Whether a privately safe editor exists: all pairs of estimates are struck off until each that is left has,
    /// among all answers to each observation, one that leads to another.
    fn has_private_editor(&self) -> bool {
        let names = observations(self.has_mask);
        let (mut estimates, mut next) = (vec![self.start()], BTreeMap::new());
        let mut at = 0;
        while at < estimates.len() {
            for name in &names {
                let target = self.after(&estimates[at], name);
                if !target.is_empty() {
                    estimates.extend((!estimates.contains(&target)).then(|| target.clone()));
                    next.insert(
                        (at, name.clone()),
                        estimates.iter().position(|other| *other == target).unwrap(),
                    );
                }
            }
            at += 1;
        }
        let show = |at: usize, name: &String| {
            next.get(&(at, name.clone())).copied().filter(|&target| !self.reveals(&estimates[target]))
        };
        let answers = |shown: usize, name: &String| -> Vec<usize> {
            let mut reached = BTreeSet::from([shown]);
            for _ in 0..self.max_insertions.map_or(estimates.len(), |most| most as usize) {
                let insert = |&at: &usize| self.insertable.iter().filter_map(move |event| show(at, event));
                reached.extend(reached.iter().flat_map(insert).collect::<Vec<_>>());
            }
            let ends = |ending: Word| reached.iter().filter_map(move |&at| ending.iter().try_fold(at, show));
            self.endings(name).into_iter().flat_map(ends).collect()
        };
        let answers: BTreeMap<_, _> = (0..estimates.len())
            .flat_map(|shown| names.iter().map(move |name| (shown, name)))
            .map(|(shown, name)| ((shown, name), answers(shown, name)))
            .collect();
        let all =
            (0..estimates.len()).flat_map(|truth| (0..estimates.len()).map(move |shown| (truth, shown)));
        let mut pairs: BTreeSet<_> = all
            .filter(|&(_, shown)| !self.reveals(&estimates[shown]))
            .filter(|&(truth, shown)| {
                estimates[truth].iter().all(|&state| self.is_near(state, &estimates[shown]))
            })
            .collect();
        loop {
            let before = pairs.clone();
            pairs.retain(|&(truth, shown)| {
                names.iter().all(|name| {
                    let is_answered = |&truth: &usize| {
                        answers[&(shown, name)].iter().any(|&end| before.contains(&(truth, end)))
                    };
                    next.get(&(truth, name.clone())).is_none_or(is_answered)
                })
            });
            if pairs == before {
                return pairs.contains(&(0, 0));
            }
        }
    }

    /// What is wrong with `editor`, by going through every run of a plant that has no cycle.
    fn faults(&self, editor: &Editor) -> BTreeSet<&'static str> {
        let mut faults = BTreeSet::new();
        // For each output, the states that an adversary who knows the editor holds possible.
        let mut possible = BTreeMap::<Word, Estimate>::new();
        let mut runs: Vec<_> = self.plant.initial_states().map(|state| (state, 0, Word::new())).collect();
        let believed = |output: &[String]| {
            output.iter().fold(self.start(), |estimate, name| self.after(&estimate, name))
        };
        while let Some((state, memory, output)) = runs.pop() {
            possible.entry(output.clone()).or_default().insert(state);
            let belief = believed(&output);
            faults.extend((!belief.is_empty() && !self.is_near(state, &belief)).then_some("too-far"));
            for (seen, target) in self.moves(state) {
                match seen.map(|seen| (seen, editor[memory].get(seen))) {
                    None => runs.push((target, memory, output.clone())),
                    Some((_, None)) => _ = faults.insert("unanswered"),
                    Some((seen, Some(Reply { emit, next }))) => {
                        faults.extend((!self.permits(seen, emit)).then_some("forbidden"));
                        for length in 1..emit.len() {
                            possible.entry([&output, &emit[..length]].concat()).or_default().insert(target);
                        }
                        runs.push((target, *next, [&output[..], emit].concat()));
                    }
                }
            }
        }
        for (output, states) in &possible {
            let belief = believed(output);
            faults.extend(belief.is_empty().then_some("implausible"));
            faults.extend(self.reveals(&belief).then_some("private leak"));
            faults.extend((self.reveals(states) && !faults.contains("unanswered")).then_some("public leak"));
        }
        faults
    }
}

fn observations(has_mask: bool) -> Word {
    ["a", "b", "c"][..if has_mask { 2 } else { 3 }].iter().map(|&name| name.into()).collect()
}

fn quiet() -> Context {
    Context::new(|_: &Warning| {})
}

#[test]
fn an_editor_exists_exactly_where_exhaustive_search_finds_one() {
    let (mut rng, mut outcomes) = (Rng::with_seed(25), BTreeMap::<_, usize>::new());
    for round in 0..1000 {
        let case = Case::random(&mut rng, round % 3 == 0);
        let (exists, unaware, aware) =
            (case.has_private_editor(), case.synthesize(false), case.synthesize(true));
        assert_eq!(unaware.as_ref().err(), (!exists).then_some(&1), "round {round}");
        assert_eq!(aware.as_ref().err() == Some(&1), !exists, "round {round}");
        let edits =
            |editor: Editor| editor.iter().flatten().any(|(event, reply)| reply.emit != [event.clone()]);
        *outcomes.entry(aware.map(edits)).or_default() += 1;
    }
    assert!(outcomes[&Ok(true)] > 100 && outcomes[&Err(1)] > 100 && outcomes[&Err(3)] > 3, "{outcomes:?}");
}

#[test]
fn free_insertion_is_always_decided() {
    let (mut rng, mut found) = (Rng::with_seed(26), 0);
    for round in 0..600 {
        let case = Case::random(&mut rng, false);
        let (neutral, erasable, replacements, max_insertions, near) = Default::default();
        let insertable = observations(case.has_mask);
        let case = Case { neutral, insertable, erasable, replacements, max_insertions, near, ..case };
        let exists = case.has_private_editor();
        assert_eq!(case.synthesize(true).err(), (!exists).then_some(1), "round {round}");
        found += usize::from(exists);
    }
    assert!(found > 100, "{found}");
}

#[test]
fn the_check_agrees_with_the_definitions_on_sound_and_spoilt_editors() {
    let (mut rng, mut seen) = (Rng::with_seed(27), BTreeMap::<_, usize>::new());
    for round in 0..1200 {
        let (case, aware) = (Case::random(&mut rng, true), rng.bool());
        let Ok(mut editor) = case.synthesize(aware) else { continue };
        assert!(case.faults(&editor).iter().all(|&fault| fault == "public leak" && !aware), "round {round}");
        for _ in 0..4 {
            let faults = case.faults(&editor);
            let mut request = case.request(Task::Verify, aware);
            let file = json!({ "format": "subobserver-editor", "version": 1, "states": editor });
            request.editor = Some(Document::Text(file.to_string()));
            let answer = request.answer(&quiet()).unwrap();
            let verdict = serde_json::to_value(&answer).unwrap();

            let kinds =
                verdict["faults"].as_array().unwrap().iter().map(|fault| fault["kind"].as_str().unwrap());
            let expected = faults.iter().copied().filter(|fault| !fault.ends_with("leak"));
            assert_eq!(kinds.collect::<BTreeSet<_>>(), expected.collect(), "round {round}");
            let is_private =
                ["unanswered", "implausible", "private leak"].iter().all(|fault| !faults.contains(fault));
            let is_public = (!faults.contains("unanswered")).then(|| !faults.contains("public leak"));
            assert_eq!(
                (&verdict["privately_safe"], &verdict["publicly_safe"]),
                (&json!(is_private), &json!(is_public))
            );
            assert_eq!(verdict["opaque"], is_private && (!aware || is_public == Some(true)), "round {round}");
            assert_eq!(
                answer.is_yes(),
                faults.iter().all(|&fault| fault == "public leak" && !aware),
                "round {round}"
            );
            faults.into_iter().for_each(|fault| *seen.entry(fault).or_default() += 1);
            spoil(&mut rng, &mut editor, &observations(case.has_mask));
        }
    }
    assert!(seen.len() == 6 && seen.values().all(|&count| count >= 10), "{seen:?}");
}

/// Removes, redirects or rewrites one reply.
fn spoil(rng: &mut Rng, editor: &mut Editor, names: &[String]) {
    let states = editor.len();
    let row = &mut editor[rng.usize(..states)];
    let Some(event) = rng.choice(row.keys()).cloned() else { return };
    match rng.u8(..6) {
        0 => _ = row.remove(&event),
        1 => row.get_mut(&event).unwrap().next = rng.usize(..states),
        2 => row.get_mut(&event).unwrap().emit = vec![event.clone()],
        _ => {
            row.get_mut(&event).unwrap().emit =
                (0..rng.u8(..3)).map(|_| rng.choice(names).unwrap().clone()).collect()
        }
    }
}
