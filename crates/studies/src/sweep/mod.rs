//! Searches along a range of a parameter, of k or of the number of agents.

mod result;

pub use result::{Point, Side, SweepResult, Threshold};
