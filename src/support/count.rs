//! Exact counts of any size.

use std::fmt;
use std::iter::Sum;
use std::ops::{AddAssign, Mul};

use dashu_int::UBig;
use serde::{Serialize, Serializer};
use serde_json::value::RawValue;

/// A natural number. In JSON it is an integer, however long.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Count(UBig);

impl Count {
    /// The count, if it fits.
    pub fn to_usize(&self) -> Option<usize> {
        usize::try_from(&self.0).ok()
    }

    pub(crate) fn is_at_most(&self, bound: usize) -> bool {
        self.to_usize().is_some_and(|count| count <= bound)
    }

    /// What is left after taking away `other`, or 0.
    pub(crate) fn less(&self, other: &Self) -> Self {
        if self > other { Self(&self.0 - &other.0) } else { Self::default() }
    }
}

impl From<usize> for Count {
    fn from(count: usize) -> Self {
        Self(count.into())
    }
}

impl AddAssign<&Self> for Count {
    fn add_assign(&mut self, other: &Self) {
        self.0 += &other.0;
    }
}

impl Mul<usize> for Count {
    type Output = Self;

    fn mul(self, factor: usize) -> Self {
        Self(self.0 * factor)
    }
}

impl Sum for Count {
    fn sum<I: Iterator<Item = Self>>(counts: I) -> Self {
        Self(counts.map(|count| count.0).sum())
    }
}

impl fmt::Display for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl Serialize for Count {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match u64::try_from(&self.0) {
            Ok(small) => small.serialize(serializer),
            Err(_) => RawValue::from_string(self.to_string())
                .map_err(serde::ser::Error::custom)?
                .serialize(serializer),
        }
    }
}
