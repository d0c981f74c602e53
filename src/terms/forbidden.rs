//! The forbidden states that come with the models, as Supremica's do.

use super::condition::any_of;
use crate::message::{Result, ensure, shown};
use crate::model::{Condition, Network};
use crate::problem::StateSet;
use crate::{Builder, Component};

/// The states that are `asked` to be forbidden, and those that the components of `network` forbid. That is all
/// of them if one of the `specifications` starts in a forbidden state.
pub(super) fn with_own(
    asked: Option<StateSet>,
    network: &Network,
    specifications: &[Component],
) -> Option<StateSet> {
    let (mut conditions, mut texts) = match asked {
        Some(StateSet::When { condition, text }) => (vec![condition], vec![text]),
        None => Default::default(),
        other => return other,
    };
    for (component, (automaton, name)) in network.components().zip(network.names()).enumerate() {
        let states = automaton.forbidden_states().to_vec();
        if !states.is_empty() {
            texts.push(format!("{} is in a forbidden state", shown(name)));
            conditions.push(Condition::In { component, states });
        }
    }
    for Component { automaton, name, .. } in specifications {
        if automaton.initial_states().any(|state| automaton.is_forbidden(state)) {
            texts.push(format!("{} starts in a forbidden state", shown(name)));
            conditions.push(Condition::All(Vec::new()));
        }
    }
    (!conditions.is_empty())
        .then(|| StateSet::When { condition: any_of(conditions), text: texts.join(" or ") })
}

/// Takes the moves into its forbidden states out of `specification`, which so disallows them.
pub(super) fn cut_off(specification: &mut Component) -> Result<()> {
    let old = &specification.automaton;
    if old.forbidden_states().is_empty() {
        return Ok(());
    }
    let label = specification.label();
    let (silent, moves): (Vec<_>, Vec<_>) = old.transitions().partition(|found| found.event.is_none());
    ensure!(
        !silent.iter().any(|found| old.is_forbidden(found.target)),
        "{label} enters a forbidden state by ε, which nothing can disable"
    );
    // An event is disallowed if any of its targets is forbidden, since no supervisor can choose among them.
    let into_forbidden = moves.iter().filter(|found| old.is_forbidden(found.target));
    let banned: std::collections::HashSet<_> =
        into_forbidden.map(|found| (found.source, found.event)).collect();
    let mut builder = Builder::with_alphabet_of(old);
    builder.add_unnamed_states(old.states().len(), old.transitions().len());
    for state in old.states() {
        builder.set_initial(state, old.is_initial(state));
        builder.set_marked(state, old.is_marked(state));
    }
    for found in old.transitions().filter(|found| !banned.contains(&(found.source, found.event))) {
        builder.transition(found.source, found.event, found.target);
    }
    let mut new = builder.build_named(old.state_names().clone());
    new.set_name(old.name());
    specification.automaton = new;
    Ok(())
}
