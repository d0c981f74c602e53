//! Small random networks, with a random problem about each.

use fastrand::Rng;
use serde_json::Value;
use subobserver::figure::Figure;
use subobserver::files::Outputs;
use subobserver::problem::{Notion, Question, Statement, Supervisor, Terms};
use subobserver::report::Synthesis;
use subobserver::{Automaton, Builder, Component, Context, Engine, Languages, Role, Warning, difference};
use tempfile::TempDir;

pub struct Case {
    pub seed: u64,
    pub components: Vec<Component>,
    pub terms: Terms,
    pub folder: TempDir,
    pub rng: Rng,
    /// Whether each event is controllable, and whether it is observable.
    flags: Vec<(bool, bool)>,
}

pub fn context(engine: Engine) -> Context {
    let mut context = Context::new(|_: &Warning| {});
    context.engine = engine;
    context
}

pub fn json(value: &impl serde::Serialize) -> Value {
    serde_json::to_value(value).unwrap()
}

impl Case {
    /// Two to four components. Neighbours share events, and now and then a component is nondeterministic,
    /// or some events look alike.
    pub fn new(seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        let count = rng.usize(2..=4);
        let flags = (0..2 * count + 2).map(|_| (rng.u8(0..10) < 7, rng.u8(0..10) < 7)).collect();
        let mut case = Self {
            seed,
            components: Vec::new(),
            terms: Terms::default(),
            folder: TempDir::new().unwrap(),
            rng,
            flags,
        };
        for position in 0..count {
            let mut events: Vec<usize> = (2 * position..2 * position + 3).collect();
            events.extend(case.chance(30).then(|| case.rng.usize(..case.flags.len())));
            let is_deterministic = case.chance(85);
            let automaton = case.automaton(&events, 3, 60, is_deterministic);
            case.components.push(Component::new(format!("C{position}"), automaton));
        }
        case.terms.secret_when = vec![case.condition()];
        if case.chance(15) {
            case.terms.public_when =
                vec![format!("({}) and not ({})", case.condition(), case.terms.secret_when[0])];
        } else if case.chance(15) {
            case.terms.also_secret_when = vec![case.condition()];
        }
        if case.chance(20) {
            case.terms.forbid_when = vec![format!("{} and {}", case.atom(), case.atom())];
        }
        case.terms.nonblocking = case.chance(40);
        while case.chance(30) {
            let mut specification = Component::new("E", case.companion(75));
            specification.role = Some(Role::Specification);
            case.components.push(specification);
        }
        if case.chance(35) {
            let alike =
                (0..2 * count + 1).filter(|_| case.rng.u8(..5) < 2).map(|number| format!("e{number}"));
            case.terms.sees_as.insert("m".into(), ["e1".into()].into_iter().chain(alike).collect());
        }
        case
    }

    /// The same, under any notion that a monitor can remember.
    pub fn with_any_notion(seed: u64) -> Self {
        let mut case = Self::new(seed);
        match case.rng.u8(0..10) {
            0 => case.terms.notion = Some(Notion::InitialState),
            1 => case.terms.notion = Some(Notion::StrongInfiniteStep),
            2 => (case.terms.notion, case.terms.k) = (Some(Notion::KStep), Some(case.rng.u32(0..3))),
            3 => (case.terms.notion, case.terms.k) = (Some(Notion::StrongKStep), Some(case.rng.u32(0..3))),
            4 => {
                let (language, path) =
                    (case.automaton(&[0, 1, 2, 3, 4], 3, 85, false), case.folder.path().join("language.dot"));
                Outputs::new([&path]).write(&Figure::new(&language), &context(Engine::Auto)).unwrap();
                (case.terms.secret_when, case.terms.public_when, case.terms.also_secret_when) =
                    Default::default();
                (case.terms.notion, case.terms.secret_language) = (Some(Notion::Language), Some(path));
            }
            _ => {}
        }
        case
    }

    pub fn chance(&mut self, percent: u8) -> bool {
        self.rng.u8(0..100) < percent
    }

