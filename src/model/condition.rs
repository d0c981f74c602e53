//! Sets of a network's states, given by what holds of its components.

use super::StateId;

/// A condition on the states of components, which go by their positions in the network.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub(crate) enum Condition {
    /// The component is in one of these states, which are sorted.
    In {
        component: usize,
        states: Vec<StateId>,
    },
    /// The states of the two components are one of these pairs, which are sorted.
    Paired {
        components: [usize; 2],
        pairs: Vec<[StateId; 2]>,
    },
    Not(Box<Condition>),
    All(Vec<Condition>),
    Any(Vec<Condition>),
}

impl Condition {
    /// Whether it holds where each component is in the state that `state_of` gives.
    pub fn holds(&self, state_of: &impl Fn(usize) -> StateId) -> bool {
        match self {
            Self::In { component, states } => states.binary_search(&state_of(*component)).is_ok(),
            Self::Paired { components, pairs } => pairs.binary_search(&components.map(state_of)).is_ok(),
            Self::Not(condition) => !condition.holds(state_of),
            Self::All(conditions) => conditions.iter().all(|condition| condition.holds(state_of)),
            Self::Any(conditions) => conditions.iter().any(|condition| condition.holds(state_of)),
        }
    }

    /// The components that it mentions, some perhaps more than once.
    pub fn components(&self) -> Vec<usize> {
        match self {
            Self::In { component, .. } => vec![*component],
            Self::Paired { components, .. } => components.to_vec(),
            Self::Not(condition) => condition.components(),
            Self::All(conditions) | Self::Any(conditions) => {
                conditions.iter().flat_map(Self::components).collect()
            }
        }
    }

    /// The same, with each component at the position that `moved` gives it.
    pub fn renumbered(&self, moved: &impl Fn(usize) -> usize) -> Self {
        let each = |conditions: &[Self]| conditions.iter().map(|one| one.renumbered(moved)).collect();
        match self {
            Self::In { component, states } => {
                Self::In { component: moved(*component), states: states.clone() }
            }
            Self::Paired { components, pairs } => {
                Self::Paired { components: components.map(moved), pairs: pairs.clone() }
            }
            Self::Not(condition) => Self::Not(Box::new(condition.renumbered(moved))),
            Self::All(conditions) => Self::All(each(conditions)),
            Self::Any(conditions) => Self::Any(each(conditions)),
        }
    }

    /// Conditions of which any one is enough for it, and one is needed.
    pub fn disjuncts(&self) -> Vec<Self> {
        let negated = |condition: &Self| Self::Not(Box::new(condition.clone())).disjuncts();
        match self {
            Self::Any(conditions) => conditions.iter().flat_map(Self::disjuncts).collect(),
            Self::Not(inner) if let Self::All(conditions) = &**inner => {
                conditions.iter().flat_map(negated).collect()
            }
            _ => vec![self.clone()],
        }
    }

    /// The components that settle it to have `value`, if it is known only that each is in one of its
    /// `possible` states. `None` if that does not settle it.
    pub fn settled_by(&self, value: bool, possible: &[Vec<StateId>]) -> Option<Vec<usize>> {
        match self {
            Self::In { component, states } => {
                let agrees = |state| states.binary_search(state).is_ok() == value;
                possible[*component].iter().all(agrees).then(|| vec![*component])
            }
            Self::Paired { components, pairs } => {
                let [left, right] = components.map(|component| &possible[component]);
                let agrees = |&a| right.iter().all(|&b| pairs.binary_search(&[a, b]).is_ok() == value);
                left.iter().all(agrees).then(|| components.to_vec())
            }
            Self::Not(condition) => condition.settled_by(!value, possible),
            Self::All(conditions) | Self::Any(conditions) => {
                let mut parts = conditions.iter().map(|condition| condition.settled_by(value, possible));
                if matches!(self, Self::All(_)) == value {
                    Some(parts.collect::<Option<Vec<_>>>()?.concat())
                } else {
                    parts.find_map(|part| part)
                }
            }
        }
    }
}
