//! Puts the claims of a paper to the search.

mod result;

pub use result::{ClaimResult, ClaimStatus, Reproduction};
