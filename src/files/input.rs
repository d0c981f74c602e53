//! Where a model comes from.

use std::fmt;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::Model;
use crate::{Automaton, Component};

/// Models in a file, or one in memory. A path, a string, a [`Component`] and an [`Automaton`] convert into it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Input {
    /// A file, a folder or a workspace. `-` is standard input, and `*` in a file's name stands for any text.
    /// Beside a plant that comes from a project, it may also be the name of one of that project's models.
    File(PathBuf),
    /// A model that goes by its own name.
    Model(Arc<Model>),
}

impl Input {
    pub(crate) fn path(&self) -> Option<&Path> {
        match self {
            Self::File(path) => Some(path),
            Self::Model(_) => None,
        }
    }

    pub(crate) fn is_standard_input(&self) -> bool {
        self.path() == Some(Path::new("-"))
    }
}

/// Models in memory are equal only if they are one.
impl PartialEq for Input {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Model(model), Self::Model(other)) => Arc::ptr_eq(model, other),
            _ => self.path() == other.path(),
        }
    }
}

impl Eq for Input {}

// A model never changes behind its `Arc`. The compiler cannot tell, since names may be spelt by a closure.
impl UnwindSafe for Input {}
impl RefUnwindSafe for Input {}

/// Its path, or its model's name.
impl fmt::Display for Input {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::File(path) => path.display().fmt(f),
            Self::Model(model) => f.write_str(&model.component.name),
        }
    }
}

impl Serialize for Input {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for Input {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        PathBuf::deserialize(deserializer).map(Self::File)
    }
}

macro_rules! from_path {
    ($($type:ty),+) => {
        $(impl From<$type> for Input {
            fn from(path: $type) -> Self {
                Self::File(path.into())
            }
        })+
    };
}
from_path!(&str, String, &Path, PathBuf, &PathBuf);

impl From<Component> for Input {
    fn from(component: Component) -> Self {
        Self::Model(Arc::new(component.into()))
    }
}

impl From<Automaton> for Input {
    fn from(automaton: Automaton) -> Self {
        Component::new(automaton.name().to_owned(), automaton).into()
    }
}