    /// A specification or a supervisor, over a few of the plant's events.
    pub fn companion(&mut self, density: u8) -> Automaton {
        let events: Vec<usize> =
            (0..self.rng.usize(1..=3)).map(|_| self.rng.usize(..self.flags.len() - 1)).collect();
        let is_deterministic = self.chance(85);
        self.automaton(&events, 2, density, is_deterministic)
    }

    fn automaton(
        &mut self,
        events: &[usize],
        states: usize,
        density: u8,
        is_deterministic: bool,
    ) -> Automaton {
        let mut builder = Builder::new();
        let states: Vec<_> = (0..states).map(|state| builder.state(&state.to_string())).collect();
        let mut labels = Vec::new();
        for &number in events {
            let event = builder.event(&format!("e{number}"));
            builder.set_controllable(event, self.flags[number].0);
            builder.set_observable(event, self.flags[number].1);
            labels.extend((!labels.contains(&Some(event))).then_some(Some(event)));
        }
        for (position, &source) in states.iter().enumerate() {
            builder.set_initial(source, position == 0 || !is_deterministic && self.chance(25));
            builder.set_marked(source, position == 0 || self.chance(40));
            let mut moves = labels.clone();
            moves.retain(|_| self.chance(density));
            if !is_deterministic && self.chance(50) {
                moves.push(self.rng.choice(labels.clone()).unwrap().filter(|_| self.chance(70)));
            }
            moves.into_iter().for_each(|event| {
                _ = builder.transition(source, event, states[self.rng.usize(..states.len())])
            });
        }
        builder.build()
    }

    fn atom(&mut self) -> String {
        let count = self.components.iter().filter(|component| component.role.is_none()).count();
        format!("C{}.{}", self.rng.usize(..count), self.rng.usize(1..3))
    }

    fn condition(&mut self) -> String {
        match self.rng.u8(0..6) {
            0 | 1 => self.atom(),
            2 | 3 => format!("{} or {}", self.atom(), self.atom()),
            4 => format!("{} and not {}", self.atom(), self.atom()),
            _ => format!("C0 == C1 and {}", self.atom()),
        }
    }

    pub fn question(&self) -> Question {
        let context = context(Engine::Auto);
        Statement::new(&self.terms, &context).unwrap().pose_about(self.components.clone(), &context).unwrap()
    }

    /// A question of its own for each call, so that no engine finds a product that another has built.
    pub fn synthesize(&self, engine: Engine) -> Synthesis {
        self.question().synthesize(&Default::default(), &context(engine)).unwrap()
    }

    pub fn verify(&self, supervisors: &[Supervisor], engine: Engine) -> Value {
        json(&self.question().verify(supervisors, &context(engine)).unwrap())
    }

    pub fn plant(&self) -> impl Iterator<Item = &Automaton> {
        self.components
            .iter()
            .filter(|component| component.role.is_none())
            .map(|component| &component.automaton)
    }

    #[track_caller]
    pub fn assert_same_languages(&self, a: &Automaton, b: &Automaton, languages: Languages) {
        assert_eq!(difference(a, b, languages, &Default::default()).unwrap(), None, "seed {}", self.seed);
    }

    /// Two engines may pick different witnesses. They must agree on what holds, and on how short a witness is.
    #[track_caller]
    pub fn assert_same_verdict(&self, a: &Value, b: &Value) {
        let length = |list: &Value| list.as_array().map(Vec::len);
        for key in ["opaque", "controllable", "within_spec", "avoids_forbidden", "nonblocking"] {
            assert_eq!(a[key], b[key], "{key}, seed {}\n{a}\n{b}", self.seed);
        }
        assert_eq!(
            length(&a["leak"]["observation"]),
            length(&b["leak"]["observation"]),
            "seed {}\n{a}\n{b}",
            self.seed
        );
    }
}

pub fn supervisor(automaton: &Automaton) -> Supervisor {
    Component::new("supervisor", automaton.clone()).into()
}
