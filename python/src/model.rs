//! Models: built from lists, given back as lists, compared and pickled.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;
use pyo3::types::{PyString, PyTuple};
use subobserver::files::{self, Counts};
use subobserver::{Automaton, Builder, Component, Event, StateId, Transition};

use crate::job::{Job, exception};
use crate::keywords::{Keywords, about, is_many, name, one_or_many, refusal};
use crate::panics::InternalError;

#[pyclass(frozen, module = "subobserver._native")]
pub struct Model(Arc<files::Model>);

impl From<files::Model> for Model {
    fn from(model: files::Model) -> Self {
        Self(Arc::new(model))
    }
}

impl Model {
    /// The model that `value` wraps, if it is one of the package's.
    pub fn within(value: &Bound<PyAny>) -> PyResult<Option<Arc<files::Model>>> {
        let native = value.getattr_opt(pyo3::intern!(value.py(), "_native"))?;
        Ok(native.and_then(|native| Some(Arc::clone(&native.cast::<Self>().ok()?.get().0))))
    }

    /// All that a question can depend on, in an order that does not depend on the model's.
    fn meaning(&self) -> impl Eq + Hash {
        let Component { name, role, automaton, marked_means_public, .. } = &self.0.component;
        let flags = |state| {
            [Automaton::is_initial, Automaton::is_marked, Automaton::is_forbidden]
                .map(|is| is(automaton, state))
        };
        let mut states: Vec<_> =
            automaton.states().map(|state| (automaton.state_name(state), flags(state), state)).collect();
        states.sort_unstable();
        let mut ranks = vec![0; states.len()];
        states.iter().enumerate().for_each(|(rank, (.., state))| ranks[state.index()] = rank);
        let events = automaton.events().map(|event| automaton.event(event));
        let mut events: Vec<_> =
            events.map(|event| (&event.name, event.controllable, event.observable)).collect();
        events.sort_unstable();
        let transition = |found: Transition| {
            let event = found.event.map(|event| &automaton.event(event).name);
            (
                ranks[found.source.index()],
                ranks[found.target.index()],
                event,
                automaton.probability(found).map(f64::to_bits),
            )
        };
        let mut transitions: Vec<_> = automaton.transitions().map(transition).collect();
        transitions.sort_unstable();
        let states: Vec<_> = states.into_iter().map(|(name, flags, _)| (name, flags)).collect();
        (name, role, marked_means_public, states, events, transitions)
    }

    fn automaton(&self) -> &Automaton {
        &self.0.component.automaton
    }

    fn state_names(&self, states: impl Iterator<Item = StateId>) -> Vec<String> {
        states.map(|state| self.automaton().state_name(state).into_owned()).collect()
    }

    fn events_that(&self, holds: fn(&Event) -> bool) -> Vec<&str> {
        let events = self.automaton().events().map(|event| self.automaton().event(event));
        events.filter(|event| holds(event)).map(|event| event.name.as_str()).collect()
    }
}

#[pymethods]
impl Model {
    #[new]
    fn new(transitions: &Bound<PyAny>, mut keywords: Keywords) -> PyResult<Self> {
        let mut builder = Builder::new();
        keywords.take("states", |all| one_or_many(all, |state| Ok(builder.state(&full_name(state)?))))?;
        keywords.take("events", |all| one_or_many(all, |event| Ok(builder.event(&full_name(event)?))))?;
        for transition in transitions.try_iter()? {
            add(&transition?, &mut builder).map_err(|error| about(keywords.py, "transitions", error))?;
        }
        Self::changed(Component::new("", builder.build()).into(), keywords)
    }

    fn replace(&self, keywords: Keywords) -> PyResult<Self> {
        Self::changed(files::Model::clone(&self.0), keywords)
    }

    fn __eq__(&self, py: Python, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || py.detach(|| self.meaning() == other.meaning())
    }

    fn __hash__(&self, py: Python) -> u64 {
        let mut hasher = DefaultHasher::new();
        py.detach(|| self.meaning().hash(&mut hasher));
        hasher.finish()
    }

    /// All of it, for a pickle.
    fn dump(&self, py: Python) -> PyResult<Vec<u8>> {
        py.detach(|| serde_json::to_vec(&*self.0)).map_err(|error| InternalError::new_err(error.to_string()))
    }

    #[staticmethod]
    fn load(py: Python, dump: &[u8]) -> PyResult<Self> {
        let model = py.detach(|| serde_json::from_slice::<files::Model>(dump));
        model
            .map(Self::from)
            .map_err(|error| refusal(format_args!("this model comes from another release: {error}")))
    }

    fn name(&self) -> &str {
        &self.0.component.name
    }

    fn role(&self) -> Option<String> {
        self.0.component.role.map(|role| format!("{role:?}").to_lowercase())
    }

