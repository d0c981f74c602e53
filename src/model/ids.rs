//! The ids of an automaton's states and events.

macro_rules! index_type {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize, serde::Deserialize)]
        pub struct $name(pub(crate) u32);

        impl $name {
            /// The position in the automaton's order, counted from 0.
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }

        crate::support::id_type!(impl $name);
    };
}

index_type! {
    /// A state of one [`Automaton`](crate::Automaton). It means nothing in another.
    StateId
}

index_type! {
    /// An event of one [`Automaton`](crate::Automaton). It means nothing in another.
    EventId
}
