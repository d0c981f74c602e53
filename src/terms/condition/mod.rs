//! Conditions on components' states as they are typed, such as `Cat.3 and not Door.shut`.

mod syntax;

use hashbrown::HashMap;

pub(super) use self::syntax::Mistake;
use self::syntax::{Expression, Name};
use crate::StateId;
use crate::message::{listed, shown};
use crate::model::{Condition, Network};
use crate::support::{Miss, look_up};

/// What `text` says about `network`.
pub(super) fn read(text: &str, network: &Network) -> Result<Condition, Mistake> {
    resolve(&syntax::parse(text)?, network)
}

/// The condition that `name`, which is no state of the product, was probably meant as.
pub(super) fn meant_by(name: &str, network: &Network) -> Option<String> {
    let owner = (0..network.len()).find(|&component| network.component(component).find_state(name).is_some());
    let as_typed = || read(name, network).is_ok().then(|| shown(name).into_owned());
    owner.map(|owner| atom(&network.names()[owner], name)).or_else(as_typed)
}

fn resolve(expression: &Expression, network: &Network) -> Result<Condition, Mistake> {
    let each =
        |parts: &[Expression]| parts.iter().map(|part| resolve(part, network)).collect::<Result<_, _>>();
    match expression {
        Expression::In { component, state } => is_in(component, state, network),
        Expression::Same(left, right) => are_in_one_state(left, right, network),
        Expression::Lone(name) => Err(lone(name, network)),
        Expression::Not(inner) => Ok(Condition::Not(Box::new(resolve(inner, network)?))),
        Expression::All(parts) => each(parts).map(Condition::All),
        Expression::Any(parts) => each(parts).map(Condition::Any),
    }
}

/// A pattern may match components that lack the state, as long as one has it.
fn is_in(component: &Name, state: &Name, network: &Network) -> Result<Condition, Mistake> {
    let components = components(component, network)?;
    let complain = |miss: Miss, owners: &str| {
        state.mistake(format!("in {owners}, {}", miss.describe("state", &state.text)))
    };
    let mut alternatives = Vec::new();
    for &component in &components {
        match states(state, component, network) {
            Ok(states) => alternatives.push(Condition::In { component, states }),
            Err(miss @ Miss::Ambiguous(_)) => {
                return Err(complain(miss, &shown(&network.names()[component])));
            }
            Err(_) => {}
        }
    }
    if alternatives.is_empty() {
        let automata = components.iter().map(|&component| network.component(component));
        let all =
            automata.flat_map(|automaton| automaton.states().map(|state| ((), automaton.state_name(state))));
        let owners = listed(components.iter().map(|&component| &network.names()[component]));
        return Err(complain(look_up(&state.text, all).err().unwrap_or(Miss::NoMatch), &owners));
    }
    Ok(any_of(alternatives))
}

/// Under patterns, it holds if some two different components that match are in states of one name.
fn are_in_one_state(left: &Name, right: &Name, network: &Network) -> Result<Condition, Mistake> {
    let lefts = components(left, network)?;
    let rights = components(right, network).map_err(|mistake| {
        match lefts.iter().any(|&component| states(right, component, network).is_ok()) {
            true => right.mistake(format!(
                "`==` compares two components; for a state, write `{}`",
                atom(&left.text, &right.text)
            )),
            false => mistake,
        }
    })?;
    let mut alternatives = Vec::new();
    for &first in &lefts {
        let automaton = network.component(first);
        let by_name: HashMap<_, _> =
            automaton.states().map(|state| (automaton.state_name(state), state)).collect();
        let is_repeat = |second| second < first && lefts.contains(&second) && rights.contains(&first);
        for &second in rights.iter().filter(|&&second| second != first && !is_repeat(second)) {
            let other = network.component(second);
            let mut pairs: Vec<_> = other
                .states()
                .filter_map(|state| Some([*by_name.get(&other.state_name(state))?, state]))
                .collect();
            pairs.sort_unstable();
            alternatives.extend(
                (!pairs.is_empty()).then_some(Condition::Paired { components: [first, second], pairs }),
            );
        }
    }
    if alternatives.is_empty() {
        let text = match lefts == rights && lefts.len() == 1 {
            true => "this compares a component with itself",
            false => "these components have no state's name in common, so they are never in the same state",
        };
        return Err(Mistake { span: left.span.start..right.span.end, text: text.into() });
    }
    Ok(any_of(alternatives))
}

fn lone(name: &Name, network: &Network) -> Mistake {
    let owner = (0..network.len()).find(|&component| states(name, component, network).is_ok());
    name.mistake(match (components(name, network), owner) {
        (Ok(_), _) => format!("a component needs a state, as in `{}`", atom(&name.text, "STATE")),
        (_, Some(owner)) => format!(
            "a state needs its component; did you mean `{}`?",
            atom(&network.names()[owner], &name.text)
        ),
        (Err(_), None) => "expected a condition such as `Component.state`".into(),
    })
}

fn components(name: &Name, network: &Network) -> Result<Vec<usize>, Mistake> {
    look_up(&name.text, network.names().iter().map(Into::into).enumerate()).map_err(|miss| {
        name.mistake(match miss {
            Miss::Ambiguous(names) if names.iter().all(|other| *other == name.text) => {
                format!("{} components are called `{}`: rename a file", names.len(), shown(&name.text))
            }
            Miss::Unknown { nearest: Some(nearest) } => {
                Miss::Unknown { nearest: Some(spelt(&nearest)) }.describe("component", &name.text)
            }
            miss => miss.describe("component", &name.text),
        })
    })
}

fn states(name: &Name, component: usize, network: &Network) -> Result<Vec<StateId>, Miss> {
    let automaton = network.component(component);
    match automaton.find_state(&name.text) {
        Some(state) => Ok(vec![state]),
        None => look_up(&name.text, automaton.states().map(|state| (state, automaton.state_name(state)))),
    }
}

pub(super) fn any_of(mut alternatives: Vec<Condition>) -> Condition {
    if alternatives.len() == 1 { alternatives.remove(0) } else { Condition::Any(alternatives) }
}

fn atom(component: &str, state: &str) -> String {
    shown(&format!("{}.{}", spelt(component), spelt(state))).into_owned()
}

/// `name` as a condition has to have it.
fn spelt(name: &str) -> String {
    let is_word = name.chars().all(|character| character.is_alphanumeric() || "_-*".contains(character));
    if is_word && !name.is_empty() { name.into() } else { format!("\"{}\"", name.replace('"', "\"\"")) }
}

/// `name` as it is typed in a condition.
pub(crate) fn quoted_name(name: &str) -> String {
    let is_plain = !name.is_empty() && name.chars().all(|next| next.is_alphanumeric() || "_-".contains(next));
    if is_plain { name.into() } else { format!("\"{}\"", name.replace('"', "\"\"")) }
}