    fn annotation(&self) -> &str {
        self.automaton().annotation()
    }

    fn size(&self) -> String {
        Counts::of(self.automaton()).to_string()
    }

    fn state_count(&self) -> usize {
        self.automaton().states().len()
    }

    fn is_deterministic(&self) -> bool {
        self.automaton().is_deterministic()
    }

    fn states(&self) -> Vec<String> {
        self.state_names(self.automaton().states())
    }

    fn initial(&self) -> Vec<String> {
        self.state_names(self.automaton().initial_states())
    }

    fn marked(&self) -> Vec<String> {
        self.state_names(self.automaton().marked_states())
    }

    fn forbidden(&self) -> Vec<String> {
        self.state_names(self.automaton().forbidden_states().iter().copied())
    }

    fn events(&self) -> Vec<&str> {
        self.events_that(|_| true)
    }

    fn uncontrollable(&self) -> Vec<&str> {
        self.events_that(|event| !event.controllable)
    }

    fn unobservable(&self) -> Vec<&str> {
        self.events_that(|event| !event.observable)
    }

    /// The triples share their strings, since an estimate's name can be long.
    fn transitions<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        let automaton = self.automaton();
        let states: Vec<_> =
            automaton.states().map(|state| PyString::new(py, &automaton.state_name(state))).collect();
        let events: Vec<_> = self.events().into_iter().map(|event| PyString::new(py, event)).collect();
        let triple = |Transition { source, event, target }| {
            (&states[source.index()], event.map(|event| &events[event.index()]), &states[target.index()])
        };
        PyTuple::new(py, automaton.transitions().map(triple))
    }

    /// Warns of what the lists above cannot say.
    fn warn_of_lost_meaning(&self, mut keywords: Keywords) -> PyResult<()> {
        let model = Arc::clone(&self.0);
        Job::new(&mut keywords)?.answer(move |context| model.component.warn_of_lost_meaning(context))
    }
}

impl Model {
    fn changed(mut model: files::Model, mut keywords: Keywords) -> PyResult<Self> {
        let (component, py) = (&mut model.component, keywords.py);
        if let Some(name) = keywords.take("name", full_name)? {
            component.automaton.set_name(&*name);
            component.name = name.to_string();
        }
        component.role = keywords.choice("role")?.or(component.role);
        for (key, set) in
            [("initial", Automaton::set_initial as fn(&mut _, _, _)), ("marked", Automaton::set_marked)]
        {
            let Some(names) = keywords.names(key)? else { continue };
            let listed = component.find_states(&names, key).map_err(|error| exception(py, &error))?;
            for state in component.automaton.states() {
                set(&mut component.automaton, state, listed.binary_search(&state).is_ok());
            }
        }
        if let Some(names) = keywords.names("forbidden")? {
            let listed = component.find_states(&names, "forbidden").map_err(|error| exception(py, &error))?;
            component.automaton.set_forbidden(listed);
        }
        for (key, set) in [
            ("uncontrollable", Automaton::set_controllable as fn(&mut _, _, _)),
            ("unobservable", Automaton::set_observable),
        ] {
            let Some(names) = keywords.names(key)? else { continue };
            let listed = component.find_events(&names, key).map_err(|error| exception(py, &error))?;
            for event in component.automaton.events() {
                set(&mut component.automaton, event, listed.binary_search(&event).is_err());
            }
        }
        keywords.finish()?;
        Ok(model.into())
    }
}

fn add(transition: &Bound<PyAny>, builder: &mut Builder) -> PyResult<()> {
    let [source, event, target] = &triple(transition)?;
    let source = builder.state(&full_name(source)?);
    let event = if event.is_none() { None } else { Some(builder.event(&full_name(event)?)) };
    let target = builder.state(&full_name(target)?);
    builder.transition(source, event, target);
    Ok(())
}

fn triple<'py>(transition: &Bound<'py, PyAny>) -> PyResult<[Bound<'py, PyAny>; 3]> {
    if let Ok((source, event, target)) = transition.extract() {
        return Ok([source, event, target]);
    }
    let parts: Vec<_> = match is_many(transition) {
        true => transition.try_iter()?.take(4).collect::<PyResult<_>>()?,
        false => Vec::new(),
    };
    parts.try_into().or_else(|_| {
        Err(PyTypeError::new_err(format!("expected (source, event, target), and not {}", transition.repr()?)))
    })
}

/// In a list, the empty name means none, so nothing could refer to a state or an event that had it.
fn full_name(value: &Bound<PyAny>) -> PyResult<PyBackedStr> {
    Some(name(value)?).filter(|name| !name.is_empty()).ok_or_else(|| refusal("a name cannot be empty"))
}
