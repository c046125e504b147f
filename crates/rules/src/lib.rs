//! Turns what a user types for a mechanism into one: a built-in name, a rule file or a Python file.

mod bound;
mod rule;

pub use bound::Bound;
pub use rule::{Rule, Sources};
