//! What a check can find wrong, in words that follow "the supervisor".

pub type Fault = &'static str;

pub const LEAKS: Fault = "leaks the secret";
pub const UNCONTROLLABLE: Fault = "refuses an uncontrollable event";
pub const UNOBSERVABLE: Fault = "acts on events that it cannot see";
pub const VIOLATES: Fault = "breaks a specification";
pub const FORBIDDEN: Fault = "lets the plant into a forbidden state";
pub const BLOCKS: Fault = "blocks";
